"""The short summary that a run ends with."""

from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path

import click

from miner.catalogue import changes_text, outlook, wording
from miner.catalogue.changes import Comparison
from miner.catalogue.grouping import CauseGroup, grouped
from miner.catalogue.model import Catalogue, Check, Graph, Unsatisfied
from miner.catalogue.plan_model import spelled
from miner.catalogue.totals import family_totals
from miner.catalogue.wording import abridged
from miner.catalogue.wording import counted as counted
from miner.owl.forms import Op, Tree, assertion_form
from miner.problems import Gap
from miner.rdf.labelled import labelled, listed
from miner.rdf.printable import printable
from miner.rdf.terms import Term

_STEPS = 5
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
    read = wording.reader_of(graph)
    click.echo(_verdict(graph))
    for sentence in wording.findings(catalogue, graph):
        click.echo(sentence)
    if graph.comparison:
        _print_comparison(graph.comparison, read)
    if graph.check:
        _print_check(catalogue, graph.check)
    if graph.plan:
        _print_plan(graph, read)
    if graph.equivalences:
        click.secho(f"\n{counted(len(graph.equivalences), 'unintended equivalence')}", bold=True, nl=False)
        members = listed(list(map(read, graph.equivalences[0].members)), _LISTED)
        click.echo(f"{', such as' if graph.equivalences[1:] else ':'} {members}")
    totals = (total for total in family_totals(catalogue) if total.kind == "contradiction")
    _print_top("Top families", [(total.support[graph.name] or 0, total.family.title) for total in totals])
    if graph.causes:
        _heading("Top causes")
        for group in grouped(graph.causes)[:_CAUSES]:
            _print_cause(group, graph, read)
    if graph.blame.axioms and graph.cause_count > 1 and not graph.plan:
        _heading("Axioms in most justifications")
        for axiom, count in graph.blame.axioms[:_CAUSES]:
            click.echo(f"  {count / graph.justifications:4.0%}  {read(axiom)}")
    spell = labelled(graph.prefixes, graph.labels)
    _print_unsatisfiable(graph.unsatisfiable_classes, "class", "classes", spell)
    _print_unsatisfiable(graph.unsatisfiable_properties, "property", "properties", spell)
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


def _print_comparison(comparison: Comparison, read: Callable[[Tree], str]) -> None:
    _heading(f"Since the baseline: {changes_text.headline(comparison)}")
    for caveat in comparison.caveats:
        click.echo(f"  {printable(caveat)}")
    for text, parts in islice(changes_text.lines(comparison), _CAUSES):
        click.echo(f"  {text}")
        for label, trees in parts:
            for position, tree in enumerate(trees):
                _print_line("" if position else label, read(tree))


def _print_check(catalogue: Catalogue, check: Check) -> None:
    if check.baseline is not None:
        _heading(f"Against {printable(check.baseline)}: {wording.tally(check.changes)}")
        titles = wording.titles(catalogue)
        for change in check.changes[:_CAUSES]:
            amounts = f"{change.before:,} to {change.after:,}"
            title = printable(titles[change.anti_pattern])
            click.echo(f"  {change.direction:4}  {amounts}, anti-pattern {change.anti_pattern} ({title})")
    _print_top("Most rows", [(query.support[catalogue.graph.name] or 0, query.title) for query in catalogue.queries])


def _print_plan(graph: Graph, read: Callable[[Tree], str]) -> None:
    _heading(f"The plan: {outlook.headline(graph)}")
    if caveat := outlook.caveat(graph):
        click.echo(f"  {caveat}")
    whole = outlook.whole(graph)
    for rank, step in enumerate(graph.plan[:_STEPS], 1):
        share = wording.percent(step.cleared, whole, digits=0)
        click.echo(f"  {rank}. {share:>4}  {printable(spelled(step.action, read))}")
        evidence = printable(spelled(step.evidence, read)) + " (uncertain)" * (not step.is_certain)
        click.secho(f"           {evidence}", dim=True)
    if later := graph.plan[_STEPS:]:
        click.echo(f"  The catalogue has {counted(len(later), 'more step')}.")


def _print_unsatisfiable(found: Sequence[Unsatisfied], noun: str, plural: str, spell: Callable[[Term], str]) -> None:
    if found:
        _heading(counted(len(found), f"unsatisfiable {noun}", f"unsatisfiable {plural}"))
        roots = [one for one in found if one.root]
        names = listed([spell(one.term) for one in roots or found], _LISTED)
        click.echo(f"  {'Mend first' if roots else 'By way of others'}: {names}")


def _print_top(heading: str, counts: Sequence[tuple[int, str]]) -> None:
    if top := sorted((item for item in counts if item[0]), key=lambda item: -item[0])[:_CAUSES]:
        _heading(heading)
        for count, title in top:
            click.echo(f"  {count:{len(f'{top[0][0]:,}')},}  {printable(title)}")


def _heading(text: str) -> None:
    click.secho(f"\n{text}", bold=True)


def _print_cause(group: CauseGroup, graph: Graph, read: Callable[[Tree], str]) -> None:
    cause, share = group.first, wording.percent(group.total, graph.justifications, digits=0)
    click.echo(f"  {counted(group.total, 'justification')} ({share}), anti-pattern {cause.anti_pattern}")
    example = [assertion_form(triple) for triple in cause.examples[0]] if cause.examples else []
    for label, statements in (("example", example), ("axioms", cause.axioms)):
        for position, statement in enumerate(statements):
            _print_line("" if position else label, read(abridged(statement, (*cause.axioms, *example))))
    if any(condition.op == Op.ILL_TYPED for condition in cause.conditions):
        _print_line("because", "the literal is no value of its datatype")
    if others := group.routes[1:]:
        _print_line("routes", f"this one and {len(others):,} more, through other axioms")
    if group.detours:
        _print_line("detours", f"{group.total - group.support:,} of these go the long way, over more assertions")


def _print_line(label: str, text: str) -> None:
    click.echo(f"    {click.style(label.ljust(8), dim=True)} {text}")
