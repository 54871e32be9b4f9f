"""Small graphs for tests."""

from pathlib import Path

import pyoxigraph

CASES = Path(__file__).parent / "cases"
ORDINARY = Path(__file__).parent / "ordinary"
PREFIXES = """\
@prefix : <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def ex(name):
    return f"<http://example.org/{name}>"


def triples_of(turtle):
    quads = pyoxigraph.parse(PREFIXES + turtle, pyoxigraph.RdfFormat.TURTLE)
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]
