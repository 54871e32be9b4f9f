"""Small documents in OWL's own syntaxes."""

import rdflib
from rdflib.compare import isomorphic


def functional(axioms):
    """The axioms begin on line 3."""
    return f"Prefix(:=<http://example.org/>)\nOntology(<http://example.org/o>\n{axioms}\n)"


def manchester(frames):
    """The frames begin on line 3."""
    return f"Prefix: : <http://example.org/>\nOntology: <http://example.org/o>\n{frames}"


def is_isomorphic(one, other):
    texts = ("".join(f"{s} {p} {o} .\n" for s, p, o in triples) for triples in (one, other))
    return isomorphic(*(rdflib.Graph().parse(data=text, format="nt") for text in texts))
