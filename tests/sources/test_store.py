"""The store, and the views over stores, against the protocol read literally."""

import pickle
import random
from collections import defaultdict
from contextlib import ExitStack
from functools import reduce
from operator import or_

import numpy as np
import pytest

from miner.problems import MinerError, Notes
from miner.rdf.vocabulary import OWL, RDF, RDFS, is_schema
from miner.sources import SourceOptions, from_triples, open_sources, patched
from miner.sources.files import arrays, screening, store
from miner.sources.protocol import MODULES, Kind, Marks, Side, ends
from miner.sources.union import Union
from tests.samples import ex


def random_graph(rng, size=300):
    individuals = [ex(f"x{number}" + "long" * 100 * (number == 0)) for number in range(60)]
    objects = [*individuals, ex("A"), ex("B"), OWL.Class, '"a b"', '"1"@en']
    predicates = [ex("p"), ex("q"), ex("r"), RDF.type, RDFS.subClassOf]
    return [(rng.choice(individuals), rng.choice(predicates), rng.choice(objects)) for _ in range(size)]


def lines(triples):
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


def assert_keeps_the_protocol(source, triples, rng):
    assertions = {triple for triple in triples if not is_schema(*triple[1:])}
    rows = {row for triple in assertions for row in ends(triple)}
    kinds = sorted({kind for _, kind, _ in rows})
    relevant = sorted(kind for kind in kinds if rng.random() < 0.7)
    screen = {kind: Marks(rng.choice([0, 1, 2, 1 << 63]), rng.choice([0, 0, 1, 1 << 63])) for kind in relevant}
    some = {*rng.sample(sorted({root for root, _, _ in rows}), 5), ex("absent")}

    assert sorted(source.schema()) == sorted(set(triples) - assertions)
    assert source.kinds() >= set(kinds)
    assert {row for part in source.scan(relevant) for row in store.rows_of(part)} == {
        triple for triple in assertions if any(kind in screen for _, kind, _ in ends(triple))
    }
    assert source.around(some, relevant) == {
        triple for triple in assertions if any(root in some and kind in screen for root, kind, _ in ends(triple))
    }
    assert set(source.origins([*triples, (ex("x1"), ex("absent"), ex("x2"))])) == set(triples)

    modules = defaultdict(set)
    for root, kind, other in rows:
        if kind in screen:
            modules[root].add((kind, other))
    marks = {root: zip(*(screen[kind] for kind, _ in module), strict=True) for root, module in modules.items()}
    candidates = {root for root, (has, opposes) in marks.items() if reduce(or_, has) & reduce(or_, opposes)}
    batches = pickle.loads(pickle.dumps(list(source.batches(screen, some))))
    fetched = {}
    for batch in batches:
        table, found = batch.fetch(Notes()), defaultdict(set)
        assert table.schema == MODULES
        for row in table.to_pylist():
            found[row["root"]].add((relevant[row["kind"]], row["other"]))
        assert fetched.keys().isdisjoint(found)
        fetched |= found
    assert fetched.keys() >= candidates | (some & modules.keys())
    assert fetched == {root: modules[root] for root in fetched}
    assert len({batch.key for batch in batches}) == len(batches)
    return fetched.keys() - candidates - some


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("options", [{}, {"memory_limit": 1, "batch_size": 7}], ids=["in memory", "spilled"])
def test_the_store_fetches_exactly_the_candidates(seed, options, tmp_path):
    rng = random.Random(seed)
    triples = random_graph(rng)
    (tmp_path / "graph.nt").write_text(lines(triples))
    with open_sources([tmp_path / "graph.nt"], SourceOptions(**options)) as source:
        assert not assert_keeps_the_protocol(source, triples, rng)


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(store, "SEGMENT_ROWS", 20)
    monkeypatch.setattr(screening, "BATCH_ROWS", 30)
    rng = random.Random(0)
    triples = random_graph(rng)
    assert not assert_keeps_the_protocol(from_triples(triples, options=SourceOptions(workers=4)), triples, rng)


def test_collisions_of_hashes_only_add_candidates(monkeypatch, mine_turtle):
    hashes = arrays.hashes
    for module in (arrays, screening, store):
        monkeypatch.setattr(module, "hashes", lambda *terms: hashes(*terms) << np.uint64(59))
    rng = random.Random(0)
    triples = random_graph(rng)
    assert assert_keeps_the_protocol(from_triples(triples, options=SourceOptions(batch_size=3)), triples, rng)
    aliased = " ".join(f":x{n} a :A ; :d 1 ; owl:sameAs :y{n} . :y{n} a :B ; :d 2 ." for n in range(40))
    graph = mine_turtle(f":A owl:disjointWith :B . :d a owl:FunctionalProperty . {aliased}", batch_size=2)
    assert (graph.justifications, graph.gaps) == (80, ())


@pytest.mark.parametrize("seed", range(10))
def test_a_patched_source_is_the_changed_graph(seed):
    rng = random.Random(seed)
    triples, added = random_graph(rng), random_graph(rng, 10)
    removed = [*rng.sample(triples, 50), added[0]]
    view = patched(from_triples(triples, options=SourceOptions(batch_size=7)), removed, added)
    assert_keeps_the_protocol(view, sorted(set(triples) - set(removed) | set(added)), rng)
    assert not view.origins(set(removed) - set(added))


@pytest.mark.parametrize("seed", range(10))
def test_a_union_joins_individuals_that_are_split_between_sources(seed):
    rng = random.Random(seed)
    parts = [random_graph(rng, size) for size in (200, 10, 10)]
    main, *others = map(from_triples, parts)
    union = Union(main, others, SourceOptions(batch_size=7))
    assert_keeps_the_protocol(union, [triple for part in parts for triple in part], rng)


def test_a_union_keeps_blank_nodes_apart():
    main, *others = (from_triples([("_:b", RDF.type, ex(name))]) for name in "ABC")
    union = Union(main, others, SourceOptions())
    triples = [row for part in union.scan() for row in store.rows_of(part)]
    assert len({subject for subject, _, _ in triples}) == 3
    assert all(union.around([triple[0]]) == {triple} for triple in triples)
    assert set(union.origins(triples)) == set(triples)


def test_batches_stay_small_but_a_hub_is_not_split(monkeypatch):
    monkeypatch.setattr(screening, "BATCH_ROWS", 10)
    triples = [(ex("hub"), ex("p"), ex(number)) for number in range(25)]
    screen = {Kind(side, ex("p")): Marks(1, 1) for side in (Side.OUT, Side.IN)}
    *others, hub = sorted(len(batch.fetch(Notes())) for batch in from_triples(triples).batches(screen))
    assert (hub, sum(others), max(others)) == (25, 25, 10)


def test_keys_and_fingerprint_depend_on_the_graph_alone(tmp_path):
    triples = random_graph(random.Random(0))
    screen = {Kind(Side.OUT, ex("p")): Marks(1, 1)}

    def identity(triples, **options):
        (tmp_path / "graph.nt").write_text(lines(triples))
        with open_sources([tmp_path / "graph.nt"], SourceOptions(batch_size=5, **options)) as source:
            return source.fingerprint(), [batch.key for batch in source.batches(screen)]

    assert identity(triples) == identity(triples[::-1], memory_limit=1)
    assert identity(triples)[0] != identity([(*triples[0][:2], ex("other")), *triples[1:]])[0]


def test_spilled_files_lie_in_scratch_until_the_source_is_closed(tmp_path):
    (tmp_path / "graph.nt").write_text(lines(random_graph(random.Random(0))))
    scratch = tmp_path / "scratch"
    with ExitStack() as stack:
        options = SourceOptions(memory_limit=1, scratch=scratch)
        source = stack.enter_context(open_sources([tmp_path / "graph.nt"], options))
        (batch,) = source.batches({Kind(Side.OUT, ex("p")): Marks(1, 1)})
        assert any(scratch.iterdir())
    assert not any(scratch.iterdir())
    with pytest.raises(MinerError, match="every worker sees"):
        batch.fetch(Notes())
