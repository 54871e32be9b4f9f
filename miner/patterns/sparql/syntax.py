"""Terms, comments and Boolean expressions, as SPARQL that a person can read."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from miner.rdf.printable import printable
from miner.rdf.sparql import string, written
from miner.rdf.terms import Term, bare, is_iri, is_literal, split_literal
from miner.rdf.vocabulary import BUILTIN_PREFIXES, SWRL, SWRLB, XSD

TRUE, FALSE = "true", "false"
PREFIXES = BUILTIN_PREFIXES | {"swrl": SWRL.base, "swrlb": SWRLB.base}
_WIDTH = 100
_TESTS_PER_IF = 20
_LOCAL_NAME = re.compile("[A-Za-z][A-Za-z0-9]*")
_VARIABLE = re.compile("[?][A-Za-z][A-Za-z0-9]*")
_CODE_POINT_ESCAPE = re.compile(r"\\(?=[uU])")


@lru_cache(maxsize=4096)
def spell(term: Term) -> str:
    """A variable, or a term that `is_writable`, with a prefix if it is built in."""
    if is_iri(term):
        for prefix, base in PREFIXES.items():
            if term.startswith(base, 1) and _LOCAL_NAME.fullmatch(local := bare(term).removeprefix(base)):
                return f"{prefix}:{local}"
    if is_literal(term):
        text, datatype, language = split_literal(term)
        if not language and datatype != XSD.string:
            return f"{string(text)}^^{spell(datatype)}"
    return term if _VARIABLE.fullmatch(term) else written(term)


def comment_lines(comment: Sequence[str]) -> list[str]:
    """Lines that stay inside their comments, though SPARQL reads `\\u000A` as a line break even there."""
    lines = (line for text in comment for line in text.splitlines() or [""])
    return [("# " + _CODE_POINT_ESCAPE.sub(r"\\ ", printable(line))).rstrip() for line in lines]


def all_of(*tests: str) -> str:
    return _joined("&&", tests, neutral=TRUE, decisive=FALSE)


def any_of(*tests: str) -> str:
    return _joined("||", tests, neutral=FALSE, decisive=TRUE)


def _joined(operator: str, tests: Iterable[str], neutral: str, decisive: str) -> str:
    parts = [test for test in dict.fromkeys(tests) if test != neutral]
    if decisive in parts:
        return decisive
    if len(parts) < 2:
        return parts[0] if parts else neutral
    if len(line := f" {operator} ".join(parts)) <= _WIDTH and "\n" not in line:
        return f"({line})"
    return "(" + f"\n{operator} ".join(parts).replace("\n", "\n  ") + ")"


def negated(test: str) -> str:
    """A test that starts with a bracket or with REGEX must end with the matching bracket."""
    if test in (TRUE, FALSE):
        return FALSE if test == TRUE else TRUE
    return f"!{test}" if test.startswith(("(", "REGEX(")) else f"!({test})"


def choice(test: str, then: str, otherwise: str) -> str:
    """Unlike `&&`, this never evaluates the other branch, where a failed cast may end a whole query."""
    if then == otherwise or test in (TRUE, FALSE):
        return otherwise if test == FALSE else then
    if (then, otherwise) == (TRUE, FALSE) and test[0] == "(":
        return test
    if len(line := f"IF({test}, {then}, {otherwise})") <= _WIDTH and "\n" not in line:
        return line
    return f"IF({test},\n{then},\n{otherwise})".replace("\n", "\n  ")


def among(expression: str, terms: Sequence[Term]) -> str:
    if len(terms) < 2:
        return f"{expression} = {spell(terms[0])}" if terms else FALSE
    return f"{expression} IN ({_wrapped([spell(term) for term in terms], ', ')})"


def not_among(expression: str, terms: Sequence[Term]) -> str:
    if len(terms) == 1:
        return f"{expression} != {spell(terms[0])}"
    return f"{expression} NOT IN ({_wrapped([spell(term) for term in terms], ', ')})"


def sealed(test: str) -> str:
    """A filter that Virtuoso takes as one test. It would try all ways to plan a join around the parts."""
    return f"FILTER IF({test}, true, false)"


def sealed_in_blocks(tests: Sequence[str]) -> list[str]:
    """Virtuoso cannot compile one IF of a few hundred tests."""
    if len(tests) == 1:
        return [f"FILTER ({tests[0]})"]
    blocks = (tests[start : start + _TESTS_PER_IF] for start in range(0, len(tests), _TESTS_PER_IF))
    return [sealed(_wrapped(block, " && ")) for block in blocks]


def _wrapped(parts: Sequence[str], separator: str) -> str:
    lines = [parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) < _WIDTH:
            lines[-1] += separator + part
        else:
            lines.append(part)
    return f"{separator.rstrip()}\n    ".join(lines)
