"""Statements as an OWL 2 DL ontology in the functional syntax, https://www.w3.org/TR/owl2-syntax/."""

from collections.abc import Collection, Iterator, Sequence
from enum import Enum, auto
from itertools import combinations, product
from typing import NamedTuple

from miner.owl.datatypes import ILL_TYPED, value_of
from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, Tree, names
from miner.owl.mapping import is_data_range
from miner.owl.reserved import without_top_property
from miner.owl.schema import Declarations
from miner.rdf.terms import Term, bare
from miner.rdf.vocabulary import BUILTIN_PREFIXES, OWL
from miner.reasoning.hermit.chains import role
from miner.reasoning.hermit.class_syntax import BOTTOM, TOP, Classes
from miner.reasoning.hermit.parts import Part, Untranslatable
from miner.reasoning.hermit.swrl_syntax import Rules, with_names_for_rules

_PREFIXES = [f"Prefix({prefix}:=<{base}>)" for prefix, base in BUILTIN_PREFIXES.items()]
_TOP_PROPERTIES = OWL.terms("topObjectProperty topDataProperty")
_BOTTOM_PROPERTIES = OWL.terms("bottomObjectProperty bottomDataProperty")
_EQUALITY = OWL.terms("sameAs differentFrom")
_ONE = Name(Sort.CONSTANT, "1")
_ABOUT_INDIVIDUALS = {Op.TYPE, Op.LINK, Op.NEGATIVE_LINK, Op.SAME, Op.DIFFERENT, Op.ALL_DIFFERENT}
_ABOUT_CLASSES = {Op.SUBCLASS, Op.EQUIVALENT_CLASS, Op.DEFINITION, Op.DISJOINT, Op.ALL_DISJOINT_CLASSES}
_ABOUT_CLASSES |= {Op.DISJOINT_UNION, Op.KEY}


class Fidelity(Enum):
    EXACT = auto()
    BOUND = auto()  # weaker or stronger than the statements, as was asked for
    PARTIAL = auto()  # something is left out, so it cannot show that the statements are consistent


class Translation(NamedTuple):
    text: str
    classes: dict[Name, str]
    """The IRI in the text of each class that was asked about."""
    fidelity: Fidelity


def translate(
    statements: Collection[Form], declarations: Declarations, classes: Collection[Name], stronger: bool
) -> Translation:
    """An ontology that follows from the statements or, if `stronger`, one whose every model gives them one."""
    data_properties = declarations.data_properties.intersection(name.term for name in names(statements))
    statements = [part for statement in statements for part in without_top_property(statement, data_properties)]
    constrained = {name.term for name in names(s for s in statements if s.op != Op.LINK)} | _BOTTOM_PROPERTIES
    kept = sorted(statement for statement in statements if not _is_idle(statement, constrained, declarations))
    kept = with_names_for_rules(kept + _builtin_axioms(kept))
    writer = _Axioms(kept, declarations, stronger)
    axioms: list[str] = []
    for statement in kept:
        try:
            axioms += list(writer.spell(statement))
        except Untranslatable:
            writer.classes.complete = False
    spelled = writer.classes
    iris = {cls: bare(spelled.entity("Class", cls.term)) for cls in sorted(classes)}
    for name in names(kept):
        if name.sort == Sort.INDIVIDUAL:
            spelled.individual(name)
        elif name.sort == Sort.PROPERTY and name.term in _EQUALITY:  # it may stand in a chain axiom and nowhere else
            spelled.property(name, Part.OBJECT)
    axioms += [*spelled.axioms, *spelled.chains.axioms, *writer.builtin_meanings()]
    lines = [*_PREFIXES, "Ontology("]
    lines += (f"Declaration({kind}({iri}))" for (kind, _), iri in spelled.entities.items())
    if not (spelled.complete and spelled.chains.complete):
        fidelity = Fidelity.PARTIAL
    else:
        fidelity = Fidelity.EXACT if spelled.exact and spelled.values.exact else Fidelity.BOUND
    return Translation("\n".join([*lines, *axioms, ")"]), iris, fidelity)


def _is_idle(statement: Form, constrained: Collection[Term], declarations: Declarations) -> bool:
    """Whether the statement can take part in no contradiction."""
    match statement:
        case Form(Op.LINK, (_, Name(_, prop), Name(sort, target))) if prop not in constrained:
            return not (sort == Sort.LITERAL and _is_contradictory(prop, target, declarations))
        case Form(Op.RANGE, (Name(_, prop), target)):
            return prop in declarations.annotation_properties and is_data_range(target)
        case Form(Op.SUBPROPERTY, (_, Name(_, prop))):
            return prop in _TOP_PROPERTIES
    return False


def _is_contradictory(prop: Term, literal: Term, declarations: Declarations) -> bool:
    return prop in declarations.guarded_properties and value_of(literal) == ILL_TYPED


def _builtin_axioms(statements: Collection[Form]) -> list[Form]:
    """The bottom properties are given to HermiT as ordinary ones, so that chains can lead to them."""
    bottoms = {Name(Sort.PROPERTY, term) for term in _BOTTOM_PROPERTIES}
    return [Form(Op.DOMAIN, (prop, NOTHING)) for prop in sorted(bottoms.intersection(names(statements)))]


class _Axioms:
    def __init__(self, statements: Collection[Form], declarations: Declarations, stronger: bool) -> None:
        self.classes = Classes(statements, declarations, stronger)
        self._declarations = declarations
        self._rules = Rules(statements, self.classes)

    def builtin_meanings(self) -> Iterator[str]:
        """What holds of every data property, and of equality where it is the super-property of another."""
        for (kind, term), iri in list(self.classes.entities.items()):
            prop = Name(Sort.PROPERTY, term)
            if kind == "DataProperty":
                yield f"DataPropertyRange({iri} {self.classes.values.everything()})"
            elif kind == "ObjectProperty" and term == OWL.sameAs:
                yield f"FunctionalObjectProperty({self.classes.limited(prop, Part.OBJECT)})"
                yield f"ObjectPropertyDomain({iri} ObjectHasSelf({iri}))"
            elif kind == "ObjectProperty" and term == OWL.differentFrom:
                yield f"IrreflexiveObjectProperty({self.classes.limited(prop, Part.OBJECT)})"

    def spell(self, statement: Form) -> Iterator[str]:
        if statement in self.classes.values.definitions:
            return iter(())
        if statement in self.classes.definitions:
            return self._unfolded(*self.classes.definitions[statement])
        if statement.op == Op.RULE:
            return self._rules.spell(statement)
        if statement.op in _ABOUT_INDIVIDUALS:
            return self._about_individuals(statement)
        if statement.op in _ABOUT_CLASSES:
            return self._about_classes(statement)
        return self._about_properties(statement)

    def _subclass(self, sub: Tree, sup: Tree) -> str:
        return f"SubClassOf({self.classes.spell(sub, positive=False)} {self.classes.spell(sup, positive=True)})"

    def _unfolded(self, cls: Name, meaning: Tree) -> Iterator[str]:
        name, opposite = self.classes.spell(cls, positive=True), self.classes.opposite(cls)
        yield f"SubClassOf({name} {self.classes.spell(meaning, positive=True)})"
        yield f"SubClassOf({opposite} ObjectComplementOf({self.classes.spell(meaning, positive=False)}))"
        yield f"DisjointClasses({name} {opposite})"

    def _about_classes(self, statement: Form) -> Iterator[str]:
        match statement:
            case Form(Op.SUBCLASS, (sub, sup)):
                yield self._subclass(sub, sup)
            case Form(Op.EQUIVALENT_CLASS | Op.DEFINITION, (left, right)):
                yield self._subclass(left, right)
                yield self._subclass(right, left)
            case Form(Op.DISJOINT, members) | Form(Op.ALL_DISJOINT_CLASSES, (_, *members)):
                yield from self._disjoint_classes(members)
            case Form(Op.DISJOINT_UNION, (whole, *members)):
                distinct = tuple(dict.fromkeys(members))
                yield from self._about_classes(Form(Op.EQUIVALENT_CLASS, (whole, Form(Op.OR, distinct))))
                yield from self._about_classes(Form(Op.DISJOINT, distinct))
            case Form(Op.KEY, (cls, *props)):
                for parts in product(*(self.classes.parts[prop] for prop in props)):
                    yield from self._key(cls, list(zip(props, parts, strict=True)))

    def _disjoint_classes(self, members: Sequence[Tree]) -> Iterator[str]:
        if len(set(members)) == len(members) > 1 and all(isinstance(member, Name) for member in members):
            yield f"DisjointClasses({' '.join(self.classes.spell(member, positive=False) for member in members)})"
        else:  # the syntax holds a set, and would take two classes that are spelled alike for one
            yield from (self._subclass(Form(Op.AND, pair), NOTHING) for pair in combinations(members, 2))

    def _key(self, cls: Tree, props: Sequence[tuple[Tree, Part]]) -> Iterator[str]:
        keyed = self.classes.fresh()
        objects, data = (" ".join(self.classes.limited(p, part) for p, part in props if part == one) for one in Part)
        yield f"SubClassOf({self.classes.spell(cls, positive=False)} {keyed})"
        yield f"HasKey({keyed} ({objects}) ({data}))"

    def _about_individuals(self, statement: Form) -> Iterator[str]:
        classes, individual = self.classes, self.classes.individual
        match statement:
            case Form(Op.TYPE, (x, cls)):
                yield f"ClassAssertion({classes.spell(cls, positive=True)} {individual(x)})"
            case Form(Op.LINK, (x, Name(_, term) as prop, Name(Sort.LITERAL, literal))):
                if _is_contradictory(term, literal, self._declarations):
                    yield f"ClassAssertion({BOTTOM} {individual(x)})"
                elif value := classes.values.literal(literal):
                    yield f"DataPropertyAssertion({classes.property(prop, Part.DATA)} {individual(x)} {value})"
                else:
                    some = f"DataSomeValuesFrom({classes.property(prop, Part.DATA)} rdfs:Literal)"
                    yield f"ClassAssertion({some} {individual(x)})"
            case Form(Op.LINK, (x, prop, y)):
                yield f"ObjectPropertyAssertion({classes.property(prop, Part.OBJECT)} {individual(x)} {individual(y)})"
            case Form(Op.NEGATIVE_LINK, (x, prop, target)):
                yield from self.spell(Form(Op.TYPE, (x, Form(Op.NOT, (Form(Op.HAS_VALUE, (prop, target)),)))))
            case Form(Op.SAME, (x, y)) if x != y:
                yield f"SameIndividual({individual(x)} {individual(y)})"
            case Form(Op.DIFFERENT, (x, y)) if x == y:
                yield f"ClassAssertion({BOTTOM} {individual(x)})"
            case Form(Op.DIFFERENT, members) | Form(Op.ALL_DIFFERENT, (_, *members)) if len(set(members)) > 1:
                yield f"DifferentIndividuals({' '.join(map(individual, members))})"

    def _about_properties(self, statement: Form) -> Iterator[str]:
        classes = self.classes
        match statement:
            case Form(Op.SUBPROPERTY, (sub, sup)) | Form(Op.CHAIN, (sup, sub)):
                for part in self._shared_parts(sub, sup):
                    yield f"Sub{part}PropertyOf({classes.property(sub, part)} {classes.property(sup, part)})"
            case Form(Op.EQUIVALENT_PROPERTY, (p, q)):
                yield from self.spell(Form(Op.SUBPROPERTY, (p, q)))
                yield from self.spell(Form(Op.SUBPROPERTY, (q, p)))
            case Form(Op.INVERSE_OF, (p, q)):
                yield from self.spell(Form(Op.EQUIVALENT_PROPERTY, (p, Form(Op.INVERSE, (q,)))))
            case Form(Op.SYMMETRIC, (p,)):
                yield from self.spell(Form(Op.SUBPROPERTY, (p, Form(Op.INVERSE, (p,)))))
            case Form(Op.DISJOINT_PROPERTY, members) | Form(Op.ALL_DISJOINT_PROPERTIES, (_, *members)):
                for p, q in combinations(members, 2):
                    yield from self._disjoint_properties(p, q)
            case Form(Op.DOMAIN, (p, cls)):
                yield self._subclass(Form(Op.MIN, (_ONE, p)), cls)
            case Form(Op.RANGE, (p, target)):
                yield self._subclass(THING, Form(Op.ALL, (p, target)))
            case Form(Op.FUNCTIONAL, (p,)):
                yield from (f"Functional{part}Property({classes.limited(p, part)})" for part in classes.parts[p])
            case Form(Op.INVERSE_FUNCTIONAL, (p,)):
                yield f"InverseFunctionalObjectProperty({classes.limited(p, Part.OBJECT)})"
                if Part.DATA in classes.parts[p]:
                    yield from self._key(THING, [(p, Part.DATA)])
            case Form(Op.REFLEXIVE, (p,)):
                yield f"SubClassOf({TOP} ObjectHasSelf({classes.property(p, Part.OBJECT)}))"
            case Form(Op.IRREFLEXIVE, (p,)):
                yield f"IrreflexiveObjectProperty({classes.limited(p, Part.OBJECT)})"
            case Form(Op.ASYMMETRIC, (p,)):
                yield f"AsymmetricObjectProperty({classes.limited(p, Part.OBJECT)})"
            case Form(Op.TRANSITIVE, _):
                pass  # compiled into the universal restrictions, as chains are
            case Form(Op.CHAIN, (_, *_, last)) if Part.DATA not in classes.parts[last]:
                pass
            case _:
                raise Untranslatable

    def _disjoint_properties(self, p: Tree, q: Tree) -> Iterator[str]:
        if role(p) == role(q):  # the syntax holds a set of properties, and would take two equal ones for one
            yield from self.spell(Form(Op.DOMAIN, (p, NOTHING)))
            return
        for part in self._shared_parts(p, q):
            yield f"Disjoint{part}Properties({self.classes.limited(p, part)} {self.classes.limited(q, part)})"

    def _shared_parts(self, p: Tree, q: Tree) -> list[Part]:
        return [part for part in self.classes.parts[p] if part in self.classes.parts[q]]
