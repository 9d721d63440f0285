"""Try the arcs of many active nodes at once.

Node by node, the processor would guess wrong at nearly every "is there another live arc?".
A wave instead runs four plain loops without such branches: lay the nodes' rows end to end,
take strides along them, match each footprint to its node, and look up its arc.
"""

from typing import NamedTuple

import numpy as np

from imlib.arrays import Floats, Ints
from imlib.kernels.arcs import Arcs, degree_of, head_at
from imlib.kernels.jit import inline
from imlib.kernels.random import State, exponential

WAVE_NODES = 256
WAVE_STRIDES = 512


class Wave(NamedTuple):
    """One thread's working space for a wave."""

    bounds: Floats  # where each node's row starts
    sure: Ints  # the queue positions of the nodes that may have sure arcs
    footprints: Floats
    owner: Ints  # per footprint: its node's place in the wave
    found: Ints  # per footprint: the head of its arc


def new_wave() -> Wave:
    """Working space for a wave."""
    sure, owner, found = (np.empty(n, np.int32) for n in (WAVE_NODES, WAVE_STRIDES, WAVE_STRIDES))
    return Wave(np.zeros(WAVE_NODES + 1), sure, np.empty(WAVE_STRIDES), owner, found)


@inline
def lay_out(arcs: Arcs, queue: Ints, start: int, stop: int, wave: Wave) -> tuple[float, int, int]:
    """Lay out the rows of `queue[start:stop]`, at most `WAVE_NODES` of them.

    Returns their length, their number of arcs, and how many entries `wave.sure` has.
    """
    length, edges, sure = 0.0, 0, 0
    for position in range(start, stop):
        node = queue[np.uint64(position)]
        total = arcs.total[np.uint32(node)]
        length += total
        wave.bounds[np.uint64(position - start + 1)] = length
        edges += degree_of(arcs.indptr, node)
        if len(arcs.sure_heads):
            wave.sure[np.uint64(sure)] = position
            # An even row with sure arcs has no length, which spares a look at memory.
            sure += degree_of(arcs.sure_ptr, node) > 0 if len(arcs.slots) else total == 0
    return length, edges, sure


@inline
def stride(
    arcs: Arcs, queue: Ints, start: int, length: float, wave: Wave, state: State, walk: float
) -> tuple[int, State, float]:
    """Walk on from `walk` to `length`, or until the wave is full; fill `owner` and `found`.

    Returns the number of footprints, the state and where the next footprint falls.
    """
    count = 0
    while walk < length and count < WAVE_STRIDES:
        wave.footprints[np.uint64(count)] = walk
        state, gap = exponential(state)
        walk += gap
        count += 1
    place = step = np.uint64(0)
    while step < np.uint64(count):
        wave.owner[step] = place
        beyond = wave.footprints[step] >= wave.bounds[place + np.uint64(1)]
        place += np.uint64(beyond)
        step += np.uint64(not beyond)
    for index in range(count):
        owner = np.uint32(wave.owner[index])
        distance = wave.footprints[index] - wave.bounds[owner]
        wave.found[index], _ = head_at(arcs, queue[np.uint64(start + owner)], distance)
    return count, state, walk
