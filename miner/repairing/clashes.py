"""The clashes of one round, in an order and a spelling that do not depend on how they were found."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

from miner.counting.listing import Clash
from miner.mining.findings import Findings
from miner.rdf.terms import Triple
from miner.repairing.draft import canonical


def gather(findings: Findings) -> list[Clash]:
    """As many clashes as the budget has steps. Those beyond it are met in the next round."""

    @cache
    def tidy(group: tuple[Triple, ...]) -> tuple[Triple, ...]:
        return tuple(sorted(set(map(canonical, group))))

    def tidied(clashes: Iterable[Clash]) -> Iterator[Clash]:
        for clash in clashes:
            groups = tuple(sorted(set(map(tidy, clash))))
            # Each assertion of a lone group clashes by itself, and may need a fix of its own kind.
            yield from [((triple,),) for triple in groups[0]] if len(groups) == 1 else [groups]

    return sorted(set(islice(tidied(findings.counts.clashes()), findings.context.options.budget)))


def assertions_of(clashes: Iterable[Clash]) -> set[Triple]:
    return {triple for group in {group for clash in clashes for group in clash} for triple in group}
