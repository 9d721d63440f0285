"""Generated from book/sa.ipynb by `imlib tangle`. Edit the chapter instead."""

import math
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
from numpy.random import Generator

from imlib import Graph, algorithm
from imlib.arrays import Floats, Ints
from imlib.covering.cover import Cover
from imlib.covering.fixed import fixed_sample
from imlib.diffusion.models import Model, arc_probabilities, require_cascade
from imlib.diffusion.tables import is_symmetric
from imlib.papers.sa.schedule import Settings, checked, count_levels
from imlib.papers.sa.schedule import usual_steps as usual_steps
from imlib.papers.sa.walk import (
    Fitness,
    Plain,
    Walk,
    chance_fitness,
    sample_fitness,
    start_walk,
    twin_of,
)
from imlib.runtime.progress import steps


def metropolis_bars(temperature: float, count: int, rng: Generator) -> Floats:
    """For each of `count` swaps, the change in fitness that it must exceed."""
    return temperature * np.log(1 - rng.random(count))


def one_hop(graph: Graph, model: Model) -> scipy.sparse.csr_array:
    """Row u holds the chance that the seed u reaches each node within one hop."""
    require_cascade(model, "EDV")
    chances = graph.adjacency()
    chances.data = arc_probabilities(graph, model)
    return chances + scipy.sparse.eye_array(graph.n_nodes)


def edv(chances: scipy.sparse.csr_array, seeds: Ints) -> float:
    """The expected diffusion value, from scratch."""
    rows, escapes = chances[seeds], np.ones(chances.shape[1])
    np.multiply.at(escapes, rows.indices, 1 - rows.data)
    return float((1 - escapes).sum())


def edv_fitness(graph: Graph, k: int, model: Model) -> Fitness | Plain:
    """EDV, in the quickest form that agrees with the function above."""
    chances = one_hop(graph, model)
    return twin_of(partial(edv, chances), chance_fitness(chances), graph, k)


def sample_to_anneal(graph: Graph, k: int, model: Model, rng: Generator, runs: int | None) -> Cover:
    """A swap can touch a set in every world, so by default we keep fewer worlds than greedy."""
    usual = 1_000 if is_symmetric(graph, model) else 10_000
    return fixed_sample(graph, model, k, usual if runs is None else runs, rng)


def single_spreads(sample: Cover) -> Floats:
    """Each node's spread as the only seed. It is at least 1, even if the sample missed the node."""
    return np.maximum(sample.scale * sample.totals, 1)


def distant_nodes_exhausted(walk: Walk, k: int, n: int) -> bool:
    """Whether the walk has gone long enough without a record to have tried each swap."""
    return walk.steps - walk.best_step > 10 * k * n


def fitted_temperature(
    graph: Graph, k: int, fitness: Fitness | Plain, steps: int, rng: Generator
) -> float:
    """The temperature at which good seeds begin to stay, from a climb of `steps` swaps."""
    climb = start_walk(graph, k, fitness, rng)
    for _ in range(math.ceil(steps / 1000)):
        climb.try_swaps(np.zeros(1000))
    return max(float(np.median(climb.losses())), 1) / math.log(graph.n_nodes + 1)


def anneal(
    graph: Graph, k: int, fitness: Fitness | Plain, plan: Settings, rng: Generator,
    weights: Floats | None = None, distant: bool = False,
) -> Ints:  # fmt: skip
    """Algorithm 1. `weights` and `distant` switch on the two heuristics."""
    levels = count_levels(plan)
    t0 = plan.t0 or fitted_temperature(graph, k, fitness, levels * plan.q // 20, rng)
    tf = t0 / 100 if plan.tf is None else plan.tf
    drop = plan.dt or (t0 - tf) / max(levels - 1, 1)
    walk = start_walk(graph, k, fitness, rng, weights, distant)
    for level in steps(levels, "temperatures"):
        temperature = max(t0 - level * drop, tf)
        taken = walk.try_swaps(metropolis_bars(temperature, plan.q, rng))
        if distant_nodes_exhausted(walk, k, graph.n_nodes):
            walk.allow_neighbours()
        if plan.watch:
            plan.watch(walk.report() | {"temperature": temperature, "accepted": taken / plan.q})
    return walk.best_seeds if plan.keep == "best" else walk.seeds


@algorithm("sa", "SA")
def sa(
    graph: Graph, k: int, model: Model, rng: Generator, *,
    runs: int | None = None, sample: Cover | None = None, **options: Any,
) -> Ints:  # fmt: skip
    """Anneal the spread (Jiang et al. 2011), on a `sample` worth `runs` cascades per seed set."""
    plan = checked(graph, k, options)
    sample = sample or sample_to_anneal(graph, k, model, rng, runs)
    return anneal(graph, k, sample_fitness(sample), plan, rng)


@algorithm("sash", "SASH")
def sash(
    graph: Graph, k: int, model: Model, rng: Generator, *,
    runs: int | None = None, sample: Cover | None = None, distant: bool = True, **options: Any,
) -> Ints:  # fmt: skip
    """SA with the single-spread heuristic and, if `distant`, the distant-node heuristic."""
    plan = checked(graph, k, options)
    sample = sample or sample_to_anneal(graph, k, model, rng, runs)
    return anneal(graph, k, sample_fitness(sample), plan, rng, single_spreads(sample), distant)


@algorithm("saedv", "SAEDV")
def saedv(graph: Graph, k: int, model: Model, rng: Generator, **options: Any) -> Ints:
    """Anneal the expected diffusion value, and simulate nothing."""
    plan = checked(graph, k, options)
    return anneal(graph, k, edv_fitness(graph, k, model), plan, rng)


@algorithm("msa", "MSA")
def msa(
    graph: Graph, k: int, model: Model, rng: Generator, *,
    runs: int = 100, distant: bool = True, **options: Any,
) -> Ints:  # fmt: skip
    """SAEDV with SASH's proposals. The roulette needs only rough spreads, so `runs` is small."""
    plan, fitness = checked(graph, k, options), edv_fitness(graph, k, model)
    weights = single_spreads(fixed_sample(graph, model, k, runs, rng))
    return anneal(graph, k, fitness, plan, rng, weights, distant)
