import pytest

import miner
from miner.owl.forms import Name, Op, Sort
from miner.rdf.terms import ntriples_line
from tests.mining.exhaustive import dense_triples, unsplit
from tests.proxy import Proxy
from tests.samples import CASES, PREFIXES, ex
from tests.statements import text


def test_steps_follow_each_assertion_and_end_in_the_clash():
    [justification] = miner.explain(":a", CASES / "kite.ttl").justifications
    assert [(step.depth, text(step.statement)) for step in justification.steps] == [
        (0, ":a a :C"),
        (1, ":C subClassOf :D"),
        (2, ":D subClassOf :A"),
        (2, ":D subClassOf :B"),
        (0, ":A disjointWith :B"),
    ]


@pytest.mark.parametrize("case", ["all-chain", "transitive", "sameas", "functional", "haskey", "nominal", "hub12"])
def test_an_individual_has_the_justifications_that_mining_finds(case):
    catalogue, explained = miner.mine(CASES / f"{case}.ttl"), miner.explain(":a", CASES / f"{case}.ttl", limit=99)
    assert (explained.count, explained.gaps) == (catalogue.graph.justifications, ())
    assert {j.pattern.id for j in explained.justifications} == {found.id for found in catalogue.anti_patterns}


def test_links_are_followed_whose_ends_may_be_one(tmp_path):
    path = tmp_path / "graph.ttl"
    path.write_text(PREFIXES + ":p owl:propertyDisjointWith :q . :x :p :y ; :q :z . :y owl:sameAs :z .")
    assert miner.explain(":x", path).count == 1


def test_a_hub_is_counted_and_not_listed(write):
    axioms = ":A owl:disjointWith :B . :h a [ owl:onProperty :p ; owl:allValuesFrom :A ] ."
    path = write(axioms + " ".join(f":h :p :n{n} . :n{n} a :B ." for n in range(6_000)))
    hub, spoke = miner.explain(":h", path, limit=7), miner.explain(":n5", path)
    assert (hub.count, len(set(hub.justifications)), hub.gaps) == (6_000, 7, ())
    assert (spoke.count, len(spoke.justifications)) == (1, 1)


@pytest.mark.parametrize("language", ["rl", "mixed", "equality", "values", "unknown"])
def test_an_individual_has_every_justification_in_which_it_has_a_class(language, tmp_path):
    path, individual, compared = tmp_path / "graph.nt", Name(Sort.INDIVIDUAL, ex("u")), 0
    for seed in range(10):
        triples = dense_triples(language, seed)
        if (expected := unsplit(triples)) is not None:
            path.write_text("".join(f"{ntriples_line(triple)}\n" for triple in triples), encoding="utf-8")
            if individual.term in path.read_text(encoding="utf-8"):
                explained = miner.explain(individual.term, path, limit=500, options=miner.Options(reasoner="own"))
                found = {frozenset(step.statement for step in j.steps) for j in explained.justifications}
                typed = {j for j in expected if any(s.op == Op.TYPE and s.args[0] == individual for s in j)}
                assert explained.count > 500 or (typed <= found <= expected and len(found) == explained.count), seed
                compared += len(found)
    assert compared > 0


def test_a_class_is_explained():
    explained = miner.explain("http://example.org/Lightship", CASES / "unsatisfiable-class-only.ttl")
    assert [j.pattern.kind for j in explained.justifications] == ["unsatisfiable-class"]


def test_each_statement_names_its_file():
    [justification] = miner.explain(":meridian", CASES / "imports-main.ttl").justifications
    files = [step.origins[0].source.rpartition("/")[2] for step in justification.steps]
    assert files == ["imports-main.ttl"] * 4 + ["upper.ttl"]


def test_an_innocent_individual_has_none():
    assert miner.explain(":a", CASES / "consistent.ttl").count == 0


def test_an_unknown_term_is_an_error():
    with pytest.raises(miner.MinerError, match="neither an individual"):
        miner.explain(":nobody", CASES / "kite.ttl")


def test_only_the_module_is_fetched_from_an_endpoint(oxigraph, tmp_path):
    path, replies = tmp_path / "graph.ttl", []
    path.write_text(PREFIXES + ':A owl:disjointWith :B . :x a :A, :B ; rdfs:label "Ex" . :bystander a :A, :B .')
    graph = oxigraph.load(path)
    with Proxy(oxigraph.url, lambda request, reply: replies.append(reply.body) or reply) as proxy:
        explained = miner.explain(ex("x"), proxy.url, options=miner.Options(graphs=(graph,)))
    assert (explained.count, explained.labels) == (1, {ex("x"): "Ex"})
    assert {origin.graph for step in explained.justifications[0].steps for origin in step.origins} == {f"<{graph}>"}
    assert not any(b"bystander" in body for body in replies)
