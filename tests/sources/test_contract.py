"""Files and every store answer as the naive reference does over the same triples."""

import pickle
import random
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pyarrow as pa
import pytest

from miner.owl.datatypes import ILL_TYPED, value_of
from miner.owl.datatypes.built_in import DATATYPES
from miner.problems import Notes
from miner.rdf.terms import is_blank, is_literal, literal, split_literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD
from miner.sources import SourceOptions, from_triples, open_sources, patched
from miner.sources.endpoint import replies
from miner.sources.protocol import ALIASES, ASKED, Kind, Marks, Side, rows_of
from miner.sources.union import Union
from tests.literals import LITERALS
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
def never_refused(monkeypatch):
    """A query that a store rejects is split, or replaced by a scan. That would hide a faulty template."""
    statuses, check = set(), replies.check
    monkeypatch.setattr(replies, "check", lambda reply: statuses.add(reply.status) or check(reply))
    yield
    assert statuses <= {200}


@pytest.fixture
def graph(opener, never_refused):
    reopen, triples = opener
    source = reopen(batch_size=16)
    yield source, reference.in_the_labels_of(source, triples)
    assert not source.notes.gaps


def rows(scan):
    return {row for triples in scan for row in rows_of(triples)}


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
def test_batches_hold_the_whole_module_of_each_candidate_once(graph, bits):
    source, triples = graph
    screen = reference.random_screen(triples, bits, bits)
    candidates, modules = reference.candidates_of(triples, screen), reference.modules_of(triples, screen)
    also = some(individuals(triples), bits, share=0.2)
    found = fetched(source.batches(screen, also), screen)
    assert candidates and found.keys() >= candidates | (modules.keys() & also)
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


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("knows_kinds", [False, True])
def test_a_source_gives_what_modules_grow_by(place, never_refused, seed, knows_kinds):
    source = place(triples := with_aliases(reference.random_graph(seed)))()
    assert not knows_kinds or source.kinds()
    check_what_modules_grow_by(source, reference.in_the_labels_of(source, triples))
    assert not source.notes.gaps


def test_a_union_and_a_patched_source_give_it_too():
    triples = {t for t in with_aliases(reference.random_graph(2)) if not any(map(is_blank, t))}
    beside, removed = set(some(triples, 1, share=0.2)), set(some(triples, 2, share=0.2))
    main = from_triples(triples - beside)
    check_what_modules_grow_by(Union(main, [from_triples(beside)], SourceOptions()), triples)
    check_what_modules_grow_by(patched(main, removed - beside, beside), triples - (removed - beside))


def test_dead_ends_and_single_values_are_passed_over(place, never_refused):
    def same(one, other):
        return ex(one), OWL.sameAs, ex(other)

    live = {
        same("a", "b"),
        same("typed", "met"),
        same("valued", "met"),
        same("c", "self"),
        same("m", "n"),
        same("n", "m"),
    }
    dead = {same("a", "dead"), same("source", "a"), same("lone", "pair"), same("b", "named")}
    others = {
        (ex("b"), ex("p"), ex("c")),
        (ex("typed"), RDF.type, ex("A")),
        (ex("valued"), ex("p"), literal("1")),
        (ex("valued"), ex("p"), literal("2")),
        (ex("b"), ex("p"), literal("1")),
        same("self", "self"),
    }
    source, kinds = place(live | dead | others)(), reference.kinds_of(live | others)
    assert rows(source.aliases(kinds)) == live
    assert rows(source.aliases(kinds, [ex("named")])) == live | {same("b", "named")}
    groups = [[Kind(Side.OUT, ex("p"))], [Kind(Side.VALUE, ex("p"))], [Kind(Side.IN, OWL.sameAs)]]
    assert set(source.repeating(groups).to_pylist()) == {ex("valued"), ex("met")}


def test_live_links_and_repeaters_come_whole_beyond_a_row_cap(place, never_refused):
    live = {(ex(f"x{n}"), OWL.sameAs, ex(f"y{n}")) for n in range(600)}
    dead = {(ex(f"dead{n}"), OWL.sameAs, ex(f"y{n % 600}")) for n in range(700)}
    typed = {(ex(f"x{n}"), RDF.type, ex("A")) for n in range(600)}
    source = place(live | dead | typed)(batch_size=400)
    assert rows(source.aliases(reference.kinds_of(live | typed))) == live
    assert set(source.repeating([ALIASES]).to_pylist()) == {obj for _, _, obj in live}


AWKWARD = (
    "{}\n",
    "\n{}",
    "{};",
    "{};\n",
    " {}",
    "{} ",
    "x\n{}",
    "{}\nx",
    "{0} {1};\n",
    "{0} {1}",
    "{}é",
    "{}\u0660",
    "{}\r",
)
EVERYDAY = {
    XSD.date: "2000-01-31",
    XSD.dateTime: "2010-06-01T12:30:00Z",
    XSD.gYear: "1999",
    XSD.integer: "-17",
    XSD.decimal: "2.5",
    XSD.double: "1.2345678901",
    XSD.float: "0.1",
    XSD.boolean: "true",
    XSD.string: "a\ncafé",
    XSD.anyURI: "http://example.org/",
}
LARGE = ("4294967295", "4294967296", "32768", "65536", "1" + "0" * 25, "-1" + "0" * 25)


def test_no_odd_literal_is_missed(place, never_refused, request):
    """Whatever is harmless, the rest comes just as a scan brings it, with the same gaps and warnings."""
    literals = {*LITERALS, literal("1", f"{XSD.string[:-1]} x>"), literal("2000-01-31", language="en")}
    literals |= {literal(form.format(text, of[1:-1]), of) for of, text in EVERYDAY.items() for form in AWKWARD}
    literals |= {literal(text, of) for text in LARGE for of, entry in DATATYPES.items() if entry.space == "number"}
    literals -= {x for x in literals if x.endswith(RDF.XMLLiteral) and value_of(x) is ILL_TYPED}  # Virtuoso loads none
    reopen = place({(ex(f"x{n}"), ex("p"), value) for n, value in enumerate(sorted(literals))})
    kind, plain = Kind(Side.VALUE, ex("p")), reopen()
    everything = scanned(plain, [kind])
    assert len(everything) > 0.9 * len(literals)
    # A cap on rows, or labels that do not last, change the paging and not the filter.
    singly = DATATYPES if request.node.callspec.params["place"] in PLACES[:4] else [XSD.date]
    for harmless in [*([datatype] for datatype in singly), sorted(DATATYPES)]:
        source = reopen()
        found = rows(source.odd_literals({kind: harmless}))
        missed = {obj for _, _, obj in everything - found}
        assert found <= everything and source.notes == plain.notes
        assert not {obj for obj in missed if split_literal(obj).datatype not in harmless or value_of(obj) is ILL_TYPED}


@pytest.mark.parametrize("place", [place for place in PLACES if place != "file"], indirect=True)
def test_stores_pass_over_harmless_literals(place, never_refused):
    values = {of: literal(text, of) for of, text in EVERYDAY.items()} | {RDF.langString: literal("a", language="en")}
    properties = {of: ex(f"p{n}") for n, of in enumerate(values)}
    odd = {(ex("y"), prop, literal("2000-02-30", XSD.date)) for prop in properties.values()}
    reopen = place(odd | {(ex("x"), properties[of], value) for of, value in values.items()})
    assert rows(reopen().odd_literals({Kind(Side.VALUE, prop): [of] for of, prop in properties.items()})) == odd
    assert rows(reopen().odd_literals({Kind(Side.VALUE, prop): DATATYPES for prop in properties.values()})) == odd


@pytest.mark.parametrize("size", [100, 1000])
def test_each_root_has_what_serves_it_whether_few_are_wanted_or_most(place, never_refused, size):
    triples = {(ex(f"x{n}"), ex("d"), literal(f"é{n}", language="en-GB")) for n in range(size)}
    triples |= {(ex(f"x{n}"), ex("p"), ex(f"x{n // 2}")) for n in range(size)}
    triples |= {(ex(f"x{n}"), RDF.type, ex("A")) for n in range(0, size, 50)}
    triples |= {(ex(f"y{n}"), ex("p"), ex("z")) for n in range(2 * size)}
    value, link, typed = Kind(Side.VALUE, ex("d")), Kind(Side.IN, ex("p")), Kind(Side.CLASS, ex("A"))
    screen, serves = {value: Marks(0, 0), link: Marks(1, 0), typed: Marks(0, 1)}, {value: ASKED, link: 1, typed: 1}
    also, reopen = [ex(f"x{n}") for n in range(size)], place(triples)
    modules, candidates = reference.modules_of(triples, screen), reference.candidates_of(triples, screen)
    found = fetched(pickle.loads(pickle.dumps(list(reopen().batches(screen, also, serves)))), screen)
    assert found == {x: {end for end in modules[x] if x in candidates or end[0] == value} for x in also}
    assert fetched(reopen().batches(screen, also), screen) == {x: modules[x] for x in also}


def test_one_kind_can_make_a_candidate(graph):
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
