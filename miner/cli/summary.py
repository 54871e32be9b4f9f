"""The short summary that a run ends with."""

from collections.abc import Sequence
from pathlib import Path

import click

from miner.catalogue import wording
from miner.catalogue.model import Catalogue, Cause, Check, Graph, Unsatisfied
from miner.catalogue.totals import family_totals
from miner.catalogue.wording import abridged, printable
from miner.catalogue.wording import counted as counted
from miner.owl.forms import Form, Op, assertion_form
from miner.owl.text import describe
from miner.problems import Gap
from miner.rdf.prefixes import Prefixes

_CAUSES = 3
_LISTED = 5
_NOTES = 10
_COLOURS = {"consistent": "green", "inconsistent": "red", "unknown": "yellow"}


def print_notes(warnings: Sequence[str], gaps: Sequence[Gap]) -> None:
    for label, notes in (("warning", warnings), ("gap", wording.gap_texts(gaps))):
        prefix = click.style(f"{label}:", fg="yellow", bold=True)
        for note in notes[:_NOTES]:
            click.echo(f"{prefix} {note}", err=True)
        if len(notes) > _NOTES:
            click.echo(f"{prefix} and {len(notes) - _NOTES:,} more.", err=True)


def print_summary(catalogue: Catalogue, output: Path) -> None:
    graph = catalogue.graph
    prefixes = Prefixes(graph.prefixes)
    click.echo(_verdict(graph))
    for sentence in wording.findings(catalogue, graph):
        click.echo(sentence)
    if graph.check:
        _print_check(catalogue, graph.check)
    totals = (total for total in family_totals(catalogue) if total.kind == "contradiction")
    _print_top("Top families", [(total.support[graph.name] or 0, total.family.title) for total in totals])
    if graph.causes:
        _heading("Top causes")
        for above, cause in zip([None, *graph.causes], graph.causes[:_CAUSES], strict=False):
            _print_cause(cause, above, graph, prefixes)
    if graph.blame.axioms and graph.cause_count > 1:
        _heading("Axioms in most justifications")
        for axiom, count in graph.blame.axioms[:_CAUSES]:
            click.echo(f"  {count / graph.justifications:4.0%}  {describe(abridged(axiom), prefixes.short)}")
    _print_unsatisfiable(graph.unsatisfiable_classes, "class", "classes", prefixes)
    _print_unsatisfiable(graph.unsatisfiable_properties, "property", "properties", prefixes)
    click.echo(f"\nCatalogue: {output / 'index.html'}")


def print_merged(catalogue: Catalogue, output: Path) -> None:
    renamings = [w for graph in catalogue.graphs for w in graph.warnings if w.startswith(wording.RENAMED)]
    print_notes(list(map(printable, renamings)), ())
    for graph in catalogue.graphs:
        click.echo(f"{_verdict(graph)}, {counted(graph.justifications, 'justification')}")
    entries = counted(len(catalogue.anti_patterns) + len(catalogue.queries), "anti-pattern")
    click.echo(f"{entries} in {counted(len(catalogue.graphs), 'graph')}.\n\nCatalogue: {output / 'index.html'}")


def _verdict(graph: Graph) -> str:
    verdict = click.style(graph.verdict, fg=_COLOURS[graph.verdict], bold=True)
    return f"{printable(graph.name)}: {verdict} ({wording.coverage(graph)})"


def _print_check(catalogue: Catalogue, check: Check) -> None:
    if check.baseline is not None:
        _heading(f"Against {printable(check.baseline)}: {wording.tally(check.changes)}")
        titles = wording.titles(catalogue)
        for change in check.changes[:_CAUSES]:
            amounts = f"{change.before:,} to {change.after:,}"
            title = printable(titles[change.anti_pattern])
            click.echo(f"  {change.direction:4}  {amounts}, anti-pattern {change.anti_pattern} ({title})")
    _print_top("Most rows", [(query.support[catalogue.graph.name] or 0, query.title) for query in catalogue.queries])


def _print_unsatisfiable(found: Sequence[Unsatisfied], noun: str, plural: str, prefixes: Prefixes) -> None:
    if found:
        _heading(counted(len(found), f"unsatisfiable {noun}", f"unsatisfiable {plural}"))
        roots = [prefixes.short(one.term) for one in found if one.root]
        listed = roots or [prefixes.short(one.term) for one in found]
        more = f" and {len(listed) - _LISTED:,} more" if len(listed) > _LISTED else ""
        click.echo(f"  {'Mend first' if roots else 'By way of others'}: {', '.join(listed[:_LISTED])}{more}")


def _print_top(heading: str, counts: Sequence[tuple[int, str]]) -> None:
    if top := sorted((item for item in counts if item[0]), key=lambda item: -item[0])[:_CAUSES]:
        _heading(heading)
        for count, title in top:
            click.echo(f"  {count:{len(f'{top[0][0]:,}')},}  {printable(title)}")


def _heading(text: str) -> None:
    click.secho(f"\n{text}", bold=True)


def _print_cause(cause: Cause, above: Cause | None, graph: Graph, prefixes: Prefixes) -> None:
    share = cause.support / graph.justifications
    click.echo(f"  {counted(cause.support, 'justification')} ({share:.0%}), anti-pattern {cause.anti_pattern}")
    example = [assertion_form(triple) for triple in cause.examples[0]] if cause.examples else []
    parts: list[tuple[str, Sequence[Form]]] = [("example", example), ("axioms", cause.axioms)]
    if above and example and above.examples[:1] == cause.examples[:1] and above.anti_pattern == cause.anti_pattern:
        # One mistake often reaches a disjointness by several like routes.
        _print_line("example", "as above, by another route")
        parts = [("through", [axiom for axiom in cause.axioms if axiom not in above.axioms])]
    for label, statements in parts:
        for position, statement in enumerate(statements):
            _print_line(
                "" if position else label, describe(abridged(statement, (*cause.axioms, *example)), prefixes.short)
            )
    if any(condition.op == Op.ILL_TYPED for condition in cause.conditions):
        _print_line("because", "the literal is no value of its datatype")


def _print_line(label: str, text: str) -> None:
    click.echo(f"    {click.style(label.ljust(8), dim=True)} {text}")
