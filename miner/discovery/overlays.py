"""Explaining many worlds at once, by laying them over each other.

An *overlay* is one module with the pieces of all worlds that have the same bridges between individuals. Each piece
carries a bit for every world that has it, and pieces that share no bit are never combined. So all local types are
explained on one abstract individual, and the work follows the clashes that do occur:

>>> from miner.owl.forms import Op
>>> from miner.assertions.table import Feature
>>> from miner.owl.schema import Declarations
>>> from miner.reasoning.reasoner import Reasoner
>>> from miner.reasoning.budget import Budget
>>> from miner.reasoning.axiom_rules import translate
>>> import numpy as np
>>> a, b, c = (Name(Sort.CLASS, f"<{name}>") for name in "ABC")
>>> program = translate([Form(Op.DISJOINT, (a, b)), Form(Op.DISJOINT, (a, c))], Declarations())
>>> pieces = [Piece(0, Feature(Side.CLASS, cls.term)) for cls in (a, b, c)]
>>> worlds = Worlds.of(pieces, module=np.array([0, 0, 1, 1]), piece=np.array([0, 1, 1, 2]))  # {A, B} and {B, C}
>>> overlay = Overlay.of(worlds, program, {})
>>> [explanation] = Reasoner(Declarations(), "own").explain([overlay.module], Budget(1000))
>>> [[slot.feature.term for slot in template] for template, _ in overlay.proposals(explanation, Joining())]
[['<A>', '<B>']]
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import and_
from typing import NamedTuple

from miner.assertions.modules import named
from miner.counting.templates import Fanout, Slot, Template, template_of
from miner.discovery.numbering import CROWD, TIED_TO_NOMINAL
from miner.discovery.worlds import Piece, Worlds
from miner.indexing import NONE
from miner.owl.forms import Form, Name, Sort, assertion_form
from miner.rdf.terms import Term
from miner.reasoning.explanation import Explanation
from miner.reasoning.module import Module, Part, View
from miner.reasoning.program import Program
from miner.reasoning.proof import Leaf
from miner.reasoning.value_cases import literal_key
from miner.sources.protocol import Kind, Side, assertion

_OPEN_ENDED = {Side.OUT: View.SUBJECT, Side.VALUE: View.SUBJECT, Side.IN: View.OBJECT}


def is_frame(piece: Piece) -> bool:
    """Whether all worlds of an overlay must share this piece."""
    return not piece.feature.term or (piece.other != NONE and piece.feature.side != Side.VALUE)


class Joining(NamedTuple):
    """What decides the order of a template's slots."""

    pairing: Collection[Kind] = ()
    """An end of such a link need not be a root, so it is no anchor."""
    fanout: Fanout | None = None


class Crowds:
    """Watches whether the few twins that stand for a crowd are too few: whether any derivation uses them all.

    If none does, a derivation in the whole crowd needs no more, since each of its steps can be made among these.
    """

    def __init__(self, members: Mapping[Leaf, Sequence[tuple[Hashable, int]]], copies: int) -> None:
        self._members, self._copies = members, copies
        self.are_too_few = False

    def among(self, leaves: Sequence[Leaf]) -> "Crowds":
        """A new watch, for a module of just these leaves."""
        members = {at: self._members[leaf] for at, leaf in enumerate(leaves) if leaf in self._members}
        return Crowds(members, self._copies)

    def __call__(self, label: frozenset[Leaf]) -> None:
        if not self.are_too_few and 2 * len(touching := self._members.keys() & label) >= self._copies:
            crowds = [crowd for crowd, _ in {member for leaf in touching for member in self._members[leaf]}]
            self.are_too_few = len(crowds) >= self._copies and max(map(crowds.count, crowds)) >= self._copies


@dataclass(frozen=True)
class Overlay:
    module: Module
    slots: Sequence[Slot]
    """One for each part. Values have variables below `NONE`."""
    names: Mapping[int, Term]
    """The nodes that are individuals which an axiom names."""
    crowds: Crowds | None = None
    """None if no twin was dropped."""

    @staticmethod
    def of(
        worlds: Worlds,
        program: Program,
        literals: Mapping[str, Sequence[Term]],
        bridge: View = View.BRIDGE,
        copies: int = 0,
    ) -> "Overlay":
        """`bridge` is how much a bridge tells. With `copies`, the worlds are skeletons with that many twins."""
        holders = {worlds.pieces[at]: bits for at, bits in worlds.holders().items()}
        marks = [piece for piece in holders if not piece.feature.term]
        names = {node: feature.cell for node, feature, _ in marks if feature.side == Side.CLASS}
        values: dict[Hashable, int] = {}
        parts, slots = [], []
        for node, feature, other in (stated := [piece for piece in holders if piece.feature.term]):
            if feature.side == Side.VALUE:
                end = literals[feature.cell][max(other, 0)]
                other = other if other == NONE else values.setdefault(literal_key(end), NONE - 1 - len(values))
            else:
                end = names.get(other, f"_:node{other}") if feature.side in _OPEN_ENDED else ""
            statement = assertion_form(assertion(names.get(node, f"_:node{node}"), feature.kind, end))
            parts.append(Part(statement, _OPEN_ENDED.get(feature.side, View.WHOLE) if other == NONE else bridge))
            slots.append(Slot(node, feature, other))

        crowds = Crowds(_members(slots, marks), copies) if any(piece.feature == CROWD for piece in marks) else None
        module = Module(
            program,
            parts,
            program.nominals if Piece(0, TIED_TO_NOMINAL) in holders else (),
            dict(enumerate(map(holders.__getitem__, stated))) if len(worlds) > 1 else None,
            only_travelling=bool(copies),
            watch=crowds,
        )
        return Overlay(module, slots, names, crowds)

    def apart(self) -> Iterator["Overlay"]:
        """An overlay for each of its worlds that lies within no other."""
        bits = self.module.worlds or {}
        worlds: dict[int, list[int]] = defaultdict(list)
        for leaf, holders in bits.items():
            while holders:
                worlds[(holders & -holders).bit_length()].append(leaf)
                holders &= holders - 1
        for _, leaves in sorted(worlds.items()):
            if reduce(and_, map(bits.__getitem__, leaves)).bit_count() == 1:
                crowds = self.crowds and self.crowds.among(leaves)
                module = replace(self.module, parts=[self.module.parts[at] for at in leaves], worlds=None, watch=crowds)
                yield Overlay(module, [self.slots[at] for at in leaves], self.names, crowds)

    def needs_more_twins(self, explanation: Explanation) -> bool:
        """A model for a few twins is one for all, in which they are equal; unless their values tell them apart."""
        if self.crowds is None or not explanation.is_complete:
            return False
        has_values = any(slot.other < NONE for slot in self.slots)
        return self.crowds.are_too_few or (explanation.was_asked and (has_values or bool(explanation.found)))

    def proposals(self, explanation: Explanation, joining: Joining) -> Iterator[tuple[Template, frozenset[Form]]]:
        """Each justification as a template and its axioms."""
        program = self.module.program

        @cache
        def template(positions: tuple[int, ...], constants: frozenset[Term]) -> Template:
            slots = [self.slots[at] for at in positions]
            ends = [
                (s.other != NONE and s.feature.kind in joining.pairing, s.other != NONE, s.feature, s.holder)
                for s in slots
            ]
            anchors = [holder for *_, holder in sorted(ends)]
            nodes = {node for slot in slots for node in (slot.holder, slot.other)} if constants else ()
            marked = sorted(node for node in nodes if self.names.get(node) in constants)
            return template_of(
                [*slots, *(Slot(node, named(self.names[node])) for node in marked)], anchors, joining.fanout
            )

        particular = (
            {program.axioms[number]: names for number, names in program.particular_axioms.items()} if self.names else {}
        )
        own = [Name(Sort.INDIVIDUAL, term) for term in self.names.values()]
        for positions, axioms in explanation.justifications():
            if positions:
                constants = (name.term for a in particular.keys() & axioms for name in own if name in particular[a])
                yield template(positions, frozenset(constants)), axioms


def _members(slots: Sequence[Slot], marks: Sequence[Piece]) -> dict[Leaf, list[tuple[Hashable, int]]]:
    """For each part, the members of crowds that it is about. The values of a cell count as one crowd."""
    crowd_of = {node: first for node, feature, first in marks if feature == CROWD and first != NONE}
    has_values = Piece(0, CROWD) in marks
    members: dict[Leaf, list[tuple[Hashable, int]]] = {}
    for leaf, (holder, feature, other) in enumerate(slots):
        found: list[tuple[Hashable, int]] = [(crowd_of[node], node) for node in (holder, other) if node in crowd_of]
        if found := found + [(feature.cell, other)] * (has_values and other < NONE):
            members[leaf] = found
    return members
