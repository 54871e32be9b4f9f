"""Listing all justifications, beside other programs, on ever larger parts of db50k and on dbpedia15k.

No peer reads the DBpedia ontology as it is. All get only those of its axioms that can matter to the data at hand, with
every term declared: so the miner's relevance analysis is done for them, outside their time.
"""

import gzip
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from benchmarks.measuring import DBPEDIA, datasets, header, row
from benchmarks.peer import PEERS
from miner.mining.context import prepare
from miner.mining.options import Options
from miner.owl.axiom_writing import to_triples
from miner.owl.forms import Sort, assertion_form, names
from miner.rdf.terms import to_ntriples
from miner.rdf.vocabulary import OWL, RDF, is_builtin
from miner.sources import open_sources

SIZES = (250, 500, 1_000, 2_000, 4_000, 8_000, 16_000, 32_000)
SECONDS = 60
_DECLARED = {Sort.CLASS: OWL.Class, Sort.PROPERTY: OWL.ObjectProperty}


def write_input(lines, folder):
    schema, data = Path(folder, "schema.nt"), Path(folder, "data.nt")
    data.write_text("".join(lines), encoding="utf-8")
    with open_sources([datasets() / DBPEDIA, data]) as source:
        program = prepare(source, Options()).relevance.program
    axioms = [program.axioms[number] for number in program.used_axioms]
    used = set(names([*axioms, *(assertion_form(tuple(line.split()[:3])) for line in lines)]))
    declarations = [
        (term, RDF.type, _DECLARED[sort]) for sort, term in used if sort in _DECLARED and not is_builtin(term)
    ]
    triples = [("<urn:benchmark>", RDF.type, OWL.Ontology), *sorted(declarations), *to_triples(axioms)]
    schema.write_text("".join(" ".join(map(to_ntriples, triple)) + " .\n" for triple in triples), encoding="utf-8")
    return schema, data


def measure(name, files):
    """The count and the seconds, or what happened instead."""
    command = [sys.executable, "-m", "benchmarks.peer", name, *files]
    try:
        count, seconds = subprocess.run(command, stdout=subprocess.PIPE, timeout=SECONDS, check=True).stdout.split()
    except subprocess.TimeoutExpired:
        return f"over {SECONDS}"
    except subprocess.CalledProcessError:
        return "failed"
    return int(count), float(seconds)


def read_lines(name):
    with gzip.open(datasets() / name, "rt", encoding="utf-8") as file:
        return sorted(file)


def main():
    peers = [name for name in PEERS if name != "miner" and (name != "rustdl" or find_spec("rustdl"))]
    db50k = read_lines("dbpedia/db50k.nt.gz")
    graphs = {f"db50k, first {size:,}": db50k[:size] for size in SIZES}
    graphs["dbpedia15k"] = read_lines("dbpedia/dbpedia15k.nt.gz")
    header("Graph", "Justifications", "miner, s", *(f"{name}, s (ratio)" for name in peers))
    behind = set()
    for graph, lines in graphs.items():
        with tempfile.TemporaryDirectory() as folder:
            files = write_input(lines, folder)
            expected, own = measure("miner", files)
            cells = []
            for name in peers:
                if name in behind and graph != "dbpedia15k":
                    cells.append("")
                elif isinstance(result := measure(name, files), str):
                    behind.add(name)
                    cells.append(result)
                else:
                    count, seconds = result
                    short = f", found {count:,}" if count != expected else ""
                    cells.append(f"{seconds:.2f} ({seconds / own:,.1f}){short}")
        row(graph, expected, f"{own:.2f}", *cells)
