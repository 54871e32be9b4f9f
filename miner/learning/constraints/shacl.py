"""Rules as SHACL-SPARQL, and induced axioms, both in Turtle."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from textwrap import indent
from typing import Literal, NamedTuple, TypeAlias

from miner.learning.constraints.decision_trees import Branch, Condition
from miner.learning.constraints.induction import Induced
from miner.learning.correcting.similar_names import name_of
from miner.learning.describing.features import CLASSES, Features, Group
from miner.learning.scoring.reasons import percent, statement
from miner.rdf.prefixes import WELL_KNOWN, Prefixes
from miner.rdf.query_templates import render
from miner.rdf.sparql import string
from miner.rdf.terms import Term, Triple, bare
from miner.rdf.vocabulary import OWL, RDFS, XSD

Severity: TypeAlias = Literal["Violation", "Warning", "Info"]

_OWN = {"rdfs": RDFS.base, "sh": WELL_KNOWN["sh"], "shape": "urn:antipattern-miner:shape:", "xsd": XSD.base}
_PLAIN_NAME = re.compile(r"((?:[A-Za-z][\w-]*)?):(\w[\w-]*)", re.ASCII)
# pySHACL searches the text for keywords that SHACL forbids, and so would refuse dbo:service or dbo:terminus.
_LIKE_A_KEYWORD = re.compile(r"(?:ervice|inus)$", re.IGNORECASE)


@dataclass(frozen=True)
class Shape:
    relation: Term
    message: str
    select: str
    severity: Severity
    confidence: float
    """The share of wrong links among the examples that meet the rule, where real and wrong ones weigh the same."""
    support: int
    flagged: tuple[Triple, ...]
    """The links of the graph that the pruned tree flags."""


class Names:
    """Spells IRIs for both Turtle and SPARQL, and remembers the prefixes that this took."""

    def __init__(self, prefixes: Prefixes) -> None:
        self.prefixes, self.used = prefixes, dict[str, str]()

    def __call__(self, term: Term) -> str:
        match = _PLAIN_NAME.fullmatch(self.prefixes.short(term))
        if not match or _LIKE_A_KEYWORD.search(match[2]):
            return term
        base = bare(term).removesuffix(match[2])
        if _OWN.get(match[1], base) != base:
            return term
        self.used[match[1]] = base
        return match[0]


class _Test(NamedTuple):
    kind: str
    holds: bool
    terms: Sequence[str] = ()
    end: str = ""


def shape_of(rule: Branch, features: Features, names: Names) -> Shape:
    graph, short = features.graph, names.prefixes.short
    relation = graph.relations[rule.relation]
    facts = [statement(features, feature, holds, rule.relation, short) for feature, holds in rule.conditions]
    tests = [_test(condition, rule.relation, features, names) for condition in rule.conditions]
    return Shape(
        relation,
        message=f"This {short(relation)} link is suspect: {', and '.join(facts)}.",
        select=render("learning/shape", relation=names(relation), tests=tests, subclass=names(RDFS.subClassOf)),
        severity="Violation" if rule.confidence >= 0.99 else "Warning" if rule.confidence >= 0.95 else "Info",
        confidence=rule.confidence,
        support=round(rule.support),
        flagged=tuple(map(graph.triple, rule.flagged)),
    )


def _test(condition: Condition, relation: int, features: Features, names: Names) -> _Test:
    graph, (feature, holds) = features.graph, condition
    if feature.group in CLASSES:
        end = "$this" if feature.group == Group.SUBJECT_CLASS else "?value"
        return _Test("class", holds, [names(graph.classes[feature.number])], end)
    if feature.group == Group.LOOP:
        return _Test("loop", holds)
    steps = features.steps(feature)
    terms = ["^" * (step % 2) + names(graph.relations[step // 2]) for step in steps]
    # A property path reads best. But unlike the features, it would run along loops and through literals.
    if feature.group == Group.STEP:
        is_plain = steps[0] // 2 != relation or not graph.has_loops(relation)
        return _Test("path" if is_plain else "step between two", holds, terms)
    strays = (graph.has_loops(step // 2) or graph.relations[step // 2] in graph.with_literals for step in steps)
    return _Test("path through a third" if any(strays) else "path", holds, terms)


def shapes_turtle(shapes: Iterable[Shape], names: Names) -> str:
    declarations = " ,\n".join(
        f'    [ sh:prefix "{prefix}" ; sh:namespace "{base}"^^xsd:anyURI ]'
        for prefix, base in sorted(names.used.items())
    )
    blocks = [f"shape:prefixes sh:declare\n{declarations} .\n"] if declarations else []
    seen = Counter[str]()
    for shape in shapes:
        label = re.sub(r"\W", "_", name_of(shape.relation), flags=re.ASCII) or "link"
        seen[label] += 1
        figures = f"Confidence {percent(shape.confidence)}, support {shape.support:,}."
        blocks.append(
            f"shape:{label}-{seen[label]} a sh:PropertyShape ;\n"
            f"    sh:targetSubjectsOf {names(shape.relation)} ;\n"
            f"    sh:path {names(shape.relation)} ;\n"
            f"    sh:severity sh:{shape.severity} ;\n"
            f'    rdfs:comment "{figures} Links flagged when it was learned: {len(shape.flagged):,}." ;\n'
            "    sh:sparql [\n"
            "        a sh:SPARQLConstraint ;\n"
            f"        sh:message {string(shape.message)} ;\n"
            "        sh:prefixes shape:prefixes ;\n"
            f'        sh:select """\n{indent(shape.select, " " * 12)}        """\n'
            "    ] .\n"
        )
    return "\n".join([_prefix_lines(_OWN | names.used), *blocks])


def axioms_turtle(axioms: Iterable[Induced], prefixes: Prefixes) -> str:
    names = Names(prefixes)
    lines = [
        f"{' '.join(map(names, axiom))} .  # {support:,} links, {percent(confidence)}\n"
        for axiom, confidence, support in axioms
    ]
    # A file without triples would be refused as a source, and a graph may well give no axiom.
    header = f"<urn:antipattern-miner:induced> a {names(OWL.Ontology)} .\n\n"
    return "".join([_prefix_lines(names.used), "\n", header, *lines])


def _prefix_lines(bases: dict[str, str]) -> str:
    return "".join(f"@prefix {prefix}: <{base}> .\n" for prefix, base in sorted(bases.items()))
