"""Cascades from one node that may not enter certain others, on worlds that never change.

Which of a node's arcs are live depends only on the key, the world and the node. So blocking one
more node can only shrink a cascade, world by world, and an old estimate bounds a new one.
"""

import numpy as np
from numpy.typing import ArrayLike

from imlib.arrays import Bools, Floats, Ints
from imlib.checks import whole_number
from imlib.diffusion.models import Model, require_cascade
from imlib.diffusion.tables import outgoing
from imlib.kernels.arcs import Arcs, degree_of, enqueue, new_mark
from imlib.kernels.cascade import follow_row
from imlib.kernels.jit import inline
from imlib.kernels.random import stream
from imlib.networks.graph import Graph
from imlib.runtime.threads import Batch, in_batches
from imlib.runtime.work import tally


def blocked_reach(
    graph: Graph, model: Model, nodes: ArrayLike, blocked: ArrayLike, key: int, runs: int
) -> Floats:
    """The mean number of other nodes that each of `nodes` activates without entering `blocked`.

    `key` fixes the `runs` worlds, so with the same key a further block never raises a value.
    """
    require_cascade(model, "a blocked cascade")
    arcs, sources = outgoing(graph, model), graph.check_nodes(nodes)
    worlds = whole_number("key", key, 0, 2**63 - 1), whole_number("runs", runs, 1, 2**31)
    closed, totals = np.zeros(graph.n_nodes, bool), np.zeros(len(sources), np.int64)
    closed[graph.check_nodes(blocked)] = True

    def new_worker() -> Batch[int]:
        queue, seen = np.zeros((2, graph.n_nodes + 1), np.int32)
        return lambda start, stop: total_reach(
            arcs, sources[start:stop], closed, *worlds, queue, seen, totals[start:stop]
        )

    edges = sum(in_batches(len(sources), new_worker, "nodes"))
    tally(cascades=len(sources) * runs, edges=edges, evaluations=len(sources))
    return totals / runs


@inline
def _reach(
    arcs: Arcs, source: int, blocked: Bools, key: int, world: int, queue: Ints, seen: Ints
) -> tuple[int, int]:
    """How many nodes `source` activates in one world, and how many arcs leave them and it."""
    mark, done, active, edges = new_mark(seen), 0, 0, 0
    size = enqueue(queue, 0, seen, mark, source)
    while done < size:
        node = queue[np.uint64(done)]
        done += 1
        if blocked[node]:
            continue
        active += 1
        edges += degree_of(arcs.indptr, node)
        size = follow_row(arcs, node, stream(key, world * len(blocked) + node), queue, size, seen)
    return max(active - 1, 0), edges


@inline
def total_reach(
    arcs: Arcs,
    sources: Ints,
    blocked: Bools,
    key: int,
    worlds: int,
    queue: Ints,
    seen: Ints,
    out: Ints,
) -> int:
    """Add to `out` what each source activates in all the worlds. Returns the arcs examined.

    `queue` and `seen` are scratch space, with one slot per node and one more.
    """
    edges = 0
    for slot in range(len(sources)):
        for world in range(worlds):
            reached, tried = _reach(arcs, sources[slot], blocked, key, world, queue, seen)
            out[slot] += reached
            edges += tried
    return edges
