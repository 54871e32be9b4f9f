"""Reading a catalogue back. It may come from anyone: all that is kept is checked, and queries are rendered afresh."""

import gzip
import json
import os
import re
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import cast, get_args

from miner.catalogue import json_trees
from miner.catalogue.changes_json import read_cause_supports, read_changes, read_comparison
from miner.catalogue.fields import Damaged, Field
from miner.catalogue.json_writing import FORMAT
from miner.catalogue.model import (
    AntiPattern,
    Blame,
    Catalogue,
    Cause,
    Check,
    Example,
    Graph,
    PlainQuery,
    UnsatisfiableClass,
    UnsatisfiableProperty,
    Unsatisfied,
    Verdict,
)
from miner.catalogue.plan_model import Equivalence, PlanStep, Sentence
from miner.owl.forms import Form
from miner.problems import Affects, Gap, MinerError
from miner.rdf.terms import Term, Triple, iri, is_literal
from miner.resources import BUILTIN_CATALOGUE

BUILTIN = "builtin"
_FILES = ("catalogue.json", "catalogue.json.gz")
_LARGEST_UNPACKED = 1 << 30
_ADVICE = "Name a folder that `miner mine`, `check` or `publish` wrote"


def read_catalogue(path: str | os.PathLike[str]) -> Catalogue:
    """The catalogue in an output folder, in a `catalogue.json` (gzipped or not), or for the string "builtin" that one.

    Raises `MinerError` if the file is missing, damaged, no catalogue, or of a newer format.
    """
    file = BUILTIN_CATALOGUE if path == BUILTIN else Path(path)
    if file.is_dir():
        file = next((file / name for name in _FILES if (file / name).exists()), file / _FILES[0])
    document = _load(file)
    number = document.get("format") if isinstance(document, dict) else None
    if type(number) is not int or number < 1:
        raise MinerError(f"{file} is no catalogue: it has no format number. {_ADVICE}.")
    if number > FORMAT:
        raise MinerError(
            f"{file} has format {number}, and this release reads up to format {FORMAT}. Upgrade antipattern-miner."
        )
    try:
        return _catalogue(Field(document))
    except Damaged as damage:
        raise MinerError(f"{file} is damaged: {damage}. Get a fresh copy, or mine its graph again.") from None


def _load(file: Path) -> object:
    try:
        with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as stream:
            data = stream.read(_LARGEST_UNPACKED if file.suffix == ".gz" else -1)
        return json.loads(data)
    except FileNotFoundError:
        raise MinerError(f"{file} does not exist. {_ADVICE}.") from None
    except (ValueError, RecursionError, EOFError, zlib.error, gzip.BadGzipFile) as error:
        if ".json" not in file.suffixes:
            raise MinerError(f"{file} is no catalogue. {_ADVICE}; `check` takes it before the sources.") from None
        raise MinerError(f"{file} is damaged, or is not JSON: {error}. {_ADVICE}.") from None
    except OSError as error:
        raise MinerError(f"cannot read {file}: {error.strerror}.") from None


def _catalogue(document: Field) -> Catalogue:
    graphs, entries = document["graphs"], document["anti_patterns"]
    if not graphs.each() or entries.value is None:
        raise document.damaged("graphs and anti_patterns are expected")
    names, ids = _distinct(graphs, "name"), _distinct(entries, "id")
    anti_patterns = tuple(_anti_pattern(entry, names) for entry in entries.each() if entry["query"].value is None)
    queries = tuple(_plain_query(entry, names) for entry in entries.each() if entry["query"].value is not None)
    patterns = {anti_pattern.id for anti_pattern in anti_patterns}
    return Catalogue(tuple(_graph(graph, patterns, ids) for graph in graphs.each()), anti_patterns, queries)


def _distinct(items: Field, key: str) -> dict[str, None]:
    found = dict.fromkeys(item[key].text() for item in items.each())
    if len(found) < len(items.each()):
        raise items.damaged(f"two entries have the same {key}")
    return found


def _support(field: Field, names: Collection[str]) -> dict[str, int | None]:
    stated = {name.among(names, "a graph's name"): count.optional(Field.count) for name, count in field.pairs()}
    return dict.fromkeys(names) | stated


def _anti_pattern(entry: Field, names: Collection[str]) -> AntiPattern:
    id, field = entry["id"].text(), entry["pattern"]
    parts = _statements(field["statements"]), _conditions(field["conditions"])
    pattern = field.parsed(lambda _: json_trees.read_pattern(id, *parts, field["unsatisfiable"].optional(Field.text)))
    return AntiPattern(pattern, _support(entry["support"], names))


def _plain_query(entry: Field, names: Collection[str]) -> PlainQuery:
    id, text = entry["id"].text(), entry["query"].text()
    if not re.fullmatch(f"{PlainQuery.id_of(text)}(-[0-9]{{1,9}})?", id):
        raise entry.damaged("the id is not that of the query")
    return PlainQuery(id, entry["meaning"].text(), text, _support(entry["support"], names))


def _graph(field: Field, patterns: Collection[str], ids: Collection[str]) -> Graph:
    total, blame = field["justifications"].count(), field["blame"]

    def share(item: Field) -> int:
        return item["justifications"].count(0 if total else 1, total)

    graph = Graph(
        name=field["name"].text(),
        verdict=cast(Verdict, field["verdict"].among(get_args(Verdict), "a verdict")),
        justifications=total,
        conflicts=field["conflicts"].optional(Field.count),
        gaps=tuple(map(_gap, field["gaps"].each())),
        warnings=tuple(warning.text() for warning in field["warnings"].each()),
        unsatisfiable_classes=tuple(
            _unsatisfiable(found, "class", UnsatisfiableClass, patterns)
            for found in field["unsatisfiable_classes"].each()
        ),
        unsatisfiable_properties=tuple(
            _unsatisfiable(found, "property", UnsatisfiableProperty, patterns)
            for found in field["unsatisfiable_properties"].each()
        ),
        properties_judged=bool(field["properties_judged"].optional(Field.flag)),
        plan=tuple(map(_step, field["plan"].each())),
        equivalences=tuple(
            Equivalence(
                tuple(m.parsed(json_trees.read_name) for m in found["members"].each()), _statements(found["axioms"])
            )
            for found in field["equivalences"].each()
        ),
        cause_count=field["cause_count"].count(),
        causes=tuple(_cause(cause, patterns, total) for cause in field["causes"].each()),
        blame=Blame(
            tuple((_statement(item["axiom"]), share(item)) for item in blame["axioms"].each()),
            tuple((_triple(item["assertion"]), share(item)) for item in blame["assertions"].each()),
            tuple((_term(item["individual"]), share(item)) for item in blame["individuals"].each()),
        ),
        prefixes={prefix.text(): base.text() for prefix, base in field["prefixes"].pairs()},
        labels={_term(term): label.text() for term, label in field["labels"].pairs()},
        check=field["check"].optional(lambda check: _check(check, patterns, ids)),
        classes_judged=field["classes_judged"].optional(Field.flag) is not False,
        cause_supports=field["cause_supports"].optional(read_cause_supports),
        comparison=field["comparison"].optional(lambda given: read_comparison(given, _statements, _triple)),
    )
    if graph.complete != field["complete"].flag():
        raise field.damaged("a graph is complete exactly if it has no gaps")
    if graph.verdict == "consistent" and (graph.gaps or graph.check or total):
        raise field.damaged("only a mined graph without gaps or justifications is consistent")
    return graph


def _step(field: Field) -> PlanStep:
    def sentence(key: str) -> Sentence:
        return tuple(
            part.text() if isinstance(part.value, str) else part.parsed(json_trees.read_name_or_statement)
            for part in field["parts"][key].each()
        )

    return PlanStep(
        kind="axioms" if field["kind"].among(("axioms", "assertions"), "a kind of step") == "axioms" else "assertions",
        action=sentence("action"),
        evidence=sentence("evidence"),
        cleared=field["cleared"].count(),
        left=field["left"].count(),
        is_certain=field["certain"].flag(),
        alternative=sentence("alternative"),
        axioms=_statements(field["axioms"]),
        replacements=_statements(field["replacements"]),
        assertions=field["assertions"].count(),
        examples=tuple(map(_triple, field["examples"].each())),
        select=field["select"].optional(Field.text),
    )


def _gap(field: Field) -> Gap:
    affects = field["affects"].optional(lambda given: given.among(get_args(Affects), "contradictions or schema"))
    return Gap(field["kind"].text(), field["message"].text(), cast(Affects, affects or "contradictions"))


def _unsatisfiable(field: Field, key: str, make: type[Unsatisfied], patterns: Collection[str]) -> Unsatisfied:
    name = field[key].text()
    examples = (
        Example(_id(e["anti_pattern"], patterns), _statements(e["statements"])) for e in field["examples"].each()
    )
    term = name if name.startswith("_:") else iri(name)
    return make(term, field["justifications"].count(), field["root"].flag(), tuple(examples))


def _cause(field: Field, patterns: Collection[str], total: int) -> Cause:
    return Cause(
        anti_pattern=_id(field["anti_pattern"], patterns),
        support=field["support"].count(1, total),
        axioms=_statements(field["axioms"]),
        assertions=_statements(field["assertions"]),
        conditions=_conditions(field["conditions"]),
        examples=tuple(tuple(map(_triple, example.each())) for example in field["examples"].each()),
    )


def _check(field: Field, patterns: Collection[str], ids: Collection[str]) -> Check:
    return Check(
        catalogue=field["catalogue"].text(),
        baseline=field["baseline"].optional(Field.text),
        changes=read_changes(field["changes"], lambda id: _id(id, ids)),
        examples={_id(id, patterns): tuple(map(_statements, some.each())) for id, some in field["examples"].pairs()},
        rows={
            _id(id, ids): tuple({name.text(): _term(term) for name, term in row.pairs()} for row in rows.each())
            for id, rows in field["rows"].pairs()
        },
    )


def _id(field: Field, ids: Collection[str]) -> str:
    return field.among(ids, "the id of one of the anti-patterns")


def _term(field: Field) -> Term:
    return field.parsed(json_trees.read_term)


def _triple(field: Field) -> Triple:
    match list(map(_term, field.each())):
        case [subject, predicate, obj] if not is_literal(subject) and not is_literal(predicate):
            return subject, predicate, obj
    raise field.damaged("a triple is expected")


def _statement(field: Field) -> Form:
    return field["tree"].parsed(json_trees.read_statement)


def _statements(field: Field) -> tuple[Form, ...]:
    return tuple(map(_statement, field.each()))


def _conditions(field: Field) -> tuple[Form, ...]:
    return tuple(item["tree"].parsed(json_trees.read_condition) for item in field.each())
