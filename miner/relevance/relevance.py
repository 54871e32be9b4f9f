"""What can clash in a graph, worked back from its schema. Nothing else is fetched.

With `:Ferry ⊑ :callsAt only :Port` and `:Port disjointWith :Company`, a clash can travel along `:callsAt`. Nothing
follows from `:likes`:

>>> from miner.owl.forms import Form, Name, Op
>>> from miner.owl.schema import Declarations
>>> from miner.reasoning.axiom_rules import translate
>>> ferry, port, company = (Name(Sort.CLASS, f"<{name}>") for name in ("Ferry", "Port", "Company"))
>>> only_ports = Form(Op.ALL, (Name(Sort.PROPERTY, "<callsAt>"), port))
>>> program = translate([Form(Op.SUBCLASS, (ferry, only_ports)), Form(Op.DISJOINT, (port, company))], Declarations())
>>> links = [Kind(Side.OUT, "<callsAt>"), Kind(Side.OUT, "<likes>")]
>>> relevance = find_relevance(program, [Kind(Side.CLASS, "<Ferry>"), Kind(Side.CLASS, "<Company>"), *links])
>>> sorted(kind.term for kind in relevance.kinds)
['<Company>', '<Ferry>', '<callsAt>']
>>> [kind.term for kind in relevance.carriers.flowing]
['<callsAt>']
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from miner.owl import datatypes
from miner.owl.forms import Sort
from miner.owl.swrl import meant_subtrees
from miner.rdf.terms import Term
from miner.reasoning.program import Program
from miner.relevance.carriers import Carriers, find_carriers
from miner.relevance.cells import Cells
from miner.relevance.influence import all_kinds, is_about_a_pair, predicates_of
from miner.relevance.risks import Risk, find_risks
from miner.relevance.screen import make_screen
from miner.relevance.unknown import UnknownValues, find_unknown_values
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
    serves: Mapping[Kind, int]
    carriers: Carriers
    cells: Cells
    risks: Mapping[Term, Collection[Risk]]
    unknown: UnknownValues


def find_relevance(program: Program, in_use: Collection[Kind] | None) -> Relevance:
    in_use = all_kinds(program) if in_use is None else in_use
    given = {kind: predicates_of(program, kind, bridging=True) for kind in in_use}
    program = program.applicable(predicate for predicates in given.values() for predicate in predicates)
    particular = program.particular_axioms
    local = program.where(lambda rule: rule.axiom not in particular)
    pairs = local.where(is_about_a_pair)

    guarded = {k for k in given if k.side == Side.VALUE and k.term in program.declarations.guarded_properties}
    kinds = frozenset(guarded | {kind for kind in given if not program.consumed.isdisjoint(given[kind])})
    marks, serves = make_screen(local, pairs, kinds)
    screen, serves = dict.fromkeys(guarded, Marks(0, 0)) | marks, dict.fromkeys(guarded, 0) | serves
    has_values = any(kind.side == Side.VALUE for kind in kinds)
    trees = (tree for number in program.used_axioms if has_values for tree in meant_subtrees(program.axioms[number]))
    ranges = tuple(dict.fromkeys(filter(datatypes.is_atomic, trees)))
    named = sorted({name.term for some in particular.values() for name in some if name.sort == Sort.LITERAL})
    cells, carriers = Cells(ranges, program.declarations.guarded_properties, named), find_carriers(program, kinds)
    risks, unknown = find_risks(local, screen), find_unknown_values(program, kinds, carriers)
    return Relevance(program, local, pairs, kinds, screen, serves, carriers, cells, risks, unknown)
