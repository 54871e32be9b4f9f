"""The labels that a graph gives its terms."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from miner.catalogue.model import Graph
from miner.mining.context import Context
from miner.owl.forms import Tree, names
from miner.rdf.prefixes import with_coined
from miner.rdf.terms import Term, is_iri, split_literal
from miner.rdf.vocabulary import RDFS, is_builtin
from miner.sources.protocol import Kind, Side, Source

LABEL_KINDS = [Kind(Side.VALUE, RDFS.label), Kind(Side.VALUE, "<http://www.w3.org/2004/02/skos/core#prefLabel>")]
_FULLY_LABELLED = 100
"""Causes. Of the later ones only the first example is labelled, to spare an endpoint."""


def with_labels(graph: Graph, context: Context) -> Graph:
    """The graph with a label and a prefix for the terms that its catalogue shows."""
    terms = set(_shown_terms(graph))
    labels = labels_of(context.source, terms, context.options.language)
    return replace(graph, labels=labels, prefixes=with_coined(context.prefixes.declared, terms))


def labels_of(source: Source, terms: Iterable[Term], language: str = "en") -> dict[Term, str]:
    """One label for each IRI that has any: in the language or a variety of it, else in English, else without one."""
    tag = language.lower()

    def preference(label: Term) -> tuple[bool, bool, bool, bool, Term]:
        given = split_literal(label).language.lower()
        primary = given.partition("-")[0]
        return given != tag, primary != tag.partition("-")[0], primary != "en", bool(given), label

    wanted = {term for term in terms if is_iri(term) and not is_builtin(term)}
    labels: dict[Term, str] = {}
    for subject, _, label in sorted(
        source.around(wanted, LABEL_KINDS) if wanted else (), key=lambda t: preference(t[2])
    ):
        labels.setdefault(subject, split_literal(label).text)
    return dict(sorted(labels.items()))


def _shown_terms(graph: Graph) -> Iterator[Term]:
    trees: set[Tree] = {axiom for axiom, _ in graph.blame.axioms}
    triples = [triple for triple, _ in graph.blame.assertions]
    for rank, cause in enumerate(graph.causes):
        trees.update(cause.axioms, cause.assertions)
        examples = cause.examples if rank < _FULLY_LABELLED else cause.examples[:1]
        triples += [triple for example in examples for triple in example]
    for step in graph.plan:
        trees.update(part for part in (*step.action, *step.evidence, *step.alternative) if not isinstance(part, str))
        trees.update(step.axioms, step.replacements)
        triples += step.examples
    for equivalence in graph.equivalences:
        trees.update(equivalence.members, equivalence.axioms)
    for found in graph.unsatisfiable_classes + graph.unsatisfiable_properties:
        trees.update(*(example.statements for example in found.examples))
        yield found.term
    yield from (name.term for name in names(trees))
    yield from (term for triple in triples for term in triple)
    yield from (term for term, _ in graph.blame.individuals)
