import csv
import random
import signal
import subprocess
import sys
from itertools import product

import pytest

from miner.owl.forms import Name, Op, Sort, form, names
from miner.owl.schema import Declarations
from miner.reasoning import hermit
from tests.samples import CASES, ex, triples_of
from tests.statements import statements_of, triples_in

needs_java = pytest.mark.skipif(hermit.unavailable() is not None, reason=str(hermit.unavailable()))

CLASH = ":A owl:disjointWith :B . :x a :B ."
UNKNOWN = ":D a rdfs:Datatype ."
PIGEONS = f"""owl:Thing owl:oneOf ({" ".join(f":hole{n}" for n in range(20))}) .
    [] a owl:AllDifferent ; owl:members ({" ".join(f":pigeon{n}" for n in range(21))}) ."""
W3C_TOO_HARD = {  # HermiT has no verdict on these after ten seconds
    *(f"WebOnt-I5.8-{n}" for n in ("004", "005")),
    *(f"WebOnt-description-logic-{n}" for n in (664, 909)),
}


def verdict(turtle, timeout=60):
    return hermit.is_consistent(*statements_of(triples_of(turtle)), timeout)


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def at_least(number, data_range):
    return f":x a [ owl:onProperty :d ; owl:minQualifiedCardinality {number} ; owl:onDataRange {data_range} ] ."


def restricted(datatype, *facets):
    return f"[ owl:onDatatype {datatype} ; owl:withRestrictions ({' '.join(f'[ xsd:{f} ]' for f in facets)}) ]"


@needs_java
@pytest.mark.parametrize(
    "turtle",
    [
        ':d rdfs:range xsd:double . :x :d "1"^^xsd:float .',
        ':d rdfs:range xsd:date . :x :d "2001"^^xsd:gYear .',
        ':d a owl:FunctionalProperty . :x :d "2001-01-01"^^xsd:date , "2001-01-02"^^xsd:date .',
        ':d a owl:DatatypeProperty . :x :d "ten"^^xsd:integer .',
        ":x :d 1 . [] owl:sourceIndividual :x ; owl:assertionProperty :d ; owl:targetValue 1.0 .",
        f':d rdfs:domain :A . :x :d "5"^^:unknown . {CLASH}',
        f":d rdfs:domain :A ; rdfs:range xsd:int . :x :d :y . {CLASH}",
        f":p a owl:ObjectProperty ; rdfs:domain :A ; rdfs:range :C . :x :p 1 . {CLASH}",
        f":n a owl:AnnotationProperty ; rdfs:range :A . :y :n :x . {CLASH}",
        ":d rdfs:subPropertyOf :e . :e rdfs:range xsd:string . :x :d 1 , :y .",
        ":x a [ owl:onProperty :d ; owl:maxCardinality 1 ] ; :d 1 , 2 .",
        ":d a owl:InverseFunctionalProperty . :x :d 1 ; owl:differentFrom :y . :y :d 1 .",
        f":D owl:equivalentClass :E , {restricted('xsd:int', 'minInclusive 5')} . :d rdfs:range :E . :x :d 4 .",
        f":d rdfs:range {restricted('xsd:string', 'pattern ' + repr('a+'))} . :x :d 'b' .",
        ":p rdfs:range [ owl:unionOf (:A xsd:int) ] . :x :p 'a' .",
        at_least(3, "xsd:boolean"),
        at_least(4, restricted("xsd:integer", "minInclusive 1", "maxExclusive 4")),
        ":p a owl:TransitiveProperty , owl:IrreflexiveProperty . :x :p :x .",
        f":p a owl:TransitiveProperty , owl:FunctionalProperty ; rdfs:domain :A . :x :p :y . {CLASH}",
        f":p owl:propertyChainAxiom (:q :p :q) ; rdfs:domain :A . :x :q :y . :y :p :z . :z :q :w . {CLASH}",
        "owl:bottomObjectProperty owl:propertyChainAxiom (:p :q) . :x :p :y . :y :q :z .",
        f":y a [ owl:onProperty owl:topObjectProperty ; owl:allValuesFrom :A ] . {CLASH}",
        f":p rdfs:subPropertyOf owl:sameAs . :x :p :y . :y a :A . {CLASH}",
        ":p rdfs:subPropertyOf owl:differentFrom . :x :p :y ; owl:sameAs :y .",
        "owl:Thing owl:hasKey (:d) . _:a :d 1 ; owl:differentFrom _:b . _:b :d 1 .",
        ":x owl:differentFrom :x .",
        ":A owl:disjointWith :A . :x a :A .",
        ":p owl:propertyDisjointWith :p . :x :p :y .",
        "owl:Thing rdfs:subClassOf owl:Nothing .",
    ],
)
def test_inconsistent(turtle):
    assert verdict(turtle) is False


@needs_java
@pytest.mark.parametrize(
    "turtle",
    [
        "",
        ":A owl:sameAs :B ; owl:disjointWith :C . :x a :B , :C .",
        ":A a :A ; :A :A , 1 . :A rdfs:domain :A .",
        ":p a owl:FunctionalProperty . :x :p :y , 1 .",
        ":x a [ owl:onProperty :p ; owl:cardinality 1 ] ; :p :y , 1 .",
        ":d rdfs:range xsd:int . :x :d :y .",
        ":p rdfs:range owl:Nothing . :x :p 1 .",
        ":n a owl:AnnotationProperty ; rdfs:range xsd:date . :x :n 'soon' .",
        ':d rdfs:domain :A . :x :d "ten"^^xsd:integer .',
        ':d a owl:FunctionalProperty ; rdfs:range xsd:int . :x :d "a"^^:unknown , "b"^^:unknown , 1 .',
        ':d rdfs:range xsd:int . :x :d "a"^^:unknown . :y :d "a"^^:unknown .',
        f"{UNKNOWN} :d rdfs:range :D . :x :d 1 .",
        ':D owl:oneOf ("a"^^:unknown) . :d rdfs:range :D . :x :d "a"^^:unknown .',
        f":d rdfs:range {restricted('xsd:string', 'pattern ' + repr('a+'))} . :x :d 'aa' .",
        at_least(2, "xsd:boolean"),
        at_least(3, restricted("xsd:integer", "minInclusive 1", "maxExclusive 4")),
        at_least(12, "xsd:date"),
        ":p a owl:TransitiveProperty . :x a [ owl:onProperty :p ; owl:minCardinality 2 ] .",
    ],
)
def test_consistent(turtle):
    assert verdict(turtle) is True


@needs_java
@pytest.mark.parametrize(
    "turtle",
    [
        ":p a owl:TransitiveProperty , owl:IrreflexiveProperty . :x :p :y . :y :p :x .",
        """:p a owl:TransitiveProperty . :A owl:hasKey (:p) .
        :x a :A ; :p [ :p :z ] . :y a :A ; :p :z ; owl:differentFrom :x .""",
        ":e owl:propertyChainAxiom (:p :d) ; rdfs:range xsd:string . :x :p :y . :y :d 1 .",
        ':x :d "a"^^:u . [] owl:sourceIndividual :x ; owl:assertionProperty :d ; owl:targetValue "a"^^:u .',
        f"{UNKNOWN} :D rdfs:subClassOf xsd:string . :d rdfs:range :D . :x :d 1 .",
        f"{UNKNOWN} :d rdfs:range :D , [ owl:datatypeComplementOf :D ] . :x :d 1 .",
        "owl:topDataProperty rdfs:range xsd:string . :d a owl:DatatypeProperty . :x :d 1 .",
        "owl:sameAs owl:propertyChainAxiom (:p :q) . :x :p :y ; owl:differentFrom :z . :y :q :z .",
    ],
)
def test_a_clash_that_hermit_cannot_see_is_never_called_consistent(turtle):
    assert verdict(turtle) is not True


@needs_java
def test_disjoint_properties_and_keys_get_the_values_that_they_need():
    some = ":x a " + " , ".join(f"[ owl:onProperty :d{n} ; owl:someValuesFrom xsd:TYPE ]" for n in range(3))
    disjoint = f"{some} . [] a owl:AllDisjointProperties ; owl:members (:d0 :d1 :d2) ."
    keyed = """owl:Thing owl:hasKey (:d) ; rdfs:subClassOf [ owl:onProperty :d ; owl:someValuesFrom xsd:TYPE ] .
        [] a owl:AllDifferent ; owl:members (:x :y :z) ."""
    for turtle in (disjoint, keyed):
        assert verdict(turtle.replace("TYPE", "date")) is True
        assert verdict(turtle.replace("TYPE", "boolean")) is False


@needs_java
def test_chains_imply_the_links_that_a_fixpoint_finds():
    props = [Name(Sort.PROPERTY, ex(name)) for name in "pqr"]
    people = [Name(Sort.INDIVIDUAL, ex(name)) for name in "vwxyz"]
    verdicts = []
    for seed in range(300):
        rng = random.Random(seed)
        chains = [(rng.choice(props), rng.choices(props, k=rng.choice([1, 2, 2, 3]))) for _ in range(rng.randint(1, 3))]
        symmetric = [prop for prop in props if rng.random() < 0.2]
        stated = {(rng.choice(people), rng.choice(props), rng.choice(people)) for _ in range(8)}
        links, size = set(stated), 0
        while size < (size := len(links)):
            links |= {(y, p, x) for x, p, y in links if p in symmetric}
            for head, steps in chains:
                ends = {(x, x) for x in people}
                for step in steps:
                    ends = {(x, z) for x, y in ends for z in people if (y, step, z) in links}
                links |= {(x, head, y) for x, y in ends}
        candidates = links - stated if seed % 2 else set(product(people, [chains[0][0]], people)) - links
        denied = rng.choice(sorted(candidates or stated))
        graph = {form(Op.CHAIN, head, *steps) for head, steps in chains} | {form(Op.SYMMETRIC, p) for p in symmetric}
        graph |= {form(Op.NEGATIVE_LINK, *denied), *(form(Op.LINK, *link) for link in stated)}
        verdicts.append(hermit.is_consistent(graph, Declarations(), 60))
        assert verdicts[-1] in (None, denied not in links), seed
    assert min(verdicts.count(True), verdicts.count(False)) > 50


@needs_java
@pytest.mark.parametrize(
    "case",
    [row for row in table(CASES / "expected.tsv") if row["file"].endswith(".ttl") and "imports" not in row["file"]],
    ids=lambda row: row["file"],
)
def test_cases(case):
    assert hermit.is_consistent(*statements_of(triples_in(CASES / case["file"])), 60) == (
        case["verdict"] == "consistent"
    )


@needs_java
def test_w3c_suite(datasets):
    rows = [row for row in table(datasets / "w3c/manifest.tsv") if row["name"] not in W3C_TOO_HARD]
    assert len(rows) == 133
    for row in rows:
        found = hermit.is_consistent(*statements_of(triples_in(datasets / f"w3c/{row['name']}.rdf")), 120)
        assert found == (row["expected"] == "consistent"), row["name"]


def random_definitions(chance):
    """Classes :C3 to :C7 are defined, mostly by earlier ones."""

    def expression(below):
        one, other = (f":C{chance.randrange(8 if chance.random() < 0.05 else below)}" for _ in range(2))
        restrictions = [f"owl:someValuesFrom {one}", f"owl:allValuesFrom {one}"]
        restrictions.append(f"owl:maxQualifiedCardinality 1 ; owl:onClass {one}")
        booleans = [f"owl:complementOf {one}", f"owl:intersectionOf ({one} [ owl:complementOf {other} ])"]
        booleans.append(f"owl:unionOf ({one} [ owl:complementOf {other} ])")
        return f"[ {chance.choice([*booleans, *(f'owl:onProperty :p ; {some}' for some in restrictions)])} ]"

    lines = [f":C{number} owl:equivalentClass {expression(number)} ." for number in range(3, 8)]
    lines += [f":C{chance.randrange(8)} rdfs:subClassOf {expression(8)} .", f":p rdfs:range {expression(8)} ."]
    return " ".join([*lines, f":x :p :y ; a {expression(8)} . :y a {expression(8)} ."])


@needs_java
def test_unfolding_definitions_changes_no_verdict(monkeypatch):
    graphs = [statements_of(triples_of(random_definitions(random.Random(seed)))) for seed in range(40)]
    classes = [Name(Sort.CLASS, ex(f"C{number}")) for number in range(8)]
    assert sum(len(hermit.class_syntax.unfoldable(statements)) for statements, _ in graphs) > 100
    unfolded = [hermit.satisfiable(*graph, classes, 60) for graph in graphs]
    monkeypatch.setattr(hermit.class_syntax, "unfoldable", lambda _: {})
    assert unfolded == [hermit.satisfiable(*graph, classes, 60) for graph in graphs]
    assert sum(len(set(verdicts.values())) == 2 for verdicts in unfolded) >= 5


@needs_java
@pytest.mark.parametrize(("file", "count"), [("koala", 3), ("University", 8), ("miniTambis", 30), ("pizza", 2)])
def test_unsatisfiable_classes_of_public_ontologies(datasets, file, count):
    statements, declarations = statements_of(triples_in(datasets / f"ontologies/{file}.owl"))
    classes = {name for name in names(statements) if name.sort == Sort.CLASS}
    verdicts = hermit.satisfiable(statements, declarations, classes, 120)
    assert (len(verdicts), list(verdicts.values()).count(False)) == (len(classes), count)


@needs_java
def test_unsatisfiable_classes():
    a, b, unmentioned = classes = [Name(Sort.CLASS, ex(name)) for name in "ABZ"]
    schema = ":A rdfs:subClassOf :B ; owl:disjointWith :B ."

    def found(turtle):
        return hermit.satisfiable(*statements_of(triples_of(turtle)), classes, 60)

    assert found(schema) == {a: False, b: True, unmentioned: True}
    assert found(f"{schema} {UNKNOWN} :B rdfs:subClassOf [ owl:onProperty :d ; owl:someValuesFrom :D ] .") == found(
        schema
    )
    assert found(f"{schema} :x a :A .") == dict.fromkeys(classes, False)
    assert found(f"{schema} :p a owl:TransitiveProperty , owl:AsymmetricProperty .") == {a: False}


@needs_java
def test_a_time_out_is_no_verdict_and_leaves_hermit_usable():
    assert verdict(PIGEONS, timeout=0.5) is None
    assert verdict(":x a owl:Nothing .") is False


@needs_java
def test_ctrl_c_ends_a_check_and_the_process_exits_silently_whichever_thread_started_java():
    script = f"""
import os, signal, threading
from tests.reasoning.test_hermit import PIGEONS, verdict
signal.signal(signal.SIGINT, signal.default_int_handler)
first = threading.Thread(target=lambda: print(verdict(":x a owl:Nothing .")))
first.start()
first.join()
threading.Timer(1, os.kill, (os.getpid(), {signal.SIGINT})).start()
try:
    verdict(PIGEONS, timeout=600)
except KeyboardInterrupt:
    print("interrupted")
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=CASES.parents[1], capture_output=True, timeout=120)
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, [b"False", b"interrupted"], b"")


def test_without_java_the_reason_is_given_and_nothing_heavy_is_imported():
    script = "import sys; from miner.reasoning import hermit; print(hermit.unavailable(), 'jpype' in sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script], cwd=CASES.parents[1], env={"PATH": ""}, text=True)
    assert "install" in output
    assert output.endswith("False\n")


@needs_java
def test_a_maximum_of_thousands_is_bounded_from_both_sides():
    most = ":x a [ owl:onProperty :p ; owl:maxCardinality 3600 ] ; :p :y ."
    assert verdict(most) is True
    assert verdict(f"{most} :x a :A . {CLASH}") is False
