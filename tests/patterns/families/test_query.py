import os
import random
import re
from dataclasses import replace
from functools import cache

import pytest

import miner
from miner.catalogue.model import Catalogue
from miner.mining.options import Options
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, is_assertion
from miner.patterns.families import family_of, family_query, virtuoso_query
from miner.patterns.families.derivation import RuleName
from miner.rdf.terms import bare, iri, is_literal, split_literal
from miner.rdf.vocabulary import OWL
from miner.reasoning.reasoner import Reasoner
from tests.patterns.sparql.running import Served, served
from tests.samples import CASES, PREFIXES, ex, triples_of
from tests.statements import statements_of

SEEDS = range(int(os.environ.get("MINER_SEEDS", "16")))
STEPS = [
    "{C} rdfs:subClassOf {D}",
    "{C} owl:equivalentClass {D}",
    "{p} rdfs:subPropertyOf {q}",
    "{p} rdfs:subPropertyOf [ owl:inverseOf {q} ]",
    "{p} owl:equivalentProperty {q}",
    "{p} owl:inverseOf {q}",
    "{p} a owl:SymmetricProperty",
    ":d rdfs:subPropertyOf :e",
]
MEANS = [
    *["{p} rdfs:domain {C}", "{p} rdfs:range {C}"] * 3,
    ":e rdfs:domain {C}",
    "owl:Thing rdfs:subClassOf {C}",
    "{p} a owl:TransitiveProperty",
    "{p} a owl:ReflexiveProperty",
    "{p} a owl:FunctionalProperty",
    "{p} a owl:InverseFunctionalProperty",
    "{p} owl:propertyChainAxiom ({q} {r})",
    "{C} owl:hasKey ({p})",
    *["{x} owl:sameAs {y}"] * 2,
]
CLASHES = [
    *["{C} owl:disjointWith {D}"] * 3,
    "[] a owl:AllDisjointClasses ; owl:members ({C} {D} :Other)",
    "{C} rdfs:subClassOf owl:Nothing",
    "{p} owl:propertyDisjointWith {q}",
    "[] a owl:AllDisjointProperties ; owl:members ({p} {q} :other)",
    "{p} a owl:AsymmetricProperty",
    "{p} a owl:IrreflexiveProperty",
    "{x} owl:differentFrom {y}",
    "[] a owl:AllDifferent ; owl:distinctMembers ({x} {y})",
    "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual {x} ; owl:assertionProperty {p} ; "
    "owl:targetIndividual {y}",
    ":e a owl:FunctionalProperty",
    ":e rdfs:range xsd:integer",
]
ASSERTIONS = [*["{x} {p} {y}"] * 5, *["{x} a {C}"] * 3, "{x} {p} {x}", "{x} :d {v}", "{x} :e {v}"]
LITERALS = ["1", "2", '"a"']
ONE_JUSTIFICATION = [
    ":A owl:disjointWith :B . owl:Thing rdfs:subClassOf :A . :C rdfs:subClassOf :B . :x a :C .",
    ":A rdfs:subClassOf owl:Nothing . :p a owl:ReflexiveProperty . :p rdfs:range :A .",
    "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :p rdfs:domain :A . :x :p 1 . :y owl:sameAs :x . :y a :C .",
    ":p a owl:TransitiveProperty . :p owl:inverseOf :q . :q a owl:IrreflexiveProperty . :x :p :y . :x :q :y .",
    ":p owl:propertyChainAxiom (:q :r) . :p owl:inverseOf :s . :s owl:propertyDisjointWith :t . :x :q :y . "
    ":y :r :z . :z :t :x .",
    ":p a owl:AsymmetricProperty . :x :p :y . :y owl:sameAs :z . :z :p :x .",
    ":p a owl:IrreflexiveProperty . :q rdfs:subPropertyOf owl:sameAs . :x :p :y . :x :q :y .",
    ":p a owl:InverseFunctionalProperty . :x :p :a . :y :p :b . :a owl:sameAs :b . :x owl:differentFrom :y .",
    ":p a owl:FunctionalProperty . :a :p :x . :a :p :y . :y owl:sameAs :z . "
    "[] a owl:AllDifferent ; owl:members (:x :z :w) .",
    ":A owl:hasKey (:d :p) . :x a :A . :y a :A . :x :d 1 . :y :d 1 . :x :p :a . :y :p :b . :a owl:sameAs :b . "
    ":x owl:differentFrom :y .",
    "[] a owl:AllDisjointProperties ; owl:members (:d :e :f) . :x :d 5 . :x :e '5'^^xsd:decimal .",
    "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :x ; owl:assertionProperty :p ; "
    "owl:targetIndividual :y . :p a owl:SymmetricProperty . :y :p :x .",
    ":p rdfs:subPropertyOf owl:differentFrom . :x :p :x .",
    ":e a owl:FunctionalProperty . :d rdfs:subPropertyOf :e . :x :d 1 . :y :e 2 . :x owl:sameAs :y .",
    ":e rdfs:range xsd:integer . :d owl:equivalentProperty :e . :x :d 'a' .",
    ":d a owl:DatatypeProperty . :x :d 'a'^^xsd:integer .",
]


@pytest.fixture(params=["oxigraph", "jena"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def mine_turtle(tmp_path_factory):
    @cache
    def mined(turtle):
        file = tmp_path_factory.mktemp("families") / "graph.ttl"
        file.write_text(PREFIXES + turtle)
        return miner.mine(file, options=Options(reasoner="own"))

    return mined


def random_turtle(seed):
    rng = random.Random(seed)

    def filled(template):
        terms = dict(zip("CD", rng.sample([":A", ":B", ":C", ":D"], 2), strict=True))
        terms |= zip("pqr", rng.sample([":p", ":q", ":r"], 3), strict=True)
        terms |= zip("xy", rng.sample([":x", ":y", ":z"], 2), strict=True)
        return template.format(**terms, v=rng.choice(LITERALS)) + " .\n"

    counts = ((STEPS, 3), (MEANS, 3), (CLASHES, 2), (ASSERTIONS, 5))
    return "".join(filled(template) for templates, count in counts for template in rng.choices(templates, k=count))


def assertions_in(row):
    return [tuple(row[f"{place}{name[1:]}"] for place in "spo") for name in row if name[0] == "s"]


def essentials(triples):
    """What a row and a conflict must share: a row gives only the ends of a run of owl:sameAs, and may mirror."""
    return frozenset(
        (min(s, o), p, max(s, o)) if p == bare(OWL.differentFrom) else (s, p, o)
        for s, p, o in triples
        if p != bare(OWL.sameAs)
    )


def plain(term):
    return split_literal(term).text if is_literal(term) else bare(term)


def is_rewritten(term):
    """Stores relabel blank nodes, and Oxigraph drops the leading zeros of numbers."""
    return term.startswith(("_:", '"0'))


def assert_members_are_found(catalogue, graph):
    """Tell how many examples were looked for."""
    patterns = {found.id: found.pattern for found in catalogue.anti_patterns}
    rows = cache(lambda family: graph.rows(family_query(family)))
    conflicts = cache(lambda family: {essentials(assertions_in(row)) for row in rows(family)})
    count = 0
    for cause in catalogue.graph.causes:
        if family_query(family := family_of(patterns[cause.anti_pattern])):
            for example in cause.examples:
                count += 1
                if any(is_rewritten(term) for triple in example for term in triple):
                    assert rows(family), family
                else:
                    assert essentials(tuple(map(plain, triple)) for triple in example) in conflicts(family), family
    for found in catalogue.graph.unsatisfiable_classes:
        for example in found.examples:
            family = family_of(patterns[example.anti_pattern])
            if family_query(family):
                count += 1
                assert bare(found.term) in {row["class"] for row in rows(family)}, family
    return count


def assert_rows_are_contradictions(turtle, graph, families):
    statements, declarations = statements_of(triples_of(turtle))
    schema, reasoner = [s for s in statements if not is_assertion(s)], Reasoner(declarations, "own")
    literals = {plain(term): term for _, _, term in triples_of(turtle) if is_literal(term)}
    for family in families:
        for row in graph.rows(family_query(family))[:10]:
            triples = (tuple(literals.get(t) or iri(t) for t in triple) for triple in assertions_in(row))
            facts = list(map(assertion_form, triples))
            if "class" in row:
                facts.append(Form(Op.TYPE, (Name(Sort.INDIVIDUAL, ex("new")), Name(Sort.CLASS, iri(row["class"])))))
            assert reasoner.is_inconsistent([*schema, *facts]), (family, row)


def with_query(catalogue):
    """The family of an unsatisfiable property has no derivation, and so no query."""
    return [found.pattern for found in catalogue.anti_patterns if found.kind != "unsatisfiable-property"]


def families_in(*catalogues):
    return {family_of(pattern) for catalogue in catalogues for pattern in with_query(catalogue)[:6]}


@pytest.mark.parametrize("seed", SEEDS)
def test_on_random_graphs_a_query_finds_its_members_and_only_contradictions(store, mine_turtle, seed):
    turtle = random_turtle(seed)
    catalogue, graph = mine_turtle(turtle), served(store, turtle)
    assert all(family_query(family_of(pattern)) for pattern in with_query(catalogue))
    assert_members_are_found(catalogue, graph)
    others = (mine_turtle(random_turtle(other)) for other in range(seed, seed + 4))
    assert_rows_are_contradictions(turtle, graph, families_in(*others))


@pytest.mark.parametrize("turtle", ONE_JUSTIFICATION)
def test_a_query_finds_a_justification_and_nothing_once_a_statement_is_gone(store, mine_turtle, turtle):
    catalogue = mine_turtle(turtle)
    assert assert_members_are_found(catalogue, served(store, turtle)) > 0
    statements = [f"{statement.removesuffix(' .')} ." for statement in turtle.split(" . ")]
    for gone in statements:
        rest = " ".join(statement for statement in statements if statement != gone)
        assert_rows_are_contradictions(rest, served(store, rest), families_in(catalogue))


def test_those_justifications_use_every_rule(mine_turtle):
    families = families_in(*map(mine_turtle, ONE_JUSTIFICATION))
    assert set(RuleName) - {rule for family in families for rule in family.derivation.rules()} == set()


def test_on_the_cases_a_query_finds_its_members_and_nothing_in_a_consistent_graph(store):
    skipped = ("imports", "invalid", "hub", "independent", "shared")
    mined = {file: miner.mine(file) for file in sorted(CASES.glob("*.ttl")) if not file.name.startswith(skipped)}
    graphs = {file: Served(store, store.load(file)) for file in mined}
    assert sum(assert_members_are_found(mined[file], graphs[file]) for file in mined) > 20

    patterns = [found.pattern for c in mined.values() for found in c.anti_patterns if found.kind == "contradiction"]
    queries = set(filter(None, (family_query(family_of(pattern)) for pattern in patterns)))
    consistent = [file for file in mined if mined[file].graph.verdict == "consistent"]
    assert len(consistent) > 3
    assert [(file.name, query) for file in consistent for query in queries if graphs[file].rows(query)] == []


@pytest.mark.parametrize("inverses", range(5))
def test_the_parity_of_inverse_steps_decides_which_end_is_meant(store, mine_turtle, inverses):
    base = ":A owl:disjointWith :B . :p0 rdfs:domain :A ."
    [found] = mine_turtle(f"{base} :x :p0 :y ; a :B .").anti_patterns
    steps = " ".join(f":q{n} rdfs:subPropertyOf :p{n} ; owl:inverseOf :p{n + 1} ." for n in range(inverses))
    graph = served(store, f"{base} {steps} :x :p{inverses} :y . :x a :B . :y a :B .")
    [row] = graph.rows(family_query(family_of(found.pattern)))
    assert row["s1"] == bare(ex("y" if inverses % 2 else "x"))


def test_a_literal_is_given_no_class_by_a_range(store, mine_turtle):
    schema = ":A owl:disjointWith :B . :p rdfs:range :A . :q rdfs:range :B ."
    [found] = mine_turtle(f"{schema} :x :p :y ; :q :y .").anti_patterns
    assert served(store, f"{schema} :x :p 1 ; :q 1 .").rows(family_query(family_of(found.pattern))) == []


ARMS = [":x a {C} .", "{p} rdfs:domain {C} . :x {p} :y .", "{p} rdfs:range {C} . :y {p} :x ."]


def hierarchy(seed):
    """Random steps and assertions below two disjoint classes."""
    rng = random.Random(seed)

    def filled(template):
        terms = dict(zip("CD", rng.sample([f":{name}" for name in "ABCDEFGH"], 2), strict=True))
        terms |= zip("pq", rng.sample([f":{name}" for name in "pqrstuvw"], 2), strict=True)
        terms |= zip("xy", rng.sample([f":x{number}" for number in range(9)], 2), strict=True)
        return template.format(**terms) + " .\n"

    counts = ((STEPS[:2], 5), (STEPS[2:7], 6), (MEANS[:2], 6), (CLASHES[2:4], 2), (ASSERTIONS[4:6], 20))
    return "".join(filled(template) for templates, count in counts for template in rng.choices(templates, k=count))


@pytest.mark.parametrize("clash", [":A owl:disjointWith :B .", "[] a owl:AllDisjointClasses ; owl:members (:A :B) ."])
def test_on_virtuoso_a_variant_finds_what_the_query_finds_elsewhere(virtuoso, oxigraph, mine_turtle, clash):
    bases = [f"{a.format(C=':A', p=':p')} {b.format(C=':B', p=':q')}" for a, b in [ARMS[:2], ARMS[::2], ARMS[1:]]]
    bases += [":x a :A, :B .", ":C rdfs:subClassOf :A, :B ."]
    families = [family_of(mine_turtle(f"{clash} {base}").anti_patterns[0].pattern) for base in bases]
    for seed in SEEDS[::16]:
        turtle = " ".join([hierarchy(seed), clash, *bases])
        graph, elsewhere = served(virtuoso, turtle), served(oxigraph, turtle)
        for family in families:
            # All variables, to see also those on which the arms are joined.
            query = re.sub("SELECT DISTINCT .*", "SELECT *", family_query(family), count=1)
            expected = elsewhere.rows(query)
            rows = graph.rows(virtuoso_query(family))
            clashes = [(row.get("x1") or row["class"], row["C1"], row["C2"]) for row in rows]
            assert sorted(clashes) == sorted({(r["individual"], r["oneClass"], r["otherClass"]) for r in expected})
            conflicts = {tuple(" ".join(triple) for triple in sorted(assertions_in(row))) for row in expected}
            assert {tuple(sorted(row[n] for n in row if n.startswith("assertion"))) for row in rows} <= conflicts
            assert rows


def test_a_family_without_a_variant_says_what_to_use_on_virtuoso(mine_turtle):
    [family] = families_in(mine_turtle(":p a owl:AsymmetricProperty . :x :p :y . :y :p :x ."))
    assert virtuoso_query(family) is None
    assert "`miner check`" in family_query(family)


@pytest.fixture(scope="module")
def db50k(datasets):
    files = datasets / "dbpedia/db50k.nt.gz", datasets / "dbpedia/ontology-2016-10.owl.gz"
    return files, miner.mine(*files)


@pytest.mark.large
def test_jena_finds_a_family_in_db50k(jena, db50k):
    files, catalogue = db50k
    members = {a.id: a for a in catalogue.anti_patterns if family_of(a.pattern).title == "Class against range"}
    causes = tuple(cause for cause in catalogue.graph.causes if cause.anti_pattern in members)
    part = Catalogue((replace(catalogue.graph, causes=causes, unsatisfiable_classes=()),), tuple(members.values()))
    assert assert_members_are_found(part, Served(jena, jena.load(*files))) > 100


@pytest.mark.large
def test_on_db50k_the_queries_together_find_exactly_its_conflicts(oxigraph, db50k):
    files, catalogue = db50k
    graph = Served(oxigraph, oxigraph.load(*files))
    families = {family_of(found.pattern) for found in catalogue.anti_patterns if found.kind == "contradiction"}
    found = {essentials(assertions_in(row)) for family in families for row in graph.rows(family_query(family))}
    examples = (example for cause in catalogue.graph.causes for example in cause.examples)
    assert {essentials(tuple(map(plain, triple)) for triple in example) for example in examples} <= found
    assert len(found) == 9_238
