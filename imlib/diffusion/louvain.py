"""Communities by the Louvain method. NetworkX's takes far longer than the methods that need it."""

import numpy as np
import scipy.sparse

from imlib.arrays import Ints
from imlib.kernels.louvain import move_nodes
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
