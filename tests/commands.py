"""Every command, run on one graph in a fresh interpreter, so that a test can choose that interpreter's settings."""

import os
import subprocess
import sys
from pathlib import Path

from miner.cli import main
from tests.learning.graphs import league
from tests.samples import PREFIXES

# Causes that tie in support, size and anti-pattern; literals; equality; blank nodes; unsatisfiable classes.
GRAPH = f"""{PREFIXES}{league(40)}
:Town owl:disjointWith :Club . :playsFor rdfs:range :Club . :p0 :playsFor :Łódź . :Łódź a :Town .
:Łódź a :Port, :Spa, :Capital, :Resort . :Port rdfs:subClassOf :Town . :Spa rdfs:subClassOf :Town .
:Capital rdfs:subClassOf :Town . :Resort rdfs:subClassOf :Town . :Łódź_Rovers a :Club ; :basedIn :Łódź .
:founded a owl:FunctionalProperty ; rdfs:range xsd:integer .
:Łódź :founded 1423, 1332, "1423", "wiek"^^xsd:integer . :Truro :founded 1153, 1877.0 .
:Leeds owl:sameAs :Loidis, :Leodis . :Loidis a :Town . :Leodis a :Club ; owl:differentFrom :Loidis .
[] a :Town, :Club ; :basedIn [ a :Spa, :Club ] .
:Port rdfs:label "harbour" . :Spa rdfs:label "harbour" . :Town rdfs:label "harbour", "town"@pl .
:Śródmieście rdfs:subClassOf :Port, :Spa, :Club . :Quay rdfs:subClassOf :Śródmieście, :Resort .
"""
COMMANDS = [
    "mine Łódź.ttl -o Łódź --save-modules --save-conflicts --reasoner own",
    "mine Łódź.ttl -o Łódź --save-modules --save-conflicts --reasoner own --batch-size 2",
    "explain :Łódź Łódź.ttl --reasoner own",
    "explain :Quay Łódź.ttl --reasoner own",
    "check Łódź Łódź.ttl -o checked",
    "publish Łódź checked -o published",
    "repair Łódź.ttl -o Łódź-deleted --reasoner own",
    "repair Łódź.ttl -o Łódź-ranked --strategy rank --reasoner own",
    "repair Łódź.ttl -o Łódź-drawn --strategy random --reasoner own",
    "suspects Łódź.ttl -o suspects",
    "shapes Łódź.ttl -o Łódź-shapes.ttl --axioms axioms.ttl",
]
STATUSES = [1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0]


def start(folder, **environment):
    """Run the commands in a new folder. The process prints the exit status of each on standard error."""
    folder.mkdir()
    (folder / "Łódź.ttl").write_text(GRAPH, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent.parent), **environment}
    pipe = subprocess.PIPE
    return subprocess.Popen([sys.executable, "-m", __name__], cwd=folder, env=environment, stdout=pipe, stderr=pipe)


def statuses(errors):
    return [int(line.split()[1]) for line in errors.splitlines() if line.startswith(b"status ")]


if __name__ == "__main__":
    for command in COMMANDS:
        try:
            main([*command.split(), *["--quiet"] * (not command.startswith("publish"))])
        except SystemExit as ended:
            print("status", ended.code, file=sys.stderr)
