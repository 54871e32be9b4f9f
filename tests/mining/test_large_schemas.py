"""Deciding comes first: large harmless things are cleared, and all unsatisfiable classes are listed."""

from types import SimpleNamespace

import pytest

import miner
from miner.mining import unsatisfiable
from miner.owl.forms import THING, names
from miner.owl.schema import Declarations
from miner.reasoning import hermit, reasoner
from miner.reasoning.axiom_rules import translate
from tests.samples import ex, triples_of
from tests.statements import statements_of

OWN = {"reasoner": "own"}


def some(prop, filler):
    return f"[ owl:onProperty :{prop} ; owl:someValuesFrom :{filler} ]"


def like_the_gene_ontology(size):
    """A tree of processes, and for each a class of the processes that regulate it."""
    return (
        ":Process owl:disjointWith :Component . :P0 rdfs:subClassOf :Process ."
        + "".join(
            f":P{n} rdfs:subClassOf :P{(n - 1) // 3} ."
            f":R{n} owl:equivalentClass [ owl:intersectionOf ( :Process {some('regulates', f'P{n}')} ) ] ."
            f":R{n} rdfs:subClassOf :Regulation . "
            for n in range(1, size)
        )
        + ":Regulation owl:disjointWith :Component ."
    )


def test_classes_share_their_work(mine_turtle):
    """Each class by itself, or each rule tried on each class, would take several times the budget."""
    graph = mine_turtle(like_the_gene_ontology(3_000), budget=5_000)
    assert (graph.verdict, graph.gaps) == ("consistent", ())


def test_where_the_classes_below_a_root_are_too_many_to_finish_each_gets_a_justification(mine_turtle):
    """Each rung of the ladder doubles the justifications. Only :Stray tells which parent of :Root is to blame."""
    rungs = "".join(f":{c}{n + 1} rdfs:subClassOf :A{n}, :B{n} . " for n in range(18) for c in "AB")
    leaves = "".join(f":Leaf{n} rdfs:subClassOf :A18 . " for n in range(100))
    roots = """:A0 rdfs:subClassOf :Root . :B0 rdfs:subClassOf :Root . :Root rdfs:subClassOf :Process, :Component .
        :Process owl:disjointWith :Component . :Stray rdfs:subClassOf :Root, :Far . :Far rdfs:subClassOf :Near .
        :Near rdfs:subClassOf :Process . """
    graph = mine_turtle(roots + rungs + leaves, budget=1_000_000)
    justifications = {found.term: found.justifications for found in graph.unsatisfiable_classes}
    assert (len(justifications), min(justifications.values()), justifications[ex("Stray")]) == (140, 1, 2)
    [step] = graph.plan
    assert [name.term for name in names(step.axioms)] == [ex("Root"), ex("Component")] and step.is_certain


def test_all_unsatisfiable_classes_are_listed_and_the_root_is_explained_whatever_is_left_for_the_others(mine_turtle):
    graph = mine_turtle(like_the_gene_ontology(364) + ":P1 rdfs:subClassOf :Component .", budget=3_000)
    assert len(graph.unsatisfiable_classes) == 2 * 121
    roots = [(found.term, found.justifications) for found in graph.unsatisfiable_classes if found.root]
    assert roots == [("<http://example.org/P1>", 1)]
    assert [(gap.affects, gap.message[:21]) for gap in graph.gaps] == [("schema", "The justifications of")]


def test_a_large_harmless_module_is_not_cut(mine_turtle):
    schema = """:Kind owl:equivalentClass [ owl:unionOf ( :A :B ) ] . :A owl:disjointWith :B ;
        rdfs:subClassOf [ owl:onProperty :broader ; owl:allValuesFrom :A ] ."""
    data = "".join(f":k{n} a :Kind ; :broader :k{n // 2} . " for n in range(1, 600))
    assert mine_turtle(schema + data, max_module_size=50).verdict == "consistent"


def test_hermit_gets_whole_what_would_be_cut(write, java):
    """Two colours for a path: each case by itself leads to a clash, and so all links are involved."""
    schema = """:next rdfs:domain [ owl:unionOf ( :Red :Blue ) ] . :Red owl:disjointWith :Blue .
        :Red rdfs:subClassOf [ owl:onProperty :next ; owl:allValuesFrom :Blue ] .
        :Blue rdfs:subClassOf [ owl:onProperty :next ; owl:allValuesFrom :Red ] ."""
    path = "".join(f":n{n} :next :n{n + 1} . " for n in range(100))

    def verdict(data, **options):
        return miner.mine(write(schema + data), options=miner.Options(max_module_size=20, **options)).graph.verdict

    assert [verdict(path, **OWN), verdict(path), verdict(path + ":n100 :next :n0 .")] == [
        "unknown",
        "consistent",
        "unknown",
    ]


def test_hermit_gets_no_extended_module_once_justifications_are_too_many_to_list(mine_turtle, java, monkeypatch):
    monkeypatch.setattr(hermit, "satisfiable", lambda *_: {})  # It would search for long, and in vain.
    diamonds = "".join(
        f":C{n} rdfs:subClassOf :L{n}, :R{n} . :L{n} rdfs:subClassOf :C{n + 1} . :R{n} rdfs:subClassOf :C{n + 1} . "
        for n in range(14)
    )
    crowd = ":B owl:disjointWith :C14 . :x a :B, :C0, :C9 ."
    crowd += "".join(f" :S{n} rdfs:subClassOf :C14 . :x a :S{n} ." for n in range(200))
    pigeons = ":H rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 8 ] . :h a :H ."
    pigeons += "".join(f" :h :p :y{n} . :y{n} a :K{n} ." for n in range(7))
    pigeons += " [] a owl:AllDisjointClasses ; owl:members (:K0 :K1 :K2 :K3 :K4 :K5 :K6) ."

    def asks(turtle):
        stages = set()
        options = {"reasoner": "auto", "budget": 60_000, "skip_classes": True}
        mine_turtle(turtle, progress=lambda stage, *_: stages.add(stage), **options)
        return "Explaining extended modules, asking HermiT" in stages

    assert asks(pigeons)
    assert not asks(diamonds + crowd + pigeons)


def divisions(phases):
    """After some phases come two divisions, each with a step. One step for both would be part of both."""
    schema = ":partOf owl:inverseOf :hasPart . :InMitosis owl:disjointWith :InMeiosis ."
    schema += "".join(f":Phase{n} rdfs:subClassOf {some('precedes', f'Phase{n + 1}')} . " for n in range(phases))
    for division in ("Mitosis", "Meiosis"):
        schema += f"""{some("partOf", division)} rdfs:subClassOf :In{division} .
            :Phase{phases} rdfs:subClassOf {some("precedes", division)} .
            :{division} rdfs:subClassOf {some("hasPart", "Step")} ."""
    return schema


@pytest.mark.parametrize("data", ["", ":x a :Phase0 .", ":x a :Phase0 . :y a :Phase1 ."])
def test_what_clashes_only_where_deep_witnesses_are_reused_is_cleared(mine_turtle, data):
    graph = mine_turtle(divisions(4) + data)
    assert (graph.verdict, graph.gaps, graph.unsatisfiable_classes) == ("consistent", (), ())


def test_individuals_of_many_classes_of_a_large_ontology_are_cleared_together(mine_turtle):
    """All on one individual, the parts of each class would be part of the wholes of every other."""
    schema = divisions(0) + ":partOf a owl:TransitiveProperty . :mass rdfs:range xsd:integer ."
    for n in range(600):
        division = ("Mitosis", "Meiosis")[n % 2]
        schema += f":C{n} rdfs:subClassOf {some('partOf', division)}, {some('hasPart', 'Step')} ."
        schema += f":C{n} rdfs:subClassOf {some('hasPart', f'D{n}')}, {some('partOf', f'E{n}')} . :x{n} a :C{n} ."
    wrong = ':x0 a :C1 . :x2 :mass "heavy" . :x3 :mass "heavy"^^xsd:integer . :x4 :mass 4 .'
    graphs = [mine_turtle(schema + data, budget=100_000, skip_classes=True) for data in ("", wrong)]
    assert [(graph.conflicts, graph.gaps) for graph in graphs] == [(0, ()), (3, ())]


def test_hermit_is_not_asked_about_a_class_with_a_named_instance_nor_told_what_it_cannot_reach(
    mine_turtle, java, monkeypatch
):
    units = " ".join(f":u{n}" for n in range(40))
    schema = f"[] a owl:AllDifferent ; owl:members ({units}) . :Unit owl:disjointWith :Quantity ."
    for n in range(0, 40, 2):
        schema += f":Unit{n} rdfs:subClassOf :Unit ; owl:equivalentClass [ owl:oneOf (:u{n} :u{n + 1}) ] ."
    schema += ":Odd rdfs:subClassOf [ owl:unionOf (:Unit0 :Unit2) ], :Quantity . :Far owl:disjointWith :Away ."
    asked, satisfiable = [], hermit.satisfiable

    def listening(statements, declarations, classes, timeout):
        asked.append(({name.term for name in names(statements)}, {cls.term for cls in classes}))
        return satisfiable(statements, declarations, classes, timeout)

    monkeypatch.setattr(hermit, "satisfiable", listening)
    monkeypatch.setattr(unsatisfiable, "STEPS_TO_START_HERMIT", 0)
    graph = mine_turtle(schema, reasoner="auto")
    assert ([found.term for found in graph.unsatisfiable_classes], graph.gaps) == ([ex("Odd")], ())
    [(told, judged)] = [question for question in asked if ex("Odd") in question[1]]
    assert ex("Unit0") in told - judged
    assert ex("Far") not in told


def test_a_search_that_spends_its_time_outside_hermit_ends_too(java, monkeypatch):
    questions = []  # Each takes a second to translate.
    monkeypatch.setattr(reasoner, "time", SimpleNamespace(monotonic=questions.__len__, thread_time=questions.__len__))
    monkeypatch.setattr(hermit, "satisfiable", lambda *question: questions.append(question))
    asking = reasoner.Reasoner(Declarations(), timeout=30)
    while asking.has_hermit() and len(questions) < 1_000:
        asking.satisfiable([], [THING])
    assert len(questions) == 30 + 10


def test_the_cases_of_many_enumerations_grow_with_their_values(write):
    lists = [" ".join(f'"v{n}-{at}"' for at in range(10)) for n in range(15)]
    schema = "".join(f":p{n} rdfs:range [ a rdfs:Datatype ; owl:oneOf ({some}) ] ." for n, some in enumerate(lists))
    schema += ":A rdfs:subClassOf [ owl:onProperty :p0 ; owl:someValuesFrom xsd:integer ] ."
    statements, declarations = statements_of(triples_of(schema))
    assert len(translate(statements, declarations).rules) < 3 * 10 * 15
    assert [found.term for found in miner.mine(write(schema)).graph.unsatisfiable_classes] == [ex("A")]


@pytest.mark.parametrize(("size", "classes", "gaps"), [(2, 0, ["module"]), (3, 1, [])])
def test_a_class_is_not_cleared_in_silence_on_a_part_of_the_data_around_a_nominal(mine_turtle, size, classes, gaps):
    schema = """:C rdfs:subClassOf [ owl:onProperty :p ; owl:hasValue :n ],
            [ owl:onProperty :p ; owl:allValuesFrom :A ] .
        :A owl:disjointWith :B ; rdfs:subClassOf [ owl:onProperty :r ; owl:allValuesFrom :A ] . """
    graph = mine_turtle(schema + ":n :r :m . :m :r :k . :k a :B .", max_module_size=size)
    assert (len(graph.unsatisfiable_classes), [gap.kind for gap in graph.gaps]) == (classes, gaps)
