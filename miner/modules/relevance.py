"""What can clash in a graph, worked back from its schema. Nothing else is fetched."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from miner.modules.carriers import Carriers, find_carriers
from miner.modules.cells import Cells
from miner.modules.influence import all_kinds, is_about_a_pair, predicates_of
from miner.modules.screen import make_screen
from miner.owl import datatypes
from miner.owl.forms import subtrees
from miner.reasoning.program import Program
from miner.sources.protocol import Kind, Marks, Side


@dataclass(frozen=True)
class Relevance:
    program: Program
    """The rules that can fire on the kinds of assertion in use."""
    local: Program
    """Those that treat all individuals alike, and so can be applied to local types."""
    pairs: Program
    """Those about the links between two individuals."""
    kinds: frozenset[Kind]
    screen: Mapping[Kind, Marks]
    carriers: Carriers
    cells: Cells


def find_relevance(program: Program, in_use: Collection[Kind] | None) -> Relevance:
    in_use = all_kinds(program) if in_use is None else in_use
    given = {kind: predicates_of(program, kind, bridging=True) for kind in in_use}
    program = program.applicable(predicate for predicates in given.values() for predicate in predicates)
    particular = program.particular_axioms
    local = program.where(lambda rule: rule.axiom not in particular)
    pairs = local.where(is_about_a_pair)

    guarded = {k for k in given if k.side == Side.VALUE and k.term in program.declarations.guarded_properties}
    kinds = frozenset(guarded | {kind for kind in given if not program.consumed.isdisjoint(given[kind])})
    screen = dict.fromkeys(guarded, Marks(0, 0)) | make_screen(local, pairs, kinds)
    has_values = any(kind.side == Side.VALUE for kind in kinds)
    trees = (tree for number in program.used_axioms if has_values for tree in subtrees(program.axioms[number]))
    cells = Cells(tuple(dict.fromkeys(filter(datatypes.is_atomic, trees))), program.declarations.guarded_properties)
    return Relevance(program, local, pairs, kinds, screen, find_carriers(program, kinds), cells)
