"""The format of a document. Its content decides; its name only settles how forgiving to be."""

import re
from enum import Enum, auto
from functools import partial
from itertools import chain, pairwise

from miner.problems import MinerError
from miner.rdf.vocabulary import OWL, RDF
from miner.sources.files.documents import HEAD_BYTES, Document
from miner.sources.files.ntriples import VERSION
from miner.sources.files.triple_terms import with_reifiers
from miner.sources.files.xml import root_of


class Format(Enum):
    N_TRIPLES = auto()
    N_QUADS = auto()
    TURTLE_AS_LINES = auto()
    """N-Triples, read on the fast path for as long as that gives what Turtle would."""
    TURTLE = auto()
    """And TriG, which contains it."""
    N3 = auto()
    RDF_XML = auto()
    TRIX = auto()
    JSON_LD = auto()
    OWL_XML = auto()
    FUNCTIONAL = auto()
    MANCHESTER = auto()
    OBO = auto()
    HDT = auto()


BY_LINE = frozenset({Format.N_TRIPLES, Format.N_QUADS, Format.TURTLE_AS_LINES})

_COMMENTS = rb"(?:\s|#[^\r\n]*+)*+"
_HTML = re.compile(rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html[\s>])", re.IGNORECASE)
_XML = re.compile(rb"\s*<(?:\?xml|!--|!DOCTYPE|[\w.:-]+\s+[\w.:-]+\s*=|[Tt]ri[Xx]>\s*<graph\b)")
_BARE_XML = re.compile(rb"\s*<[\w.-]+/?>")
_JSON = re.compile(rb'[\s\[]*+\{\s*(?:"|\}[\s\]]*$)')
_FUNCTIONAL = re.compile(rb"%b(?:Prefix|Ontology)%b\(" % (_COMMENTS, _COMMENTS))
_MANCHESTER = re.compile(
    rb"%b(?:Prefix:%b[^\s:<]*:%b<|(?:Ontology|Class|Individual|\w+Property):[\s#<])" % ((_COMMENTS,) * 3)
)
_OBO = re.compile(
    rb"(?:\s|![^\n]*+)*+(?:format-version:[ \t]*+(?:GO_)?\d"
    rb"|(?:[\w-]++:[^\n]*+(?:\s|![^\n]*+)*+)*+\[(?:Term|Typedef|Instance)\]\s++[\w!])"
)
_DIRECTIVE = re.compile(rb"^\s*(?:@prefix|@base|prefix\s|base\s)", re.IGNORECASE | re.MULTILINE)
_NODE = rb"(?:<<\(.*\)>>|<[^>]*+>|_:[^\s<]+)\s*"
_STATEMENT = re.compile(
    rb'\s*%b%b(?:%b|"(?:[^"\\]|\\.)*+"(?:@[\w-]+|\^\^<[^>]*>)?\s*)(?P<graph>%b)?\.\s*(?:#.*)?' % ((_NODE,) * 4)
)
_RDF_ROOT = re.compile(
    rb"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>\s*)*+<(?:[\w.-]+:)?(?:RDF|Ontology|[Tt]ri[Xx])[\s>]",
    re.DOTALL,
)
_JSON_LD_KEY = re.compile(rb'"@(?:context|id|graph)"')
_RDF_JSON = re.compile(
    rb'\s*\{\s*"[^"]*:[^"]*"\s*:\s*\{\s*"[^"]*:[^"]*"\s*:\s*\[\s*\{\s*"(?:type|value|lang|datatype)"'
)
_NOT_SYNTAX = re.compile(rb'''(?s:""".*?(?:"""|\Z))|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|<[^<>\s]*>|#.*''')
_ONLY_IN_N3 = re.compile(rb"\s(?:=|=>|<=|@forAll|@forSome)\s")
_FOREIGN = {
    b"version https://git-lfs": "a Git LFS pointer. Run `git lfs pull` to get the file",
    b"7z\xbc\xaf": "a 7z archive. Unpack it first",
    b"Rar!": "a RAR archive. Unpack it first",
}


def formats(document: Document) -> list[Format]:
    """The formats to try, in order. There are none for XML or JSON of another sort that lay in a folder or archive."""
    head = document.head
    if head.startswith(b"$HDT"):
        return [Format.HDT]
    for start, description in _FOREIGN.items():
        if head.startswith(start):
            raise MinerError(f"{document.label} is {description}.")
    if not document.named and document.suffix == ".xml" and _BARE_XML.match(head) and not _XML.match(head):
        return []  # without a declaration or a namespace
    if _HTML.match(head):
        raise MinerError(f"{document.label} is a web page, not RDF. Download the raw file instead.")
    if _XML.match(head):
        return _xml_formats(document)
    if _RDF_JSON.match(head):
        raise MinerError(f"{document.label} is RDF/JSON, which is not read. Convert it to Turtle or JSON-LD.")
    if _JSON.match(head) or document.suffix == ".json":
        foreign = not document.named and document.suffix == ".json" and not _has_json_ld_key(document)
        if foreign or _JSON.match(head):
            return [] if foreign else [Format.JSON_LD]
    if _OBO.match(head) or (document.suffix == ".obo" and re.match(rb"\s*(?:!|\[\w|[a-z_-]+:\s)", head)):
        return [Format.OBO]
    if _FUNCTIONAL.match(head):
        return [Format.FUNCTIONAL]
    if _MANCHESTER.match(head):
        return [Format.MANCHESTER]
    candidates = _text_formats(head, document.suffix)
    is_n3 = document.suffix == ".n3" or _ONLY_IN_N3.search(_NOT_SYNTAX.sub(b" ", head))
    return [*candidates, Format.N3] if is_n3 and candidates[-1] == Format.TURTLE else candidates


def announces_rdf(head: bytes) -> bool:
    """Whether a file starts in a way that only RDF does, or what may hold it. Turtle need not."""
    return bool(
        head.startswith((b"$HDT", b"7z\xbc\xaf", b"Rar!"))
        or any(start.match(head) for start in (_RDF_ROOT, _RDF_JSON, _FUNCTIONAL, _MANCHESTER, _OBO))
        or (_JSON.match(head) and _JSON_LD_KEY.search(head))
    )


def has_mostly_statements(head: bytes) -> bool:
    """Whether most of the first lines are N-Triples or N-Quads."""
    statements, lines = _statements(head)
    return 2 * len(statements) > lines


def _has_json_ld_key(document: Document) -> bool:
    with document.open() as stream:
        chunks = iter(partial(stream.read, HEAD_BYTES), b"")
        return any(_JSON_LD_KEY.search(last[-16:] + chunk) for last, chunk in pairwise(chain([b""], chunks)))


def _xml_formats(document: Document) -> list[Format]:
    root, namespaces = root_of(document)
    if root == f"{OWL.base}Ontology" and not _has_rdf_attributes(document):
        return [Format.OWL_XML]
    if root.lower().rpartition("/")[2] == "trix":
        return [Format.TRIX]
    if RDF.base in namespaces:
        return [Format.RDF_XML]
    if document.named or document.suffix != ".xml" or _RDF_ROOT.match(document.head):
        raise MinerError(f"{document.label} is XML, but neither RDF/XML nor OWL/XML: its root is {root}. Convert it.")
    return []


def _has_rdf_attributes(document: Document) -> bool:
    """RDF/XML may leave out rdf:RDF, and then its root can be an owl:Ontology too."""
    return bool(re.search(rb"<[\w:]*Ontology\s[^>]*\brdf:(?:about|ID)\s*=", document.head))


def _statements(head: bytes) -> tuple[list[re.Match[bytes]], int]:
    """Those of the first lines that are N-Triples or N-Quads, and how many lines were looked at."""
    lines = head.splitlines()[: -1 if len(head) == HEAD_BYTES else None]
    lines = [line for line in lines if line.strip() and line.lstrip()[:1] != b"#" and not VERSION.fullmatch(line)][:200]
    matches = (_STATEMENT.fullmatch(with_reifiers(line).splitlines()[0]) for line in lines)
    return [match for match in matches if match], len(lines)


def _text_formats(head: bytes, suffix: str) -> list[Format]:
    if _DIRECTIVE.search(head):
        return [Format.TURTLE]
    statements, lines = _statements(head)
    quads = sum(bool(match["graph"]) for match in statements)
    by_line = 2 * len(statements) >= lines
    if suffix in (".nt", ".ntriples", ".nq", ".nquads"):
        syntax = Format.N_QUADS if suffix.startswith(".nq") or 2 * quads > len(statements) else Format.N_TRIPLES
        return [syntax] if by_line else [Format.TURTLE, syntax]
    if not by_line:
        return [Format.TURTLE]
    if quads:
        return [Format.N_QUADS]
    if suffix in (".ttl", ".turtle", ".trig", ".n3") or not statements:
        return [Format.TURTLE_AS_LINES, Format.TURTLE]
    return [Format.TURTLE_AS_LINES, Format.TURTLE, Format.N_QUADS]
