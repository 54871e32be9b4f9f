"""The long lists that are written only on request."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from miner.mining.findings import Findings
from miner.owl.forms import Op, assertion_triple
from miner.owl.writing import to_triples
from miner.rdf.terms import Term, Triple, ntriples_line
from miner.rdf.vocabulary import OWL, RDF
from miner.sources.protocol import assertion, ends


def write_conflicts(findings: Findings, path: Path) -> None:
    """A line for each conflict. Terms are spelled as in N-Triples, so none holds a tab or a line break."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("justifications\tanti_patterns\tassertions\n")
        for conflict, causes in findings.conflicts():
            ids = " ".join(sorted({finding.pattern.id for finding in causes}))
            file.write(f"{len(causes)}\t{ids}\t{' '.join(map(ntriples_line, conflict))}\n")


def write_modules(findings: Findings, path: Path) -> None:
    """Each inconsistent module in a graph named after its root; the axioms they contradict in the default graph."""
    axioms = {axiom for finding in findings.causes for axiom in finding.cause.axioms}
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(
            f"{ntriples_line(triple)}\n" for triple in [*to_triples(sorted(axioms)), *_declarations(findings)]
        )
        file.writelines(f"{ntriples_line((*triple, root))}\n" for root, triple in _module_rows(findings))


def _declarations(findings: Findings) -> Iterator[Triple]:
    """Those that make an ill-typed literal a contradiction."""
    shapes = [finding.cause.shape for finding in findings.causes]
    ill_typed = (shape for shape in shapes if any(condition.op == Op.ILL_TYPED for condition in shape.conditions))
    for prop in sorted({assertion_triple(shape.assertions[0])[1] for shape in ill_typed}):
        yield prop, RDF.type, OWL.DatatypeProperty


def _module_rows(findings: Findings) -> Iterator[tuple[Term, Triple]]:
    for counter in findings.local.counters():
        stars, is_inconsistent = counter.stars, np.zeros(len(counter.stars.terms), dtype=bool)
        for star in findings.local.stars:
            is_inconsistent[counter.roots(star)] = True
        rows = np.flatnonzero(is_inconsistent[stars.root])
        rows = rows[np.argsort(stars.root[rows], kind="stable")]
        roots, others = (stars.terms.take(column[rows]).to_pylist() for column in (stars.root, stars.other))
        for root, feature, other in zip(roots, stars.feature[rows].tolist(), others, strict=True):
            yield root, assertion(root, stars.features[feature].kind, other)

    root_of = {
        name.term: module.parts[0].individuals[0].term
        for module in findings.travelling.modules
        for part in module.parts
        for name in part.individuals
    }
    for triple in sorted(findings.travelling.matcher.region.assertions):
        for root in sorted({root_of[individual] for individual, _, _ in ends(triple) if individual in root_of}):
            yield root, triple
