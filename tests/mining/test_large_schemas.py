"""Deciding comes first: large harmless things are cleared, and all unsatisfiable classes are listed."""

import miner
from miner.reasoning import hermit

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
