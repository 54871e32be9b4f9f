"""A short name for a cause, by which it is known again in a later version of the graph.

Catalogues store these digests, so how one is computed must never change.
"""

from collections.abc import Collection
from functools import lru_cache
from hashlib import sha256

from miner.owl.forms import NARY_OPS, SYMMETRIC_OPS, Form, Name, Op, Tree, names
from miner.patterns.canonical import Structure
from miner.rdf.terms import is_blank

_UNORDERED = SYMMETRIC_OPS | NARY_OPS | {Op.AND, Op.OR, Op.ONE_OF, Op.ATOMS}
_UNORDERED_AFTER_FIRST = {Op.DISJOINT_UNION, Op.KEY, Op.RESTRICTED}


def cause_digest(axioms: Collection[Form], assertions: tuple[Form, ...], conditions: tuple[Form, ...]) -> str:
    """It ignores the labels of blank nodes, any order that means nothing, and unused members of n-ary axioms.

    So a few causes share a digest, such as those that differ only in an anonymous individual.
    """
    if any(axiom.op in NARY_OPS for axiom in axioms):
        axioms = _without_unused_members(axioms, assertions)
    text = "\n".join([*sorted(map(_spelled, axioms)), _spelled_body(assertions + conditions)])
    return sha256(text.encode(errors="replace")).hexdigest()[:16]


def _without_unused_members(axioms: Collection[Form], assertions: tuple[Form, ...]) -> list[Form]:
    """A name that only one axiom lists plays no part, so adding a class to a list of disjoint ones changes no cause."""
    kept = [axiom for axiom in axioms if axiom.op not in NARY_OPS]
    lists = [axiom for axiom in axioms if axiom.op in NARY_OPS]
    for axiom in lists:
        used = set(names([*assertions, *(other for other in axioms if other is not axiom)]))
        kept.append(Form(axiom.op, tuple(m for m in axiom.args[1:] if isinstance(m, Form) or m in used)))
    return kept


@lru_cache(maxsize=1 << 14)
def _spelled_body(statements: tuple[Form, ...]) -> str:
    if any(is_blank(name.term) for name in names(statements)):  # Their labels have had a say in numbering variables.
        return Structure(statements, lambda name: name.is_variable or is_blank(name.term)).labelling().certificate
    return " ".join(sorted(map(_spelled, statements)))


@lru_cache(maxsize=1 << 14)
def _spelled(tree: Tree) -> str:
    if isinstance(tree, Name):
        return "_:" if is_blank(tree.term) else tree.term
    args = list(map(_spelled, tree.args))
    fixed = 0 if tree.op in _UNORDERED else 1 if tree.op in _UNORDERED_AFTER_FIRST else len(args)
    return f"{tree.op}({' '.join([*args[:fixed], *sorted(args[fixed:])])})"
