"""A WHERE clause in two halves: what it asks of the schema, and what of the data."""

from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass

from miner.owl.forms import Form, Name, Op, Sort, is_assertion, names, subtrees
from miner.owl.mapping import QUALIFIED
from miner.owl.reserved import TOP_DATA
from miner.owl.schema import Declarations
from miner.patterns.sparql import filters
from miner.patterns.sparql.conditions import literal_filters
from miner.patterns.sparql.members import expression_filters, name_filters
from miner.patterns.sparql.syntax import FALSE, TRUE, all_of, sealed_in_blocks, spell
from miner.patterns.sparql.triples import Triples, in_join_order
from miner.rdf.terms import Term
from miner.reasoning.hermit.parts import Part, Parts

_SORTS = (Sort.INDIVIDUAL, Sort.LITERAL, Sort.CLASS, Sort.DATATYPE, Sort.PROPERTY, Sort.NODE)


@dataclass(frozen=True)
class Half:
    variables: list[Name]
    """Those that it is the first to bind."""
    triples: list[str]
    filters: list[str]
    """On its variables, also in relation to those of the half before it."""
    sorts: list[str]
    """The tests that its variables take names of their sorts."""
    conditions: list[str]
    """The filters on literals, which are long."""
    template: list[str]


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
    # Whatever is a predicate in the data is an IRI, which spares the schema half a look-up.
    predicates = set(names(assertion.args[1] for assertion in assertions if assertion.op == Op.LINK))
    iris = defined | predicates
    # Jena gives up on a query in which a blank node reaches the place of a predicate.
    triples.filters += sealed_in_blocks([f"isIRI({name.term})" for name in early if name in predicates])

    def half(variables: list[Name], before: Sequence[Name], literals: list[str], *more: str) -> Half:
        where, own, template = triples.take()
        own += filters.distinct_filters(variables, [*taken, *before], conditions)
        sorts = filters.sort_tests([name for name in variables if name not in fixed], triples, iris)
        significant = [name for name in variables if signature is None or name in signature]
        own += [*name_filters(triples.member_lists, significant), *more]
        return Half(variables, where, own, sorts, literals, template)

    # A literal of the data is judged there, and so is every condition on it.
    in_data = [v for v in carriers if v.is_variable]
    in_schema = [v for v in early if v.sort == Sort.LITERAL and v not in carriers]
    judged = literal_filters(in_schema, conditions, unguarded, later=in_data)
    schema = half(early, (), list(judged), *filters.annotation_filters(axioms))
    for assertion in in_join_order(assertions, early):
        triples.add(assertion)
    expressions = () if signature is None else expression_filters(triples.member_lists, signature)
    return schema, half(late, early, list(literal_filters(in_data, conditions, unguarded)), *expressions)


def in_column_order(variables: Iterable[Name]) -> list[Name]:
    return sorted(variables, key=lambda name: (_SORTS.index(name.sort), len(name.term), name.term))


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
