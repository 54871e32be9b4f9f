"""Splitting a `.rq` file into its queries."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from miner.catalogue.model import PlainQuery
from miner.problems import MinerError

FORMS = frozenset({"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"})
_DECLARATIONS = {"BASE": 2, "PREFIX": 3}
"""With their numbers of tokens."""
_TOKEN = re.compile(
    r"""\#[^\n]* | <(?:[^<>"{}|^`\\\x00-\x20]|\\[uU])*>
    | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?''' | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'
    | [?$]\w+ | @[\w-]+ | (?:\w[\w.-]*)?:(?:[\w:.%-]|\\.)* | [^\W\d]\w* | \S""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def tokens_of(text: str) -> list[Token]:
    """Strings, IRIs, variables, prefixed names, keywords and single characters. Comments are left out."""
    return [Token(match[0], match.start()) for match in _TOKEN.finditer(text) if match[0][0] != "#"]


def read_queries(path: Path) -> list[PlainQuery]:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise MinerError(f"cannot read {path}: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        raise MinerError(f"{path} is not UTF-8 (at byte {error.start:,}). Save it in that encoding.") from None
    queries: list[PlainQuery] = []
    declared: dict[str, str] = {}
    repeats: Counter[str] = Counter()
    for number, (line, written) in enumerate(_pieces(text), 1):
        own = dict(_declarations(written))
        inherited = [declared[key] for key in declared if key not in own and (not key or key in written)]
        declared |= own
        query = "\n".join([*inherited, written])
        repeats[id := PlainQuery.id_of(query)] += 1
        suffix = f"-{repeats[id]}" if repeats[id] > 1 else ""
        queries.append(PlainQuery(id + suffix, f"{path.name}, query {number} (line {line})", query, {}))
    if not queries:
        raise MinerError(f"{path} holds no query.")
    return queries


def _pieces(text: str) -> Iterator[tuple[int, str]]:
    """Each query with its line. It ends where the next one's first keyword stands outside all braces."""
    depth, has_form = 0, False
    start, first, last = 0, None, None
    for token in tokens_of(text):
        word = token.text.upper()
        if not depth and has_form and first and last and (word in FORMS or word in _DECLARATIONS):
            # A comment belongs to the query below it, unless it shares a line with the one above.
            end = text.find("\n", last.end, token.start) + 1 or token.start
            yield text.count("\n", 0, first.start) + 1, text[start:end].strip()
            start, first, has_form = end, None, False
        depth += (word == "{") - (word == "}")
        has_form |= word in FORMS
        first, last = first or token, token
    if first:
        yield text.count("\n", 0, first.start) + 1, text[start:].strip()


def _declarations(query: str) -> Iterator[tuple[str, str]]:
    """Each prefix (or "" for the base) with the line that declares it."""
    words = [token.text for token in tokens_of(query)]
    while words and len(words) >= (size := _DECLARATIONS.get(words[0].upper(), len(words) + 1)):
        declaration, words = words[:size], words[size:]
        yield "".join(declaration[1:-1]), " ".join(declaration)
