"""What a parser has found in one document: its axioms, and what had to be left out."""

from collections.abc import Iterator

from miner.problems import MinerError, Notes
from miner.rdf.terms import Term, Triple, iri
from miner.rdf.vocabulary import BUILTIN_PREFIXES, SWRL, SWRLB
from miner.sources.files.documents import Document
from miner.sources.files.limits import LISTED
from miner.sources.files.owl.axiom_triples import Mapping
from miner.sources.files.owl.constructs import Construct, Unreadable, spelled
from miner.sources.files.term_spelling import excerpt

_UNDECLARED_PREFIXES = BUILTIN_PREFIXES | {
    "xml": "http://www.w3.org/XML/1998/namespace",
    "swrl": SWRL.base,
    "swrlb": SWRLB.base,
}


class Ontology:
    def __init__(self, document: Document, prefixes: dict[str, str], notes: Notes, strict: bool) -> None:
        self.document = document
        self.prefixes = prefixes
        self.notes = notes
        self.strict = strict
        self._mapping = Mapping()
        self._left_out = 0

    def add(self, axiom: Construct) -> None:
        """Raises `Unreadable`, and adds nothing, if the axiom is malformed."""
        if axiom.name == "DifferentIndividuals" and len(axiom.operands) == 1:
            raise Unreadable(
                "it has one member, which is how the OWL API saves both an individual that differs from itself "
                "and an owl:AllDifferent that says nothing"
            )
        self._mapping.add(axiom)
        if axiom.name.startswith("Disjoint") and len(axiom.operands) == 1:
            self.notes.warn(
                f"{self.document.label}: {excerpt(spelled(axiom))} has one member, which is read as disjoint "
                "with itself, since the OWL API saves such an axiom in this way."
            )

    def leave_out(self, place: str, text: str, reason: Unreadable | str) -> None:
        """Report text that is not read: as a gap, or with --strict as an error."""
        where, what = f"{self.document.label}, {place}", excerpt(" ".join(text[:2000].split()))
        if self.strict:
            raise MinerError(
                f"{where}: `{what}` cannot be read: {excerpt(str(reason))}. "
                "Mend it, or leave out --strict to read the rest."
            )
        self._left_out += 1
        if self._left_out <= LISTED:
            self.notes.gap("axiom", f"{where}: `{what}` was left out: {excerpt(str(reason))}.")

    def is_from_old_owl_api(self) -> bool:
        """Whether the prefixes are declared as by the OWL API 3.4 of Protégé 4: xml among them, the shortest first."""
        return [prefix for prefix in self.prefixes if prefix in ("xml", "xsd", "rdfs")] == ["xml", "xsd", "rdfs"]

    def has_prefix(self, prefix: str) -> bool:
        return prefix in self.prefixes or prefix in _UNDECLARED_PREFIXES

    def expand(self, name: str) -> Term:
        """The IRI of a prefixed name. One without a colon has the empty prefix."""
        prefix, local = name.split(":", 1) if ":" in name else ("", name)
        if not name or not self.has_prefix(prefix):
            raise Unreadable(f"the name {name!r} has no declared prefix")
        return iri((self.prefixes[prefix] if prefix in self.prefixes else _UNDECLARED_PREFIXES[prefix]) + local)

    def triples(self) -> Iterator[Triple]:
        if (more := self._left_out - LISTED) > 0:
            self.notes.gap("axiom", f"{self.document.label}: {more:,} more axioms could not be read.")
        return self._mapping.triples()
