"""Names and class expressions in OWL's functional syntax."""

from collections.abc import Collection, Iterable

from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, Tree
from miner.owl.schema import Declarations
from miner.rdf.vocabulary import OWL
from miner.reasoning.hermit.chains import Chains, Role, role
from miner.reasoning.hermit.definitions import unfoldable
from miner.reasoning.hermit.parts import Part, Parts, Untranslatable, by_part
from miner.reasoning.hermit.value_numbers import Values

TOP, BOTTOM = THING.term, NOTHING.term
_LARGEST_MAXIMUM = 100
"""HermiT spells out each pair of successors, and cannot be stopped meanwhile. `max 3600` takes it gigabytes."""
_BUILTIN = {("Class", TOP), ("Class", BOTTOM), ("ObjectProperty", OWL.topObjectProperty)}


class Classes:
    """An expression is *positive* where an axiom concludes it, and negative where an axiom presumes it."""

    def __init__(self, statements: Collection[Form], declarations: Declarations, stronger: bool) -> None:
        self.entities: dict[tuple[str, str], str] = {}
        """A new IRI for each kind and term, which keeps puns apart and illegal IRIs out."""
        self.axioms: list[str] = []
        self.exact = True
        """Whether nothing so far depended on `stronger`."""
        self.complete = True
        """Whether nothing so far lost a part of its meaning."""
        self.parts = Parts(statements, declarations)
        self.values = Values(statements, self.parts, stronger)
        self.chains = Chains(statements, self.role, self.fresh)
        self.definitions = unfoldable(statements)
        self._unfolded = {cls for cls, _ in self.definitions.values()}
        self._stronger = stronger

    def entity(self, kind: str, term: str) -> str:
        if (kind, term) in _BUILTIN:
            return term
        return self.entities.setdefault((kind, term), f"<urn:miner:e{len(self.entities)}>")

    def fresh(self) -> str:
        return self.entity("Class", str(len(self.entities)))

    def opposite(self, cls: Name) -> str:
        """A name for the complement of a class whose definition is unfolded."""
        return self.entity("Class", f"not {cls.term}")

    def individual(self, tree: Tree) -> str:
        if not isinstance(tree, Name) or tree.sort != Sort.INDIVIDUAL:
            raise Untranslatable
        return self.entity("NamedIndividual", tree.term)

    def role(self, prop: Role) -> str:
        if prop.name.term == OWL.topDataProperty:
            raise Untranslatable
        name = self.entity("ObjectProperty", prop.name.term)
        return f"ObjectInverseOf({name})" if prop.inverted and name != OWL.topObjectProperty else name

    def property(self, prop: Tree, part: Part) -> str:
        if part == Part.OBJECT:
            return self.role(role(prop))
        if isinstance(prop, Form) or prop.term == OWL.topDataProperty:
            raise Untranslatable
        return self.entity("DataProperty", prop.term)

    def limited(self, prop: Tree, part: Part) -> str:
        """A property whose links are counted or compared. That sees no link that only a chain implies."""
        if part == Part.OBJECT and self.chains.is_composite(role(prop)):
            self.complete = False
        return self.property(prop, part)

    def spell(self, tree: Tree, positive: bool) -> str:
        match tree:
            case Name() if not positive and tree in self._unfolded:
                return f"ObjectComplementOf({self.opposite(tree)})"
            case Name(Sort.CLASS, term):
                return self.entity("Class", term)
            case Form(Op.AND, operands):
                return all_of(self.spell(operand, positive) for operand in operands)
            case Form(Op.OR, operands):
                return any_of(self.spell(operand, positive) for operand in operands)
            case Form(Op.NOT, (operand,)):
                return f"ObjectComplementOf({self.spell(operand, not positive)})"
            case Form(Op.ONE_OF, members):
                return f"ObjectOneOf({' '.join(map(self.individual, members))})" if members else BOTTOM
            case Form(Op.HAS_SELF, (prop,)):
                return f"ObjectHasSelf({(self.property if positive else self.limited)(prop, Part.OBJECT)})"
            case Form(Op.HAS_VALUE, (prop, value)):
                return self.spell(Form(Op.SOME, (prop, Form(Op.ONE_OF, (value,)))), positive)
            case Form(Op.ALL, (prop, filler)):
                return all_of(self._only(prop, part, target, positive) for part, target in by_part(filler).items())
            case Form(Op.SOME, (prop, filler)):
                return self._at_least(1, prop, filler, positive)
            case Form(Op.MIN, (Name(_, number), prop, *qualifier)):
                return self._at_least(int(number), prop, qualifier[0] if qualifier else None, positive)
            case Form(Op.MAX, (Name(sort, number), *rest)):
                more = Form(Op.MIN, (Name(sort, str(int(number) + 1)), *rest))
                return self.spell(Form(Op.NOT, (more,)), positive)
            case Form(Op.EXACTLY, args):
                return all_of(self.spell(Form(op, args), positive) for op in (Op.MIN, Op.MAX))
        raise Untranslatable

    def _filler(self, part: Part, filler: Tree | None, positive: bool) -> str:
        if filler is None:
            return TOP if part == Part.OBJECT else "rdfs:Literal"
        return self.spell(filler, positive) if part == Part.OBJECT else self.values.data_range(filler, positive)

    def _only(self, prop: Tree, part: Part, filler: Tree, positive: bool) -> str:
        target = self._filler(part, filler, positive)
        if part == Part.OBJECT and positive:
            return self.chains.only(role(prop), target)
        return f"{part}AllValuesFrom({self.property(prop, part)} {target})"

    def _at_least(self, number: int, prop: Tree, filler: Tree | None, positive: bool) -> str:
        """Individuals and literals are counted apart, so that a property with both is no contradiction."""
        if number == 0:
            return TOP
        fillers = dict.fromkeys(self.parts[prop]) if filler is None else by_part(filler)
        options = [self._count(number, prop, part, target, positive) for part, target in fillers.items()]
        if filler is None and positive and len(options) > 1:  # it is not known which of the two the axiom means
            self.exact = False
            return all_of(options) if self._stronger else any_of(options)
        return any_of(options)

    def _count(self, number: int, prop: Tree, part: Part, filler: Tree | None, positive: bool) -> str:
        target = self._filler(part, filler, positive)
        if number > _LARGEST_MAXIMUM + 1 and not positive:
            self.exact = False
            return self._count(_LARGEST_MAXIMUM + 1, prop, part, filler, positive) if self._stronger else BOTTOM
        if number > 1:
            return (
                f"{part}MinCardinality({number} {(self.property if positive else self.limited)(prop, part)} {target})"
            )
        if part == Part.OBJECT and not positive and self.chains.is_composite(role(prop)):
            sources = self.fresh()
            self.axioms.append(f"SubClassOf({target} {self.chains.only(role(prop).inverse, sources)})")
            return sources
        return f"{part}SomeValuesFrom({self.property(prop, part)} {target})"


def all_of(operands: Iterable[str]) -> str:
    return _joined("ObjectIntersectionOf", operands, TOP)


def any_of(operands: Iterable[str]) -> str:
    return _joined("ObjectUnionOf", operands, BOTTOM)


def _joined(keyword: str, operands: Iterable[str], neutral: str) -> str:
    distinct = [operand for operand in dict.fromkeys(operands) if operand != neutral]
    return f"{keyword}({' '.join(distinct)})" if len(distinct) > 1 else distinct[0] if distinct else neutral
