"""Every command, run on one graph in a fresh interpreter, so that a test can choose that interpreter's settings."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

from miner.cli import main
from tests import windows
from tests.learning.graphs import league
from tests.samples import PREFIXES

# Causes that tie in support, size and anti-pattern; literals; equality; blank nodes; unsatisfiable classes.
GRAPH = f"""{PREFIXES}{league(40)}
:Town owl:disjointWith :Club . :playsFor rdfs:range :Club . :p0 :playsFor :Łódź . :Łódź a :Town .
:Łódź a :Port, :Spa, :Capital, :Resort . :Port rdfs:subClassOf :Town . :Spa rdfs:subClassOf :Town .
:Capital rdfs:subClassOf :Town . :Resort rdfs:subClassOf :Town . :Łódź_Rovers a :Club ; :basedIn :Łódź .
:founded a owl:FunctionalProperty ; rdfs:range xsd:integer .
:Łódź :founded 1423, 1332, "1423", "wiek"^^xsd:integer . :Truro :founded 1153, 1877.0 .
:Łódź :founded "dawno" {{| :by :Długosz |}} .
:Leeds owl:sameAs :Loidis, :Leodis . :Loidis a :Town . :Leodis a :Club ; owl:differentFrom :Loidis .
[] a :Town, :Club ; :basedIn [ a :Spa, :Club ] .
:Port rdfs:label "harbour" . :Spa rdfs:label "harbour" . :Town rdfs:label "harbour", "town"@pl .
:Śródmieście rdfs:subClassOf :Port, :Spa, :Club . :Quay rdfs:subClassOf :Śródmieście, :Resort .
"""
STATUSES = {
    "mine Łódź.ttl -o Łódź --batch-size 2 --memory-limit 0.05MB": 1,  # spills to files that are mapped
    "mine Łódź.ttl -o Łódź --save-modules --save-conflicts": 1,
    "explain :Łódź Łódź.ttl": 0,
    "explain :Quay Łódź.ttl": 0,
    "check Łódź Łódź.ttl -o checked": 1,
    "check plain.rq Łódź.ttl -o queried": 1,
    "publish Łódź checked -o published": 0,
    "repair Łódź.ttl -o Łódź-repaired --protect rdf:type --memory-limit 0.05MB": 2,  # ends in the middle of a round
    "repair Łódź.ttl -o Łódź-repaired --memory-limit 0.05MB": 0,
    "repair Łódź.ttl -o Łódź-ranked --strategy rank": 0,
    "repair Łódź.ttl -o Łódź-drawn --strategy random": 0,
    "suspects Łódź.ttl -o suspects": 0,
    "shapes Łódź.ttl -o Łódź-shapes.ttl --axioms axioms.ttl --support 10": 0,
}


def start(folder, **environment):
    """Run the commands in an empty folder. Standard error gets the status of each, and what would fail on Windows."""
    (folder / "Łódź.ttl").write_text(GRAPH, encoding="utf-8")
    (folder / "plain.rq").write_text("SELECT * { ?club ?link <http://example.org/Łódź> }", encoding="utf-8")
    environment |= {"PYTHONPATH": str(Path(__file__).parents[1]), "PYTHONWARNDEFAULTENCODING": "1"}
    command, pipe = [sys.executable, "-m", __name__], subprocess.PIPE
    return subprocess.Popen(command, cwd=folder, env=os.environ | environment, stdout=pipe, stderr=pipe)


if __name__ == "__main__":
    windows.report_files_in_use()
    warnings.filterwarnings("ignore", category=EncodingWarning, module="(?!miner)")
    for command in STATUSES:
        try:
            main([*command.split(), *["--quiet"] * (not command.startswith("publish"))])
        except SystemExit as ended:
            print("status", ended.code, file=sys.stderr)
