"""A small consistent world, and mistakes to add to it."""


def each(template, count):
    return " ".join(template.replace("#", str(number)) for number in range(count)) + " "


WORLD = (
    """:Agent owl:disjointWith :Place , :Device . :Person rdfs:subClassOf :Agent . :Company rdfs:subClassOf :Agent .
    :bornIn rdfs:domain :Person ; rdfs:range :Place . :worksFor rdfs:domain :Person ; rdfs:range :Company . """
    + each(":person# a :Person ; :bornIn :town0 , :town1 ; :worksFor :company# . :company# a :Company .", 100)
    + each(":town# a :Place .", 10)
)
WRONG_DOMAIN = (
    ":city rdfs:domain :Place . " + each(":company# :city :town0 .", 20) + each(":town# :city :capital .", 10)
)
FAN = """:instrument owl:equivalentProperty <http://other.org/uses> .
    :vehicle owl:equivalentProperty <http://other.org/uses> ; rdfs:domain :Device . """ + each(
    ":person# :instrument :flute .", 30
)
SLIPS = ":person50 :bornIn :person0 . :person51 :bornIn :person1 . "
REVERSED = ":town1 :bornIn :person2 . "
MISTAKES = WORLD + FAN + WRONG_DOMAIN + SLIPS

DETOURS = (
    """:Device rdfs:subClassOf [ owl:onProperty :makes ; owl:allValuesFrom :Measurement ] .
    :Measurement rdfs:subClassOf [ owl:onProperty :madeBy ; owl:allValuesFrom :Device ] ,
        [ owl:onProperty :value ; owl:allValuesFrom xsd:float ] .
    :makes owl:inverseOf :madeBy . :value a owl:DatatypeProperty . :m0 :value 228 . """
    + each(":d# a :Device ; :makes :m0 , :m1 , :m2 , :m3 .", 3)
    + each(":m# a :Measurement .", 4)
)
