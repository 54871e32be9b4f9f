"""Graphs whose verdict rests on a literal of unknown value or at the end of a chain, with their justifications."""

FIVE, SIX = '"5"^^:metre', '"6"^^:metre'
APART = ":A owl:disjointWith :B . :x a :A . :z a :B ."
CHAIN = f"{APART} :s owl:propertyChainAxiom (:p :d) ."
ONLY_ONE = "[ a rdfs:Datatype ; owl:oneOf (1) ]"
CODES = '[ owl:onDatatype xsd:string ; owl:withRestrictions ([ xsd:pattern "[A-Z]+" ]) ]'

LITERAL_CLASHES = {
    "two ranges": (f":d rdfs:range xsd:integer, xsd:string . :x :d {FIVE}, {SIX} . :y :d {FIVE} .", 3),
    "two ranges that overlap": (f":d rdfs:range xsd:integer, xsd:decimal . :x :d {FIVE} .", 0),
    "three ranges": (
        f":d rdfs:range xsd:nonNegativeInteger, xsd:nonPositiveInteger, {ONLY_ONE}, xsd:int . :x :d {FIVE} .",
        1,
    ),
    "an empty range": (
        f""":d rdfs:range [ owl:onDatatype xsd:integer ;
        owl:withRestrictions ([ xsd:minExclusive 1 ] [ xsd:maxExclusive 2 ]) ] . :x :d {FIVE} .""",
        1,
    ),
    "a complement": (f":d rdfs:range xsd:int, [ owl:datatypeComplementOf xsd:decimal ] . :x :d {FIVE} .", 1),
    "a pattern and a number": (f":d rdfs:range xsd:int, {CODES} . :x :d {FIVE} .", 1),
    "a pattern alone": (f":d rdfs:range xsd:string, {CODES} . :x :d {FIVE} .", 0),
    "a subproperty": (
        f":d rdfs:range xsd:int ; rdfs:subPropertyOf :e . :e rdfs:range xsd:date . :x :d {FIVE} ; :e {SIX} .",
        1,
    ),
    "an ill-typed literal where none is looked for": (
        ':d rdfs:subPropertyOf :e . :e rdfs:range xsd:date, xsd:int . :x :d "no"^^xsd:boolean .',
        1,
    ),
    "a universal restriction": (
        f""":A rdfs:subClassOf [ owl:onProperty :d ; owl:allValuesFrom xsd:string ] . :d rdfs:range xsd:int .
        :x a :A ; :d {FIVE} . :y :d {SIX} .""",
        1,
    ),
    "an existential restriction": (
        f"""[ owl:onProperty :d ; owl:someValuesFrom xsd:decimal ] rdfs:subClassOf :B . :d rdfs:range xsd:int .
        {APART} :x :d {FIVE} .""",
        1,
    ),
    "one literal on two individuals": (
        f":d rdfs:range xsd:int . :e rdfs:range xsd:string . :x :d {FIVE} . :y :e {FIVE}, {SIX} .",
        1,
    ),
    "two literals that are one value": (
        f""":f a owl:FunctionalProperty . :d rdfs:subPropertyOf :f ; rdfs:range xsd:int .
        :e rdfs:subPropertyOf :f ; rdfs:range xsd:string . :x :d {FIVE} ; :e {SIX} .""",
        1,
    ),
    "a known value that it must be": (
        f":f a owl:FunctionalProperty . :d rdfs:subPropertyOf :f ; rdfs:range xsd:string . :x :d {FIVE} ; :f 1 .",
        1,
    ),
    "two known values that it must be": (f":f a owl:FunctionalProperty . :x :f {FIVE}, 1 . :y :f {FIVE}, 2 .", 1),
    "disjoint properties with one value": (
        f":d owl:propertyDisjointWith :e ; rdfs:range {ONLY_ONE} . :x :d {FIVE} ; :e 1 .",
        1,
    ),
    "a key whose value a range settles": (
        f"""{APART} :k a owl:InverseFunctionalProperty . :d rdfs:subPropertyOf :k ; rdfs:range {ONLY_ONE} .
        :x :d {FIVE} . :z :k 1 .""",
        1,
    ),
    "a chain into an inverse-functional property": (
        f"{CHAIN} :s a owl:InverseFunctionalProperty . :x :p :y . :y :d 2 . :z :s 2 .",
        1,
    ),
    "two chains into a key": (
        f"{CHAIN} owl:Thing owl:hasKey (:s) . :x :p :y . :y :d 2 . :z :p :u . :u :d 2.0, 3 .",
        1,
    ),
    "a chain of chains": (
        f"""{CHAIN} :t owl:propertyChainAxiom (:q :s) ; rdfs:subPropertyOf :k . :k a owl:InverseFunctionalProperty .
        :e rdfs:subPropertyOf :d . :x :q :u . :u :p :y . :y :e "a" . :z :k "a" .""",
        1,
    ),
    "a chain that turns at a literal": (
        f"""{APART} :s owl:propertyChainAxiom (:d [ owl:inverseOf :e ]) ; rdfs:range :A .
        :y :d 2 . :u :d 3 . :z :e 2.0 .""",
        1,
    ),
}
