"""A program as columns: its rules by their form, and the natures of the nodes that they can make."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from operator import attrgetter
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
    Atom,
    Rule,
    Witness,
    X,
)
from miner.reasoning.value_cases import has_value, literal_key

_Arguments: TypeAlias = tuple[tuple[Argument, ...], ...]
"""Those of each atom."""
_ARGUMENTS = attrgetter("args")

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
    askers = Counter(chain.from_iterable(program.bodies))
    blanked = cache(lambda args: tuple([arg if isinstance(arg, int) else MADE for arg in args]))
    for rule in program.rules:
        asked = tuple(map(_ARGUMENTS, rule.body))
        if len(asked) > 1 and asked.count((X,)) == len(asked):  # the rarest first
            rule = Rule(tuple(sorted(rule.body, key=lambda atom: askers[atom.predicate])), *rule[1:])
        alike[asked, tuple(map(blanked, map(_ARGUMENTS, rule.head))), rule.ascending].append(rule)
    nature_of = cache(lambda argument: nature.get(nature_key(argument), NONE))
    for (body, head, is_ascending), rules in alike.items():
        bodies, heads, axioms, guesses, *_ = zip(*rules, strict=True)
        asks, gives = _predicates(bodies), _predicates(heads)
        made = zip(*heads, strict=True) if any(MADE in args for args in head) else ()
        natures = [[nature_of(atom.args[end]) for atom in atoms] for atoms in made for end in (0, -1)]
        is_particular = np.isin(axioms, list(program.particular_axioms))
        # Where the cases of a value are guessed, a second analysis has them all.
        is_guess = np.array(guesses) & (asks[0] != DATA_WITNESS)
        yield RuleForm(body, head, is_ascending, asks, gives, np.array(natures, np.int64), is_particular, is_guess)


def _predicates(sides: Sequence[Sequence[Atom]]) -> Numbers:
    """A column for each of these bodies, or heads, which are equally long."""
    return np.array([[atom.predicate for atom in atoms] for atoms in zip(*sides, strict=True)], np.int64)
