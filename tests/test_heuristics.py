"""The structural measures against NetworkX, and the heuristics on worked examples."""

import networkx as nx
import numpy as np
import pytest

import imlib
from imlib.diffusion import structure
from imlib.papers.nccdh import neighbourhood_coreness

MODEL = imlib.IC(0.1)


@pytest.fixture(params=range(6))
def network(request):
    return nx.gnm_random_graph(60, 50 + 60 * request.param, request.param, request.param % 2)


def test_shape_matches_networkx(network):
    graph, simple = imlib.load(network), nx.Graph(network)
    local, transitivity = structure.clustering(graph)
    assert dict(enumerate(structure.core_numbers(graph))) == nx.core_number(simple)
    assert dict(enumerate(local)) == pytest.approx(nx.clustering(simple))
    assert transitivity == pytest.approx(nx.transitivity(simple))
    assert structure.assortativity(graph) == pytest.approx(
        nx.degree_assortativity_coefficient(simple)
    )
    sizes = sorted(map(len, nx.connected_components(simple)), reverse=True)
    assert structure.component_sizes(graph).tolist() == sizes


def test_pagerank_matches_networkx(network):
    scores = structure.pagerank_scores(imlib.load(network))
    assert dict(enumerate(scores)) == pytest.approx(
        nx.pagerank(network, tol=1e-12, max_iter=999), abs=1e-8
    )


def test_pagerank_seeds_the_source_not_the_sink():
    fans = nx.DiGraph([("source", n) for n in range(4)] + [(n, "sink") for n in range(4)])
    assert imlib.select("pagerank", fans, 1, MODEL) == ["source"]
    assert imlib.select("pagerank", fans, 1, MODEL, reverse=False) == ["sink"]


def test_k_shell_takes_the_innermost_nodes(network):
    core = nx.core_number(nx.Graph(network))
    chosen = [core[node] for node in imlib.select("k-shell", network, 20, MODEL, rng=0)]
    assert chosen == sorted(core.values(), reverse=True)[:20]


def test_degree_discount_is_not_plain_degree():
    edges = [(0, n) for n in range(1, 7)] + [(1, n) for n in range(7, 11)]
    edges += [(11, n) for n in range(12, 16)]
    assert imlib.select("degree", edges, 2, MODEL) == [0, 1]
    assert imlib.select("degree-discount", edges, 2, MODEL) == [0, 11]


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
