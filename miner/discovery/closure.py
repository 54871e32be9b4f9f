"""Saturation on columns: everything that may follow in some modules, and from what.

Every step that `reasoning/saturation.py` could take, at any depth, has its image here. All cases of a disjunction hold
at once. Witnesses below the first are merged, and so are nodes that may be equal, which keeps a hub's equalities from
growing with its cube. So a clash that is found may be none, but what leads to no clash is in no justification.

Rules of one form are applied together, in each round to the facts of the last (semi-naive evaluation).
"""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.assertions.modules import Graph
from miner.assertions.table import Table
from miner.discovery.facts import Atoms, Derivations, Facts, Found, Nature, Nodes, TooLarge
from miner.discovery.rule_forms import MADE, RuleForm, forms_of, nature_key, natures_of
from miner.discovery.triggers import Triggers
from miner.indexing import NONE, Mask, Numbers, bounds_of, end_to_end, order_of, present, unique
from miner.owl.datatypes.columns import value_keys
from miner.owl.forms import Name, Sort
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.reasoning.program import Program
from miner.reasoning.rules import (
    DATA_WITNESS,
    DIFFERENT,
    EQUAL,
    NAMED,
    Argument,
    Meaning,
    X,
)
from miner.relevance.cells import UNKNOWN
from miner.relevance.influence import predicates_of, step_of
from miner.sources.protocol import Side

_LOOKS_PER_INFERENCE = 4
_COST_OF_A_ROUND = 1_000


def saturate_columns(
    graph: Graph,
    is_tied_to_nominal: Mask,
    table: Table,
    program: Program,
    literals: Mapping[str, Term],
    allowed: Budget,
) -> Derivations:
    """`literals` has one of each cell. Raises `TooLarge` rather than make more than `allowed` inferences."""
    program = with_cases_for(graph, program)
    closure = Closure(program, natures_of(program, literals), allowed)
    closure.state(graph, closure.place(graph, is_tied_to_nominal, table))
    closure.run()
    return closure.derivations()


def with_cases_for(graph: Graph, program: Program) -> Program:
    has_unknown = program.unknown_literals or any(feature.cell.startswith(UNKNOWN) for feature in graph.features)
    return program.with_cases if has_unknown else program


class Closure:
    def __init__(self, program: Program, natures: dict[Hashable, Nature], allowed: Budget) -> None:
        self.program, self.allowed, count = program, allowed, len(program.predicates.keys)
        binary = [EQUAL, DIFFERENT, *program.predicates.having(Meaning.STEP), *program.predicates.having(Meaning.PATH)]
        self.facts = Facts(np.isin(np.arange(count), binary))
        self.nodes = Nodes(natures, self.facts.capacity)
        self.triggers = [Triggers(form, count) for form in forms_of(program, self.nodes.number)]
        self.is_consumed = np.isin(np.arange(count + 1), list(program.consumed))
        self.is_of_data = np.isin(np.arange(count), list(program.predicates.of_data))
        self.inferences, self.guessed = 0, set[int]()
        self.leaves: list[tuple[Numbers, Mask]] = []
        self.premises: list[tuple[Numbers, Numbers]] = []
        self.conclusions: list[tuple[Numbers, Numbers]] = []
        self.waiting: list[tuple[Numbers, Atoms]] = []
        """The conclusions of this round, each with its inference."""

    def place(self, graph: Graph, is_tied_to_nominal: Mask, table: Table) -> Numbers:
        """The node of each node of the graph. One that a rule can name is the only one of its nature in its module."""
        number, count = self.nodes.number, len(graph.term)
        nature, owner = np.zeros(count, np.int64), np.arange(count)
        values = np.flatnonzero(graph.is_literal & (graph.target != NONE))
        nature[graph.target[values]] = self._of_features(graph, is_representative=False)[graph.feature[values]]

        args = {arg for rule in self.program.rules for atom in rule.head for arg in atom.args if isinstance(arg, Name)}
        names = sorted({*args, *self.program.nominals})
        keys = _comparable(pa.array([name.term for name in names], pa.string()))
        found = pc.index_in(_comparable(table.terms.take(graph.term)), keys) if names else pa.nulls(count, pa.int32())
        found, natures = found.fill_null(NONE).to_numpy(), np.array([0, *(number[nature_key(name)] for name in names)])
        nature, owner = (
            np.where(found == NONE, nature, natures[found + 1]),
            np.where(found == NONE, owner, graph.module),
        )
        nominals = np.array([number[name] for name in self.program.nominals], np.int64)
        for module in unique(graph.module[is_tied_to_nominal]):
            self.nodes.of(nominals, np.full_like(nominals, module), np.full_like(nominals, module))
        return self.nodes.of(nature, owner, graph.module)

    def state(self, graph: Graph, node: Numbers) -> None:
        program, edge = self.program, np.arange(len(graph.source))
        said = np.full((4, len(graph.features)), NONE)
        for at, feature in enumerate(graph.features):
            if feature.term:
                predicates = predicates_of(program, feature.kind, bridging=False)
                said[: len(predicates), at], step = predicates, step_of(program, feature.kind)
            else:
                said[0, at], step = (
                    program.predicates.find(Meaning.IS, Name(Sort.INDIVIDUAL, feature.cell)) or NONE,
                    None,
                )
            said[3, at] = NONE if step is None else step
        x, is_bridge = node[graph.source], graph.target != NONE
        y, hides = np.where(is_bridge, node[graph.target], x), graph.is_literal & ~is_bridge
        hides &= self.is_consumed[said[3, graph.feature]]
        representative = self._of_features(graph, is_representative=True)[graph.feature[hides]]
        y[hides] = self.nodes.of(representative, edge[hides], self.nodes.module[x[hides]])
        for at, predicate in enumerate(said[:, graph.feature]):
            rows = np.flatnonzero(self.is_consumed[predicate] & (is_bridge == (at == 3)))
            ends = np.where(self.facts.is_binary[predicate[rows]], y[rows], x[rows])
            self._infer(x[rows], [], [Atoms(predicate[rows], x[rows], ends)], leaf=edge[rows])

    def _of_features(self, graph: Graph, *, is_representative: bool) -> Numbers:
        """The nature of the literals of each feature."""
        cells = ((cell, is_representative) if side == Side.VALUE else None for side, _, cell in graph.features)
        return np.array([self.nodes.number[cell] for cell in cells], np.int64)

    def run(self) -> None:
        while len((new := self._commit())[0]):
            self._pay(_COST_OF_A_ROUND + len(self.facts) // 100)  # Filing the new facts copies all the others.
            first, (fact, atoms) = len(self.facts) - len(new[0]), self._merge(*new)
            self._move_to_values(np.append(atoms.x, atoms.y), first)
            bounds = bounds_of(atoms.predicate, len(self.is_of_data))
            for triggers in self.triggers:
                for at, rule, found in triggers.of(atoms, bounds):
                    self._apply(
                        triggers.form, at, rule, fact[found], Atoms(*(column[found] for column in atoms)), first
                    )

    def derivations(self) -> Derivations:
        self._rest_on_equalities()
        leaf, is_particular = (np.concatenate(column) for column in zip(*self.leaves, strict=True))
        premises, conclusions, guessed = _pairs(self.premises), _pairs(self.conclusions), sorted(self.guessed)
        return Derivations(len(self.facts), leaf, is_particular, premises, conclusions, np.array(guessed, np.int64))

    def _commit(self) -> tuple[Numbers, Atoms]:
        """File the conclusions that wait. Return the new facts, sorted by predicate."""
        predicate, node = self.nodes.announce()
        predicate, node = predicate[self.is_consumed[predicate]], node[self.is_consumed[predicate]]
        self._infer(node, [], [Atoms(predicate, node, node)])
        inference = np.concatenate([inference for inference, _ in self.waiting])
        atoms = Atoms(*map(np.concatenate, zip(*(atoms for _, atoms in self.waiting), strict=True)))
        self.waiting.clear()
        fact, new = self.facts.add(*atoms)
        self._conclude(inference, fact)
        new = new[order_of(atoms.predicate[new])]
        return fact[new], Atoms(*(column[new] for column in atoms))

    def _apply(self, form: RuleForm, at: int, rule: Numbers, fact: Numbers, atoms: Atoms, first: int) -> None:
        """Fire the rules for which these facts are the first new premise. New facts are numbered from `first`."""
        args = form.body[at]
        kept = atoms.x == atoms.y if args[0] == args[-1] else np.ones(len(rule), np.bool_)
        binding, rule, premises = {args[0]: atoms.x[kept], args[-1]: atoms.y[kept]}, rule[kept], [fact[kept]]
        left = [position for position in range(len(form.body)) if position != at]
        while left:
            position, other, found = self._narrowest(form, left, rule, binding)
            left.remove(position)
            kept = found.fact < first if position < at else np.ones(len(found.fact), np.bool_)
            if form.is_ascending and other not in binding and other != X:
                for variable, node in binding.items():
                    low, high = (node[found.which], found.other)[:: 1 if variable < other else -1]  # type: ignore[operator]
                    kept &= (variable == X) | (low < high) | ((low == high) & self.nodes.is_many[low])
            which = found.which[kept]
            binding = {variable: node[which] for variable, node in binding.items()} | {other: found.other[kept]}
            rule, premises = rule[which], [*(column[which] for column in premises), found.fact[kept]]
            if not len(rule):
                return
        self._guess(binding[X][form.is_guess[rule]])
        heads = []
        for position, args in enumerate(form.head):
            x, y = (
                self._made(form.natures[2 * position + end, rule], binding[X]) if arg == MADE else binding[arg]
                for end, arg in enumerate((args[0], args[-1]))
            )
            heads.append(Atoms(form.gives[position, rule], x, y))
        self._infer(binding[X], premises, heads, is_particular=form.is_particular[rule])

    def _narrowest(
        self, form: RuleForm, left: Sequence[int], rule: Numbers, binding: Mapping[Argument, Numbers]
    ) -> tuple[int, Argument, Found]:
        """The atom that is best joined next, the argument at its far end, and the facts that match it."""
        options = []
        tests = [position for position in left if all(arg in binding for arg in form.body[position])]
        for position in tests[:1] or (at for at in left if not binding.keys().isdisjoint(form.body[at])):
            args = form.body[position]
            known, other = (args[0], args[-1]) if args[0] in binding else (args[-1], args[0])
            span = self.facts.about(binding[known], form.asks[position, rule], known != args[0], binding.get(other))
            options.append((int((span[1] - span[0]).sum()), position, other, span))
        size, position, other, span = min(options, key=lambda option: option[:2])
        self._pay((size + len(rule)) // _LOOKS_PER_INFERENCE)
        return position, other, self.facts.within(*span)

    def _made(self, nature: Numbers, parent: Numbers) -> Numbers:
        """A named node belongs to its module, a first witness to its parent, and a deeper one to its anchor."""
        nodes = self.nodes
        is_data, is_witness = nodes.nature_is_data[nature], nodes.nature_is_witness[nature]
        is_deep = is_witness & ~is_data & nodes.is_witness(parent)
        owner = np.select([is_deep, is_witness], [-1 - nodes.anchor[parent], parent], nodes.module[parent])
        anchor = np.where(is_witness, nodes.anchor[parent], NONE)
        return nodes.of(nature, owner, nodes.module[parent], anchor, is_deep | (is_witness & nodes.is_many[parent]))

    def _merge(self, fact: Numbers, atoms: Atoms) -> tuple[Numbers, Atoms]:
        """Merge what these new facts equate, with all that is known of it. Return the facts that stay as they are."""
        is_equality = (atoms.predicate == EQUAL) & (atoms.x != atoms.y)
        is_equality &= ~self.nodes.is_value(atoms.x) & ~self.nodes.is_value(atoms.y)
        if not is_equality.any():
            return fact, atoms
        replaced = self.nodes.merge(atoms.x[is_equality], atoms.y[is_equality])
        found, merged = self._find(replaced), self.nodes.merged
        moved = self._with_ends(found, merged[replaced[found.which]], merged[found.other])
        self._infer(moved.x, [found.fact], [moved])
        self.facts.forget(is_replaced := present(len(merged), replaced))
        stays = ~is_replaced[atoms.x] & ~is_replaced[atoms.y]
        return fact[stays], Atoms(*(column[stays] for column in atoms))

    def _move_to_values(self, touched: Numbers, first: int) -> None:
        """Known values are never merged, or all that share one would hang together. Facts move to them instead.

        w = "1"    x p w
        ────────────────
             x p "1"
        """
        nodes = self.nodes
        unknown = unique(touched[nodes.is_data(touched) & ~nodes.is_value(touched) & ~nodes.is_representative(touched)])
        for is_turned in (False, True) if len(unknown) else ():
            equal = self._find(unknown, np.full(len(unknown), EQUAL), is_turned)
            equal = equal.where(nodes.is_value(equal.other))
            found = self._find(unknown[equal.which])
            is_settled = (found.predicate == DATA_WITNESS) & (not self.program.unknown_literals)
            found = found.where((np.maximum(found.fact, equal.fact[found.which]) >= first) & ~is_settled)
            value = equal.other[found.which]
            moved, premises = self._with_ends(found, value, found.other), [found.fact, equal.fact[found.which]]
            self._infer(unknown[equal.which[found.which]], premises, [moved])

    def _with_ends(self, found: Found, node: Numbers, other: Numbers) -> Atoms:
        """The facts with these ends in the place of their own."""
        other = np.where(self.facts.is_binary[found.predicate], other, node)
        return Atoms(found.predicate, np.where(found.is_turned, other, node), np.where(found.is_turned, node, other))

    def _rest_on_equalities(self) -> None:
        """Any fact about a node that stands for many may have come along an equality among them."""
        many = np.flatnonzero(self.nodes.is_many)
        equal = self._find(many, np.full(len(many), EQUAL), other=many)
        found = self._find(many[equal.which])
        inference = self._record(len(found.fact), [found.fact, equal.fact[found.which]])
        self.conclusions.append((inference, found.fact))

    def _find(
        self, node: Numbers, predicate: Numbers | None = None, is_turned: bool = False, other: Numbers | None = None
    ) -> Found:
        starts, stops = self.facts.about(node, predicate, is_turned, other)
        self._pay(int((stops - starts).sum()) // _LOOKS_PER_INFERENCE)
        return self.facts.within(starts, stops)

    def _infer(
        self,
        site: Numbers,
        premises: Sequence[Numbers],
        heads: Sequence[Atoms],
        leaf: Numbers | int = NONE,
        is_particular: Mask | bool = False,
    ) -> None:
        """Record inferences at these nodes, unless a conclusion is trivial, or confuses literals and individuals."""
        nodes, count, is_sound = self.nodes, len(site), np.ones(len(site), np.bool_)
        for predicate, x, y in heads:
            is_data, is_equality = nodes.is_data(x), predicate == EQUAL
            is_sound &= (
                (is_data == self.is_of_data[predicate]) | is_equality | (predicate == NAMED) | (predicate == DIFFERENT)
            )
            if is_equality.any():
                is_idle = ((x == y) & ~nodes.is_many[x]) | nodes.is_representative(x) | nodes.is_representative(y)
                is_sound &= ~(is_equality & (is_idle | (is_data != nodes.is_data(y))))
        rows = np.flatnonzero(is_sound)
        leaves, are_particular = np.broadcast_to(leaf, count)[rows], np.broadcast_to(is_particular, count)[rows]
        inference = self._record(len(rows), [fact[rows] for fact in premises], leaves, are_particular)
        self._clash(site[rows[: 0 if heads else None]])
        for predicate, x, y in ([column[rows] for column in atoms] for atoms in heads):
            if (is_equality := predicate == EQUAL).any():
                x, y = np.where(is_equality, np.minimum(x, y), x), np.where(is_equality, np.maximum(x, y), y)
                can_hold = ~(is_equality & nodes.is_value(x) & nodes.is_value(y))
                self._clash(site[rows[~can_hold]])
                self.waiting.append((inference[can_hold], Atoms(predicate[can_hold], x[can_hold], y[can_hold])))
            else:
                self.waiting.append((inference, Atoms(predicate, x, y)))

    def _record(
        self, count: int, premises: Sequence[Numbers], leaf: Numbers | int = NONE, is_particular: Mask | bool = False
    ) -> Numbers:
        self._pay(count)
        inference = self.inferences + np.arange(count)
        self.inferences += count
        self.leaves.append((np.broadcast_to(leaf, count), np.broadcast_to(is_particular, count)))
        self.premises += [(inference, fact) for fact in premises]
        return inference

    def _conclude(self, inference: Numbers, fact: Numbers) -> None:
        self.conclusions.append((inference, fact))

    def _guess(self, site: Numbers) -> None:
        self.guessed.update(self.nodes.module[site].tolist())

    def _clash(self, site: Numbers) -> None:
        """An inference at each of these nodes has no conclusion, or one that cannot hold. The record shows as much."""

    def _pay(self, cost: int) -> None:
        if not self.allowed.spend(cost):
            raise TooLarge


def _comparable(terms: pa.Array) -> pa.Array:
    """Individuals as they are, and literals by value."""
    is_literal = pc.starts_with(terms, '"')
    return pc.replace_with_mask(terms, is_literal, value_keys(terms.filter(is_literal)))


def _pairs(parts: Sequence[tuple[Numbers, Numbers]]) -> tuple[Numbers, Numbers]:
    return end_to_end(one for one, _ in parts), end_to_end(other for _, other in parts)
