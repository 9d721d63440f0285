import pickle
import subprocess
import sys

import networkx as nx
import pytest
from exact import tiny_graph

import imlib


@pytest.mark.parametrize("directed", [True, False])
def test_networkx_round_trip_keeps_labels_weights_and_lone_nodes(directed):
    network = nx.relabel_nodes(tiny_graph(0, directed=directed), {0: "a", 1: (1, 2)})
    network.add_node("alone")
    graph = imlib.load(network)
    assert (graph.n_nodes, graph.n_edges, graph.directed) == (7, network.size(), directed)
    back = pickle.loads(pickle.dumps(graph)).to_networkx()
    assert list(back) == list(network)
    assert back.adj == network.adj


def test_loops_and_repeats_go_and_direction_can_be_overridden():
    edges = [(1, 2), (2, 1), (1, 2), (3, 3), (2, 4)]
    assert (imlib.load(edges).n_nodes, imlib.load(edges).n_edges) == (4, 2)
    directed = imlib.load(edges, directed=True)
    assert directed.n_edges == 3
    assert imlib.load(directed, directed=False).n_edges == 2
    assert imlib.load(nx.path_graph(3), directed=True).n_edges == 4
    assert set(directed.reversed().to_networkx().edges) == {(2, 1), (1, 2), (4, 2)}


def test_the_arrays_that_kernels_trust_are_locked():
    with pytest.raises(ValueError, match="read-only"):
        imlib.load([(0, 1)]).indices[0] = 99


def test_importing_and_loading_leave_the_heavy_libraries_out():
    program = "import imlib, sys; imlib.load('hep-th'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"pandas", "networkx", "matplotlib", "scipy.sparse", "pooch"} & set(modules)
