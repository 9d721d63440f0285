"""Draw reverse-reachable (RR) sets: the nodes that would have activated a random root."""

from typing import NamedTuple

import numpy as np

from imlib.arrays import Bools, Ints
from imlib.kernels.arcs import Arcs, arc_at, degree_of
from imlib.kernels.jit import inline
from imlib.kernels.random import State, below, exponential, stream, uniform
from imlib.kernels.waves import WAVE_NODES, Wave, lay_out, new_wave, stride


class Lanes(NamedTuple):
    """Working space for a group of sets that grow side by side, one in each lane.

    Most RR sets are too small to fill a wave alone. A node has one bit per lane in `seen`.
    """

    queue: Ints
    lane: Ints
    seen: Ints
    size: Ints
    wave: Wave


def group_size(n_nodes: int) -> int:
    """How many sets grow together: fewer on large networks, where each could be huge."""
    return min(64, max(1, 2**22 // n_nodes))


def new_lanes(n_nodes: int) -> Lanes:
    """Working space for a network of this size."""
    lanes = group_size(n_nodes)
    queue, lane = np.empty(lanes * n_nodes + 1, np.int32), np.empty(lanes * n_nodes + 1, np.uint8)
    return Lanes(queue, lane, np.zeros(n_nodes, np.int64), np.empty(lanes, np.int64), new_wave())


@inline
def _join(lanes: Lanes, end: int, node: int, lane: int, largest: int) -> int:
    """Add a node to a lane's set, unless it is there or the set has outgrown `largest`."""
    row = np.uint32(node)
    fresh = (~lanes.seen[row] >> lane & 1) & (lanes.size[lane] <= largest)
    lanes.queue[np.uint64(end)], lanes.lane[np.uint64(end)] = node, lane
    lanes.seen[row] |= fresh << lane
    lanes.size[lane] += fresh
    return end + fresh


@inline
def _grow(arcs: Arcs, lanes: Lanes, end: int, largest: int, state: State) -> tuple[int, int]:
    """Follow every live arc. Returns the queue's length and the arcs examined."""
    wave, done, edges = lanes.wave, 0, 0
    state, walk = exponential(state)
    while done < end:
        stop = min(end, done + WAVE_NODES)
        length, tried, sure = lay_out(arcs, lanes.queue, done, stop, wave)
        while walk < length:
            count, state, walk = stride(arcs, lanes.queue, done, length, wave, state, walk)
            for index in range(count):
                lane = lanes.lane[np.uint64(done + wave.owner[index])]
                end = _join(lanes, end, wave.found[index], lane, largest)
        for index in range(sure):
            node, lane = lanes.queue[wave.sure[index]], lanes.lane[wave.sure[index]]
            for arc in range(arcs.sure_ptr[node], arcs.sure_ptr[node + 1]):
                end = _join(lanes, end, arcs.sure_heads[arc], lane, largest)
        done, edges, walk = stop, edges + tried, walk - length
    return end, edges


@inline
def _climb(arcs: Arcs, lanes: Lanes, end: int, largest: int, state: State) -> tuple[int, int]:
    """Follow at most one arc from each node, as under LT, where lengths are weights."""
    done = edges = 0
    while done < end:
        node = lanes.queue[done]
        edges += degree_of(arcs.indptr, node)
        state, distance = uniform(state)
        if distance < arcs.total[node]:
            parent = arcs.heads[arc_at(arcs, node, distance)[0]]
            end = _join(lanes, end, parent, lanes.lane[done], largest)
        done += 1
    return end, edges


@inline
def draw_sets(
    incoming: Arcs,
    one_parent: bool,
    largest: int,
    lanes: Lanes,
    key: int,
    first: int,
    sizes: Ints,
    members: Ints,
) -> tuple[int, int, int]:
    """Draw a group of sets for each row of `sizes`, or fewer if `members` could overflow.

    A set that outgrows `largest` is abandoned: its size is negated, and its members are a part.
    Returns the numbers of groups drawn, members stored and arcs examined.
    """
    n, width, used, edges = len(incoming.total), len(lanes.size), 0, 0
    for group in range(len(sizes)):
        if used + width * n > len(members):
            return group, used, edges
        state = stream(key, first + group)
        for lane in range(width):
            lanes.size[lane] = 0
            state, root = below(state, n)
            _join(lanes, lane, root, lane, largest)
        if one_parent:
            end, tried = _climb(incoming, lanes, width, largest, state)
        else:
            end, tried = _grow(incoming, lanes, width, largest, state)
        edges += tried
        for lane in range(width):  # from here on, `size` is where each lane writes next
            size = lanes.size[lane]
            sizes[group, lane] = size if size <= largest else -size
            lanes.size[lane] = used
            used += size
        for position in range(end):
            node, lane = lanes.queue[position], lanes.lane[position]
            members[np.uint64(lanes.size[lane])] = node
            lanes.size[lane] += 1
            lanes.seen[np.uint32(node)] = 0
    return len(sizes), used, edges


@inline
def fold_singletons(sizes: Ints, members: Ints, alone: Ints, room: int) -> tuple[int, int, int]:
    """Count the sets of one node in `alone`, and move the larger ones to the front.

    Stops before the stored members would exceed `room`.
    Returns the numbers of sets read, sets kept and members kept.
    """
    kept = used = position = 0
    for index in range(len(sizes)):
        size = sizes[index]
        if size == 1:
            alone[members[position]] += 1
        elif size > 1:
            if used + size > room:
                return index, kept, used
            for offset in range(size):
                members[np.uint64(used + offset)] = members[np.uint64(position + offset)]
            sizes[kept] = size
            kept += 1
            used += size
        position += abs(size)
    return len(sizes), kept, used


@inline
def count_members(members: Ints, totals: Ints) -> None:
    """Add to `totals` the number of sets that hold each node."""
    for node in members:
        totals[np.uint32(node)] += 1


@inline
def keep_only(
    sizes: Ints, members: Ints, keep: Bools, new_sizes: Ints, new_members: Ints
) -> tuple[int, int]:
    """Copy the sets without the nodes not to `keep`. Returns the numbers of sets and members."""
    kept = used = position = 0
    for size in sizes:
        start = used
        for offset in range(size):
            node = members[np.uint64(position + offset)]
            new_members[np.uint64(used)] = node
            used += keep[np.uint32(node)]
        new_sizes[np.uint64(kept)] = used - start
        kept += used > start
        position += size
    return kept, used
