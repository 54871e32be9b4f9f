"""Public ontologies, saved by the OWL API in each of its syntaxes and read again.

The OWL API changes an ontology as it loads it, so the measure of each syntax is the RDF/XML that it saves.
"""

import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pyoxigraph

import miner
from benchmarks.measuring import DBPEDIA, datasets, header, row
from miner.owl.axiom_reading import identity, read_schema
from miner.owl.forms import NARY_OPS, Form, Name, Op, assertion_form, form, renamed
from miner.problems import Notes
from miner.rdf.terms import is_blank, ntriples_line
from miner.rdf.vocabulary import OWL, RDF
from miner.sources import SourceOptions, open_sources
from miner.sources.protocol import rows_of
from tests import owlapi

_SMALL = "Economy Lily-cmt-conference University koala mad_cows miniTambis pizza"
MINED = (
    *(f"ontologies/{name}.owl" for name in _SMALL.split()),
    *("ontologies/npd-v2-ql.owl.gz", DBPEDIA, "prov/prov.nq"),
    *(f"wild/{name}.tar.gz" for name in ("cco", "dcat", "gist")),
)
_SLOW = "apulia brick epo fhkb fibo galen gocam iof qudt ro saref schemaorg"
ONLY_READ = (
    *("dbpedia/DUL-3.31.ttl", "dbpedia/d0-1.5.owl"),
    *(f"ontologies/{name}.owl" for name in ("LogMapLt-cmt-ekaw", "MSA-HSN", "wine")),
    *(f"wild/{name}.tar.gz" for name in _SLOW.split()),
)
_PAIRS = {
    Op.ALL_DIFFERENT: Op.DIFFERENT,
    Op.ALL_DISJOINT_CLASSES: Op.DISJOINT,
    Op.ALL_DISJOINT_PROPERTIES: Op.DISJOINT_PROPERTY,
}
_TRIVIAL_ALONE = (Op.SAME, Op.EQUIVALENT_CLASS, Op.EQUIVALENT_PROPERTY)


class Reading(NamedTuple):
    statements: frozenset
    """Axioms and assertions, annotations too, whatever their blank nodes are called and their sets are ordered."""
    gaps: frozenset
    """Those of the parser."""


def triples_in(path):
    with open_sources([path], SourceOptions(ignore_imports=True)) as source:
        return source.schema(), [triple for rows in source.scan() for triple in rows_of(rows)], source.notes.gaps


def reading(path):
    schema, assertions, gaps = triples_in(path)
    axioms = read_schema(schema, Notes()).axioms
    stated = (assertion_form(triple) for triple in assertions if triple[2] not in (OWL.NamedIndividual, RDF.List))
    statements = map(_comparable, [*axioms, *stated])
    return Reading(frozenset(s for s in statements if s.op not in _TRIVIAL_ALONE or len(s.args) > 1), frozenset(gaps))


def _comparable(statement):
    if statement.op in NARY_OPS and len(statement.args) == 3:
        statement = form(_PAIRS[statement.op], *statement.args[1:])
    elif statement.op in NARY_OPS:
        statement = Form(statement.op, (Name(statement.args[0].sort, "_:"), *statement.args[1:]))
    return identity(renamed(statement, lambda name: Name(name.sort, "_:") if is_blank(name.term) else name))


class Mined(NamedTuple):
    supports: dict
    counts: tuple
    """The justifications of the graph and of each unsatisfiable class, which no spelling changes."""


def mined(path):
    catalogue = miner.mine(path, options=miner.Options(reasoner="own", ignore_imports=True))
    supports = {found.id: sum(found.support.values()) for found in catalogue.anti_patterns}
    classes = sorted(found.justifications for found in catalogue.graph.unsatisfiable_classes)
    return Mined(supports, (catalogue.graph.justifications, *classes))


def saved(path, folder):
    """The ontology as the OWL API saves it, for each suffix. What it cannot open is first made one RDF/XML file."""
    if path.suffix not in (".owl", ".ttl", ".ofn") or path.name == "mad_cows.owl":
        schema, assertions, _ = triples_in(path)
        lines = "\n".join(ntriples_line(triple) for triple in [*schema, *assertions] if triple[1] != OWL.imports)
        quads = pyoxigraph.parse(lines, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
        pyoxigraph.serialize(quads, path := folder / "merged.owl", pyoxigraph.RdfFormat.RDF_XML)
    ontology = owlapi.load(path)
    return {suffix: owlapi.save(ontology, folder / f"saved.{suffix}") for suffix in owlapi.SYNTAXES}


def difference(expected, path):
    """How the reading of a saved file differs. "Altered" is what the OWL API does not get back from it either."""
    try:
        found = reading(path)
    except miner.MinerError:
        return "an error"
    lost, gained = expected.statements - found.statements, found.statements - expected.statements
    theirs = expected.statements
    if (lost or gained) and (again := owlapi.load_if_possible(path)):
        theirs = reading(owlapi.save(again, path.with_name("again.rdf"))).statements
    counts = {"lost": lost & theirs, "gained": gained - theirs, "altered": lost - theirs, "gaps": found.gaps}
    return ", ".join(f"{len(some):,} {what}" for what, some in counts.items() if some) or "same"


def agreement(expected, found):
    if found == expected:
        return "same"
    kept = len(expected.supports.items() & found.supports.items())
    return f"{kept} of the ids, {'same' if found.counts == expected.counts else 'other'} counts"


def main():
    others = list(owlapi.SYNTAXES)[1:]
    header("Ontology", "Statements", *others, "Anti-patterns", "Ids and supports among the five", "In the original")
    for name in sys.argv[1:] or (*MINED, *ONLY_READ):
        with tempfile.TemporaryDirectory() as folder:
            files = saved(datasets() / name, Path(folder))
            expected = reading(files["rdf"])
            cells = [difference(expected, files[suffix]) for suffix in others]
            row(name, len(expected.statements), *cells, *([""] * 3 if name in ONLY_READ else _mining(name, files)))


def _mining(name, files):
    expected = mined(files["rdf"])
    found = {suffix: agreement(expected, mined(path)) for suffix, path in files.items() if suffix != "rdf"}
    among = "; ".join(f"{suffix}: {words}" for suffix, words in found.items() if words != "same") or "same"
    return len(expected.supports), among, agreement(expected, mined(datasets() / name))


if __name__ == "__main__":
    main()
