"""What is said about a triple goes or moves with it."""

import pyoxigraph
import pytest

import miner
from miner import Options
from tests import owlapi
from tests.repairing.graphs import CONFUSED, HUB, SCHEMA, canonical, content, send_all
from tests.samples import PREFIXES, ex

POINTERS = {
    "owl": "a owl:Axiom ; owl:annotatedSource {} ; owl:annotatedProperty {} ; owl:annotatedTarget {}",
    "rdf": "a rdf:Statement ; rdf:subject {} ; rdf:predicate {} ; rdf:object {}",
    "rdf12": "rdf:reifies <<( {} {} {} )>>",
}
BAND = "<http://example.org/Boston_(band)>"
any_style = pytest.mark.parametrize("style", POINTERS)


def about(triple, style="owl", node="_:r"):
    """A reifier with a comment, which has a comment of its own."""
    nested = POINTERS[style].format(node, "rdfs:comment", '"seen"').replace("Axiom", "Annotation")
    return f"""{node} {POINTERS[style].format(*triple.split())} ; rdfs:comment "seen" .
        [] {nested} ; rdfs:comment "by whom?" ."""


def quads(turtle):
    return canonical(pyoxigraph.parse(PREFIXES + turtle, pyoxigraph.RdfFormat.TRIG))


@pytest.fixture
def repaired(repair, tmp_path):
    """Gives the repaired graph, once it has seen that the patch leads to it and the undo back, also if sent twice."""

    def repaired(turtle, **given):
        result = repair(turtle, **given)
        assert result.verdict == "consistent"
        assert not [warning for warning in result.warnings if "not stated" in warning]
        graph = canonical(pyoxigraph.parse(path=tmp_path / "out/repaired.nt"))
        store = pyoxigraph.Store()
        store.load(path=tmp_path / "graph.ttl")
        for name, wanted in (("patch.ru", graph), ("undo.ru", canonical(store))):
            for _ in range(2):
                store.update((tmp_path / "out" / name).read_text(encoding="utf-8"))
                assert canonical(store) == wanted
        return graph

    return repaired


@any_style
@pytest.mark.parametrize("node", ["_:r", ":r"])
def test_the_reifier_of_a_deleted_triple_goes_and_no_other(repaired, style, node):
    kept = about(":ann :bornIn :rome", style, "_:k") + about(":dan :likes :ann", style, "_:l") + ":dan :likes :ann ."
    graph = repaired(HUB + kept + about(":dan :likes :rome", style, node))
    assert graph == quads(HUB.replace(":dan :likes :rome .", "") + kept)


@any_style
@pytest.mark.parametrize("node", ["_:r", ":r"])
@pytest.mark.parametrize(
    ("others", "old", "new"),
    [
        (SCHEMA, ':ann :age "12"', ":ann :age 12"),
        (SCHEMA, '_:ann :age "12"', "_:ann :age 12"),
        (CONFUSED.replace(f":ann :bornIn {BAND} .", ""), f":ann :bornIn {BAND}", ":ann :bornIn :Boston"),
    ],
    ids=["retyped", "blank", "replaced"],
)
def test_the_reifier_of_a_replaced_triple_moves(repaired, style, node, others, old, new):
    graph = repaired(f"{others} {old} . {about(old, style, node)}", strategy="rank")
    assert graph == quads(f"{others} {new} . {about(new, style, node)}")


def test_a_reifier_moves_to_the_spelling_that_the_graph_has(repaired):
    graph = repaired(SCHEMA + ':ann :age "08", 8 .' + about(':ann :age "08"'), strategy="greedy")
    assert graph == quads(SCHEMA + ":ann :age 8 ." + about(":ann :age 8"))


@any_style
@pytest.mark.parametrize("strategy", ["delete", "trivial"])
def test_a_reifier_may_spell_a_symmetric_assertion_the_other_way_round(repair, tmp_path, style, strategy):
    data = SCHEMA + ":a a :Person . :b a :Place ."
    result = repair(
        f"{data} :a owl:sameAs :b . {about(':b owl:sameAs :a', style)}", strategy=strategy, protect=["rdf:type"]
    )
    [change] = result.changes
    new = f"{' '.join(change.new)} . {about(' '.join(change.new[::-1]), style)}" if strategy == "trivial" else ""
    assert canonical(pyoxigraph.parse(path=tmp_path / "out/repaired.nt")) == quads(data + new)


def test_blank_nodes_that_differ_only_in_their_reifiers_are_told_apart(repaired):
    twins = '_:a :age "old" ; :name "Ann" . _:b :age "old" {| :by :x |} ; :name "Ann" {| :by :y |} .'
    twins += '_:c :age "old" ; :name "Ann" {| :by :z |} . _:d :age "old" {| :by :w |} .'
    wanted = '_:a :name "Ann" . _:b :name "Ann" {| :by :y |} . _:c :name "Ann" {| :by :z |} .'
    assert repaired(SCHEMA + twins) == quads(SCHEMA + wanted)


@pytest.mark.parametrize(
    ("stays", "goes"),
    [
        (":r rdf:reifies <<( :ann :age 1 )>> ; :by :x .", ':r rdf:reifies <<( :ann :age "old" )>> .'),
        (":r rdf:subject :ann ; rdf:predicate :age ; rdf:object 1 ; :by :x .", ':r rdf:object "old" .'),
        (":report :cites :r . _:bob :name 'Bob' .", ':r rdf:reifies <<( :ann :age "old" )>> ; :by _:bob .'),
    ],
    ids=["another triple", "another object", "neighbours"],
)
def test_what_is_not_about_the_deleted_triple_stays(repaired, stays, goes):
    assert repaired(f'{SCHEMA} :ann :age 1, "old" . {stays} {goes}') == quads(f"{SCHEMA} :ann :age 1 . {stays}")


def test_a_wrong_annotation_is_not_fixed_if_its_reifier_goes(repaired):
    schema = SCHEMA + ":ann a :Person ."
    graph = repaired(schema + ':ann a owl:Nothing {| :age "12" {| :by :x |} |} .', strategy="greedy")
    assert graph == quads(schema)


@pytest.mark.parametrize(("range_", "moves"), [("rdfs:Literal", True), ("xsd:string", False)])
def test_a_reifier_does_not_move_into_a_conflict(repaired, range_, moves):
    schema = SCHEMA + f"rdf:object rdfs:range {range_} ."
    graph = repaired(schema + ':ann :age "12" .' + about(':ann :age "12"', "rdf"), strategy="greedy")
    assert graph == quads(schema + ":ann :age 12 ." + about(":ann :age 12", "rdf") * moves)


def test_a_reifier_in_another_graph_goes_unless_that_is_protected(write, tmp_path):
    file = write(f":data {{ {HUB} }} :notes {{ {about(':dan :likes :rome', node=':r')} }}", "graph.trig")
    result = miner.repair(file, output=tmp_path / "out")
    assert (result.assertions, len(result.changes), len(result.annotations)) == (1, 1, 10)
    assert ex("notes") not in (tmp_path / "out/repaired.nq").read_text()
    assert (tmp_path / "out/changes.tsv").read_text().count(f"{ex('notes')}\tannotates ") == 10

    result = miner.repair(file, protect=[":notes"])
    assert (result.annotations, [warning[:15] for warning in result.warnings]) == ((), [":r is protected"])


def test_a_change_in_an_imported_file_is_warned_of(write, tmp_path):
    write(":data a owl:Ontology ." + HUB, "data.ttl")
    main = write(":main a owl:Ontology ; owl:imports :data .")
    [warning] = miner.repair(main, tmp_path / "data.ttl", output=tmp_path / "out").warnings
    assert "data.ttl has changes, and is imported" in warning


DECLARED = """
:o a owl:Ontology . :Person a owl:Class . :Place a owl:Class . :Band a owl:Class . :City a owl:Class .
:bornIn a owl:ObjectProperty . :likes a owl:ObjectProperty . :plays a owl:ObjectProperty . :age a owl:DatatypeProperty .
"""
WRONG = [":dan :likes :rome", ':ann :age "12"', ":eve rdf:type :Band", ":eve rdf:type :Person", '_:x :age "old"']


def annotated(style):
    nodes = ["_:r1", ":r2", "_:r3", "_:r4", "_:r5"]
    return DECLARED + HUB + "".join(f"\n{t} . {about(t, style, node)}" for t, node in zip(WRONG, nodes, strict=True))


@pytest.mark.parametrize("strategy", ["delete", "greedy"])
@pytest.mark.parametrize(("name", "style"), [("oxigraph", "owl"), ("oxigraph", "rdf12"), ("virtuoso", "owl")])
def test_on_a_store_reifiers_follow_and_the_undo_brings_them_back(request, write, tmp_path, name, style, strategy):
    store = request.getfixturevalue(name)
    graph = store.load_turtle(annotated(style))
    original, options = content(store, graph), Options(graphs=(graph,))
    result = miner.repair(store.url, output=tmp_path, strategy=strategy, apply=store.update_url, options=options)
    assert result.verdict == "consistent"
    send_all(store, tmp_path / "patch.ru")

    lines = content(store, graph)[0]
    assert sum('"by whom?"' in line for line in lines) == (1 if strategy == "delete" else 4)
    dataset = pyoxigraph.Store()
    dataset.load("".join(f"{line} .\n" for line in lines), pyoxigraph.RdfFormat.N_QUADS)
    pointers = POINTERS[style].format("?s", "?p", "?o")
    stale = f"{PREFIXES.replace('@', '').replace('> .', '>')} ASK {{ ?r {pointers} FILTER NOT EXISTS {{ ?s ?p ?o }} }}"
    assert not dataset.query(stale, use_default_graph_as_union=True)

    miner.apply(tmp_path, store.update_url, undo=True)
    assert content(store, graph) == original


@pytest.mark.parametrize("strategy", ["delete", "trivial", "greedy"])
def test_hermit_calls_the_repaired_file_consistent(java, repair, tmp_path, strategy):
    repair(annotated("owl"), strategy=strategy)
    assert not owlapi.is_consistent(owlapi.load(tmp_path / "graph.ttl"))
    assert owlapi.is_consistent(owlapi.load(tmp_path / "out/repaired.nt"))


def test_the_repaired_graph_keeps_annotated_axioms_and_rules(java, tmp_path):
    (file := tmp_path / "ward.ofn").write_text("""Prefix(:=<http://example.org/>) Ontology(<http://example.org/o>
        Declaration(Class(:Ward)) Declaration(Class(:Bed)) Declaration(Class(:Cot)) Declaration(NamedIndividual(:b1))
        DisjointClasses(Annotation(rdfs:comment "keep me") :Ward :Bed)
        ClassAssertion(Annotation(rdfs:comment "plan") :Ward :b1) ClassAssertion(Annotation(rdfs:label "seen") :Bed :b1)
        DLSafeRule(Body(ClassAtom(:Cot Variable(:x))) Head(ClassAtom(:Bed Variable(:x)))))""")
    miner.repair(file, output=tmp_path / "out", protect=[":b1 a :Bed"])
    before, after = (set(map(str, owlapi.load(path).getAxioms())) for path in (file, tmp_path / "out/repaired.nt"))
    [lost] = before ^ after
    assert lost.startswith('ClassAssertion(Annotation(rdfs:comment "plan"')
