"""Sample whole worlds: every arc is decided, live or failed, before any seed is chosen."""

import numpy as np

from imlib.arrays import Ints
from imlib.kernels.arcs import Arcs, enqueue, head_at, new_mark
from imlib.kernels.epidemic import Contacts, live_contacts
from imlib.kernels.jit import inline, kernel
from imlib.kernels.random import State, exponential, stream


@inline
def _most_live(arcs: Arcs) -> int:
    return len(arcs.heads) + len(arcs.slots) + len(arcs.sure_heads)


@inline
def _live_arcs(arcs: Arcs, state: State, tails: Ints, heads: Ints) -> int:
    """List the live arcs of one world, some perhaps twice; return the length of the list."""
    count = 0
    state, walk = exponential(state)
    for node in range(len(arcs.total)):
        while walk < arcs.total[node] and count < len(tails):
            tails[count] = node
            heads[count], end = head_at(arcs, node, walk)
            count += 1
            state, gap = exponential(state)
            walk = end + gap
        walk -= arcs.total[node]
        if len(arcs.sure_heads):
            for arc in range(arcs.sure_ptr[node], arcs.sure_ptr[node + 1]):
                if count < len(tails):
                    tails[count], heads[count] = node, arcs.sure_heads[arc]
                    count += 1
    return count


@inline
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def draw_components(
    edges: Arcs, key: int, first: int, count: int, sizes: Ints, members: Ints, used_by: Ints
) -> tuple[int, int, int]:
    """List the components of two or more nodes in `count` undirected worlds, or as many as fit.

    `edges` holds each edge once. `used_by` gets the members stored after each world.
    Returns the numbers of worlds drawn, components and members.
    """
    n = len(edges.total)
    tails, heads = np.empty(_most_live(edges), np.int32), np.empty(_most_live(edges), np.int32)
    parent, ring = np.arange(n), np.arange(n)  # each component's nodes form a ring
    kept = used = 0
    for world in range(count):
        if used + n > len(members):
            return world, kept, used
        live = _live_arcs(edges, stream(key, first + world), tails, heads)
        for arc in range(live):
            u, v = _root(parent, tails[arc]), _root(parent, heads[arc])
            if u != v:
                parent[max(u, v)] = min(u, v)
                ring[u], ring[v] = ring[v], ring[u]
        for arc in range(live):
            node, start = np.int64(tails[arc]), used
            while ring[node] != node:  # reading a ring dissolves it, ready for the next world
                members[used] = node
                used += 1
                following = ring[node]
                parent[node] = ring[node] = node
                node = following
            if used > start:
                sizes[kept] = used - start
                kept += 1
        used_by[world] = used
    return count, kept, used


@kernel
def credit_components(
    edges: Arcs, seeds: Ints, key: int, first: int, count: int, credit: Ints
) -> None:
    """Add to `credit` the size of each node's component, unless a seed is in it, per world."""
    n = len(edges.total)
    tails, heads = np.empty(_most_live(edges), np.int32), np.empty(_most_live(edges), np.int32)
    parent, size = np.empty(n, np.int64), np.empty(n, np.int64)
    for world in range(count):
        for node in range(n):
            parent[node], size[node] = node, 1
        for arc in range(_live_arcs(edges, stream(key, first + world), tails, heads)):
            u, v = _root(parent, tails[arc]), _root(parent, heads[arc])
            if u != v:
                parent[max(u, v)] = min(u, v)
                size[min(u, v)] += size[max(u, v)]
        for seed in seeds:
            size[_root(parent, seed)] = 0
        for node in range(n):
            credit[node] += size[_root(parent, node)]


@inline
def _search(
    latest: Ints,
    earlier: Ints,
    ends: Ints,
    queue: Ints,
    size: int,
    seen: Ints,
    mark: int,
    region: Ints,
    barred: int,
) -> int:
    """Extend `queue` along linked lists of arcs, avoiding nodes with `region >= barred`."""
    done = 0
    while done < size:
        arc = latest[queue[done]]
        while arc >= 0:
            if region[ends[arc]] < barred:
                size = enqueue(queue, size, seen, mark, ends[arc])
            arc = earlier[arc]
        done += 1
    return size


_FREE, _BELOW_HUB, _REACHED = 0, 1, 2


@kernel
def credit_reach(
    arcs: Arcs, net: Contacts | None, seeds: Ints, key: int, first: int, count: int, credit: Ints
) -> None:
    """Add to `credit` what each node reaches and the seeds do not, in `count` directed worlds.

    Whatever reaches the best-connected node reaches all below it too. That part is counted
    once, so a giant component is not searched again from each of its nodes.
    The worlds are those of the epidemic `net`, if there is one.
    """
    n, m = len(arcs.total), _most_live(arcs)
    tails, heads = np.empty(m, np.int32), np.empty(m, np.int32)
    next_out, next_in = np.empty(m, np.int32), np.empty(m, np.int32)
    last_out, last_in = np.empty(n, np.int32), np.empty(n, np.int32)
    queue, seen = np.empty(n + 1, np.int32), np.zeros(n + 1, np.int32)
    region, above = np.empty(n, np.int32), np.empty(n, np.bool_)
    fan_out, fan_in = np.empty(n, np.int64), np.empty(n, np.int64)
    for world in range(count):
        last_out[:], last_in[:], region[:], above[:], fan_out[:], fan_in[:] = -1, -1, 0, False, 0, 0
        if net is None:
            live = _live_arcs(arcs, stream(key, first + world), tails, heads)
        else:
            live = live_contacts(net, stream(key, first + world), tails, heads)
        for arc in range(live):
            u, v = tails[arc], heads[arc]
            next_out[arc], last_out[u], next_in[arc], last_in[v] = last_out[u], arc, last_in[v], arc
            fan_out[u] += 1
            fan_in[v] += 1

        mark, size = new_mark(seen), 0
        for seed in seeds:
            size = enqueue(queue, size, seen, mark, seed)
        size = _search(last_out, next_out, heads, queue, size, seen, mark, region, _REACHED)
        for position in range(size):
            region[queue[position]] = _REACHED

        hub, best = -1, 0
        for node in range(n):
            if region[node] == _FREE and fan_out[node] * fan_in[node] > best:
                hub, best = node, fan_out[node] * fan_in[node]
        below_hub = 0
        if hub >= 0:
            mark = new_mark(seen)
            size = enqueue(queue, 0, seen, mark, hub)
            size = _search(last_in, next_in, tails, queue, size, seen, mark, region, _REACHED)
            for position in range(size):
                above[queue[position]] = True
            mark = new_mark(seen)
            size = enqueue(queue, 0, seen, mark, hub)
            below_hub = _search(
                last_out, next_out, heads, queue, size, seen, mark, region, _REACHED
            )
            for position in range(below_hub):
                region[queue[position]] = _BELOW_HUB

        for node in range(n):
            if above[node]:
                credit[node] += below_hub
            barred = _BELOW_HUB if above[node] else _REACHED
            if region[node] < barred:
                mark = new_mark(seen)
                size = enqueue(queue, 0, seen, mark, node)
                credit[node] += _search(
                    last_out, next_out, heads, queue, size, seen, mark, region, barred
                )
