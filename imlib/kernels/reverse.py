"""Draw reverse-reachable (RR) sets: the nodes that would have activated a random root."""

from typing import NamedTuple

import numpy as np

from imlib.arrays import Bools, Ints
from imlib.kernels.arcs import Arcs, degree_of, head_at
from imlib.kernels.epidemic import Contacts, infection_on, infectious_steps
from imlib.kernels.jit import inline
from imlib.kernels.random import State, below, exponential, stream, uniform
from imlib.kernels.waves import WAVE_NODES, Wave, lay_out, new_wave, stride

_CUT = 32  # the bit of a lane's size which says that it has met a sentinel


class Lanes(NamedTuple):
    """Working space for a group of sets that grow side by side, one in each lane.

    Most RR sets are too small to fill a wave alone. A node has one bit per lane in `seen`.
    A set is abandoned when it outgrows `largest` or meets a `sentinel`.
    """

    queue: Ints
    lane: Ints
    seen: Ints
    size: Ints
    front: Ints  # the nodes of the wave in progress
    front_lane: Ints
    wave: Wave
    largest: int
    sentinel: Bools
    roots: Ints  # the nodes at which a set may start; empty for all


def group_size(n_nodes: int) -> int:
    """How many sets grow together: fewer on large networks, where each could be huge."""
    return min(64, max(1, 2**22 // n_nodes))


def new_lanes(largest: int, sentinel: Bools, roots: Ints) -> Lanes:
    """Working space for a network with a flag in `sentinel` for each node."""
    width = group_size(n := len(sentinel))
    queue, front = (
        (np.empty(m, np.int32), np.empty(m, np.uint8)) for m in (width * n + 1, WAVE_NODES)
    )
    counts = np.zeros(n, np.int64), np.empty(width, np.int64)
    return Lanes(*queue, *counts, *front, new_wave(), min(largest, n), sentinel, roots)


@inline
def _join(lanes: Lanes, end: int, node: int, lane: int) -> int:
    """Add a node to a lane's set, unless it is there or the set has been abandoned."""
    row = np.uint32(node)
    fresh = (~lanes.seen[row] >> lane & 1) & (lanes.size[lane] <= lanes.largest)
    lanes.queue[np.uint64(end)], lanes.lane[np.uint64(end)] = node, lane
    lanes.seen[row] |= fresh << lane
    lanes.size[lane] += fresh | (fresh & lanes.sentinel[row]) << _CUT
    return end + fresh


@inline
def _grow(arcs: Arcs, lanes: Lanes, end: int, state: State) -> tuple[int, int]:
    """Follow every live arc. Returns the queue's length and the arcs examined."""
    wave, done, edges = lanes.wave, 0, 0
    state, walk = exponential(state)
    while done < end:
        nodes = 0
        while done < end and nodes < WAVE_NODES:
            lane = lanes.lane[np.uint64(done)]
            lanes.front[np.uint64(nodes)] = lanes.queue[np.uint64(done)]
            lanes.front_lane[np.uint64(nodes)] = lane
            nodes, done = nodes + (lanes.size[lane] <= lanes.largest), done + 1
        length, tried, sure = lay_out(arcs, lanes.front, 0, nodes, wave)
        while walk < length:
            count, state, walk = stride(arcs, lanes.front, 0, length, wave, state, walk)
            for index in range(count):
                lane = lanes.front_lane[np.uint32(wave.owner[index])]
                end = _join(lanes, end, wave.found[index], lane)
        for index in range(sure):
            node, lane = lanes.front[wave.sure[index]], lanes.front_lane[wave.sure[index]]
            for arc in range(arcs.sure_ptr[node], arcs.sure_ptr[node + 1]):
                end = _join(lanes, end, arcs.sure_heads[arc], lane)
        edges, walk = edges + tried, walk - length
    return end, edges


@inline
def _climb(arcs: Arcs, lanes: Lanes, end: int, state: State) -> tuple[int, int]:
    """Follow at most one arc from each node, as under LT, where lengths are weights."""
    done = edges = 0
    while done < end:
        node = lanes.queue[done]
        edges += degree_of(arcs.indptr, node)
        state, distance = uniform(state)
        if distance < arcs.total[node]:
            end = _join(lanes, end, head_at(arcs, node, distance)[0], lanes.lane[done])
        done += 1
    return end, edges


@inline
def _trace(net: Contacts, lanes: Lanes, end: int, state: State) -> tuple[int, int]:
    """Follow an epidemic's arcs backwards.

    All arcs out of a node share its infectious period, although a set meets them at different
    times. So the period comes from a stream that is named after the set and the node.
    """
    done, edges, periods = 0, 0, ~state
    while done < end:
        node, lane = lanes.queue[done], lanes.lane[done]
        done += 1
        if lanes.size[lane] > lanes.largest:
            continue
        edges += degree_of(net.indptr, node)
        for arc in range(net.indptr[node], net.indptr[node + 1]):
            source = net.heads[arc]
            _, steps = infectious_steps(stream(periods, 64 * source + lane), net.recovery)
            state, wait = exponential(state)
            if wait < infection_on(net, arc) * steps:
                end = _join(lanes, end, source, lane)
    return end, edges


@inline
def draw_sets(
    incoming: Arcs,
    net: Contacts | None,
    one_parent: bool,
    lanes: Lanes,
    key: int,
    first: int,
    sizes: Ints,
    edges: Ints,
    members: Ints,
) -> tuple[int, int]:
    """Draw a group of sets for each row of `sizes`, or fewer if `members` could overflow.

    They are those of the epidemic `net`, if there is one. An abandoned set has the size 0.
    `edges` gets each group's arcs examined. Returns the numbers of groups and of members.
    """
    n, width, used = len(lanes.seen), len(lanes.size), 0
    for group in range(len(sizes)):
        if used + width * n >= len(members):
            return group, used
        state = stream(key, first + group)
        for lane in range(width):
            lanes.size[lane] = 0
            state, root = below(state, len(lanes.roots) or n)
            _join(lanes, lane, lanes.roots[root] if len(lanes.roots) else root, lane)
        if net is not None:
            end, edges[group] = _trace(net, lanes, width, state)
        elif one_parent:
            end, edges[group] = _climb(incoming, lanes, width, state)
        else:
            end, edges[group] = _grow(incoming, lanes, width, state)
        for lane in range(width):  # from here on, `size` is where each lane writes next
            whole = lanes.size[lane] <= lanes.largest
            sizes[group, lane] = lanes.size[lane] * whole
            lanes.size[lane] = used if whole else len(members) - 1  # a spare slot
            used += sizes[group, lane]
        for position in range(end):
            node, lane = lanes.queue[position], lanes.lane[position]
            members[np.uint64(lanes.size[lane])] = node
            lanes.size[lane] += sizes[group, lane] > 0
            lanes.seen[np.uint32(node)] = 0
    return len(sizes), used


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
        position += size
    return len(sizes), kept, used


@inline
def count_members(members: Ints, totals: Ints) -> None:
    """Add to `totals` the number of sets that hold each node."""
    for node in members:
        totals[np.uint32(node)] += 1


@inline
def keep_only(
    sizes: Ints, members: Ints, place: Ints, new_sizes: Ints, new_members: Ints
) -> tuple[int, int]:
    """Copy the sets with each node as its `place`, unless that is -1. Returns sets and members."""
    kept = used = position = 0
    for size in sizes:
        start = used
        for offset in range(size):
            node = place[np.uint32(members[np.uint64(position + offset)])]
            new_members[np.uint64(used)] = node
            used += node >= 0
        new_sizes[np.uint64(kept)] = used - start
        kept += used > start
        position += size
    return kept, used
