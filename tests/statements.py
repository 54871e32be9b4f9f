"""Statements for tests, from Turtle and files, and as text."""

import gzip

import pyoxigraph

from miner.owl.axiom_reading import read_schema
from miner.owl.forms import assertion_form
from miner.owl.text import describe
from miner.problems import Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.vocabulary import is_schema

_PREFIXES = Prefixes({"": "http://example.org/"})
_FORMATS = {"ttl": pyoxigraph.RdfFormat.TURTLE, "nq": pyoxigraph.RdfFormat.N_QUADS}


def text(tree):
    return describe(tree, _PREFIXES.short)


def statements_of(triples):
    """The axioms and assertions of triples that leave no gap, and their declarations."""
    notes = Notes()
    schema = read_schema(triples, notes)
    assert not notes.gaps
    assertions = {assertion_form(triple) for triple in triples if not is_schema(*triple[1:])}
    return set(schema.axioms) | assertions, schema.declarations


def triples_in(path):
    """The triples of a well-formed file, read without the product's sources."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    syntax = _FORMATS.get(path.name.removesuffix(".gz").rpartition(".")[2], pyoxigraph.RdfFormat.RDF_XML)
    quads = pyoxigraph.parse(content, syntax, base_iri="http://example.org/", lenient=True)
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]
