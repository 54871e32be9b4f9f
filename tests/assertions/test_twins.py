import networkx as nx
import numpy as np

from miner.assertions.twins import find_twins
from miner.indexing import NONE
from tests.graphs import one_module, twinned_triples


def labelled(graph, singled_out):
    found = nx.DiGraph()
    found.add_nodes_from((node, {"label": {node == singled_out}}) for node in range(len(graph.term)))
    for source, feature, target in zip(graph.source, graph.feature, graph.target, strict=True):
        if target == NONE:
            found.nodes[source]["label"].add(graph.features[feature])
        else:
            found.add_edge(source, target, label={feature, *found.get_edge_data(source, target, {}).get("label", ())})
    return found


def test_a_symmetry_of_the_graph_maps_the_nodes_of_an_orbit_onto_each_other():
    same, moved = nx.isomorphism.categorical_node_match("label", None), 0
    for seed in range(12):
        graph = one_module(twinned_triples(seed)).graph
        orbit = find_twins(graph, graph.module).orbit
        for members in (np.flatnonzero(orbit == number) for number in np.flatnonzero(np.bincount(orbit) > 1)):
            assert nx.is_isomorphic(labelled(graph, members[0]), labelled(graph, members[-1]), same, same)
            moved += 1
    assert moved > 12


def test_trees_on_a_hub_are_twins_whole():
    spokes = [triple for n in range(9) for triple in (("<hub>", "<p>", f"<a{n}>"), (f"<a{n}>", "<q>", f"<b{n}>"))]
    graph = one_module(spokes).graph
    twins = find_twins(graph, graph.module)
    assert (len(set(twins.orbit)), (twins.highest < 2).sum()) == (3, 5)
