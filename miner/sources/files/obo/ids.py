"""The IRIs of OBO's ids (section 5.9 of the specification). Where that and the OWL API differ, as by the OWL API."""

import re
from urllib.parse import urljoin

from miner.rdf.terms import Term, iri
from miner.rdf.vocabulary import BUILTIN_PREFIXES
from miner.sources.files.obo.frames import TYPEDEF, Frame

OBO = "http://purl.obolibrary.org/obo/"
_URL = re.compile(r"[A-Za-z][\w+.-]*://|urn:|file:")
_PREFIXED = re.compile(r"((?:[^:\\]|\\.)+):(.*)")


class Names(dict[str, Term]):
    """The IRI of each id: `GO:0005739` is obo:GO_0005739, and `part_of` is named by the xref of its [Typedef]."""

    def __init__(self, frames: list[Frame]) -> None:
        header = frames[0]
        self.idspaces = {clause.values[0]: clause.values[1] for clause in header.clauses if clause.tag == "idspace"}
        self._prefixes = BUILTIN_PREFIXES | self.idspaces
        self._name = name = _unescaped(next(iter(header.values("ontology")), "TEMP"))
        self._local = f"{name}#" if _URL.match(name) else f"{OBO}{name}#"
        self.ontology = iri(name if _URL.match(name) else f"{OBO}{name.removesuffix('.owl')}.owl")
        for frame in frames:
            if frame.kind == TYPEDEF and ":" not in frame.id and (xrefs := frame.values("xref")):
                self[frame.id] = self[min(xrefs, key=self._rank)]

    def __missing__(self, name: str) -> Term:
        if _URL.match(name):
            text = name
        elif not (parts := _PREFIXED.fullmatch(name)):
            text = self._local + name
        elif parts[1] in self._prefixes:
            text = self._prefixes[parts[1]] + parts[2]
        else:
            text = f"{OBO}{parts[1]}{'#_' if '_' in parts[2] else '_'}{parts[2]}"
        self[name] = term = iri(_unescaped(text).replace(" ", "%20"))
        return term

    def _rank(self, xref: str) -> tuple[bool, bool]:
        prefix = xref.partition(":")[0]
        return prefix not in ("BFO", "RO"), prefix not in self.idspaces

    def version(self, data_version: str) -> Term:
        if _URL.match(data_version):
            return iri(data_version)
        return iri(f"{OBO}{self._name}/{_unescaped(data_version)}/{self._name}.owl")


def imported(reference: str, base: str) -> Term:
    """An import is a URL, the path of a file, or the short name of an ontology.

    >>> imported("ro", "file:///work/a.obo"), imported("parts/b.obo", "file:///work/a.obo")
    ('<http://purl.obolibrary.org/obo/ro.owl>', '<file:///work/parts/b.obo>')
    """
    reference = _unescaped(reference)
    return iri(urljoin(base, reference) if "." in reference or ":" in reference else f"{OBO}{reference}.owl")


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text.replace("\\W", " ")) if "\\" in text else text
