"""On every kind of store a run is exact or has a gap, and a patch and its undo leave every graph as it was."""

import re
from pathlib import Path
from urllib.parse import urlencode

import pytest
from pyoxigraph import Literal, NamedNode

import miner
from miner import MinerError, Options
from miner.sources.endpoint import Client
from tests.imitations import INFERRED, Blazegraph, FusekiUnion, Imitation, LosesGroups, QLever, Rdf4j
from tests.proxy import Proxy, Reply, of_unknown_make
from tests.repairing.graphs import HUB, SCHEMA, content
from tests.samples import CASES
from tests.sources.endpoint.test_whole_runs import from_files, mined, outcome

LAST_GROUP = ":A owl:disjointWith :B . :p rdfs:range :A . :x a :A, :B . :y :p :z ."
NUMBERS = """
:height rdfs:range xsd:double . :lat rdfs:range xsd:float . :population rdfs:range xsd:nonNegativeInteger .
:ann :height "1.85"^^xsd:double . :rome :lat "41.9"^^xsd:float .
:earth :population "8000000000"^^xsd:nonNegativeInteger .
"""
AWKWARD = HUB + ' :eve :age "maybe"^^xsd:boolean .'
DATA = HUB.removeprefix(SCHEMA)


def repaired_and_restored(store, folder, **options):
    """The quads between the patch and its undo."""
    original = store.quads
    with Proxy(store) as proxy:
        result = miner.repair(proxy.url, output=folder, options=Options(**options))
        assert (result.verdict, bool(result.changes)) == ("consistent", True)
        miner.apply(folder, proxy.url)
        assert miner.mine(proxy.url, options=Options(**options)).graph.verdict == "consistent"
        repaired = store.quads
        miner.apply(folder, proxy.url, undo=True)
    assert store.quads == original
    return repaired


def test_each_tested_store_is_recognised(store):
    dialect = Client(store.url).dialect
    assert (dialect.name.lower(), dialect.is_trusted) == (store.name, True)


class TestUnknownMake:
    @pytest.mark.parametrize("name", ["sameas.ttl", "blank.ttl", "some.ttl", "all-chain.ttl"])
    def test_it_is_mined_exactly_by_plain_queries(self, oxigraph, proxy, name):
        proxy.fault = of_unknown_make
        assert outcome(mined(proxy.url, graph=oxigraph.load(CASES / name))) == from_files(CASES / name)
        assert not [request for request in proxy.requests if re.search("HAVING|EXISTS|REGEX", request.query)]

    @pytest.mark.parametrize("make", [LosesGroups, Rdf4j])
    @pytest.mark.parametrize("sample", [None, 5])
    @pytest.mark.parametrize(
        "turtle", [LAST_GROUP, ":d a owl:FunctionalProperty , owl:DatatypeProperty . :x :d 1 , 2 ."]
    )
    def test_wrong_answers_to_grouped_queries_hide_nothing(self, make, turtle, sample):
        with Proxy(make(turtle)) as proxy:
            assert not Client(proxy.url).select("SELECT ?s WHERE { ?s ?p ?o }\nGROUP BY ?s")
            graph = miner.mine(proxy.url, options=Options(sample=sample)).graph
        assert (graph.verdict, graph.justifications, graph.complete) == ("inconsistent", 1, not sample)

    def test_one_that_has_copied_jenas_functions_is_not_taken_for_jena(self):
        store = LosesGroups(LAST_GROUP)
        store.functions = {
            NamedNode("http://jena.apache.org/ARQ/function#sprintf"): lambda a, b: Literal(a.value % b.value)
        }
        with Proxy(store) as proxy:
            assert miner.mine(proxy.url).graph.verdict == "inconsistent"

    def test_one_that_refuses_the_switches_for_inference_is_asked_without(self):
        with Proxy(Imitation(HUB), lambda request, reply: Reply(400) if "infer" in request.form else reply) as proxy:
            graph = miner.mine(proxy.url).graph
        assert (graph.verdict, graph.complete) == ("inconsistent", True)

    def test_one_that_does_not_say_how_it_returns_numbers_is_not_believed(self):
        with Proxy(QLever(NUMBERS), lambda request, reply: Reply(400) if "?value" in request.query else reply) as proxy:
            assert miner.mine(proxy.url).graph.verdict == "unknown"

    def test_one_that_keeps_numbers_has_them_checked(self):
        with Proxy(Imitation(NUMBERS + ":bob :height 1.7 .")) as proxy:
            graph = miner.mine(proxy.url).graph
        assert (graph.justifications, graph.complete) == (1, True)


class TestRdf4j:
    def test_inferences_are_not_counted_and_not_asserted(self, tmp_path, mine_turtle):
        store = Rdf4j(f"{HUB} <{INFERRED}> {{ :rome a :Place , :Person }}")
        with Proxy(store) as proxy:
            assert miner.mine(proxy.url).graph.justifications == mine_turtle(HUB).justifications
            with_inferences = miner.mine(f"{proxy.url}?infer=true").graph
        assert with_inferences.justifications > mine_turtle(HUB).justifications
        repaired_and_restored(store, tmp_path / "out")

    @pytest.mark.parametrize("unnamed", ["", ":dan :likes :rome .", ':eve :age "old" .'])
    def test_each_triple_goes_back_to_the_graphs_that_had_it(self, tmp_path, unnamed):
        store = Rdf4j(f"{SCHEMA} {unnamed} :one {{ {DATA} }} :two {{ :dan :likes :rome . :dan a :Person }}")
        assert not any("likes> <" in quad and "/dan>" in quad for quad in repaired_and_restored(store, tmp_path))


@pytest.mark.parametrize("make", [Rdf4j, FusekiUnion])
def test_a_patch_for_the_default_graph_is_not_sent_to_a_union(make, write, tmp_path):
    miner.repair(write(HUB), output=tmp_path / "out")
    with (
        Proxy(make(f":one {{ {HUB} }}")) as proxy,
        pytest.raises(MinerError, match=r"nothing was sent.*example.org/one"),
    ):
        miner.apply(tmp_path / "out", proxy.url)
    assert not any("update" in request.form for request in proxy.requests)


def test_fusekis_union_is_repaired_in_its_named_graphs(tmp_path):
    store = FusekiUnion(f":hidden a :Person . :one {{ {HUB} }} :two {{ :dan :likes :rome }}")
    assert len(repaired_and_restored(store, tmp_path)) == len(store.quads) - 2


def test_fusekis_web_page_confirms_an_update(proxy, oxigraph):
    page = Reply(
        200, b"<html><body><h1>Success</h1><p>Update succeeded</p></body></html>", {"Content-Type": "text/html"}
    )
    with Proxy(oxigraph.update_url, lambda *_: page) as updates:
        Client(proxy.url).update("CLEAR SILENT GRAPH <urn:none>", updates.url)
    assert len(updates.requests) == 1


@pytest.mark.parametrize("holder", [":a", "[]"])
def test_jena_loses_and_regains_a_language_tag_as_it_spells_it(jena, tmp_path, holder):
    options = Options(graphs=(jena.load_turtle(f'{SCHEMA} {holder} :age "b"@en-GB ; :name "n"@de-AT .'),))

    def tags():
        return sorted(
            row["t"]
            for row in Client(jena.url, options).select(
                "SELECT ?t { ?s ?p ?o BIND (LANG(?o) AS ?t) FILTER (?t != '') }"
            )
        )

    miner.repair(jena.url, output=tmp_path, apply=jena.update_url, options=options)
    assert tags() == ['"de-AT"']
    miner.apply(tmp_path, jena.update_url, undo=True)
    assert tags() == ['"de-AT"', '"en-GB"']


def test_qlevers_rewriting_of_numbers_is_a_gap_and_is_not_repaired(tmp_path):
    with Proxy(QLever(NUMBERS)) as proxy:
        graph = miner.mine(proxy.url).graph
    assert (graph.verdict, [gap.kind for gap in graph.gaps]) == ("unknown", ["literal"] * 3)
    with Proxy(QLever(NUMBERS + ":moon :population -1 .")) as proxy:
        result = miner.repair(proxy.url, output=tmp_path)
    assert ([change.old[0] for change in result.changes], result.verdict) == (["<http://example.org/moon>"], "unknown")


def test_blazegraphs_web_page_confirms_an_update(tmp_path):
    store = Blazegraph(SCHEMA + "".join(f":x{n} a :Person , :Place . " for n in range(501)))
    assert len(repaired_and_restored(store, tmp_path)) == len(store.quads) - 501


class TestVirtuososDefaultGraph:
    @pytest.fixture(params=["host", "url"])
    def setting(self, request, virtuoso):
        """The URL of a Virtuoso whose default graph has a contradiction, and that graph."""
        graph = virtuoso.load_turtle(AWKWARD)
        if request.param == "url":
            yield f"{virtuoso.url}?{urlencode({'default-graph-uri': graph})}", graph
            return
        virtuoso.sql(f"insert into DB.DBA.SYS_SPARQL_HOST (SH_HOST, SH_GRAPH_URI) values ('*', '{graph}');")
        yield virtuoso.url, graph
        virtuoso.sql("delete from DB.DBA.SYS_SPARQL_HOST;")

    def test_it_is_not_added_to_the_chosen_graphs(self, virtuoso, setting):
        graph = mined(setting[0], graph=virtuoso.load_turtle(SCHEMA + ":rome a :City .")).graph
        assert (graph.verdict, graph.complete) == ("consistent", True)

    @pytest.mark.parametrize("is_chosen", [False, True])
    def test_only_what_was_read_is_repaired(self, virtuoso, setting, tmp_path, is_chosen):
        (url, default), other = setting, virtuoso.load_turtle(AWKWARD)
        read, unread = (other, default) if is_chosen else (default, other)
        original = [content(virtuoso, graph) for graph in (read, unread)]
        options = Options(graphs=(other,) * is_chosen)
        miner.repair(url, output=tmp_path, apply=url, options=options)
        assert (miner.mine(url, options=options).graph.verdict, content(virtuoso, unread)) == (
            "consistent",
            original[1],
        )
        miner.apply(tmp_path, url, undo=True)
        assert content(virtuoso, read) == original[0]


def test_only_the_dialects_know_of_one_make():
    naming = re.compile(
        r"import .*\b(virtuoso|VIRTUOSO|OXIGRAPH|JENA)\b|endpoint\.virtuoso|\.is_virtuoso|dialect\.name\b"
    )
    files = [path for path in Path(miner.__file__).parent.rglob("*.py") if naming.search(path.read_text("utf-8"))]
    assert sorted(path.name for path in files) == ["client.py", "dialects.py"]  # the client has the old `is_virtuoso`
