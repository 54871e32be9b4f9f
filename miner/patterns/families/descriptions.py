"""The title, explanation and remedy of a family, composed from its parts."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from miner.owl.forms import NOTHING, THING, Form, Name, Op, names, subtrees
from miner.patterns.families.derivation import Derivation, RuleName
from miner.rdf.prefixes import Prefixes


class Words(NamedTuple):
    title: str
    explanation: str
    remedy: str


# How an individual gets a class: a word for the title, and a phrase for the explanation.
_ARMS = {
    RuleName.CLASS: ("class", "a class that is stated for it"),
    RuleName.INSTANCE: ("class", "that class"),
    RuleName.DOMAIN: ("domain", "the domain of a property that it has"),
    RuleName.RANGE: ("range", "the range of a property that points to it"),
    RuleName.THING: ("owl:Thing", "an axiom about owl:Thing"),
}
_TWICE = {
    RuleName.CLASS: "the classes that are stated for it",
    RuleName.DOMAIN: "the domains of the properties that it has",
    RuleName.RANGE: "the ranges of the properties that point to it",
    RuleName.THING: "axioms about owl:Thing",
}
_REMEDIES = {
    ("class", "class"): "Remove the wrong class, or split an individual that stands for two things. If both classes "
    "are right, drop a subclass axiom or the disjointness.",
    ("domain", "domain"): "Use the property that is meant for this kind of subject, or split an individual that "
    "stands for two things. If the usage is right, widen a domain.",
    ("range", "range"): "If a property is widely used for such values, widen or drop its range. Otherwise point "
    "the odd links at the individual that they mean.",
    ("class", "domain"): "If such subjects may have the property, widen its domain. Otherwise correct the class, "
    "or use another property.",
    ("class", "range"): "If such values are meant, widen the range. Otherwise correct the class, or point the link "
    "at the individual that it means.",
    ("domain", "range"): "Look for a link that is reversed or points at a namesake. If the links are right, widen "
    "the domain or the range.",
}
_OF_THE_SCHEMA = "Mend the schema: weaken or drop one of the axioms. Start with the root classes; others may follow."
_MERGED = "Remove what makes them the same if they are two things, and otherwise the statement that they differ."
_SHARED_PAIR = Words(
    "Disjoint properties on one pair",
    "One subject has the same value for two properties that may share none.",
    "Remove the wrong link, or drop the disjointness if both can hold.",
)
_SELF_DIFFERENT = Words(
    "Different from itself",
    "An individual is stated to be different from itself.",
    "Delete the statement. It is often left behind when a redirect or a merge gives two things one IRI.",
)
_CLASHES = {
    RuleName.DISJOINT_PROPERTIES: _SHARED_PAIR,
    RuleName.ALL_DISJOINT_PROPERTIES: _SHARED_PAIR,
    RuleName.ASYMMETRIC: Words(
        "Asymmetric property in both directions",
        "A property that may hold in one direction only holds in both.",
        "Remove the link that is reversed, or drop the asymmetry.",
    ),
    RuleName.IRREFLEXIVE: Words(
        "Irreflexive property on itself",
        "An individual is linked to itself by a property that forbids that.",
        "Point the link at the individual that it means, or remove it.",
    ),
    RuleName.NEGATIVE: Words(
        "Link that is denied",
        "A link holds although a negative property assertion denies it.",
        "Remove the link or the denial, whichever is out of date.",
    ),
    RuleName.DIFFERENT: Words(
        "Same and different", "Two individuals must be the same, but are stated to differ.", _MERGED
    ),
    RuleName.IMPLIED_DIFFERENT: _SELF_DIFFERENT._replace(
        title="Different from itself by implication",
        explanation="A link that implies owl:differentFrom leads from an individual to itself.",
    ),
    RuleName.ALL_DIFFERENT: Words(
        "Same and different", "Two individuals must be the same, but are listed as all different.", _MERGED
    ),
    RuleName.TWO_VALUES: Words(
        "Two values for a functional property",
        "An individual has two different values for a property that allows one.",
        "Keep the right value. If several can be right, the property is not functional.",
    ),
    RuleName.ILL_TYPED: Words(
        "Ill-typed literal",
        "The text of a literal is no value of its own datatype.",
        "Correct the text or the datatype, at best in the program that wrote it.",
    ),
}
_LISTS = {
    RuleName.ALL_DISJOINT: "owl:AllDisjointClasses",
    RuleName.ALL_DISJOINT_PROPERTIES: "owl:AllDisjointProperties",
    RuleName.ALL_DIFFERENT: "owl:AllDifferent",
}
_WAYS = {
    RuleName.SAME_AS: "owl:sameAs",
    RuleName.SAME_VALUE: "two spellings of a value",
    RuleName.IMPLIED_SAME: "a property that implies owl:sameAs",
    RuleName.FUNCTIONAL: "a functional property",
    RuleName.INVERSE_FUNCTIONAL: "an inverse-functional property",
    RuleName.KEY: "a key",
    RuleName.TRANSITIVE: "a transitive property",
    RuleName.CHAIN: "a property chain",
    RuleName.REFLEXIVE: "a reflexive property",
}

# What can clash, the most telling first: a title, what goes wrong, and what to look at.
_DISJOINTNESS = "disjoint classes", "is forced into two disjoint classes", "the disjointness"
_COUNT = "too many values", "needs more values than a cardinality allows", "the cardinality"
_PAIR = "disjoint properties", "needs one value for two disjoint properties", "the disjointness"
_EQUALITY = "same and different", "must be the same as something that it differs from", "what makes them the same"
_COMPLEMENT = "a class and its complement", "is forced into a class and its complement", "the complement"
_ENDS = {
    Op.OUTSIDE: ("value outside a data range", "has a value that a data range excludes", "the data range"),
    Op.MAX: _COUNT,
    Op.NOT: _COMPLEMENT,
    Op.DISJOINT: _DISJOINTNESS,
    Op.ALL_DISJOINT_CLASSES: _DISJOINTNESS,
    Op.DISJOINT_UNION: _DISJOINTNESS,
    Op.DISJOINT_PROPERTY: _PAIR,
    Op.ALL_DISJOINT_PROPERTIES: _PAIR,
    Op.ASYMMETRIC: ("asymmetry", "needs an asymmetric property in both directions", "the asymmetry"),
    Op.IRREFLEXIVE: ("irreflexivity", "needs an irreflexive link to itself", "the irreflexivity"),
    Op.NEGATIVE_LINK: ("denied link", "needs a link that is denied", "the denial"),
    Op.EXACTLY: _COUNT,
    Op.DIFFERENT: _EQUALITY,
    Op.ALL_DIFFERENT: _EQUALITY,
    Op.FUNCTIONAL: ("too many values", "needs two values for a functional property", "the functional property"),
}
_EMPTY = "empty class", "is forced into a class that can have no member", "what leads to owl:Nothing"
_FORBIDDEN = "forbidden combination", "is in a combination that cannot be", "the rule"
_UNMET = "demands that cannot all be met", "is under demands that cannot all be met", "each restriction"
_MEANS = {
    Op.RULE: "a SWRL rule",
    Op.SOME: "someValuesFrom",
    Op.ALL: "allValuesFrom",
    Op.HAS_VALUE: "hasValue",
    Op.HAS_SELF: "hasSelf",
    Op.MIN: "minCardinality",
    Op.MAX: "maxCardinality",
    Op.EXACTLY: "cardinality",
    Op.AND: "an intersection",
    Op.OR: "a union",
    Op.DISJOINT_UNION: "a disjoint union",
    Op.ONE_OF: "an enumeration",
    Op.RESTRICTED: "facets",
    Op.DATA_NOT: "a datatype's complement",
    Op.DOMAIN: "a domain",
    Op.RANGE: "a range",
    Op.SAME: "owl:sameAs",
    Op.FUNCTIONAL: "a functional property",
    Op.INVERSE_FUNCTIONAL: "an inverse-functional property",
    Op.KEY: "a key",
    Op.TRANSITIVE: "a transitive property",
    Op.CHAIN: "a property chain",
    Op.REFLEXIVE: "a reflexive property",
}
_MEANS_IN_TITLE = 4


def words_for_derivation(derivation: Derivation) -> Words:
    title, explanation, remedy = _of_clash(derivation)
    rules = list(derivation.rules())
    if derivation.rule in _LISTS:
        title += f" ({_LISTS[derivation.rule]})"
    if ways := [way + _times(rules.count(rule)) for rule, way in _WAYS.items() if rule in rules]:
        title += f", through {_listed(ways)}"
        explanation = f"{explanation[:-1]}, by way of {_listed(ways)}."
        remedy = f"First check the statements behind {_listed([w for r, w in _WAYS.items() if r in rules])}. {remedy}"
    return Words(title, explanation, remedy)


def words_for_parts(kind: str, parts: Collection[Form]) -> Words:
    ops = {tree.op for part in parts for tree in subtrees(part) if isinstance(tree, Form)}
    constants: set[Name] = set(names(parts))
    otherwise = _EMPTY if NOTHING in constants else _FORBIDDEN if Op.RULE in ops else _UNMET
    end, trouble, doubtful = next((_ENDS[op] for op in _ENDS if op in ops), otherwise)
    means = [phrase for op, phrase in _MEANS.items() if op in ops]
    means = means or ["owl:Thing"] * (THING in constants)
    few = means if len(means) <= _MEANS_IN_TITLE else [*means[: _MEANS_IN_TITLE - 1], "more"]
    through, way = (f", through {_listed(few)}", f", by way of {_listed(means)}") if means else ("", "")
    advice = f"Check {doubtful}"
    if Op.RULE in ops:
        advice += ", and whether the body of a rule lacks a condition"
    elif Op.ALL in ops:
        advice += ", and whether allValuesFrom is meant: it gives every value a class, and rejects none"
    elif Op.DOMAIN in ops or Op.RANGE in ops:
        advice += ", and whether a domain or range is too narrow: it applies wherever the property is used"
    if kind == "unsatisfiable-class":
        explanation = f"A class can have no instance, since it or something that it requires {trouble}{way}."
        return Words(f"Unsatisfiable class: {end}{through}", explanation, f"{advice}. {_OF_THE_SCHEMA}")
    if kind == "unsatisfiable-property":
        explanation = f"A property can have no link, since one end or something that it requires {trouble}{way}."
        return Words(f"Unsatisfiable property: {end}{through}", explanation, f"{advice}. {_OF_THE_SCHEMA}")
    remedy = f"{advice}. If the axioms are right, correct the assertions."
    return Words(f"{_capital(end)}{through}", f"An individual {trouble}{way}.", remedy)


def _of_clash(derivation: Derivation) -> Words:
    rule = derivation.rule
    if rule == RuleName.OUTSIDE:
        datatype = Prefixes().short(derivation.datatype)
        return Words(
            f"Value outside the range {datatype}",
            f"A property whose range is {datatype} has a value that is none.",
            "Give the literal the datatype of the range, or change the range to what the data holds.",
        )
    if rule in _CLASHES:
        return _CLASHES[rule] if derivation.arms or rule != RuleName.DIFFERENT else _SELF_DIFFERENT
    arms = sorted(map(_source, derivation.arms), key=list(_ARMS).index)
    if RuleName.INSTANCE in arms:
        if rule == RuleName.NOTHING:
            return Words("Unsatisfiable class: below owl:Nothing", "A class is below owl:Nothing.", _OF_THE_SCHEMA)
        title = "two disjoint superclasses" if arms[0] == arms[1] else f"class against {_ARMS[arms[1]][0]}"
        explanation = "A class can have no instance, since each would belong to two disjoint classes."
        return Words(f"Unsatisfiable class: {title}", explanation, _OF_THE_SCHEMA)
    if rule == RuleName.NOTHING:
        word, phrase = _ARMS[arms[0]]
        remedy = "Remove the assertion, or the axiom that makes the class empty."
        return Words(f"{_capital(word)} that is empty", f"An individual is in owl:Nothing through {phrase}.", remedy)
    (one, first), (other, second) = _ARMS[arms[0]], _ARMS[arms[1]]
    sources = _TWICE[arms[0]] if arms[0] == arms[1] else f"{first} and {second}"
    return Words(
        f"{_capital(one)} against {other}",
        f"An individual falls into two disjoint classes through {sources}.",
        _REMEDIES.get((one, other), "An axiom about owl:Thing applies to everything: weaken or drop it."),
    )


def _source(member: Derivation) -> RuleName:
    return _source(member.arms[1]) if member.rule == RuleName.SAME_MEMBER else member.rule


def _capital(text: str) -> str:
    return text if text.startswith("owl:") else text[0].upper() + text[1:]


def _times(count: int) -> str:
    return "" if count == 1 else " (twice)" if count == 2 else f" ({count} times)"


def _listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
