"""Why a link is suspect, in words."""

from collections.abc import Callable
from functools import cache

import numpy as np

from miner.learning.describing.features import CLASSES, LEVELS, LIKENESSES, RATIOS, Feature, Features, Group
from miner.learning.scoring.detector import Detector, Judgement
from miner.learning.sparse_matrices import Floats
from miner.rdf.terms import Term

NO_REASON = "nothing stands out"
_TELLING = np.log(2)
"""A fact is a reason if it is at least twice as common among wrong links as among real ones."""
_SMOOTHING = 0.002
_ENDS = ("subject", "object")


def reasons(detector: Detector, relation: int, judgement: Judgement, short: Callable[[Term], str]) -> list[str]:
    """For each judged link, the one or two facts that speak most against it, with how rare they are in its relation."""
    model, graph = detector.model(relation), detector.graph
    features = [detector.features.feature(column) for column in model.columns]
    if_present, if_absent = _against(model.real, model.wrong), _against(1 - model.real, 1 - model.wrong)
    against = np.hstack([np.where(judgement.rows, if_present, if_absent), judgement.against_classes.T])
    holds = np.hstack([judgement.rows > 0, np.ones((len(against), 2), bool)])
    topics = np.array([*(_topic(feature.group) for feature in features), *map(_topic, CLASSES)])

    @cache
    def clause(column: int, present: bool) -> str:
        if column < len(features):
            share = model.real[column] if present else 1 - model.real[column]
            fact = statement(detector.features, features[column], present, relation, short)
            return f"{fact} (as in {percent(share)} of such links)"
        end, shares = _ENDS[column - len(features)], model.profiles[column - len(features)].shares
        typical = int(np.argmax(shares * (1.01 - graph.class_shares)))
        return f"the {end}'s classes are unusual here ({percent(shares[typical])} are {short(graph.classes[typical])})"

    @cache
    def reason(*clauses: int) -> str:
        return "; ".join(clause(code // 2, bool(code % 2)) for code in clauses if code >= 0) or NO_REASON

    each, chosen = np.arange(len(against)), []
    for _ in range(2):
        worst = against.argmax(axis=1)
        chosen.append(np.where(against[each, worst] >= _TELLING, 2 * worst + holds[each, worst], -1).tolist())
        against[topics == topics[worst][:, None]] = 0
    return list(map(reason, *chosen))


def statement(features: Features, feature: Feature, holds: bool, relation: int, short: Callable[[Term], str]) -> str:
    """That a link of the relation has the feature, or that it has not."""
    graph, group = features.graph, feature.group
    end = "the subject" if group.name.startswith("SUBJECT") else "the object"
    if group in CLASSES:
        return f"{end} is {'a' if holds else 'no'} {short(graph.classes[feature.number])}"
    if group == Group.LOOP:
        return f"the subject is {'' if holds else 'not '}the object"
    if group == Group.PATH:
        path = "/".join("^" * (step % 2) + short(graph.relations[step // 2]) for step in features.steps(feature))
        return f"{'a' if holds else 'no'} path {path} leads from subject to object"
    if group in (Group.STEP, Group.SUBJECT_STEP, Group.OBJECT_STEP):
        name, backwards = short(graph.relations[feature.number // 2]), feature.number % 2
        if group == Group.STEP:
            way = "back from object to subject" if backwards else "from subject to object"
            return f"{'a' if holds else 'no'} {name} link leads {way}"
        other = f"{'from' if backwards else 'to'} {'something' if holds else 'anything'} else"
        return f"{end} has {'a' if holds else 'no'} {name} link {other}"
    if group in LIKENESSES:
        below, above = ("little", "something") if RATIOS[feature.number] < 1 else ("nothing special", "much")
        others = "object's other subjects" if end == "the subject" else "subject's other objects"
        return f"{end} has {above if holds else below} in common with the {others}"
    level = int(LEVELS[feature.number])
    amount = (f"{level} or more" if holds else f"fewer than {level}") if level > 1 else ("" if holds else "no")
    if group == Group.SHARED:
        words = ["subject and object share", amount, "neighbours"]
    elif group in (Group.SUBJECT_DEGREE, Group.OBJECT_DEGREE):
        words = [end, "has", amount, "other neighbours"]
    else:
        words = [end, "has", amount, "other", short(graph.relations[relation]), "links"]
    return " ".join(filter(None, words))


def percent(share: float) -> str:
    if 0 < share < 0.001:
        return "under 0.1%"
    return f"{share:.1%}" if 0 < share < 0.1 or 0.99 < share < 1 else f"{share:.0%}"


def _against(real: Floats, wrong: Floats) -> Floats:
    return np.log((wrong + _SMOOTHING) / (real + _SMOOTHING)).astype(np.float32)


def _topic(group: Group) -> str:
    """Two facts about the same end mostly say the same thing."""
    return group.name.partition("_")[0]
