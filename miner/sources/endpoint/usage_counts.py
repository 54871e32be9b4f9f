"""How much each kind is used, as the store counts it. That only weighs the steps of a plan, so a failure is no gap."""

from collections.abc import Collection, Sequence

from miner.rdf import sparql
from miner.rdf.query_templates import render
from miner.rdf.terms import Term, split_literal
from miner.sources.endpoint.client import Client
from miner.sources.endpoint.replies import Incomplete
from miner.sources.files.arrays import slices
from miner.sources.protocol import Kind, Side, Usage

_TERMS_AT_ONCE = 200
_SECONDS = 20.0
_COLUMNS = "assertions", "subjects", "objects"


def usage_of(client: Client, kinds: Collection[Kind]) -> dict[Kind, Usage]:
    """Empty if any request fails. Links and literals by one property are counted together."""

    def counted(task: tuple[bool, Sequence[Term]]) -> dict[tuple[bool, Term], list[int]]:
        of_classes, terms = task
        query = render("source/usage", classes=of_classes, terms=terms)
        return {
            (of_classes, row.get("term", "")): [int(split_literal(row.get(name, '"0"')).text) for name in _COLUMNS]
            for row in client.select(query, min(_SECONDS, client.options.timeout))
        }

    tasks = []
    for of_classes in (True, False):
        terms = sorted({t for side, t in kinds if (side == Side.CLASS) == of_classes and sparql.is_writable(t)})
        tasks += [(of_classes, some) for some in slices(terms, _TERMS_AT_ONCE)]
    try:
        counts = {key: numbers for part in client.each(counted, tasks) for key, numbers in part.items()}
    except (Incomplete, ValueError):
        return {}
    found = {kind: counts.get((kind.side == Side.CLASS, kind.term)) for kind in kinds if kind.side != Side.SELF}
    return {kind: Usage(some[0], some[2 if kind.side == Side.IN else 1]) for kind, some in found.items() if some}
