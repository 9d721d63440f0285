"""k-shell, MCC and CCA: the older methods that rank by shell."""

import numpy as np
from numpy.random import Generator

from imlib.arrays import Floats, Ints
from imlib.baselines.structure import core_numbers, highest
from imlib.checks import one_of
from imlib.diffusion.models import Model
from imlib.interface import algorithm
from imlib.networks.graph import Graph
from imlib.runtime.work import tally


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
