"""Which members of an n-ary axiom an anti-pattern keeps.

    allDisjointClasses (A, B, C, p some C)    x a A    x a C

The other statements mention A and C, so these two are *live*. B can be empty, and so can `p some C`, since nothing else
mentions p. An anti-pattern lists all live members, and its query asks that the axiom have no other live one. So a
justification matches its own anti-pattern and no other. `sparql/member_filters.py` says the same in SPARQL.

A member that is needed without being live is *spare*: any third member will do against `Thing subClassOf {a, b}`.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from miner.owl.forms import NARY_OPS, THING, Form, Name, Op, Sort, Tree, names
from miner.patterns.canonical import Structure
from miner.patterns.isomorphism import is_generalised
from miner.rdf.terms import is_blank

_WITH_PROPERTY = {Op.ALL: 0, Op.HAS_VALUE: 0, Op.HAS_SELF: 0, Op.MIN: 1, Op.MAX: 1, Op.EXACTLY: 1}


def signature_of(statements: Iterable[Form]) -> set[Name]:
    """The names that cannot be taken to be empty. Being a member, or within one but not negated, does not count."""
    found: set[Name] = set()
    for statement in statements:
        if statement.op in NARY_OPS:
            found.update(name for member in statement.args[1:] for name in _opposed(member))
        else:
            found.update(names([statement]))
    return set(filter(is_generalised, found))


def live_members(axiom: Form, signature: Collection[Name]) -> Iterator[Tree]:
    """Those that mention the signature and hang on no other name.

    So are owl:Thing, and `not C` beside C, since these leave no room for any other member.
    """
    members = set(axiom.args)
    for member in axiom.args[1:]:
        if isinstance(member, Name):
            is_live = member in signature or member == THING
        else:
            mentions = any(name in signature and name.sort != Sort.LITERAL for name in names([member]))
            covers = member.op == Op.NOT and member.args[0] in members
            is_live = covers or (mentions and not hangs_outside(member, signature))
        if is_live:
            yield member


def hangs_outside(tree: Tree, signature: Collection[Name]) -> bool:
    """Whether a name outside the signature can make the expression empty, whatever its other parts are."""
    if isinstance(tree, Name):
        return tree not in signature and is_generalised(tree) and not is_blank(tree.term)
    if tree.op in _WITH_PROPERTY:
        return hangs_outside(tree.args[_WITH_PROPERTY[tree.op]], signature)
    return tree.op in (Op.AND, Op.SOME) and any(hangs_outside(part, signature) for part in tree.args)


def trimmed(statements: Collection[Form], also: Collection[tuple[Tree, Tree]] = ()) -> dict[Form, Form]:
    """Each n-ary axiom with only its live members, and those that `also` pairs with its node."""
    axioms = [statement for statement in statements if statement.op in NARY_OPS]
    signature = signature_of(statement for statement in statements if statement.op not in NARY_OPS)

    def cut(axiom: Form) -> Form:
        node, *members = axiom.args
        wanted = {*live_members(axiom, signature), *(member for owner, member in also if owner == node)}
        return Form(axiom.op, (node, *(member for member in members if member in wanted)))

    while not signature >= (more := signature_of(kept := list(map(cut, axioms)))):
        signature |= more
    return dict(zip(axioms, kept, strict=True))


def spare_names(statements: Sequence[Form]) -> set[Name]:
    """The variables that only spare members have."""
    if not (kept := trimmed(statements)):
        return set()
    return set(filter(is_generalised, names(statements))) - set(names(kept.get(s, s) for s in statements))


def spare_symmetries(statements: Sequence[Form]) -> int:
    """In how many ways the spare members map onto each other. These give no rows of their own."""
    spare = spare_names(statements)
    return Structure(statements, spare.__contains__).labelling().symmetries if spare else 1


def _opposed(member: Tree) -> Iterator[Name]:
    """The individuals of an expression, and the names that it may grow by losing instances of."""
    if isinstance(member, Name):
        return
    if member.op in (Op.NOT, Op.DATA_NOT, Op.MAX, Op.EXACTLY, Op.ONE_OF):
        yield from names([member])
    elif member.op in (Op.ALL, Op.HAS_VALUE):
        yield from names([member.args[member.op == Op.HAS_VALUE]])
    yield from (name for arg in member.args for name in _opposed(arg))
