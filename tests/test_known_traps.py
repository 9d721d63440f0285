"""Mistakes that diffusion libraries are known to make, each with its right answer."""

import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import imlib
from imlib.baselines.structure import core_numbers

DIAMOND = [(0, 1), (0, 2), (1, 3), (2, 3)]


def weighted(*rows):
    network = nx.DiGraph()
    network.add_weighted_edges_from(rows)
    return network


@pytest.mark.parametrize(
    ("network", "seeds", "model", "answer"),
    [
        (nx.DiGraph([(0, 1), (1, 2)]), [0], imlib.IC(0.5), 1.75),
        (nx.DiGraph(DIAMOND), [0], imlib.IC(0.5), 2.4375),
        (nx.DiGraph(DIAMOND), [0], imlib.SIR(0.5, 1), 2.4375),
        (nx.path_graph(2), [0], imlib.SIR(0.3, 0.1), 1.8108),
        (nx.DiGraph([(0, 1)]), [0, 0], imlib.IC(0.5), 1.5),
        (weighted(("a", "c", 0.3), ("b", "c", 0.5)), ["a"], imlib.LT("weight"), 1.3),
        (weighted(("a", "c", 0.3), ("b", "c", 0.5)), ["a", "b"], imlib.LT("weight"), 2.8),
        (weighted((0, 1, 0.2), (0, 2, 0.9)), [0], imlib.IC("weight"), 2.1),
        (nx.empty_graph(3), [1], imlib.IC(0.5), 1),
        (nx.empty_graph(3), [1], imlib.WeightedCascade(), 1),
    ],
)
def test_small_spreads(network, seeds, model, answer):
    estimate = imlib.spread(network, seeds, model, 200_000, rng=0)
    assert estimate.mean == pytest.approx(answer, abs=4.5 * estimate.stderr + 1e-4)


@pytest.mark.parametrize("model", [imlib.SI(0.5), imlib.SIR(0.5, 0.3)], ids=str)
def test_each_infected_neighbour_has_its_own_try(model):
    curve = imlib.spread_over_time(nx.star_graph(3), [1, 2, 3], model, 1, 200_000, rng=0)
    assert curve.mean[1] - 3 == pytest.approx(0.875, abs=0.004)


def test_long_sums_are_exact():
    estimate = imlib.spread(nx.path_graph(1001), [0], imlib.IC(1), 100_000)
    assert (estimate.mean, estimate.stderr) == (1001, 0)


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("name", ["greedy", "celf", "new-greedy"])
def test_greedy_refreshes_gains_and_never_runs_dry(name, published):
    def select(edges, k):
        network = nx.empty_graph(1 + max(map(max, edges)), nx.DiGraph)
        network.add_edges_from(edges)
        return imlib.select(name, network, k, imlib.IC(1), 0, runs=2000, published=published)

    overlapping = [(0, 3), (0, 4), (0, 5), (0, 6), (1, 3), (1, 4), (1, 5), (2, 7), (2, 8)]
    assert select(overlapping, 2) == [0, 2]
    assert sorted(select([(0, 1), (1, 2)], 3)) == [0, 1, 2]
    with pytest.raises(imlib.InputError, match="k = 4 .* 3 nodes"):
        select([(0, 1), (1, 2)], 4)


@pytest.mark.parametrize("data", [{}, {"weight": 1.5}, {"weight": np.nan}, {"weight": "high"}])
def test_a_bad_edge_probability_names_its_edge(data):
    network = nx.DiGraph([("a", "b", {"weight": 0.2}), ("a", "c", data)])
    with pytest.raises(imlib.InputError, match=r"\('a', 'c'\)"):
        imlib.spread(network, ["a"], imlib.IC("weight"))


def test_a_self_loop_does_not_raise_a_core_number():
    assert core_numbers(imlib.load([(0, 1), (1, 2), (2, 0), (0, 0)])).tolist() == [2, 2, 2]


def test_labels_come_back_not_indices():
    assert imlib.select("degree", imlib.load([(10, 20), (10, 30)]), 1, imlib.IC(0.1)) == [10]


def test_an_unknown_seed_is_named():
    with pytest.raises(imlib.InputError, match="100000000"):
        imlib.spread(nx.path_graph(3), [10**8], imlib.IC(0.1))


def test_any_container_of_seeds_gives_one_result():
    network = nx.karate_club_graph()
    containers = [[5, 1, 3], {1, 3, 5}, np.array([3, 5, 1]), network.subgraph([1, 3, 5]).nodes]
    assert len({imlib.spread(network, each, imlib.IC(0.2), 500, rng=0) for each in containers}) == 1


PROGRAM = """
import imlib, numpy as np
before = np.random.get_state()[1].tolist()
graph = imlib.load({(f"n{u}", f"n{u * v % 41}") for u in range(41) for v in (2, 3, 7)})
for name in ("random", "mcc", "celf", "imm"):
    seeds = imlib.select(name, graph, 4, imlib.IC(0.2), rng=1)
    print(seeds, imlib.spread(graph, set(seeds), imlib.IC(0.2), 20_000, rng=2))
assert before == np.random.get_state()[1].tolist()
"""


def test_no_hidden_randomness():
    def output(number):
        settings = os.environ | {"PYTHONHASHSEED": number, "NUMBA_NUM_THREADS": number}
        return subprocess.check_output([sys.executable, "-c", PROGRAM], env=settings, text=True)

    assert output("1") == output("2") != ""


def test_epidemics_with_lasting_infections():
    star, model = nx.star_graph(3), imlib.SIR(0.5, 0.5)
    assert imlib.select("imm", star, 1, model, rng=0) == [0]
    assert 3 <= imlib.ceiling(star, 1, model, rng=0).value < 3.1
    edge, by_edge = nx.Graph([(0, 1, {"weight": 0.5})]), imlib.SIR("weight", 0.5)
    assert imlib.spread(edge, [0], by_edge, 100_000, 0).mean == pytest.approx(5 / 3, abs=0.006)
