"""The clashes of one round, in an order and a spelling that do not depend on how they were found."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

from miner.mining.findings import Clash, Findings
from miner.owl.forms import assertion_triple
from miner.rdf.terms import Triple
from miner.repairing.draft import canonical
from miner.repairing.judge import Judge


def gather(findings: Findings, judge: Judge) -> list[Clash]:
    """As many clashes as the budget has steps. Those beyond it are met in the next round."""

    @cache
    def tidy(group: tuple[Triple, ...]) -> tuple[Triple, ...]:
        return tuple(sorted(set(map(canonical, group))))

    def tidied(clashes: Iterable[Clash]) -> Iterator[Clash]:
        for clash in clashes:
            groups = tuple(sorted(set(map(tidy, clash))))
            # Each assertion of a lone group clashes by itself, and may need a fix of its own kind.
            yield from [((triple,),) for triple in groups[0]] if len(groups) == 1 else [groups]

    found = set(islice(tidied(findings.clashes()), findings.context.options.budget))
    return sorted(found or set(tidied(_unexplained(findings, judge))))


def _unexplained(findings: Findings, judge: Judge) -> Iterator[Clash]:
    """A conflict of each module that is known to be inconsistent, although none of its causes could be confirmed."""
    for module in findings.travelling.modules:
        triples = sorted({assertion_triple(part.assertion) for part in module.parts})
        if not triples or judge.is_inconsistent(triples):
            yield tuple((triple,) for triple in _shrunk(triples, judge))


def _shrunk(triples: list[Triple], judge: Judge) -> list[Triple]:
    size = len(triples)
    while size > 1:
        size, start = (size + 1) // 2, 0
        while start < len(triples):
            if judge.is_inconsistent(rest := triples[:start] + triples[start + size :]):
                triples = rest
            else:
                start += size
    return triples


def assertions_of(clashes: Iterable[Clash]) -> set[Triple]:
    return {triple for group in {group for clash in clashes for group in clash} for triple in group}
