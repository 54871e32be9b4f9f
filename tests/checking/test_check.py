from collections import Counter

import pyoxigraph
import pytest

import miner
from miner.catalogue.json_reading import read_catalogue
from miner.catalogue.model import Change
from miner.owl.forms import assertion_form
from miner.patterns.sparql import select_query
from tests import proxy
from tests.samples import CASES, PREFIXES, ex

KITE = ":A owl:disjointWith :B . :x a :A, :B ."
CHAIN = ":C rdfs:subClassOf :D . :D owl:disjointWith :E . :y a :C, :E ."
DOMAIN = ":p rdfs:domain :F . :F owl:disjointWith :G . :z :p :w ; a :G ."
LOOP = ":q a owl:IrreflexiveProperty . :u :q :u ."
EMPTY_CLASS = ":H rdfs:subClassOf :A, :B ."


@pytest.fixture
def file(tmp_path):
    def write(name, *turtle):
        (path := tmp_path / f"{name}.ttl").write_text(PREFIXES + " ".join(turtle))
        return path

    return write


def supports(catalogue):
    return {entry.id: entry.support[catalogue.graph.name] for entry in catalogue.anti_patterns}


def id_of(path):
    [entry] = miner.mine(path).anti_patterns
    return entry.id


@pytest.fixture(scope="module")
def cases():
    paths = sorted(CASES.glob("*.ttl"))
    mined = {path: miner.mine(path) for path in paths}
    return mined, miner.publish(*mined.values())


def test_check_gives_the_supports_of_mine_on_every_case(cases):
    mined, everything = cases
    for path, own in mined.items():
        checked = miner.check(everything, path)
        assert +Counter(supports(checked)) == supports(own), path
        assert None not in supports(checked).values()
        for field in ("justifications", "conflicts", "causes", "blame", "unsatisfiable_classes", "gaps"):
            assert getattr(checked.graph, field) == getattr(own.graph, field), path
        assert checked.graph.verdict == ("inconsistent" if own.graph.justifications else "unknown")
        assert checked.graph.check.examples.keys() == supports(own).keys()


def test_a_class_that_needs_assertions_counts_as_its_query_does_in_inconsistent_data(file):
    needs_data = ":N rdfs:subClassOf [ owl:oneOf (:n) ], :A . :n a :B . :A owl:disjointWith :B ."
    catalogue = miner.mine(file("old", needs_data))
    [entry] = catalogue.anti_patterns
    store = pyoxigraph.Store()
    store.load(path=(path := file("new", needs_data, LOOP)))
    checked = miner.check(catalogue, path)
    assert supports(checked) == {entry.id: len(list(store.query(select_query(entry.pattern))))} == {entry.id: 1}
    assert [found.term for found in checked.graph.unsatisfiable_classes] == [ex("N")]


def test_changes_are_new_gone_up_or_down(file, tmp_path):
    kite, chain, domain, loop = (id_of(file("one", turtle)) for turtle in (KITE, CHAIN, DOMAIN, LOOP))
    old = miner.mine(file("old", KITE, CHAIN, ":y2 a :C, :E .", DOMAIN))
    both = miner.publish(old, miner.mine(file("other", LOOP)))
    new = file("new", KITE, ":x2 a :A, :B . :x3 a :A, :B .", CHAIN, LOOP)
    checked = miner.check(both, new, against="old", output=tmp_path / "out")
    changes = checked.graph.check.changes
    assert changes[0] == Change(kite, 1, 3)
    assert {c.anti_pattern: c.direction for c in changes} == {kite: "up", chain: "down", domain: "gone", loop: "new"}
    assert read_catalogue(tmp_path / "out") == checked
    assert miner.check(both, new, name="other").graph.check.baseline == "other"
    assert miner.check(both, new).graph.check.baseline is None
    with pytest.raises(miner.MinerError, match="no graph 'lost'"):
        miner.check(both, new, against="lost")


def test_only_catalogued_anti_patterns_are_reported(file):
    graph = miner.check(miner.mine(file("old", KITE)), file("new", KITE, CHAIN, EMPTY_CLASS)).graph
    assert (graph.justifications, graph.conflicts, graph.cause_count, graph.unsatisfiable_classes) == (1, 1, 1, ())
    [[example]] = graph.check.examples.values()
    assert assertion_form((ex("x"), "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", ex("A"))) in example
    assert graph.blame.individuals == ((ex("x"), 1),)
    assert "1 justification of 1 anti-pattern that the catalogue lacks" in graph.warnings[0]


@pytest.mark.parametrize("turtle", [":A owl:disjointWith :B . :x a :A .", CHAIN])
def test_no_match_is_no_verdict(file, turtle):
    checked = miner.check(miner.mine(file("old", KITE)), file("new", turtle))
    assert (checked.graph.verdict, checked.graph.complete, list(supports(checked).values())) == ("unknown", True, [0])


def test_supports_are_exact_where_mining_is_cut_short(file):
    path = CASES / "all-chain.ttl"
    small = miner.Options(max_module_size=1)
    assert not miner.mine(path, options=small).graph.complete
    catalogue = miner.mine(path)
    checked = miner.check(catalogue, path, options=small)
    assert (supports(checked), checked.graph.complete) == (supports(catalogue), True)
    assert (checked.graph.verdict, checked.graph.justifications) == ("inconsistent", 1)


def test_a_spent_budget_leaves_supports_unknown(file):
    catalogue = miner.mine(path := file("old", CHAIN, DOMAIN))
    checked = miner.check(catalogue, path, options=miner.Options(budget=1))
    assert set(supports(checked).values()) == {None}
    assert [gap.kind for gap in checked.graph.gaps] == ["budget"]
    assert not checked.graph.check.changes


def test_an_ontology_file_may_stand_beside_an_endpoint(file, store):
    catalogue = miner.mine(file("old", CHAIN, DOMAIN))
    graph = store.load_turtle(":y a :C, :E . :y2 a :C, :E . :z :p :w .")
    schema = file("schema", ":C rdfs:subClassOf :D . :D owl:disjointWith :E . :p rdfs:domain :F .")
    checked = miner.check(catalogue, schema, store.url, options=miner.Options(graphs=(graph,)))
    assert (list(supports(checked).values()), checked.graph.complete) == ([2, 0], True)


def test_an_endpoint_that_times_out_leaves_supports_unknown(file, oxigraph):
    catalogue = miner.mine(file("old", CHAIN))
    options = miner.Options(graphs=(oxigraph.load_turtle(CHAIN),), retries=0)
    with proxy.Proxy(oxigraph.url, proxy.only(ex("E"), proxy.FAULTS["Virtuoso's time-out"])) as spoilt:
        checked = miner.check(catalogue, spoilt.url, options=options)
    assert (list(supports(checked).values()), checked.graph.complete) == ([None], False)


@pytest.mark.large
def test_esbm_checked_on_db50k_agrees_with_mine(datasets, virtuoso):
    ontology, other, data = (
        datasets / "dbpedia" / name for name in ("ontology-2016-10.owl.gz", "esbm.nt.gz", "db50k.nt.gz")
    )
    catalogue, mined = miner.mine(ontology, other), supports(miner.mine(ontology, data))
    expected = {id: mined.get(id, 0) for id in supports(catalogue)}
    assert sum(expected.values()) > 900
    assert supports(miner.check(catalogue, ontology, data)) == expected
    options = miner.Options(graphs=(virtuoso.load(ontology, data),))
    assert supports(miner.check(catalogue, virtuoso.url, options=options)) == expected


def test_pages_and_queries_are_written_only_for_what_occurs_unless_asked(file, tmp_path):
    kite, loop = file("kite", KITE), file("loop", LOOP)
    known = miner.publish(miner.mine(kite), miner.mine(loop))

    def written(**arguments):
        checked = miner.check(known, file("new", KITE), output=tmp_path / "out", **arguments)
        assert supports(read_catalogue(tmp_path / "out")) == supports(checked) == {id_of(kite): 1, id_of(loop): 0}
        queries, pages = tmp_path / "out/queries", (tmp_path / "out/site/data.js").read_text()
        ids = {path.name.partition(".")[0] for path in queries.glob("*.rq")}
        assert {entry.id for entry in known.anti_patterns if entry.id in pages} == ids
        assert len(list(queries.glob("families/*.rq"))) == len(ids)
        return ids

    assert written(write_all=True) == written(against="loop") == {id_of(kite), id_of(loop)}
    assert written() == {id_of(kite)}
    assert supports(miner.check(tmp_path / "out", loop)) == {id_of(kite): 0, id_of(loop): 1}


@pytest.mark.parametrize(
    ("name", "text"),
    [("rules.n3", "<e:a> <e:p> 1 . { ?x a <e:A> } => { ?x a <e:B> } ."), ("lines.nt", "<e:a> <e:p> <e:b> .\nbad\n")],
)
def test_input_that_is_left_out_is_a_gap_and_leaves_the_supports_of_the_rest(write, tmp_path, name, text):
    graph = write(":A owl:disjointWith :B . :x a :A, :B .")
    (tmp_path / name).write_text(text, encoding="utf-8")
    checked = miner.check(miner.mine(graph), graph, tmp_path / name, name="both")
    assert len(checked.graph.gaps) == 1
    assert [found.support["both"] for found in checked.anti_patterns] == [1]
