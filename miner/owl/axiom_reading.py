"""Read the axioms of a schema from its triples: OWL 2's mapping from RDF, without the need for declarations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeAlias

from miner.owl.expression_reading import Expressions, Spelled, combined
from miner.owl.forms import ANY_LITERAL, NARY_OPS, SYMMETRIC_OPS, THING, Form, Name, Op, Sort, Tree, form, names
from miner.owl.locality import able_to_fire
from miner.owl.mapping import BINARY, CHARACTERISTICS, LISTED, NARY, QUALIFIED
from miner.owl.reserved import redefined_name, says_nothing
from miner.owl.rule_reading import read_rule
from miner.owl.schema import Declarations, Schema
from miner.owl.schema_graph import SchemaGraph, Unreadable
from miner.owl.text import describe
from miner.problems import Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Term, Triple, is_blank, is_iri
from miner.rdf.vocabulary import OWL, RDF, RDFS, SWRL, is_builtin, is_builtin_datatype

_Axiom: TypeAlias = tuple[Form, tuple[Triple, ...]]

_EXAMPLES = 3
_UNORDERED_FROM = {Op.ATOMS: 0, Op.AND: 0, Op.OR: 0, Op.ONE_OF: 0, Op.KEY: 1, Op.DISJOINT_UNION: 1, Op.RESTRICTED: 1}
_NEGATIVE_PARTS = (
    ([OWL.sourceIndividual], Sort.INDIVIDUAL),
    ([OWL.assertionProperty], Sort.PROPERTY),
    ([OWL.targetIndividual, OWL.targetValue], Sort.INDIVIDUAL),
)
_NEGATIVE_PREDICATES = frozenset(predicate for predicates, _ in _NEGATIVE_PARTS for predicate in predicates)


def read_schema(triples: Iterable[Triple], notes: Notes, used: Iterable[Term] | None = None) -> Schema:
    """The axioms among the triples. Assertions are ignored, and whatever cannot be read becomes a gap.

    Of several spellings of one axiom the least is kept, with its triples. `used` are the classes and properties
    of the data, if they are known: an axiom about the built-in vocabulary is no gap unless it can fire on those.
    """
    graph = SchemaGraph(triples)
    reader = _Reader(graph, notes)
    axioms = reader.axioms()
    of_data = set(reader.left_out)
    for axiom, affects in able_to_fire(reader.reserved, axioms, used).items():
        for name, place in reader.reserved[axiom]:
            reader.left_out[reason := f"OWL 2 DL allows no such use of {Prefixes().short(name.term)}"].add(place)
            if affects == "contradictions":
                of_data.add(reason)
    for reason, places in reader.left_out.items():
        notes.gap("axiom", _left_out_message(reason, places), "contradictions" if reason in of_data else "schema")
    return Schema(axioms, _declarations(graph), has_unread_axioms=bool(reader.reserved or reader.left_out))


class _Reader:
    def __init__(self, graph: SchemaGraph, notes: Notes) -> None:
        self._graph = graph
        self._notes = notes
        self._expressions = Expressions(graph)
        self._least: dict[Tree, _Axiom] = {}
        self.left_out: dict[str, set[Triple]] = defaultdict(set)
        self.reserved: dict[Form, list[tuple[Name, Triple]]] = defaultdict(list)
        """The axioms that redefine a term of the reserved vocabulary, with that term and their main triples."""

    def axioms(self) -> dict[Form, tuple[Triple, ...]]:
        axioms: dict[Form, tuple[Triple, ...]] = {}
        for op in BINARY:
            axioms.update(self._binary_axioms(op))
        for place, read in self._other_axioms():
            self._attempt(place, read)
        for node in self._graph.instances[OWL.Restriction]:
            if not is_blank(node) and not self._expressions.has_expression(node):
                self.left_out["a restriction is empty"].add((node, RDF.type, OWL.Restriction))
        axioms.update(sorted(self._least.values()))
        return axioms

    def _binary_axioms(self, op: Op) -> Iterator[_Axiom]:
        """Yield the axioms between two ordinary IRIs, which are most of a large schema, and attempt the others."""
        predicate, subject_sort, object_sort = BINARY[op]
        triples = self._graph.stated[predicate]
        subjects = self._ordinary_names(subject_sort, (triple[0] for triple in triples))
        objects = self._ordinary_names(object_sort, (triple[2] for triple in triples))
        symmetric = op in SYMMETRIC_OPS
        rank = {term: repr(name) for term, name in (subjects | objects).items()} if symmetric else {}
        plain: dict[Term, dict[Term, Triple]] = defaultdict(dict)
        for triple in triples:
            subject, _, obj = triple
            if subject in subjects and obj in objects:
                if symmetric and rank[obj] < rank[subject]:  # the orientation of `form`
                    plain[obj].setdefault(subject, triple)
                else:
                    plain[subject][obj] = triple
            elif op != Op.INVERSE_OF or not self._graph.inverted(subject):
                self._attempt(triple, partial(self._binary, op))
        if symmetric:
            subjects = objects = subjects | objects
        for subject, row in sorted(plain.items()):
            name = subjects[subject]
            for obj in sorted(row):
                yield Form(op, (name, objects[obj])), (row[obj],)

    def _ordinary_names(self, sort: Sort, terms: Iterable[Term]) -> dict[Term, Tree]:
        ordinary = (term for term in dict.fromkeys(terms) if is_iri(term) and not is_builtin(term))
        return {term: self._expressions.read(sort, term).tree for term in ordinary}

    def _other_axioms(self) -> Iterator[tuple[Triple, Callable[[Triple], Spelled]]]:
        """The main triple of each axiom that is not binary, with the function that reads it."""
        graph = self._graph
        for op, (predicate, _, _) in LISTED.items():
            yield from ((triple, partial(self._listed, op)) for triple in graph.stated[predicate])
        for op, cls in CHARACTERISTICS.items():
            yield from (((term, RDF.type, cls), partial(self._characteristic, op)) for term in graph.instances[cls])
        for op, (cls, _) in NARY.items():
            yield from (((node, RDF.type, cls), partial(self._nary, op)) for node in graph.instances[cls])
        rule = partial(read_rule, graph, self._expressions)
        rules = {node for node, parts in graph.nodes.items() if SWRL.body in parts or SWRL.head in parts}
        yield from (((node, RDF.type, SWRL.Imp), rule) for node in rules | graph.instances[SWRL.Imp])
        negative = set(graph.instances[OWL.NegativePropertyAssertion])
        for node, parts in graph.nodes.items():
            if not is_blank(node) and not (OWL.onDatatype in parts and is_builtin_datatype(node)):  # as XSD's own file
                yield from ((head, self._definition) for head in self._expressions.heads(node))
            if not _NEGATIVE_PREDICATES.isdisjoint(parts):
                negative.add(node)
            for predicate in parts.keys() & (OWL.members, OWL.distinctMembers):
                if not any(node in graph.instances[cls] for cls, _ in NARY.values()):
                    yield (node, predicate, min(parts[predicate])), self._untyped_nary
        yield from (((node, RDF.type, OWL.NegativePropertyAssertion), self._negative_link) for node in negative)

    def _attempt(self, place: Triple, read: Callable[[Triple], Spelled]) -> None:
        try:
            spelled = read(place)
        except Unreadable as reason:
            self.left_out[str(reason)].add(place)
            return
        assert isinstance(spelled.tree, Form)
        axiom = form(spelled.tree.op, *spelled.tree.args)
        if any(is_builtin(name.term) for name in names([axiom])):
            if says_nothing(axiom):
                return
            if name := redefined_name(axiom):
                self.reserved[axiom].append((name, place))
                return
        key, found = identity(axiom), (axiom, tuple(sorted(spelled.triples)))
        self._least[key] = min(found, self._least.get(key, found))

    def _binary(self, op: Op, triple: Triple) -> Spelled:
        _, subject_sort, object_sort = BINARY[op]
        read = self._expressions.read
        return combined(op, [read(subject_sort, triple[0]), read(object_sort, triple[2])], [triple])

    def _listed(self, op: Op, triple: Triple) -> Spelled:
        _, subject_sort, member_sort = LISTED[op]
        subject = self._expressions.read(subject_sort, triple[0])
        members, cells = self._expressions.read_list(member_sort, triple[2])
        if op == Op.CHAIN and not members:
            raise Unreadable("a property chain is empty")
        if op == Op.DISJOINT_UNION and isinstance(subject.tree, Form):
            raise Unreadable("owl:disjointUnionOf stands on an expression, not on a class")
        return combined(op, [subject, *members], [triple, *cells])

    def _characteristic(self, op: Op, triple: Triple) -> Spelled:
        return combined(op, [self._expressions.read(Sort.PROPERTY, triple[0])], [triple])

    def _definition(self, head: Triple) -> Spelled:
        name = self._expressions.read(Sort.CLASS, head[0])
        return combined(Op.DEFINITION, [name, self._expressions.expression(head)], [])

    def _nary(self, op: Op, place: Triple) -> Spelled:
        node = place[0]
        # A named node that two files describe has two copies of its list.
        lists = [
            (triple, *self._expressions.read_list(NARY[op][1], head))
            for predicate in (OWL.members, OWL.distinctMembers)
            for head in sorted(self._graph.objects(node, predicate))
            for triple in [(node, predicate, head)]
        ]
        if len({frozenset(identity(member.tree) for member in members) for _, members, _ in lists}) != 1:
            raise Unreadable("an n-ary axiom needs exactly one list of members")
        triple, members, cells = lists[0]
        if len(members) == 1:
            only = describe(members[0].tree, lambda term: "[…]" if is_blank(term) else Prefixes().short(term))
            raise Unreadable(f"{only} is the only member, as when the OWL API saves a clash of something with itself")
        if any(isinstance(member.tree, Name) and member.tree.sort == Sort.LITERAL for member in members):
            raise Unreadable("a literal stands where an individual is expected")
        members.sort(key=lambda member: member.tree)
        distinct = {identity(member.tree): member for member in reversed(members)}
        if len(distinct) < len(members):
            self._notes.warn(f"a member that an {Prefixes().short(NARY[op][0])} lists twice is counted once")
        parts = [Spelled(Name(Sort.NODE, node)), *sorted(distinct.values(), key=lambda member: member.tree)]
        return combined(op, parts, [place, triple, *cells, *(t for member in members for t in member.triples)])

    def _untyped_nary(self, place: Triple) -> Spelled:
        if place[1] == OWL.members:
            raise Unreadable("owl:members stands on no AllDisjointClasses, AllDisjointProperties or AllDifferent")
        return self._nary(Op.ALL_DIFFERENT, place)

    def _negative_link(self, place: Triple) -> Spelled:
        node, need = place[0], "a negative assertion needs exactly one source, one property and one target"
        triples = [self._expressions.only(node, predicates, need) for predicates, _ in _NEGATIVE_PARTS]
        parts = [self._expressions.read(sort, t[2]) for t, (_, sort) in zip(triples, _NEGATIVE_PARTS, strict=True)]
        if isinstance(parts[0].tree, Name) and parts[0].tree.sort == Sort.LITERAL:
            raise Unreadable("the source of a negative assertion is a literal")
        typed = node in self._graph.instances[OWL.NegativePropertyAssertion]
        return combined(Op.NEGATIVE_LINK, parts, [*triples, place] if typed else triples)


def identity(tree: Tree) -> Tree:
    """A key that two trees share if OWL's structural specification takes them for the same."""
    if isinstance(tree, Name):
        return tree
    op = Op.EQUIVALENT_CLASS if tree.op == Op.DEFINITION else tree.op
    args = [identity(arg) for arg in tree.args]
    if op in QUALIFIED and args[-1] in (THING, ANY_LITERAL):
        args.pop()
    start = 0 if op in SYMMETRIC_OPS else 1 if op in NARY_OPS else _UNORDERED_FROM.get(op, len(args))
    return Form(op, (*args[:start], *sorted(set(args[start:]))))


def _declarations(graph: SchemaGraph) -> Declarations:
    ranges = graph.stated[RDFS.range]
    declared = graph.instances[OWL.DatatypeProperty]
    with_data_range = {prop for prop, _, target in ranges if graph.is_data_range(target)}
    return Declarations(
        data_properties=frozenset((declared | with_data_range) - graph.instances[OWL.ObjectProperty]),
        annotation_properties=frozenset(graph.instances[OWL.AnnotationProperty]),
        guarded_properties=frozenset(declared | {prop for prop, _, _ in ranges}),
    )


def _left_out_message(reason: str, places: set[Triple]) -> str:
    count = "an axiom was" if len(places) == 1 else f"{len(places):,} axioms were"
    return f"{count} left out because {reason} (at {examples(places)})"


def examples(triples: Iterable[Triple]) -> str:
    """The first few, for a message. The labels of blank nodes mean nothing to the reader, and differ between runs."""
    short = Prefixes().short
    spelled = sorted({" ".join("[…]" if is_blank(term) else short(term) for term in triple) for triple in triples})
    return "; ".join(spelled[:_EXAMPLES]) + ("; …" if len(spelled) > _EXAMPLES else "")
