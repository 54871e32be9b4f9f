"""Graphs with regularities to learn."""

import random
from itertools import product

from miner.learning.link_graph import read_graph
from miner.sources import from_triples
from tests.samples import ex, triples_of

_TOWNS = """Ashford Brighton Carlisle Dundee Exeter Falkirk Glasgow Hereford Ipswich Jarrow Kendal Lincoln Margate
Norwich Oxford Preston Reading Salisbury Truro Wakefield"""
TOWNS = _TOWNS.split()
SCENES = ["folk", "jazz", "opera", "punk"]


def link(text):
    return tuple(map(ex, text.split()))


def graph_of(turtle):
    return read_graph(from_triples(triples_of(turtle)))


def league(players=200):
    """Player i lives in town i % 20, is on its club's list, and plays for that club."""
    lines = [":Player rdfs:subClassOf :Person . :Town rdfs:subClassOf :Place ."]
    for town in TOWNS:
        lines += [f":{town} a :Town .", f":{town}_Rovers a :Club ; :basedIn :{town} ."]
    for number in range(players):
        town = TOWNS[number % len(TOWNS)]
        lines.append(f":p{number} a :Player ; :livesIn :{town} ; :playsFor :{town}_Rovers .")
        lines.append(f":{town}_Rovers :lists :p{number} .")
    return "\n".join(lines) + "\n"


def scenes(members=30):
    """Each person has two of the three tastes of a scene. Only who shares which tastes tells the scenes apart."""
    lines = [f":{scene}{taste} a :Taste ." for scene in SCENES for taste in range(3)]
    for scene, number in product(SCENES, range(members)):
        lines.append(
            f":{scene}Fan{number} a :Person ; :likes :{scene}{number % 3} ; :plays :{scene}{(number + 1) % 3} ."
        )
    return "\n".join(lines) + "\n"


def tangle(seed, individuals=14, links=70):
    """A dense graph with loops, parallel links, blank nodes, literals and a cycle of subclasses."""
    rng = random.Random(seed)
    names = [f":i{number}" for number in range(individuals - 2)] + ["_:a", "_:b"]
    lines = [":A rdfs:subClassOf :B . :B rdfs:subClassOf :A , [ rdfs:subClassOf :C ] . :D rdfs:subClassOf :C ."]
    lines += [f"{name} a :{cls} ." for name in names for cls in rng.sample("ABCDE", rng.randrange(3))]
    lines += [f"{rng.choice(names)} :{rng.choice(['p', 'q', 'service'])} {rng.choice(names)} ." for _ in range(links)]
    lines += [f'{name} :q "shared" .' for name in rng.sample(names, 5)]
    return "\n".join(lines)
