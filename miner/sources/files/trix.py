"""TriX: graphs of triples in XML, each term in an element of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import urljoin

from miner.problems import MinerError
from miner.rdf.terms import Term, iri, is_blank, is_iri, literal, triple_term
from miner.sources.files.documents import Document
from miner.sources.files.term_spelling import blank, is_relative
from miner.sources.files.xml import Rewriter

_NAMES = ("uri", "id", "qname")
_CHILDREN = {
    "": ("TriX", "trix"),
    "TriX": ("graph",),
    "trix": ("graph",),
    "graph": (*_NAMES, "triple"),
    "triple": (*_NAMES, "plainLiteral", "typedLiteral", "triple"),
}
_DEFAULT_GRAPH_OF_RDFLIB = "<urn:x-rdflib:default>"


def trix_rows(document: Document) -> Iterator[tuple[Term, ...]]:
    reader = _Reader(document)
    for _ in reader.rewrite():
        yield from reader.rows
        reader.rows.clear()


@dataclass
class _Element:
    name: str
    attributes: dict[str, str]
    """Its own, and the namespaces and the base that it inherits."""
    text: list[str] = field(default_factory=list)
    markup: list[str] = field(default_factory=list)
    """Its content as XML, which is the text of a literal that has children."""
    has_children: bool = False
    terms: list[Term] = field(default_factory=list)


class _Reader(Rewriter):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.rows: list[tuple[Term, ...]] = []
        self._open = [_Element("", {"xml:base": document.base})]
        self._markup = 0
        """How many elements are open within an XML literal."""

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        super()._start(name, attributes)
        parent, local = self._open[-1], name.rpartition(":")[2]
        if parent.name == "typedLiteral":
            self._markup += 1
            parent.markup.append(self._output[-1])
            parent.has_children = True
            return
        if local not in _CHILDREN.get(parent.name, ()):
            raise self._fault(f"TriX has no <{name}> in <{parent.name}>")
        inherited = {key: value for key, value in parent.attributes.items() if key.startswith(("xmlns", "xml:base"))}
        if "xml:base" in attributes:
            attributes = attributes | {"xml:base": urljoin(inherited["xml:base"], attributes["xml:base"])}
        self._open.append(_Element(local, inherited | attributes))

    def _text(self, text: str) -> None:
        super()._text(text)
        element = self._open[-1]
        if element.name not in _CHILDREN:
            element.text.append(text)
            element.markup.append(self._output[-1])
        elif text.strip():
            raise self._fault(f"TriX has no text in <{element.name}>")

    def _end(self, name: str) -> None:
        super()._end(name)
        if self._markup:
            self._markup -= 1
            self._open[-1].markup.append(self._output[-1])
            return
        element = self._open.pop()
        parent = self._open[-1]
        if element.name == "triple" and parent.name == "graph":
            graph = parent.terms[0] if parent.terms else ""
            self.rows.append((*self._triple(element), "" if graph == _DEFAULT_GRAPH_OF_RDFLIB else graph))
        elif parent.name == "graph" and parent.terms:
            raise self._fault("this <graph> has a second name")
        elif parent.name in ("graph", "triple"):
            parent.terms.append(self._term(element))

    def _triple(self, element: _Element) -> tuple[Term, Term, Term]:
        match element.terms:
            case [subject, predicate, obj] if (is_iri(subject) or is_blank(subject)) and is_iri(predicate):
                return subject, predicate, obj
        raise self._fault("a <triple> holds a <uri> or an <id>, then a <uri>, and then one more term")

    def _term(self, element: _Element) -> Term:
        text, attributes = "".join(element.markup if element.has_children else element.text), element.attributes
        match element.name:
            case "triple":
                return triple_term(self._triple(element))
            case "id":
                return blank(text.strip())
            case "uri":
                return _resolved(text, attributes)
            case "qname":
                prefix, _, local = text.strip().rpartition(":")
                if (namespace := attributes.get(f"xmlns:{prefix}".rstrip(":"))) is None:
                    raise self._fault(f"the prefix {prefix}: is not declared")
                return iri(namespace + local)
            case "plainLiteral":
                return literal(text, language=attributes.get("xml:lang", ""))
        if "datatype" not in attributes:
            raise self._fault("this <typedLiteral> has no datatype")
        return literal(text, _resolved(attributes["datatype"], attributes))

    def _fault(self, what: str) -> MinerError:
        return MinerError(f"{self._document.label}, line {self.line}: {what}. Mend that line.")


def _resolved(text: str, attributes: dict[str, str]) -> Term:
    term = iri(text.strip())
    return iri(urljoin(attributes["xml:base"], text.strip())) if is_relative(term) else term
