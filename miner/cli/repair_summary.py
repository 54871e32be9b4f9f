"""What `miner repair` prints."""

from collections import Counter
from pathlib import Path

import click

from miner.catalogue.plan_model import spelled
from miner.cli.summary import counted
from miner.owl.text import describe
from miner.repairing.patching.applying import PATCH, UNDO
from miner.repairing.patching.repair_folder import CHANGES
from miner.repairing.patching.repaired_graph import NAMES
from miner.repairing.repair_result import Action, Repair, Survey

_DONE = {
    Action.RETYPE: "retyped",
    Action.REPLACE: "given an existing term",
    Action.FRESH: "given a fresh individual",
    Action.DELETE: "deleted",
}
_VERDICTS = {
    "consistent": ("green", "a complete check of the patched graph found no conflict"),
    "unknown": ("yellow", "no conflict was found in the patched graph, but there are gaps"),
    "inconsistent": ("red", "the patched graph has a contradiction that could not be traced to a conflict"),
}


def print_survey(survey: Survey) -> None:
    if blame := survey.blame:
        behind = survey.conflicts - blame.conflicts_without
        click.secho(f"One axiom is behind {behind:,} of the {survey.conflicts:,} conflicts:", bold=True)
        click.echo(f"  {describe(blame.axiom, survey.prefixes.short)}")
        click.echo(
            f"Keeping it costs {counted(blame.deletions_with, 'assertion')}; without it a repair would cost"
            f" {blame.deletions_without:,}. Only --plan changes the schema, so check that axiom first.\n"
        )
    click.echo(f"{survey.name}: {'at least ' * (not survey.complete)}{counted(survey.conflicts, 'conflict')}")


def print_steps(result: Repair) -> None:
    if result.steps:
        axioms = counted(sum(len(step.axioms) for step in result.steps), "axiom")
        click.secho(f"Followed {counted(len(result.steps), 'step')} of the plan, which changed {axioms}:", bold=True)
        for step in result.steps:
            click.echo(f"  {spelled(step.action, lambda tree: describe(tree, result.before.prefixes.short))}")
        click.echo()


def print_outcome(result: Repair, output: Path) -> None:
    if result.changes:
        click.echo(f"Changed {counted(result.assertions, 'assertion')} (lower bound: {result.before.lower_bound:,})")
        done = Counter("reversed" if one.new == one.old[::-1] else _DONE[one.action] for one in result.changes)
        for text in filter(done.get, ("reversed", *_DONE.values())):
            click.echo(f"  {counted(done[text], 'triple')} {text}")
        moved = sum(change.new is not None for change in result.annotations)
        for count, text in ((moved, "moved"), (len(result.annotations) - moved, "deleted")):
            if count:
                click.echo(f"  {counted(count, 'triple')} of their annotations {text}")
    else:
        click.echo("No assertion was changed." if result.amendments else "Nothing was changed.")
    colour, explanation = _VERDICTS[result.verdict]
    if result.steps and result.verdict == "inconsistent":
        explanation = "the chosen steps leave conflicts"
    click.echo(f"Result: {click.style(result.verdict, fg=colour, bold=True)} ({explanation})")
    written = [name for name in (CHANGES, PATCH, UNDO, *NAMES) if (output / name).exists()]
    click.echo(f"\nIn {output}: {', '.join(written)}")
