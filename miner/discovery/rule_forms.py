"""A program as columns: its rules by their form, and the natures of the nodes that they can make."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np

from miner.discovery.facts import Nature
from miner.indexing import NONE, Mask, Numbers
from miner.owl.forms import Name, Sort
from miner.rdf.terms import Term
from miner.reasoning.program import Program
from miner.reasoning.rules import (
    DATA_WITNESS,
    LITERAL,
    NAMED,
    THING,
    Argument,
    Rule,
    Witness,
    X,
)
from miner.reasoning.value_cases import has_value, literal_key

_Arguments: TypeAlias = tuple[tuple[Argument, ...], ...]
"""Those of each atom."""

MADE = NONE
"""In place of a variable of a head: a witness, or a named individual or literal."""


@dataclass(frozen=True)
class RuleForm:
    """Rules that differ only in their predicates, and in the nodes that their heads make."""

    body: _Arguments
    head: _Arguments
    is_ascending: bool
    asks: Numbers
    """A row of predicates for each atom of the body; `gives` has one for each atom of the head."""
    gives: Numbers
    natures: Numbers
    """Two rows for each atom of the head."""
    is_particular: Mask
    is_guess: Mask


def nature_key(argument: Argument) -> Hashable:
    return literal_key(argument.term) if isinstance(argument, Name) and argument.sort == Sort.LITERAL else argument


def natures_of(program: Program, literals: Mapping[str, Term]) -> dict[Hashable, Nature]:
    natures: dict[Hashable, Nature] = {None: Nature([THING, NAMED])}
    made = (arg for rule in program.rules for atom in rule.head for arg in atom.args if not isinstance(arg, int))
    for arg in dict.fromkeys([*made, *program.nominals]):
        if isinstance(arg, Witness):
            natures[arg] = Nature([LITERAL, NAMED] if arg.is_data else [THING], arg.is_data, is_witness=True)
        elif arg.sort == Sort.LITERAL:
            natures[nature_key(arg)] = Nature(program.true_of(arg.term), True, has_value(arg.term))
        else:
            natures[arg] = natures[None]
    for cell, literal in literals.items():
        natures[cell, True] = Nature(program.true_of(literal), True, is_representative=True)
        natures[cell, False] = Nature(program.true_of(literal), True, has_value(literal))
    return natures


def forms_of(program: Program, nature: Mapping[Hashable, int]) -> Iterator[RuleForm]:
    alike: dict[tuple[_Arguments, _Arguments, bool], list[Rule]] = defaultdict(list)
    askers = Counter(atom.predicate for rule in program.rules for atom in rule.body)
    blanked = cache(lambda args: tuple([arg if isinstance(arg, int) else MADE for arg in args]))
    for rule in program.rules:
        if len(rule.body) > 1 and all(atom.args == (X,) for atom in rule.body):  # the rarest first
            rule = rule._replace(body=tuple(sorted(rule.body, key=lambda atom: askers[atom.predicate])))
        concluded = tuple([blanked(atom.args) for atom in rule.head])
        alike[tuple([atom.args for atom in rule.body]), concluded, rule.ascending].append(rule)
    for (body, head, is_ascending), rules in alike.items():
        asks = np.array([[rule.body[at].predicate for rule in rules] for at in range(len(body))], np.int64)
        gives = np.array([[rule.head[at].predicate for rule in rules] for at in range(len(head))], np.int64)
        made = rules if any(MADE in args for args in head) else []
        natures = [[nature.get(nature_key(atom.args[end]), NONE) for atom in r.head for end in (0, -1)] for r in made]
        is_particular = np.array([rule.axiom in program.particular_axioms for rule in rules], np.bool_)
        # Where the cases of a value are guessed, a second analysis has them all.
        is_guess = np.array([rule.guess and rule.body[0].predicate != DATA_WITNESS for rule in rules], np.bool_)
        yield RuleForm(body, head, is_ascending, asks, gives, np.array(natures, np.int64).T, is_particular, is_guess)
