"""A store too large for one query, or for a whole run: splitting, sampling, and saying so beforehand."""

import re
from dataclasses import replace

import pytest

import miner
from miner import Options
from miner.catalogue.totals import family_totals
from miner.sources.endpoint import forecast, sampling
from miner.sources.protocol import Kind, Marks, Side, rows_of
from tests.mistakes import FAN, WORLD, each
from tests.proxy import Proxy, Reply
from tests.samples import ex, triples_of
from tests.sources import reference
from tests.sources.endpoint.test_source import opened
from tests.sources.reference import fetched

pytestmark = pytest.mark.usefixtures("no_back_off")

TOO_COSTLY = Reply(500, b"Virtuoso 42000 Error The estimated execution time 812 (sec) exceeds the limit of 400 (sec).")


def refusing(words, terms, most):
    """A store that refuses the queries with these words that name more than so many terms of this form."""

    def fault(request, reply):
        return TOO_COSTLY if words in request.query and len(set(re.findall(terms, request.query))) > most else reply

    return fault


def scans(proxy):
    return [r.query for r in proxy.requests if re.search(r"VALUES \?[op] ", r.query) and "REGEX" not in r.query]


class TestSplitting:
    SCREEN = {Kind(Side.CLASS, ex(f"{c}{n}")): Marks(int(c == "A"), int(c == "B")) for c in "AB" for n in range(4)}  # noqa: RUF012
    TURTLE = "".join(f":x{a}{b} a :A{a} , :B{b} . :y{a}{b} a :A{a} , :A{b} . " for a in range(4) for b in range(4))

    def expected(self):
        modules = reference.modules_of(triples_of(self.TURTLE), self.SCREEN)
        return {root: module for root, module in modules.items() if "/x" in root}

    @pytest.mark.parametrize("most", [6, 3, 2])
    def test_the_candidates_are_asked_for_by_class(self, store, most):
        with Proxy(store.url, refusing("HAVING", r"/[AB]\d>", most)) as proxy:
            source = opened(store, self.TURTLE, proxy.url)
            assert fetched(source.batches(self.SCREEN), self.SCREEN) == self.expected()
        assert not scans(proxy) and not source.notes.gaps

    def test_only_the_part_that_is_still_refused_is_downloaded(self, oxigraph, proxy):
        proxy.fault = refusing("HAVING", r"/[AB]0>", 1)
        source = opened(oxigraph, self.TURTLE, proxy.url)
        assert fetched(source.batches(self.SCREEN), self.SCREEN) == self.expected()
        assert set(re.findall(r"/([AB]\d)>", "".join(scans(proxy)))) == {"A0", "B0"}

    def test_literals_and_repeated_values_are_asked_for_by_property(self, oxigraph, proxy):
        kinds = [Kind(Side.VALUE, ex(f"d{n}")) for n in range(3)]
        turtle = "".join(f':x{n} :d{n} 1 , "odd" . :y :d{n} 2 . ' for n in range(3))
        source = opened(oxigraph, turtle, proxy.url)
        proxy.fault = refusing("REGEX", r"/d\d>", 1)
        odd = source.odd_literals({kind: ["<http://www.w3.org/2001/XMLSchema#integer>"] for kind in kinds})
        assert [obj for page in odd for _, _, obj in rows_of(page)] == ['"odd"'] * 3
        proxy.fault = refusing("HAVING", r"/d\d>", 1)
        assert set(source.repeating([[kind] for kind in kinds]).to_pylist()) == {ex(f"x{n}") for n in range(3)}
        assert not scans(proxy) and not source.notes.gaps


def crowded(size):
    """Three mistakes that are made `size` times, and three that are made once. One of those is at a hub."""
    schema = """:Person owl:disjointWith :Place . :knows rdfs:domain :Person . :in rdfs:range :Place .
        :likes rdfs:range :Person . :born a owl:DatatypeProperty , owl:FunctionalProperty ; rdfs:range xsd:date .
        :Cat owl:disjointWith :Dog . :tom a :Cat . :tom owl:sameAs :pet . :rex a :Dog ; owl:sameAs :pet .
        :rome a :Place ; :knows :tom . :ann :likes :hub . """
    return schema + "".join(
        f""":a{n} a :Person , :Place . :b{n} :born "{n}" . :c{n} :born "2001-01-01"^^xsd:date , "2002-01-01"^^xsd:date .
            :d{n} :in :hub . :e{n} a :Place ; owl:sameAs :f{n} . :f{n} a :Place . """
        for n in range(size)
    )


def sampled(store, size):
    """The catalogue, and the bytes that it took."""
    sizes = []
    with Proxy(store.url, lambda _, reply: sizes.append(len(reply.body)) or reply) as proxy:
        options = Options(graphs=(store.load_turtle(crowded(size)),), sample=6, reasoner="own")
        return miner.mine(proxy.url, options=options), sum(sizes)


def titles(catalogue):
    return {total.family.title for total in family_totals(catalogue)}


def test_a_sample_finds_every_kind_of_mistake_and_nothing_else(store, write):
    (catalogue, _), whole = sampled(store, 5), miner.mine(write(crowded(5)), options=Options(reasoner="own"))
    assert titles(catalogue) == titles(whole) and len(titles(whole)) >= 6
    assert {found.id for found in catalogue.anti_patterns} <= {found.id for found in whole.anti_patterns}
    assert [gap.kind for gap in catalogue.graph.gaps] == ["sample"]


@pytest.mark.parametrize("name", ["oxigraph", "virtuoso"])
def test_a_sample_does_not_grow_with_the_graph_and_keeps_the_rare_mistakes(name, request):
    (_, few), (catalogue, many) = (sampled(request.getfixturevalue(name), size) for size in (100, 1000))
    assert many < 1.2 * few
    assert {"Class against class", "Class against domain", "Range against range"} <= titles(catalogue)


def test_a_sample_does_without_the_queries_that_read_the_whole_graph(store, monkeypatch):
    """They hang or are refused, and most classes of the schema are not in use."""
    unused = each(":Unused# rdfs:subClassOf :Cat . :Spare# rdfs:subClassOf :Dog .", 100)
    graph = store.load_turtle(f":Cat owl:disjointWith :Dog . {unused} :x a :Unused7 , :Spare70 .")

    def fault(request, reply):
        is_survey = re.search(r"\?x (a )?\?s|GROUP BY \?term", request.query)
        return (replace(reply, seconds_a_byte=60) if hangs else TOO_COSTLY) if is_survey else reply

    if hangs := store.name == "oxigraph":  # the others may need a second for any query
        monkeypatch.setattr(sampling, "_SECONDS", 1)
    with Proxy(store.url, fault) as proxy:
        found = miner.mine(proxy.url, options=Options(graphs=(graph,), sample=5, reasoner="own")).graph
    assert (found.justifications, [gap.kind for gap in found.gaps]) == (1, ["sample"])


@pytest.mark.parametrize(("count", "expected"), [(3, 3), (1100, 0)])
def test_a_sample_fetches_blank_nodes_only_if_they_are_few(oxigraph, count, expected):
    graph = oxigraph.load_turtle(":A owl:disjointWith :B . :x a :A , :B . " + "[] a :A , :B . " * count)
    found = miner.mine(oxigraph.url, options=Options(graphs=(graph,), sample=5, reasoner="own")).graph
    assert expected <= found.justifications <= expected + 1


def test_a_sample_of_all_kinds_is_bounded_where_they_cannot_be_listed(oxigraph, proxy, monkeypatch):
    monkeypatch.setattr(sampling, "_WINDOW", 2)
    proxy.fault = refusing("isLiteral", r"\?x", 0)
    source = opened(oxigraph, each(":x# a :A .", 50), proxy.url, sample=10)
    assert (source.kinds(), sum(map(len, source.scan()))) == (None, 20)
    assert [gap.kind for gap in source.notes.gaps] == ["sample"]


def test_a_samples_plan_mends_an_unintended_equivalence_and_not_its_victims(oxigraph):
    options = Options(graphs=(oxigraph.load_turtle(WORLD + FAN),), sample=10, reasoner="own")
    [step] = miner.mine(oxigraph.url, options=options).graph.plan
    assert [axiom.op for axiom in step.replacements] == ["subPropertyOf"] * 2


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, ["has 4 triples. A full run takes roughly 31 requests and 40 seconds"]), ({"sample": 5}, [])],
)
def test_a_long_run_is_announced_once(oxigraph, monkeypatch, options, expected):
    graph, told = oxigraph.load_turtle(":A owl:disjointWith :B . :x a :A , :B . :y a :A ."), []
    options = Options(graphs=(graph,), tell=told.append, reasoner="own", **options)
    miner.mine(oxigraph.url, options=options)
    assert not told
    monkeypatch.setattr(forecast, "_TRIPLES_A_SECOND", 0.1)
    miner.mine(oxigraph.url, options=options)
    assert len(told) == len(expected) and all(words in told[0] for words in expected)
