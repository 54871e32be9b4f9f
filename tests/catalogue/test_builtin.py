import gzip
import re

import miner
from miner.catalogue.json_reading import read_catalogue
from miner.catalogue.model import Blame
from miner.resources import BUILTIN_CATALOGUE
from tests.samples import CASES


def test_it_is_small_and_quotes_no_graph():
    assert all(file.stat().st_size < 1_000_000 for file in BUILTIN_CATALOGUE.iterdir())
    for graph in read_catalogue("builtin").graphs:
        assert (graph.causes, graph.blame, graph.labels, graph.unsatisfiable_classes) == ((), Blame(), {}, ())
    text = gzip.decompress((BUILTIN_CATALOGUE / "catalogue.json.gz").read_bytes()).decode()
    assert set(re.findall("<https?://([^/>]+)", text)) == {"www.w3.org"}


def test_it_has_the_anti_patterns_of_the_cases_under_the_ids_that_mine_gives():
    known = {entry.id for entry in read_catalogue("builtin").anti_patterns if entry.support["cases"]}
    files = [line.partition("\t")[0] for line in (CASES / "expected.tsv").read_text().splitlines()[1:]]
    assert len(known) > 20
    assert known <= {entry.id for file in files for entry in miner.mine(CASES / file).anti_patterns}


def test_it_can_be_checked():
    graph = miner.check("builtin", CASES / "domain-range.ttl").graph
    assert (graph.verdict, graph.complete, graph.check.catalogue) == ("inconsistent", True, "builtin")
    assert graph.justifications == miner.mine(CASES / "domain-range.ttl").graph.justifications
