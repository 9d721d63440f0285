"""Find the live arcs of a cascade without looking at those that fail.

An arc of probability p is given the length -log(1 - p), its hazard. Lay the arcs end to end and
walk along them in strides of exponentially distributed length: an arc is stepped on with
probability p, independently of the others, and those are the live arcs. What is left of a stride
at the end of one node's arcs carries over to the next node, so the cost follows the live arcs.
Arcs with p = 1 would be endless, and are listed apart.
"""

from typing import NamedTuple

import numpy as np

from imlib.arrays import Bools, Floats, Ints
from imlib.kernels.jit import inline, kernel

CERTAIN = 50.0  # the hazard that stands for p = 1; no stride is that long
NEGLIGIBLE = 1e-200  # shorter rows count as empty, so that 1 / length stays finite


class Arcs(NamedTuple):
    """Rows of arcs with a length each, and an index to find the arc at any distance."""

    indptr: Ints
    heads: Ints
    total: Floats  # per node: the length of its row
    mean: Floats  # per node: the mean length of its arcs
    density: Floats  # per node: 1 / mean
    ends: Floats  # per arc: where it ends in its row; empty if each row's arcs are equally long
    guide: Ints  # per arc: the first arc that reaches into that equal share of the row
    sure_ptr: Ints  # the rows of the arcs that never fail; above, their length is 0
    sure_heads: Ints


def hazard(probability: Floats | float) -> Floats:
    """The length of an arc that is live with this probability."""
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-np.asarray(probability)), CERTAIN)


def even_arcs(indptr: Ints, heads: Ints, length: Floats) -> Arcs:
    """Rows whose arcs share a length: one for the network, or one for each node."""
    degree = np.diff(indptr)
    sure = np.broadcast_to(length >= CERTAIN, degree.shape)
    mean = np.where((length > NEGLIGIBLE) & ~sure, length, 0.0)
    index = mean * degree, mean, 1 / np.where(mean > 0, mean, 1), np.empty(0), np.empty(0, np.int32)
    return Arcs(indptr, heads, *index, *_sure_rows(indptr, heads, np.repeat(sure, degree)))


def uneven_arcs(indptr: Ints, heads: Ints, length: Floats) -> Arcs:
    """Rows with a length for every arc."""
    sure = length >= CERTAIN
    index = _index_rows(indptr, np.where(sure, 0.0, length))
    return Arcs(indptr, heads, *index, *_sure_rows(indptr, heads, sure))


def _sure_rows(indptr: Ints, heads: Ints, sure: Bools) -> tuple[Ints, Ints]:
    arcs = np.flatnonzero(sure)
    return np.searchsorted(arcs, indptr), heads[arcs]


@kernel
def _index_rows(indptr: Ints, length: Floats) -> tuple[Floats, Floats, Floats, Floats, Ints]:
    n = len(indptr) - 1
    total, mean, density = np.zeros(n), np.zeros(n), np.zeros(n)
    ends, guide = np.zeros(len(length)), np.zeros(len(length), np.int32)
    for node in range(n):
        start, degree = indptr[node], indptr[node + 1] - indptr[node]
        distance = 0.0
        for arc in range(start, start + degree):
            distance += length[arc]
            ends[arc] = distance
        if distance > NEGLIGIBLE:
            total[node], mean[node], density[node] = distance, distance / degree, degree / distance
            offset = 0
            for share in range(degree):
                while offset < degree - 1 and ends[start + offset] * density[node] < share:
                    offset += 1
                guide[start + share] = offset
    return total, mean, density, ends, guide


@inline
def arc_at(arcs: Arcs, node: int, distance: float) -> tuple[int, float]:
    """The arc at `distance` along a node's row, and where it ends. The row must have length."""
    row = np.uint32(node)  # unsigned indices spare numba's test for negative ones
    start = arcs.indptr[row]
    share = min(int(distance * arcs.density[row]), arcs.indptr[row + 1] - start - 1)
    if len(arcs.ends) == 0:
        return start + share, (share + 1) * arcs.mean[row]
    arc = start + arcs.guide[np.uint64(start + share)]
    distance = min(distance, arcs.total[row] * (1 - 2.0**-52))  # rounding must not leave the row
    while arcs.ends[np.uint64(arc)] <= distance:
        arc += 1
    return arc, arcs.ends[np.uint64(arc)]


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
