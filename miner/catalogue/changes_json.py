"""A comparison, and the record of all causes, in `catalogue.json`."""

import re
from collections.abc import Callable, Iterable

from miner.catalogue import json_trees
from miner.catalogue.changes import CauseChange, Change, Comparison, UnsatisfiableChange
from miner.catalogue.fields import Field
from miner.owl.forms import Form
from miner.rdf.terms import Triple

_ID = re.compile("[0-9a-z-]{1,32}")


def changes_as_json(changes: Iterable[Change]) -> list[object]:
    return [change._asdict() | {"direction": change.direction} for change in changes]


def comparison_as_json(comparison: Comparison, spell: Callable[[Iterable[Form]], object]) -> dict[str, object]:
    return {
        "catalogue": comparison.catalogue,
        "baseline": comparison.baseline,
        "worse": comparison.is_worse,
        "changes": changes_as_json(comparison.changes),
        "causes": [
            {
                "cause": change.cause,
                "anti_pattern": change.anti_pattern,
                "before": change.before,
                "after": change.after,
                "direction": change.direction,
                "certain": change.is_certain,
                "axioms": spell(change.axioms),
                "example": change.example,
            }
            for change in comparison.causes
        ],
        "unsatisfiable": [
            {"name": json_trees.as_json(change.name), "direction": change.direction, "certain": change.is_certain}
            for change in comparison.unsatisfiable
        ],
        "caveats": comparison.caveats,
    }


def read_comparison(
    field: Field, statements: Callable[[Field], tuple[Form, ...]], triple: Callable[[Field], Triple]
) -> Comparison:
    return Comparison(
        catalogue=field["catalogue"].text(),
        baseline=field["baseline"].text(),
        is_worse=field["worse"].optional(Field.flag),
        changes=read_changes(field["changes"], _id),
        causes=tuple(
            CauseChange(
                change["cause"].optional(_id),
                change["anti_pattern"].optional(_id),
                change["before"].count(),
                change["after"].count(),
                change["certain"].flag(),
                statements(change["axioms"]),
                tuple(map(triple, change["example"].each())),
            )
            for change in field["causes"].each()
        ),
        unsatisfiable=tuple(
            UnsatisfiableChange(
                change["name"].parsed(json_trees.read_name),
                "new" if change["direction"].among(("new", "gone"), "new or gone") == "new" else "gone",
                change["certain"].flag(),
            )
            for change in field["unsatisfiable"].each()
        ),
        caveats=tuple(caveat.text() for caveat in field["caveats"].each()),
    )


def read_changes(field: Field, read_id: Callable[[Field], str]) -> tuple[Change, ...]:
    return tuple(Change(read_id(c["anti_pattern"]), c["before"].count(), c["after"].count()) for c in field.each())


def read_cause_supports(field: Field) -> dict[str, int]:
    return {_id(digest): support.count(1) for digest, support in field.pairs()}


def _id(field: Field) -> str:
    if not _ID.fullmatch(text := field.text()):
        raise field.damaged("an id is expected")
    return text
