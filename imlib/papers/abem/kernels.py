"""The inner loops of the genetic algorithms: local cascades, gene repair and fitness.

A population is a matrix with a seed set in each row. These kernels run thousands of times a
second, so they check its entries themselves, and return False for one that is not a node.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from imlib.arrays import Bools, Floats, Ints
from imlib.kernels.arcs import Arcs, new_mark
from imlib.kernels.cascade import Scratch, cascade_by_step
from imlib.kernels.cover import Sets
from imlib.kernels.jit import inline
from imlib.kernels.random import below, stream

Words = NDArray[np.unsignedinteger[Any]]
MEMO_SLOTS = 2**16
_ONE = np.uint64(1)


class Scorer(NamedTuple):
    """A cover, the seed sets already scored on it, and working space."""

    sets: Sets
    seen: Ints  # stamps the sets that a seed set has met
    bits: Words  # per node, a bit for each shared set that holds it; no columns if not in use
    own: Ints  # with `bits`: per node, the weight of the sets that hold it alone
    union: Words
    tags: Words  # per slot of the memo: the hash of a seed set
    values: Ints


@inline
def local_cascades(
    arcs: Arcs, nodes: Ints, scratch: Scratch, key: int, sizes: Ints, out: Floats
) -> int:
    """Each node's mean reach. `sizes` has a row per trial and a column per hop, from 0."""
    edges = 0
    for slot in range(len(nodes)):
        edges += cascade_by_step(arcs, nodes[slot : slot + 1], scratch, key, 0, sizes)
        total = 0
        for trial in range(len(sizes)):
            total += sizes[trial, -1]
        out[slot] = total / len(sizes)
    return edges


@inline
def redraw_genes(population: Ints, marked: Bools, pool: Ints, seen: Ints, key: int) -> bool:
    """Replace each gene that is marked, negative or a repeat by a pool node that its row lacks.

    The pool needs a row's worth of distinct nodes. A marked gene stays if none of them is free.
    """
    state, k = stream(key, 0), population.shape[1]
    for row in range(len(population)):
        mark = new_mark(seen)
        for slot in range(k):
            gene = population[row, slot]
            if gene >= len(seen) - 1:
                return False
            if gene < 0 or seen[gene] == mark:
                population[row, slot] = -1
            else:
                seen[gene] = mark
        for slot in range(k):
            gene = population[row, slot]
            if gene >= 0 and not marked[row, slot]:
                continue
            free = 0
            while free < len(pool) and seen[pool[free]] == mark:
                free += 1
            if free == len(pool):
                continue
            state, pick = below(state, len(pool))
            while seen[pool[pick]] == mark:
                state, pick = below(state, len(pool))
            population[row, slot], seen[pool[pick]] = pool[pick], mark
            if gene >= 0:
                seen[gene] = 0
    return True


@inline
def pack_sets(sets: Sets, bits: Words, own: Ints) -> None:
    """Fill a scorer's `bits` and `own`. Every set of several nodes must weigh 1."""
    shared = 0
    for index in range(len(sets.weight)):
        start, stop = sets.set_ptr[index], sets.set_ptr[index + 1]
        if stop - start == 1:
            own[sets.members[start]] += sets.weight[index]
        elif stop > start:
            for position in range(start, stop):
                bits[sets.members[position], shared >> 6] |= _ONE << np.uint64(shared & 63)
            shared += 1


@inline
def _ones(word: np.uint64) -> int:
    count = 0
    while word:  # the compiler turns this loop into one instruction
        word &= word - _ONE
        count += 1
    return count


@inline
def _by_bits(scorer: Scorer, seeds: Ints) -> int:
    union, total = scorer.union, 0
    for word in range(len(union)):
        union[word] = 0
    for seed in seeds:
        total += scorer.own[seed]
        row = scorer.bits[seed]
        for word in range(len(union)):
            union[word] |= row[word]
    for word in range(len(union)):
        total += _ones(union[word])
    return total


@inline
def _by_lists(scorer: Scorer, seeds: Ints) -> int:
    sets, seen, total = scorer.sets, scorer.seen, 0
    mark = new_mark(seen)
    for seed in seeds:
        for position in range(sets.node_ptr[seed], sets.node_ptr[seed + 1]):
            index = np.uint32(sets.node_sets[np.uint64(position)])
            total += sets.weight[index] * (seen[index] != mark)
            seen[index] = mark
    return total


@inline
def score_rows(scorer: Scorer, population: Ints, out: Floats) -> bool:
    """The weight that each row covers. Most rows have been seen before, and are looked up."""
    for row in range(len(population)):
        seeds, tag = population[row], np.uint64(0)
        for seed in seeds:
            if not 0 <= seed < len(scorer.own):
                return False
            tag += stream(1, seed)  # a sum, since the order of the genes does not matter
        slot = tag & np.uint64(MEMO_SLOTS - 1)
        if scorer.tags[slot] != tag:
            value = _by_bits(scorer, seeds) if len(scorer.union) else _by_lists(scorer, seeds)
            scorer.tags[slot], scorer.values[slot] = tag, value
        out[row] = scorer.values[slot]
    return True
