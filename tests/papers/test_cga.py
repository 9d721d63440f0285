import networkx as nx
import numpy as np
import pytest
from exact import chances, tiny_graph

import imlib
from imlib.diffusion.models import arc_probabilities
from imlib.papers.sa.cga import find_communities, propagate_labels, within

MODELS = [imlib.IC(0.3), imlib.IC("weight"), imlib.WeightedCascade(), imlib.SIR(0.2)]


def test_labels_stop_at_a_bridge():
    graph = imlib.load(nx.barbell_graph(8, 0))
    label = propagate_labels(16, graph.tails, graph.indices, np.random.default_rng(0))
    assert len({*label[:8]}) == len({*label[8:]}) == 1
    assert label[0] != label[8]


@pytest.mark.parametrize(("threshold", "count"), [(0.3, 1), (2, 2)])
def test_the_threshold_decides_whether_equal_communities_merge(threshold, count):
    # In a clique of even size, two labels can change places for ever.
    graph, rng = imlib.load(nx.barbell_graph(9, 0)), np.random.default_rng(0)
    assert len({*find_communities(graph, imlib.IC(1), rng, threshold)}) == count


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_cutting_keeps_the_probabilities_inside_communities(directed, model):
    network = tiny_graph(0, 10, 40, directed)
    cut, cut_model = within(imlib.load(network), model, np.arange(10) % 2)
    arcs = zip(cut.tails.tolist(), cut.indices.tolist(), strict=True)
    found = dict(zip(arcs, arc_probabilities(cut, cut_model), strict=True))
    assert found == {(u, v): p for (u, v), p in chances(network, model).items() if (u - v) % 2 == 0}


def test_a_cascade_counts_only_inside_its_community():
    network = nx.DiGraph([(0, 1), (0, 2), (0, 3), (4, 5)])
    assert imlib.select("cga", network, 1, imlib.IC(1), 0, communities=[range(6)]) == [0]
    apart = [[0], [1, 2, 3], [4, 5]]
    assert imlib.select("cga", network, 1, imlib.IC(1), 0, communities=apart) == [4]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_degenerate_networks(model):
    for network, k in [(nx.empty_graph(1), 1), (nx.empty_graph(4), 2), (tiny_graph(0), 6)]:
        assert len({*imlib.select("cga", network, k, model, 0, runs=100)}) == k


@pytest.mark.parametrize("communities", [[[0, 1]], [[0, 1], [1, 2]], [[0, 1, 2, 9]], 3])
def test_communities_must_be_a_partition(communities):
    with pytest.raises(imlib.InputError, match="communities|not a node"):
        imlib.select("cga", nx.path_graph(3), 1, imlib.IC(0.1), communities=communities)
