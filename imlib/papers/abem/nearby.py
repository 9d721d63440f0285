"""The coverage of seed sets when cascades stop after a few hops. Nodes are indices here."""

import numpy as np
from numpy.random import Generator

from imlib.arrays import Floats, Ints
from imlib.checks import InputError, whole_number
from imlib.covering.budget import MEMORY_MB, room_for
from imlib.covering.cover import Cover
from imlib.diffusion.models import Model, require_cascade
from imlib.diffusion.simulator import Simulator
from imlib.diffusion.tables import incoming
from imlib.kernels.arcs import Arcs
from imlib.kernels.cascade import Scratch, fire, new_scratch, start_all
from imlib.kernels.cover import Sets
from imlib.kernels.jit import inline, kernel
from imlib.kernels.random import exponential, new_key, stream
from imlib.kernels.waves import WAVE_NODES
from imlib.networks.graph import Graph
from imlib.papers.abem.evolution import Fitness, _matrix, cover_fitness
from imlib.papers.abem.kernels import MEMO_SLOTS, Words, _ones
from imlib.runtime.progress import steps
from imlib.runtime.work import caveat, tally

# A large network needs few rounds: sampling stops when a node is in this many sets for each run.
SETS_PER_RUN = 100
_ONE = np.uint64(1)


def local_sample(
    graph: Graph, model: Model, hops: int, runs: int, rng: Generator, memory_mb: float = MEMORY_MB
) -> Cover:
    """RR sets of at most `hops` steps, about as precise as `runs` cascades from good seeds.

    Each round gives every node one set: the nodes from which a cascade would reach it in time.
    """
    require_cascade(model, "a local sample")
    n, key, arcs = graph.n_nodes, new_key(rng), incoming(graph, model)
    hops, runs = min(whole_number("hops", hops), n), whole_number("runs", runs)
    scratch, counts, room = new_scratch(n), np.zeros(n, np.int64), room_for(memory_mb)
    sizes, members = list[Ints](), list[Ints]()
    for done in steps(runs, "rounds"):
        sizes.append(np.empty(n, np.int64))
        found, edges = _draw_round(arcs, hops, scratch, key, done * n, room, sizes[-1], counts)
        tally(rr_sets=n, edges=edges)
        if len(found) > room:
            if not done:
                raise InputError(f"sets of {hops} hops do not fit in {memory_mb:g} MB; use fewer")
            sizes.pop()
            caveat(f"the memory budget held {done} of {runs} rounds of RR sets")
            break
        members.append(found)
        room -= len(found)
        if counts.max(initial=0) >= SETS_PER_RUN * runs:
            break
    weights = np.ones(n * len(sizes), np.int32)
    return Cover(n, np.concatenate(sizes), np.concatenate(members), weights, 1 / len(sizes))


def local_fitness(graph: Graph, model: Model, hops: int, runs: int, rng: Generator) -> Fitness:
    """Coverage within `hops` steps, on a sample that is drawn once."""
    cover = local_sample(graph, model, hops, runs, rng)
    words = -(-len(cover.sets.weight) // 64)
    # A node in many sets gets a row of bits, and is then added to a union 64 sets at a time.
    heavy = np.diff(cover.sets.node_ptr) > words // 2
    if not heavy.any():
        return cover_fitness(cover)
    rows = np.where(heavy, np.cumsum(heavy), 0)  # row 0 is working space
    bits = np.zeros((rows.max() + 1, words), np.uint64)
    _pack(cover.sets, rows, bits)
    tags, values = np.zeros(MEMO_SLOTS, np.uint64), np.zeros(MEMO_SLOTS, np.int64)

    def fitness(population: Ints) -> Floats:
        covered = np.empty(len(genes := _matrix(population)))
        if not _score(cover.sets, rows, bits, tags, values, genes, covered):
            raise InputError("the population holds a gene that is not a node")
        tally(evaluations=len(genes))
        return covered * cover.scale

    return fitness


def simulated_fitness(
    graph: Graph, model: Model, hops: int, runs: int, rng: Generator, *, copies: bool = True
) -> Fitness:
    """Coverage within `hops` steps, from `runs` new cascades for every row, every time.

    Without `copies`, equal sets in one population share one estimate.
    """
    simulator, hops = Simulator(graph, model), min(whole_number("hops", hops), graph.n_nodes)

    def fitness(population: Ints) -> Floats:
        genes = _matrix(population)
        tally(evaluations=len(genes))
        place = np.arange(len(genes))
        if not copies:
            genes, place = np.unique(np.sort(genes), axis=0, return_inverse=True)
        means = [simulator.by_step(row, hops, runs, rng)[0][-1] for row in genes]
        return np.array(means)[place.ravel()]

    return fitness


@kernel
def _draw_round(
    arcs: Arcs, hops: int, scratch: Scratch, key: int, first: int, room: int, sizes: Ints,
    counts: Ints,
) -> tuple[Ints, int]:  # fmt: skip
    """One set for each node, end to end, and the arcs tried. It gives up once over `room`."""
    members, used, edges = np.empty(4 * len(sizes), np.int32), 0, 0
    root = np.empty(1, np.int32)
    for node in range(len(sizes)):
        root[0] = node
        size, tried = _reach(arcs, root, hops, scratch, key, first + node)
        if used + size > len(members):
            members = np.concatenate((members, members))
        for position in range(size):
            members[used + position] = scratch.queue[position]
            counts[scratch.queue[position]] += 1
        sizes[node], used, edges = size, used + size, edges + tried
        if used > room:
            break
    return members[:used].copy(), edges


@inline
def _reach(
    arcs: Arcs, root: Ints, hops: int, scratch: Scratch, key: int, index: int
) -> tuple[int, int]:
    state, walk = exponential(stream(key, index))
    _, size = start_all(root, scratch)
    done, edges = 0, 0
    for _ in range(hops):
        front = size
        while done < front:
            stop = min(front, done + WAVE_NODES)
            size, tried, state, walk = fire(arcs, scratch, done, stop, size, state, walk)
            done, edges = stop, edges + tried
    return size, edges


@inline
def _mark(sets: Sets, node: int, row: Words) -> None:
    for position in range(sets.node_ptr[node], sets.node_ptr[node + 1]):
        index = np.uint64(sets.node_sets[np.uint64(position)])
        row[index >> np.uint64(6)] |= _ONE << (index & np.uint64(63))


@inline
def _pack(sets: Sets, rows: Ints, bits: Words) -> None:
    for node in range(len(rows)):
        if rows[node]:
            _mark(sets, node, bits[rows[node]])


@inline
def _union_size(sets: Sets, rows: Ints, bits: Words, seeds: Ints) -> int:
    union, total = bits[0], 0
    for word in range(len(union)):
        union[word] = 0
    for seed in seeds:
        if rows[seed]:
            row = bits[rows[seed]]
            for word in range(len(union)):
                union[word] |= row[word]
        else:
            _mark(sets, seed, union)
    for word in range(len(union)):
        total += _ones(union[word])
    return total


@inline
def _score(
    sets: Sets, rows: Ints, bits: Words, tags: Words, values: Ints, population: Ints, out: Floats
) -> bool:
    """How many sets each row meets. Most rows have been seen before, and are looked up."""
    for place in range(len(population)):
        seeds, tag = population[place], np.uint64(0)
        for seed in seeds:
            if not 0 <= seed < len(rows):
                return False
            tag += stream(1, seed)
        slot = tag & np.uint64(MEMO_SLOTS - 1)
        if tags[slot] != tag:
            tags[slot], values[slot] = tag, _union_size(sets, rows, bits, seeds)
        out[place] = values[slot]
    return True
