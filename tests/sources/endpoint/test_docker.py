"""The load scripts of the images, run without Docker."""

import gzip
import os
import subprocess
from pathlib import Path

import pyoxigraph
import pytest

from miner.sources.endpoint import EndpointSource
from tests.samples import PREFIXES, triples_of
from tests.sources.reference import scanned
from tests.stores import free_port

DOCKER = Path(__file__).parents[3] / "docker"


@pytest.fixture
def data(tmp_path):
    folder = tmp_path / "data"
    (folder / "more").mkdir(parents=True)
    (folder / "the ship's log.ttl").write_text(PREFIXES + ":a :p :b .")
    (folder / "more/é.ttl.gz").write_bytes(gzip.compress(f"{PREFIXES} :b :p :c .".encode()))
    (folder / "notes.txt").write_text("not RDF")
    return folder


@pytest.fixture
def serve(virtuoso, data, tmp_path):
    """Starts the script, and returns its first line of output and the endpoint's URL."""
    http = f"127.0.0.1:{free_port()}"
    settings = {"HTTP_ADDRESS": http, "SQL_ADDRESS": f"127.0.0.1:{free_port()}", "BUFFERS": "2000"}
    scripts = []

    def start():
        command = [DOCKER / "virtuoso/serve", data, tmp_path]
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        scripts.append(subprocess.Popen(command, env=os.environ | settings, **output))
        return scripts[0].stdout.readline(), f"http://{http}/sparql"

    yield start
    for script in scripts:
        script.terminate()
        script.communicate()


def test_virtuoso_serves_the_folder(serve):
    line, url = serve()
    assert line.startswith("serving")
    assert scanned(EndpointSource(url)) == set(triples_of(":a :p :b . :b :p :c ."))


def test_virtuoso_names_a_file_that_does_not_load(serve, data):
    (data / "broken.rdf").write_text("<rdf:RDF")
    line, _ = serve()
    assert line.startswith("error:") and "broken.rdf" in line


def test_fusekis_configuration_lists_the_rdf_files(data):
    turtle = subprocess.run([DOCKER / "fuseki/configure", data], capture_output=True, check=True).stdout
    quads = pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)
    files = {quad.object.value for quad in quads if quad.predicate.value.endswith("#data")}
    assert files == {(data / "the ship's log.ttl").as_uri(), (data / "more/é.ttl.gz").as_uri()}
