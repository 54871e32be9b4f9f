"""The W3C vocabularies, and which of their triples make up a schema."""

from miner.rdf.terms import Term, is_blank


class Namespace:
    """`OWL.sameAs` is that IRI as a term."""

    def __init__(self, base: str) -> None:
        self.base = base

    def __getattr__(self, name: str) -> Term:
        if name.startswith("__"):
            raise AttributeError(name)
        term = self.__dict__[name] = f"<{self.base}{name}>"
        return term

    def terms(self, names: str) -> frozenset[Term]:
        return frozenset(f"<{self.base}{name}>" for name in names.split())


RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SWRL = Namespace("http://www.w3.org/2003/11/swrl#")
SWRLB = Namespace("http://www.w3.org/2003/11/swrlb#")

BUILTIN_PREFIXES = {"rdf": RDF.base, "rdfs": RDFS.base, "owl": OWL.base, "xsd": XSD.base}
_BUILTIN_STARTS = tuple(f"<{base}" for base in BUILTIN_PREFIXES.values())

FACETS = RDF.terms("langRange") | XSD.terms(
    "length minLength maxLength pattern minInclusive minExclusive maxInclusive maxExclusive totalDigits fractionDigits"
)
SCHEMA_PREDICATES = (
    FACETS
    | RDF.terms("first rest")
    | SWRL.terms("body head classPredicate propertyPredicate dataRange builtin argument1 argument2 arguments")
    | RDFS.terms("subClassOf subPropertyOf domain range")
    | OWL.terms(
        """equivalentClass disjointWith disjointUnionOf intersectionOf unionOf complementOf oneOf hasKey
        equivalentProperty inverseOf propertyDisjointWith propertyChainAxiom members distinctMembers
        onProperty onProperties onClass onDataRange someValuesFrom allValuesFrom hasValue hasSelf
        cardinality minCardinality maxCardinality qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality
        onDatatype withRestrictions datatypeComplementOf
        sourceIndividual assertionProperty targetIndividual targetValue imports versionIRI"""
    )
)
SCHEMA_CLASSES = (
    RDFS.terms("Class Datatype")
    | SWRL.terms(
        """Imp Variable AtomList ClassAtom DataRangeAtom IndividualPropertyAtom DatavaluedPropertyAtom
        SameIndividualAtom DifferentIndividualsAtom BuiltinAtom"""
    )
    | OWL.terms(
        """Ontology Class Restriction DataRange ObjectProperty DatatypeProperty AnnotationProperty
        FunctionalProperty InverseFunctionalProperty TransitiveProperty SymmetricProperty AsymmetricProperty
        ReflexiveProperty IrreflexiveProperty AllDisjointClasses AllDisjointProperties AllDifferent
        NegativePropertyAssertion"""
    )
)
OTHER_DATATYPES = (
    RDFS.terms("Literal")
    | RDF.terms("langString dirLangString PlainLiteral XMLLiteral HTML JSON")
    | OWL.terms("real rational")
)


def is_builtin(term: Term) -> bool:
    """Whether the term belongs to RDF, RDFS, OWL or XSD. Generalising keeps those constant."""
    return term.startswith(_BUILTIN_STARTS)


def is_builtin_datatype(term: Term) -> bool:
    return term in OTHER_DATATYPES or term.startswith(XSD.base, 1)


def is_schema(predicate: Term, obj: Term) -> bool:
    """Whether a triple is part of the schema. Every other triple is an assertion."""
    return predicate in SCHEMA_PREDICATES or (predicate == RDF.type and (obj in SCHEMA_CLASSES or is_blank(obj)))
