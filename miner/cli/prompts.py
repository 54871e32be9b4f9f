"""The questions of `miner repair --interactive`. They go to standard error, like progress."""

import re
import sys

import click

from miner.cli.repair_summary import print_survey
from miner.owl.forms import assertion_form
from miner.owl.text import describe
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Triple
from miner.repairing.dialogue import Answer, Question
from miner.repairing.repair_result import Action, Fix, Survey


class Dialogue:
    def __init__(self, strategy: str) -> None:
        self._strategy = strategy
        self._prefixes = Prefixes()

    def begin(self, survey: Survey) -> None:
        self._prefixes = survey.prefixes
        print_survey(survey)

    def ask(self, question: Question) -> Answer | None:
        conflict, axioms, _ = question.witness
        lines = ["", click.style(f"Conflict (about {question.instances:,} open with this cause)", bold=True)]
        lines += [f"  {self._assertion(triple)}" for triple in conflict]
        lines += sorted(f"  against {describe(axiom, self._prefixes.short)}" for axiom in axioms)
        lines += [f"{number:3}. {self._offer(fix)}" for number, fix in enumerate(question.fixes, 1)]
        click.echo("\n".join(lines), err=True)
        hint = f"A number; with a, as in 1a, for all of this cause; s leaves the rest to {self._strategy}; q quits: "
        while True:
            click.echo(hint, nl=False, err=True)
            line = sys.stdin.readline()
            if not line:
                raise click.ClickException("the answers ended before the questions did. Nothing was written.")
            if (answer := line.strip().lower()) == "q":
                raise click.Abort
            if answer == "s":
                return None
            if (match := re.fullmatch(r"([0-9]{1,6}) ?(a?)", answer)) and 1 <= int(match[1]) <= len(question.fixes):
                return Answer(question.fixes[int(match[1]) - 1], everywhere=bool(match[2]))

    def _offer(self, fix: Fix) -> str:
        if fix.new is None or fix.position is None:
            return f"delete {self._assertion(fix.old)}"
        place = 0 if fix.new[0] != fix.old[0] else 2
        new = "a fresh individual" if fix.action == Action.FRESH else self._prefixes.short(fix.new[place])
        reason = f" ({fix.reason})" if fix.reason else ""
        return f"in {self._assertion(fix.old)}, change the {'object' if place else 'subject'} to {new}{reason}"

    def _assertion(self, triple: Triple) -> str:
        return describe(assertion_form(triple), self._prefixes.short)
