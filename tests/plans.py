"""A small catalogue whose plan is written out, so that what shows it is tested apart from what finds it."""

from dataclasses import replace

import miner
from miner.catalogue.plan_model import Equivalence, PlanStep
from miner.owl.forms import Form, Name, Op, Sort
from tests.samples import PREFIXES, ex

FLEET = """
:C1 rdfs:label "ship" ; owl:equivalentClass :Product ; rdfs:subClassOf :Vehicle .
:Car owl:equivalentClass :Product ; rdfs:subClassOf :Vehicle .
:Drum rdfs:subClassOf :Product . :Vehicle owl:disjointWith :Person .
:a a :Drum, :Person . :b a :Drum, :Person . :c a :Drum, :Person . :d a :Drum, :Person .
:age rdfs:range xsd:integer . :e :age "old" . :f :age "young" .
"""
DETOURS = """
:Device rdfs:subClassOf [ owl:onProperty :makes ; owl:allValuesFrom :Reading ] .
:Reading rdfs:subClassOf [ owl:onProperty :value ; owl:allValuesFrom xsd:float ] . :value a owl:DatatypeProperty .
:m a :Reading ; :value 228 . :d0 a :Device ; :makes :m . :d1 a :Device ; :makes :m . :d2 a :Device ; :makes :m .
:A owl:disjointWith :B . :x a :A, :B . :y a :A, :B .
"""
SHIP, CAR, PRODUCT = (Name(Sort.CLASS, ex(name)) for name in ("C1", "Car", "Product"))
EQUIVALENCES = tuple(Form(Op.EQUIVALENT_CLASS, (name, PRODUCT)) for name in (SHIP, CAR))
WEAKEN = PlanStep(
    "axioms",
    ("Weaken ", EQUIVALENCES[0], " and 1 like it."),
    ("4 of the 4 things that are ", PRODUCT, " are no vehicles."),
    cleared=8,
    left=2,
    axioms=EQUIVALENCES,
    replacements=tuple(Form(Op.SUBCLASS, axiom.args) for axiom in EQUIVALENCES),
)
MEND = PlanStep(
    "assertions",
    ("Correct 2 values.",),
    ("They are no integers.",),
    cleared=2,
    left=0,
    is_certain=False,
    alternative=("Or drop the range.",),
    assertions=2,
    examples=((ex("e"), ex("age"), '"old"'),),
    select=f"SELECT ?s ?p ?o {{ VALUES ?p {{ {ex('age')} }} ?s ?p ?o }}",
)


def planned(folder, turtle=FLEET, **changes):
    (folder / "fleet.ttl").write_text(PREFIXES + turtle)
    catalogue = miner.mine(folder / "fleet.ttl")
    fields = {"plan": (WEAKEN, MEND), "equivalences": (Equivalence((SHIP, CAR), EQUIVALENCES),)}
    return replace(catalogue, graphs=(replace(catalogue.graph, **fields | changes),))
