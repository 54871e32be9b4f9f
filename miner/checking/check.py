"""`miner check`: count the anti-patterns and queries of a catalogue, and compare with its earlier counts."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from miner.catalogue.baseline import Earlier, open_earlier
from miner.catalogue.folder import check_writable, staged
from miner.catalogue.model import AntiPattern, Catalogue, Check, Graph
from miner.catalogue.output import ENTRIES, write_catalogue
from miner.checking.pattern_supports import Counted, count_patterns
from miner.checking.plain import run_queries
from miner.checking.rq import read_queries
from miner.checking.vetting import vetted
from miner.mining.comparing import Met, compare
from miner.mining.options import DEFAULTS, Options
from miner.mining.workers import open_graph
from miner.problems import MinerError, Notes
from miner.sources import Address, flattened

_QUERY_FILES = (".rq", ".sparql")


def check(
    catalogue: str | os.PathLike[str] | Catalogue,
    *sources: "Address | Sequence[Address]",
    output: str | os.PathLike[str] | None = None,
    name: str | None = None,
    against: str | None = None,
    require_baseline: bool = False,
    write_all: bool = False,
    options: Options = DEFAULTS,
) -> Catalogue:
    """Count the anti-patterns of a catalogue in the graph that the sources form together.

    The catalogue is an output folder, a `catalogue.json`, a `.rq` file, "builtin" or a `Catalogue`. The result holds
    the checked graph alone, whose verdict is never "consistent". Its supports are compared with those of the
    catalogue's graph `against`: by default the one of the same name, or else the only one. With
    `require_baseline` it is an error if there is none. The `output` lists every anti-pattern, but has pages and
    queries only for those that occur or are gone, unless `write_all`. The other arguments are those of `mine`. Raises
    `MinerError` for input that cannot be used, and for a query that does more than read.
    """
    if output is not None:
        queries_file = [] if isinstance(catalogue, Catalogue) or Path(catalogue).suffix != ".rq" else [catalogue]
        check_writable(Path(output), ENTRIES, [*queries_file, *flattened(sources)])
    options = options.started()
    options.progress("Reading the catalogue", 0, None)
    title, known, superseded = earlier = _opened(catalogue)
    if against is not None and against not in earlier.names:
        raise MinerError(f"the catalogue has no graph {against!r} to compare with. Its graphs are {earlier.names}.")
    if require_baseline and not known.graphs:
        raise MinerError(f"{title} has no counts to compare with. Check it once, and name that output folder instead.")
    queries = [(query, vetted(query)) for query in known.queries]

    options.progress("Reading the sources", 0, None)
    with open_graph(flattened(sources), options) as source:
        name, notes = name or source.name, Notes()
        baseline = earlier.baseline(against or name)
        if require_baseline and baseline is None:
            raise MinerError(f"the catalogue has no graph {name!r}. Choose one of {earlier.names} with --against.")
        answers = run_queries(queries, source, options, notes) if queries else {}
        notes.update(source.notes)
        counted = Counted(Graph(name, "unknown", 0, None, prefixes=dict(source.prefixes)), {}, {}, Met((), {}))
        if known.anti_patterns or (baseline and not known.queries):
            patterns = [entry.pattern for entry in known.anti_patterns]
            counted = count_patterns(patterns, source, name, options, baseline)

    supports = {**counted.supports, **{id: answer.support for id, answer in answers.items()}}
    rows = sum(answer.least for answer in answers.values())
    matches = {id: answer.rows for id, answer in answers.items() if answer.rows}
    checked = Check(catalogue=title, examples=counted.examples, rows=matches)
    graph = replace(
        counted.graph,
        verdict="inconsistent" if counted.graph.justifications or rows else "unknown",
        justifications=counted.graph.justifications + rows,
        conflicts=None if rows else counted.graph.conflicts,
        gaps=tuple(sorted({*counted.graph.gaps, *notes.gaps})),
        warnings=tuple(sorted({*counted.graph.warnings, *notes.warnings, *superseded})),
        check=checked,
    )
    ranked = sorted(known.anti_patterns, key=lambda entry: (entry.kind, -(supports[entry.id] or 0), entry.id))
    result = Catalogue(
        (graph,),
        tuple(AntiPattern(entry.pattern, {name: supports[entry.id]}) for entry in ranked),
        tuple(replace(query, support={name: supports[query.id]}) for query in known.queries),
    )
    if baseline:
        comparison = compare(baseline, result, counted.met)
        checked = replace(checked, baseline=comparison.baseline, changes=comparison.changes)
        result = replace(result, graphs=(replace(graph, check=checked, comparison=comparison),))
    if output is not None:
        options.progress("Writing the catalogue", 0, None)
        with staged(Path(output)) as staging:
            write_catalogue(result, staging, None if write_all else _of_interest(result))
    return result


def _of_interest(checked: Catalogue) -> set[str]:
    """The anti-patterns that occur, and those that did in the baseline. One with an example occurs, counted or not."""
    graph = checked.graph
    assert graph.check is not None
    occurring = {entry.id for entry in checked.anti_patterns if entry.support[graph.name]}
    return {*occurring, *graph.check.examples, *(change.anti_pattern for change in graph.check.changes)}


def _opened(catalogue: str | os.PathLike[str] | Catalogue) -> Earlier:
    if not isinstance(catalogue, Catalogue):
        path = Path(os.path.abspath(catalogue))
        if path.suffix.lower() in _QUERY_FILES and not path.is_dir():
            return Earlier(path.name, Catalogue((), (), tuple(read_queries(Path(catalogue)))))
    return open_earlier(catalogue)
