"""SWRL rules in OWL's functional syntax, as the OWL API extends it."""

from collections.abc import Collection, Iterator

from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, Tree, names
from miner.owl.swrl import PlainRule, plain_rule
from miner.reasoning.hermit.chains import Role, role
from miner.reasoning.hermit.class_syntax import Classes
from miner.reasoning.hermit.parts import Part, Untranslatable
from miner.reasoning.module import ANYONE, SOMEONE

_BESIDE = Name(Sort.PROPERTY, "_:beside")


def with_names_for_rules(statements: list[Form]) -> list[Form]:
    """HermiT applies rules to every individual that it is told of. So `SOMEONE` becomes a successor of `ANYONE`."""
    if all(statement.op != Op.RULE for statement in statements):
        return statements
    return [
        Form(Op.TYPE, (ANYONE, Form(Op.SOME, (_BESIDE, s.args[1])))) if (s.op, s.args[0]) == (Op.TYPE, SOMEONE) else s
        for s in (*statements, Form(Op.TYPE, (ANYONE, THING)))
    ]


class Rules:
    def __init__(self, statements: Collection[Form], classes: Classes) -> None:
        self._statements, self._classes = statements, classes
        self._shortcuts: dict[Role, str] = {}

    def spell(self, rule: Form) -> Iterator[str]:
        plain = plain_rule(rule)
        if not isinstance(plain, PlainRule) or any(pair[0] in plain.values for pair in plain.unless):
            raise Untranslatable
        body = [self._atom(atom, positive=False) for atom in plain.body]
        body += (self._atom(Form(Op.DIFFERENT_ATOM, pair), positive=False) for pair in plain.unless)
        for atom in plain.head or [Form(Op.CLASS_ATOM, (NOTHING, plain.individuals[0]))]:
            yield _rule(" ".join(body), self._atom(atom, positive=True))

    def _atom(self, atom: Form, positive: bool) -> str:
        classes, (first, *rest) = self._classes, atom.args
        ends = " ".join(map(self._argument, rest))
        match atom.op:
            case Op.CLASS_ATOM:
                name, meaning = classes.fresh(), classes.spell(first, positive)
                classes.axioms.append(f"SubClassOf({name} {meaning})" if positive else f"SubClassOf({meaning} {name})")
                return f"ClassAtom({name} {ends})"
            case Op.RANGE_ATOM:
                return f"DataRangeAtom({classes.values.data_range(first, positive)} {ends})"
            case Op.VALUE_ATOM:
                return f"DataPropertyAtom({classes.property(first, Part.DATA)} {ends})"
            case Op.LINK_ATOM:
                return (
                    f"ObjectPropertyAtom({classes.role(role(first)) if positive else self._seen(role(first))} {ends})"
                )
        keyword = "SameIndividualAtom" if atom.op == Op.SAME_ATOM else "DifferentIndividualsAtom"
        return f"{keyword}({self._argument(first)} {ends})"

    def _argument(self, tree: Tree) -> str:
        if isinstance(tree, Name):
            return self._classes.individual(tree)
        return f"Variable(<urn:miner:v{tree.args[0][1]}>)"

    def _seen(self, prop: Role) -> str:
        """A property that has the links of this one between named individuals, those that only a chain implies too."""
        classes = self._classes
        if not classes.chains.is_composite(prop):
            return classes.role(prop)
        if prop not in self._shortcuts:
            shortcut = self._shortcuts[prop] = classes.entity("ObjectProperty", str(len(classes.entities)))
            for name in sorted({name for name in names(self._statements) if name.sort == Sort.INDIVIDUAL}):
                source, reached, y = classes.individual(name), classes.fresh(), "Variable(<urn:miner:v>)"
                classes.axioms.append(f"ClassAssertion({classes.chains.only(prop, reached)} {source})")
                classes.axioms.append(
                    _rule(f"ClassAtom({reached} {y})", f"ObjectPropertyAtom({shortcut} {source} {y})")
                )
        return self._shortcuts[prop]


def _rule(body: str, head: str) -> str:
    return f"DLSafeRule(Body({body}) Head({head}))"
