"""Terms as a person reads them: a prefixed name, and beside it a label that says more."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from miner.rdf.prefixes import Prefixes, quoted
from miner.rdf.terms import Term

LONGEST_LABEL = 120
_NO_LETTERS = re.compile(r"[\W_]+")
_NAMESPACE = re.compile(r"<.*[/#]|[^:]*:")


def labelled(prefixes: Mapping[str, str], labels: Mapping[Term, str]) -> Callable[[Term], str]:
    """Spells a term on one line that is safe to print.

    >>> spell = labelled({"": "urn:"}, {"<urn:GO_0005739>": "mitochondrion", "<urn:birthPlace>": "birth place"})
    >>> spell("<urn:GO_0005739>"), spell("<urn:birthPlace>")
    (':GO_0005739 ("mitochondrion")', ':birthPlace')
    """
    short = Prefixes(prefixes).short

    @cache
    def spell(term: Term) -> str:
        name, label = short(term), labels.get(term, "")
        return f"{name} ({quoted(label, LONGEST_LABEL)})" if says_more(label, name) else name

    return spell


def listed(texts: Sequence[str], most: int) -> str:
    """The first few, and how many are left out.

    >>> listed([":a", ":b", ":c"], 2)
    ':a, :b and 1 more'
    """
    return ", ".join(texts[:most]) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def says_more(label: str, name: str) -> bool:
    """Whether a label tells a reader anything that the short name does not."""
    return bool(label) and _letters(label) not in _letters(_NAMESPACE.sub("", name, count=1))


def _letters(text: str) -> str:
    return _NO_LETTERS.sub("", text).casefold()
