"""Run many cascades on all cores. Nodes are indices here; `spread` is the labelled front."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from imlib.arrays import Floats, Ints
from imlib.checks import InputError, whole_number
from imlib.diffusion.models import (
    LT,
    Model,
    arc_probabilities,
    check_model,
    is_cascade,
)
from imlib.diffusion.tables import contacts, outgoing
from imlib.diffusion.variants import flags
from imlib.kernels import cascade, epidemic
from imlib.kernels.random import new_key
from imlib.networks.graph import Graph
from imlib.runtime.threads import Batch, in_batches
from imlib.runtime.work import tally

BLOCK_VALUES = 2**22  # results are summed in blocks, so memory does not grow with the runs


class Simulator:
    """The kernels and tables for one model on one graph.

    If worlds are `shared`, equal generators give the same worlds whatever the seeds are.
    That is slower, but most of the luck drops out of the difference between two seed sets.
    With `targets`, final sizes count only those nodes.
    """

    def __init__(
        self, graph: Graph, model: Model, *, shared: bool = False, targets: Ints | None = None
    ) -> None:
        check_model(model)
        counted = None if targets is None else flags(graph.n_nodes, graph.check_nodes(targets))
        self.graph, self._shared = graph, bool(shared)
        self._scratch = partial(cascade.new_scratch, graph.n_nodes, counted=counted)
        self._table: Any
        self._by_seed: Callable[..., int]
        self._by_step: Callable[..., int]
        if is_cascade(model):
            self._table = outgoing(graph, model)
            self._by_seed, self._by_step = cascade.cascade_by_seed, cascade.cascade_by_step
        elif isinstance(model, LT):
            weights = arc_probabilities(graph, model)
            self._table = cascade.Weights(graph.indptr, graph.indices, weights)
            self._by_seed, self._by_step = cascade.threshold_by_seed, cascade.threshold_by_step
        else:
            self._table = contacts(graph, model)
            self._by_seed, self._by_step = epidemic.epidemic_by_seed, epidemic.epidemic_by_step

    def sizes(self, nodes: ArrayLike, runs: int, rng: np.random.Generator) -> Ints:
        """The final size of each of `runs` cascades."""
        seeds = self.graph.check_nodes(nodes)
        inputs = seeds, np.array([len(seeds)], np.int64)
        return self._run(self._by_seed, inputs, 1, new_key(rng), 0, whole_number("runs", runs))[
            :, 0
        ]

    def by_prefix(
        self, nodes: ArrayLike, counts: ArrayLike, runs: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The mean spread and its standard error for `nodes[:c]`, for each c in `counts`."""
        seeds, stops = self.graph.check_nodes(nodes), np.array(counts, np.int64, ndmin=1)
        if not len(stops) or (np.diff(stops, prepend=0, append=len(seeds)) < 0).any():
            raise InputError(f"counts must rise from 0 to at most {len(seeds)}, not {counts!r}")
        return self._average(self._by_seed, (seeds, stops), len(stops), runs, rng)

    def by_step(
        self, nodes: ArrayLike, steps: int, runs: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The mean number reached and its standard error, at steps 0 to `steps`."""
        columns = whole_number("steps", steps, 0, BLOCK_VALUES - 1) + 1
        return self._average(self._by_step, (self.graph.check_nodes(nodes),), columns, runs, rng)

    def reach(self, nodes: ArrayLike, runs: int, rng: np.random.Generator) -> Floats:
        """For each node, the share of `runs` cascades that reach it."""
        seeds, runs, key = self.graph.check_nodes(nodes), whole_number("runs", runs), new_key(rng)
        inputs, visits = (seeds, np.array([len(seeds)], np.int64)), list[Ints]()

        def new_worker() -> Batch[int]:
            scratch = self._scratch(self._shared, visits=True)
            visits.append(scratch.visits)
            return lambda start, stop: self._by_seed(
                self._table, *inputs, scratch, key, start, np.empty((stop - start, 1), np.int32)
            )

        tally(cascades=runs, edges=sum(in_batches(runs, new_worker, "cascades")))
        return np.sum(visits, axis=0) / runs

    def gains(
        self, nodes: ArrayLike, candidates: ArrayLike, runs: int, rng: np.random.Generator
    ) -> Floats:
        """What each candidate adds to `nodes`, from `runs` fresh cascades per candidate."""
        chosen, others = self.graph.check_nodes(nodes), self.graph.check_nodes(candidates)
        runs, key = whole_number("runs", runs), new_key(rng)
        stops = np.array([len(chosen), len(chosen) + 1], np.int64)
        tally(evaluations=len(others))
        if len(others) == 1:  # then it is the runs that are shared among the threads
            sizes = self._run(self._by_seed, (np.append(chosen, others), stops), 2, key, 0, runs)
            return np.diff(sizes.sum(axis=0)) / runs
        gains = np.empty(len(others))

        def new_worker() -> Batch[int]:
            scratch, out = self._scratch(), np.empty((runs, 2), np.int32)
            seeds = np.append(chosen, np.int32(0))

            def batch(start: int, stop: int) -> int:
                edges = 0
                for slot in range(start, stop):
                    seeds[-1] = others[slot]
                    edges += self._by_seed(
                        self._table, seeds, stops, scratch, key, slot * runs, out
                    )
                    gains[slot] = (out[:, 1] - out[:, 0]).sum() / runs
                return edges

            return batch

        edges = sum(in_batches(len(others), new_worker, "candidates"))
        tally(cascades=len(others) * runs, edges=edges)
        return gains

    def _run(
        self,
        simulate: Callable[..., int],
        inputs: tuple[Ints, ...],
        columns: int,
        key: int,
        first: int,
        runs: int,
    ) -> Ints:
        out = np.empty((runs, columns), np.int32)

        def new_worker() -> Batch[int]:
            scratch = self._scratch(self._shared)
            return lambda start, stop: simulate(
                self._table, *inputs, scratch, key, first + start, out[start:stop]
            )

        tally(cascades=runs, edges=sum(in_batches(runs, new_worker, "cascades")))
        return out

    def _average(
        self,
        simulate: Callable[..., int],
        inputs: tuple[Ints, ...],
        columns: int,
        runs: int,
        rng: np.random.Generator,
    ) -> tuple[Floats, Floats]:
        runs, key = whole_number("runs", runs), new_key(rng)
        block = max(1, BLOCK_VALUES // columns)
        sums, squares = np.zeros(columns), np.zeros(columns)
        for first in range(0, runs, block):
            sizes = self._run(simulate, inputs, columns, key, first, min(block, runs - first))
            if first == 0:
                origin = sizes[0].astype(np.float64)  # small deviations square without rounding
            deviations = sizes - origin
            sums += deviations.sum(axis=0)
            squares += np.einsum("ij,ij->j", deviations, deviations)
        if runs == 1:
            return origin, np.full(columns, np.nan)
        variance = np.maximum(squares - sums**2 / runs, 0) / (runs - 1)
        return origin + sums / runs, np.sqrt(variance / runs)
