"""The plan where no assertion can be weighed: for unsatisfiable classes, or a schema that contradicts itself.

An axiom is in doubt if it is in many of the justifications of many classes, and if few satisfiable classes use it.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from miner.catalogue.plan_model import PlanStep, Sentence
from miner.owl.forms import Form, Name, Op, Sort
from miner.planning import sentences, weakening
from miner.planning.routes import Direction, Routes
from miner.reasoning.program import Program
from miner.reasoning.rules import Meaning, Predicate

_MOST_STEPS = 20
_MANY_STEPS = 3
_CLOSE = 0.9
_PRIORS = {Op.DISJOINT: 0.5, Op.ALL_DISJOINT_CLASSES: 0.5}


def plan_for_roots(
    program: Program,
    justifications: Mapping[Name, Sequence[frozenset[Form]]],
    roots: Collection[Name],
    kept: Collection[Form],
) -> list[PlanStep]:
    """`justifications` has the axioms of those that are known. A name without any is cleared with the last root."""
    routes = Routes(program, {axiom for some in justifications.values() for axioms in some for axiom in axioms})
    starts = _predicates(program)
    left = {
        name: [_directions(routes, starts.get(name, ()), axioms, kept) for axioms in some if axioms.difference(kept)]
        for name, some in justifications.items()
    }
    users, unexplained = routes.users(starts), {name for name, some in left.items() if not some}
    steps, shared = [], []
    for _ in range(_MOST_STEPS):
        if not (left := {name: some for name, some in left.items() if some}):
            break
        shares: Counter[Direction] = Counter()
        for some in left.values():
            for directions in some:
                shares.update(dict.fromkeys(directions, 1 / len(some)))
        of_roots = {d for name in left.keys() & roots or left for directions in left[name] for d in directions}
        failing = {d: sum(user in justifications for user in users.get(d, ())) for d in of_roots}
        scores = {
            d: shares[d] * (failing[d] + 1) / (len(users.get(d, ())) + 1) * _PRIORS.get(d.axiom.op, 1) for d in of_roots
        }
        best, *others = sorted(of_roots, key=lambda direction: (-round(scores[direction], 6), repr(direction)))
        close = [d.axiom for d in others if scores[d] >= _CLOSE * scores[best] and d.axiom != best.axiom]
        close = [
            a
            for a in dict.fromkeys(close)
            if any(best in ds and a in dict(ds) for some in left.values() for ds in some)
        ]
        if _is_in_all(best.axiom, left):  # One mistake that explains everything is likelier than several.
            close = [axiom for axiom in close if _is_in_all(axiom, left)]

        weaker, before = weakening.other_direction(best), len(left) + len(unexplained)
        spared = {d for d in shares if d == best or (d.axiom == best.axiom and not weaker)}
        concerned = [name for name in sorted(left) if any(not spared.isdisjoint(ds) for ds in left[name])]
        closed = (set(dict(ds)) for name in concerned for ds in left[name] if not spared.isdisjoint(ds))
        shared.append(set.intersection(*closed))
        left = {
            name: [directions for directions in some if spared.isdisjoint(directions)] for name, some in left.items()
        }
        count = sum(map(bool, left.values()))
        count += len(unexplained) if count else 0
        evidence = _evidence(
            [name for name in concerned if name in roots] or concerned, failing[best], len(users.get(best, ()))
        )
        step = PlanStep(
            kind="axioms",
            action=sentences.amendment(best.axiom, weaker),
            evidence=evidence + (" The schema alone cannot tell it from the alternative.",) * bool(close),
            cleared=before - count,
            left=count,
            is_certain=not close,
            alternative=("Or ", *sentences.listed(close, "or"), " is wrong instead.") if close else (),
            axioms=(best.axiom,),
            replacements=tuple(weaker),
        )
        steps.append(step)
    return _with_common_alternative(steps, shared)


def _is_in_all(axiom: Form, justifications: Mapping[Name, Sequence[set[Direction]]]) -> bool:
    return all(axiom in dict(directions) for some in justifications.values() for directions in some)


def _with_common_alternative(steps: list[PlanStep], shared: Sequence[set[Form]]) -> list[PlanStep]:
    """One mistake is likelier than many. `shared` has the axioms that are in all that each step clears."""
    spared = Counter(axiom for axioms in shared for axiom in axioms)
    axiom = min(spared, key=lambda axiom: (-spared[axiom], repr(axiom)), default=None)
    if axiom is None or spared[axiom] < _MANY_STEPS:
        return steps
    at = next(at for at, axioms in enumerate(shared) if axiom in axioms)
    if axiom not in steps[at].axioms:
        alternative = ("Or ", axiom, f" is wrong instead, which would spare this step and {spared[axiom] - 1} more.")
        steps[at] = replace(steps[at], alternative=alternative, is_certain=False)
    return steps


def _predicates(program: Program) -> dict[Name, tuple[Predicate, ...]]:
    """What an instance of each class, or a link by each property, says."""
    found: dict[Name, tuple[Predicate, ...]] = {}
    for predicate, (meaning, key) in enumerate(program.predicates.keys):
        term = key[0] if meaning == Meaning.HAS and isinstance(key, tuple) else key if meaning == Meaning.STEP else None
        name = Name(Sort.PROPERTY, term) if isinstance(term, str) else key if meaning == Meaning.NAME else None
        if isinstance(name, Name):
            found[name] = (*found.get(name, ()), predicate)
    return found


def _directions(
    routes: Routes, starts: tuple[Predicate, ...], axioms: frozenset[Form], kept: Collection[Form]
) -> set[Direction]:
    route = routes.of(starts, axioms)
    others = map(Direction, axioms.difference(direction.axiom for direction in route))
    return {direction for direction in (*route, *others) if direction.axiom not in kept}


def _evidence(concerned: Sequence[Name], failing: int, users: int) -> Sentence:
    sentence = ("It helps to make ", *sentences.listed(concerned), " unsatisfiable")
    if users < 2:
        return (*sentence, ".")
    share = f"All {users:,}" if failing == users else f"{failing:,} of the {users:,}"
    return (*sentence, f". {share} classes and properties that it applies to are unsatisfiable.")
