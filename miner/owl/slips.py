"""Warnings of triples that are legal RDF, but do not say in OWL what their author will have meant."""

from collections.abc import Collection
from itertools import chain

from miner.owl.axiom_reading import examples
from miner.owl.misspellings import warn_of_unknown_terms
from miner.owl.reified import AXIOM_NODE, unstated_triples
from miner.problems import Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.vocabulary import OWL, RDF
from miner.sources.protocol import Kind, Side, Source


def warn_of_slips(source: Source, in_use: Collection[Kind] | None, notes: Notes) -> None:
    """`in_use` are the kinds of the source's assertions. Where they are not known, only the schema is looked at."""
    schema, kinds = source.schema(), in_use or ()
    warn_of_unknown_terms(chain(chain.from_iterable(schema), (kind.term for kind in kinds)), notes)
    for predicate in (RDF.type, OWL.sameAs, OWL.differentFrom):
        if Kind(Side.VALUE, predicate) in kinds:
            notes.warn(f"Some values of {Prefixes().short(predicate)} are literals, which say nothing. Write IRIs.")
    if AXIOM_NODE in kinds and (missing := unstated_triples(source, schema)):
        count = "a triple that is" if len(missing) == 1 else f"{len(missing):,} triples that are"
        notes.warn(
            f"owl:Axiom nodes annotate {count} not stated, and so not read ({examples(missing)}). The OWL API and "
            "Protégé would read the axiom from such a node: add its triple, or remove the node."
        )
