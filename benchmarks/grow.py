"""Graphs of any size with the statistics of db50k, a real sample of DBpedia.

Every individual imitates an entity of the sample. It takes one of that entity's classes and about three links, drawn
from those of the entities with this class. A link ends at an imitation of the real link's target, popular ones more
often, so that hubs and the sample's mistakes both carry over. The graph depends on its size alone.
"""

import gzip
import random
from collections import defaultdict
from itertools import count, islice

from benchmarks.measuring import datasets
from miner.rdf.vocabulary import RDF

KNOWN = {
    100_000: (77_247, 30_665, 143),
    1_000_000: (1_771_932, 770_184, 239),
    22_955_173: (120_471_041, 53_842_916, 297),
}
"""Justifications, conflicts and anti-patterns with the DBpedia ontology, by an independent counter."""

ASSERTIONS_PER_INDIVIDUAL = 3.9


def grow(size, path):
    with path.open("w", encoding="utf-8") as file:
        file.writelines(islice(lines_of(size), size))
    return path


def _sample(datasets):
    classes, links = defaultdict(list), defaultdict(list)
    with gzip.open(datasets / "dbpedia/db50k.nt.gz", "rt", encoding="utf-8") as file:
        for subject, predicate, obj in sorted(line.split()[:3] for line in file):
            if predicate == RDF.type:
                classes[subject].append(obj)
            else:
                links[subject].append((predicate, obj))
    number = {entity: position for position, entity in enumerate(sorted(classes))}
    links_of_class = defaultdict(list)
    for entity in number:
        for cls in classes[entity]:
            links_of_class[cls] += [(predicate, number[obj]) for predicate, obj in links[entity] if obj in number]
    return [classes[entity] for entity in number], links_of_class


def lines_of(size):
    """Without end. The size tells how many individuals the links spread over."""
    (classes, links_of_class), chance = _sample(datasets()), random.Random(0)
    copies = max(1, round(size / ASSERTIONS_PER_INDIVIDUAL / len(classes)))

    def pick(items):
        return items[int(chance.random() * len(items))]

    for individual in count():
        subject, cls = f"<http://example.org/resource/Entity_{individual}>", pick(classes[individual % len(classes)])
        yield f"{subject} {RDF.type} {cls} .\n"
        pool, drawn = links_of_class[cls], set()
        for _ in range(int(chance.random() * 7) if pool else 0):
            predicate, target = pick(pool)
            drawn.add((predicate, target + len(classes) * int(copies * chance.random() ** 3)))
        for predicate, target in sorted(drawn):
            yield f"{subject} {predicate} <http://example.org/resource/Entity_{target}> .\n"
