"""SWRL rules as Turtle, from a short notation."""

import re

from miner.rdf.vocabulary import SWRL, SWRLB

_BUILTINS = {"equal", "notEqual", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual", "add"}
_DATA_PROPERTIES = {"mass", "name", "code", "built", "sunk"}
_EQUATING = {"sameAs": SWRL.SameIndividualAtom, "differentFrom": SWRL.DifferentIndividualsAtom}


def rule(body, head):
    """Such as `rule("mass(?x, ?m) greaterThan(?m, 30)", "Heavy(?x)")`."""
    variables = "".join(f":var-{name} a {SWRL.Variable} . " for name in re.findall(r"\?(\w+)", f"{body} {head}"))
    return f"{variables}[] a {SWRL.Imp} ; {SWRL.body} ({_atoms(body)}) ; {SWRL.head} ({_atoms(head)}) .\n"


def _atoms(text):
    atoms = re.findall(r"([\w:]+)\((.*?)\)", text.replace("?", ":var-"))
    return " ".join(f"[ {_atom(name, arguments.split(', '))} ]" for name, arguments in atoms)


def _atom(name, arguments):
    if name in _BUILTINS:
        return (
            f"a {SWRL.BuiltinAtom} ; {SWRL.builtin} {getattr(SWRLB, name)} ; {SWRL.arguments} ({' '.join(arguments)})"
        )
    ends = " ; ".join(f"{place} {end}" for place, end in zip((SWRL.argument1, SWRL.argument2), arguments, strict=False))
    if name in _EQUATING:
        return f"a {_EQUATING[name]} ; {ends}"
    if name.startswith("xsd:"):
        return f"a {SWRL.DataRangeAtom} ; {SWRL.dataRange} {name} ; {ends}"
    if len(arguments) == 1:
        return f"a {SWRL.ClassAtom} ; {SWRL.classPredicate} :{name} ; {ends}"
    kind = SWRL.DatavaluedPropertyAtom if name in _DATA_PROPERTIES else SWRL.IndividualPropertyAtom
    return f"a {kind} ; {SWRL.propertyPredicate} :{name} ; {ends}"
