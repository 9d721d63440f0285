"""Find the live arcs of a cascade without looking at those that fail.

An arc of probability p is given the length -log(1 - p), its hazard. Lay the arcs end to end and
walk along them in strides of exponentially distributed length: an arc is stepped on with
probability p, independently of the others, and those are the live arcs. What is left of a stride
at the end of one node's arcs carries over to the next node, so the cost follows the live arcs.
Arcs with p = 1 would be endless, and are listed apart.

Where a row's arcs differ in length, they are cut up and packed into slots of equal length, at most
two pieces to a slot (Walker's alias method). So one look at memory finds the arc at any distance.
"""

from typing import NamedTuple

import numpy as np

from imlib.arrays import Bools, Floats, Ints
from imlib.kernels.jit import inline, kernel

CERTAIN = 50.0  # the hazard that stands for p = 1; no stride is that long
NEGLIGIBLE = 1e-200  # shorter rows count as empty, so that 1 / length stays finite
SLOT = 2**30  # the length of a slot, in the units of its split


class Arcs(NamedTuple):
    """Rows of arcs with a length each, and an index to find the arc at any distance."""

    indptr: Ints
    heads: Ints
    total: Floats  # per node: the length of its row
    mean: Floats  # per node: the mean length of its arcs
    density: Floats  # per node: 1 / mean
    slots: Ints  # per arc: a split and two heads; empty if each row's arcs are equally long
    sure_ptr: Ints  # the rows of the arcs that never fail; above, their length is 0
    sure_heads: Ints


def hazard(probability: Floats | float) -> Floats:
    """The length of an arc that is live with this probability."""
    with np.errstate(divide="ignore"):
        return np.minimum(np.abs(np.log1p(-np.asarray(probability))), CERTAIN)


def even_arcs(indptr: Ints, heads: Ints, length: Floats) -> Arcs:
    """Rows whose arcs share a length: one for the network, or one for each node."""
    degree = np.diff(indptr)
    sure = np.broadcast_to(length >= CERTAIN, degree.shape)
    mean = np.where((length > NEGLIGIBLE) & ~sure, length, 0.0)
    index = mean * degree, mean, 1 / np.where(mean > 0, mean, 1), np.empty((0, 3), np.int32)
    return Arcs(indptr, heads, *index, *_sure_rows(indptr, heads, np.repeat(sure, degree)))


def uneven_arcs(indptr: Ints, heads: Ints, length: Floats) -> Arcs:
    """Rows with a length for every arc."""
    sure = length >= CERTAIN
    index = _index_rows(indptr, heads, np.where(sure, 0.0, length))
    return Arcs(indptr, heads, *index, *_sure_rows(indptr, heads, sure))


def _sure_rows(indptr: Ints, heads: Ints, sure: Bools) -> tuple[Ints, Ints]:
    arcs = np.flatnonzero(sure)
    return np.searchsorted(arcs, indptr), heads[arcs]


@kernel
def _index_rows(indptr: Ints, heads: Ints, length: Floats) -> tuple[Floats, Floats, Floats, Ints]:
    n = len(indptr) - 1
    total, mean, density = np.zeros(n), np.zeros(n), np.zeros(n)
    slots = np.zeros((len(length), 3), np.int32)
    for node in range(n):
        start, stop = indptr[node], indptr[node + 1]
        distance = 0.0
        for arc in range(start, stop):
            distance += length[arc]
        if distance > NEGLIGIBLE:
            total[node], mean[node] = distance, distance / (stop - start)
            density[node] = 1 / mean[node]
            _pack_row(heads[start:stop], length[start:stop], density[node], slots[start:stop])
    return total, mean, density, slots


@inline
def _pack_row(heads: Ints, length: Floats, density: float, slots: Ints) -> None:
    """Fill each short arc's slot from a long one. `length` is used up."""
    longest = 0
    for arc in range(len(heads)):
        length[arc] *= density
        longest = arc if length[arc] > length[longest] else longest
    for arc in range(len(heads)):  # the longest arc takes up any rounding
        slots[arc, 0], slots[arc, 1] = int(min(length[arc], 1) * SLOT), heads[arc]
        slots[arc, 2] = heads[longest]
    donor = 0
    for arc in range(len(heads)):
        short = arc
        while length[short] < 1:
            while donor < len(heads) and length[donor] < 1:
                donor += 1
            if donor == len(heads):
                return
            slots[short, 0], slots[short, 2] = int(max(length[short], 0) * SLOT), heads[donor]
            length[donor] -= 1 - length[short]
            slots[donor, 0] = int(min(length[donor], 1) * SLOT)
            if donor > arc:  # if it has become short, its turn will come
                break
            short = donor


@inline
def head_at(arcs: Arcs, node: int, distance: float) -> tuple[int, float]:
    """The head of the arc at `distance` along a node's row, and where that piece of it ends.

    The row must have length.
    """
    row = np.uint32(node)  # unsigned indices spare numba's test for negative ones
    start, place = arcs.indptr[row], distance * arcs.density[row]
    share = min(int(place), arcs.indptr[row + 1] - start - 1)
    slot = np.uint64(start + share)
    if len(arcs.slots) == 0:
        return arcs.heads[slot], (share + 1) * arcs.mean[row]
    split = arcs.slots[slot, 0] / SLOT
    second = place - share >= split
    end = share + (1.0 if second else split)
    return arcs.slots[slot, np.uint64(1 + second)], end * arcs.mean[row]


@inline
def new_mark(seen: Ints) -> int:
    """A stamp that no node bears yet, so that nothing needs clearing between runs.

    `seen` has one slot per node and a last one, which holds the latest stamp.
    """
    if seen[-1] == 2**31 - 1:
        for slot in range(len(seen)):
            seen[slot] = 0
    seen[-1] += 1
    return seen[-1]


@inline
def enqueue(queue: Ints, size: int, seen: Ints, mark: int, node: int) -> int:
    """Append a node unless it bears the mark; return the new size. Needs one spare slot."""
    queue[np.uint64(size)] = node
    size += seen[np.uint32(node)] != mark  # no branch: the processor could not predict it
    seen[np.uint32(node)] = mark
    return size


@inline
def degree_of(indptr: Ints, node: int) -> int:
    """The number of arcs in a node's row."""
    return indptr[np.uint32(node) + 1] - indptr[np.uint32(node)]
