"""The inner loop of the Louvain method: move single nodes between communities."""

import numpy as np

from imlib.arrays import Floats, Ints
from imlib.kernels.jit import kernel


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
