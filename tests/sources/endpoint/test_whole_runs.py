"""Mining an endpoint gives the anti-patterns and supports that mining the same files gives."""

from dataclasses import replace
from functools import cache

import pytest

import miner
from tests.proxy import FAULTS, Proxy, only, relabelled, sometimes
from tests.samples import CASES

STORES = ["oxigraph", "jena", "virtuoso", "virtuoso_500"]
NAMES = sorted(file.name for file in CASES.glob("*.ttl") if not file.name.startswith("imports-"))
DBPEDIA = "dbpedia/ontology-2016-10.owl.gz"


def outcome(catalogue):
    graph = catalogue.graph
    supports = {pattern.id: pattern.support[graph.name] for pattern in catalogue.anti_patterns}
    classes = {unsatisfiable.term: unsatisfiable.justifications for unsatisfiable in graph.unsatisfiable_classes}
    return graph.verdict, graph.complete, graph.justifications, graph.conflicts, supports, classes


@cache
def from_files(*files):
    return outcome(miner.mine(*files, options=miner.Options(ignore_imports=True)))


def mined(*sources, graph, **options):
    return miner.mine(*sources, options=miner.Options(graphs=(graph,), ignore_imports=True, **options))


@pytest.fixture(params=STORES)
def store(request):
    """The shared fixture, and a Virtuoso with a low row cap as well."""
    return request.getfixturevalue(request.param)


def test_the_cases(store):
    found = {name: outcome(mined(store.url, graph=store.load(CASES / name))) for name in NAMES}
    assert found == {name: from_files(CASES / name) for name in NAMES}


def test_pizza(store, datasets):
    file = datasets / "ontologies/pizza.owl"
    catalogue = mined(store.url, graph=store.load(file))
    assert outcome(catalogue) == from_files(file)
    assert len(catalogue.graph.unsatisfiable_classes) == 2


def test_pizza_from_a_store_whose_labels_do_not_last(oxigraph, datasets):
    file = datasets / "ontologies/pizza.owl"
    with Proxy(oxigraph.url, relabelled) as proxy:
        assert outcome(mined(proxy.url, graph=oxigraph.load(file))) == from_files(file)


@pytest.mark.parametrize(
    "store",
    ["virtuoso", *(pytest.param(name, marks=pytest.mark.large) for name in ("virtuoso_500", "oxigraph", "jena"))],
    indirect=True,
)
def test_db50k(store, datasets):
    files = datasets / DBPEDIA, datasets / "dbpedia/db50k.nt.gz"
    catalogue = mined(store.url, graph=store.load(*files))
    assert (catalogue.graph.justifications, catalogue.graph.conflicts, catalogue.graph.gaps) == (26_495, 9_238, ())
    assert outcome(catalogue) == from_files(*files)


@pytest.mark.parametrize("store", ["virtuoso"], indirect=True)
@pytest.mark.large
def test_dbpedia15k_beside_its_ontology_file(store, datasets):
    ontology, data = datasets / DBPEDIA, datasets / "dbpedia/dbpedia15k.nt.gz"
    catalogue = mined(ontology, store.url, graph=store.load(data))
    assert (catalogue.graph.justifications, catalogue.graph.conflicts, catalogue.graph.gaps) == (916_400, 779_460, ())
    assert outcome(catalogue) == from_files(ontology, data)


@pytest.mark.usefixtures("no_back_off")
@pytest.mark.parametrize("name", ["all-chain.ttl", "blank.ttl", "independent100.ttl", "sameas.ttl", "some.ttl"])
def test_behind_a_faulty_proxy_a_run_is_exact_or_has_a_gap(oxigraph, proxy, name):
    graph, exact = oxigraph.load(CASES / name), from_files(CASES / name)
    for seed in range(4):
        proxy.fault = sometimes(FAULTS.values(), share=0.2, seed=seed)
        catalogue = mined(proxy.url, graph=graph, batch_size=10)
        if catalogue.graph.complete:
            assert outcome(catalogue) == exact
        else:
            assert catalogue.graph.verdict != "consistent"
            assert catalogue.graph.justifications <= exact[2]


def test_what_an_endpoint_does_not_send_within_the_time_limit_is_a_gap(oxigraph, proxy):
    proxy.fault = only("VALUES ?s", lambda _, reply: replace(reply, seconds_a_byte=60))
    graph = mined(proxy.url, graph=oxigraph.load(CASES / "some.ttl"), time_limit=1.5, reasoner="own").graph
    assert (graph.verdict, {gap.kind for gap in graph.gaps}) == ("unknown", {"time"})
