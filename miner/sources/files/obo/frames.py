"""The frames of an OBO document, parsed by fastobo.

fastobo is given only the lines that are mapped, and each different one once. That saves time, and published files break
the grammar mostly in the others: dates, synonyms and cross-references. It cannot read an [Instance], whose lines are
shown to it as those of a [Term].
"""

import re
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from itertools import chain
from typing import Any, NamedTuple

from miner.problems import MinerError
from miner.sources.files.arrays import slices
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.term_spelling import excerpt

HEADER, TERM, TYPEDEF, INSTANCE = "header", "Term", "Typedef", "Instance"
_GRAMMARS = {HEADER: HEADER, TERM: TERM, TYPEDEF: TYPEDEF, INSTANCE: TERM}
_LINES_PER_FRAME = 100
"""fastobo gets the lines in made-up frames, which its threads share out."""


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
_WORD = re.compile(r"(?:[^ \\]|\\.)+")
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
    with ontology.document.open() as stream:
        lines = stream.read().decode().split("\n")
    header, *others = stanzas = _stanzas(lines, ontology)
    values = _parsed(stanzas, lines, ontology)

    def clauses(stanza: _Stanza) -> list[Clause]:
        known = values[_GRAMMARS[stanza.kind]]
        return [Clause(tag, known[text], qualifiers, number) for number, (tag, text, qualifiers) in stanza.lines]

    frames: dict[tuple[str, str], Frame] = {}
    for stanza in others:
        found = clauses(stanza)
        if len(ids := [clause for clause in found if clause.tag == "id"]) != 1:
            number, what = (ids[1].line, "a second id") if ids else (stanza.number, "no id")
            raise _error(ontology, number, lines[number - 1], f"the frame has {what}")
        found.remove(ids[0])
        name = ids[0].values[0]
        frames.setdefault((stanza.kind, name), Frame(stanza.kind, name, [])).clauses += found
    return [Frame(HEADER, "", clauses(header)), *frames.values()]


class _Line(NamedTuple):
    tag: str
    text: str
    """As fastobo is to see it."""
    qualifiers: dict[str, str]


class _Stanza(NamedTuple):
    kind: str
    number: int
    lines: list[tuple[int, _Line]]
    """Those that are mapped, with their numbers."""


def _stanzas(lines: list[str], ontology: Ontology) -> list[_Stanza]:
    """The header comes first. What is left out is reported."""
    kind, stanzas, prepared = HEADER, [_Stanza(HEADER, 1, [])], cache(_for_fastobo)
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line[0] == "!":
            continue
        tag, colon, value = line.partition(":")
        if line[0] == "[" and (stanza := _STANZA.fullmatch(line)):
            if (kind := stanza[1]) in (TERM, TYPEDEF, INSTANCE):
                stanzas.append(_Stanza(kind, number, []))
            else:
                kind = ""
                ontology.leave_out(f"line {number}", line, "a frame is a [Term], a [Typedef] or an [Instance]")
        elif not kind:
            continue
        elif tag in _MAPPED[kind] and colon:
            if mapped := prepared(tag, value):
                stanzas[-1].lines.append((number, mapped))
        elif not colon or not (tag in _ANNOTATIONS or _TAG.fullmatch(tag)):
            raise _error(ontology, number, line, "a line must start with a tag and a colon")
        elif tag not in _ANNOTATIONS:
            _report(ontology, kind, number, tag, line)
    return stanzas


def _parsed(stanzas: list[_Stanza], lines: list[str], ontology: Ontology) -> dict[str, dict[str, tuple[str, ...]]]:
    """For each grammar, the values of each different line."""
    import fastobo

    first_seen: dict[str, dict[str, int]] = {HEADER: {}, TERM: {}, TYPEDEF: {}}
    for stanza in stanzas:
        numbers = first_seen[_GRAMMARS[stanza.kind]]
        for number, line in stanza.lines:
            numbers.setdefault(line.text, number)
    frames = [(kind, some) for kind in (TERM, TYPEDEF) for some in slices(list(first_seen[kind]), _LINES_PER_FRAME)]
    shown = list(first_seen[HEADER].items())
    for kind, texts in frames:
        shown += [(f"[{kind}]", 1), ("id: any", 1), *((text, first_seen[kind][text]) for text in texts)]
    try:
        document = BytesIO("".join(f"{text}\n" for text, _ in shown).encode())
        reader = fastobo.iter(document, threads=2, ordered=True)  # More would only wait for Python.
        values: dict[str, dict[str, tuple[str, ...]]] = {kind: {} for kind in first_seen}
        in_order = zip([(HEADER, list(first_seen[HEADER])), *frames], chain([reader.header()], reader), strict=True)
        for (kind, texts), parsed in in_order:
            if len(parsed) < len(texts):
                number = first_seen[kind][next(filter(_runs_on, texts), texts[0])]
                raise _error(ontology, number, lines[number - 1], "a quote or a backslash runs on into the next line")
            values[kind].update(zip(texts, map(_values, texts, parsed), strict=True))
    except SyntaxError as error:
        _, number = shown[min(error.lineno or 1, len(shown)) - 1]
        raise _error(ontology, number, lines[number - 1], f"it is not OBO ({error.msg})") from None
    return values


def _runs_on(line: str) -> bool:
    unescaped = re.sub(r"\\.", "", line)
    return unescaped.endswith("\\") or (unescaped.count('"') % 2 == 1 and not line.startswith("name:"))


def _for_fastobo(tag: str, value: str) -> _Line | None:
    """Qualifiers are taken off, since fastobo does not hand them on, and refuses the unquoted ones of OBO 1.2.

    An `id` or `instance_of` is shown as an `is_a`, which takes the same values and may stand anywhere in a frame.
    """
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
    return _Line(tag, f"{'is_a' if tag in ('id', 'instance_of') else tag}: {value.strip()}", qualifiers)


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


def _values(line: str, parsed: Any) -> tuple[str, ...]:
    match line.partition(":")[0]:
        case "name":
            return (parsed.name,)
        case "owl-axioms":
            return (parsed.axioms,)
        case "idspace":
            return str(parsed.prefix), str(parsed.url)
        case "property_value" if hasattr(given := parsed.property_value, "datatype"):
            return str(given.relation), given.value, str(given.datatype)
    text = parsed.raw_value()
    return tuple(_WORD.findall(text) if "\\" in text else text.split(" ")) or ("",)


def _error(ontology: Ontology, number: int, line: str, what: str) -> MinerError:
    quoted = excerpt(line.strip()[:200])
    return MinerError(f"{ontology.document.label}, line {number}: `{quoted}`: {what}. Mend the syntax there.")
