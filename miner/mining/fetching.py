"""Fetch every module in which something may clash, and take a census of them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from miner.assertions.growth import grow_modules
from miner.assertions.odd_literals import find_odd_literals
from miner.deadlines import InTime, gap_of_time
from miner.discovery.census import Census, merge_censuses
from miner.mining.batches import Fetching, Parked, Stored, Task
from miner.mining.context import Context
from miner.mining.workers import Workers, open_workers
from miner.problems import Notes
from miner.sources.files.arrays import TermSet

_CENSUSES_KEPT = 16


class Fetched(NamedTuple):
    batches: list[Stored]
    census: Census
    notes: Notes


def fetch_modules(context: Context, workers: Workers, scratch: Path, checkpoint: Path | None) -> Fetched:
    """Extended modules are grown first. Each candidate that is in none of them is then a module by itself."""
    source, relevance, progress = context.source, context.relevance, context.options.progress
    progress("Looking through the literals", 0, None)
    with open_workers(replace(context.options, scheduler=None)) as threads:
        odd = find_odd_literals(source, relevance, threads.map)
        progress("Extending modules", 0, None)
        groups, notes = grow_modules(source, relevance, odd.unknown, threads.map)
    taken: Parked[TermSet] = Parked(scratch / "taken")
    taken.put(TermSet(groups))
    batches: list[Stored] = []
    serves = odd.serves(relevance)

    def tasks() -> Iterator[Task]:
        numbers = count()
        progress("Finding candidates", 0, None)
        for batch in source.batches(relevance.screen, odd.holders, serves) if relevance.screen else ():
            batches.append(Stored(scratch, next(numbers), is_extended=False))
            yield Task(batch, batches[-1])
        for batch, roots in zip(source.stars(relevance.kinds, groups), groups, strict=True):
            batches.append(Stored(scratch, next(numbers), is_extended=True))
            yield Task(batch, batches[-1], roots)

    odd_properties = frozenset(kind.term for kind in odd.kinds)
    fetching = Fetching(relevance, context.budgets.skeletons(relevance.program)[0], checkpoint, taken, odd_properties)
    censuses: list[Census] = []
    in_time = InTime(tasks(), context.options.deadline.share())
    for done, (census, missed) in enumerate(workers.map(fetching, in_time), 1):
        censuses = [merge_censuses(censuses), census] if len(censuses) == _CENSUSES_KEPT else [*censuses, census]
        notes.update(missed)
        progress("Fetching modules", done, None)
    if in_time.is_cut:
        del batches[-1]
        notes.gaps.add(gap_of_time(f"the fetching of modules after {len(batches):,} batches"))
    return Fetched(batches, merge_censuses(censuses), notes)
