"""The k-core decomposition."""

import numpy as np

from imlib.arrays import Ints
from imlib.kernels.jit import kernel


@kernel
def peel(indptr: Ints, heads: Ints) -> Ints:
    """Each node's core number in a simple undirected graph, in time linear in its edges."""
    n = len(indptr) - 1
    core = np.empty(n, np.int64)
    # `order` keeps the nodes sorted by remaining degree; `begins[d]` is where degree d starts.
    begins = np.zeros(n + 2, np.int64)
    for node in range(n):
        core[node] = indptr[node + 1] - indptr[node]
        begins[core[node] + 2] += 1
    for degree in range(n + 1):
        begins[degree + 1] += begins[degree]
    order, place = np.empty(n, np.int64), np.empty(n, np.int64)
    for node in range(n):
        place[node] = begins[core[node] + 1]
        order[place[node]] = node
        begins[core[node] + 1] += 1
    for position in range(n):
        node = order[position]
        for arc in range(indptr[node], indptr[node + 1]):
            head = heads[arc]
            if core[head] > core[node]:
                front = begins[core[head]]
                displaced = order[front]
                order[front], order[place[head]] = head, displaced
                place[displaced], place[head] = place[head], front
                begins[core[head]] += 1
                core[head] -= 1
    return core
