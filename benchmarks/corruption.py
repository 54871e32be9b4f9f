"""Wrong links to add to a graph, and the measures of how well a ranking finds them (Melo and Paulheim, 2020)."""

import gzip
import random
import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

Link: TypeAlias = tuple[str, str, str]
"""Of bare IRIs."""

RATE = 0.01
_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_W3C = (
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "http://www.w3.org/2000/01/rdf-schema#",
    "http://www.w3.org/2001/XMLSchema#",
    "http://www.w3.org/2002/07/owl#",
    "http://www.w3.org/2004/02/skos/core#",
    "http://rdfs.org/ns/void#",
)
_THREE_IRIS = re.compile(r"<([^>]*)>\s*<([^>]*)>\s*<([^>]*)>\s*\.")


@dataclass(frozen=True)
class Clean:
    """A graph before errors are added. As in the paper's code, an entity has a class, if anything in the graph has."""

    lines: list[str]
    links: list[Link]
    """Those between entities, by properties outside the W3C's vocabularies."""
    classes: dict[str, frozenset[str]]
    """Of each entity."""

    @staticmethod
    def read(path: Path) -> "Clean":
        with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
            lines = sorted({line for line in map(str.strip, file) if line and line[0] != "#"})
        triples = [(match[1], match[2], match[3]) for match in map(_THREE_IRIS.match, lines) if match]
        classes = defaultdict(set)
        for subject, predicate, obj in triples:
            if predicate == _TYPE and not obj.startswith(_W3C):
                classes[subject].add(obj)
        links = [link for link in triples if not link[1].startswith(_W3C)]
        if classes:
            links = [link for link in links if link[0] in classes and link[2] in classes]
        entities = set(classes).union(*(link[::2] for link in links))
        return Clean(lines, links, {entity: frozenset(classes[entity]) for entity in sorted(entities)})

    def write(self, path: Path, added: Iterable[Link], removed: Iterable[Link] = ()) -> Path:
        lines = {*self.lines, *map(_line, added)} - {*map(_line, removed)}
        path.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
        return path


def _line(link: Link) -> str:
    return "<{}> <{}> <{}> .".format(*link)


def _with_end(link: Link, side: int, entity: str) -> Link:
    return (link[0], link[1], entity) if side else (entity, link[1], link[2])


def wrong_links(graph: Clean, kind: int, seed: int) -> list[Link]:
    """Copies of 1% of the links, with one end changed to any entity (kind 1) or one of the same classes (kind 2)."""
    rng, pools = random.Random(seed), defaultdict(list)
    group = {entity: classes if kind == 2 else None for entity, classes in graph.classes.items()}
    for entity in graph.classes:
        pools[group[entity]].append(entity)
    wanted, known, errors = int(RATE * len(graph.links)), set(graph.links), list[Link]()
    for link in rng.sample(graph.links, len(graph.links)):
        if len(errors) == wanted:
            break
        for _ in range(100):  # a link whose variants are all true is passed over
            side = rng.choice((0, 2))
            if (wrong := _with_end(link, side, rng.choice(pools[group[link[side]]]))) not in known:
                known.add(wrong)
                errors.append(wrong)
                break
    return errors


def mirrored(graph: Clean, errors: Collection[Link]) -> list[Link]:
    """The errors, each with the inverse links that at least 90% of its relation's links have."""
    between = defaultdict(list)
    for subject, relation, obj in graph.links:
        between[subject, obj].append(relation)
    sizes = Counter(relation for _, relation, _ in graph.links)
    together = Counter((relation, back) for s, relation, o in graph.links for back in between.get((o, s), ()))
    inverses = [(relation, back) for (relation, back), count in together.items() if count >= 0.9 * sizes[relation]]
    mirrors = {(o, back, s) for s, own, o in errors for relation, back in inverses if relation == own}
    return sorted({*errors, *mirrors} - set(graph.links))


def confusions(graph: Clean, kind: str, seed: int) -> dict[Link, Link]:
    """Wrong links, each with the link that it replaces: 1% of the links, or as many as can be confused.

    The wrong DBpedia entity is a "namesake" (Paris for Paris,_Texas), has a "shorter name" (Buffalo for Buffalo_Bills),
    or only has a "shared word" (Tamil_cinema for Tamil_language). No entity is the one meant more than three times.
    """
    names = {
        entity: frozenset(re.split(r"_\(|,_", unquote(entity.partition("/resource/")[2]))[0].split("_"))
        for entity in graph.classes
    }
    bearers = defaultdict(list)
    for entity, name in names.items():
        for word in name:
            if len(word) > 3:
                bearers[word].append(entity)

    def relation(wrong: str, meant: str) -> str:
        if names[wrong] == names[meant]:
            return "namesake"
        return "shorter name" if names[wrong] < names[meant] else "shared word"

    rng, known, used, found = random.Random(seed), set(graph.links), Counter[str](), dict[Link, Link]()
    for link in rng.sample(graph.links, len(graph.links)):
        meant = link[side := rng.choice((0, 2))]
        if len(found) == int(RATE * len(graph.links)):
            break
        near = {other for word in names[meant] for other in bearers[word]} - {link[0], link[2]}
        if used[meant] < 3 and (pool := sorted(other for other in near if relation(other, meant) == kind)):
            wrong = _with_end(link, side, rng.choice(pool))
            if wrong not in known and wrong not in found:
                found[wrong] = link
                used[meant] += 1
    return found


class Quality(NamedTuple):
    fmrr: float
    """The mean reciprocal of the errors' filtered ranks. 1 is best."""
    fmr: float
    """Their mean, as a share of all links. One half is chance."""
    precision: float
    """The share of errors among the 1% of links with the lowest scores."""


def quality(scores: Mapping[Link, float], errors: Collection[Link]) -> Quality:
    """An error's filtered rank is its rank among the correct links. Ties take the mean, here and for precision."""
    wrong = set(errors)
    correct = sorted(score for link, score in scores.items() if link not in wrong)
    own = sorted(scores[error] for error in wrong)
    ranks = [1 + (bisect_left(correct, score) + bisect_right(correct, score)) / 2 for score in own]
    ordered, top = sorted(scores.values()), max(1, len(scores) // 100)
    cut = ordered[top - 1]
    below, tied = bisect_left(ordered, cut), ordered.count(cut)
    hits = bisect_left(own, cut) + own.count(cut) * (top - below) / tied
    return Quality(fmean(1 / rank for rank in ranks), fmean(ranks) / len(scores), hits / top)
