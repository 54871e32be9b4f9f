"""Files and every store answer as the naive reference does over the same triples."""

import pickle
import random
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pyarrow as pa
import pytest

from miner.problems import Notes
from miner.rdf.terms import is_blank, is_literal, literal
from miner.rdf.vocabulary import OWL, RDF, RDFS
from miner.sources import SourceOptions, from_triples, open_sources, patched
from miner.sources.endpoint import replies
from miner.sources.protocol import ALIASES, Kind, Marks, Side, rows_of
from miner.sources.union import Union
from tests.proxy import Proxy, relabelled
from tests.samples import ex
from tests.sources import reference
from tests.sources.reference import fetched, scanned

PLACES = ["file", "oxigraph", "jena", "virtuoso", "virtuoso_500", "oxigraph, with labels that do not last"]


@pytest.fixture(scope="module", params=PLACES)
def place(request, tmp_path_factory):
    """Puts triples in a file or a store, and returns a function that opens them."""
    with ExitStack() as stack:
        store = None if request.param == "file" else request.getfixturevalue(request.param.partition(",")[0])
        url = stack.enter_context(Proxy(store.url, relabelled)).url if "," in request.param else store and store.url

        def put(triples):
            file = reference.write(triples, tmp_path_factory.mktemp("contract") / "graph.nt")
            graphs = (store.load(file),) if store else ()
            return lambda **options: stack.enter_context(
                open_sources([url or file], SourceOptions(graphs=graphs, **options))
            )

        yield put


@pytest.fixture(scope="module", params=[1, 2])
def opener(request, place):
    triples = reference.random_graph(request.param)
    return place(triples), triples


@pytest.fixture
def graph(opener, monkeypatch):
    # A query that a store rejects is split and asked again, which would hide a faulty template.
    statuses, check = set(), replies.check
    monkeypatch.setattr(replies, "check", lambda reply: statuses.add(reply.status) or check(reply))
    reopen, triples = opener
    source = reopen(batch_size=16)
    yield source, reference.in_the_labels_of(source, triples)
    assert not source.notes.gaps and statuses <= {200}


def some(items, seed, share=0.4):
    rng = random.Random(seed)
    return [item for item in sorted(items) if rng.random() < share]


def individuals(triples):
    return {term for subject, _, obj in triples for term in (subject, obj) if not is_literal(term)}


def test_the_schema_is_the_schema_triples_once_each(graph):
    source, triples = graph
    assert sorted(source.schema()) == sorted(reference.schema_of(triples))


def test_the_kinds_are_those_of_the_assertions(graph):
    source, triples = graph
    assert source.kinds() == reference.kinds_of(triples)


def test_a_scan_gives_the_assertions_of_its_kinds(graph):
    source, triples = graph
    kinds = reference.kinds_of(triples)
    for chosen in (some(kinds, 1), some(kinds, 2), [], None, *([kind] for kind in some(kinds, 3, share=0.2))):
        assert scanned(source, chosen) == reference.assertions_of(triples, kinds=chosen)


def test_the_schema_is_never_scanned_as_assertions(graph):
    source, _ = graph
    kinds = [Kind(Side.CLASS, OWL.Class), Kind(Side.OUT, RDFS.subClassOf), Kind(Side.OUT, RDF.type)]
    assert scanned(source, kinds) == source.around([ex("A"), ex("B"), ex("x0")], kinds) == set()


def test_around_gives_the_assertions_that_touch_the_individuals(graph):
    source, triples = graph
    kinds, everyone = reference.kinds_of(triples), individuals(triples) | {ex("stranger")}
    by_side = [[kind for kind in kinds if kind.side == side] for side in Side]
    for seed, chosen in enumerate([None, [], some(kinds, 1), some(kinds, 2, share=0.1), *by_side]):
        roots = some(everyone, seed)
        assert source.around(roots, chosen) == reference.assertions_of(triples, roots, chosen)
    assert source.around([]) == set()


def test_around_finds_each_odd_name_and_blank_node_by_itself(graph):
    source, triples = graph
    for term in [*map(ex, reference.ODD_NAMES), *filter(is_blank, individuals(triples))]:
        assert source.around([term]) == reference.assertions_of(triples, [term])


@pytest.mark.parametrize("bits", [1, 5, 64])
def test_batches_hold_the_whole_module_of_each_suspect_once(graph, bits):
    source, triples = graph
    screen = reference.random_screen(triples, bits, bits)
    suspects, modules = reference.suspects_of(triples, screen), reference.modules_of(triples, screen)
    also = some(individuals(triples), bits, share=0.2)
    found = fetched(source.batches(screen, also), screen)
    assert suspects and found.keys() >= suspects | (modules.keys() & also)
    assert found == {root: modules[root] for root in found}


def check_what_modules_grow_by(source, triples):
    kinds, everyone = reference.kinds_of(triples), sorted(individuals(triples) | {ex("stranger")})
    chosen, groups = some(kinds, 1), [everyone[::3], [], everyone[1::3]]
    modules = reference.modules_of(triples, chosen)
    batches = source.stars(chosen, [pa.array(roots, pa.string()) for roots in groups])
    for roots, batch in zip(groups, batches, strict=True):
        assert fetched([batch], chosen) == {root: modules[root] for root in roots if root in modules}

    groups = [some(kinds, seed, share=0.1) for seed in range(30)]
    for asked in (groups[:1], groups[:3], groups, []):
        twice = {x for group in asked for x, module in reference.modules_of(triples, group).items() if len(module) > 1}
        assert twice <= set(source.repeating(asked).to_pylist()) and (twice or len(asked) < 3)

    relevant, named = {*some(kinds, 2, share=0.1), *ALIASES}, some(everyone, 3, share=0.2)
    busy = {x for x, module in reference.modules_of(triples, relevant).items() if len(module) > 1}.union(named)
    aliases = reference.assertions_of(triples, kinds=ALIASES)
    live = {link for link in aliases if busy.issuperset(link[::2])}
    assert set() < live <= {row for rows in source.aliases(relevant, named) for row in rows_of(rows)} <= aliases

    values = {kind: () for kind in kinds if kind.side == Side.VALUE}
    found = {row for rows in source.odd_literals(values) for row in rows_of(rows)}
    assert found == reference.assertions_of(triples, kinds=values)


def with_aliases(triples):
    """Some of the links are dead ends."""
    rng, everyone = random.Random(0), sorted(term for term in individuals(triples) if not is_blank(term))
    everyone += [ex(f"alias{n}") for n in range(len(everyone))]
    pairs = (rng.sample(everyone, 2) for _ in range(len(everyone) // 2))
    return triples | {(one, OWL.sameAs, other) for one, other in pairs}


def test_a_source_gives_what_modules_grow_by(place):
    source = place(triples := with_aliases(reference.random_graph(1)))()
    check_what_modules_grow_by(source, reference.in_the_labels_of(source, triples))


def test_a_union_and_a_patched_source_give_it_too():
    triples = {t for t in with_aliases(reference.random_graph(2)) if not any(map(is_blank, t))}
    beside, removed = set(some(triples, 1, share=0.2)), set(some(triples, 2, share=0.2))
    main = from_triples(triples - beside)
    check_what_modules_grow_by(Union(main, [from_triples(beside)], SourceOptions()), triples)
    check_what_modules_grow_by(patched(main, removed - beside, beside), triples - (removed - beside))


def test_files_pass_over_dead_ends_and_single_values():
    live = (ex("a"), OWL.sameAs, ex("b"))
    triples = [live, (ex("a"), OWL.sameAs, ex("dead")), (ex("b"), ex("p"), ex("c"))]
    source, link = from_triples(triples), Kind(Side.OUT, ex("p"))
    assert [row for rows in source.aliases({link, *ALIASES}) for row in rows_of(rows)] == [live]
    assert source.repeating([[link], ALIASES]).to_pylist() == [ex("a")]


def test_one_kind_can_make_a_suspect(graph):
    source, triples = graph
    for side in Side:
        screen = {min(kind for kind in reference.kinds_of(triples) if kind.side == side): Marks(1, 1)}
        assert fetched(source.batches(screen), screen) == reference.modules_of(triples, screen)


def test_an_empty_screen_has_no_modules(graph):
    source, _ = graph
    assert fetched(source.batches({}, [ex("x1")]), {}) == {}


def test_batches_can_be_pickled_and_fetched_in_threads(graph):
    source, triples = graph
    screen = reference.random_screen(triples, 5, 5)
    batches = list(source.batches(screen))
    with ThreadPoolExecutor(3) as pool:
        parts = pool.map(lambda batch: fetched([pickle.loads(pickle.dumps(batch))], screen), batches)
    assert {root: module for part in parts for root, module in part.items()} == fetched(batches, screen) != {}


def test_keys_and_the_fingerprint_are_the_same_in_a_later_run(opener, place):
    reopen, triples = opener
    screen = reference.random_screen(triples, 5, 5)
    first, second = reopen(batch_size=8), reopen(batch_size=8)
    keys = [batch.key for batch in first.batches(screen)]
    assert keys and sorted(set(keys)) == sorted(batch.key for batch in second.batches(screen))
    assert all(re.fullmatch(r"[\w.-]+", key) for key in keys)
    other = place(triples | {(ex("one"), ex("more"), ex("triple"))})()
    assert first.fingerprint() == second.fingerprint() != other.fingerprint()


def test_origins_are_given_for_stated_triples_only(graph):
    source, triples = graph
    unstated = {(ex("x1"), ex("p"), ex("stranger")), (ex("x1"), ex("p"), literal("unsaid"))}
    origins = source.origins(triples | unstated)
    assert origins.keys() == triples
    assert {len(places) for places in origins.values()} == {1}


def test_a_hub_and_a_schema_larger_than_a_row_cap_come_whole(place):
    hub = {(ex(f"é{i}"), ex("p"), ex("hub")) for i in range(1200)} | {(ex("hub"), RDF.type, ex("A"))}
    schema = {(ex(f"C{i}"), OWL.disjointWith, ex("A")) for i in range(1000)}
    source, notes = place(hub | schema)(), Notes()
    screen = {Kind(Side.IN, ex("p")): Marks(1, 0), Kind(Side.CLASS, ex("A")): Marks(0, 1)}
    assert set(source.schema()) == schema
    assert fetched(source.batches(screen), screen, notes) == reference.modules_of(hub, screen)
    assert scanned(source) == source.around([ex(f"é{i}") for i in range(5000)] + [ex("hub")]) == hub
    assert not source.notes.gaps | notes.gaps
