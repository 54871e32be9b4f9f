import pytest

import miner
from miner.catalogue.json_reading import read_catalogue
from miner.catalogue.model import PlainQuery
from miner.checking import oxigraph_process
from miner.checking.rq import read_queries
from miner.checking.vetting import vetted
from tests import proxy
from tests.samples import CASES, PREFIXES, ex

DATA = ':A owl:disjointWith :B . :x a :A, :B . :y a :A, :B ; :p "1", [] . :z a :A .'
QUERIES = """\
# The first, with a brace in its comment: {
PREFIX : <http://example.org/>
prefix owl: <http://www.w3.org/2002/07/owl#>
SELECT * { ?c owl:disjointWith ?d . ?x a ?c, ?d } # to the end of the line
select ?c where { ?x a ?c FILTER (?c IN (:A, :B) && STR(?x) != "} SELECT SERVICE") }
ASK { :x a :A } ASK WHERE { :z a :B }
PREFIX : <http://example.org/other#>
SELECT ?select { { SELECT ?select { ?select a :A } } }
CONSTRUCT { ?x ?x ?x } WHERE { ?x <http://example.org/p> [] }
SELECT ?v { <http://example.org/y> ?p ?v } ORDER BY ?v LIMIT 3
"""
ROWS = [2, 2, 1, 0, 0, 1, 3]


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (path := tmp_path / name).write_text(PREFIXES * name.endswith(".ttl") + text, newline="")
        return path

    return write


def supports(catalogue):
    return [query.support[catalogue.graph.name] for query in catalogue.queries]


def test_queries_run_as_written_on_files(write, tmp_path):
    checked = miner.check(write("a.rq", QUERIES), write("a.ttl", DATA), output=tmp_path / "out")
    assert (supports(checked), checked.graph.verdict, checked.graph.complete) == (ROWS, "inconsistent", True)
    assert checked.graph.check.rows[checked.queries[0].id][0] == {"c": ex("A"), "d": ex("B"), "x": ex("x")}
    assert read_catalogue(tmp_path / "out") == checked

    again = miner.check(tmp_path / "out", write("b.ttl", DATA + " :z a :B ."))
    assert {change.direction for change in again.graph.check.changes} == {"up", "new"}


def test_queries_run_as_written_on_stores(write, store):
    options = miner.Options(graphs=(store.load_turtle(DATA),))
    assert supports(miner.check(write("a.rq", QUERIES), store.url, options=options)) == ROWS


def test_a_file_may_stand_beside_an_endpoint(write, store):
    schema, _, data = DATA.partition(" . ")
    options = miner.Options(graphs=(store.load_turtle(data),))
    assert (
        supports(miner.check(write("a.rq", QUERIES), write("a.ttl", f"{schema} ."), store.url, options=options)) == ROWS
    )


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("?x ?p ?y", 8),
        ("?x !:p ?y", 6),
        ("?x :q* ?y", 7),
        (":y :p ?v FILTER EXISTS { [] a :B }", 2),
        ("?x ^:p/a ?y", 4),
    ],
)
def test_every_triple_that_a_query_can_see_is_loaded(write, where, rows):
    query = write("a.rq", f"PREFIX : <http://example.org/> SELECT * {{ {where} }}")
    assert supports(miner.check(query, write("a.ttl", DATA))) == [rows]


def test_illegal_iris_are_kept(write):
    lines = (path := CASES / "invalid-iris.nt").read_text().count(" .\n")
    assert supports(miner.check(write("a.rq", "SELECT * { ?s ?p ?o }"), path)) == [lines]


def test_a_file_is_split_where_a_query_starts(write):
    queries = read_queries(write("a.rq", QUERIES + "ASK {} ASK {}"))
    assert queries[0].text == "\n".join(QUERIES.splitlines()[:4])
    assert queries[1].title == "a.rq, query 2 (line 5)"
    assert len({query.id for query in queries}) == 9


def test_rows_beyond_a_cap_are_counted(write, virtuoso_500):
    turtle = " ".join(f":x{number} a :A ." for number in range(110))
    query = write("a.rq", f"SELECT ?x ?y {{ ?x a {ex('A')} . ?y a {ex('A')} }} # no line break")
    options = miner.Options(graphs=(virtuoso_500.load_turtle(turtle),))
    assert supports(miner.check(query, virtuoso_500.url, options=options)) == [12_100]
    assert supports(miner.check(query, write("a.ttl", turtle))) == [12_100]


@pytest.mark.parametrize("fault", proxy.FAULTS)
def test_a_spoilt_reply_never_gives_a_wrong_support(write, oxigraph, fault):
    options = miner.Options(graphs=(oxigraph.load_turtle(DATA),), retries=0)
    with proxy.Proxy(oxigraph.url, proxy.only("?mark", proxy.FAULTS[fault])) as spoilt:
        checked = miner.check(write("a.rq", f"SELECT * {{ ?mark a {ex('A')} }}"), spoilt.url, options=options)
    assert (supports(checked), checked.graph.complete) in [([3], True), ([None], False)]


def test_a_time_out_stops_a_query_and_the_next_one_runs(write):
    triples = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(14))
    queries = write("a.rq", f"SELECT (COUNT(*) AS ?n) {{ {triples} }} SELECT * {{ ?x a {ex('C')} }}")
    checked = miner.check(queries, write("a.ttl", DATA), options=miner.Options(timeout=1))
    assert (supports(checked), checked.graph.verdict) == ([None, 0], "unknown")
    assert "query 1 (line 1) was not counted: it did not finish within 1 s" in checked.graph.gaps[0].message


def test_a_large_graph_is_loaded_to_disk_once(write, monkeypatch):
    monkeypatch.setattr(oxigraph_process, "_BYTES_IN_MEMORY", 0)
    path = write("a.nt", "<a:s> <a:p> <a:o> .\n")
    assert len(oxigraph_process._loaded(str(path))) == 1
    path.unlink()
    assert len(oxigraph_process._loaded(str(path))) == 1


def test_named_graphs_of_files_are_a_gap(write):
    checked = miner.check(write("a.rq", "SELECT * { GRAPH ?g { ?s ?p ?o } }"), write("a.ttl", DATA))
    assert (supports(checked), checked.graph.complete) == ([None], False)


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "SELECT * { sErViCe silent<URL>{} }",
        "SELECT * { \\u0053ERVICE <URL> {} }",
        "SELECT * { ?s ?p ?o FILTER NOT EXISTS { { SELECT * { SERVICE ?s {} } } } }",
        "SELECT * { ?s ?p ?o } ORDER BY (EXISTS { SERVICE <URL> {} })",
        "SELECT * { ?s ?p 1SERVICE<URL>{} }",
        "PREFIX : <URL> SELECT * { SERVICE:a {} }",
        "SELECT * { # \r SERVICE <URL> {}\n }",
        "SELECT * { # \\u000A SERVICE <URL> {}\n }",
        'SELECT * { ?s ?p "\\u0022 #" SERVICE <URL> {}\n }',
        "SELECT * FROM <URL> { ?s ?p ?o }",
        "DESCRIBE ?s from named <URL> { ?s ?p ?o }",
        'DEFINE get:soft "soft" SELECT * { GRAPH <URL> { ?s ?p ?o } }',
        "SELECT (<bif:http_get>('URL') AS ?page) {}",
        "PREFIX f: <java:org.example.> SELECT * { ?s f:Run ?o }",
        "SELECT * { ?s bif:contains 'a' }",
        "LOAD <URL>",
        "ASK {} ; DROP ALL",
        "INSERT DATA { <a:a> <a:b> <a:c> }",
        "SELECT * {",
    ],
)
def test_what_does_more_than_read_is_refused_before_anything_is_sent(write, oxigraph, text):
    with proxy.Proxy(oxigraph.url) as watched:
        text = text.replace("URL", watched.url)
        with pytest.raises(miner.MinerError, match="was refused"):
            miner.check(write("a.rq", f"ASK {{}}\n{text}"), watched.url)
        with pytest.raises(miner.MinerError, match="was refused"):
            miner.check(miner.Catalogue((), (), (PlainQuery("q", "title", text, {}),)), watched.url)
    assert not watched.requests


def test_the_words_of_refusals_may_be_names_and_text():
    text = "PREFIX service: <a:from> SELECT ?from { ?service service:load 'FROM'@add ; service:x '''\nSERVICE''' }"
    assert vetted(PlainQuery("q", "title", text, {})).predicates == {"<a:fromload>", "<a:fromx>"}


@pytest.mark.parametrize("case", ["ill-typed-literal", "functional-data", "alldisjoint-three-types"])
def test_a_published_query_can_be_checked_by_itself(tmp_path, case):
    [entry] = miner.mine(path := CASES / f"{case}.ttl", output=tmp_path / "out").anti_patterns
    checked = miner.check(tmp_path / "out" / "queries" / f"{entry.id}.select.rq", path)
    assert supports(checked) == [entry.support[case] * entry.pattern.symmetries]


@pytest.mark.parametrize(("content", "words"), [(b"# nothing", "holds no query"), (b"\xff", "not UTF-8")])
def test_a_file_without_queries_is_an_error(tmp_path, content, words):
    (path := tmp_path / "a.rq").write_bytes(content)
    with pytest.raises(miner.MinerError, match=words):
        miner.check(path, CASES / "kite.ttl")


def test_de_groots_queries_give_the_known_rows(datasets):
    sources = [datasets / "dbpedia" / name for name in ("ontology-2016-10.owl.gz", "dbpedia15k.nt.gz")]
    checked = miner.check(datasets / "published-queries" / "Antipatterns-DBpedia.rq", sources)
    assert supports(checked) == [45, 0, 47, 0, 94, 45, 0, 0, 0, 184, 0, 0, 92]
