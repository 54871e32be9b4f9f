"""From justifications to anti-patterns (de Groot et al., 2021)."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable

from miner.owl.forms import NARY_OPS, Form, Name, Op, Sort, Tree, form, is_assertion, names
from miner.patterns.canonical import Structure, is_unordered, spelled
from miner.patterns.causes import conditions_of, traits_of
from miner.patterns.isomorphism import are_isomorphic, is_generalised, outlines
from miner.patterns.members import spare_symmetries, trimmed
from miner.patterns.order import steps
from miner.patterns.pattern import LETTERS, Pattern, id_of, instance_of
from miner.reasoning.marco import shrink
from miner.reasoning.module import SOMEONE
from miner.reasoning.reasoner import Reasoner


class Generaliser:
    """Finds the anti-pattern of each proposal, and has the reasoner confirm each anti-pattern once.

    Being a justification does not depend on names. So too many may be proposed.
    """

    def __init__(self, reasoner: Reasoner) -> None:
        self.undecided: list[frozenset[Form]] = []
        """The axioms of the proposals that could be neither confirmed nor refused."""
        self.statements_judged = 0
        """Those of the proposals that were like none before."""
        self._reasoner = reasoner
        self._by_outline: dict[Hashable, Pattern | None] = {}
        self._by_hash: dict[str, list[tuple[Structure, Pattern | None]]] = defaultdict(list)

    def pattern_of(
        self, axioms: frozenset[Form], assertions: Collection[Form], unsatisfiable: Name | None = None
    ) -> Pattern | None:
        """The anti-pattern of an inconsistent set of statements; None if it is not minimal."""
        if not any(axiom.op in NARY_OPS for axiom in axioms):
            return self._find(axioms, assertions, unsatisfiable)
        facts = [*assertions, *instance_of(unsatisfiable, SOMEONE)]

        def keeping(spare: Iterable[tuple[Tree, Tree]] = ()) -> frozenset[Form]:
            kept = trimmed([*axioms, *facts], list(spare))
            return frozenset(kept.get(axiom, axiom) for axiom in axioms)

        def holds(some: frozenset[Form]) -> bool:
            return not self._reasoner.is_inconsistent([*some, *facts])

        live = keeping()
        pattern = self._find(live, assertions, unsatisfiable)
        if pattern is not None or live == axioms or not holds(live):
            return pattern
        others = sorted(_members(axioms) - _members(live), key=repr)
        needed = shrink(range(len(others)), lambda chosen: holds(keeping(others[at] for at in chosen)))
        return self._find(keeping(others[at] for at in needed), assertions, unsatisfiable)

    def _find(
        self, axioms: frozenset[Form], assertions: Collection[Form], unsatisfiable: Name | None
    ) -> Pattern | None:
        conditions = list(conditions_of(assertions, traits_of(axioms), self._reasoner.declarations))
        everything = [*axioms, *assertions, *conditions, *instance_of(unsatisfiable)]
        tried = []
        for outline in outlines(everything):
            if outline in self._by_outline:
                pattern = self._by_outline[outline]
                break
            tried.append(outline)
        else:
            structure = Structure(everything, is_generalised)
            alike = self._by_hash[structure.invariant()]
            match = next((known for known in alike if are_isomorphic(known[0], structure)), None)
            if match is None:
                verdict = self._reasoner.is_justification([*axioms, *assertions], *instance_of(unsatisfiable, SOMEONE))
                self.statements_judged += len(axioms) + len(assertions)
                self.undecided += [axioms] * (verdict is None)
                statements = [*axioms, *assertions]
                match = (
                    structure,
                    _canonical(structure, statements, conditions, unsatisfiable) if verdict else None,
                )
                alike.append(match)
            pattern = match[1]
        self._by_outline.update(dict.fromkeys(tried, pattern))
        return pattern


def without_spare_members(pattern: Pattern) -> Pattern:
    """The pattern with only its live members, whether or not it is then still a contradiction."""
    kept = trimmed([*pattern.statements, *instance_of(pattern.unsatisfiable)])
    statements = [kept.get(statement, statement) for statement in pattern.statements]
    left, traits = set(names(statements)), traits_of(s for s in statements if not is_assertion(s))

    def matters(condition: Form) -> bool:
        if condition.op in (Op.WITHIN, Op.OUTSIDE):
            return condition.args[0] in left and condition.args[1] in traits.ranges
        is_noticed = traits.compares or condition.op == Op.ILL_TYPED or (condition.op == Op.OPAQUE and traits.ranges)
        return bool(is_noticed) and left.issuperset(names([condition]))

    conditions = list(filter(matters, pattern.conditions))
    structure = Structure([*statements, *conditions, *instance_of(pattern.unsatisfiable)], is_generalised)
    return _canonical(structure, statements, conditions, pattern.unsatisfiable)


def _members(axioms: Iterable[Form]) -> set[tuple[Tree, Tree]]:
    return {(axiom.args[0], member) for axiom in axioms if axiom.op in NARY_OPS for member in axiom.args[1:]}


def _canonical(
    structure: Structure, statements: list[Form], conditions: list[Form], unsatisfiable: Name | None
) -> Pattern:
    """Order the statements for reading, and number the variables as they appear. The ranks break all ties."""
    certificate, ranks, symmetries = structure.labelling()

    def by_rank(tree: Tree) -> str:
        return spelled(tree, ranks)

    def oriented(statement: Form) -> Form:
        if not is_unordered(statement):
            return statement
        first = int(statement.op in NARY_OPS)
        return Form(statement.op, (*statement.args[:first], *sorted(statement.args[first:], key=by_rank)))

    ordered = [statement for _, statement in steps(sorted(map(oriented, statements), key=by_rank), unsatisfiable)]
    variables: dict[Name, Name] = {}
    counts: Counter[Sort] = Counter()
    for name in names([*filter(None, [unsatisfiable]), *ordered]):
        if name in ranks and name not in variables:
            counts[name.sort] += 1
            variables[name] = Name(name.sort, f"?{LETTERS[name.sort]}{counts[name.sort]}")

    def generalised(statement: Form) -> Form:
        args = [variables.get(arg, arg) if isinstance(arg, Name) else generalised(arg) for arg in statement.args]
        return form(statement.op, *args)

    return Pattern(
        id=id_of(certificate),
        statements=tuple(map(generalised, ordered)),
        conditions=tuple(sorted(map(generalised, conditions), key=repr)),
        unsatisfiable=unsatisfiable and variables[unsatisfiable],
        symmetries=symmetries // spare_symmetries([*statements, *instance_of(unsatisfiable)]),
    )
