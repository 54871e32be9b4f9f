"""Which individuals could have been meant, where a link names another: by name, label or disambiguation page.

Words are matched through a dictionary of deletions: two words are one edit apart only if deleting at most one letter
from each makes them equal.
"""

import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import unquote

import numpy as np
from rapidfuzz.distance import Levenshtein

from miner.indexing import Numbers, end_to_end, positions, spread
from miner.learning.link_graph import LinkGraph, number
from miner.learning.sparse_matrices import incidence
from miner.rdf.terms import Term, bare, is_iri, split_literal

MAX_CANDIDATES = 50
_UNMATCHED_WEIGHT = 1.5
_SHORTEST_FUZZY, _LONGEST_FUZZY = 4, 40
_DISAMBIGUATES = "<http://dbpedia.org/ontology/wikiPageDisambiguates>"
_PARENTHESES = re.compile(r"(?<=.)\([^()]*\)")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")


def name_of(term: Term) -> str:
    """The informative part of an IRI."""
    if not is_iri(term):
        return ""
    text = bare(term)
    # DBpedia's names may hold slashes, as in AC/DC.
    name = text.partition("/resource/")[2] if "dbpedia.org/" in text else ""
    name = unquote(name or re.split(r"[/#]|:(?!_)", text.rstrip("/#"))[-1])
    # NELL's names begin with a class.
    return name.partition("_")[2] or name if "/nell/" in text.lower() else name


def words(name: str) -> list[str]:
    """The distinct words of a name, less case, accents, and what it has in parentheses."""
    text = _CAMEL_HUMP.sub(" ", _PARENTHESES.sub(" ", name)).casefold()
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return list(dict.fromkeys(_WORD.findall(text)))


class NameIndex:
    def __init__(self, graph: LinkGraph) -> None:
        self._graph = graph
        self._labels: dict[int, set[str]] = defaultdict(set)
        for term, label in zip(graph.labels["subject"].to_pylist(), graph.labels["object"].to_pylist(), strict=True):
            if (individual := number(graph.individuals, term)) is not None:
                self._labels[individual].add(split_literal(label).text)

        vocabulary: dict[str, int] = {}
        bearers, lengths, used = array("q"), array("q"), array("q")
        for individual in range(len(graph.individuals)):
            for name in {tuple(words(name)) for name in self._names(individual)}:
                bearers.append(individual)
                lengths.append(len(name))
                used.extend(vocabulary.setdefault(word, len(vocabulary)) for word in name)
        self._words, self._bearers, self._lengths = list(vocabulary), np.array(bearers), np.array(lengths)
        names = np.repeat(np.arange(len(lengths)), lengths)
        self._names_with = incidence(np.array(used), names, (len(vocabulary), len(lengths)))

        # Hashes take a tenth of the room of strings. Every hit is checked, so a collision does no harm.
        entries = ((hash(key), position) for position, word in enumerate(self._words) for key in _deletions(word))
        keys = np.fromiter(entries, np.dtype((np.int64, 2)))
        self._keys, self._word_of_key = keys[np.argsort(keys[:, 0])].T.copy()

        self._pages_of: dict[int, list[int]] = defaultdict(list)
        self._listed_on: dict[int, list[int]] = defaultdict(list)
        if (relation := number(graph.relations, _DISAMBIGUATES)) is not None:
            span = graph.span(relation)
            for page, listed in zip(graph.subjects[span].tolist(), graph.objects[span].tolist(), strict=True):
                self._pages_of[listed].append(page)
                self._listed_on[page].append(listed)
        self._known: dict[int, dict[int, float]] = {}

    def confusable(self, individual: int) -> dict[int, float]:
        """The nearest candidates, each with the distance of its name.

        A candidate's name has every word of the individual's, or one like it, and may have more: people say too little
        more often than too much. The distance is the number of edits, plus 1.5 times the share of the further words.
        """
        if individual not in self._known:
            pages = [individual, *self._pages_of.get(individual, ())]
            found = {listed: 0.0 for page in pages for listed in self._listed_on.get(page, ())}
            for name in self._names(individual):
                # What follows a comma tells namesakes apart, as in "Paris, Texas".
                for other, distance in self._matches(words(re.split(r",[ _]", name)[0])):
                    found[other] = min(distance, found.get(other, distance))
            found.pop(individual, None)
            self._known[individual] = dict(sorted(found.items(), key=lambda item: item[::-1])[:MAX_CANDIDATES])
        return self._known[individual]

    def _names(self, individual: int) -> set[str]:
        return {name_of(self._graph.individuals[individual]), *self._labels.get(individual, ())}

    def _matches(self, query: list[str]) -> Iterator[tuple[int, float]]:
        if not query:
            return
        alike = sorted(map(self._alike, query), key=lambda found: sum(len(names) for names, _ in found))
        names = np.unique(end_to_end(names for names, _ in alike[0]))
        names = names[self._lengths[names] >= len(query)]
        edits = np.zeros(len(names))
        for found in alike:
            least = np.full(len(names), np.inf)
            for having, distance in found:
                least = np.where(positions(having, names.astype(having.dtype)) >= 0, np.minimum(least, distance), least)
            edits += least
        distances = edits + _UNMATCHED_WEIGHT * (1 - len(query) / self._lengths[names])
        order = np.argsort(distances, kind="stable")[: np.isfinite(distances).sum()]
        _, firsts = np.unique(self._bearers[names[order]], return_index=True)
        nearest = order[np.sort(firsts)[: MAX_CANDIDATES + 1]]
        yield from zip(self._bearers[names[nearest]].tolist(), distances[nearest].tolist(), strict=True)

    def _alike(self, word: str) -> list[tuple[Numbers, int]]:
        """For each word at most one edit away: the names that have it, and the number of edits."""
        keys = np.array([hash(key) for key in _deletions(word)])
        _, hits = spread(np.searchsorted(self._keys, keys), np.searchsorted(self._keys, keys, side="right"))
        starts, names = self._names_with.indptr, self._names_with.indices
        return [
            (names[starts[other] : starts[other + 1]], edits)
            for other in np.unique(self._word_of_key[hits]).tolist()
            if (edits := Levenshtein.distance(word, self._words[other])) <= 1
        ]


def _deletions(word: str) -> set[str]:
    """Short words and numbers are not misspelt: one edit makes them something else."""
    if not word.isalpha() or not _SHORTEST_FUZZY <= len(word) <= _LONGEST_FUZZY:
        return {word}
    return {word, *(word[:position] + word[position + 1 :] for position in range(len(word)))}
