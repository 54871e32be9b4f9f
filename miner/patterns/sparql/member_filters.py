"""The filters by which an n-ary axiom has no live member but those of the pattern, as `patterns/members.py` has it."""

from collections.abc import Collection, Iterator, Sequence

from miner.owl.forms import THING, Name, Op, Sort
from miner.owl.mapping import NARY
from miner.patterns.sparql.filters import BUILT_IN
from miner.patterns.sparql.triples import MemberList
from miner.rdf.query_templates import render


def name_filters(lists: Sequence[MemberList], variables: Sequence[Name]) -> Iterator[str]:
    """None of these variables is a member unless the pattern says so."""
    for axiom, head, _ in lists:
        for name in variables:
            if name.sort == NARY[axiom.op][1] and name not in axiom.args:
                yield f"FILTER NOT EXISTS {{ {head} rdf:rest*/rdf:first {name.term} }}"


def expression_filters(lists: Sequence[MemberList], signature: Collection[Name]) -> Iterator[str]:
    """No other member is owl:Thing, or a live expression."""
    terms = sorted(name.term for name in signature if name.sort != Sort.LITERAL)
    for axiom, head, expressions in lists:
        if axiom.op != Op.ALL_DIFFERENT:
            yield render(
                "pattern/members",
                head=head,
                listed=expressions,
                signature=terms,
                has_thing=THING in axiom.args,
                built_in=BUILT_IN,
                of_classes=axiom.op == Op.ALL_DISJOINT_CLASSES,
            ).rstrip()
