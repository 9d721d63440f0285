"""A random network, saved in each layout by each library, loads as itself or is refused."""

import csv
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import imlib

NAMES = ["Ann", "Bob", "Zoë", "NA", "007", "x-1", "u", "v", "p", "C#", "node1", "Dee", "i", "j"]


def table(network):
    return nx.to_pandas_edgelist(network)


def with_csv(rows, path, **dialect):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, **dialect).writerows(rows)


def triples(network):
    return list(network.edges(data="weight"))


# Each saves a network to a path, or returns an object. The letters say what it keeps:
# d the direction, w the weights, i the isolated nodes, and n the names.
SAVERS = {
    "edgelist": ("wn", nx.write_edgelist),
    "bare edgelist": ("n", lambda g, p: nx.write_edgelist(g, p, data=False)),
    "weighted edgelist": ("n", nx.write_weighted_edgelist),
    "adjlist": ("in", nx.write_adjlist),
    "multiline adjlist": ("win", nx.write_multiline_adjlist),
    "graphml": ("dwin", nx.write_graphml),
    "gexf": ("dwin", nx.write_gexf),
    "gml": ("dwin", nx.write_gml),
    "pajek": ("dwin", nx.write_pajek),
    "csv": ("wn", lambda g, p: table(g).to_csv(p)),
    "german csv": ("wn", lambda g, p: table(g).to_csv(p, sep=";", decimal=",", index=False)),
    "matrix csv": ("dwin", lambda g, p: nx.to_pandas_adjacency(g).to_csv(p)),
    "headed matrix": ("dwin", lambda g, p: nx.to_pandas_adjacency(g).to_csv(p, index=False)),
    "savetxt matrix": ("dwi", lambda g, p: np.savetxt(p, nx.to_numpy_array(g))),
    "savetxt bits": ("di", lambda g, p: np.savetxt(p, nx.to_numpy_array(g) > 0, "%d", ",")),
    "savetxt edges": ("", lambda g, p: np.savetxt(p, triples(g))),
    "csv module": ("n", lambda g, p: with_csv(g.edges, p, quoting=csv.QUOTE_ALL)),
    "csv lists": ("in", lambda g, p: with_csv([[u, *g[u]] for u in g], p)),
    "matrix market": ("dwi", lambda g, p: scipy.io.mmwrite(p, nx.to_scipy_sparse_array(g))),
    "frame": ("wn", lambda g, _: table(g)),
    "matrix frame": ("dwin", lambda g, _: nx.to_pandas_adjacency(g)),
    "plain frame": ("dwi", lambda g, _: pd.DataFrame(nx.to_numpy_array(g))),
    "array": ("dwi", lambda g, _: nx.to_numpy_array(g)),
    "array of triples": ("w", lambda g, _: np.array(triples(g))),
    "sparse": ("dwi", lambda g, _: nx.to_scipy_sparse_array(g)),
    "triples": ("wn", lambda g, _: triples(g)),
    "lists": ("in", lambda g, _: nx.to_dict_of_lists(g)),
    "dicts": ("win", lambda g, _: nx.to_dict_of_dicts(g)),
}


def random_network(rng, named):
    n = int(rng.integers(3, 13))
    network = nx.gnm_random_graph(n, rng.integers(2, 2 * n), int(rng.integers(99)), rng.integers(2))
    nx.set_edge_attributes(
        network, {e: round(rng.uniform(0.01, 0.99), 4) for e in network.edges}, "weight"
    )
    return (
        nx.relabel_nodes(network, dict(enumerate(rng.permutation(NAMES).tolist())))
        if named
        else network
    )


def described(network, keeps, first=0):
    def name(node):
        return str(node - first if first else node)

    arcs = network.to_directed().edges(data="weight")
    weights = {(name(u), name(v)): round(w, 9) if "w" in keeps else None for u, v, w in arcs}
    return weights, {*map(name, network)} if "i" in keeps else None


@pytest.mark.parametrize("layout", SAVERS)
def test_a_saved_network_comes_back(tmp_path, layout):
    (keeps, save), rng, loaded = SAVERS[layout], np.random.default_rng(0), 0
    path = tmp_path / ("saved.mtx" if layout == "matrix market" else "saved.txt")
    for turn in range(30):
        network = random_network(rng, named="n" in keeps and turn % 2)
        source = save(network, path)
        directed = None if "d" in keeps else network.is_directed()
        with warnings.catch_warnings(record=True, action="always") as said:
            try:
                graph = imlib.load(path if source is None else source, directed)
            except imlib.InputError:
                continue
        found = described(graph.to_networkx(), keeps, first=int(layout == "matrix market"))
        assert found == described(network, keeps), (turn, [str(x.message) for x in said])
        loaded += 1
    assert loaded >= 24 or layout in ("multiline adjlist", "csv lists")
