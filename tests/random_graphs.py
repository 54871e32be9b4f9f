"""Small random graphs in six languages, and their justifications by brute force.

A graph is a function of its seed. It is in OWL 2 DL, and so is each subset: chains are regular, and only simple
properties are counted or compared. `DECLARATIONS` tells the data properties from the others.
"""

import random

from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, form, variable
from miner.owl.schema import Declarations
from miner.rdf.terms import literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, SWRLB, XSD
from tests.samples import ex

CLASSES = [Name(Sort.CLASS, ex(name)) for name in "ABCD"]
INDIVIDUALS = [Name(Sort.INDIVIDUAL, ex(name)) for name in "xyz"]
PROPERTIES = [Name(Sort.PROPERTY, ex(name)) for name in "pqr"]
DATA_PROPERTIES = [Name(Sort.PROPERTY, ex(name)) for name in "de"]

_DATA_TERMS = frozenset(prop.term for prop in DATA_PROPERTIES)
DECLARATIONS = Declarations(data_properties=_DATA_TERMS, guarded_properties=_DATA_TERMS)
DECLARATION_TRIPLES = [(term, RDF.type, OWL.DatatypeProperty) for term in sorted(_DATA_TERMS)]
"""What a graph's triples need beside them to be read with the same declarations."""

_LITERALS = [
    *(literal(text, XSD.integer) for text in ("1", "01", "2", "-3")),
    literal("1.0", XSD.decimal),
    literal("2.5", XSD.decimal),
    literal("a"),
]
UNKNOWN_LITERALS = [literal(text, ex("unit")) for text in "12"]
MATCHING_TEXTS = {
    r"\w+": ["a+b", "Łódź", "é٣", "ab"],
    r"\i\c*": ["a_b", "Łódź", "é٣", "ab"],
    r"([a-z]+ ?)+": ["ab cd", "ab"],
    r"\p{Lu}\P{Lu}*": ["Łódź"],
    r"[\w-[\d]]{1,3}": ["a+b", "ab"],
    r".*\d": ["é٣"],
}
_TEXTS = ["a+b", "a_b", "ab cd", "Łódź", "é٣", "ab"]
_DATATYPES = [XSD.integer, XSD.decimal, XSD.nonNegativeInteger, XSD.string]
_BOUNDS = [XSD.minInclusive, XSD.minExclusive, XSD.maxInclusive, XSD.maxExclusive]


def tran_graph(seed):
    """Boolean combinations of classes and of "has some p", property hierarchies, and the clashes on one link."""
    return _Tran(seed).graph()


def rl_graph(seed):
    """OWL 2 RL with equality, keys, chains, negative assertions, nominals and literals, and facets beside."""
    return _RL(seed).graph()


def el_graph(seed):
    return _EL(seed).graph()


def ql_graph(seed):
    return _QL(seed).graph()


def mixed_graph(seed):
    """Any construct in any place, unions and cardinalities included."""
    return _Mixed(seed).graph()


def rules_graph(seed):
    """SWRL rules with every kind of atom, among the axioms that feed them and that they feed."""
    return _Rules(seed).graph()


GENERATORS = {
    "tran": tran_graph,
    "rl": rl_graph,
    "el": el_graph,
    "ql": ql_graph,
    "mixed": mixed_graph,
    "rules": rules_graph,
}


def pattern_range(pattern):
    facet = Form(Op.FACET, (Name(Sort.CONSTANT, XSD.pattern), Name(Sort.CONSTANT, literal(pattern))))
    return Form(Op.RESTRICTED, (Name(Sort.DATATYPE, XSD.string), facet))


def brute_force(statements, is_consistent):
    """All minimal inconsistent subsets. `is_consistent` takes a frozenset, and must return True or False.

    Subsets are visited from the largest down. One that holds a known justification is inconsistent, and one within a
    consistent set is consistent; only the others are checked. So the checks are about one for each maximal consistent
    set, and one for each statement for each justification.
    """
    statements = sorted(statements)
    consistent, minimal = [], []

    def members(mask):
        return frozenset(statement for n, statement in enumerate(statements) if mask >> n & 1)

    def holds(mask):
        if any(mask & larger == mask for larger in consistent):
            return True
        verdict = is_consistent(members(mask))
        assert verdict is not None, f"no verdict on {sorted(members(mask))}"
        if verdict:
            consistent.append(mask)
        return verdict

    for mask in sorted(range(2 ** len(statements)), key=int.bit_count, reverse=True):
        if any(found & mask == found for found in minimal) or holds(mask):
            continue
        for bit in (1 << n for n in range(len(statements))):
            if mask & bit and not holds(mask ^ bit):
                mask ^= bit
        minimal.append(mask)
        if mask == 0:
            break
    return set(map(members, minimal))


class _Language:
    """Each subclass weighs the kinds of statement, and says which expressions may stand on each side of an axiom."""

    axioms = ""
    assertions = ""
    clashes = "disjoint disjoint disjoint all_disjoint"
    inverses = True

    def __init__(self, seed):
        self.random = random.Random(f"{type(self).__name__} {seed}")
        self.pick = self.random.choice
        self.classes = CLASSES[: self.pick([3, 3, 4])]
        self.individuals = INDIVIDUALS[: self.pick([2, 3, 3])]
        self.properties = PROPERTIES[: self.pick([2, 2, 3])]
        # Only the last property may be composite, and then none lies above it.
        self.composite = self.properties[-1] if self.chance(0.4) else None
        self.simple = [prop for prop in self.properties if prop != self.composite]
        self.data_properties = DATA_PROPERTIES[: self.pick([1, 1, 2])]
        self.nodes = 0

    def graph(self):
        size = self.random.randint(8, 14)
        statements = set()
        for kinds, until in ((self.clashes, 1), (self.axioms, size // 2 + self.pick([0, 1])), (self.assertions, size)):
            while len(statements) < until:
                if statement := self.one_of(kinds):
                    statements.add(statement)
        return statements

    def one_of(self, kinds, *args):
        return getattr(self, self.pick(kinds.split()))(*args)

    def chance(self, probability):
        return self.random.random() < probability

    def several(self, items, most=3):
        return self.random.sample(items, self.random.randint(2, min(most, len(items))))

    def node(self):
        self.nodes += 1
        return Name(Sort.NODE, ex(f"axiom{self.nodes}"))

    def role(self, among=None):
        prop = self.pick(among or self.properties)
        return Form(Op.INVERSE, (prop,)) if self.inverses and self.chance(0.15) else prop

    def named(self, *_):
        return self.pick(self.classes)

    def expression(self, kinds, depth):
        """A class, or an expression of one of the kinds, whose operands are of those kinds again."""
        if depth == 0 or self.chance(0.45):
            return self.named()
        return self.one_of(kinds, lambda: self.expression(kinds, depth - 1))

    def left(self):
        return self.expression(self.lefts, self.pick([1, 1, 2]))

    def right(self):
        return self.expression(self.rights, self.pick([1, 1, 2]))

    def either(self):
        return self.left()

    # Expressions. Operands are sorted, so that no two statements of a graph are spellings of one axiom.

    def boolean(self, op, operand):
        operands = sorted({operand() for _ in range(self.pick([2, 2, 3]))})
        return Form(op, tuple(operands)) if len(operands) > 1 else operands[0]

    def conjunction(self, operand):
        return self.boolean(Op.AND, operand)

    def union(self, operand):
        return self.boolean(Op.OR, operand)

    def complement(self, operand):
        return Form(Op.NOT, (operand(),))

    def not_left(self, _):
        return Form(Op.NOT, (self.expression(self.lefts, 1),))

    def has_some(self, _):
        return Form(Op.SOME, (self.role(), THING))

    def some(self, operand):
        return Form(Op.SOME, (self.role(), operand()))

    def some_named(self, _):
        return self.some(self.named)

    def only(self, operand):
        return Form(Op.ALL, (self.role(), operand()))

    def has_value(self, _):
        return Form(Op.HAS_VALUE, (self.role(), self.pick(self.individuals)))

    def has_self(self, _):
        return Form(Op.HAS_SELF, (self.pick(self.simple),))

    def nominal(self, _):
        return Form(Op.ONE_OF, (self.pick(self.individuals),))

    def enumeration(self, _):
        return Form(Op.ONE_OF, tuple(sorted(self.random.sample(self.individuals, self.pick([1, 2])))))

    def counted(self, op, number, prop, qualifier):
        return Form(op, (Name(Sort.CONSTANT, number), prop, *([qualifier] if self.chance(0.5) else [])))

    def at_most_one(self, _):
        return self.counted(Op.MAX, self.pick("011"), self.role(self.simple), self.named())

    def cardinality(self, operand):
        op = self.pick([Op.MIN, Op.MAX, Op.EXACTLY])
        return self.counted(op, self.pick("122" if op == Op.MIN else "0112"), self.role(self.simple), operand())

    def data_property(self):
        return self.pick(self.data_properties)

    def value(self):
        return Name(Sort.LITERAL, self.pick(_LITERALS))

    def data_range(self):
        return self.datatype()

    def datatype(self):
        return Name(Sort.DATATYPE, self.pick(_DATATYPES))

    def interval(self):
        facets = [
            Form(Op.FACET, (Name(Sort.CONSTANT, bound), Name(Sort.CONSTANT, literal(self.pick("012"), XSD.integer))))
            for bound in sorted(self.random.sample(_BOUNDS, self.pick([1, 1, 2])))
        ]
        return Form(Op.RESTRICTED, (Name(Sort.DATATYPE, self.pick([XSD.integer, XSD.decimal])), *facets))

    def values(self):
        return Form(Op.ONE_OF, tuple(sorted({self.value(), self.value()})))

    def data_complement(self):
        return Form(Op.DATA_NOT, (self.one_of("datatype interval values"),))

    def data_boolean(self):
        return self.boolean(self.pick([Op.AND, Op.OR]), lambda: self.one_of("datatype interval"))

    def some_data(self, _):
        filler = Name(Sort.DATATYPE, RDFS.Literal) if self.chance(0.2) else self.data_range()
        return Form(Op.SOME, (self.data_property(), filler))

    def only_data(self, _):
        return Form(Op.ALL, (self.data_property(), self.data_range()))

    def has_literal(self, _):
        return Form(Op.HAS_VALUE, (self.data_property(), self.value()))

    def at_most_one_value(self, _):
        return self.counted(Op.MAX, self.pick("011"), self.data_property(), self.data_range())

    def data_cardinality(self, _):
        op = self.pick([Op.MIN, Op.MAX, Op.EXACTLY])
        return self.counted(op, self.pick("12"), self.data_property(), self.data_range())

    # Axioms. One that does not suit the graph's properties is None.

    def subclass(self):
        sub, sup = self.left(), NOTHING if self.chance(0.04) else self.right()
        return form(Op.SUBCLASS, sub, sup) if sub != sup else None

    def equivalent(self):
        name, other = self.named(), self.either()
        return form(Op.EQUIVALENT_CLASS, name, other) if name != other else None

    def disjoint(self):
        one, other = self.named(), self.left() if self.chance(0.3) else self.named()
        return form(Op.DISJOINT, one, other) if one != other else None

    def all_disjoint(self):
        return form(Op.ALL_DISJOINT_CLASSES, self.node(), *sorted(self.several(self.classes)))

    def disjoint_union(self):
        whole, *parts = self.random.sample(self.classes, 3)
        return form(Op.DISJOINT_UNION, whole, *sorted(parts))

    def domain(self):
        return form(Op.DOMAIN, self.pick(self.properties), self.right())

    def range(self):
        return form(Op.RANGE, self.pick(self.properties), self.right())

    def subproperty(self):
        sub = self.pick(self.simple)
        return form(Op.SUBPROPERTY, sub, self.role([prop for prop in self.properties if prop != sub]))

    def simple_pair(self, op):
        return form(op, *self.several(self.simple, 2)) if len(self.simple) > 1 else None

    def equivalent_property(self):
        return self.simple_pair(Op.EQUIVALENT_PROPERTY)

    def inverse(self):
        return self.simple_pair(Op.INVERSE_OF)

    def disjoint_property(self):
        return self.simple_pair(Op.DISJOINT_PROPERTY)

    def all_disjoint_properties(self):
        if len(self.simple) < 2:
            return None
        return form(Op.ALL_DISJOINT_PROPERTIES, self.node(), *sorted(self.several(self.simple)))

    def symmetric(self):
        return form(Op.SYMMETRIC, self.pick(self.properties))

    def reflexive(self):
        return form(Op.REFLEXIVE, self.pick(self.properties))

    def transitive(self):
        return self.composite and form(Op.TRANSITIVE, self.composite)

    def chain(self):
        steps = [self.role(self.simple) for _ in range(self.pick([2, 2, 2, 3]))]
        if self.chance(0.5):
            steps[self.pick([0, -1])] = self.composite
        return self.composite and form(Op.CHAIN, self.composite, *steps)

    def irreflexive(self):
        return form(Op.IRREFLEXIVE, self.pick(self.simple))

    def asymmetric(self):
        return form(Op.ASYMMETRIC, self.pick(self.simple))

    def functional(self):
        return form(Op.FUNCTIONAL, self.pick(self.simple))

    def inverse_functional(self):
        return form(Op.INVERSE_FUNCTIONAL, self.pick(self.simple))

    def key(self):
        props = self.random.sample(self.simple + self.data_properties, self.pick([1, 1, 2]))
        return form(Op.KEY, THING if self.chance(0.3) else self.named(), *sorted(props))

    def all_different(self):
        return form(Op.ALL_DIFFERENT, self.node(), *sorted(self.several(self.individuals)))

    def negative_link(self):
        return Form(Op.NEGATIVE_LINK, self.one_of("link link data_link").args)

    def typed_by_expression(self):
        return form(Op.TYPE, self.pick(self.individuals), self.right())

    def data_domain(self):
        return form(Op.DOMAIN, self.data_property(), self.right())

    def data_property_range(self):
        return form(Op.RANGE, self.data_property(), self.data_range())

    def functional_data(self):
        return form(Op.FUNCTIONAL, self.data_property())

    def data_subproperty(self):
        return form(Op.SUBPROPERTY, *self.several(DATA_PROPERTIES))

    def disjoint_data(self):
        return form(Op.DISJOINT_PROPERTY, *DATA_PROPERTIES)

    # Assertions

    def type(self):
        return form(Op.TYPE, self.pick(self.individuals), NOTHING if self.chance(0.01) else self.named())

    def link(self):
        x, y = self.several(self.individuals, 2)
        return form(Op.LINK, x, self.pick(self.properties), x if self.chance(0.15) else y)

    def data_link(self):
        return form(Op.LINK, self.pick(self.individuals), self.data_property(), self.value())

    def same(self):
        return form(Op.SAME, *self.several(self.individuals, 2))

    def different(self):
        x, y = self.several(self.individuals, 2)
        return form(Op.DIFFERENT, x, x if self.chance(0.05) else y)

    def self_different(self):
        x = self.pick(self.individuals)
        return form(Op.DIFFERENT, x, x) if self.chance(0.1) else None


class _Tran(_Language):
    lefts = rights = "conjunction union union complement has_some has_some"
    clashes = "disjoint all_disjoint subclass subclass subclass domain range"
    axioms = """subclass subclass subclass equivalent disjoint domain domain range range subproperty inverse symmetric
        transitive equivalent_property irreflexive asymmetric disjoint_property"""
    assertions = "type type type link link link link link self_different"


class _RL(_Language):
    lefts = "conjunction union some some has_some has_value enumeration some_data has_literal"
    rights = "conjunction not_left only only has_value at_most_one only_data has_literal at_most_one_value"
    clashes = "disjoint disjoint all_disjoint all_different negative_link"
    axioms = """subclass subclass subclass subclass equivalent disjoint domain range subproperty inverse symmetric
        transitive chain chain equivalent_property irreflexive asymmetric disjoint_property all_disjoint_properties
        functional functional inverse_functional key key negative_link typed_by_expression
        data_domain data_property_range functional_data data_subproperty disjoint_data"""
    assertions = "type type type type link link link link link link data_link data_link data_link same different"

    def either(self):
        return self.expression("conjunction has_value has_literal", 1)

    def data_range(self):
        return self.one_of("datatype datatype interval")


class _EL(_Language):
    inverses = False
    lefts = rights = "conjunction some some some some has_value has_self nominal some_data has_literal"
    axioms = """subclass subclass subclass subclass subclass equivalent equivalent disjoint domain range subproperty
        transitive chain chain reflexive equivalent_property key negative_link typed_by_expression all_different
        data_domain data_property_range functional_data"""
    assertions = "type type type type type link link link link link data_link data_link same different"

    def range(self):
        """EL asks that the range of a chain's result hold for its last step anyway."""
        return form(Op.RANGE, self.pick(self.simple), self.right())


class _QL(_Language):
    lefts = "has_some has_some has_some some_data"
    rights = "conjunction not_left some_named some_named has_some some_data"
    axioms = """subclass subclass subclass subclass equivalent disjoint domain range range subproperty inverse symmetric
        reflexive equivalent_property irreflexive asymmetric disjoint_property
        data_domain data_property_range data_subproperty"""
    clashes = "disjoint disjoint all_disjoint subclass"
    assertions = "type type type type link link link link link data_link different"

    def __init__(self, seed):
        super().__init__(seed)
        self.composite, self.simple = None, self.properties


class _Mixed(_Language):
    lefts = rights = """conjunction union union complement some some only only has_value has_self enumeration
        cardinality cardinality cardinality some_data only_data has_literal data_cardinality"""
    clashes = _RL.clashes
    axioms = f"{_RL.axioms} subclass subclass subclass equivalent disjoint_union reflexive typed_by_expression"
    assertions = _RL.assertions

    def data_range(self):
        return self.one_of("datatype datatype interval interval values data_complement data_boolean")


class _Values(_RL):
    """Mostly literals: keys, counting and disjointness over stated values and over those that axioms force."""

    lefts = "conjunction some some_data some_data has_literal has_some"
    rights = "only only_data has_literal at_most_one_value some_data data_cardinality has_value not_left"
    axioms = (
        "subclass subclass subclass key key functional_data data_subproperty disjoint_data data_domain"
        " data_property_range functional negative_link"
    )
    assertions = "type type type data_link data_link data_link data_link link same different"


class _Equality(_RL):
    """Mostly equality, from every source, and with literals where individuals are expected."""

    lefts = "some has_some has_self has_value"
    rights = "some has_some has_self has_value nominal at_most_one only"
    axioms = (
        "subclass subclass key functional inverse_functional inverse symmetric subproperty asymmetric irreflexive"
        " disjoint_property chain transitive domain range alias"
    )
    assertions = "type type link link link link misplaced_literal same same different"

    def alias(self):
        relation = Name(Sort.PROPERTY, self.pick([OWL.sameAs, OWL.differentFrom]))
        return form(Op.SUBPROPERTY, self.pick(self.simple), relation)

    def misplaced_literal(self):
        return form(Op.LINK, self.pick(self.individuals), self.pick(self.properties), self.value())


class _Unknown(_Values):
    """Literals of an unknown datatype, among ranges that leave them many values, few, or none."""

    rights = "only_data only_data has_literal at_most_one_value some_data not_left"
    clashes = "data_property_range"
    axioms = """subclass subclass key disjoint functional_data data_subproperty disjoint_data negative_link
        data_property_range data_property_range data_property_range"""

    def __init__(self, seed):
        super().__init__(seed)
        self.data_properties = DATA_PROPERTIES

    def data_range(self):
        return self.one_of("datatype datatype interval values values data_complement")

    def value(self):
        return Name(Sort.LITERAL, self.pick(_LITERALS[:3]))

    def data_link(self):
        value = Name(Sort.LITERAL, self.pick(UNKNOWN_LITERALS)) if self.chance(0.7) else self.value()
        return form(Op.LINK, self.pick(self.individuals), self.data_property(), value)

    def negative_link(self):
        return Form(Op.NEGATIVE_LINK, super().data_link().args)


class _DataChains(_Values):
    """Chains that end in a literal or turn at one, and the keys that they feed."""

    clashes = "disjoint data_chain"
    axioms = """data_chain turning_chain disjoint data_key data_key inverse_functional_data inverse_functional_data
        functional_data data_property_range irreflexive range"""
    assertions = "type type data_link data_link data_link link link different"

    def __init__(self, seed):
        super().__init__(seed)
        self.data_properties, self.properties, self.simple = DATA_PROPERTIES, PROPERTIES[:2], PROPERTIES[:2]

    def value(self):
        return Name(Sort.LITERAL, self.pick(_LITERALS[:3]))

    def data_chain(self):
        return form(Op.CHAIN, DATA_PROPERTIES[1], self.role(), self.data_property())

    def turning_chain(self):
        back = Form(Op.INVERSE, (self.data_property(),))
        return form(Op.CHAIN, self.pick(self.properties), self.data_property(), back)

    def data_key(self):
        return form(Op.KEY, self.pick([THING, self.named()]), DATA_PROPERTIES[1])

    def inverse_functional_data(self):
        return form(Op.INVERSE_FUNCTIONAL, DATA_PROPERTIES[1])


class _Patterns(_Unknown):
    """Texts, and literals of unknown value, among ranges with an xsd:pattern."""

    def data_range(self):
        return self.one_of("pattern pattern pattern pattern values data_complement")

    def pattern(self):
        return pattern_range(self.pick(list(MATCHING_TEXTS)))

    def data_complement(self):
        return Form(Op.DATA_NOT, (self.pattern(),))

    def value(self):
        return Name(Sort.LITERAL, literal(self.pick(_TEXTS)))

    def data_link(self):
        value = Name(Sort.LITERAL, self.pick(UNKNOWN_LITERALS)) if self.chance(0.05) else self.value()
        return form(Op.LINK, self.pick(self.individuals), self.data_property(), value)

    def negative_link(self):
        return Form(Op.NEGATIVE_LINK, (self.pick(self.individuals), self.data_property(), self.value()))


class _NAry(_Mixed):
    """Long n-ary axioms, whose members are names, expressions, or needed only for their number."""

    lefts = "conjunction union complement some some only has_value has_self nominal cardinality"
    rights = "conjunction union some only"
    clashes = "all_disjoint"
    axioms = """all_disjoint all_disjoint_properties all_different subclass subclass subclass domain range subproperty
        functional few_individuals few_values"""
    assertions = "type type type type link link link same"

    def __init__(self, seed):
        super().__init__(seed)
        self.composite, self.simple = None, self.properties

    def members(self, op, members):
        return form(op, self.node(), *sorted(set(members)))

    def all_disjoint(self):
        expressions = [self.expression(self.lefts, self.pick([1, 1, 1, 2])) for _ in range(self.pick([1, 2, 3]))]
        return self.members(Op.ALL_DISJOINT_CLASSES, [*self.several(CLASSES), *expressions])

    def all_disjoint_properties(self):
        return self.members(Op.ALL_DISJOINT_PROPERTIES, [*self.several(PROPERTIES), self.role(), self.role()])

    def all_different(self):
        spare = [Name(Sort.INDIVIDUAL, ex(name)) for name in "abc"]
        return self.members(Op.ALL_DIFFERENT, self.several(INDIVIDUALS + spare, 5))

    def few_individuals(self):
        return form(Op.SUBCLASS, THING, self.enumeration(None)) if self.chance(0.3) else None

    def few_values(self):
        """Declarations decide what such a cardinality counts."""
        if self.chance(0.5):
            return form(Op.RANGE, DATA_PROPERTIES[0], Name(Sort.DATATYPE, XSD.boolean))
        return form(Op.SUBCLASS, self.named(), Form(Op.MIN, (Name(Sort.CONSTANT, "3"), DATA_PROPERTIES[0])))


class _Rules(_RL):
    lefts = "conjunction union some has_value has_literal"
    rights = "some some only has_value has_literal some_data nominal"
    clashes = "disjoint disjoint rule"
    axioms = """rule rule rule rule rule rule rule subclass subclass disjoint domain range subproperty inverse
        transitive transitive chain irreflexive asymmetric functional functional_data data_property_range disjoint_data
        subclass plain_subclass plain_subclass"""
    steps = "to_new to_new to_new to_old to_value to_value member member member"
    tests = "member member member member unequal equal compared compared in_range"
    heads = "member member member member to_old to_old to_old to_old_value unequal equal in_range"

    def rule(self):
        """Each atom of the body hangs on an earlier one, and variables are numbered as they occur."""
        self.variables, self.bound = [variable(0)], []
        body = [self.one_of(self.steps) for _ in range(self.pick([1, 1, 2, 2, 3]))]
        body += [self.one_of(self.tests) for _ in range(self.pick([0, 0, 1]))]
        head = [self.one_of(self.heads) for _ in range(self.pick([0, 1, 1, 1, 1, 1, 2]))]
        if not all([*body, *head]):
            return None
        return Form(Op.RULE, (Form(Op.ATOMS, tuple(body)), Form(Op.ATOMS, tuple(head))))

    def plain_subclass(self):
        return form(Op.SUBCLASS, *self.several(self.classes, 2))

    def fresh(self, among):
        among.append(variable(len(self.variables) + len(self.bound)))
        return among[-1]

    def old(self):
        return self.pick(self.variables)

    def end(self):
        return self.pick(self.individuals) if self.chance(0.15) else self.old()

    def member(self):
        return Form(Op.CLASS_ATOM, (self.expression("some union", 1) if self.chance(0.2) else self.named(), self.old()))

    def to_new(self):
        return Form(Op.LINK_ATOM, (self.role(), self.old(), self.fresh(self.variables)))

    def to_old(self):
        return Form(Op.LINK_ATOM, (self.pick(self.properties), self.old(), self.end()))

    def to_value(self):
        if self.bound and self.chance(0.6):
            subject = self.fresh(self.variables) if self.chance(0.7) else self.old()
            return Form(Op.VALUE_ATOM, (self.data_property(), subject, self.pick(self.bound)))
        subject = self.old()
        return Form(
            Op.VALUE_ATOM, (self.data_property(), subject, self.value() if self.chance(0.1) else self.fresh(self.bound))
        )

    def to_old_value(self):
        return Form(Op.VALUE_ATOM, (self.data_property(), self.old(), self.pick(self.bound or [self.value()])))

    def equal(self):
        return Form(Op.SAME_ATOM, (self.variables[-1], self.pick(self.variables[:-1] or self.individuals)))

    def unequal(self):
        return Form(Op.DIFFERENT_ATOM, self.equal().args)

    def in_range(self):
        return self.bound and Form(Op.RANGE_ATOM, (self.data_range(), self.pick(self.bound)))

    def builtin(self, builtins, *operands):
        return Form(Op.BUILTIN_ATOM, (Name(Sort.CONSTANT, self.pick(sorted(SWRLB.terms(builtins)))), *operands))

    def compared(self):
        builtins = "equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual"
        limit = Name(Sort.CONSTANT, literal(self.pick("12"), XSD.integer))
        return self.bound and self.builtin(builtins, *self.random.sample([self.pick(self.bound), limit], 2))


class _RulesOnValues(_Rules):
    """Rules that join on values, compare two, or pass one on, also where axioms force it or it is unknown."""

    rights = "has_literal has_literal some_data only_data"
    axioms = "rule rule rule rule rule subclass subclass disjoint functional_data key data_subproperty disjoint_data"
    assertions = "type type data_link data_link data_link data_link link link same different"
    steps = "to_value to_value to_value to_value to_new"
    tests = "two_values two_values two_values member compared unequal"
    heads = "member member to_old to_old_value to_old_value equal"

    def __init__(self, seed):
        super().__init__(seed)
        self.data_properties = DATA_PROPERTIES

    def value(self):
        return Name(Sort.LITERAL, self.pick(_LITERALS[:3]))

    def data_link(self):
        value = Name(Sort.LITERAL, self.pick(UNKNOWN_LITERALS)) if self.chance(0.03) else self.value()
        return form(Op.LINK, self.pick(self.individuals), self.data_property(), value)

    def rule(self):
        if not self.chance(0.3):
            return super().rule()
        self.variables, self.bound = [variable(0)], []
        body = [Form(Op.VALUE_ATOM, (self.data_property(), self.old(), self.fresh(self.bound)))]
        body += [self.to_new()] if self.chance(0.6) else []
        body += [
            Form(Op.VALUE_ATOM, (self.data_property(), self.variables[-1], self.fresh(self.bound))),
            self.two_values(),
        ]
        head = [self.one_of(self.heads) for _ in range(self.pick([0, 1]))]
        return Form(Op.RULE, (Form(Op.ATOMS, tuple(body)), Form(Op.ATOMS, tuple(head))))

    def two_values(self):
        return len(self.bound) > 1 and self.builtin("equal notEqual notEqual", *self.several(self.bound, 2))


def nary_graph(seed):
    return _NAry(seed).graph()


def _generator(language):
    return lambda seed: language(seed).graph()


BEYOND_DL = {
    "values": _generator(_Values),
    "equality": _generator(_Equality),
    "unknown": _generator(_Unknown),
    "patterns": _generator(_Patterns),
    "rules on values": _generator(_RulesOnValues),
    "data chains": _generator(_DataChains),
}
"""Generators whose graphs HermiT need not accept."""
