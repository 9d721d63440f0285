"""Greedy, CELF and NewGreedy.

As published, each estimates gains from fresh simulations, which takes hours on a real network.
By default they run on one fixed sample instead; `published=True` gives the original.
"""

from functools import partial

import numpy as np
from numpy.random import Generator

from imlib.arrays import Floats, Ints
from imlib.checks import whole_number
from imlib.covering.budget import MEMORY_MB
from imlib.covering.cover import lazy_greedy
from imlib.covering.fixed import fixed_sample
from imlib.diffusion.models import LT, Model, require_cascade
from imlib.diffusion.simulator import Simulator
from imlib.diffusion.tables import contacts, is_symmetric, outgoing, single_edges
from imlib.diffusion.variants import Labels, flags, scope_of
from imlib.interface import algorithm
from imlib.kernels.random import new_key
from imlib.kernels.worlds import credit_components, credit_reach
from imlib.networks.graph import Graph
from imlib.runtime.progress import steps
from imlib.runtime.threads import Batch, in_batches
from imlib.runtime.work import tally


@algorithm("greedy", "Greedy", nested=True)
def greedy(
    graph: Graph,
    k: int,
    model: Model,
    rng: Generator,
    *,
    runs: int = 10_000,
    published: bool = False,
    memory_mb: float = MEMORY_MB,
    targets: Labels = None,
    candidates: Labels = None,
) -> list[int]:
    """k times, add the node of largest marginal gain (Kempe, Kleinberg and Tardos 2003).

    The `published` form spends `runs` cascades on every gain.
    """
    scope = scope_of(graph, k, targets, candidates)
    pool = np.flatnonzero(flags(graph.n_nodes, scope.candidates))
    if not published:
        tally(evaluations=k * len(pool) - k * (k - 1) // 2)
        return fixed_sample(graph, model, k, runs, rng, memory_mb, scope).greedy(k)
    simulator = Simulator(graph, model, targets=scope.targets)
    seeds: list[int] = []
    for _ in steps(k, "seeds"):
        others = np.setdiff1d(pool, seeds)
        seeds.append(int(others[simulator.gains(seeds, others, runs, rng).argmax()]))
    return seeds


@algorithm("celf", "CELF", nested=True)
def celf(
    graph: Graph,
    k: int,
    model: Model,
    rng: Generator,
    *,
    runs: int = 10_000,
    published: bool = False,
    memory_mb: float = MEMORY_MB,
    targets: Labels = None,
    candidates: Labels = None,
) -> list[int]:
    """Greedy that refreshes only the gains that might be the best (Leskovec et al. 2007).

    On a fixed sample it picks exactly what `greedy` picks.
    """
    scope = scope_of(graph, k, targets, candidates)
    if not published:
        return fixed_sample(graph, model, k, runs, rng, memory_mb, scope).lazy_greedy(k)
    simulator, first = Simulator(graph, model, targets=scope.targets), np.full(graph.n_nodes, -1.0)
    pool = np.flatnonzero(flags(graph.n_nodes, scope.candidates))
    first[pool] = simulator.gains([], pool, runs, rng)
    return lazy_greedy(first, lambda seeds, node: simulator.gains(seeds, [node], runs, rng)[0], k)


@algorithm("new-greedy", "NewGreedy", nested=True)
def new_greedy(
    graph: Graph,
    k: int,
    model: Model,
    rng: Generator,
    *,
    runs: int = 20_000,
    published: bool = False,
    memory_mb: float = MEMORY_MB,
) -> list[int]:
    """Greedy that reads all nodes' gains off each sampled world (Chen, Wang and Yang 2009).

    The `published` form draws `runs` new worlds for every seed. The default keeps one sample,
    which makes it another algorithm as far as time goes: do not report that time as NewGreedy's.
    """
    _require_worlds(model)
    if not published:
        return fixed_sample(graph, model, k, runs, rng, memory_mb).greedy(k)
    seeds: list[int] = []
    for _ in steps(k, "seeds"):
        gains = world_gains(graph, model, seeds, runs, rng)
        gains[seeds] = -1
        seeds.append(int(gains.argmax()))
    return seeds


def _require_worlds(model: Model) -> None:
    if isinstance(model, LT):  # an epidemic's worlds are drawn exactly, and need no caveat
        require_cascade(model, "new-greedy")


def world_gains(graph: Graph, model: Model, seeds: list[int], runs: int, rng: Generator) -> Floats:
    """One round of NewGreedy: every node's marginal gain, averaged over `runs` new worlds."""
    _require_worlds(model)
    nodes, key, runs = graph.check_nodes(seeds), new_key(rng), whole_number("runs", runs)
    if is_symmetric(graph, model):
        credit = partial(credit_components, arcs := single_edges(graph, model))
    else:
        credit = partial(credit_reach, arcs := outgoing(graph, model), contacts(graph, model))
    totals: list[Ints] = []

    def new_worker() -> Batch[None]:
        totals.append(own := np.zeros(graph.n_nodes, np.int64))
        return lambda start, stop: credit(nodes, key, start, stop - start, own)

    in_batches(runs, new_worker, "worlds")
    tally(worlds=runs, edges=runs * len(arcs.heads), evaluations=graph.n_nodes - len(nodes))
    return np.sum(totals, axis=0) / runs
