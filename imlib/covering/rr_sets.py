"""Draw RR sets within a memory budget, and turn them into a `Cover`."""

import math
from functools import partial
from itertools import chain, islice

import numpy as np

from imlib.arrays import Bools, Ints
from imlib.checks import whole_number
from imlib.covering.budget import BUFFER_MEMBERS, MEMORY_MB, MOST_SETS, room_for
from imlib.covering.cover import Cover, with_singletons
from imlib.diffusion.models import LT, Model, require_cascade
from imlib.diffusion.tables import incoming
from imlib.kernels.random import new_key
from imlib.kernels.reverse import (
    count_members,
    draw_sets,
    fold_singletons,
    group_size,
    keep_only,
    new_lanes,
)
from imlib.networks.graph import Graph
from imlib.runtime.progress import progress
from imlib.runtime.threads import Batch, in_batches
from imlib.runtime.work import tally

BLOCK_SETS = 2**21

Drawn = tuple[Ints, Ints, int]  # sizes, members and arcs examined


class RRSample:
    """A growing collection of RR sets. Sets of one node are only counted, not stored.

    `count` sets were drawn, of which `abandoned` outgrew `largest`.
    `full` says that the budget stopped the collection short.
    """

    def __init__(
        self,
        graph: Graph,
        model: Model,
        rng: np.random.Generator,
        memory_mb: float = MEMORY_MB,
        largest: int | None = None,
    ) -> None:
        require_cascade(model, "sampling RR sets", or_threshold=True)
        self.n_nodes = whole_number("the number of nodes", graph.n_nodes)
        self.count = self.abandoned = self.stored = 0
        self.full = False
        self._arcs, self._one_parent = incoming(graph, model), isinstance(model, LT)
        self._key, self._room = new_key(rng), room_for(memory_mb)
        self._largest = graph.n_nodes if largest is None else whole_number("largest", largest)
        self._width = group_size(graph.n_nodes)
        self._alone = np.zeros(graph.n_nodes, np.int32)
        self._shared = np.zeros(graph.n_nodes, np.int32)
        self._sizes: list[Ints] = []
        self._members: list[Ints] = []

    def grow(self, count: float) -> "RRSample":
        """Draw whole groups until there are at least `count` sets, or the budget is spent."""
        target = math.ceil(min(count, MOST_SETS))
        with progress(max(target - self.count, 0), "RR sets") as advance:
            while self.count < target and not self.full:
                before = self.count
                self._draw_block(min(BLOCK_SETS, target - before))
                advance(self.count - before)
        self.full |= count > MOST_SETS
        return self

    def _new_drawer(self, first: int, drawn: list[int]) -> Batch[list[Drawn]]:
        """One thread's sampler. It returns sizes, members and arcs examined, piece by piece."""
        lanes, rules = new_lanes(self.n_nodes), (self._arcs, self._one_parent, self._largest)
        buffer = np.empty(BUFFER_MEMBERS + self._width * self.n_nodes, np.int32)

        def batch(start: int, stop: int) -> list[Drawn]:
            pieces: list[Drawn] = []
            while start < stop:
                sizes = np.empty((stop - start, self._width), np.int32)
                groups, used, edges = draw_sets(
                    *rules, lanes, self._key, first + start, sizes, buffer
                )
                pieces.append((sizes[:groups].ravel(), buffer[:used].copy(), edges))
                drawn.append(used)
                start += groups
            return pieces

        return batch

    def _draw_block(self, count: int) -> None:
        drawn, groups = [0], math.ceil(count / self._width)
        new_worker = partial(self._new_drawer, self.count // self._width, drawn)
        # A block ends early rather than hold many members beside those already stored.
        limit = min(self._room - self.stored, 8 * BUFFER_MEMBERS)
        batches = in_batches(groups, new_worker, "groups", lambda: sum(drawn) > limit)
        for sizes, members, edges in chain(*batches):
            signed = sizes.copy()
            # Folding overwrites the members, which a cut-off piece needs for counting its work.
            whole = members.copy() if len(members) > self._room - self.stored else members
            read, kept, used = fold_singletons(
                sizes, members, self._alone, self._room - self.stored
            )
            self._sizes.append(sizes[:kept].copy())
            self._members.append(members[:used].copy())
            count_members(self._members[-1], self._shared)
            self.count += read
            self.stored += used
            self.abandoned += int(np.count_nonzero(signed[:read] < 0))
            if read < len(sizes):
                self.full = True
                edges = int(np.diff(self._arcs.indptr)[whole[: np.abs(signed[:read]).sum()]].sum())
            tally(rr_sets=read, edges=edges)
            if self.full:
                return

    def draws_to_meet(self, nodes: list[int], times: int, limit: int) -> int | None:
        """How many further sets it takes to meet `nodes` that often; None if over `limit`.

        These sets are not stored.
        """
        wanted = np.zeros(self.n_nodes, bool)
        wanted[nodes] = True
        batch, drawn = self._new_drawer(self.count // self._width, []), 0
        while drawn < limit:
            group = drawn // self._width
            for sizes, members, edges in batch(group, group + min(64, 1 + group // 4)):
                tally(rr_sets=len(sizes), edges=edges)
                starts = np.cumsum(sizes) - sizes
                met = np.flatnonzero(np.logical_or.reduceat(wanted[members], starts))
                if len(met) >= times:
                    draws = drawn + int(met[times - 1]) + 1
                    return draws if draws <= limit else None
                drawn, times = drawn + len(sizes), times - len(met)
        return None

    def cover(self) -> Cover:
        """The sets drawn so far, as a covering problem."""
        return self._cover(self._sizes, self._members, self._alone)

    def greedy(self, k: int) -> tuple[list[int], int]:
        """The picks of `cover().greedy(k)`, and how many sets they cover.

        A node in fewer sets than the last pick gains could never have been picked. So it is
        enough to index the commonest nodes, and to check that afterwards.
        """
        totals, shortlist = self._alone + self._shared, 32 * k
        while True:
            bar = (
                np.partition(totals, -shortlist)[-shortlist] if 2 * shortlist < len(totals) else -1
            )
            cover = self.cover() if bar < 0 else self._cover_of(totals > bar)
            picks = [(node, int(gains[node])) for node, gains in islice(cover.greedy_steps(), k)]
            if (last := picks[-1][1]) > bar:
                return [node for node, _ in picks], sum(gain for _, gain in picks)
            shortlist = max(2 * shortlist, int(np.count_nonzero(totals >= 0.9 * last)))
            del cover

    def _cover_of(self, keep: Bools) -> Cover:
        def trim(piece: int) -> tuple[Ints, Ints]:
            stored = self._sizes[piece], self._members[piece]
            sizes, members = np.empty_like(stored[0]), np.empty_like(stored[1])
            kept, used = keep_only(*stored, keep, sizes, members)
            return sizes[:kept], members[:used].copy()

        def batch(start: int, stop: int) -> list[tuple[Ints, Ints]]:
            return [trim(piece) for piece in range(start, stop)]

        alone, all_sizes, all_members = self._alone * keep, [], []
        for sizes, members in chain(*in_batches(len(self._sizes), lambda: batch, "pieces")):
            _, kept, used = fold_singletons(sizes, members, alone, len(members))
            all_sizes.append(sizes[:kept])
            all_members.append(members[:used])
        return self._cover(all_sizes, all_members, alone)

    def _cover(self, sizes: list[Ints], members: list[Ints], alone: Ints) -> Cover:
        weights = np.ones(sum(map(len, sizes)), np.int32)
        return with_singletons(sizes, members, weights, alone, self.n_nodes / max(self.count, 1))


def pilot_sample(
    graph: Graph, model: Model, k: int, covered: int, rng: np.random.Generator, memory_mb: float
) -> tuple[RRSample, float]:
    """RR sets enough for k greedy seeds to cover `covered`, and the share that they do cover."""
    sample = RRSample(graph, model, rng, memory_mb).grow(covered)
    while True:
        _, hit = sample.greedy(k)
        if hit >= covered or sample.full:
            return sample, max(hit, 1) / max(sample.count, 1)
        sample.grow(sample.count * min(8, 1.2 * covered / max(hit, 1)))
