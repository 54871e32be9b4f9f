"""A catalogue as the JSON of docs/catalogue.schema.json. Fields may be added to a format, but never changed."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import TypeAlias

from miner.catalogue.changes_json import changes_as_json, comparison_as_json
from miner.catalogue.json_trees import as_json
from miner.catalogue.model import AntiPattern, Catalogue, Cause, Check, Graph, PlainQuery, Unsatisfied
from miner.catalogue.plan_model import PlanStep, spelled
from miner.catalogue.query_files import Queries
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged, reader_of
from miner.owl.forms import Form, Tree
from miner.owl.text import describe
from miner.patterns.families import family_of, meaning, type_of
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import bare

FORMAT = 1

Object: TypeAlias = dict[str, object]


class _Speller:
    """Gives each statement its tree, for programs, and a line of text, for people."""

    def __init__(self, prefixes: Prefixes) -> None:
        short = cache(prefixes.short)
        self.one = cache(lambda statement: {"text": describe(abridged(statement), short), "tree": as_json(statement)})

    def all(self, statements: Iterable[Form]) -> list[Object]:
        return list(map(self.one, statements))


def document_of(catalogue: Catalogue, totals: list[FamilyTotal], queries: Queries) -> Object:
    spell = _Speller(Prefixes())
    return {
        "format": FORMAT,
        "graphs": [_graph(graph, queries.causes[graph.name]) for graph in catalogue.graphs],
        "families": [_family(total, queries) for total in totals],
        "anti_patterns": [
            *(_anti_pattern(anti_pattern, queries, spell) for anti_pattern in catalogue.anti_patterns),
            *(_plain_query(query, queries) for query in catalogue.queries),
        ],
    }


def _family(total: FamilyTotal, queries: Queries) -> Object:
    family = total.family
    return {
        "id": family.id,
        "kind": total.kind,
        "title": family.title,
        "explanation": family.explanation,
        "remedy": family.remedy,
        "support": dict(total.support),
        "select": queries.families.get(family.id),
    }


def _anti_pattern(anti_pattern: AntiPattern, queries: Queries, spell: _Speller) -> Object:
    pattern = anti_pattern.pattern
    return {
        "id": pattern.id,
        "kind": pattern.kind,
        "family": family_of(pattern).id,
        "type": type_of(pattern),
        "meaning": meaning(pattern),
        "size": len(pattern.statements),
        "symmetries": pattern.symmetries,
        "support": dict(anti_pattern.support),
        "pattern": {
            "statements": spell.all(pattern.statements),
            "conditions": spell.all(pattern.conditions),
            "unsatisfiable": pattern.unsatisfiable and pattern.unsatisfiable.term,
        },
        "select": queries.selects.get(pattern.id),
        "construct": queries.constructs.get(pattern.id),
    }


def _plain_query(query: PlainQuery, queries: Queries) -> Object:
    return {
        "id": query.id,
        "kind": query.kind,
        "family": None,
        "type": None,
        "meaning": query.title,
        "size": None,
        "symmetries": 1,
        "support": dict(query.support),
        "query": query.text,
        "select": queries.selects[query.id],
        "construct": None,
    }


def _graph(graph: Graph, cause_queries: list[str]) -> Object:
    spell = _Speller(Prefixes(graph.prefixes))
    blame, in_words = graph.blame, reader_of(graph)
    return {
        "name": graph.name,
        "verdict": graph.verdict,
        "complete": graph.complete,
        "gaps": [{"kind": gap.kind, "message": gap.message, "affects": gap.affects} for gap in graph.gaps],
        "warnings": graph.warnings,
        "justifications": graph.justifications,
        "conflicts": graph.conflicts,
        "classes_judged": graph.classes_judged,
        "unsatisfiable_classes": [_unsatisfiable("class", found, spell) for found in graph.unsatisfiable_classes],
        "properties_judged": graph.properties_judged,
        "unsatisfiable_properties": [_unsatisfiable("property", p, spell) for p in graph.unsatisfiable_properties],
        "plan": [_step(step, spell, in_words) for step in graph.plan],
        "equivalences": [
            {"members": list(map(as_json, found.members)), "axioms": spell.all(found.axioms)}
            for found in graph.equivalences
        ],
        "cause_count": graph.cause_count,
        "causes": [_cause(cause, query, spell) for cause, query in zip(graph.causes, cause_queries, strict=True)],
        "blame": {
            "axioms": [{"axiom": spell.one(axiom), "justifications": n} for axiom, n in blame.axioms],
            "assertions": [{"assertion": triple, "justifications": n} for triple, n in blame.assertions],
            "individuals": [{"individual": term, "justifications": n} for term, n in blame.individuals],
        },
        "prefixes": dict(graph.prefixes),
        "labels": dict(graph.labels),
        "check": graph.check and _check(graph.check, spell),
        "cause_supports": None if graph.cause_supports is None else dict(graph.cause_supports),
        "comparison": graph.comparison and comparison_as_json(graph.comparison, spell.all),
    }


def _step(step: PlanStep, spell: _Speller, in_words: Callable[[Tree], str]) -> Object:
    sentences = {"action": step.action, "evidence": step.evidence, "alternative": step.alternative}
    return {
        "kind": step.kind,
        **{key: spelled(sentence, in_words) or None for key, sentence in sentences.items()},
        "certain": step.is_certain,
        "cleared": step.cleared,
        "left": step.left,
        "axioms": spell.all(step.axioms),
        "replacements": spell.all(step.replacements),
        "assertions": step.assertions,
        "examples": step.examples,
        "select": step.select,
        "parts": {
            key: [part if isinstance(part, str) else as_json(part) for part in sentence]
            for key, sentence in sentences.items()
        },
    }


def _unsatisfiable(key: str, found: Unsatisfied, spell: _Speller) -> Object:
    return {
        key: bare(found.term),
        "justifications": found.justifications,
        "root": found.root,
        "examples": [{"anti_pattern": id, "statements": spell.all(statements)} for id, statements in found.examples],
    }


def _cause(cause: Cause, query: str, spell: _Speller) -> Object:
    return {
        "anti_pattern": cause.anti_pattern,
        "support": cause.support,
        "axioms": spell.all(cause.axioms),
        "assertions": spell.all(cause.assertions),
        "conditions": spell.all(cause.conditions),
        "examples": cause.examples,
        "select": query,
    }


def _check(check: Check, spell: _Speller) -> Object:
    return {
        "catalogue": check.catalogue,
        "baseline": check.baseline,
        "changes": changes_as_json(check.changes),
        "examples": {id: list(map(spell.all, examples)) for id, examples in check.examples.items()},
        "rows": {id: list(map(dict, rows)) for id, rows in check.rows.items()},
    }
