"""`miner explain`."""

from typing import Any

import click

import miner
from miner.cli import shared_options as shared
from miner.cli.status import GAPS, OK


@shared.command
@click.argument("iri")
@shared.sources
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "markdown"]),
    default="text",
    show_default=True,
    help="Markdown suits a ticket.",
)
@click.option(
    "--limit", metavar="N", type=shared.POSITIVE, default=10, show_default=True, help="Justifications to spell out."
)
@shared.language
@shared.reading
@shared.reasoning
@shared.time_limit
def explain(iri: str, sources: tuple[str, ...], style: str, **given: Any) -> int:
    """Show the justifications about one individual, class or property.

    IRI may be a prefixed name, such as dbr:Berlin.
    """
    from miner.cli.justification_text import as_markdown, as_text
    from miner.cli.summary import print_notes

    with shared.running(**given) as arguments:
        explained = miner.explain(iri, *sources, **arguments)
    print_notes(explained.warnings, explained.gaps)
    click.echo("\n".join(as_text(explained) if style == "text" else as_markdown(explained)))
    return GAPS if explained.gaps else OK
