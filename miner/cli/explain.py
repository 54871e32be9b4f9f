"""`miner explain`."""

from typing import Any

import click

import miner
from miner.cli import options
from miner.cli.help import SectionedCommand
from miner.cli.status import GAPS, OK


@click.command(cls=SectionedCommand)
@click.argument("iri")
@options.sources
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "markdown"]),
    default="text",
    show_default=True,
    help="Markdown suits a ticket.",
)
@click.option(
    "--limit", metavar="N", type=options.POSITIVE, default=10, show_default=True, help="Justifications to spell out."
)
@options.language
@options.reading
@options.reasoning
@options.time_limit
def explain(iri: str, sources: tuple[str, ...], style: str, limit: int, **given: Any) -> int:
    """Show the justifications about one individual, class or property.

    IRI may be a prefixed name, such as dbr:Berlin.
    """
    from miner.cli.steps import as_markdown, as_text
    from miner.cli.summary import print_notes

    with options.running(**given) as run:
        explained = miner.explain(iri, *sources, limit=limit, options=run)
    print_notes(explained.warnings, explained.gaps)
    click.echo("\n".join(as_text(explained) if style == "text" else as_markdown(explained)))
    return GAPS if explained.gaps else OK
