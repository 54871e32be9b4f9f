import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from miner.rdf.vocabulary import OWL
from miner.sources import SourceOptions, open_sources
from miner.sources.files import limits
from miner.sources.files.loader import Header, Loader
from miner.sources.imports import follow_imports
from tests.samples import CASES, PREFIXES, ex

AXIOM = (ex("A"), OWL.disjointWith, ex("B"))
UPPER = PREFIXES + ":upper a owl:Ontology ; owl:versionIRI :upper-2 . :A owl:disjointWith :B ."


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def web(tmp_path):
    """The address of a server of the folder `web`, and the paths that it was asked for."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "web")) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def importing(address):
    return PREFIXES + f"<> a owl:Ontology ; owl:imports <{address}> ."


def outcome(*sources, **options):
    with open_sources(sources, SourceOptions(**options)) as source:
        return AXIOM in source.schema(), " ".join(gap.message for gap in source.notes.gaps)


def test_a_missing_import_is_a_gap_unless_imports_are_ignored():
    assert "absent.ttl" in outcome(CASES / "imports-missing.ttl")[1]
    assert outcome(CASES / "imports-missing.ttl", ignore_imports=True) == (False, "")


def test_local_imports_are_followed_through_cycles(write):
    write("sub dir/middle.ttl", importing("upper.ttl") + "<> owl:imports <../main.ttl> .")
    write("sub dir/upper.ttl", UPPER)
    assert outcome(write("main.ttl", importing("sub%20dir/middle.ttl"))) == (True, "")


@pytest.mark.parametrize("name", ["upper", "upper#", "upper-2"])
def test_a_given_source_meets_an_import(write, name):
    assert outcome(write("main.ttl", importing(f"http://example.org/{name}")), write("x/y.ttl", UPPER)) == (True, "")


def test_a_catalogue_meets_an_import(write):
    write("lib/u.ttl", UPPER)
    write(
        "catalog-v001.xml",
        """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
        <group xml:base=""><uri name="http://example.org/elsewhere" uri="lib/u.ttl"/></group></catalog>""",
    )
    assert outcome(write("main.ttl", importing("http://example.org/elsewhere"))) == (True, "")


def test_a_namesake_meets_an_import_only_if_it_is_that_ontology(write):
    write("upper.ttl", UPPER)
    assert outcome(write("main.ttl", importing("http://example.org/upper"))) == (True, "")
    found, gaps = outcome(write("main.ttl", importing("http://example.org/other/upper")))
    assert not found
    assert "other/upper" in gaps


def test_a_malformed_import_is_a_gap(write):
    write("upper.ttl", UPPER + " :A ;")
    found, gaps = outcome(write("main.ttl", importing("upper.ttl")))
    assert not found
    assert "upper.ttl, line 6" in gaps


def test_the_web_is_asked_only_if_that_is_allowed(write, web):
    address, asked = web
    write("web/middle.ttl", importing("upper.ttl"))
    write("web/upper.ttl", UPPER)
    main = write("main.ttl", importing(f"{address}/middle.ttl"))
    assert "--fetch-imports" in outcome(main)[1]
    assert not asked
    assert outcome(main, fetch_imports=True) == (True, "")
    assert asked == ["/middle.ttl", "/upper.ttl"]


def test_a_failed_or_oversized_download_is_a_gap(write, web, monkeypatch):
    main = write("main.ttl", importing(f"{web[0]}/upper.ttl"))
    assert "404" in outcome(main, fetch_imports=True)[1]
    write("web/upper.ttl", UPPER)
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 100)
    assert "larger than" in outcome(main, fetch_imports=True)[1]


def test_an_import_from_the_web_opens_no_local_file(write, web):
    write("web/middle.ttl", importing(write("private.ttl", UPPER).as_uri()))
    found, gaps = outcome(write("main.ttl", importing(f"{web[0]}/middle.ttl")), fetch_imports=True)
    assert not found
    assert "private.ttl" in gaps


def test_an_import_stated_at_an_endpoint_opens_no_local_file(write):
    loader = Loader(SourceOptions())
    stated = [(ex("o"), OWL.imports, f"<{write('private.ttl', UPPER).as_uri()}>")]
    follow_imports(loader, [Header.of("endpoint", None, stated)], SourceOptions(fetch_imports=True))
    assert not loader.store().schema()
    assert [gap.kind for gap in loader.notes.gaps] == ["import"]
