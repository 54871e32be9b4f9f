import json
import random
from pathlib import Path

import jsonschema
import pyoxigraph
import pytest

import miner
from miner.cli.status import status_of
from miner.patterns.sparql import select_query

OWN = miner.Options(reasoner="own")
APART = ":A owl:disjointWith :B . "
DOMAINS = APART + ":q rdfs:domain :A . :r rdfs:domain :B . :p rdfs:subPropertyOf :q, :r ."
SCHEMA = Path(__file__).parents[2] / "docs/catalogue.schema.json"


def on(prop, rest):
    return f"[ owl:onProperty {prop} ; {rest} ]"


def counts(found):
    return {one.term.strip("<>").rpartition("/")[2]: one.justifications for one in found}


EMPTY = {
    DOMAINS: {"p": 1},
    APART + ":p rdfs:range :A, :B ; owl:inverseOf :q .": {"p": 1, "q": 1},
    APART + ":p a owl:SymmetricProperty ; rdfs:domain :A ; rdfs:range :B .": {"p": 1},
    APART + ":p a owl:AnnotationProperty ; rdfs:domain :A, :B .": {"p": 1},
    ":p a owl:SymmetricProperty, owl:AsymmetricProperty .": {"p": 1},
    ":p rdfs:subPropertyOf :q ; owl:propertyDisjointWith :q .": {"p": 1},
    ":p rdfs:subPropertyOf owl:bottomObjectProperty .": {"p": 1},
    ":p rdfs:domain owl:Nothing ; rdfs:range owl:Nothing .": {"p": 2},
    ":p rdfs:range xsd:integer, xsd:string .": {"p": 1},
    ":p rdfs:range xsd:positiveInteger, xsd:negativeInteger .": {"p": 1},
    "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :p rdfs:domain :A, :C .": {"p": 1},
    APART + ":p rdfs:range :A, [ owl:oneOf (:b) ] . :b a :B .": {"p": 1},
    ":p a owl:IrreflexiveProperty ; rdfs:domain [ owl:oneOf (:a) ] ; rdfs:range [ owl:oneOf (:a) ] .": {"p": 1},
    APART + ":p rdfs:domain :A ; rdfs:range :B .": {},
    ":p rdfs:range xsd:nonNegativeInteger, xsd:nonPositiveInteger .": {},
    ":p rdfs:domain [ owl:oneOf (:a) ] ; rdfs:range [ owl:oneOf (:a) ] . :a owl:differentFrom :b .": {},
    # A key would make the two ends one, if they had names.
    f":K owl:hasKey (:id) ; rdfs:subClassOf {on(':id', 'owl:hasValue 1')} ."
    ":p a owl:IrreflexiveProperty ; rdfs:domain :K ; rdfs:range :K .": {},
}


@pytest.mark.parametrize("turtle", EMPTY)
def test_a_property_that_can_have_no_link_is_found_counted_and_kept(write, tmp_path, turtle):
    path = write(turtle)
    catalogue = miner.mine(path, output=tmp_path / "out", options=OWN)
    graph = catalogue.graph
    assert (graph.verdict, counts(graph.unsatisfiable_properties)) == ("consistent", EMPTY[turtle])
    assert (status_of(graph, "contradiction"), status_of(graph, "unsatisfiable")) == (0, bool(EMPTY[turtle]))
    assert miner.read_catalogue(tmp_path / "out") == catalogue
    document = json.loads((tmp_path / "out/catalogue.json").read_text(encoding="utf-8"))
    jsonschema.validate(document, json.loads(SCHEMA.read_text(encoding="utf-8")))
    store = pyoxigraph.Store()
    store.load(path=path)
    for entry in catalogue.anti_patterns:
        assert entry.kind == "unsatisfiable-property"
        assert len(list(store.query(select_query(entry.pattern)))) == entry.support["graph"] * entry.pattern.symmetries
    checked = miner.check(catalogue, path)
    assert checked.anti_patterns == catalogue.anti_patterns
    assert counts(checked.graph.unsatisfiable_properties) == EMPTY[turtle]


@pytest.mark.parametrize("turtle", [DOMAINS, *(turtle for turtle in EMPTY if "xsd:" in turtle or "hasKey" in turtle)])
def test_hermit_agrees(java, mine_turtle, turtle):
    graph = mine_turtle(turtle, reasoner="hermit")
    assert (graph.complete, counts(graph.unsatisfiable_properties)) == (True, EMPTY[turtle])


def test_a_property_that_is_empty_by_way_of_another_name_is_no_root(mine_turtle):
    graph = mine_turtle(
        f"{DOMAINS} :s rdfs:subPropertyOf :p . :t rdfs:range :C . :C rdfs:subClassOf :A, :B ."
        f":D rdfs:subClassOf {on(':p', 'owl:someValuesFrom owl:Thing')} ."
    )
    assert [(found.term[-2], found.root) for found in graph.unsatisfiable_properties] == [
        ("p", True),
        ("s", False),
        ("t", False),
    ]
    assert [(found.term[-2], found.root) for found in graph.unsatisfiable_classes] == [("C", True), ("D", True)]


def test_explain_spells_out_why(write):
    explained = miner.explain(":p", write(DOMAINS), options=OWN)
    [justification] = explained.justifications
    assert (explained.count, justification.pattern.kind, len(justification.steps)) == (1, "unsatisfiable-property", 5)
    assert miner.explain(":q", write(DOMAINS), options=OWN).count == 0


def test_properties_are_skipped_with_the_classes(mine_turtle):
    graph = mine_turtle(DOMAINS, skip_classes=True)
    assert (graph.unsatisfiable_properties, graph.properties_judged) == ((), False)


def test_a_catalogue_that_did_not_judge_properties_gives_them_no_support(write):
    old = miner.read_catalogue(Path(__file__).parents[1] / "formats/1/catalogue.json")
    merged = miner.publish(old, miner.mine(write(DOMAINS), options=OWN))
    [entry] = (entry for entry in merged.anti_patterns if entry.support["graph"])
    assert {entry.support[graph.name] for graph in old.graphs} == {None}
    assert all(graph.classes_judged for graph in old.graphs)


def random_schema(seed):
    rng = random.Random(seed)

    def axiom():
        (p, q), (c, d), v = (
            rng.sample([":p", ":q", ":r"], 2),
            rng.sample([":A", ":B", ":C"], 2),
            rng.choice([":u", ":v"]),
        )
        datatype = rng.choice(["xsd:integer", "xsd:string", "xsd:boolean", "xsd:decimal"])
        return rng.choice(
            [
                f"{p} rdfs:{rng.choice(['domain', 'range'])} {c}",
                f"{rng.choice([p, v])} rdfs:domain {c}",
                f"{p} {rng.choice(['rdfs:subPropertyOf', 'owl:inverseOf', 'owl:propertyDisjointWith'])} {q}",
                f"{p} a owl:{rng.choice(['Symmetric', 'Asymmetric', 'Functional', 'Transitive'])}Property",
                f"{c} {rng.choice(['rdfs:subClassOf', 'owl:disjointWith'])} {d}",
                f"{c} rdfs:subClassOf {on(p, f'owl:{rng.choice(QUANTIFIERS)} {d}')}",
                f"{c} rdfs:subClassOf {on(v, f'owl:{rng.choice(QUANTIFIERS)} {datatype}')}",
                rng.choice([f"{v} rdfs:range {datatype}", ":u rdfs:subPropertyOf :v", f"{v} a owl:FunctionalProperty"]),
            ]
        )

    declared = ":u a owl:DatatypeProperty . :v a owl:DatatypeProperty . " + APART
    return declared + " . ".join(axiom() for _ in range(10)) + " ."


QUANTIFIERS = ["someValuesFrom", "allValuesFrom"]


def test_a_property_has_the_justifications_of_a_class_that_demands_it(mine_turtle):
    found = 0
    for seed in range(40):
        probes = "".join(f" :has_{p} rdfs:subClassOf {on(f':{p}', 'owl:minCardinality 1')} ." for p in "pqruv")
        graph = mine_turtle(random_schema(seed) + probes)
        if graph.complete:
            classes = {name[4:]: n for name, n in counts(graph.unsatisfiable_classes).items() if name[:4] == "has_"}
            assert counts(graph.unsatisfiable_properties) == classes, seed
            found += len(classes)
    assert found > 20


def test_a_data_property_is_cleared_with_another_only_if_the_same_is_said_of_both(mine_turtle):
    alike = "".join(f":{p} a owl:DatatypeProperty ; rdfs:domain :A ; rdfs:range xsd:integer ." for p in "opqr")
    graph = mine_turtle(APART + alike + ":p rdfs:domain :B . :q rdfs:range xsd:string . :o rdfs:subPropertyOf :q .")
    assert counts(graph.unsatisfiable_properties).keys() == {"o", "p", "q"}


def test_ranges_that_exclude_each_other_need_no_hermit(mine_turtle, java):
    stages = set()
    graph = mine_turtle(
        ":p rdfs:range xsd:integer, xsd:string .", reasoner="auto", progress=lambda stage, *_: stages.add(stage)
    )
    assert counts(graph.unsatisfiable_properties) == {"p": 1}
    assert not any("HermiT" in stage for stage in stages)
