"""Tests of a literal's lexical form, from the table that Python uses.

Stores differ in what they accept as a number or a date, so these tests look at the text alone. Each is true only
where it is sure: a literal may pass neither `has_value` nor `is_ill_typed`.
"""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache

from miner.owl.datatypes.built_in import DATATYPES, INTEGER, NAME_LETTERS, NAME_MARKS, NO_TEXT, Space
from miner.owl.datatypes.calendar import write_decimal
from miner.patterns.sparql.syntax import FALSE, TRUE, all_of, among, any_of, choice, negated
from miner.rdf.sparql import string
from miner.rdf.terms import Term
from miner.rdf.vocabulary import XSD

_ALL_SPACES = frozenset(Space)
_NOT_ASCII = r"[^\t\n\r -~]"
# No regular expression can pair tags. This one has text, empty elements and the commonest markup.
_XML_TEXT = "[^<>&]|&(lt|gt|amp|quot|apos);"
_SURELY_XML = f"({_XML_TEXT}|<[a-z]+ ?/>|{'|'.join(f'<{tag}>[^<>&]*</{tag}>' for tag in ('b', 'i', 'p', 'em'))})*"


def matches(text: str, pattern: str) -> str:
    """Whether the whole text matches. The `;` is there because `$` also matches before a last line break."""
    return FALSE if pattern == NO_TEXT else f'REGEX(CONCAT({text}, ";"), {string(f"^({pattern});$")})'


def is_ascii(v: str) -> str:
    return negated(f"REGEX(STR({v}), {string(_NOT_ASCII)})")


def has_form(v: str, datatype: Term) -> tuple[str, str]:
    """Whether the literal's text surely matches the datatype's regular expression, and whether it surely does not."""
    entry = DATATYPES[datatype]
    if entry.space == Space.XML:
        return matches(f"STR({v})", _SURELY_XML), FALSE
    if entry.lexical is None:
        return TRUE, FALSE
    # Virtuoso matches bytes, not characters, so XML names are judged only where they are ASCII.
    narrowed = entry.lexical.replace(NAME_LETTERS, "").replace(NAME_MARKS, "")
    test = matches(f"STR({v})", narrowed)
    return test, all_of(negated(test), TRUE if narrowed == entry.lexical else is_ascii(v))


def of_space(v: str, space: Space) -> str:
    """Whether the literal is written as a value of this space. No rdf:PlainLiteral is."""
    if space == Space.TAGGED:
        return f'LANG({v}) != ""'
    return choice(f'LANG({v}) = ""', among(f"DATATYPE({v})", _datatypes([space])), FALSE)


@lru_cache(maxsize=256)
def has_value(v: str, spaces: frozenset[Space] = _ALL_SPACES) -> str:
    """Whether the literal is a valid one of a datatype of these spaces."""
    cases = []
    for group in _by_form(spaces):
        valid = has_form(v, group[0])[0]
        if DATATYPES[group[0]].lexical == INTEGER:
            valid = choice(valid, negated(_out_of_bounds(v)), FALSE)
        cases.append(all_of(among(f"DATATYPE({v})", group), valid))
    return choice(f'LANG({v}) = ""', any_of(*cases), TRUE if Space.TAGGED in spaces else FALSE)


@lru_cache(maxsize=64)
def is_ill_typed(v: str) -> str:
    cases = []
    for group in _by_form(_ALL_SPACES):
        valid, invalid = has_form(v, group[0])
        entry = DATATYPES[group[0]]
        if entry.lexical == INTEGER:
            invalid = choice(valid, _out_of_bounds(v), TRUE)
        cases.append(all_of(among(f"DATATYPE({v})", group), invalid))
    return choice(all_of(f'LANG({v}) = ""', negated(_is_garbled(v))), any_of(*cases), FALSE)


def has_unknown_datatype(v: str) -> str:
    return choice(f'LANG({v}) = ""', negated(among(f"DATATYPE({v})", list(DATATYPES))), FALSE)


def _is_garbled(v: str) -> str:
    """Virtuoso keeps durations as numbers, prints some fractions its own way, and damages early years and big ints."""
    damaged = "#(gYear|date)[A-Za-z]* -[0-9]{3}($|[^0-9])|#unsignedInt -"
    printed = [XSD.decimal, *_datatypes([Space.FLOAT, Space.DOUBLE, Space.DURATION])]
    return any_of(
        all_of(f"isNumeric({v})", among(f"DATATYPE({v})", printed)),
        all_of(
            'STR("-0044"^^xsd:gYear) = "-044"',
            f'REGEX(CONCAT(STR(DATATYPE({v})), " ", STR({v})), "{damaged}")',
        ),
    )


def number(v: str) -> str:
    """A cast from the text reaches further than a store's integers, and works on literals that it holds as text."""
    return f"xsd:decimal(STR({v}))"


def decimal(value: int | Fraction) -> str:
    text = write_decimal(value)
    return text if len(text) < 10 else f'xsd:decimal("{text}")'


def _out_of_bounds(v: str) -> str:
    """Whether a literal with the text of an integer is too big or too small for its datatype."""
    exact = []
    rough = []
    for term, entry in DATATYPES.items():
        is_of = among(f"DATATYPE({v})", [term])
        below = FALSE if entry.low is None else f"{number(v)} < {decimal(entry.low)}"
        above = FALSE if entry.high is None else f"{number(v)} > {decimal(entry.high)}"
        exact.append(all_of(is_of, any_of(below, above)))
    for end, sign in (("low", "-"), ("high", "[+]?")):
        bounded = [term for term, entry in DATATYPES.items() if getattr(entry, end) is not None]
        rough.append(all_of(among(f"DATATYPE({v})", bounded), f'REGEX(STR({v}), "^{sign}[0-9]")'))
    # A store's decimals may end at 20 digits, and so do all bounds.
    return choice(f'REGEX(STR({v}), "[1-9][0-9]{{20}}")', any_of(*rough), any_of(*exact))


def _datatypes(spaces: Collection[Space]) -> list[Term]:
    return [term for term, entry in DATATYPES.items() if entry.space in spaces]


def _by_form(spaces: Collection[Space]) -> list[list[Term]]:
    groups = defaultdict(list)
    for term in _datatypes(spaces):
        groups[DATATYPES[term].lexical, DATATYPES[term].space == Space.XML].append(term)
    return list(groups.values())
