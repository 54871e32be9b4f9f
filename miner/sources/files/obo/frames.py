"""The frames of an OBO document, parsed by fastobo.

fastobo is given only the lines that are mapped. That saves time, and published files break the grammar mostly in
the others: dates, synonyms and cross-references. It cannot read an [Instance], so it is shown one as a [Term].
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import Any, NamedTuple

from miner.problems import MinerError
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.term_spelling import excerpt

HEADER, TERM, TYPEDEF, INSTANCE = "header", "Term", "Typedef", "Instance"


def _tags(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ENTITY = _tags("id name is_obsolete")
_LOGIC = _tags("is_a intersection_of union_of equivalent_to disjoint_from")
_OF_IDS = _LOGIC | {"relationship"}
_MAPPED = {
    HEADER: _tags("ontology data-version import idspace owl-axioms"),
    TERM: _ENTITY | _OF_IDS,
    TYPEDEF: _ENTITY
    | _LOGIC
    | _tags("xref domain range inverse_of transitive_over holds_over_chain equivalent_to_chain")
    | _tags("is_transitive is_reflexive is_symmetric is_asymmetric is_functional is_inverse_functional")
    | _tags("is_metadata_tag is_class_level"),
    INSTANCE: _ENTITY | _tags("instance_of relationship property_value"),
}
_ANNOTATIONS = _tags(
    "alt_id builtin comment consider created_by creation_date def is_anonymous is_cyclic namespace property_value "
    "replaced_by subset synonym xref "
    "broad_synonym exact_synonym narrow_synonym related_synonym use_term xref_analog xref_unk xref_unknown"
)
_BEYOND_OWL = _tags("is_anti_symmetric disjoint_over expand_assertion_to expand_expression_to")
_RENAMING = _tags("id-mapping default-relationship-id-prefix typeref")
_NEVER_IN_HEADER = _RENAMING | _MAPPED[TERM] - {"name"}
_STANZA = re.compile(r"\[(\w+)\]\s*(?:!.*)?")
_TAG = re.compile(r"[\w-]+")
_WORD = re.compile(r"(?:[^\s\\]|\\.)+")
_XREF = re.compile(r"\s*([\w.-]+:[\w./#:-]+)(?:\s|$)")
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_UNTYPED_VALUE = re.compile(rf"\s*\S+\s+{_QUOTED}(?=\s*(?:[!{{]|$))")
_QUALIFIERS = re.compile(rf'(?:[^{{!"\\]|\\.|{_QUOTED})*\{{((?:[^}}"]|{_QUOTED})*)\}}')
_QUALIFIER = re.compile(rf'([^\s=,"]+)\s*=\s*({_QUOTED}|[^\s,"]+)')
_AFTER_NAME = re.compile(r'\s\{[^\s=]+=".*"\}\s*(?:!.*)?$|\s!.*')
_BARE = re.compile(r"(\\.)|[{}!]")


class Clause(NamedTuple):
    tag: str
    values: tuple[str, ...]
    """Ids, still escaped; or one text; or for a literal its property, text and datatype."""
    qualifiers: dict[str, str]
    line: int


@dataclass
class Frame:
    kind: str
    id: str
    clauses: list[Clause]

    def values(self, tag: str) -> list[str]:
        return [clause.values[0] for clause in self.clauses if clause.tag == tag]


def read_frames(ontology: Ontology) -> list[Frame]:
    """The header, and then the other frames. Those with one id are merged."""
    import fastobo

    with ontology.document.open() as stream:
        lines = stream.read().decode().split("\n")
    kinds: list[str] = []
    kept = list(_mapped_lines(lines, kinds, ontology))
    text = "".join(f"{line.text}\n" for line in kept)
    places = (line for line in kept if line.tag not in ("", "id"))
    frames: dict[tuple[str, str], Frame] = {}
    try:
        reader = fastobo.iter(BytesIO(text.encode()), threads=1)
        header = Frame(HEADER, "", [_clause(clause, next(places)) for clause in reader.header()])
        for kind, parsed in zip(kinds, reader, strict=True):
            name = str(parsed.id)
            frame = frames.setdefault((kind, name), Frame(kind, name, []))
            frame.clauses += [_clause(clause, next(places)) for clause in parsed]
    except SyntaxError as error:
        number = kept[min(error.lineno or 1, len(kept)) - 1].number
        raise _error(ontology, number, lines[number - 1], f"it is not OBO ({error.msg})") from None
    return [header, *frames.values()]


class _Line(NamedTuple):
    number: int
    tag: str
    text: str
    """As fastobo is to see it."""
    qualifiers: dict[str, str]


def _mapped_lines(lines: list[str], kinds: list[str], ontology: Ontology) -> Iterator[_Line]:
    """Also adds the kind of each frame to `kinds`, and reports what is left out."""
    kind = HEADER
    without_id: list[_Line] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line[0] == "!":
            continue
        tag, colon, value = line.partition(":")
        if line[0] == "[" and (stanza := _STANZA.fullmatch(line)):
            if without_id:
                break
            if (kind := stanza[1]) in (TERM, TYPEDEF, INSTANCE):
                kinds.append(kind)
                without_id = [_Line(number, "", "[Typedef]" if kind == TYPEDEF else "[Term]", {})]
            else:
                kind = ""
                ontology.leave_out(f"line {number}", line, "a frame is a [Term], a [Typedef] or an [Instance]")
        elif not kind:
            continue
        elif tag in _MAPPED[kind] and colon:
            if not (mapped := _for_fastobo(number, tag, value)):
                continue
            if not without_id:
                yield mapped
            elif tag == "id":  # which fastobo wants first
                yield from (without_id[0], mapped, *without_id[1:])
                without_id = []
            else:
                without_id.append(mapped)
        elif not colon or not (tag in _ANNOTATIONS or _TAG.fullmatch(tag)):
            raise _error(ontology, number, line, "a line must start with a tag and a colon")
        elif tag not in _ANNOTATIONS:
            _report(ontology, kind, number, tag, line)
    if without_id:
        raise _error(ontology, without_id[0].number, f"[{kinds[-1]}]", "the frame has no id")


def _for_fastobo(number: int, tag: str, value: str) -> _Line | None:
    """Qualifiers are taken off, since fastobo does not hand them on, and refuses the unquoted ones of OBO 1.2."""
    qualifiers = {}
    if tag == "xref":
        if not (found := _XREF.match(value)):
            return None
        value = found[1]
    elif tag == "name":
        if "{" in value or "!" in value or "}" in value:  # chemical names have bare braces
            value = _BARE.sub(lambda match: match[1] or f"\\{match[0]}", _AFTER_NAME.sub("", value))
        if not value.strip():
            return None
    elif "{" in value and tag != "owl-axioms":
        found = _QUALIFIERS.match(value)
        if found and not _QUALIFIER.sub("", found[1]).strip(", \t"):
            qualifiers = {name: text.strip('"') for name, text in _QUALIFIER.findall(found[1])}
            value = value[: found.start(1) - 1] + value[found.end() :]
    elif tag in _OF_IDS and "\\" not in value:
        value = value.partition(" !")[0]  # fastobo takes as long for a comment as for anything else
    if tag == "property_value" and (found := _UNTYPED_VALUE.match(value)):
        value = f"{found[0]} xsd:string"
    return _Line(number, tag, f"{'is_a' if tag == 'instance_of' else tag}: {value.strip()}", qualifiers)


def _report(ontology: Ontology, kind: str, number: int, tag: str, line: str) -> None:
    label = ontology.document.label
    if tag in _BEYOND_OWL:
        if not re.match(r"\w+:\s*false\b", line):
            ontology.notes.warn(f"{label}: {tag} is an annotation in OWL, and is not reasoned with.")
    elif tag.startswith("treat-xrefs-as-"):
        ontology.notes.warn(f"{label}: the bridge ontology that its treat-xrefs-as macros describe is not built.")
    elif tag in _NEVER_IN_HEADER if kind == HEADER else (kind, tag) != (TYPEDEF, "relationship"):
        where = "the header" if kind == HEADER else f"a [{kind}]"
        ontology.leave_out(f"line {number}", line, f"OBO 1.4 has no tag {tag} in {where}")


def _clause(parsed: Any, line: _Line) -> Clause:
    values: tuple[str, ...]
    match line.tag:
        case "name":
            values = (parsed.name,)
        case "owl-axioms":
            values = (parsed.axioms,)
        case "idspace":
            values = (str(parsed.prefix), str(parsed.url))
        case "property_value" if hasattr(given := parsed.property_value, "datatype"):
            values = (str(given.relation), given.value, str(given.datatype))
        case _:
            text = parsed.raw_value()
            values = tuple(_WORD.findall(text) if "\\" in text else text.split()) or ("",)
    return Clause(line.tag, values, line.qualifiers, line.number)


def _error(ontology: Ontology, number: int, line: str, what: str) -> MinerError:
    quoted = excerpt(line.strip()[:200])
    return MinerError(f"{ontology.document.label}, line {number}: `{quoted}`: {what}. Mend the syntax there.")
