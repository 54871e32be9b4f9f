"""The long lists that are written only on request."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from miner.indexing import NONE, distinct, order_of, positions
from miner.mining.blame import weigh
from miner.mining.findings import Findings
from miner.owl.axiom_writing import to_triples
from miner.owl.forms import Op, assertion_triple
from miner.rdf.terms import Term, Triple, ntriples_line
from miner.rdf.vocabulary import OWL, RDF


def write_conflicts(findings: Findings, path: Path) -> None:
    """A line for each conflict. Terms are spelled as in N-Triples, so none holds a tab or a line break."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("justifications\tanti_patterns\tassertions\n")
        for conflict, causes in findings.counts.conflicts():
            ids = " ".join(sorted({counted.pattern.id for counted in causes}))
            file.write(f"{len(causes)}\t{ids}\t{' '.join(map(ntriples_line, conflict))}\n")


def write_modules(findings: Findings, path: Path) -> None:
    """Each inconsistent module in a graph named after its root; the axioms they contradict in the default graph."""
    axioms = {axiom for counted in findings.counts.causes for axiom in counted.cause.axioms}
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(
            f"{ntriples_line(triple)}\n" for triple in [*to_triples(sorted(axioms)), *_declarations(findings)]
        )
        file.writelines(f"{ntriples_line((*triple, root))}\n" for root, triple in _module_rows(findings))


def _declarations(findings: Findings) -> Iterator[Triple]:
    """Those that make an ill-typed literal a contradiction."""
    bodies = [counted.cause.body for counted in findings.counts.causes]
    ill_typed = (body for body in bodies if any(condition.op == Op.ILL_TYPED for condition in body.conditions))
    for prop in sorted({assertion_triple(body.assertions[0])[1] for body in ill_typed}):
        yield prop, RDF.type, OWL.DatatypeProperty


def _module_rows(findings: Findings) -> Iterator[tuple[Term, Triple]]:
    for batch, blame in weigh(findings.counts):
        table, graph = (modules := batch.modules()).table, modules.graph
        blamed = graph.module[graph.source[np.isin(graph.row, blame.rows.positions)]]
        roots = np.flatnonzero(graph.is_root & np.isin(graph.module, blamed))
        roots = roots[pc.sort_indices(table.terms.take(graph.term[roots])).to_numpy()]
        roots = roots[distinct(graph.module[roots])]
        root = positions(graph.module[roots], graph.module[graph.source])
        edges = np.flatnonzero(root != NONE)
        edges = edges[order_of(root[edges])]
        names = table.terms.take(graph.term[roots[root[edges]]]).to_pylist()
        yield from zip(names, table.triples(graph.row[edges]), strict=True)
