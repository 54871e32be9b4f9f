"""Following a plan: the axioms that its steps change, the links that they reverse, and the assertions that may go."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from miner.catalogue.plan_model import PlanStep
from miner.mining.findings import find
from miner.mining.options import Options
from miner.mining.planning import plan_of
from miner.mining.unintended_equivalences import equivalences_of
from miner.owl.axiom_writing import to_triples
from miner.owl.forms import NARY_OPS, Form, Name, Sort
from miner.owl.schema import Schema
from miner.owl.text import describe
from miner.planning.plan import Planned
from miner.problems import MinerError
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Term, Triple, is_blank
from miner.repairing.draft import canonical, class_or_property
from miner.repairing.patching.edits import NEW_NODE
from miner.repairing.protection import Protection
from miner.repairing.repair_result import Action, Change, Witness
from miner.sources import Source, patched


@dataclass
class Following:
    steps: list[PlanStep] = field(default_factory=list)
    amendments: list[Change] = field(default_factory=list)
    """To the triples of axioms. A triple that several replace has a change for each."""
    reversals: list[Change] = field(default_factory=list)
    is_whole: bool = True
    _step_of: dict[Triple | Term, int] = field(default_factory=dict)
    """For an assertion, or a whole class or property, the first step that mends it."""

    @property
    def annotated(self) -> list[Change]:
        """One amendment for each triple. One that several replace counts as deleted, so its annotations go."""
        news = Counter(change.old for change in self.amendments)
        last = {change.old: change for change in self.amendments}
        return [one if news[old] == 1 else replace(one, action=Action.DELETE, new=None) for old, one in last.items()]

    def step_for(self, triple: Triple) -> int | None:
        """The number of the step that mends an assertion. One planned from a sample mends all of its term."""
        return self._step_of.get(canonical(triple)) or self._step_of.get(class_or_property(triple))

    def view(self, source: Source) -> Source:
        """The source after the amendments and reversals. Close it after use."""
        changes = self.amendments + self.reversals
        return patched(source, [change.old for change in changes], [change.new for change in changes if change.new])

    def before(self, changes: Sequence[Change]) -> list[Change]:
        """The reversals and the changes that were made after them, as changes to the source."""
        later = {change.old: self._with_step(change) for change in changes}
        merged = [
            replace(later.pop(one.new), old=one.old, origins=one.origins) if one.new in later else one
            for one in self.reversals
        ]
        return sorted([*merged, *later.values()], key=lambda change: change.old)

    def _with_step(self, change: Change) -> Change:
        if not (number := self.step_for(change.old)):
            return change
        return replace(change, reason=": ".join(filter(None, [f"step {number} of the plan", change.reason])))


def follow_plan(source: Source, numbers: Collection[int] | None, protection: Protection, options: Options) -> Following:
    """The steps of these numbers in the plan of `mine`; or else all of a plan that spares the protected axioms."""
    with find(source, options) as findings:
        schema, prefixes = findings.context.schema, findings.context.prefixes
        used = {axiom for counted in findings.counts.causes for axiom in counted.cause.axioms}
        used.update(a for found in findings.schema.unsatisfiable for j in found.justifications for a in j.axioms)
        used.update(axiom for found in equivalences_of(findings) for axiom in found.axioms)
        kept = protection.axioms_among({axiom: schema.axioms[axiom] for axiom in used})
        plan = plan_of(findings, equivalences_of(findings), kept if numbers is None else (), with_assertions=True)
    if unknown := sorted(set(numbers or ()) - set(range(1, len(plan) + 1))):
        raise MinerError(f"the plan has no step {unknown[0]}: it has {len(plan)}. `miner mine` shows them.")

    following = Following(is_whole=numbers is None or len(set(numbers)) == len(plan))
    chosen = [(number, planned) for number, planned in enumerate(plan, 1) if numbers is None or number in numbers]
    leaving = {axiom for _, planned in chosen for axiom in planned.step.axioms}
    if held := protection.axioms_among({axiom: schema.axioms[axiom] for axiom in leaving}):
        axiom = min(describe(axiom, prefixes.short) for axiom in held)
        raise MinerError(f"a chosen step changes {axiom}, which is protected. Choose other steps, or protect less.")
    staying = {triple for axiom, triples in schema.axioms.items() if axiom not in leaving for triple in triples}
    for number, planned in chosen:
        following.steps.append(planned.step)
        following.amendments += _amendments(number, planned.step, schema, staying, source, prefixes)
        following.reversals += _reversals(number, planned, source, protection) if planned.reverses else ()
        mended: list[Triple | Term] = [*map(canonical, planned.assertions)]
        mended += map(class_or_property, planned.assertions) if planned.is_sampled else ()
        following._step_of = dict.fromkeys(mended, number) | following._step_of
    return following


def _amendments(
    number: int, step: PlanStep, schema: Schema, staying: Collection[Triple], source: Source, prefixes: Prefixes
) -> Iterator[Change]:
    """A replacement goes where its axiom was. An expression that another axiom shares stays."""
    each = len(step.replacements) == len(step.axioms)
    for at, axiom in enumerate(step.axioms):
        replacements = step.replacements[at : at + 1] if each else step.replacements[: None if at == 0 else 0]
        new = _triples([one for one in replacements if one not in schema.axioms], f"{NEW_NODE}{number}-{at}-")
        old = source.origins([t for t in schema.axioms[axiom] if t not in staying and t not in new])
        reason = f"step {number} of the plan: {'weakens' if new else 'drops'} {describe(axiom, prefixes.short)}"
        witness, first = Witness((), frozenset([axiom])), min(old, key=lambda triple: (is_blank(triple[0]), triple))
        for triple, origins in sorted(old.items()):
            successors: Sequence[Triple | None] = new if new and triple == first else [None]
            for successor in successors:
                action = Action.REPLACE if successor else Action.DELETE
                yield Change(action, triple, successor, reason, witness, tuple(origins))


def _triples(axioms: Sequence[Form], label: str) -> list[Triple]:
    def with_new_node(axiom: Form) -> Form:
        is_anonymous = axiom.op in NARY_OPS and is_blank(str(axiom.args[0][1]))
        return Form(axiom.op, (Name(Sort.NODE, "_:list"), *axiom.args[1:])) if is_anonymous else axiom

    def labelled(term: Term) -> Term:
        return label + term[2:] if is_blank(term) else term

    return [(labelled(s), p, labelled(o)) for s, p, o in to_triples(map(with_new_node, axioms))]


def _reversals(number: int, planned: Planned, source: Source, protection: Protection) -> Iterator[Change]:
    protection.look_at(planned.assertions)
    for old, origins in sorted(source.origins(set(planned.assertions) - protection.held).items()):
        reason = f"step {number} of the plan: reverses the link"
        yield Change(Action.REPLACE, old, (old[2], old[1], old[0]), reason, Witness((old,)), tuple(origins))
