"""What single nodes reach when a cascade may not enter certain others."""

import numpy as np
from numpy.typing import ArrayLike

from imlib.arrays import Floats
from imlib.checks import whole_number
from imlib.diffusion.models import Model, require_cascade
from imlib.diffusion.tables import outgoing
from imlib.diffusion.threads import Batch, in_batches
from imlib.diffusion.work import tally
from imlib.kernels.blocked import total_reach
from imlib.networks.graph import Graph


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
