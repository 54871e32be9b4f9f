"""Patches on real stores."""

import shutil
from pathlib import Path

import pyoxigraph
import pytest

import miner
from miner import MinerError, Options
from miner.repairing.patching.sparql_update import pieces_of
from miner.sources.endpoint import Client
from tests import stores
from tests.proxy import Proxy, Reply
from tests.repairing.graphs import CONFUSED, HUB, SCHEMA, canonical, content, send_all

LITERALS = (
    SCHEMA
    + r"""
:a :age "1" . :b :age "2"^^xsd:string . :c :age "x" , "x"^^xsd:string . :d :age 1.23456789012345E0 , "0.1"^^xsd:float .
:e :age true , 1.50 , "é\n\\u\"😀"@en-GB , "2020-01-01T00:00:00.000+00:00"^^xsd:dateTime , "" .
:f :age "maybe"^^xsd:boolean , "INF"^^xsd:double , "x"^^xsd:decimal , "2020-02-30"^^xsd:date .
:g :age 7.0E0 . :h :age "08" , 8 . :i :age "# piece 1 of 2\n;" .
"""
)
BLANKS = (
    SCHEMA
    + """
[] a :Person , :Place . [] a :Person , :Place . [] a :Person . [] a :Place .
[] :age "old" . [] :age "old" . [] :age "12" ; :name "Ann" . [] :name "Ann" .
:ann :bornIn [ a :Band ; :member [ :name "x" ] , [ :name "x" ] ] . :bob :bornIn [ :member [ :name "x" ] ] .
_:one :likes _:two . _:two a :City , :Place ; :near _:one . _:self :likes _:self ; a :Band .
"""
)
GRAPHS = {"existing": CONFUSED + ":ann :bornIn :Boston .", "literals": LITERALS, "blanks": BLANKS}


@pytest.fixture(params=["oxigraph", "virtuoso"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("strategy", ["delete", "rank"])
@pytest.mark.parametrize("name", GRAPHS)
def test_apply_makes_a_store_consistent_and_undo_restores_it(server, name, strategy, tmp_path):
    graph = server.load_turtle(GRAPHS[name])
    options, original = Options(graphs=(graph,)), content(server, graph)
    result = miner.repair(server.url, output=tmp_path, strategy=strategy, options=options)
    assert (result.verdict, content(server, graph)) == ("consistent", original)

    send_all(server, tmp_path / "undo.ru")
    assert content(server, graph) == original
    miner.apply(tmp_path, server.update_url)
    assert miner.mine(server.url, options=options).graph.verdict == "consistent"
    repaired = content(server, graph)
    send_all(server, tmp_path / "patch.ru")
    assert content(server, graph) == repaired

    miner.apply(tmp_path, server.update_url, undo=True)
    assert content(server, graph) == original
    send_all(server, tmp_path / "undo.ru")
    assert content(server, graph) == original


def test_a_triple_is_changed_in_each_chosen_graph_that_has_it_and_in_no_other(server, write, tmp_path):
    data = CONFUSED.removeprefix(SCHEMA)
    graphs = [server.load_turtle(turtle) for turtle in (data, data + ":ann :bornIn :Boston .", data)]
    original, untouched = content(server, *graphs), content(server, graphs[2])
    options, out = Options(graphs=tuple(graphs[:2])), tmp_path / "out"
    miner.repair(write(SCHEMA), server.url, output=out, strategy="mcd", apply=server.update_url, options=options)
    assert miner.mine(write(SCHEMA), server.url, options=options).graph.verdict == "consistent"
    assert sum("bornIn> <http://example.org/Boston>" in quad for quad in content(server, *graphs)[0]) == 2
    assert content(server, graphs[2]) == untouched
    miner.apply(out, server.update_url, undo=True)
    assert content(server, *graphs) == original


def test_a_file_beside_an_endpoint_gets_its_own_changes(oxigraph, write, tmp_path):
    options = Options(graphs=(oxigraph.load_turtle(HUB),))
    file = write('_:x :age "old" ; :name "X" .')
    miner.repair(file, oxigraph.url, output=tmp_path / "out", options=options)
    assert (tmp_path / "out/repaired.nt").read_text() == '_:x <http://example.org/name> "X" .\n'
    assert len(pieces_of((tmp_path / "out/patch.ru").read_text())) == 1


def test_each_endpoint_gets_its_own_patch(oxigraph, virtuoso, tmp_path):
    graph = oxigraph.load_turtle(HUB)
    virtuoso.load_turtle("[] a :Person , :Band .", graph=graph)
    sources, options = (virtuoso.url, oxigraph.url), Options(graphs=(graph,))
    miner.repair(*sources, output=tmp_path, apply=oxigraph.update_url, options=options)
    assert miner.mine(*sources, options=options).graph.justifications == 1
    miner.apply(tmp_path / "endpoint-1", virtuoso.update_url)
    assert miner.mine(*sources, options=options).graph.verdict == "consistent"


@pytest.mark.parametrize("strategy", ["delete", "rank"])
@pytest.mark.parametrize("turtle", [BLANKS, CONFUSED], ids=["blanks", "confused"])
def test_the_patch_of_a_file_is_one_update_that_gives_the_repaired_graph(repair, tmp_path, turtle, strategy):
    repair(turtle, strategy=strategy)
    store = pyoxigraph.Store()
    store.load(path=tmp_path / "graph.ttl")
    original = canonical(store)
    store.update((tmp_path / "out/patch.ru").read_text())
    assert canonical(store) == canonical(pyoxigraph.parse(path=tmp_path / "out/repaired.nt")) != original
    store.update((tmp_path / "out/undo.ru").read_text())
    assert canonical(store) == original


def test_any_part_of_a_patch_with_blank_nodes_can_be_undone_or_finished(repair, tmp_path):
    repair(BLANKS)
    patch, undo = ((tmp_path / "out" / name).read_text() for name in ("patch.ru", "undo.ru"))
    for count in range(len(pieces_of(patch))):
        for rest, wanted in ((undo, "graph.ttl"), (patch, "out/repaired.nt")):
            store = pyoxigraph.Store()
            store.load(path=tmp_path / "graph.ttl")
            for update in [*pieces_of(patch)[:count], rest]:
                store.update(update)
            assert canonical(store) == canonical(pyoxigraph.parse(path=tmp_path / wanted))


def test_virtuoso_can_be_told_of_illegal_iris(virtuoso, write, tmp_path):
    (file := tmp_path / "odd.nt").write_text('<http://example.org/80%> <http://example.org/age> "old" .\n')
    graph = virtuoso.load(file, write(SCHEMA))
    options, original = Options(graphs=(graph,)), content(virtuoso, graph)
    miner.repair(virtuoso.url, output=tmp_path / "out", apply=virtuoso.update_url, options=options)
    assert miner.mine(virtuoso.url, options=options).graph.verdict == "consistent"
    miner.apply(tmp_path / "out", virtuoso.update_url, undo=True)
    assert content(virtuoso, graph) == original


def test_a_change_that_sparql_cannot_make_is_a_gap(oxigraph, write, tmp_path):
    (file := tmp_path / "odd.nt").write_text('<http://example.org/80%> <http://example.org/age> "old" .\n')
    result = miner.repair(
        oxigraph.url, output=tmp_path / "out", options=Options(graphs=(oxigraph.load(file, write(SCHEMA)),))
    )
    assert (result.verdict, [gap.kind for gap in result.gaps]) == ("unknown", ["patch"])
    assert "cannot name it: <http://example.org/80%>" in (tmp_path / "out/patch.ru").read_text()


@pytest.mark.parametrize("undo", [False, True])
def test_an_interrupted_apply_can_be_finished_or_undone(oxigraph, tmp_path, undo):
    graph = oxigraph.load_turtle(SCHEMA + "".join(f':x{n} :age "{n}" .' for n in range(600)))
    options, original = Options(graphs=(graph,), retries=1), content(oxigraph, graph)

    def lose_replies(request, reply):
        assert (tmp_path / "applied/undo.ru").read_text().count("/age>") == 600 * 3
        return reply if len(proxy.requests) < 2 else Reply(502, b"Bad Gateway")

    with Proxy(oxigraph.update_url, lose_replies) as proxy:
        with pytest.raises(MinerError, match=r"piece 2 of 5 .* run `miner apply"):
            miner.repair(oxigraph.url, output=tmp_path, strategy="trivial", apply=proxy.url, options=options)
        assert content(oxigraph, graph) != original
        with pytest.raises(MinerError, match="has been applied"):
            miner.repair(oxigraph.url, output=tmp_path, options=options)
        for name in ("patch.ru", "undo.ru"):  # the copies in applied/ suffice
            (tmp_path / name).unlink()

        proxy.fault = lambda request, reply: reply
        sent = miner.apply(tmp_path, proxy.url, undo=undo)
    if undo:
        assert content(oxigraph, graph) == original
        assert not (tmp_path / "applied").exists()
    else:
        assert sent == 4
        assert sum("^^<http://www.w3.org/2001/XMLSchema#integer>" in q for q in content(oxigraph, graph)[0]) == 600


def test_a_default_graph_that_may_be_a_union_or_a_copy_is_not_repaired(tmp_path):
    with stores.Oxigraph(union_default_graph=True) as store:
        original = content(store, graph := store.load_turtle(HUB))
        with pytest.raises(MinerError, match=f"Name the graphs with --graph, such as {graph}"):
            miner.repair(store.url, output=tmp_path, apply=store.update_url)
        assert content(store, graph) == original


def test_a_default_graph_of_its_own_is_repaired_although_a_named_one_has_the_same_triple(tmp_path):
    with stores.Oxigraph() as store:
        original = content(store, graph := store.load_turtle(HUB + " :only :in :named ."))
        store.load_turtle(HUB, stores.DEFAULT_GRAPH)
        miner.repair(store.url, output=tmp_path, apply=store.update_url)
        assert (miner.mine(store.url).graph.verdict, content(store, graph)) == ("consistent", original)


@pytest.mark.parametrize("turtle", [HUB, SCHEMA + "[] a :Person , :Place ."], ids=["named", "blank"])
@pytest.mark.parametrize("undo", [False, True])
def test_a_patch_or_undo_that_was_confirmed_and_did_not_take_is_an_error(oxigraph, tmp_path, turtle, undo):
    original = content(oxigraph, graph := oxigraph.load_turtle(turtle))
    miner.repair(oxigraph.url, output=tmp_path, options=Options(graphs=(graph,)))
    if undo:
        miner.apply(tmp_path, oxigraph.update_url)
    with (
        Proxy(lambda _: Reply(204)) as deaf,
        pytest.raises(MinerError, match=r"sent, but .* (still has|lacks|has missed) 1 "),
    ):
        miner.apply(tmp_path, deaf.url, undo=undo, query_url=oxigraph.url)
    miner.apply(tmp_path, oxigraph.update_url, undo=True)
    assert content(oxigraph, graph) == original


def test_the_undo_reverses_only_what_the_patch_changed(server, tmp_path):
    graph = server.load_turtle(SCHEMA + ':a :age "1" . :b :age "2" . :c :age "3" .')
    miner.repair(server.url, output=tmp_path, strategy="trivial", options=Options(graphs=(graph,)))
    for update in ('DELETE DATA { GRAPH <%s> { :a :age "1" } }', "INSERT DATA { GRAPH <%s> { :b :age 2 } }"):
        Client(server.url).update(f"PREFIX : <http://example.org/> {update % graph}")
    before, warnings = content(server, graph), []
    miner.apply(tmp_path, server.update_url, warn=warnings.append)
    assert "lacked 1 of the triples" in warnings[0]
    miner.apply(tmp_path, server.update_url, undo=True)
    assert content(server, graph) == before


def test_a_patch_that_was_sent_by_other_means_can_be_undone(virtuoso, write, tmp_path):
    original = content(virtuoso, graph := virtuoso.load_turtle(turtle := SCHEMA + ':b :age "2" .'))
    miner.repair(write(f"<{graph}> {{ {turtle} }}", "graph.trig"), output=tmp_path / "out")
    send_all(virtuoso, tmp_path / "out/patch.ru")
    assert content(virtuoso, graph) != original
    miner.apply(tmp_path / "out", virtuoso.url, undo=True)
    assert content(virtuoso, graph) == original


def test_a_patch_for_another_store_is_not_sent(oxigraph, jena, tmp_path):
    miner.repair(oxigraph.url, output=tmp_path, options=Options(graphs=(oxigraph.load_turtle(HUB),)))
    with pytest.raises(MinerError, match=r"nothing was sent, since .* lacks what the patch removes"):
        miner.apply(tmp_path, jena.update_url)
    assert not (tmp_path / "applied").exists()


def test_a_string_of_a_files_patch_comes_back_as_virtuoso_spelled_it(virtuoso, write, tmp_path):
    original = content(virtuoso, graph := virtuoso.load_turtle(turtle := SCHEMA + ':b :age "2"^^xsd:string .'))
    miner.repair(write(f"<{graph}> {{ {turtle} }}", "graph.trig"), output=tmp_path / "out", apply=virtuoso.url)
    miner.apply(tmp_path / "out", virtuoso.url, undo=True)
    assert content(virtuoso, graph) == original


def test_a_folder_without_a_patch_is_refused(tmp_path, oxigraph):
    with pytest.raises(MinerError, match=r"has no patch\.ru"):
        miner.apply(tmp_path, oxigraph.update_url)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("strategy", ["delete", "rank"])
def test_the_patch_of_a_file_fits_a_store_that_has_loaded_it(server, write, tmp_path, strategy):
    graph = server.load_turtle(BLANKS + ':b :age "2"^^xsd:string .')
    original = content(server, graph)[0]
    file = write(f'<{graph}> {{ {BLANKS} :b :age "2"^^xsd:string }}', "graph.trig")
    miner.repair(file, output=tmp_path / "out", strategy=strategy, apply=server.update_url)
    assert content(server, graph)[0] == canonical(pyoxigraph.parse(path=tmp_path / "out/repaired.nq"))
    miner.apply(tmp_path / "out", server.update_url, undo=True)
    assert content(server, graph)[0] == original


def test_a_folder_of_the_first_release_still_applies(oxigraph, tmp_path):
    released, graph = Path(__file__).with_name("released"), "http://example.org/released"
    prefixes, _, triples = (released / "graph.trig").read_text().partition(":released {")
    original = content(oxigraph, oxigraph.load_turtle(prefixes + triples.replace("}", ""), graph))
    folder = shutil.copytree(released / "fix", tmp_path / "fix")
    miner.apply(folder, oxigraph.update_url)
    assert content(oxigraph, graph)[0] == canonical(pyoxigraph.parse(path=folder / "repaired.nq"))
    miner.apply(folder, oxigraph.update_url, undo=True)
    assert content(oxigraph, graph) == original
