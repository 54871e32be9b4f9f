"""What pyoxigraph would pass over in RDF/XML (https://www.w3.org/TR/rdf12-xml/#section-Infoset-Grammar).

Node elements and property elements take turns. An attribute that the grammar does not allow on its element is ignored
without a word, and so is the content of an unknown `rdf:parseType`. Each of these is a gap here.
"""

from enum import Enum, auto
from itertools import count

from miner.problems import Notes
from miner.rdf.vocabulary import RDF
from miner.sources.files import limits
from miner.sources.files.documents import Document
from miner.sources.files.term_spelling import excerpt
from miner.sources.files.xml import Rewriter

_ITS = "http://www.w3.org/2005/11/its"
_PROPERTY = "(property)"
"""Stands for any attribute that is no part of the syntax, and so states a triple."""
_NAMING = frozenset({"ID", "annotation", "annotationNodeID"})
_SYNTAX = _NAMING | {"about", "nodeID", "resource", "datatype", "parseType"}
_ON_NODES = frozenset({"ID", "about", "nodeID", "type", _PROPERTY})
_ON_LINKS = _NAMING | {"resource", "nodeID", "type", _PROPERTY}


class _Content(Enum):
    """What the children of an element are."""

    NODES = auto()
    PROPERTIES = auto()
    MARKUP = auto()
    NOTHING = auto()


_PARSE_TYPES = {
    "Resource": _Content.PROPERTIES,
    "Collection": _Content.NODES,
    "Triple": _Content.NODES,
    "Literal": _Content.MARKUP,
}


class _Scope:
    """The namespaces that are declared around an element."""

    def __init__(self, namespaces: dict[str, str]) -> None:
        self.namespaces = namespaces
        self._roles: dict[tuple[str, ...], dict[str, str]] = {}

    def expand(self, name: str) -> str:
        prefix, _, local = name.rpartition(":")
        return self.namespaces.get(f"xmlns:{prefix}" if prefix else "xmlns", "") + local

    def roles(self, keys: tuple[str, ...]) -> dict[str, str]:
        """The attributes that say something about the graph, by their part in the grammar."""
        if keys not in self._roles:
            roles = self._roles[keys] = {}
            for key in keys:
                local = (name := self.expand(key)).removeprefix(RDF.base)
                if not key.startswith("xml") and not name.startswith(_ITS) and local not in ("version", "bagID"):
                    roles[local if local in _SYNTAX or local == "type" else _PROPERTY] = key
        return self._roles[keys]


class RdfRewriter(Rewriter):
    def __init__(self, document: Document, notes: Notes) -> None:
        super().__init__(document)
        self._notes = notes
        self._open = [(_Content.NODES, _Scope({}))]
        """For each open element, what its children are and its namespaces."""
        self._nodes = count(0xA << 124)  # labels that count as anonymous
        self._skipped = 0

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        place, scope = self._open[-1]
        if declared := {key: value for key, value in attributes.items() if key.startswith("xmlns")}:
            scope = _Scope(scope.namespaces | declared)
        roles = scope.roles(tuple(attributes))
        content: _Content
        if place == _Content.MARKUP:
            content, allowed = place, frozenset(roles)
        elif place == _Content.PROPERTIES:
            content, allowed = self._property(attributes, roles)
        elif self.root is None and scope.expand(name) == f"{RDF.base}RDF":
            content, allowed = _Content.NODES, frozenset()
            roles = {role: key for role, key in roles.items() if not scope.expand(key).endswith("chemaLocation")}
        else:
            content, allowed = _Content.PROPERTIES, _ON_NODES
            if place == _Content.NOTHING:
                self._skip(f"rdf:datatype on the parent of <{name}>")
        if not allowed.issuperset(roles):
            self._skip(f"{', '.join(key for role, key in roles.items() if role not in allowed)} on <{name}>")
        self._open.append((content, scope))
        super()._start(name, attributes)

    def _end(self, name: str) -> None:
        self._open.pop()
        super()._end(name)

    def _property(self, attributes: dict[str, str], roles: dict[str, str]) -> tuple[_Content, frozenset[str]]:
        """The content and the allowed attributes of a property element. Adds those that pyoxigraph needs to read it."""
        if key := roles.get("parseType"):
            if attributes[key] == "Triple":
                attributes.setdefault(key.removesuffix("parseType") + "version", "1.2")
            elif attributes[key] not in _PARSE_TYPES:
                self._skip(f'the element with {key}="{excerpt(attributes[key])}"')
            return _PARSE_TYPES.get(attributes[key], _Content.MARKUP), _NAMING | {"parseType"}
        if "resource" in roles or "nodeID" in roles or _PROPERTY in roles:
            return _Content.NODES, _ON_LINKS
        if "datatype" in roles:
            return _Content.NOTHING, _NAMING | {"datatype"}
        if key := roles.get("type"):
            attributes[key.removesuffix("type") + "nodeID"] = f"{next(self._nodes):x}"
        return _Content.NODES, _ON_LINKS

    def _skip(self, what: str) -> None:
        self._skipped += 1
        label = self._document.label
        if self._skipped <= limits.LISTED:
            self._notes.gap("line", f"{label}, line {self.line}: {what} is not RDF/XML, and was left out. Mend it.")
        else:
            self._notes.gap("line", f"{label}: more of it is not RDF/XML, and was left out.")
