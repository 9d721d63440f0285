"""Communities by the Louvain method. NetworkX's takes far longer than the methods that need it."""

import numpy as np
import scipy.sparse

from imlib.arrays import Floats, Ints
from imlib.kernels.jit import kernel
from imlib.networks.graph import Graph

LEAST_GAIN = 1e-4  # of modularity, for another sweep to be worth making


def louvain(graph: Graph) -> Ints:
    """Each node's community, numbered from 0, with directions forgotten. It is deterministic."""
    links, community = graph.undirected().adjacency(), np.arange(graph.n_nodes)
    while links.nnz:
        n, strength = links.shape[0], links.sum(axis=1)
        rows = links.indptr.astype(np.int64), links.indices.astype(np.int32), links.data
        home, volume = np.arange(n), strength.copy()
        while move_nodes(*rows, strength, home, volume) > LEAST_GAIN:
            pass
        names, home = np.unique(home, return_inverse=True)
        if len(names) == n:
            break
        members = scipy.sparse.csr_array((np.ones(n), (np.arange(n), home)))
        links, community = (members.T @ links @ members).tocsr(), home[community]
    return community


@kernel
def move_nodes(
    indptr: Ints, indices: Ints, weights: Floats, strength: Floats, home: Ints, volume: Floats
) -> float:
    """Give each node in turn to the community that gains most modularity; return the total gain.

    `home` is each node's community and `volume` each community's strength. Both are updated.
    """
    n, total, gained = len(home), 0.0, 0.0
    for value in strength:
        total += value
    links, met = np.zeros(n), np.zeros(n + 1, np.int64)
    for node in range(n):
        count, own = 0, home[node]
        for arc in range(indptr[node], indptr[node + 1]):
            if indices[arc] != node:
                community = met[count] = home[indices[arc]]
                count += links[community] == 0
                links[community] += weights[arc]
        volume[own] -= strength[node]
        share = strength[node] / total
        best = stay = links[own] - share * volume[own]
        for community in met[:count]:
            gain = links[community] - share * volume[community]
            if gain > best:
                best, home[node] = gain, community
            links[community] = 0
        volume[home[node]] += strength[node]
        gained += 2 * (best - stay) / total
    return gained
