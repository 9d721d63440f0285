"""Draw whole worlds within a memory budget, and turn their components into a `Cover`."""

from itertools import chain

import numpy as np

from imlib.arrays import Ints
from imlib.checks import InputError, whole_number
from imlib.covering.budget import BUFFER_MEMBERS, MEMORY_MB, MOST_SETS, room_for
from imlib.covering.cover import Cover, with_singletons
from imlib.diffusion.models import Model
from imlib.diffusion.tables import is_symmetric, single_edges
from imlib.kernels.random import new_key
from imlib.kernels.worlds import draw_components
from imlib.networks.graph import Graph
from imlib.runtime.threads import Batch, in_batches
from imlib.runtime.work import caveat, tally


def sample_worlds(
    graph: Graph, model: Model, runs: int, rng: np.random.Generator, memory_mb: float = MEMORY_MB
) -> Cover:
    """The components of `runs` worlds, each weighted by its size; fewer if memory is short."""
    if not is_symmetric(graph, model):
        raise InputError(f"worlds have components only under IC on an undirected network: {model}")
    n, edges, key = graph.n_nodes, single_edges(graph, model), new_key(rng)
    runs, room, drawn = whole_number("runs", runs, 1, MOST_SETS), room_for(memory_mb), [0]

    def new_worker() -> Batch[list[tuple[Ints, Ints, Ints]]]:
        buffers = np.empty(BUFFER_MEMBERS + n, np.int32), np.empty(BUFFER_MEMBERS + n, np.int32)

        def batch(start: int, stop: int) -> list[tuple[Ints, Ints, Ints]]:
            pieces: list[tuple[Ints, Ints, Ints]] = []
            while start < stop:
                ends = np.empty(stop - start, np.int64)
                worlds, kept, used = draw_components(
                    edges, key, start, stop - start, *buffers, ends
                )
                pieces.append((buffers[0][:kept].copy(), buffers[1][:used].copy(), ends[:worlds]))
                drawn.append(used)
                start += worlds
            return pieces

        return batch

    sizes, members, count = [], [], 0
    appearances = np.zeros(n, np.int64)
    batches = in_batches(runs, new_worker, "worlds", lambda: sum(drawn) > room)
    for piece_sizes, piece_members, ends in chain(*batches):
        worlds = max(int(np.searchsorted(ends, room, "right")), count == 0)
        used = int(ends[worlds - 1]) if worlds else 0
        sizes.append(piece_sizes[: np.searchsorted(np.cumsum(piece_sizes), used, "right")])
        members.append(piece_members[:used])
        appearances += np.bincount(members[-1], minlength=n)
        count, room = count + worlds, room - used
        if worlds < len(ends):
            break
    if count < runs / 2:  # a small shortfall barely widens the error, and `Work` has the count
        caveat(f"the memory budget held {count} of {runs} worlds")
    tally(worlds=count, edges=count * graph.n_edges)
    alone = (count - appearances).astype(np.int32)
    return with_singletons(sizes, members, np.concatenate(sizes), alone, 1 / count)
