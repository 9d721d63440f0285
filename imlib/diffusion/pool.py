"""The nodes from which a population method draws replacements."""

import numpy as np
from numpy.typing import ArrayLike

from imlib.arrays import Ints
from imlib.checks import InputError
from imlib.diffusion.lie import seed_sets
from imlib.kernels.pool import redraw_slots
from imlib.kernels.random import new_key
from imlib.networks.graph import Graph


class Pool:
    """Some distinct `nodes` of a graph; all of them by default."""

    def __init__(self, graph: Graph, nodes: ArrayLike | None = None) -> None:
        self._graph, self._held = graph, np.zeros(graph.n_nodes, np.int32)
        self._nodes = graph.check_nodes(np.arange(graph.n_nodes) if nodes is None else nodes)
        if np.bincount(self._nodes).max(initial=0) > 1:
            raise InputError("a pool holds the same node twice")

    def redraw(
        self,
        sets: ArrayLike,
        where: ArrayLike,
        rng: np.random.Generator,
        sizes: ArrayLike | None = None,
    ) -> Ints:
        """A copy of `sets` in which each slot marked in `where` has a random node new to its row.

        A slot is left alone if its row holds the whole pool. `sizes` limits each row to that
        many of the pool's first nodes.
        """
        table, marks = seed_sets(self._graph, sets), np.array(where, bool, order="C")
        if marks.shape != table.shape:
            raise InputError(f"where must have the shape of the seed sets, {table.shape}")
        most = len(self._nodes)
        limits = np.full(len(table), most if sizes is None else np.clip(sizes, 0, most), np.int64)
        redraw_slots(table, marks, self._nodes, limits, self._held, new_key(rng))
        return table
