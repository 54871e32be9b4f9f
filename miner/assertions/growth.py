"""Growing extended modules: fetch some links, see which are bridges, fetch the links of their ends, and so on.

For a whole graph the source tells where to start: at live `owl:sameAs` links, at individuals with two links that may
meet, and at the links along which something always flows. No other link is fetched here.

Below, Eve and Ida may be one, since Bob has one mother. Their links then meet too. Ann stays out, although she has a
link by the same property:

>>> from miner.owl.forms import Form, Name, Op, Sort
>>> from miner.owl.schema import Declarations
>>> from miner.rdf.vocabulary import OWL
>>> from miner.reasoning.axiom_rules import translate
>>> from miner.relevance.relevance import find_relevance
>>> from miner.sources import from_triples
>>> pairs = [("ann", "eve"), ("bob", "eve"), ("bob", "ida"), ("eve", "una"), ("ida", "zoe")]
>>> links = [(f"<{child}>", "<mother>", f"<{mother}>") for child, mother in pairs]
>>> source = from_triples([*links, ("<una>", OWL.differentFrom, "<zoe>")])
>>> program = translate([Form(Op.FUNCTIONAL, (Name(Sort.PROPERTY, "<mother>"),))], Declarations())
>>> [sorted(group.to_pylist()) for group in grow_modules(source, find_relevance(program, source.kinds())).groups]
[['<bob>', '<eve>', '<ida>', '<una>', '<zoe>']]
"""

from collections.abc import Collection, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from miner.assertions.bridges import Bridges, find_bridges
from miner.assertions.odd_literals import Map
from miner.assertions.stars import Stars, is_literal
from miner.assertions.table import Table
from miner.indexing import Mask, order_of, run_starts
from miner.problems import Notes
from miner.rdf.terms import Term, Triple
from miner.relevance.cells import UNKNOWN, Cells
from miner.relevance.relevance import Relevance
from miner.sources.protocol import ALIASES, Batch, Kind, Side, Source, Terms, joined

_OPPOSITE = {Side.OUT: Side.IN, Side.IN: Side.OUT, Side.SELF: Side.SELF}


class Growth(NamedTuple):
    groups: list[pa.Array]
    """The individuals of the extended modules, in groups that suit one batch. No module is split."""
    notes: Notes


class Neighbourhood(NamedTuple):
    assertions: list[Triple]
    is_cut: bool
    notes: Notes


def grow_modules(
    source: Source, relevance: Relevance, unknown: Sequence[pa.RecordBatch] = (), each: Map = map
) -> Growth:
    """All extended modules. `unknown` are the assertions whose literal has no known value."""
    carriers, nominals = relevance.carriers, [name.term for name in relevance.program.nominals]
    scanned = (carriers.flowing - ALIASES) | carriers.particular | carriers.tying_to_nominals | carriers.keyed_values
    scanned.update(kind for key in carriers.keys if len(key) > 1 for kinds in key for kind in kinds)
    meeting = [_seen_from_other_end(key[0]) for key in carriers.keys if len(key) == 1 and key[0] - scanned]
    followed = set[Kind]().union(*meeting, *(carriers.compared if unknown else ()))
    followed.update(kind for kind in carriers.pairing if kind.side != Side.VALUE)

    links = _Links(source, relevance, followed, each)
    links.triples += [*unknown, *(source.scan(scanned) if scanned else ())]
    if not ALIASES.isdisjoint(carriers.flowing):
        links.triples += source.aliases(relevance.kinds, nominals)
    twice = sorted(filter(None, [*meeting, *carriers.compared]), key=sorted)
    seeds = joined([source.repeating(twice) if twice else (), nominals])
    while True:
        table, bridges = links.bridged(seeds)
        if not links.fetch(table, is_root := bridges.is_root | table.among(seeds)):
            break

    roots = np.flatnonzero(is_root)
    roots = roots[order_of(bridges.module[roots])]
    starts = run_starts(bridges.module[roots])
    starts = starts[run_starts(starts // source.batch_size)]
    return Growth([table.terms.take(group) for group in np.split(roots, starts[1:]) if len(group)], links.notes)


def grow_around(source: Source, relevance: Relevance, roots: Collection[Term], limit: int) -> Neighbourhood:
    """The relevant assertions of a few individuals' modules, or about `limit` of them, without reading the rest.

    Whether an individual equals another shows at the far ends of the links that it holds by a key, so those are
    fetched too. So are the ends of the module's pairing links, which may turn out to be one.
    """
    carriers, links = relevance.carriers, _Links(source, relevance, relevance.kinds, map)
    keyed = {kind for key in carriers.keys for kinds in key for kind in kinds if kind.side != Side.VALUE}
    pairing = {
        kind for kind in carriers.pairing if kind.side != Side.VALUE and (carriers.links or carriers.ties_nominals)
    }
    nominals = [name.term for name in relevance.program.nominals if carriers.ties_nominals]
    waiting = {
        "values": carriers.keyed_values,
        "nominals": carriers.tying_to_nominals,
        "unknown": relevance.unknown.kinds,
    }
    wanted = joined([roots])
    while True:
        table, bridges = links.bridged(joined([wanted, nominals]))
        is_wanted, is_member = (np.isin(bridges.module, bridges.module[table.among(x)]) for x in (wanted, roots))
        for kinds, holds in ((keyed, is_wanted.copy()), (pairing, is_member)):
            ends = table.seen_as(kinds)
            is_wanted[ends.other[holds[ends.holder]]] = True
        wanted = pa.chunked_array([table.terms.filter(is_wanted := is_wanted & ~is_literal(table.terms))])

        # Values, and axioms that name an individual, tie individuals together without any link.
        unknown = table.rows_with(feature for feature in table.features if feature.cell.startswith(UNKNOWN))
        is_due = {
            "values": is_wanted[table.seen_as(carriers.keyed_values).holder].any(),
            "nominals": (bridges.module[is_wanted] == bridges.of_nominals).any(),
            "unknown": is_wanted[table.subject[unknown]].any(),
        }
        due = set[Kind]().union(*(waiting.pop(reason, ()) for reason in is_due if is_due[reason]))
        rows = np.flatnonzero(is_wanted[table.subject] | np.append(is_wanted, False)[table.object])
        if len(rows) > limit or not (links.fetch(table, is_wanted) or due):
            return Neighbourhood(sorted(table.triples(rows)), len(rows) > limit, links.notes)
        links.triples += source.scan(due) if due else ()


class _Links:
    """The assertions fetched so far. Of each individual that is asked for, those of these kinds are."""

    def __init__(self, source: Source, relevance: Relevance, kinds: Collection[Kind], each: Map) -> None:
        self.triples: list[pa.RecordBatch] = []
        self.notes = Notes()
        self._source, self._relevance, self._kinds, self._each = source, relevance, sorted(kinds), each
        self._asked = joined([])

    def bridged(self, also: Terms) -> tuple[Table, Bridges]:
        table = Table.of(Stars.of_triples(self.triples, also), self._relevance.cells)
        return table, find_bridges(table, self._relevance)

    def fetch(self, table: Table, is_wanted: Mask) -> bool:
        """Tell whether any of these terms had not been asked for yet."""
        if not self._kinds or not len(new := table.terms.filter(is_wanted & ~table.among(self._asked))):
            return False
        self._asked, size = joined([self._asked, pa.chunked_array([new])]), self._source.batch_size
        batches = self._source.stars(self._kinds, [new[start : start + size] for start in range(0, len(new), size)])
        for triples, missed in self._each(partial(_fetched, self._kinds), batches):
            self.triples.append(triples)
            self.notes.update(missed)
        return True


def _seen_from_other_end(kinds: Collection[Kind]) -> set[Kind]:
    return {Kind(_OPPOSITE[side], term) for side, term in kinds if side != Side.VALUE}


def _fetched(kinds: Sequence[Kind], batch: Batch) -> tuple[pa.RecordBatch, Notes]:
    notes = Notes()
    table = Table.of(Stars.of_modules(batch.fetch(notes), kinds), Cells((), ()))
    return table.columns(np.arange(len(table))), notes
