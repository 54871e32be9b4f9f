"""`miner repair` and `miner apply`."""

import re
from pathlib import Path
from typing import Any

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import FOUND, GAPS, OK

_STATUSES = {"consistent": OK, "inconsistent": FOUND, "unknown": GAPS}


def _steps(context: click.Context, parameter: click.Parameter, text: str | None) -> list[int] | None:
    if text is None:
        return None
    ranges = [re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part.strip()) for part in text.split(",")]
    spans = [range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0) for match in ranges]
    if not all(spans):
        raise click.BadParameter("give the numbers of the steps, such as 1,3-5.")
    return [number for span in spans for number in span]


@shared.command
@shared.sources
@shared.output_folder
@click.option(
    "--strategy",
    type=click.Choice(["delete", "trivial", "greedy", "random", "rank", "mcd"]),
    default="delete",
    show_default=True,
    help="delete: a least set of assertions. The others keep an assertion, and change one of its terms.",
)
@click.option(
    "--weights",
    type=click.Choice(["equal", "learned"]),
    default="equal",
    show_default=True,
    help="learned: prefer to change what is least plausible, and try the corrections that learning suggests.",
)
@click.option("--plan", is_flag=True, help="Follow the plan of `miner mine`, which may drop or weaken axioms.")
@click.option("--steps", metavar="LIST", callback=_steps, help="Follow only these steps of the plan, such as 1,3-5.")
@shared.seed
@click.option(
    "--protect",
    metavar="WHAT",
    multiple=True,
    help="Leave alone a predicate or graph (its IRI), a triple, or all that a file says, axioms too. May be repeated.",
)
@click.option(
    "--fresh-prefix",
    metavar="IRI",
    help="How the IRIs of fresh individuals start. [default: urn:antipattern-miner:fresh:]",
)
@click.option("--interactive", is_flag=True, help="Ask which fix to make, conflict by conflict.")
@click.option("--apply", "update_url", metavar="URL", help="Send the patch to this SPARQL Update endpoint.")
@shared.reading
@shared.reasoning
@shared.batching
def repair(
    sources: tuple[str, ...], output: Path, interactive: bool, update_url: str | None, quiet: bool, **given: Any
) -> int:
    """Write a verified patch that makes the graph consistent.

    It comes with its undo. No source is changed without --apply.
    """
    from miner.cli.prompts import Dialogue
    from miner.cli.repair_summary import print_outcome, print_steps, print_survey
    from miner.cli.summary import counted, print_notes
    from miner.repairing.repair import apply_repair
    from miner.sources.endpoint import Client

    if interactive and "-" in sources:
        raise click.UsageError("--interactive reads its answers from standard input, so that cannot be a source.")
    if update_url is not None:
        Client(update_url)  # a bad URL should fail now, not after the work
    if steps := given.pop("steps"):
        given["plan"] = steps
    if interactive:
        dialogue = Dialogue(given["strategy"])
        given |= {"ask": dialogue.ask, "announce": dialogue.begin}
    with shared.running(quiet=quiet or interactive, **given) as arguments:
        result = miner.repair(*sources, output=output, **arguments)
    print_notes(result.warnings, result.gaps)
    print_steps(result)
    if not interactive:
        print_survey(result.before)
    print_outcome(result, output)
    if update_url is not None and (result.changes or result.amendments):
        with shared.running(quiet=quiet, **given) as arguments:
            sent = apply_repair(sources, output, update_url, arguments["options"], _warn)
        click.echo(f"Applied {counted(sent, 'piece')}. To take that back: miner apply {output} URL --undo")
    return _STATUSES[result.verdict]


@shared.command
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("url")
@click.option("--undo", is_flag=True, help="Send undo.ru instead, to take back all or part of the patch.")
@click.option("--query", "query_url", metavar="URL", help="Read the store here. [default: beside the update endpoint]")
@shared.timeout
@shared.retries
@shared.quiet
def apply(folder: Path, url: str, undo: bool, **given: Any) -> int:
    """Send a repair's patch to a store, or undo it.

    DIR is the output folder of `miner repair`, and URL a SPARQL Update endpoint. After an interruption, the same
    command sends the rest.
    """
    from miner.cli.summary import counted

    with shared.running(**given) as arguments:
        sent = miner.apply(folder, url, undo=undo, warn=_warn, **arguments)
    click.echo(
        f"{'Undone' if undo else 'Applied'}: sent {counted(sent, 'piece')}." if sent else "Nothing left to send."
    )
    return OK


def _warn(warning: str) -> None:
    from miner.cli.summary import print_notes

    print_notes([warning], ())
