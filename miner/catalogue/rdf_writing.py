"""A catalogue as RDF. docs/catalogue.md defines the vocabulary.

The graph's own statements appear only as text, so that loading this beside the graph asserts none of them.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TypeAlias

from miner.catalogue import plan_model
from miner.catalogue.model import Catalogue, Graph, Unsatisfied
from miner.catalogue.query_files import Queries
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged, abridged_axioms, reader_of
from miner.owl.text import describe
from miner.patterns.families import meaning, type_of
from miner.rdf.prefixes import Prefixes
from miner.rdf.sparql import is_writable
from miner.rdf.terms import Term, bare, literal

_HEAD = """\
@prefix ap: <urn:antipattern-miner:vocabulary#> .
@prefix family: <urn:antipattern-miner:family:> .
@prefix pattern: <urn:antipattern-miner:anti-pattern:> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""

_Property: TypeAlias = tuple[str, str | int | None]
"""A predicate and its object in Turtle. None states nothing."""


def turtle_of(catalogue: Catalogue, totals: list[FamilyTotal], queries: Queries) -> Iterator[str]:
    """The Turtle, one subject at a time."""
    nodes = {graph.name: f"_:graph{number}" for number, graph in enumerate(catalogue.graphs, 1)}

    def supports(support: Mapping[str, int | None]) -> Iterator[_Property]:
        counts = ((nodes[name], count) for name, count in support.items() if count is not None)
        return (("ap:support", _blank(("ap:graph", node), ("ap:justifications", count))) for node, count in counts)

    yield _HEAD
    for graph in catalogue.graphs:
        yield _about(nodes[graph.name], "ap:Graph", *_of_graph(graph))
    for total in totals:
        family = total.family
        yield _about(
            f"family:{family.id}",
            "ap:Family",
            ("rdfs:label", _text(family.title)),
            ("rdfs:comment", _text(family.explanation)),
            ("ap:remedy", _text(family.remedy)),
            ("ap:select", _text(queries.families.get(family.id))),
            *supports(total.support),
        )
        for member in total.members:
            pattern = member.pattern
            yield _about(
                f"pattern:{pattern.id}",
                "ap:AntiPattern",
                ("rdfs:comment", _text(meaning(pattern))),
                ("ap:kind", _text(pattern.kind)),
                ("ap:family", f"family:{family.id}"),
                ("ap:type", _text(type_of(pattern))),
                ("ap:size", len(pattern.statements)),
                ("ap:symmetries", pattern.symmetries),
                ("ap:select", _text(queries.selects.get(pattern.id))),
                *supports(member.support),
            )
    for query in catalogue.queries:
        yield _about(
            f"pattern:{query.id}",
            "ap:AntiPattern",
            ("rdfs:comment", _text(query.title)),
            ("ap:kind", _text(query.kind)),
            ("ap:select", _text(queries.selects[query.id])),
            *supports(query.support),
        )


def _of_graph(graph: Graph) -> Iterator[_Property]:
    short = cache(Prefixes(graph.prefixes).short)
    spelled = cache(lambda statement: _text(describe(statement, short)))
    yield "rdfs:label", _text(graph.name)
    yield "ap:verdict", _text(graph.verdict)
    yield "ap:complete", str(graph.complete).lower()
    yield "ap:classesJudged", str(graph.classes_judged).lower()
    yield "ap:checkedWith", _text(graph.check.catalogue) if graph.check else None
    yield "ap:justifications", graph.justifications
    yield "ap:conflicts", graph.conflicts
    yield from (("ap:gap", _text(gap.message)) for gap in graph.gaps)
    yield from (("ap:warning", _text(warning)) for warning in graph.warnings)
    yield from (("ap:unsatisfiable", _unsatisfiable("ap:class", cls)) for cls in graph.unsatisfiable_classes)
    yield from (("ap:unsatisfiableProperty", _unsatisfiable("ap:property", p)) for p in graph.unsatisfiable_properties)
    read = reader_of(graph)
    for rank, step in enumerate(graph.plan, 1):
        sentences = {"ap:action": step.action, "ap:evidence": step.evidence, "ap:alternative": step.alternative}
        yield (
            "ap:step",
            _blank(
                ("ap:rank", rank),
                ("ap:kind", _text(step.kind)),
                *((key, _text(plan_model.spelled(sentence, read) or None)) for key, sentence in sentences.items()),
                ("ap:certain", str(step.is_certain).lower()),
                ("ap:cleared", step.cleared),
                ("ap:left", step.left),
                *(("ap:axiom", spelled(abridged(axiom))) for axiom in step.axioms),
                *(("ap:replacement", spelled(abridged(axiom))) for axiom in step.replacements),
                ("ap:assertions", step.assertions),
                ("ap:select", _text(step.select)),
            ),
        )
    for found in graph.equivalences:
        members = (("ap:member", _named(member.term)) for member in found.members)
        yield "ap:equivalence", _blank(*members, *(("ap:axiom", spelled(abridged(axiom))) for axiom in found.axioms))
    for cause in graph.causes:
        head = ("ap:antiPattern", f"pattern:{cause.anti_pattern}"), ("ap:justifications", cause.support)
        axioms = (("ap:axiom", spelled(axiom)) for axiom in abridged_axioms(cause))
        yield "ap:cause", _blank(*head, *axioms, *(("ap:assertion", spelled(a)) for a in cause.assertions))


def _unsatisfiable(predicate: str, found: Unsatisfied) -> str:
    root = "ap:root", str(found.root).lower()
    return _blank((predicate, _named(found.term)), root, ("ap:justifications", found.justifications))


def _named(term: Term) -> str | None:
    return term if is_writable(term) else _text(bare(term))


def _text(text: str | None) -> str | None:
    return None if text is None else literal(text.encode(errors="replace").decode())


def _about(subject: str, cls: str, *properties: _Property) -> str:
    lines = (f"{predicate} {obj}" for predicate, obj in [("a", cls), *properties] if obj is not None)
    return f"\n{subject} " + " ;\n    ".join(lines) + " .\n"


def _blank(*properties: _Property) -> str:
    return f"[ {' ; '.join(f'{predicate} {obj}' for predicate, obj in properties if obj is not None)} ]"
