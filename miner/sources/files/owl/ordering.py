"""The order in which the OWL API writes a set of operands.

The order of a list enters the ids of anti-patterns. Version 3.4 sorts its sets in every syntax but the functional one,
where they come in the order of their hashes. Sorted in the same way, they give the ids that its other files give.
"""

import re
from typing import Any

from miner.rdf.terms import bare, is_iri, is_literal, split_literal
from miner.sources.files.owl.constructs import Construct, Operand

_RANKED = """ObjectInverseOf ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf ObjectSomeValuesFrom
    ObjectAllValuesFrom ObjectHasValue ObjectMinCardinality ObjectExactCardinality ObjectMaxCardinality ObjectHasSelf
    DataSomeValuesFrom DataAllValuesFrom DataHasValue DataMinCardinality DataExactCardinality DataMaxCardinality
    DataComplementOf DataOneOf DataIntersectionOf DataUnionOf DatatypeRestriction"""
_RANKS = {name: rank for rank, name in enumerate(_RANKED.split(), 3)}
_SET = re.compile(r"(Object|Data)(Intersection|Union|One)Of|(Equivalent|Disjoint)\w+|SameIndividual")


def with_sorted_sets(construct: Construct) -> Construct:
    operands = [part if isinstance(part, str) else with_sorted_sets(part) for part in construct.operands]
    if _SET.fullmatch(construct.name):
        start = int(construct.name == "DisjointUnion")
        operands[start:] = sorted(operands[start:], key=_key)
    return construct._replace(operands=tuple(operands))


def _key(operand: Operand) -> tuple[Any, ...]:
    if isinstance(operand, Construct):
        parts = list(map(_key, operand.operands))
        if operand.name.endswith("Cardinality"):  # the property counts before the number
            parts[:2] = reversed(parts[:2])
        return _RANKS.get(operand.name, len(_RANKS) + 3), parts
    if is_iri(operand):
        return 0, operand[: max(operand.rfind("#"), operand.rfind("/")) + 1], bare(operand)
    if is_literal(operand):
        return 2, split_literal(operand)
    return 1, len(operand), operand
