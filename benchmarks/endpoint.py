"""Virtuoso with a cap of 10,000 rows: mining beside a plain download, and `check`."""

import tempfile
import time
from email.message import Message
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from benchmarks.dump import dump
from benchmarks.grow import KNOWN, grow
from benchmarks.measuring import DBPEDIA, best, datasets, exact, header, miner, row
from benchmarks.speed import checked_as_mined
from miner import Options
from miner.mining.context import prepare
from miner.sources import open_sources
from miner.sources.endpoint import replies
from miner.sources.protocol import ends, rows_of
from tests.proxy import Proxy
from tests.stores import Virtuoso

SIZE, CAP, STOCK_COST = 1_000_000, 10_000, 400
INDIVIDUALS, COUNTS = 100_000, (654_791, 290_635, 687)
"""Of the dump, which also has a million triples."""
SAMPLE, SHARE_OF_A_SAMPLE, GREATEST = ("--sample", "100"), 0.02, 5
"""A sample must fetch less of the dump's bytes, and find so many of its greatest families."""


def download(url, graph):
    """The seconds that it takes to page through a graph, without even parsing the pages."""
    start, lines = time.perf_counter(), 0
    while True:
        query = f"CONSTRUCT {{ ?s ?p ?o }} FROM <{graph}> {{ ?s ?p ?o }} LIMIT {CAP} OFFSET {lines}"
        with urlopen(Request(url, urlencode({"query": query}).encode(), {"Accept": "application/n-triples"})) as reply:
            page = reply.read().count(b" .\n")
        lines += page
        if page < CAP:
            if lines < SIZE:
                raise SystemExit(f"The download has only {lines:,} triples.")
            return time.perf_counter() - start


def mined_as_from_files(run, files):
    """Virtuoso garbles none of the dump's literals, so there is no gap and every support is the file's."""
    differing = {name for name, _ in exact(run, COUNTS).supports.items() ^ exact(files, COUNTS).supports.items()}
    if differing:
        raise SystemExit(f"These anti-patterns have another support than in the file: {', '.join(sorted(differing))}")
    return run


def fetching(store, graph, *options):
    """A run, and the replies that it got."""
    seen = []
    with Proxy(store.url, lambda _, reply: seen.append(reply) or reply) as proxy:
        return miner("mine", proxy.url, "--graph", graph, *options), seen


def relevance_of(*files):
    """The kinds of assertion that can be part of a contradiction, and the number of assertions that have one."""
    options = Options(ignore_imports=True)
    with open_sources(files, options) as source:
        kinds = frozenset(prepare(source, options).relevance.kinds)
        return kinds, len({triple for page in source.scan(kinds) for triple in rows_of(page)})


def assertions_in(seen, kinds):
    """How many distinct ones of these kinds. A sample's counts of links are sent as triples, and count too."""
    graphs = (reply.body for reply in seen if reply.status == 200 and "json" not in reply.headers["Content-Type"])
    triples = {
        triple for body in graphs for triple in replies.read_triples(replies.Reply(200, Message(), body)).triples
    }
    return sum(any(kind in kinds for _, kind, _ in ends(triple)) for triple in triples)


def greatest_families(run):
    """The greatest first."""
    return [family["id"] for family in run.catalogue["families"] if family["kind"] == "contradiction"]


def traffic(store, graph, ontology, file, files):
    (kinds, relevant), greatest = relevance_of(ontology, file), greatest_families(files)
    shares = "Share of its bytes", f"Of its {relevant:,} relevant assertions", "Of its ten greatest families"
    header("From the dump", "Seconds", "Requests", *shares)
    for options in ((), SAMPLE):
        run, seen = fetching(store, graph, *options)
        of_bytes = sum(len(reply.body) for reply in seen) / file.stat().st_size
        of_relevant, found = assertions_in(seen, kinds) / relevant, set(greatest_families(run))
        shares = f"{of_bytes:.1%}", f"{of_relevant:.1%}", len(found.intersection(greatest[:10]))
        row(f"`{' '.join(['mine', *options])}`", f"{run.seconds:.1f}", len(seen), *shares)
        if options and (of_bytes >= SHARE_OF_A_SAMPLE or not found.issuperset(greatest[:GREATEST])):
            raise SystemExit("The sample is too large, or misses one of the greatest families.")
        if not options and mined_as_from_files(run, files) and of_relevant >= 1:
            raise SystemExit("The run downloaded all relevant assertions.")


def whole_dump(ontology):
    """The seconds of the download, and the run."""
    with tempfile.TemporaryDirectory() as folder, Virtuoso(max_rows=CAP, max_cost=STOCK_COST) as store:
        file = dump(INDIVIDUALS, Path(folder, "dump.nt"))
        graph, files = store.load(ontology, file), miner("mine", ontology, file)
        traffic(store, graph, ontology, file, files)
        floor = min(download(store.url, graph) for _ in range(2))
        return floor, best(lambda: mined_as_from_files(miner("mine", store.url, "--graph", graph), files), repeats=2)


def main():
    ontology, db50k = datasets() / DBPEDIA, datasets() / "dbpedia/db50k.nt.gz"
    with tempfile.TemporaryDirectory() as folder, Virtuoso(max_rows=CAP) as store:
        large, small = store.load(ontology, grow(SIZE, Path(folder, "graph.nt"))), store.load(ontology, db50k)
        floor = min(download(store.url, large) for _ in range(2))
        mined = best(lambda: exact(miner("mine", store.url, "--graph", large), KNOWN[SIZE]), repeats=2)
        catalogue = Path(folder, "out")
        miner("mine", ontology, datasets() / "dbpedia/dbpedia15k.nt.gz", output=catalogue)
        checked = checked_as_mined(catalogue, miner("mine", ontology, db50k), store.url, "--graph", small)
    dump_floor, dumped = whole_dump(ontology)
    header("From Virtuoso", "Seconds", "Against the download", "MB")
    row(f"Download of {SIZE:,} assertions", f"{floor:.1f}", "1.00", "")
    row("`mine` them", f"{mined.seconds:.1f}", f"{mined.seconds / floor:.2f}", mined.megabytes)
    row(f"Download of the dump of {INDIVIDUALS:,} individuals", f"{dump_floor:.1f}", "1.00", "")
    row("`mine` it", f"{dumped.seconds:.1f}", f"{dumped.seconds / dump_floor:.2f}", dumped.megabytes)
    row("`check` dbpedia15k's catalogue on db50k", f"{checked.seconds:.1f}", "", checked.megabytes)
