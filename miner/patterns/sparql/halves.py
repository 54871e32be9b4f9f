"""A WHERE clause in two halves: what it asks of the schema, and what of the data."""

from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass, field, replace

from miner.owl.forms import NARY_OPS, Form, Name, Op, Sort, is_assertion, names, subtrees
from miner.owl.mapping import QUALIFIED
from miner.owl.reserved import TOP_DATA
from miner.owl.schema import Declarations
from miner.patterns.sparql import filters
from miner.patterns.sparql.conditions import literal_filters
from miner.patterns.sparql.filters import in_column_order
from miner.patterns.sparql.member_filters import expression_filters, name_filters
from miner.patterns.sparql.syntax import FALSE, TRUE, all_of, sealed_in_blocks, spell
from miner.patterns.sparql.triples import Triples, in_join_order
from miner.rdf.terms import Term
from miner.reasoning.hermit.parts import Part, Parts


@dataclass(frozen=True)
class Half:
    variables: list[Name] = field(default_factory=list)
    """Those that it is the first to bind."""
    triples: list[str] = field(default_factory=list)
    filters: list[str] = field(default_factory=list)
    """What its statements need beside their triples."""
    distinct: list[str] = field(default_factory=list)
    """The filters that keep its variables apart, also from those of the half before it."""
    sorts: list[str] = field(default_factory=list)
    """The filters by which its variables take terms of their sorts."""
    conditions: list[str] = field(default_factory=list)
    """The filters on literals, which are long."""
    template: list[str] = field(default_factory=list)
    is_staged: bool = False
    """Whether a schema half is matched in a subquery, before the data."""
    in_use: list[str] = field(default_factory=list)
    """Triples that the data must have for a match of a schema half to be worth following."""
    leads: bool = False
    """Whether a data half's first triple is a link that binds all its variables, and more triples follow."""
    last: str | None = None
    """A variable of the last triple alone, if that must be joined last."""


def halves(
    statements: Sequence[Form],
    conditions: Sequence[Form],
    *,
    whole: bool = False,
    guarded: Container[Term] | None = None,
    taken: Sequence[Name] = (),
    fixed: Container[Name] = (),
    signature: Collection[Name] | None = None,
) -> tuple[Half, Half]:
    """The schema half and the data half. The first stands alone; the second builds on it.

    With `whole`, each half gets a CONSTRUCT template. The query looks up on which properties an ill-typed literal is
    a contradiction, unless `guarded` tells. No variable takes a term of `taken` in its own sort. The caller
    ties the variables of `fixed` to one term each, so their sorts need no look-up in the schema. N-ary axioms have no
    further member that the `signature` makes live; without one, none that is a variable.
    """
    axioms = [statement for statement in statements if not is_assertion(statement)]
    assertions = [statement for statement in statements if is_assertion(statement)]
    carriers = _carriers(assertions)
    ill_typed = [condition.args[0] for condition in conditions if condition.op == Op.ILL_TYPED]
    guards = [carriers[v][0] for v in names(ill_typed) if v in carriers and guarded is None]
    ranged = {axiom.args[0] for axiom in axioms if axiom.op == Op.RANGE}
    defined = set(names(axiom.args[0] for axiom in axioms if axiom.op == Op.DEFINITION))
    below_top = _with_literals(statements) if TOP_DATA in ranged else []
    early = _variables([*names(axioms), *guards, *below_top])
    late = [name for name in _variables(names(assertions)) if name not in early]

    unguarded = {
        v: all_of(*(FALSE if p in ranged else _is_unguarded(p, guarded) for p in properties))
        for v, properties in carriers.items()
    }

    # A property has far fewer links than a class has instances.
    ordered = in_join_order(sorted(assertions, key=lambda s: bool(early) and s.op != Op.LINK), early)
    # In a subquery, Virtuoso takes 1, 1e0 and true for one literal, and loses rows of the paths through several lists.
    is_staged = bool(early and assertions) and sum(axiom.op in NARY_OPS for axiom in axioms) < 2
    is_staged &= all(name.sort != Sort.LITERAL for name in early)

    triples = Triples(statements, whole)
    for axiom in in_join_order(axioms):
        triples.add(axiom)
    for p in guards:
        triples.add_guard(spell(p.term))
    for p in below_top:
        triples.require_data_property(p.term)
    if datatypes := [name for name in early if name.sort == Sort.DATATYPE]:
        evident = filters.evident_datatypes(axioms)
        for name in datatypes:
            triples.declare_datatype(name.term, matched=name not in evident)
    for p in _counted(axioms) if whole else ():
        triples.declare_property(p.term)
    # Only a name can have a definition. Jena gives up on a query in which a blank node reaches a predicate's place.
    iris = defined.union(names(assertion.args[1] for assertion in assertions if assertion.op == Op.LINK))
    triples.filters += sealed_in_blocks([f"isIRI({name.term})" for name in early if name in iris])

    def half(variables: list[Name], before: Sequence[Name], literals: list[str], *more: str) -> Half:
        where, own, template = triples.take()
        distinct = filters.distinct_filters(variables, [*taken, *before], conditions)
        significant = [name for name in variables if signature is None or name in signature]
        own += [*name_filters(triples.member_lists, significant), *more]
        sorts = filters.sort_filters([name for name in variables if name not in fixed], triples.subjects)
        return Half(variables, where, own, distinct, sorts, literals, template)

    # A literal of the data is judged there, and so is every condition on it.
    in_data = [v for v in carriers if v.is_variable]
    in_schema = [v for v in early if v.sort == Sort.LITERAL and v not in carriers]
    judged = literal_filters(in_schema, conditions, unguarded, later=in_data)
    schema = half(early, (), list(judged), *filters.annotation_filters(axioms))
    for assertion in ordered:
        triples.add(assertion)
    expressions = () if signature is None else expression_filters(triples.member_lists, signature)
    data = half(late, early, list(literal_filters(in_data, conditions, unguarded)), *expressions)
    schema = replace(schema, is_staged=is_staged, in_use=_in_use(ordered, early) if len(ordered) > 1 else [])
    if len(ordered) < 2:
        return schema, data
    leads = ordered[0].op == Op.LINK and set(names(ordered[:1])).issuperset(late) and bool(late)
    return schema, replace(data, leads=leads, last=_joined_last(ordered, early))


def _in_use(assertions: Sequence[Form], known: Container[Name]) -> list[str]:
    """The triples by which the data has the classes and properties of these assertions at all."""
    kinds = ((op, args[1]) for op, args in assertions if op in (Op.TYPE, Op.LINK))
    used = ((op, name.term) for op, name in kinds if isinstance(name, Name) and name in known)
    return list(dict.fromkeys(f"[] a {term}" if op == Op.TYPE else f"[] {term} []" for op, term in used))


def _joined_last(assertions: Sequence[Form], known: Container[Name]) -> str | None:
    """The individual that only the last of several links binds, if the schema half binds that link's property."""
    *before, last = assertions
    if last.op != Op.LINK or last.args[1] not in known or not any(other.op == Op.LINK for other in before):
        return None
    x, _, y = names([last])
    new = [name for name in _variables([x, y]) if name not in known and name not in set(names(before))]
    return new[0].term if new and y.sort == Sort.INDIVIDUAL else None


def _variables(found: Iterable[Name]) -> list[Name]:
    return in_column_order({name for name in found if name.is_variable})


def _counted(axioms: Sequence[Form]) -> list[Name]:
    """The properties of the cardinalities that have no qualifier."""
    forms = (tree for axiom in axioms for tree in subtrees(axiom) if isinstance(tree, Form))
    return _variables(names(args[1] for op, args in forms if op in QUALIFIED and len(args) == 2))


def _with_literals(statements: Sequence[Form]) -> list[Name]:
    """The properties that the statements give literals."""
    parts = Parts(statements, Declarations())
    return [p for p in _variables(names(statements)) if p.sort == Sort.PROPERTY and Part.DATA in parts[p]]


def _carriers(assertions: Sequence[Form]) -> dict[Name, list[Name]]:
    """Each literal with the properties that it stands on."""
    carriers: dict[Name, list[Name]] = {}
    for assertion in assertions:
        *_, p, v = names([assertion])
        if v.sort == Sort.LITERAL:
            carriers.setdefault(v, []).append(p)
    return carriers


def _is_unguarded(p: Name, guarded: Container[Term] | None) -> str:
    if guarded is not None:
        return FALSE if p.term in guarded else TRUE
    term = spell(p.term)
    return all_of(f"NOT EXISTS {{ {term} rdfs:range [] }}", f"NOT EXISTS {{ {term} a owl:DatatypeProperty }}")
