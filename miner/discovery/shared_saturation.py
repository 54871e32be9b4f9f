"""One saturation for all classes, or for all local types, which clears most of them at once.

Each class gets one instance, a *probe*. All probes share one witness for each existential restriction, as the contexts
of ELK do (Kazakov et al., 2014), so what follows of a filler is derived once. The model that a probe would have by
itself maps into the nodes that it can reach. If none of those has a clash, the class is satisfiable:

>>> from miner.owl.forms import Form, Name, Op, Sort
>>> from miner.owl.schema import Declarations
>>> from miner.reasoning.axiom_rules import translate
>>> a, b, both, having = (Name(Sort.CLASS, f"<{name}>") for name in ("A", "B", "Both", "Having"))
>>> axioms = [Form(Op.DISJOINT, (a, b)), Form(Op.SUBCLASS, (both, a)), Form(Op.SUBCLASS, (both, b))]
>>> axioms.append(Form(Op.SUBCLASS, (having, Form(Op.SOME, (Name(Sort.PROPERTY, "<p>"), both)))))
>>> kinds = [Kind(Side.CLASS, cls.term) for cls in (a, b, both, having)]
>>> [kind.term for kind in doubtful(kinds, translate(axioms, Declarations()), Table.of_triples([]), Budget(100_000))]
['<Both>', '<Having>']

In OWL 2 EL those that remain are exactly the unsatisfiable ones. Beyond it, sharing can mix up what is apart, as
when an inverse property makes one witness part of two wholes.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np

from miner.assertions.modules import Graph
from miner.assertions.table import Table
from miner.discovery.census import one_of_each_cell
from miner.discovery.closure import Closure, with_cases_for
from miner.discovery.facts import Atoms, Nature, TooLarge
from miner.discovery.rule_forms import natures_of
from miner.discovery.skeletons import as_stated
from miner.discovery.worlds import Worlds
from miner.indexing import NONE, Mask, Numbers, bounds_of, distinct, present, spread, unique
from miner.rdf.terms import Term
from miner.reasoning.budget import Budget
from miner.reasoning.program import Program
from miner.reasoning.rules import DATA_WITNESS, LITERAL, NAMED, THING
from miner.relevance.cells import ILL_TYPED
from miner.relevance.influence import predicates_of, step_of
from miner.sources.protocol import Kind, Side

_PROBES: dict[Hashable, Nature] = {
    "unnamed": Nature([THING]),
    "unknown value": Nature([LITERAL, NAMED, DATA_WITNESS], is_data=True),
}
FEW_PROBES = 500


def doubtful(kinds: Sequence[Kind], program: Program, data: Table, allowed: Budget) -> list[Kind]:
    """Those of the kinds of which one more assertion, about something new, may clash; all, beyond `allowed` inferences.

    `data` are the assertions around the individuals that the schema names. They are taken to be consistent.
    """
    graph = as_stated(data, program)
    program = program.with_cases if any(side == Side.VALUE for side, _ in kinds) else with_cases_for(graph, program)

    def probe(closure: _Shared, some: Numbers) -> Numbers:
        closure.state(graph, closure.place(graph, np.ones(len(graph.term), np.bool_), data))
        return closure.probe([kinds[at] for at in some.tolist()])

    return [kinds[at] for at in _not_cleared(len(kinds), probe, program, one_of_each_cell(data), allowed).tolist()]


def doubtful_types(types: Worlds, program: Program, literals: Mapping[str, Term], allowed: Budget) -> Worlds:
    """Those of the local types that may clash, by rules that name no individual. `literals` has one of each cell."""
    world, piece = types.pairs()
    each, none = np.arange(len(types)), np.full(len(world), NONE)
    graph = Graph([feature for _, feature, _ in types.pieces], each, each, each >= 0, none, world, piece, none)

    def probe(closure: _Shared, some: Numbers) -> Numbers:
        return closure.probe_types(graph.where(present(len(types), some)[world]))[some]

    ill_typed = world[graph.which(lambda feature: feature.cell == ILL_TYPED)[piece]]
    left = _not_cleared(len(types), probe, with_cases_for(graph, program), literals, allowed)
    return types.where(present(len(types), left, ill_typed))


def _not_cleared(
    count: int,
    probe: Callable[["_Shared", Numbers], Numbers],
    program: Program,
    literals: Mapping[str, Term],
    allowed: Budget,
) -> Numbers:
    """The numbers of the probes that reach a clash. Where sharing casts doubt on many, those get a second try."""
    left, natures = np.arange(count), natures_of(program, literals) | _PROBES
    for shares in (True, False):
        try:
            probes = probe(closure := _Shared(program, natures, allowed, shares), left)
            closure.run()
        except TooLarge:
            break
        left = left[closure.reaches_a_clash()[probes]]
        if program.is_hard or len(left) <= FEW_PROBES:
            break
    return left


class _Shared(Closure):
    """It keeps no record of inferences, only of which node needs which, and of where the clashes are."""

    def __init__(self, program: Program, natures: dict[Hashable, Nature], allowed: Budget, shares: bool) -> None:
        """Unless it `shares` witnesses, each probe has its own."""
        super().__init__(program, natures, allowed)
        self._shares = shares
        self._needs: list[tuple[Numbers, Numbers]] = []
        self._clashes: list[Numbers] = []
        self._named = np.zeros(0, np.int64)

    def probe(self, kinds: Sequence[Kind]) -> Numbers:
        """A new individual with each kind. The nodes so far, and the individuals of the schema, are one whole."""
        number, zeros = self.nodes.number, np.zeros(len(kinds), np.int64)
        nominals = np.array([number[name] for name in self.program.nominals], np.int64)
        self.nodes.of(nominals, np.zeros_like(nominals), np.zeros_like(nominals))
        self._named = np.arange(len(self.nodes.nature))
        x = self.nodes.of(zeros + number["unnamed"], np.arange(len(kinds)), zeros)
        links, y = np.flatnonzero([side != Side.CLASS for side, _ in kinds]), x.copy()
        ends = [number["unknown value" if kinds[at].side == Side.VALUE else "unnamed"] for at in links.tolist()]
        y[links] = self.nodes.of(np.array(ends, np.int64), len(kinds) + links, zeros[links])
        self._needs.append((x, y))

        facts = []
        for kind, subject, obj in zip(kinds, x.tolist(), y.tolist(), strict=True):
            step = step_of(self.program, kind)
            for predicate in predicates_of(self.program, kind, bridging=True):
                facts.append((predicate, subject, obj if predicate == step else subject))
            if kind.side == Side.OUT:
                facts += [(p, obj, obj) for p in predicates_of(self.program, Kind(Side.IN, kind.term), bridging=False)]
        atoms = Atoms(*np.array(facts, np.int64).reshape(-1, 3).T)
        self._infer(atoms.x, [], [atoms])
        return x

    def probe_types(self, graph: Graph) -> Numbers:
        """A new individual for each node of a graph without bridges. It needs the literals that are made for it."""
        x = self.nodes.of(np.zeros_like(graph.module), graph.module, graph.module)
        self.state(graph, x)
        self._needs.append((x[self.nodes.module], np.arange(len(self.nodes.module))))
        return x

    def reaches_a_clash(self) -> Mask:
        """For each node."""
        merged, named = self.nodes.merged, self._named
        individuals = named[~self.nodes.is_data(named)]
        # Whoever reaches one individual of the schema or the data may have changed them all.
        whole = [(individuals, np.full_like(individuals, hub)) for hub in individuals[:1]]
        whole += [(np.full_like(named, hub), named) for hub in individuals[:1]]
        needing, needed = (merged[np.concatenate(column)] for column in zip(*self._needs, *whole, strict=True))
        once = distinct(needed, needing)
        needing, bounds = needing[once], bounds_of(needed[once], len(merged))
        is_reached = present(len(merged), *(merged[sites] for sites in self._clashes))
        frontier = np.flatnonzero(is_reached)
        while len(frontier):
            frontier = needing[spread(bounds[frontier], bounds[frontier + 1])[1]]
            is_reached[frontier := unique(frontier[~is_reached[frontier]])] = True
        return np.asarray(is_reached[merged])

    def _made(self, nature: Numbers, parent: Numbers) -> Numbers:
        zeros, is_many = np.zeros_like(nature), self.nodes.nature_is_witness[nature]
        node = self.nodes.of(nature, zeros, zeros, NONE, is_many) if self._shares else super()._made(nature, parent)
        self._needs.append((parent, node))
        return node

    def _record(
        self, count: int, premises: Sequence[Numbers], leaf: Numbers | int = NONE, is_particular: Mask | bool = False
    ) -> Numbers:
        self._pay(count)
        return np.broadcast_to(0, count)

    def _conclude(self, inference: Numbers, fact: Numbers) -> None:
        pass

    def _guess(self, site: Numbers) -> None:
        self._clash(site)

    def _clash(self, site: Numbers) -> None:
        self._clashes += [site] if len(site) else []
