"""Read SWRL rules from their triples, https://www.w3.org/submissions/SWRL/, section 5."""

from miner.owl.comparisons import is_limit
from miner.owl.expression_reading import Expressions, Spelled, combined
from miner.owl.forms import Name, Op, Sort, variable
from miner.owl.mapping import ATOMS
from miner.owl.schema_graph import SchemaGraph, Unreadable
from miner.rdf.terms import Term, Triple, is_iri, is_literal
from miner.rdf.vocabulary import RDF, SWRL

_INCOMPLETE = "an atom of a SWRL rule needs exactly one predicate, and one of each argument"


def read_rule(graph: SchemaGraph, expressions: Expressions, place: Triple) -> Spelled:
    """Variables are numbered as they occur, so that their names do not tell two rules apart."""
    if place[0] not in graph.instances[SWRL.Imp]:
        raise Unreadable("the body or head of a SWRL rule stands on no swrl:Imp")
    reader = _RuleReader(graph, expressions)
    return combined(Op.RULE, [reader.atoms(place[0], side) for side in (SWRL.body, SWRL.head)], [place])


class _RuleReader:
    def __init__(self, graph: SchemaGraph, expressions: Expressions) -> None:
        self._graph, self._expressions = graph, expressions
        self._numbers: dict[Term, int] = {}

    def atoms(self, rule: Term, side: Term) -> Spelled:
        triple = self._expressions.only(rule, [side], "a SWRL rule needs exactly one body and one head")
        members, cells = self._graph.members(triple[2])
        lists = self._graph.instances[SWRL.AtomList]
        types = [(cell, RDF.type, SWRL.AtomList) for cell, _, _ in cells if cell in lists]
        return combined(Op.ATOMS, list(map(self._atom, members)), [triple, *cells, *types])

    def _atom(self, node: Term) -> Spelled:
        ops = [op for op, (cls, _) in ATOMS.items() if node in self._graph.instances[cls]]
        if len(ops) != 1:
            raise Unreadable("an atom of a SWRL rule needs exactly one of SWRL's classes of atoms")
        cls, places = ATOMS[op := ops[0]]
        triples = [self._expressions.only(node, [predicate], _INCOMPLETE) for predicate, _ in places]
        if op == Op.BUILTIN_ATOM:
            builtin, (arguments, cells) = triples[0][2], self._graph.members(triples[1][2])
            if not is_iri(builtin):
                raise Unreadable("the built-in of a SWRL rule is no IRI")
            parts = [Spelled(Name(Sort.CONSTANT, builtin)), *(self._operand(builtin, term) for term in arguments)]
            triples += cells
        else:
            parts = [self._part(sort, triple[2]) for triple, (_, sort) in zip(triples, places, strict=True)]
        return combined(op, parts, [(node, RDF.type, cls), *triples])

    def _operand(self, builtin: Term, term: Term) -> Spelled:
        if is_literal(term) and is_limit(builtin, term):
            return Spelled(Name(Sort.CONSTANT, term))
        return self._part(Sort.LITERAL if is_literal(term) else Sort.INDIVIDUAL, term)

    def _part(self, sort: Sort, term: Term) -> Spelled:
        if sort not in (Sort.INDIVIDUAL, Sort.LITERAL):
            return self._expressions.read(sort, term)
        if term in self._graph.instances[SWRL.Variable]:
            number = self._numbers.setdefault(term, len(self._numbers))
            return Spelled(variable(number), frozenset([(term, RDF.type, SWRL.Variable)]))
        if is_literal(term) != (sort == Sort.LITERAL):
            raise Unreadable(
                f"an argument in a SWRL rule is neither a swrl:Variable nor the {sort} that its atom takes"
            )
        return Spelled(Name(sort, term))
