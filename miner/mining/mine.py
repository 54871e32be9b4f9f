"""`miner mine`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from miner.catalogue.baseline import Baseline, Earlier, open_earlier
from miner.catalogue.folder import check_writable, staged
from miner.catalogue.model import Catalogue
from miner.catalogue.output import ENTRIES, write_catalogue
from miner.mining.checkpoint import SMALL_BATCH, checkpoint_of, has_small_batches
from miner.mining.comparing import mined_against
from miner.mining.exports import write_conflicts, write_modules
from miner.mining.findings import find
from miner.mining.options import DEFAULTS, Options
from miner.mining.report import catalogue_of
from miner.mining.workers import open_graph
from miner.problems import MinerError
from miner.sources import Address, flattened
from miner.sources.protocol import is_url


def mine(
    *sources: "Address | Sequence[Address]",
    output: str | os.PathLike[str] | None = None,
    name: str | None = None,
    save_modules: bool = False,
    save_conflicts: bool = False,
    baseline: str | os.PathLike[str] | Catalogue | None = None,
    options: Options = DEFAULTS,
) -> Catalogue:
    """Find every justification in the graph that the sources form together, and catalogue them.

    A source is the URL of a SPARQL endpoint, a file, a folder or an `rdflib.Graph`. With `output`, the catalogue is
    also written to that folder, with `modules.nq` if `save_modules` and `conflicts.tsv` if `save_conflicts`. `name` is
    what the catalogue calls the graph. `baseline` is an earlier catalogue, which may be that in `output`: the graph's
    `comparison` then tells what changed. Raises `MinerError` for input that cannot be used.
    """
    options = options.started()
    exports = {"modules.nq": write_modules} if save_modules else {}
    exports |= {"conflicts.tsv": write_conflicts} if save_conflicts else {}
    folder = None if output is None else Path(output)
    if folder is not None:
        check_writable(folder, [*ENTRIES, *exports], flattened(sources))
    elif exports or options.resume:
        raise MinerError("saving modules or conflicts, and resuming, need an output folder.")
    if folder and options.resume and any(map(is_url, flattened(sources))) and has_small_batches(checkpoint_of(folder)):
        options = replace(options, batch_size=options.batch_size or SMALL_BATCH)

    earlier = None if baseline is None else open_earlier(baseline)
    options.progress("Reading the sources", 0, None)
    with open_graph(flattened(sources), options) as source:
        name = name or source.name
        against = earlier and _baseline(earlier, name)
        with find(source, options, folder and checkpoint_of(folder)) as findings:
            catalogue = catalogue_of(findings, name)
            if against:
                catalogue = mined_against(against, catalogue, findings)
            if folder is not None:
                options.progress("Writing the catalogue", 0, None)
                with staged(folder) as staging:
                    write_catalogue(catalogue, staging)
                    for file, write in exports.items():
                        write(findings, staging / file)
    return catalogue


def _baseline(earlier: Earlier, name: str) -> Baseline:
    if (baseline := earlier.baseline(name)) is None:
        raise MinerError(f"the baseline has no graph {name!r}. Choose one of {earlier.names} with --name.")
    return baseline
