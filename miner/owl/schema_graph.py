"""The triples of a schema, indexed for reading, and which of their terms are datatypes."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from miner.owl.mapping import BINARY, LISTED
from miner.rdf.terms import Term, Triple, is_blank, is_literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, SCHEMA_CLASSES, SCHEMA_PREDICATES, is_builtin, is_builtin_datatype

_AXIOM_PREDICATES = frozenset(predicate for predicate, _, _ in (*BINARY.values(), *LISTED.values()))
_OF_DATA_RANGES = OWL.terms("onDatatype datatypeComplementOf onDataRange oneOf unionOf intersectionOf complementOf")


class Unreadable(Exception):
    """Some triples spell no OWL. The message completes "an axiom was left out because …"."""


class SchemaGraph:
    def __init__(self, triples: Iterable[Triple]) -> None:
        self.stated: dict[Term, dict[Triple, None]] = {predicate: {} for predicate in _AXIOM_PREDICATES}
        """The main triples of axioms, by predicate. In the order of a file they are read and sorted much faster."""
        self.instances: dict[Term, set[Term]] = {cls: set() for cls in SCHEMA_CLASSES}
        self.nodes: dict[Term, dict[Term, set[Term]]] = {}
        """The parts of expressions, lists and axioms with a node: subject, then predicate, then objects."""
        self.inverses: dict[Term, set[Term]] = {}
        for triple in triples:
            subject, predicate, obj = triple
            if predicate == RDF.type and not is_blank(obj):
                if obj in SCHEMA_CLASSES:
                    self.instances[obj].add(subject)
            elif predicate in _AXIOM_PREDICATES:
                self.stated[predicate][triple] = None
            elif predicate in SCHEMA_PREDICATES:
                self.nodes.setdefault(subject, {}).setdefault(predicate, set()).add(obj)
        for subject, _, obj in self.stated[OWL.inverseOf]:
            self.inverses.setdefault(subject, set()).add(obj)
        self._datatypes = self._find_datatypes()

    def objects(self, subject: Term, predicate: Term) -> set[Term]:
        return self.nodes.get(subject, {}).get(predicate, set())

    def members(self, head: Term) -> tuple[list[Term], list[Triple]]:
        """The members of an RDF list, and its triples."""
        members: dict[Term, Term] = {}
        triples: list[Triple] = []
        while head != RDF.nil:
            if head in members:
                raise Unreadable("a list is cyclic")
            firsts, rests = self.objects(head, RDF.first), self.objects(head, RDF.rest)
            if len(firsts) != 1 or len(rests) != 1:
                raise Unreadable("a list is broken: each cell needs one rdf:first and one rdf:rest")
            (members[head],), (rest,) = firsts, rests
            triples += (head, RDF.first, members[head]), (head, RDF.rest, rest)
            head = rest
        return list(members.values()), triples

    def inverted(self, node: Term) -> Term | None:
        """The property p if the node is the expression `[ owl:inverseOf p ]`.

        Any other blank subject of owl:inverseOf is read as a name with axioms, which means the same.
        """
        if not is_blank(node) or len(self.inverses.get(node, ())) != 1:
            return None
        (inverse,) = self.inverses[node]
        return None if is_literal(inverse) or (is_blank(inverse) and inverse in self.inverses) else inverse

    def is_data_range(self, term: Term) -> bool:
        return term in self._datatypes or is_builtin_datatype(term)

    def _find_datatypes(self) -> set[Term]:
        """What is evidently a data range, and all that equivalence, union and intersection then make one."""
        found = self.instances[RDFS.Datatype] | self.instances[OWL.DataRange]
        implied: set[Term] = set()
        implies: dict[Term, set[Term]] = defaultdict(set)
        open_operands: dict[Term, set[Term]] = defaultdict(set)
        for node, parts in self.nodes.items():
            if _OF_DATA_RANGES.isdisjoint(parts):
                continue
            if OWL.onDatatype in parts or OWL.datatypeComplementOf in parts:
                found.add(node)
            for predicate in (OWL.onDatatype, OWL.datatypeComplementOf, OWL.onDataRange):
                implied.update(parts.get(predicate, ()))
            for head in parts.get(OWL.oneOf, ()):
                if (values := self._members_if_any(head)) and all(map(is_literal, values)):
                    found.add(node)
            for head in (*parts.get(OWL.unionOf, ()), *parts.get(OWL.intersectionOf, ())):
                open_operands[node].update(self._members_if_any(head))
            open_operands[node].update(parts.get(OWL.complementOf, ()))
        operand_of: dict[Term, set[Term]] = defaultdict(set)
        for node, operands in open_operands.items():
            implies[node] |= operands
            for operand in operands:
                operand_of[operand].add(node)
        for left, _, right in self.stated[OWL.equivalentClass]:
            implies[left].add(right)
            implies[right].add(left)

        classes = {term for term in self.instances[OWL.Class] if not is_blank(term)}
        pending = [*found, *(implied - classes), *filter(is_builtin_datatype, implies.keys() | operand_of.keys())]
        datatypes: set[Term] = set()
        while pending:
            term = pending.pop()
            if term in datatypes or (is_builtin(term) and not is_builtin_datatype(term)):
                continue
            datatypes.add(term)
            pending += implies[term] - classes
            # A union of a class and a datatype is neither, so every operand must be a data range.
            for node in operand_of[term]:
                open_operands[node].discard(term)
                if not open_operands[node]:
                    pending.append(node)
        return datatypes

    def _members_if_any(self, head: Term) -> list[Term]:
        with suppress(Unreadable):  # reported with the axiom that uses the list
            return self.members(head)[0]
        return []
