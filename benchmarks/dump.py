"""Graphs shaped like a whole release of DBpedia: the links of `grow.py`, with literals and `owl:sameAs`.

Every individual has a label, a page link, two names in other data sets, and the dates and numbers that suit its class;
some have a long abstract. That makes about ten triples. The mistakes are of DBpedia's kinds, at rates that are chosen
and not measured: a second value of a functional property, an impossible date, a year for a date, a birth date on what
is no person, two individuals that claim one outside name, and placeholder names that some forty claim.
"""

import gzip
import random
import re
from itertools import groupby, islice

from benchmarks.grow import ASSERTIONS_PER_INDIVIDUAL, lines_of
from benchmarks.measuring import DBPEDIA, datasets
from miner.rdf.vocabulary import OWL, RDFS, XSD

KNOWN = {10_000: 23_970, 100_000: 654_791, 1_000_000: 12_930_334}
"""The justifications for so many individuals, with the DBpedia ontology, by an independent counter."""

_DBO = "http://dbpedia.org/ontology/"
_WORDS = [
    "river",
    "école",
    "Straße",
    "東京",
    r"\"quoted\"",
    "north",
    r"line\nbreak",
    "city",
    "of",
    "the",
    "1999",
    "a <b>",
]


def dump(individuals, path):
    """The graph depends on its size alone."""
    branches, chance = _branches(), random.Random("extras 0")
    links = lines_of(round(individuals * ASSERTIONS_PER_INDIVIDUAL))
    by_subject = groupby(links, key=lambda line: line[: line.index(" ")])
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for number, (subject, lines) in enumerate(islice(by_subject, individuals)):
            lines = [line for line in lines if line.count(subject) == 1]  # The independent counter knows no self-links.
            more = dict.fromkeys(_more(number, branches.get(lines[0].split()[2]), individuals, chance))
            file.writelines([*lines, *(f"{subject} {prop} {value} .\n" for prop, value in more)])
    return path


def _branches():
    """For each class below Person, Place or Work, the name of that one."""
    with gzip.open(datasets() / DBPEDIA, "rt", encoding="utf-8") as file:
        classes = re.findall(r'<owl:Class rdf:about="(.*?)">(.*?)</owl:Class>', file.read(), re.S)
    parents = {name: re.findall(rf'subClassOf rdf:resource="({_DBO}.*?)"', body) for name, body in classes}

    def branch(name):
        if name.removeprefix(_DBO) in _VALUES:
            return name.removeprefix(_DBO)
        return next(filter(None, map(branch, parents.get(name, ()))), None)

    return {f"<{name}>": branch(name) for name in parents}


def _date(chance):
    year, luck = chance.randrange(1500, 2016), chance.random()
    if luck < 0.005:
        return f'"{year}-{chance.choice(("0-0", "02-30", "13-01"))}"^^{XSD.date}'
    if luck < 0.015:
        return f'"{year}"^^{XSD.gYear}'
    return f'"{year}-{chance.randrange(1, 13):02}-{chance.randrange(1, 29):02}"^^{XSD.date}'


def _length(chance):
    return f'"{chance.randrange(10**6) / 100}"^^{XSD.double}'


def _count(chance):
    return f'"{chance.randrange(10**7)}"^^{XSD.nonNegativeInteger}'


_VALUES = {
    "Person": (("birthDate", _date), ("deathDate", _date), ("height", _length)),
    "Place": (("populationTotal", _count), ("elevation", _length), ("areaTotal", _length)),
    "Work": (("releaseDate", _date), ("runtime", _length)),
}


def _more(number, branch, individuals, chance):
    yield RDFS.label, f'"{chance.choice(_WORDS)} {number}"@en'
    if chance.random() < 0.2:
        yield f"<{_DBO}abstract>", f'"{" ".join(chance.choices(_WORDS, k=60))}"@en'
    yield f"<{_DBO}wikiPageWikiLink>", f"<http://example.org/resource/Entity_{chance.randrange(individuals)}>"
    stray = (("birthDate", _date),) if chance.random() < 0.003 else ()
    for name, value in _VALUES.get(branch, ()) + stray:
        for _ in range(2 if chance.random() < 0.02 else 1):
            yield f"<{_DBO}{name}>", value(chance)
    yield OWL.sameAs, f"<http://de.example.org/resource/Ding_{number}>"
    if (luck := chance.random()) < 0.0004:
        name = f"Unknown_{chance.randrange(1 + individuals // 100_000)}"
    else:
        name = f"Q{chance.randrange(individuals) if luck < 0.01 else number}"
    yield OWL.sameAs, f"<http://other.example.org/entity/{name}>"
