"""Heuristics that read the network's shape and simulate nothing."""

import numpy as np
from numpy.random import Generator

from imlib.arrays import Floats, Ints
from imlib.checks import one_of, probability, real_number
from imlib.diffusion.algorithm import algorithm
from imlib.diffusion.models import Model, arc_probabilities, constant_probability
from imlib.diffusion.structure import core_numbers, highest, pagerank_scores
from imlib.diffusion.work import tally
from imlib.networks.graph import Graph


@algorithm("random", "Random", nested=True)
def random(graph: Graph, k: int, model: Model, rng: Generator) -> Ints:
    """Nodes drawn uniformly."""
    return rng.permutation(graph.n_nodes)[:k]


@algorithm("degree", "Degree", nested=True)
def degree(graph: Graph, k: int, model: Model, rng: Generator) -> Ints:
    """The nodes with the most outgoing arcs."""
    return highest(graph.degree, k)


@algorithm("degree-discount", "DegreeDiscount", nested=True)
def degree_discount(
    graph: Graph,
    k: int,
    model: Model,
    rng: Generator,
    *,
    p: float | None = None,
    discount: str = "chen",
) -> list[int]:
    """Degree, lowered for each neighbour that is a seed already (Chen, Wang and Yang 2009).

    With t such neighbours, `discount="chen"` scores d - 2t - (d - t)tp and `"one"` scores d - t.
    `p` defaults to the model's probability, or to the mean over the arcs where it varies.
    """
    one_of("discount", discount, ["chen", "one"])
    p = constant_probability(model) if p is None else probability("p", p)
    if p is None:
        p = float(arc_probabilities(graph, model).sum()) / max(len(graph.indices), 1)
    score, seeded = graph.degree.astype(float), np.zeros(graph.n_nodes)
    seeds = []
    for _ in range(k):
        seeds.append(int(score.argmax()))
        score[seeds[-1]] = -np.inf
        near = graph.neighbours(seeds[-1])
        near = near[score[near] > -np.inf]
        seeded[near] += 1
        d, t = graph.degree[near], seeded[near]
        # In a directed network t can exceed d, and the last term must not turn into a bonus.
        score[near] = d - 2 * t - np.maximum(d - t, 0) * t * p if discount == "chen" else d - t
    tally(edges=graph.degree[seeds].sum())
    return seeds


@algorithm("pagerank", "PageRank", nested=True)
def pagerank(
    graph: Graph,
    k: int,
    model: Model,
    rng: Generator,
    *,
    damping: float = 0.85,
    tolerance: float = 1e-9,
    reverse: bool = True,
) -> Ints:
    """The nodes of highest PageRank.

    With `reverse` the walk runs against the arcs, so rank gathers where influence starts.
    """
    damping = real_number("damping", damping, 0, 1, exclusive=True)
    tolerance = real_number("tolerance", tolerance, 0, 1, exclusive=True)
    return highest(pagerank_scores(graph.reversed() if reverse else graph, damping, tolerance), k)


def _with_ties_broken(score: Ints, ties: str, rng: Generator) -> Floats:
    one_of("ties", ties, ["random", "index"])
    return score + rng.random(len(score)) / 2 if ties == "random" else score.astype(float)


def _cover_neighbours(graph: Graph, k: int, score: Floats) -> list[int]:
    """Take the best uncovered node and cover its neighbours; start over when all are covered."""
    simple, order = graph.undirected(), np.argsort(-score, kind="stable")
    seeds: list[int] = []
    while len(seeds) < k:
        covered = np.zeros(graph.n_nodes, bool)
        covered[seeds] = True
        for node in order:
            if not covered[node]:
                seeds.append(int(node))
                covered[simple.neighbours(node)] = True
                if len(seeds) == k:
                    break
    tally(edges=simple.degree[seeds].sum())
    return seeds


@algorithm("k-shell", "k-shell", nested=True)
def k_shell(graph: Graph, k: int, model: Model, rng: Generator, *, ties: str = "random") -> Ints:
    """The nodes of the innermost shells. `ties` is "random" or "index"."""
    return highest(_with_ties_broken(core_numbers(graph), ties, rng), k)


@algorithm("mcc", "MCC", nested=True)
def mcc(graph: Graph, k: int, model: Model, rng: Generator, *, ties: str = "random") -> list[int]:
    """Maximum core cover, as the NCCDH paper describes it: k-shell, skipping seeds' neighbours."""
    return _cover_neighbours(graph, k, _with_ties_broken(core_numbers(graph), ties, rng))


@algorithm("cca", "CCA", nested=True)
def cca(graph: Graph, k: int, model: Model, rng: Generator, *, ties: str = "random") -> list[int]:
    """Core cover, as the NCCDH paper describes it: MCC, preferring high degree within a shell."""
    score = core_numbers(graph) * graph.n_nodes + graph.undirected().degree
    return _cover_neighbours(graph, k, _with_ties_broken(score, ties, rng))
