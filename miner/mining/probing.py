"""Probes. A class is unsatisfiable if one instance of it is a contradiction, and a property if one link is.

A link joins two unnamed individuals, which may be equal, or ends in any value. Assertions matter only through the
individuals that the schema names.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import partial

import numpy as np

from miner.assertions.growth import grow_around
from miner.assertions.table import Table
from miner.discovery.shared_saturation import doubtful
from miner.mining.context import Context
from miner.owl.forms import THING, Form, Name, Op, Sort, assertion_form, names, renamed
from miner.patterns.pattern import probed_class
from miner.problems import Gap
from miner.rdf.terms import iri, literal
from miner.rdf.vocabulary import is_builtin
from miner.reasoning.explanation import first_share
from miner.reasoning.module import SOMEONE, SOMEONE_ELSE, Module, Part
from miner.reasoning.program import Program
from miner.reasoning.proof import pruned
from miner.reasoning.rules import Meaning
from miner.reasoning.saturation import plainly_true, saturate
from miner.reasoning.value_cases import cases_of
from miner.relevance.carriers import find_carriers
from miner.relevance.relevance import find_relevance
from miner.sources.protocol import Kind, Side

_OWN = "urn:antipattern-miner:"
_SOME_VALUE = Name(Sort.LITERAL, literal("", iri(f"{_OWN}unknown")))
"""Its datatype is not known, so it may be any value."""
_FEW_STEPS = 200


def constrained(program: Program) -> list[Name]:
    """The classes and properties whose assertions can lead to a clash."""
    found = set()
    for meaning, key in map(program.predicates.keys.__getitem__, program.consumed):
        if meaning == Meaning.NAME and isinstance(key, Name) and key.sort == Sort.CLASS:
            found.add(key)
        elif meaning in (Meaning.STEP, Meaning.HAS) and isinstance(
            term := key[0] if isinstance(key, tuple) else key, str
        ):
            found.add(Name(Sort.PROPERTY, term))
    return sorted(name for name in found if not is_builtin(name.term))


class Probes:
    """Assertions count `with_data`, which is meant for consistent data. None leaves it to those at hand."""

    def __init__(self, context: Context, names: Sequence[Name], with_data: bool | None) -> None:
        self._context, self.program, program = context, context.program, context.program
        kinds = {kind for name in names for kind in self._kinds(name)}
        self._tied = find_carriers(program, kinds).tying_to_nominals if program.nominals and kinds else set()
        self._around, self._gaps = _around_nominals(context, self._tied if with_data is not False else set())
        rows = np.arange(min(len(self._around), context.budgets.module_size))
        self._data = list(map(assertion_form, self._around.triples(rows)))
        if self._data and with_data is None and context.reasoner.is_inconsistent([*program.axioms, *self._data]):
            self._around, self._data = Table.of_triples([]), []

    def module(self, name: Name) -> Module:
        """The probe is its first part."""
        if self._is_tied(name):
            return Module(self.program, [Part(self._probe(name)), *map(Part, self._data)], self.program.nominals)
        return Module(self.program, [Part(self._probe(name))])

    def narrow(self, names: Sequence[Name]) -> None:
        """From now on only these are asked about. Keep the rules that they can reach, which in OBO are few."""
        self.program = self.program.reached_from([*names, *self._data])

    def doubtful(self, names: Sequence[Name]) -> list[Name]:
        """Those that one shared saturation does not clear."""
        fitting = self._with_fitting_value(names)
        return self.doubtful_by(self.program, [name for name in names if name not in fitting])

    def plainly_doubtful(self, names: Sequence[Name]) -> list[Name]:
        """Those that may clash without cases and equality."""
        found = self.doubtful_by(self.program.easy, [name for name in names if not self._has_values(name)])
        return [*found, *filter(self._has_values, names)]

    def ask_hermit(self, names: Sequence[Name]) -> dict[Name, bool]:
        """Whether each is satisfiable, as far as HermiT gets. For a property it judges a class with such a link.

        A class with a named instance needs no question of its own, once the whole is known to be consistent.
        """
        inhabited = self._inhabited(names)
        classes = {
            name if name.sort == Sort.CLASS else Name(Sort.CLASS, iri(f"{_OWN}probe{at}")): name
            for at, name in enumerate(names)
            if name not in inhabited
        }
        statements = [Form(Op.SUBCLASS, (cls, probed_class(name))) for cls, name in classes.items() if cls != name]
        program = self.program.reached_from([*names, *self._data])
        statements += [*(program.axioms[number] for number in program.used_axioms), *self._data]
        verdicts = self._context.reasoner.satisfiable(statements, [THING, *classes])
        of_inhabited = dict.fromkeys(inhabited, verdicts.pop(THING)) if THING in verdicts else {}
        return of_inhabited | {classes[cls]: verdict for cls, verdict in verdicts.items()}

    def gaps(self, doubtful: Iterable[Name]) -> set[Gap]:
        """For the assertions that the modules of these were not given. Any of them may have been cleared for that."""
        is_cut = len(self._around) > len(self._data) and any(map(self._is_tied, doubtful))
        return self._gaps | ({_gap_of_nominals(len(self._data))} if is_cut else set())

    def doubtful_by(self, program: Program, names: Sequence[Name]) -> list[Name]:
        """Those that a shared saturation by some of the rules does not clear."""
        kinds = {self._kinds(name)[0]: name for name in names}
        allowed = self._context.budgets.shared_inferences(self._context.program)
        return [kinds[kind] for kind in doubtful(list(kinds), program, self._around, allowed)] if kinds else []

    def _probe(self, name: Name) -> Form:
        if name.sort == Sort.CLASS:
            return Form(Op.TYPE, (SOMEONE, name))
        return Form(Op.LINK, (SOMEONE, name, _SOME_VALUE if self._has_values(name) else SOMEONE_ELSE))

    def _has_values(self, name: Name) -> bool:
        return name.sort == Sort.PROPERTY and name.term in self.program.declarations.data_properties

    def _kinds(self, name: Name) -> list[Kind]:
        sides = [Side.VALUE] if self._has_values(name) else [Side.OUT, Side.IN]
        return [Kind(side, name.term) for side in ([Side.CLASS] if name.sort == Sort.CLASS else sides)]

    def _is_tied(self, name: Name) -> bool:
        return not self._tied.isdisjoint(self._kinds(name))

    def _inhabited(self, names: Sequence[Name]) -> set[Name]:
        """The classes that the individuals of the schema, or those around them, plainly belong to."""
        module = Module(self.program, list(map(Part, self._data)), self.program.nominals)
        holding = plainly_true(module, self._context.budgets.reasoning().share(first_share(module)))
        return {name for name in names if self.program.predicates.find(Meaning.NAME, name) in holding}

    def _with_fitting_value(self, names: Collection[Name]) -> set[Name]:
        """The properties that can have one of some sample values. Trying a few costs less than the cases of any."""
        if not (properties := [name for name in names if self._has_values(name) and not self._is_tied(name)]):
            return set()
        program, budget = self.program, self._context.budgets.reasoning()
        cases, _ = cases_of([tree for tree, _, _ in program.ranges])
        values = [Name(Sort.LITERAL, case.literals[0]) for case in cases]

        def has_fitting_value(prop: Name) -> bool:
            for at, value in enumerate(values):
                share = budget.share(_FEW_STEPS)
                proof = saturate(Module(program, [Part(Form(Op.LINK, (SOMEONE, prop, value)))]), 1, share)
                if share.spent:
                    break
                if not pruned(proof):
                    values.insert(0, values.pop(at))
                    return True
            return False

        # The value that fitted last is tried first, so like ranges go together.
        ranges = {axiom.args[0]: repr(axiom.args[1]) for axiom in program.axioms if axiom.op == Op.RANGE}
        groups = sorted(_interchangeable(properties, program.axioms), key=lambda some: ranges.get(some[0], ""))
        return {prop for some in groups if has_fitting_value(some[0]) for prop in some}


def _interchangeable(properties: Iterable[Name], axioms: Iterable[Form]) -> list[list[Name]]:
    """The properties in groups, within which the axioms say the same of each."""
    said: dict[Name, set[Form]] = {prop: set() for prop in properties}
    for axiom in axioms:
        for prop in filter(said.__contains__, names([axiom])):
            said[prop].add(renamed(axiom, partial(_blanked, prop)))
    groups: dict[frozenset[Form], list[Name]] = defaultdict(list)
    for prop, some in said.items():
        groups[frozenset(some)].append(prop)
    return list(groups.values())


def _blanked(prop: Name, name: Name) -> Name:
    return _SOME_VALUE if name == prop else name


def _around_nominals(context: Context, probed: set[Kind]) -> tuple[Table, set[Gap]]:
    """The assertions that a probe with one of these kinds can come into touch with."""
    if not probed:
        return Table.of_triples([]), set()
    relevance = find_relevance(context.program, None if context.in_use is None else context.in_use | probed)
    nominals, limit = [name.term for name in context.program.nominals], context.budgets.assertions_around
    assertions, is_cut, notes = grow_around(context.source, relevance, nominals, limit)
    return Table.of_triples(assertions, relevance.cells), notes.gaps | ({_gap_of_nominals(limit)} if is_cut else set())


def _gap_of_nominals(limit: int) -> Gap:
    message = f"The schema was judged with only {limit:,} of the assertions around the individuals that it names."
    return Gap("module", f"{message} A larger --max-module-size uses more.")
