"""NCCDH and the rivals that rank by shell, against NetworkX and a plain-Python twin."""

import networkx as nx
import numpy as np
import pytest

import imlib
from imlib.baselines import structure
from imlib.papers.nccdh import neighbourhood_coreness

MODEL = imlib.IC(0.1)


def test_k_shell_takes_the_innermost_nodes(network):
    core = nx.core_number(nx.Graph(network))
    chosen = [core[node] for node in imlib.select("k-shell", network, 20, MODEL, rng=0)]
    assert chosen == sorted(core.values(), reverse=True)[:20]


def test_cca_and_mcc_skip_the_neighbours_of_seeds():
    network = nx.complete_graph(4)
    network.add_edges_from([(0, 4), (4, 5), (4, 6), (5, 6), (4, 7), (7, 8), (7, 9)])
    assert imlib.select("cca", network, 3, MODEL, ties="index") == [0, 5, 7]
    pairs = {tuple(imlib.select("mcc", network, 2, MODEL, rng)) for rng in range(40)}
    assert {first for first, _ in pairs} == {0, 1, 2, 3}
    assert not any(network.has_edge(*pair) for pair in pairs)


def nccdh_twin(network, k, printed):
    network = nx.Graph(network)
    core = nx.core_number(network)
    score = {v: sum(core[w] for w in network[v]) for v in network}
    seeds, covered = [], set()
    while len(seeds) < k:
        left = [v for v in network if v not in covered] or [v for v in network if v not in seeds]
        seeds.append(seed := max(left, key=score.get))
        covered.add(seed)
        for other in set(network[seed]) - covered:
            if core[other] == core[seed]:
                covered.add(other)
            else:
                score[other] -= score[seed] if printed else core[seed]
    return seeds


@pytest.mark.parametrize("discount", ["core", "printed"])
def test_nccdh_matches_a_plain_python_twin(network, discount):
    seeds = imlib.select("nccdh", network, 60, MODEL, discount=discount)
    assert seeds == nccdh_twin(network, 60, discount == "printed")


def test_neighbourhood_coreness_of_a_clique_with_a_tail():
    graph = imlib.load(nx.lollipop_graph(4, 2))
    scores = neighbourhood_coreness(graph, structure.core_numbers(graph))
    assert np.array_equal(scores, [9, 9, 9, 10, 4, 1])
