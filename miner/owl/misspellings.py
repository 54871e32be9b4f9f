"""Terms that look like those of RDF, RDFS, OWL or XSD, but are not, so that what was meant by them is not read."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from miner.owl.datatypes.built_in import DATATYPES
from miner.problems import Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Term, bare
from miner.rdf.vocabulary import OWL, RDF, RDFS, SCHEMA_CLASSES, SCHEMA_PREDICATES, XSD

KNOWN = (
    SCHEMA_CLASSES
    | SCHEMA_PREDICATES
    | RDF.terms(
        """type Property Statement subject predicate object reifies value Bag Seq Alt List nil CompoundLiteral language
        direction dirLangString HTML JSON"""
    )
    | RDFS.terms(
        "Resource Literal Proposition Container ContainerMembershipProperty member label comment seeAlso isDefinedBy"
    )
    | OWL.terms(
        """Thing Nothing NamedIndividual sameAs differentFrom topObjectProperty topDataProperty
        bottomObjectProperty bottomDataProperty Axiom Annotation annotatedSource annotatedProperty annotatedTarget
        OntologyProperty DeprecatedClass DeprecatedProperty deprecated versionInfo priorVersion
        backwardCompatibleWith incompatibleWith"""
    )
    | XSD.terms(
        "anyType anySimpleType anyAtomicType NMTOKENS IDREFS ENTITIES QName NOTATION enumeration whiteSpace"
        " explicitTimezone"
    )
    | frozenset(DATATYPES)
)
_NAMESPACES = {"owl": OWL, "22-rdf-syntax-ns": RDF, "rdf-schema": RDFS, "xmlschema": XSD}
_LOOKALIKE = re.compile(
    rf"<https?://(?:www\.)?w3\.org/[\d/.]+?({'|'.join(_NAMESPACES)})(?:/?#|/|(?=[a-z]))([^#/]+)>", re.IGNORECASE
)
_MEMBERSHIP = re.compile(r"_[1-9][0-9]*")
_OTHER_NAMES = {
    "sameindividualas": OWL.sameAs,
    "sameindividual": OWL.sameAs,
    "sameclassas": OWL.equivalentClass,
    "samepropertyas": OWL.equivalentProperty,
    "differentindividualfrom": OWL.differentFrom,
    "disjointclasses": OWL.disjointWith,
    "disjointproperties": OWL.propertyDisjointWith,
    "dataproperty": OWL.DatatypeProperty,
    "individual": OWL.NamedIndividual,
}
"""From drafts of OWL, and from its other syntaxes."""
_LISTED = 50


def warn_of_unknown_terms(terms: Iterable[Term], notes: Notes) -> None:
    """Name each, with the term that was meant: `owl:disjointWith` for `owl:disjointwith`."""
    short = Prefixes().short
    lookalikes = filter(None, map(_LOOKALIKE.fullmatch, set(terms) - KNOWN))
    unknown = sorted(
        (match[0], _NAMESPACES[match[1].lower()].base, match[2])
        for match in lookalikes
        if not (match[0].startswith(RDF.base, 1) and _MEMBERSHIP.fullmatch(match[2]))
    )
    for term, base, name in unknown[:_LISTED]:
        meant = _meant(base, name)
        advice = f" Did you mean {short(meant)}?" if meant else ""
        if not term.startswith(base, 1):
            advice += f" The namespace is <{base}>, to the letter."
        notes.warn(f"{short(term)} is no term of RDF, RDFS, OWL or XSD, so it has no built-in meaning.{advice}")
    if len(unknown) > _LISTED:
        notes.warn(f"{len(unknown) - _LISTED:,} more terms look like those of RDF, RDFS, OWL or XSD, and are not.")


def _meant(base: str, name: str) -> Term | None:
    """The known term with the nearest name. Of several with one name, that in the same namespace."""
    ordered = sorted(KNOWN, key=lambda term: (term.startswith(base, 1), term.endswith(f"#{name}>"), term))
    by_name = _OTHER_NAMES | {bare(term).partition("#")[2].lower(): term for term in ordered}
    return next((by_name[near] for near in get_close_matches(name.lower(), by_name, 1, 0.7)), None)
