import numpy as np

from miner.assertions.stars import Stars
from miner.assertions.table import Table
from miner.problems import Notes
from miner.rdf.vocabulary import is_schema
from miner.relevance.cells import Cells
from miner.sources import from_triples
from miner.sources.protocol import Marks, spellings
from tests.sources.reference import kinds_of, random_graph

TRIPLES = {triple for triple in random_graph(3) if not is_schema(*triple[1:])}


def assertions_of(table):
    return sorted(min(spellings(triple)) for triple in table.triples(np.arange(len(table))))


def test_a_table_has_each_assertion_once():
    assert assertions_of(Table.of_triples([*TRIPLES, *TRIPLES])) == sorted({min(spellings(t)) for t in TRIPLES})


def test_stars_from_both_ends_give_the_same_table_after_being_stored(tmp_path):
    kinds = sorted(kinds_of(TRIPLES))
    [batch] = from_triples(TRIPLES).batches(dict.fromkeys(kinds, Marks(1, 1)))
    Stars.of_modules(batch.fetch(Notes()), kinds).save(tmp_path / "stars.arrow", warnings=["kept"])
    stars, notes = Stars.load(tmp_path / "stars.arrow")
    assert assertions_of(Table.of(stars, Cells((), ()))) == assertions_of(Table.of_triples(TRIPLES))
    assert notes["warnings"] == ["kept"]


def test_a_table_may_be_empty():
    assert assertions_of(Table.of_triples([])) == []
