"""Prefixed names, for people to read and to type."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from miner.rdf.printable import escaped, printable
from miner.rdf.terms import Term, iri, is_iri, is_literal, map_parts, split_literal
from miner.rdf.vocabulary import BUILTIN_PREFIXES, SWRL, XSD

WELL_KNOWN = BUILTIN_PREFIXES | {
    "bibo": "http://purl.org/ontology/bibo/",
    "d0": "http://www.ontologydesignpatterns.org/ont/d0.owl#",
    "dbc": "http://dbpedia.org/resource/Category:",
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dbr": "http://dbpedia.org/resource/",
    "dbt": "http://dbpedia.org/datatype/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "dul": "http://www.ontologydesignpatterns.org/ont/dul/DUL.owl#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "gn": "http://www.geonames.org/ontology#",
    "obo": "http://purl.obolibrary.org/obo/",
    "org": "http://www.w3.org/ns/org#",
    "prov": "http://www.w3.org/ns/prov#",
    "schema": "http://schema.org/",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "swrl": SWRL.base,
    "time": "http://www.w3.org/2006/time#",
    "void": "http://rdfs.org/ns/void#",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
    "yago": "http://yago-knowledge.org/resource/",
}
MAX_LITERAL_LENGTH = 60
_OBO = WELL_KNOWN["obo"]

# Wider than Turtle's local names, so that dbr:Paris_(Texas) needs no backslashes.
_LOCAL_NAME = r'[^\s/#<>"]+'
_NAMESPACE = re.compile(r"(?=\w+://[^/#]+[/#]).*?([A-Za-z][A-Za-z0-9-]*)(?:\.\w+)?[^A-Za-z]*[/#](?=[^/#]+$)")
_TOO_COMMON = re.compile(r"/(?:ontology|ns|terms|vocab|vocabulary|schema)(?=[/#])")
_MOST_COINED = 30
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n", "\r": r"\r", "\t": r"\t"})
_BARE_LITERALS = {
    XSD.integer: re.compile(r"[+-]?[0-9]+"),
    XSD.decimal: re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    XSD.boolean: re.compile(r"true|false"),
}


class Prefixes:
    """The prefixes that a source declares, and after them the well-known ones."""

    def __init__(self, declared: Mapping[str, str] = MappingProxyType({})) -> None:
        self.declared = dict(declared)
        self._bases = WELL_KNOWN | self.declared
        # OBO's terms are known by this prefix everywhere, whatever an editor has made up for one file.
        first = {prefix for prefix, base in declared.items() if base != _OBO or self._bases["obo"] != _OBO}
        by_preference = sorted(
            ((prefix, base) for prefix, base in self._bases.items() if base and prefix != "_"),
            key=lambda entry: (entry[0] not in first, -len(entry[1]), entry[0] != "obo", len(entry[0]), entry[0]),
        )
        self._prefix_of = {base: prefix for prefix, base in reversed(by_preference)}
        self._prefixed = re.compile(f"<({'|'.join(re.escape(base) for _, base in by_preference)})({_LOCAL_NAME})>")

    def short(self, term: Term) -> str:
        """The term on one line that is safe to print. It is for reading, and not always valid Turtle."""
        text = map_parts(lambda part: self._literal(part) if is_literal(part) else self._name(part), term)
        return printable(text, escaped)

    def expand(self, text: str) -> Term:
        """The term for a prefixed name, a blank node's label, or an IRI with or without its brackets."""
        text = text.strip()
        if text.startswith("_:") or (text.startswith("<") and text.endswith(">")):
            return text
        prefix, colon, local = text.partition(":")
        if colon and prefix in self._bases and not local.startswith("//"):
            return iri(self._bases[prefix] + local)
        return iri(text)

    def _name(self, term: Term) -> str:
        found = self._prefixed.fullmatch(term)
        return f"{self._prefix_of[found[1]]}:{found[2]}" if found else term

    def _literal(self, term: Term) -> str:
        text, datatype, language = split_literal(term)
        if datatype in _BARE_LITERALS and _BARE_LITERALS[datatype].fullmatch(text) and len(text) <= MAX_LITERAL_LENGTH:
            return text
        if language:
            return f"{quoted(text)}@{language}"
        return quoted(text) if datatype == XSD.string else f"{quoted(text)}^^{self._name(datatype)}"


def quoted(text: str, longest: int = MAX_LITERAL_LENGTH) -> str:
    """The text in quotes, cut to a length, and safe to print."""
    cut = text if len(text) <= longest else text[: longest - 1] + "…"
    return printable(f'"{cut.translate(_ESCAPES)}"', escaped)


def with_coined(declared: Mapping[str, str], terms: Iterable[Term]) -> dict[str, str]:
    """The declared prefixes, and one for each common namespace of the terms, named after its last telling word."""
    found, known = dict(declared), Prefixes(declared)
    bases = set((WELL_KNOWN | found).values())
    namespaces = ((term, term[1 : max(term.rfind("/"), term.rfind("#")) + 1]) for term in set(terms) if is_iri(term))
    uses = Counter(base for term, base in namespaces if base not in bases and known.short(term) == term)
    for base in sorted(uses, key=lambda base: (-uses[base], base))[:_MOST_COINED]:
        if telling := _NAMESPACE.match(_TOO_COMMON.sub("", base) + "name"):
            prefix = telling[1].lower()
            while prefix in found or prefix in WELL_KNOWN or prefix in ("http", "https", "urn"):
                prefix += "_"
            found[prefix] = base
    return found
