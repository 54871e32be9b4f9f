import random
from itertools import product

import networkx as nx
import pytest

import miner
from miner.checking.body_counting import condition_holds
from miner.mining.report import catalogue_of
from miner.owl.forms import Name, Op, Sort, form, names, renamed
from miner.owl.schema import Declarations
from miner.patterns.canonical import Structure
from miner.patterns.generalise import Generaliser
from miner.patterns.isomorphism import are_isomorphic, is_generalised
from miner.patterns.pattern import instance_of
from miner.rdf.terms import literal
from miner.rdf.vocabulary import XSD
from miner.reasoning import hermit
from miner.reasoning.reasoner import Reasoner
from tests.mining.exhaustive import mined, random_triples
from tests.random_graphs import GENERATORS
from tests.samples import CASES, ex, triples_of
from tests.statements import statements_of, text

VALUES = [literal(str(n), XSD.integer) for n in (-1, 0, 1, 2, 3)]
VALUES += [literal(f"{n}.{half}", XSD.decimal) for n in (-1, 0, 1, 2) for half in "05"] + ['"a"', '"b"', '"c"']


def pattern_of(turtle):
    statements, declarations = statements_of(triples_of(turtle))
    assertions = {s for s in statements if s.op in (Op.TYPE, Op.LINK, Op.SAME, Op.DIFFERENT)}
    return Generaliser(Reasoner(declarations, "own")).pattern_of(frozenset(statements - assertions), assertions)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("both-directions", ["50e60383b83f"]),
        ("kite", ["21aad528fdf3", "52b3739e0d77", "d9c1ef603eb7"]),
        ("alldisjoint-three-types", ["33ffb25630ae"]),
        ("functional-data", ["9405a6f5190b"]),
        ("ill-typed-literal", ["b488f22a33e3"]),
        ("nominal", ["445ea20fafc2"]),
        ("haskey", ["a3f4db08f4f2"]),
        ("union-domain", ["ab715fe7e1b9"]),
        ("data-range", ["6d5eafcf7309"]),
    ],
)
def test_ids_never_change(case, expected):
    assert [found.id for found in miner.mine(CASES / f"{case}.ttl").anti_patterns] == expected


def test_an_inconsistent_set_with_a_statement_to_spare_has_no_pattern():
    assert pattern_of(":A owl:disjointWith :B . :C rdfs:subClassOf :A . :x a :A, :B, :C .") is None


def test_an_nary_axiom_keeps_only_the_members_that_are_used():
    pattern = pattern_of("[] a owl:AllDisjointClasses ; owl:members (:A :B :C :D) . :x a :B, :D .")
    assert sorted(map(text, pattern.statements)) == ["?x1 a ?C1", "?x1 a ?C2", "allDisjointClasses (?C1, ?C2)"]
    assert pattern.symmetries == 2


def test_a_punned_term_becomes_two_variables():
    assert pattern_of(":A owl:disjointWith :B . :A a :A, :B .") == pattern_of(":A owl:disjointWith :B . :x a :A, :B .")


def as_structure(graph):
    nodes = {node: Name(Sort.INDIVIDUAL, ex(node)) for node in graph}
    return Structure([form(Op.SAME, nodes[a], nodes[b]) for a, b in graph.edges], is_generalised)


def test_certificates_and_symmetries_agree_with_vf2_where_colours_tell_nothing():
    graphs = [nx.random_regular_graph(3, 8, seed=seed) for seed in range(12)]
    for graph in graphs:
        automorphisms = sum(1 for _ in nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter())
        assert as_structure(graph).labelling().symmetries == automorphisms
    for one, other in product(map(as_structure, graphs[:6]), map(as_structure, graphs[6:])):
        assert one.invariant() == other.invariant()
        assert (one.labelling().certificate == other.labelling().certificate) == are_isomorphic(one, other)


def test_many_symmetries_are_counted_without_listing_them():
    assert as_structure(nx.complete_graph(10)).labelling().symmetries == 3_628_800


def frozen(pattern, chance):
    """The statements with fresh terms for their variables, and any literals that meet the conditions."""
    literals = sorted({name.term for name in names(pattern.statements) if name.sort == Sort.LITERAL})
    for _ in range(100_000):
        binding = dict(zip(literals, chance.sample(VALUES, len(literals)), strict=True))
        if all(condition_holds(condition, binding) for condition in pattern.conditions):
            break

    def freeze(name):
        return name._replace(term=binding.get(name.term) or ex(name.term[1:])) if name.is_variable else name

    probes = instance_of(pattern.unsatisfiable and freeze(pattern.unsatisfiable), Name(Sort.INDIVIDUAL, ex("probe")))
    return {renamed(statement, freeze) for statement in pattern.statements}, set(probes)


@pytest.mark.parametrize("language", GENERATORS)
def test_each_pattern_is_inconsistent_and_minimal_by_hermit(java, language):
    patterns = set()
    for seed in range(200, 240):
        with mined(random_triples(language, seed), reasoner="own", budget=100_000) as findings:
            patterns |= {found.pattern for found in catalogue_of(findings, "random").anti_patterns}
    assert len(patterns) >= 20
    for pattern in sorted(patterns, key=lambda pattern: pattern.id):
        statements, probe = frozen(pattern, random.Random(pattern.id))
        assert hermit.is_consistent(statements | probe, Declarations(), 60) is False, pattern.id
        for statement in statements:
            assert hermit.is_consistent(statements - {statement} | probe, Declarations(), 60) is True, pattern.id
