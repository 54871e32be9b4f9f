"""What every stage of a run works with."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from miner.mining.budget_policy import Budgets
from miner.mining.mismatches import warn_of_mismatches
from miner.mining.options import Options
from miner.mining.progress import Stages
from miner.owl.axiom_reading import read_schema
from miner.owl.forms import Op
from miner.owl.locality import able_to_fire
from miner.owl.schema import Schema
from miner.owl.slips import warn_of_slips
from miner.owl.swrl import plain_rule
from miner.owl.text import describe
from miner.patterns.generalise import Generaliser
from miner.problems import Gap, Notes
from miner.rdf.prefixes import Prefixes, with_coined
from miner.reasoning.axiom_rules import translate
from miner.reasoning.explanation import Explanation
from miner.reasoning.program import Program
from miner.reasoning.reasoner import Reasoner
from miner.relevance.relevance import Relevance, find_relevance
from miner.sources.protocol import Kind, Source


@dataclass(frozen=True)
class Context:
    source: Source
    options: Options
    notes: Notes
    """About the schema. Each later stage returns its own."""
    prefixes: Prefixes
    schema: Schema
    program: Program
    """All rules that can lead to a clash, whatever the data."""
    in_use: frozenset[Kind] | None
    relevance: Relevance
    reasoner: Reasoner

    @property
    def budgets(self) -> Budgets:
        return Budgets(self.options.budget, self.options.max_module_size, self.options.deadline)

    def gaps_of(self, explanations: Iterable[Explanation], what: str) -> set[Gap]:
        """`what` names the modules, with {} for how many are unfinished."""
        if not (unfinished := [explanation for explanation in explanations if not explanation.is_complete]):
            return set()
        return {self.reasoner.gap(unfinished, what.replace("{}", f"{len(unfinished):,}"), self.prefixes.short)}

    def gaps_of_generalising(self, generaliser: Generaliser) -> set[Gap]:
        if not (undecided := generaliser.undecided):
            return set()
        axioms = "; ".join(min(sorted(describe(a, self.prefixes.short) for a in some) for some in undecided))
        message = (
            f"{len(undecided):,} anti-patterns could not be confirmed to be minimal, and are not counted."
            f" One has the axioms {axioms}. {self.reasoner.advice()}"
        )
        return {Gap("reasoner", message)}

    def notes_with(self, *gaps: Iterable[Gap]) -> Notes:
        """These gaps, with the notes about the schema and those that the source has so far."""
        notes = Notes(self.notes.gaps.union(*gaps), set(self.notes.warnings))
        notes.update(self.source.notes)
        return notes


def prepare(source: Source, options: Options) -> Context:
    """Read the schema, and work out what can clash."""
    options = replace(options, progress=(stages := Stages(options.progress)))
    stages("Reading the schema", 0, None)
    notes = Notes()
    triples, in_use = source.schema(), source.kinds()
    used = None if in_use is None else {kind.term for kind in in_use}
    schema = read_schema(triples, notes, used)
    prefixes = Prefixes(with_coined(source.prefixes, chain.from_iterable(triples)))
    reasoner = Reasoner(
        schema.declarations,
        options.reasoner,
        options.reasoner_timeout,
        options.deadline,
        partial(stages.aside, "asking HermiT"),
    )
    program = translate(schema.axioms, schema.declarations)
    firing = able_to_fire(program.left_out, schema.axioms, used)
    if program.left_out:
        program = replace(program, left_out=tuple(sorted(firing, key=repr)))
    for axiom, affects in firing.items():
        what = "axiom"
        if axiom.op == Op.RULE:
            what = f"SWRL rule, because {why}" if isinstance(why := plain_rule(axiom), str) else "SWRL rule"
        notes.gap("axiom", f"No reasoner takes this {what}: {describe(axiom, prefixes.short)}.", affects)
    if not schema.axioms and not schema.has_unread_axioms:
        notes.warn("The graph has no axioms, so little can contradict it. Name its ontology as another source.")
    warn_of_slips(source, in_use, notes)
    if in_use is not None:
        warn_of_mismatches(source, schema, in_use, notes, prefixes.short)
    relevance = find_relevance(program, in_use)
    return Context(source, options, notes, prefixes, schema, program, in_use, relevance, reasoner)
