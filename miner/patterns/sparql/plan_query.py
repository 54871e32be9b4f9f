"""The query that lists the assertions of a step of a plan."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from miner.owl.forms import Form, Op, assertion_triple, names
from miner.patterns.sparql.data_queries import cause_query
from miner.patterns.sparql.queries import with_head
from miner.patterns.sparql.syntax import spell
from miner.rdf.query_templates import render
from miner.rdf.sparql import is_writable
from miner.rdf.terms import Triple
from miner.sources.protocol import spellings


class Place(NamedTuple):
    """One assertion of a cause."""

    assertion: Form
    statements: Sequence[Form]
    conditions: Sequence[Form]


def listing_query(places: Iterable[Place], also: Sequence[Triple], but: Sequence[Triple], *, is_exact: bool) -> str:
    """?s ?p ?o for each assertion in one of these places, `also` some more, `but` not some others."""
    branches: dict[tuple[tuple[str, ...], str], None] = {}
    for assertion, statements, conditions in places:
        if not all(name.is_variable or is_writable(name.term) for name in names([assertion])):
            is_exact = False
            continue
        # Without a range, no guard keeps ill-typed literals out. Those are wrong too.
        query = cause_query([statement for statement in statements if statement.op != Op.RANGE], conditions, None)
        for triple in _spellings([assertion_triple(assertion)]):
            branches[triple, query[query.index("WHERE {") :].rstrip()] = None
    more, fewer = ([triple for triple in some if all(map(is_writable, triple))] for some in (also, but))
    is_exact &= len(more) + len(fewer) == len(also) + len(but)
    remark = "This lists the commonest cases of the step, and may list right assertions beside them."
    body = render("plan/assertions", branches=list(branches), more=_spellings(more), fewer=_spellings(fewer))
    return with_head([] if is_exact else [remark], body)


def _spellings(triples: Iterable[Triple]) -> list[tuple[str, ...]]:
    """A symmetric assertion may be stated either way round."""
    return [tuple(map(spell, spelling)) for triple in triples for spelling in spellings(triple)]
