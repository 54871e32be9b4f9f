"""The contexts that a JSON-LD document refers to, written into it. pyoxigraph loads none, and none is fetched."""

import json
import re
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from miner.problems import MinerError
from miner.sources.files import limits
from miner.sources.files.documents import Document, file_document, reading, unpack
from miner.sources.files.term_spelling import excerpt
from miner.sources.files.workspace import Workspace

_STRING = re.compile(r'"(?:[^"\\\x00-\x1f]++|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*+"')
_CONTEXT_KEY = re.compile(r'"@context"(?<!\\"@context")\s*:\s*')
_KEYWORDS = frozenset(
    f"@{word}"
    for word in """base container context direction graph id import included index json language list nest none prefix
    propagate protected reverse set type value version vocab""".split()  # noqa: SIM905
)
_LIKE_A_KEYWORD = re.compile(r'[{,]\s*"(@[A-Za-z]+)"\s*:')
_MOST_REFERENCES = 1000


def unknown_keywords(text: str) -> set[str]:
    """Keys such as "@Type", which a parser must skip."""
    return set(_LIKE_A_KEYWORD.findall(text)) - _KEYWORDS


class Contexts:
    """The contexts of one run: files that a reference names, and those that stand in for URLs."""

    def __init__(self, stand_ins: Mapping[str, str | PathLike[str]], workspace: Workspace) -> None:
        self._stand_ins = {_key(url): Path(path) for url, path in stand_ins.items()}
        self._workspace = workspace
        self._loaded: dict[str, Any] = {}

    def inlined(self, text: str, document: Document) -> str:
        """The text with each reference replaced by its context. All else stays as it is written, and on its line."""
        spans = list(_context_values(text))
        values = dict.fromkeys(text[start:stop] for start, stop in spans)
        resolved = {value: self._resolve(json.loads(value), document.base, document, []) for value in values}
        resolved = {value: context for value, context in resolved.items() if context != _listed(json.loads(value))}
        if not resolved:
            return text
        # A context may have thousands of terms and be named by every node, so it keeps only those that can be used.
        used = _words(set(map(json.loads, set(_STRING.findall(text)))))
        used |= _words(set(_strings(list(resolved.values()))))
        written = {value: json.dumps([_pruned(part, used) for part in parts]) for value, parts in resolved.items()}
        pieces, at = [], 0
        for start, stop in spans:
            if (value := text[start:stop]) in written:
                pieces += [text[at:start], written[value], "\n" * value.count("\n")]
                at = stop
        if sum(map(len, pieces)) > max(limits.EXPANSION_BYTES, limits.ENTITY_RATIO * len(text)):
            raise limits.Exceeded(f"its contexts expand it more than {limits.ENTITY_RATIO} times. Name them only once")
        return "".join([*pieces, text[at:]])

    def _resolve(self, context: Any, base: str, document: Document, met: list[str], depth: int = 0) -> list[Any]:
        """The context as a list without references. `met` collects those that were followed."""
        if len(met) > _MOST_REFERENCES or depth > limits.CONTEXT_NESTING:
            raise MinerError(f"{document.label}: its JSON-LD contexts refer to one another without end. Merge them.")

        def referred(reference: str) -> list[Any]:
            met.append(url := urljoin(base, reference))
            return self._resolve(self._load(url, document), url, document, met, depth + 1)

        def scoped(definition: Any) -> Any:
            if not isinstance(definition, dict) or "@context" not in definition:
                return definition
            inner = self._resolve(definition["@context"], base, document, met, depth + 1)
            return definition if inner == _listed(definition["@context"]) else definition | {"@context": inner}

        parts = []
        for part in _listed(context):
            if isinstance(part, str):
                parts += [_without(inner, "@base") for inner in referred(part)]  # only the document may set its base
            elif isinstance(part, dict):
                own = {term: scoped(definition) for term, definition in part.items()}
                if isinstance(part.get("@import"), str):
                    imported = referred(part["@import"])
                    if len(imported) != 1 or not isinstance(imported[0], dict):
                        raise MinerError(f"{document.label}: the context that it imports is not one object. Mend it.")
                    own = imported[0] | _without(own, "@import")
                parts.append(own)
            else:
                parts.append(part)
        return parts

    def _load(self, url: str, document: Document) -> Any:
        if _key(url) not in self._stand_ins and (document.folder is None or not _is_local(url)):
            raise MinerError(
                f"{document.label} refers to the remote JSON-LD context {excerpt(url)}, which is not fetched. "
                f"Download it, and give --context {excerpt(url)}=FILE (in Python, the option `contexts`)."
            )
        if url not in self._loaded:
            with reading(f"the JSON-LD context {excerpt(url)} of {document.label}"):
                label, text = self._read(url, document)
            try:
                self._loaded[url] = json.loads(text)["@context"]
            except json.JSONDecodeError as error:
                raise MinerError(f"{label}, line {error.lineno}: {error.msg}. Mend the syntax there.") from None
            except (KeyError, TypeError, RecursionError):
                raise MinerError(f'{label} is no JSON-LD context. It must be an object with "@context".') from None
        return self._loaded[url]

    def _read(self, url: str, document: Document) -> tuple[str, str]:
        from urllib.request import url2pathname

        path, archive = self._stand_ins.get(_key(url)), document.archive
        while archive and not url.startswith(f"{archive.base}/"):
            archive = archive.archive
        if archive and not path:
            members = unpack(archive, self._workspace)
            candidates = (member for member in members if unquote(member.base) == unquote(url))
        elif (path := path or Path(url2pathname(urlsplit(url).path))).is_file():
            candidates = (found for found in unpack(file_document(path, document.notes), self._workspace))
        else:
            raise MinerError(f"{document.label} needs a JSON-LD context, but there is no file {excerpt(str(path))}.")
        for found in candidates:
            with found.open() as stream:
                return found.label, stream.read().decode()
        raise MinerError(f"{document.label} needs the JSON-LD context {excerpt(url)}, which is not in its archive.")


def _context_values(text: str) -> Iterator[tuple[int, int]]:
    """Where the outermost values of "@context" start and stop. What is not JSON is left for the parser to report."""
    decoder, at = json.JSONDecoder(), 0
    while key := _CONTEXT_KEY.search(text, at):
        try:
            _, at = decoder.raw_decode(text, key.end())
        except ValueError:
            return
        yield key.end(), at


def _key(url: str) -> str:
    return urldefrag(url).url.rstrip("/")


def _is_local(url: str) -> bool:
    return url.startswith("file:") and urlsplit(url).netloc in ("", "localhost")


def _listed(context: Any) -> list[Any]:
    return context if isinstance(context, list) else [context]


def _without(context: Any, key: str) -> Any:
    return {term: value for term, value in context.items() if term != key} if isinstance(context, dict) else context


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        if isinstance(value, dict):
            yield from (key for key in value if ":" in key)
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)


def _words(strings: set[str]) -> set[str]:
    """The terms that these strings may use: themselves, and their prefixes."""
    return strings | {string.partition(":")[0] for string in strings}


def _pruned(context: Any, used: set[str]) -> Any:
    if not isinstance(context, dict):
        return context
    return {term: value for term, value in context.items() if term in used or term.startswith("@")}
