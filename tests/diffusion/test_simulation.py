"""The simulators against exact enumeration, and against plain-Python twins."""

import random

import networkx as nx
import numba
import numpy as np
import pytest
from exact import chances, exact_spread, tiny_graph, worlds
from scipy import stats

import imlib
from imlib.diffusion.simulator import Simulator
from imlib.kernels.arcs import SLOT, new_mark, uneven_arcs
from imlib.kernels.random import exponential, stream

LIVE_EDGE = [
    imlib.IC(0.3),
    imlib.IC(0.97),
    imlib.IC("weight"),
    imlib.WeightedCascade(),
    imlib.LT(),
    imlib.LT("weight"),
    imlib.SIR(0.4, 1),
    imlib.SIR(0.2, 0.4),
    imlib.SIR("weight", 0.3),
]
ALL = [*LIVE_EDGE, imlib.SI(0.15), imlib.SI("weight")]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("model", LIVE_EDGE, ids=str)
def test_every_prefix_matches_enumeration(model, directed):
    for seed in range(3):
        network = tiny_graph(seed, directed=directed)
        every_world, order = worlds(network, model), [4, 0, 2]
        simulator, rng = Simulator(imlib.load(network), model), np.random.default_rng(seed)
        means, errors = simulator.by_prefix(order, [1, 2, 3], 50_000, rng)
        exact = [exact_spread(every_world, order[:size]) for size in (1, 2, 3)]
        assert (abs(means - exact) <= 4.5 * errors + 1e-4).all()


def twin(network, chance, seeds, model, steps, rng):
    """One run as the textbooks tell it: the number reached after each step."""
    reached, spreading = set(seeds), list(seeds)
    threshold = {node: rng.random() for node in network}
    recovery = {imlib.SIR: getattr(model, "gamma", 1), imlib.SI: 0}.get(type(model), 1)
    sizes = [len(reached)]
    for _ in range(steps):
        if isinstance(model, imlib.LT):
            pull = {v: sum(chance.get((u, v), 0) for u in reached) for v in network}
            new = {v for v in network if pull[v] > threshold[v]} - reached
        else:
            tries = [(u, v) for u in spreading for v in network[u]]
            new = {v for u, v in tries if rng.random() < chance[u, v]} - reached
        spreading = [u for u in spreading if rng.random() >= recovery] + sorted(new)
        reached |= new
        sizes.append(len(reached))
    return sizes


@pytest.mark.parametrize("model", ALL, ids=str)
def test_curve_matches_a_plain_python_twin(model):
    network, rng = tiny_graph(1, nodes=14, arcs=40), random.Random(0)
    chance = chances(network, model)
    runs = np.array([twin(network, chance, [0, 1], model, 6, rng) for _ in range(1500)])
    curve = imlib.spread_over_time(network, [0, 1], model, 6, 20_000, rng=0)
    error = np.hypot(curve.stderr, runs.std(axis=0) / np.sqrt(len(runs)))
    assert (abs(curve.mean - runs.mean(axis=0)) <= 4.5 * error + 1e-3).all()


@pytest.mark.parametrize("model", ALL, ids=str)
def test_curve_ends_at_the_final_spread(model):
    network = tiny_graph(2, nodes=14, arcs=40)
    curve = imlib.spread_over_time(network, [3], model, 300, 10_000, rng=0)
    final = imlib.spread(network, [3], model, 10_000, rng=1)
    assert abs(curve.mean[-1] - final.mean) <= 4.5 * np.hypot(curve.stderr[-1], final.stderr)


@pytest.mark.parametrize("model", LIVE_EDGE, ids=str)
def test_reach_matches_enumeration(model):
    network = nx.relabel_nodes(tiny_graph(0), lambda node: (node, "x"))
    every_world, seeds = worlds(network, model), [(0, "x"), (4, "x")]
    found = imlib.reach(network, seeds, model, 40_000, rng=0)
    assert list(found.index) == list(network)
    for node in network:
        exact = sum(p for p, reach in every_world if any(node in reach[s] for s in seeds))
        assert found[node] == pytest.approx(exact, abs=0.011)


@pytest.mark.parametrize("model", ALL, ids=str)
def test_single_cascades_and_reach_agree_with_the_simulator(model):
    graph, rng = imlib.load(tiny_graph(1, nodes=14, arcs=40)), np.random.default_rng(0)
    runs = [imlib.cascade(graph, [1, 0, 1], model, rng) for _ in range(600)]
    assert all(run[0] == [0, 1] and run[-1] for run in runs)
    assert all(len(sum(run, [])) == len(set().union(*run)) for run in runs)
    sizes = np.array([[sum(map(len, run[: step + 1])) for step in range(7)] for run in runs])
    curve = imlib.spread_over_time(graph, [0, 1], model, 6, 20_000, rng=0)
    assert (abs(curve.mean - sizes.mean(axis=0)) <= 4.5 * sizes.std(axis=0) / 24 + 1e-3).all()
    total = imlib.reach(graph, [0, 1], model, rng=0).sum()
    assert total == pytest.approx(imlib.spread(graph, [0, 1], model, rng=0).mean)


def test_the_ends_of_a_cascade():
    path = nx.path_graph("abc")
    assert imlib.cascade(path, ["a"], imlib.IC(1)) == [["a"], ["b"], ["c"]]
    assert imlib.cascade(path, ["b"], imlib.SI(0)) == [["b"]]
    assert imlib.cascade(path, [], imlib.LT()) == [[]]
    assert imlib.cascade(nx.empty_graph(2), [1], imlib.LT()) == [[1]]
    with pytest.raises(imlib.InputError, match="too many to list"):
        imlib.cascade(path, ["a"], imlib.SI(1e-12), rng=0)


def test_a_hub_with_more_live_arcs_than_a_wave_holds():
    star = nx.star_graph(3000)
    estimate = imlib.spread(star, [0], imlib.IC(0.6), 2000, rng=0)
    assert estimate.mean == pytest.approx(1801, abs=4.5 * estimate.stderr)
    assert estimate.stderr == pytest.approx(np.sqrt(3000 * 0.6 * 0.4 / 2000), rel=0.1)


def test_certain_and_impossible_arcs_beside_others():
    network = nx.DiGraph()
    network.add_weighted_edges_from([(0, 1, 0), (0, 2, 1), (0, 3, 0.25), (0, 4, 0), (1, 5, 1)])
    assert imlib.spread(network, [0], imlib.IC("weight"), 50_000, 0).mean == pytest.approx(
        2.25, abs=0.01
    )


@pytest.mark.parametrize(
    "model", [imlib.IC(0), imlib.IC(1e-300), imlib.SI(0), imlib.SIR(0, 0)], ids=str
)
def test_nothing_spreads_without_a_chance(model):
    assert imlib.spread(nx.path_graph(3), [0], model).mean == 1
    assert imlib.spread_over_time(nx.path_graph(3), [0], model, 3).mean.tolist() == [1] * 4


def test_a_very_slow_si_epidemic_ends_at_once():
    assert imlib.spread(nx.path_graph(5), [0], imlib.SI(1e-12)).mean == 5


@pytest.mark.parametrize("model", ALL, ids=str)
def test_threads_do_not_change_the_result(model):
    graph, results = imlib.load(tiny_graph(0, nodes=200, arcs=900)), []
    for threads in (1, numba.config.NUMBA_NUM_THREADS):
        numba.set_num_threads(threads)
        curve = imlib.spread_over_time(graph, range(5), model, 4, 3000, rng=7)
        results.append((imlib.spread(graph, range(5), model, 3000, rng=7), curve.mean.tolist()))
    assert results[0] == results[1]


def test_marginal_gains_match_enumeration():
    network, model, rng = tiny_graph(4), imlib.IC(0.4), np.random.default_rng(0)
    every_world = worlds(network, model)
    exact = [exact_spread(every_world, [0, v]) - exact_spread(every_world, [0]) for v in network]
    simulator = Simulator(imlib.load(network), model)
    assert simulator.gains([0], range(6), 50_000, rng) == pytest.approx(exact, abs=0.03)
    assert simulator.gains([0], [3], 50_000, rng) == pytest.approx([exact[3]], abs=0.03)


def test_the_ziggurat_is_exponential_to_the_tail():
    @numba.njit
    def draw(count):
        state, values = stream(1, 2), np.empty(count)
        for index in range(count):
            state, values[index] = exponential(state)
        return values

    values = draw(2_000_000)
    assert stats.kstest(values, "expon").pvalue > 0.001
    assert (values > 8).sum() == pytest.approx(len(values) * np.exp(-8), rel=0.15)


def test_the_slots_give_each_arc_its_length():
    rng = np.random.default_rng(0)
    for count in [1, 2, 3, 5, 20, 300] * 20:
        length = rng.choice([0, 1e-6, 0.5, 0.5, 3], count) * rng.random(count) ** rng.integers(2)
        arcs = uneven_arcs(np.array([0, count]), np.arange(count, dtype=np.int32), length)
        split, first, second = arcs.slots.T
        pieces = np.bincount(first, split, count) + np.bincount(second, SLOT - split, count)
        assert pieces / SLOT * arcs.mean == pytest.approx(length, abs=1e-6)
        assert not (pieces * arcs.mean)[length == 0].any()


def test_stamps_start_over_before_they_overflow():
    seen = np.array([1, 2**31 - 1, 2**31 - 1], np.int32)
    assert new_mark(seen) == 1
    assert seen.tolist() == [0, 0, 1]
