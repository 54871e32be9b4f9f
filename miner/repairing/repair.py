"""`miner repair`: follow the plan if asked, fix the conflicts round by round, and write the patch."""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import get_args

from miner.catalogue.model import Verdict
from miner.mining.options import DEFAULTS, Options
from miner.mining.workers import open_graph
from miner.problems import MinerError
from miner.rdf import sparql
from miner.rdf.terms import iri
from miner.repairing.dialogue import Ask
from miner.repairing.draft import canonical
from miner.repairing.fixing.fixes import FRESH_PREFIX
from miner.repairing.patching import applying
from miner.repairing.patching.annotations import with_annotations
from miner.repairing.patching.repair_folder import check_output, write_output
from miner.repairing.plan_following import Following, follow_plan
from miner.repairing.protection import Protected, Protection
from miner.repairing.repair_loop import Policy, fix_all
from miner.repairing.repair_result import Repair, Strategy, Survey, Weights
from miner.sources import Address, flattened
from miner.sources.endpoint import Client
from miner.sources.protocol import is_url


def repair(
    *sources: "Address | Sequence[Address]",
    output: str | os.PathLike[str] | None = None,
    strategy: Strategy = "delete",
    weights: Weights = "equal",
    seed: int = 0,
    protect: Iterable[Protected] = (),
    fresh_prefix: str = FRESH_PREFIX,
    ask: Ask | None = None,
    announce: Callable[[Survey], None] | None = None,
    apply: str | None = None,
    plan: bool | Iterable[int] = False,
    options: Options = DEFAULTS,
) -> Repair:
    """Change assertions until the graph that the sources form together has no conflict, and verify that it has none.

    With `output`, that folder gets `patch.ru`, `undo.ru`, `changes.tsv` and, for files, the repaired graph. No source
    is written to, unless `apply` names the update endpoint to send the patch to. `protect` lists predicates, graphs,
    triples and files of triples to leave alone. `ask` is put each conflict before the strategy is, and `announce` is
    told of the graph before anything is decided. Raises `MinerError` if no repair is possible.

    With `plan`, the plan of `mine` is followed, which may drop or weaken axioms. If it lists the numbers of some steps,
    counted from 1, nothing is changed but what those name.
    """
    addresses = flattened(sources)
    files = [address for address in addresses if not is_url(address)]
    urls = [address for address in addresses if is_url(address)]
    endpoints = {(client := Client(url, options)).address: client for url in urls}
    folder = None if output is None else Path(output)
    _check(strategy, weights, fresh_prefix)
    if options.time_limit is not None:
        raise MinerError("a repair takes no time limit, since it would lose the triples that were not read.")
    if len(endpoints) < len(set(urls)):
        raise MinerError("two endpoints differ only in their parameters, so a patch could not tell them apart.")
    if apply is not None:
        Client(apply, options)  # a bad URL should fail now, not after the work
        if folder is None:
            raise MinerError("applying a patch needs an output folder, for the undo file.")
    if folder is not None:
        check_output(folder, files, len(endpoints))

    policy = Policy(strategy, weights, seed, fresh_prefix, ask, announce)
    options.progress("Reading the sources", 0, None)
    with (
        _rereadable(files, bool(endpoints or options.graphs), options) as files,
        open_graph([*files, *urls], options) as source,
    ):
        protection = Protection([protect] if isinstance(protect, str | os.PathLike) else protect, source, options)
        following = Following()
        if plan is not False:
            following = follow_plan(source, None if plan is True else list(plan), protection, options)
            policy = replace(policy, following=following)
        with closing(following.view(source)) if following.steps else nullcontext(source) as view:
            before, draft, rounds, is_inconsistent, notes = fix_all(view, policy, protection, options)
            changes = following.before(draft.changes(view))
        options.progress("Writing the patch", 0, None)
        followed, annotations, more = with_annotations(
            changes + following.annotated, source, endpoints, protection, options
        )
        changes = followed[: len(changes)]
        notes.update(more)
        protection.warn_of_unused(notes)
        if folder is not None:
            everything = following.amendments + changes + annotations
            notes.update(write_output(folder, everything, source, files, endpoints, options))
        notes.update(source.notes)

    verdict: Verdict = "inconsistent" if is_inconsistent else "unknown" if notes.gaps else "consistent"
    assertions = len({canonical(change.old) for change in changes})
    gaps, warnings = tuple(sorted(notes.gaps)), tuple(sorted(notes.warnings))
    result = Repair(before, tuple(changes), assertions, verdict, rounds, gaps, warnings, tuple(annotations))
    result = replace(result, steps=tuple(following.steps), amendments=tuple(following.amendments))
    if apply is not None and folder is not None:
        more_warnings: list[str] = []
        apply_repair(addresses, folder, apply, options, more_warnings.append)
        result = replace(result, warnings=(*warnings, *more_warnings))
    return result


def apply_repair(
    sources: Sequence[Address], folder: Path, url: str, options: Options, warn: Callable[[str], None]
) -> int:
    """Send the patch, and read it back from the endpoint that was mined. Return the pieces sent."""
    mined = [*dict.fromkeys(source for source in sources if is_url(source))]
    return applying.apply(folder, url, query_url=mined[-1] if mined else None, warn=warn, options=options)


def _check(strategy: str, weights: str, fresh_prefix: str) -> None:
    for name, value, allowed in (("strategy", strategy, get_args(Strategy)), ("weights", weights, get_args(Weights))):
        if value not in allowed:
            raise MinerError(f"{name} must be one of {', '.join(allowed)}, not {value!r}.")
    if weights == "learned":
        from miner.learning.extra import require_extra

        require_extra()
    if not sparql.is_writable(iri(f"{fresh_prefix}f")):
        raise MinerError(f"fresh individuals cannot start with {fresh_prefix!r}. Give the start of an absolute IRI.")


@contextmanager
def _rereadable(files: list[Address], is_needed: bool, options: Options) -> Iterator[list[Address]]:
    """The files, with standard input put on disk if the repaired graph will have to read it a second time."""
    if not (is_needed and any(isinstance(file, str) and file == "-" for file in files)):
        yield files
        return
    with tempfile.TemporaryDirectory(prefix="miner-", dir=options.scratch) as scratch:
        with (copy := Path(scratch, "stdin")).open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer, file)
        yield [copy if isinstance(file, str) and file == "-" else file for file in files]
