"""What is particular to endpoints. What they share with files is in the contract suite."""

import re
from dataclasses import replace

import pyoxigraph
import pytest

from miner.problems import MinerError, Notes
from miner.rdf import sparql
from miner.rdf.terms import iri, is_blank, literal, split_literal
from miner.rdf.vocabulary import OWL, RDF, XSD
from miner.sources import SourceOptions
from miner.sources.endpoint import EndpointSource, paging, replies, transport
from miner.sources.protocol import Kind, Marks, Origin, Side
from tests.proxy import FAULTS, Reply, always, capped, only, relabelled, sometimes
from tests.samples import ex, triples_of
from tests.sources import reference
from tests.sources.reference import fetched, scanned
from tests.stores import DEFAULT_GRAPH, Oxigraph, Virtuoso

A_AGAINST_B = {Kind(Side.CLASS, ex("A")): Marks(1, 0), Kind(Side.CLASS, ex("B")): Marks(0, 1)}
CROWD = "".join(f":x{i} a :A, :B . :y{i} a :A . " for i in range(40))
CANDIDATES = {ex(f"x{i}") for i in range(40)}


def opened(store, turtle, url=None, **options):
    return EndpointSource(url or store.url, SourceOptions(graphs=(store.load_turtle(turtle),), **options))


def gap_kinds(notes):
    return {gap.kind for gap in notes.gaps}


class TestGraphs:
    def test_a_triple_in_two_graphs_counts_once_and_has_two_origins(self, store):
        one, two = (
            store.load_turtle(":a :p :b, :c . :A a owl:Class ."),
            store.load_turtle(":a :p :b . :A a owl:Class ."),
        )
        store.load_turtle(":a :p :b, :unchosen .")
        source = EndpointSource(store.url, SourceOptions(graphs=(one, two)))
        shared, own = (ex("a"), ex("p"), ex("b")), (ex("a"), ex("p"), ex("c"))
        assert source.schema() == [(ex("A"), RDF.type, OWL.Class)]
        assert scanned(source) == {shared, own}
        first, second = Origin(store.url, iri(one)), Origin(store.url, iri(two))
        assert source.origins([shared, own]) == {shared: sorted([first, second]), own: [first]}
        assert not source.notes.gaps

    def test_a_blank_node_has_its_origin_in_one_of_two_graphs(self, store):
        one, two = store.load_turtle("[] a :A ."), store.load_turtle(":b a :B .")
        source = EndpointSource(store.url, SourceOptions(graphs=(one, two)))
        (triple,) = scanned(source, [Kind(Side.CLASS, ex("A"))])
        assert source.origins([triple]) == {triple: [Origin(store.url, iri(one))]}

    def test_a_misspelt_graph_is_an_error(self, store):
        with pytest.raises(MinerError, match=r"no triples in the graph urn:misspelt\. Choose among"):
            EndpointSource(store.url, SourceOptions(graphs=(store.load_turtle(":a :p :b ."), "urn:misspelt")))

    def test_a_graph_name_cannot_inject_into_a_query(self, oxigraph):
        with pytest.raises(MinerError, match="not an absolute IRI"):
            EndpointSource(oxigraph.url, SourceOptions(graphs=("urn:a> FROM <urn:b",)))

    def test_an_empty_default_graph_lists_the_named_graphs(self):
        with Oxigraph() as store:
            with pytest.raises(MinerError, match=r"no triples in its default graph\. It has no named graphs either"):
                EndpointSource(store.url)
            store.load_turtle(":a :p :b .", "urn:one")
            store.load_turtle(":a :p :c .", "urn:two")
            with pytest.raises(MinerError, match=r"--graph: urn:one, urn:two$"):
                EndpointSource(store.url)
            store.load_turtle(":a :p :d .", DEFAULT_GRAPH)
            source, triple = EndpointSource(store.url), (ex("a"), ex("p"), ex("d"))
            assert source.origins(scanned(source)) == {triple: [Origin(store.url, "")]}

    @pytest.mark.usefixtures("virtuoso")
    def test_virtuosos_system_graphs_are_not_the_users_data(self, tmp_path):
        with Virtuoso() as store:
            with pytest.raises(MinerError, match="no named graphs either"):
                EndpointSource(store.url)
            triples = reference.random_graph(3)
            store.load(reference.write(triples, tmp_path / "graph.nt"), graph="urn:data")
            source = EndpointSource(store.url)
            triples, screen = reference.in_the_labels_of(source, triples), reference.random_screen(triples, 1, 3)
            assert scanned(source) | set(source.schema()) == triples
            assert fetched(source.batches(screen), screen).keys() == reference.candidates_of(triples, screen)
            assert source.origins(triples) == {triple: [Origin(store.url, "<urn:data>")] for triple in triples}
            assert not source.notes.gaps


class TestLiterals:
    def values(self, source):
        return {obj for _, _, obj in scanned(source)}

    def test_a_string_is_one_term_with_or_without_its_datatype(self, store):
        source = opened(store, ':a :p "x", "x"^^xsd:string . :b :p "x"^^xsd:string .')
        assert self.values(source) == {literal("x")}
        assert not source.notes.gaps

    @pytest.mark.parametrize("datatype", ["double", "float"])
    def test_floats_keep_every_bit(self, store, datatype):
        texts = ["0.1", "-1.2345678", "1.2345679", "16777216", "1e-7", "3.4e38", "-0.0", "INF", "-INF", "NaN"]
        texts += ["100", "8835.07", "99999.9", "123456", "1234567", "0.00001", "-12.25"]
        if datatype == "double":
            texts += ["1.2345678901234567", "1.2345678901234569", "0.30000000000000004", "1.7976931348623157e308"]
        source = opened(store, "".join(f':x{i} :p "{text}"^^xsd:{datatype} . ' for i, text in enumerate(texts)))
        found = [split_literal(value) for value in self.values(source)]
        assert {value.datatype for value in found} == {getattr(XSD, datatype)}
        assert sorted(repr(float(value.text)) for value in found) == sorted(repr(float(text)) for text in texts)
        assert not source.notes.gaps

    @pytest.mark.parametrize(
        "value",
        [
            '"P1Y2M"^^xsd:duration',
            '"PT14S"^^xsd:duration',
            '"-P3D"^^xsd:dayTimeDuration',
            '"P1Y"^^xsd:yearMonthDuration',
            '"-0044-03-15"^^xsd:date',
            '"-0044"^^xsd:gYear',
            '"-0001"^^xsd:gYear',
            '"-0001-12-31"^^xsd:date',
        ],
    )
    def test_a_literal_that_virtuoso_garbles_is_a_gap_and_is_withheld(self, virtuoso, oxigraph, value):
        turtle = f':a :p {value}, "kept" .'
        source = opened(virtuoso, turtle)
        assert self.values(source) == {literal("kept")}
        assert gap_kinds(source.notes) == {"literal"}
        assert self.values(opened(oxigraph, turtle)) == {obj for _, _, obj in triples_of(turtle)}

    def test_a_zero_from_virtuoso_brings_a_warning(self, virtuoso):
        source = opened(virtuoso, ':a :p "abc"^^xsd:integer .')
        assert self.values(source) == {literal("0", XSD.integer)}
        assert any("ill-typed" in warning for warning in source.notes.warnings)


class TestLongReplies:
    def test_they_are_read_as_short_ones_are(self, store, tmp_path, monkeypatch):
        triples = {t for t in reference.random_graph(5) if all(is_blank(x) or sparql.is_writable(x) for x in t)}
        options = SourceOptions((store.load(reference.write(triples, tmp_path / "a.nt")),))
        monkeypatch.setattr(replies, "_FEW_BYTES", 0)
        monkeypatch.setattr(replies, "_parsed_lines", lambda lines: pytest.fail("line by line") if lines else [])
        source = EndpointSource(store.url, options)
        assert scanned(source) | set(source.schema()) == reference.in_the_labels_of(source, triples)

    def test_illegal_iris_are_kept(self, store, tmp_path, monkeypatch):
        triples = {(ex(name), ex("p"), literal("é")) for name in [*reference.ODD_NAMES, "a>b"]}
        monkeypatch.setattr(replies, "_FEW_BYTES", 0)
        options = SourceOptions((store.load(reference.write(triples, tmp_path / "a.nt")),))
        assert scanned(EndpointSource(store.url, options)) == triples


class TestNames:
    def test_an_iri_with_a_closing_bracket_is_read(self, store, tmp_path):
        triples = {(ex("a>b"), RDF.type, ex("A")), (ex("a>b"), RDF.type, ex("B")), (ex("a>b"), ex("p"), literal("é"))}
        source = EndpointSource(store.url, SourceOptions((store.load(reference.write(triples, tmp_path / "a.nt")),)))
        assert scanned(source) == triples
        assert fetched(source.batches(A_AGAINST_B), A_AGAINST_B) == reference.modules_of(triples, A_AGAINST_B)
        assert any(f"illegal IRIs, such as {ex('a>b')!r}" in warning for warning in source.notes.warnings)

    def test_a_candidate_whose_name_the_store_misspells_is_a_gap(self, oxigraph, tmp_path):
        triples = {(ex(r"a\u0041"), RDF.type, ex(name)) for name in "AB"}
        options = SourceOptions((oxigraph.load(reference.write(triples, tmp_path / "a.nt")),))
        notes = Notes()
        fetched(EndpointSource(oxigraph.url, options).batches(A_AGAINST_B), A_AGAINST_B, notes)
        assert gap_kinds(notes) == {"endpoint"}


class TestBlankNodes:
    TURTLE = ":A rdfs:subClassOf [ owl:complementOf :B ] . :named a :A, :B . " + "[] a :A, :B . " * 60

    def test_labels_that_last_are_paged(self, oxigraph, proxy):
        proxy.fault = capped(50)
        source = opened(oxigraph, self.TURTLE, proxy.url)
        assert len(fetched(source.batches(A_AGAINST_B), A_AGAINST_B)) == 61
        assert not source.notes.gaps

    def test_labels_that_do_not_last_are_a_gap_if_no_reply_holds_them_all(self, oxigraph, proxy):
        proxy.fault = lambda request, reply: relabelled(request, capped(50)(request, reply))
        source = opened(oxigraph, self.TURTLE, proxy.url)
        (_, _, node), (same_node, _, _) = source.schema()
        assert node == same_node
        assert fetched(source.batches(A_AGAINST_B), A_AGAINST_B).keys() == {ex("named")}
        assert gap_kinds(source.notes) == {"endpoint"}

    def test_a_lone_blank_node_is_found(self, store):
        source = opened(store, "[] a :A, :B .")
        assert len(fetched(source.batches(A_AGAINST_B), A_AGAINST_B)) == 1


class TestCandidates:
    def test_only_the_candidates_modules_travel(self, oxigraph, proxy):
        bodies = []
        proxy.fault = lambda _, reply: bodies.append(reply.body) or reply
        source = opened(oxigraph, CROWD + ":x1 :irrelevant :y1 .", proxy.url)
        assert fetched(source.batches(A_AGAINST_B), A_AGAINST_B).keys() == CANDIDATES
        assert not re.search(rb"example.org/y|irrelevant", b"".join(bodies))

    def test_a_store_that_cannot_find_them_is_scanned(self, oxigraph, proxy):
        proxy.fault = only("GROUP BY", FAULTS["Virtuoso's time-out"])
        source = opened(oxigraph, CROWD, proxy.url)
        assert fetched(source.batches(A_AGAINST_B), A_AGAINST_B).keys() == CANDIDATES
        assert not source.notes.gaps

    def test_a_sample_is_small_and_a_gap(self, store):
        source = opened(store, CROWD, sample=7)
        found = fetched(source.batches(A_AGAINST_B), A_AGAINST_B)
        assert len(found) == 7 and found.keys() < CANDIDATES
        assert gap_kinds(source.notes) == {"sample"}

    def test_a_screen_of_more_kinds_than_one_list_may_hold_works(self, virtuoso):
        screen = A_AGAINST_B | {Kind(Side.CLASS, ex(f"C{i}")): Marks(1, 0) for i in range(4200)}
        source = opened(virtuoso, CROWD + ":z a :C4199, :B .")
        assert fetched(source.batches(screen), screen).keys() == CANDIDATES | {ex("z")}
        assert not source.notes.gaps

    def test_kinds_that_cannot_be_listed_are_unknown_and_no_gap(self, oxigraph, proxy):
        proxy.fault = only("isLiteral", FAULTS["Virtuoso's time-out"])
        source = opened(oxigraph, CROWD, proxy.url)
        assert source.kinds() is None
        assert scanned(source) == set(triples_of(CROWD))
        assert not source.notes.gaps


class TestPaging:
    HUB = "".join(f":hub :p :x{i} . " for i in range(250))

    def test_a_silent_cap_is_learnt_once(self, oxigraph, proxy):
        proxy.fault = capped(60)
        source = opened(oxigraph, self.HUB, proxy.url)
        assert source.around([ex("hub")]) == set(triples_of(self.HUB))
        proxy.requests.clear()
        assert source.around([ex("hub")]) == set(triples_of(self.HUB))
        assert len(proxy.requests) == 1 + 5
        assert not source.notes.gaps

    def test_pages_that_overlap_are_fetched_again_in_order(self, store, monkeypatch):
        hub = "".join(f":hub :p :x{i} . " for i in range(10_500))  # Virtuoso slices sorted rows up to 10,000 only
        source = opened(store, hub)
        source.client.page_size = 5000
        page = paging.Pager.page

        def wavering(self, pattern, limit, offset=0, *, ordered=False):
            return page(self, pattern, limit, 0 if offset == 5000 and not ordered else offset, ordered=ordered)

        monkeypatch.setattr(paging.Pager, "page", wavering)
        assert source.around([ex("hub")]) == set(triples_of(hub))
        assert not source.notes.gaps

    def test_a_reply_that_is_too_large_comes_in_parts(self, oxigraph, monkeypatch):
        monkeypatch.setattr(transport, "MAX_REPLY_BYTES", 3000)
        source = opened(oxigraph, self.HUB)
        assert source.around([ex("hub")]) == set(triples_of(self.HUB))
        assert not source.notes.gaps

    @pytest.mark.parametrize("syntax", [pyoxigraph.RdfFormat.TURTLE, pyoxigraph.RdfFormat.RDF_XML])
    def test_a_store_without_n_triples_is_read(self, oxigraph, proxy, syntax):
        def converted(_, reply):
            body = pyoxigraph.serialize(pyoxigraph.parse(reply.body, pyoxigraph.RdfFormat.N_TRIPLES), format=syntax)
            return replace(reply, body=body, headers={"Content-Type": syntax.media_type})

        proxy.fault = only("CONSTRUCT", converted)
        assert scanned(opened(oxigraph, self.HUB, proxy.url)) == set(triples_of(self.HUB))

    def test_the_one_module_that_cannot_be_had_is_the_only_gap(self, oxigraph, proxy):
        proxy.fault = only(ex("x7"), FAULTS["Virtuoso's time-out"])
        notes = Notes()
        found = fetched(opened(oxigraph, CROWD, proxy.url).batches(A_AGAINST_B), A_AGAINST_B, notes)
        (gap,) = notes.gaps
        assert found.keys() == CANDIDATES - {ex("x7")}
        assert gap.kind == "timeout" and ex("x7") in gap.message

    def test_an_outage_is_an_error_and_not_a_heap_of_gaps(self, oxigraph, proxy):
        (batch,) = opened(oxigraph, CROWD, proxy.url, retries=1).batches(A_AGAINST_B)
        proxy.fault = always(Reply(503))
        with pytest.raises(MinerError, match=r"cannot query .* status 503"):
            batch.fetch(Notes())

    @pytest.mark.large
    def test_nells_schema_comes_whole_under_a_cap_of_10000(self, virtuoso, datasets):
        source = EndpointSource(virtuoso.url, SourceOptions((virtuoso.load(datasets / "nell/ontology.ttl.gz"),)))
        assert sum(predicate == OWL.disjointWith for _, predicate, _ in source.schema()) == 356_427
        assert not source.notes.gaps


@pytest.fixture(scope="module")
def graph(oxigraph, tmp_path_factory):
    triples = reference.random_graph(4, size=80)
    options = SourceOptions((oxigraph.load(reference.write(triples, tmp_path_factory.mktemp("faults") / "g.nt")),))
    triples = reference.in_the_labels_of(EndpointSource(oxigraph.url, options), triples)
    return replace(options, batch_size=8), triples, reference.random_screen(triples, 4, 3)


@pytest.mark.usefixtures("no_back_off")
class TestFaults:
    def read(self, proxy, graph):
        """Check that nothing false was read, and return whether all was read, and whether there were gaps."""
        options, triples, screen = graph
        source = EndpointSource(proxy.url, options)
        schema, kinds = set(source.schema()), source.kinds()
        modules, true_modules = (
            fetched(source.batches(screen), screen, source.notes),
            reference.modules_of(triples, screen),
        )
        assert schema <= triples and kinds in (None, reference.kinds_of(triples))
        assert all(module <= true_modules[root] for root, module in modules.items())
        expected = {root: true_modules[root] for root in reference.candidates_of(triples, screen)}
        return schema == reference.schema_of(triples) and modules == expected, bool(source.notes.gaps)

    @pytest.mark.parametrize("fault", FAULTS)
    def test_each_fault_leaves_a_read_exact_or_with_a_gap(self, proxy, graph, fault):
        proxy.fault = sometimes([FAULTS[fault]], share=0.2, seed=1)
        is_exact, has_gaps = self.read(proxy, graph)
        assert is_exact or has_gaps

    @pytest.mark.parametrize("fault", sorted(FAULTS.keys() - {"low count"}))
    def test_a_fault_in_every_graph_is_a_gap(self, proxy, graph, fault):
        proxy.fault = only("CONSTRUCT", FAULTS[fault])
        source = EndpointSource(proxy.url, replace(graph[0], retries=0))
        assert source.around([ex("x1")]) < reference.assertions_of(graph[1], [ex("x1")])
        assert any(ex("x1") in gap.message for gap in source.notes.gaps)

    def test_most_reads_get_over_a_mix_of_faults(self, proxy, graph):
        outcomes = []
        for seed in range(8):
            proxy.fault = sometimes(FAULTS.values(), share=0.15, seed=seed)
            outcomes.append(self.read(proxy, graph))
        assert (False, False) not in outcomes
        assert outcomes.count((True, False)) > 4
