"""Replace members of seed sets at random, without ever repeating a node within a set."""

from imlib.arrays import Bools, Ints
from imlib.kernels.jit import inline, kernel
from imlib.kernels.random import below, stream


@inline
def _exhausted(pool: Ints, held: Ints) -> bool:
    free = 0
    for node in pool:
        free += held[node] == 0
    return free == 0


@kernel
def redraw_slots(sets: Ints, where: Bools, pool: Ints, sizes: Ints, held: Ints, key: int) -> None:
    """Fill the marked slots of row i with unused nodes from the first `sizes[i]` of the pool.

    A slot stays as it is if there is no such node. `held` is scratch space, all 0: it counts,
    since a row may come with a repeated node in a marked slot.
    """
    count, k = sets.shape
    for index in range(count):
        seeds, size, state = sets[index], sizes[index], stream(key, index)
        for node in seeds:
            held[node] += 1
        for slot in range(k):
            if not where[index, slot]:
                continue
            if size <= k and _exhausted(pool[:size], held):
                break
            state, place = below(state, size)
            while held[pool[place]]:
                state, place = below(state, size)
            held[seeds[slot]] -= 1
            held[pool[place]] = 1
            seeds[slot] = pool[place]
        for node in seeds:
            held[node] = 0
