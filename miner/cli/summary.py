"""The short summary that a run ends with."""

from collections.abc import Sequence
from pathlib import Path

import click

from miner.catalogue.model import Catalogue, Cause, Graph
from miner.owl.forms import Form, Op, assertion_form
from miner.owl.text import describe
from miner.problems import Gap
from miner.rdf.prefixes import Prefixes

_CAUSES = 3
_LISTED = 5
_NOTES = 10
_COLOURS = {"consistent": "green", "inconsistent": "red", "unknown": "yellow"}


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def print_notes(warnings: Sequence[str], gaps: Sequence[Gap]) -> None:
    for label, notes in (("warning", warnings), ("gap", gaps)):
        prefix = click.style(f"{label}:", fg="yellow", bold=True)
        for note in notes[:_NOTES]:
            click.echo(f"{prefix} {note}", err=True)
        if len(notes) > _NOTES:
            click.echo(f"{prefix} and {len(notes) - _NOTES:,} more.", err=True)


def print_summary(catalogue: Catalogue, output: Path) -> None:
    graph = catalogue.graph
    prefixes = Prefixes(graph.prefixes)
    verdict = click.style(graph.verdict, fg=_COLOURS[graph.verdict], bold=True)
    coverage = "complete" if graph.complete else f"{counted(len(graph.gaps), 'gap')}: counts are lower bounds"
    click.echo(f"{graph.name}: {verdict} ({coverage})")
    if graph.justifications:
        anti_patterns = sum(anti_pattern.kind == "contradiction" for anti_pattern in catalogue.anti_patterns)
        totals = [(graph.justifications, "justification"), (graph.conflicts, "conflict")]
        totals += [(graph.cause_count, "cause"), (anti_patterns, "anti-pattern")]
        click.echo(", ".join(counted(*total) for total in totals))
        _heading("Top causes")
        for cause in graph.causes[:_CAUSES]:
            _print_cause(cause, graph, prefixes)
    if graph.blame.axioms and graph.cause_count > 1:
        _heading("Axioms in most justifications")
        for axiom, count in graph.blame.axioms[:_CAUSES]:
            click.echo(f"  {count / graph.justifications:4.0%}  {describe(axiom, prefixes.short)}")
    if classes := graph.unsatisfiable_classes:
        roots = [prefixes.short(found.term) for found in classes if found.root]
        _heading(counted(len(classes), "unsatisfiable class", "unsatisfiable classes"))
        more = f" and {len(roots) - _LISTED:,} more" if len(roots) > _LISTED else ""
        click.echo(f"  Mend first: {', '.join(roots[:_LISTED])}{more}")
    click.echo(f"\nCatalogue: {output / 'index.html'}")


def _heading(text: str) -> None:
    click.secho(f"\n{text}", bold=True)


def _print_cause(cause: Cause, graph: Graph, prefixes: Prefixes) -> None:
    share = cause.support / graph.justifications
    click.echo(f"  {counted(cause.support, 'justification')} ({share:.0%}), anti-pattern {cause.anti_pattern}")
    example = [assertion_form(triple) for triple in cause.examples[0]] if cause.examples else []
    remarks: list[Form] = [condition for condition in cause.conditions if condition.op == Op.ILL_TYPED]
    for label, statements in (("example", example), ("axioms", cause.axioms), ("where", remarks)):
        for position, statement in enumerate(statements):
            click.echo(
                f"    {click.style(f'{label * (not position):8}', dim=True)} {describe(statement, prefixes.short)}"
            )
