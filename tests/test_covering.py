"""Samples, greedy methods and the ceiling, against enumeration and SciPy's LP solver."""

import math
import tracemalloc

import networkx as nx
import numba
import numpy as np
import pytest
from exact import exact_spread, optimum, tiny_graph, worlds
from scipy import sparse
from scipy.optimize import linprog

import imlib
from imlib.baselines.greedy import world_gains
from imlib.baselines.reverse import RHO, imm_constants, opim_constants, ssa_errors
from imlib.diffusion.ceiling import dual_bound
from imlib.diffusion.cover import Cover
from imlib.diffusion.sampling import RRSample, sample_worlds
from imlib.kernels.cover import swap

CASCADES = [imlib.IC(0.35), imlib.IC("weight"), imlib.WeightedCascade(), imlib.SIR(0.5, 1)]
MODELS = [*CASCADES, imlib.LT(), imlib.LT("weight")]
SELECTORS = ["greedy", "celf", "new-greedy", "imm", "ssa", "opim-c"]


def rng(seed=0):
    return np.random.default_rng(seed)


def random_cover(seed, nodes=40, count=300):
    random = rng(seed)
    sets = [random.choice(nodes, random.integers(1, 6), replace=False) for _ in range(count)]
    weights = random.integers(1, 5, count)
    return (
        Cover(nodes, [len(each) for each in sets], np.concatenate(sets), weights, 1),
        sets,
        weights,
    )


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_rr_sets_estimate_the_exact_spread(model, directed):
    network = tiny_graph(3, directed=directed)
    cover, every_world = (
        RRSample(imlib.load(network), model, rng()).grow(400_000).cover(),
        worlds(network, model),
    )
    for seeds in ([0], [3], [1, 4]):
        assert cover.value(seeds) == pytest.approx(exact_spread(every_world, seeds), abs=0.025)


@pytest.mark.parametrize("model", [imlib.IC(0.35), imlib.IC("weight"), imlib.IC(1)], ids=str)
def test_components_estimate_the_exact_spread(model):
    network = tiny_graph(3, directed=False)
    cover, every_world = (
        sample_worlds(imlib.load(network), model, 100_000, rng()),
        worlds(network, model),
    )
    for seeds in ([0], [3], [1, 4]):
        assert cover.value(seeds) == pytest.approx(exact_spread(every_world, seeds), abs=0.025)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("model", CASCADES, ids=str)
def test_a_round_of_new_greedy_gives_the_exact_gains(model, directed):
    network = tiny_graph(5, directed=directed)
    every_world = worlds(network, model)
    for seeds in ([], [2]):
        before = exact_spread(every_world, seeds)
        exact = [exact_spread(every_world, [*seeds, node]) - before for node in network]
        gains = world_gains(imlib.load(network), model, seeds, 100_000, rng())
        assert gains == pytest.approx(exact, abs=0.025)


def test_reach_counts_match_networkx_when_every_arc_is_live():
    network = nx.gnm_random_graph(80, 120, 1, directed=True)
    gains = world_gains(imlib.load(network), imlib.IC(1), [], 1, rng())
    assert gains.tolist() == [1 + len(nx.descendants(network, node)) for node in network]


@pytest.mark.parametrize("seed", range(5))
def test_greedy_lazy_greedy_and_swaps_match_plain_python(seed):
    cover, sets, weights = random_cover(seed)

    def value(nodes):
        return sum(
            weight for each, weight in zip(sets, weights, strict=True) if set(each) & set(nodes)
        )

    picks = []
    for _ in range(8):
        picks.append(max(sorted(set(range(40)) - set(picks)), key=lambda v: value([*picks, v])))
    assert cover.greedy(8) == cover.lazy_greedy(8) == picks
    other = min(set(range(40)) - set(picks))
    assert swap(cover.sets, cover.hits(picks), picks[0], other) == value(
        [other, *picks[1:]]
    ) - value(picks)


@pytest.mark.parametrize(
    "model", [imlib.IC(0.02), imlib.IC(0.15), imlib.WeightedCascade()], ids=str
)
def test_the_shortlist_does_not_change_greedy(model):
    sample = RRSample(imlib.load("collegemsg"), model, rng()).grow(4000)
    picks, covered = sample.greedy(6)
    assert picks == sample.cover().greedy(6)
    assert covered == sample.cover().covered(picks)


@pytest.mark.parametrize("seed", range(5))
def test_the_dual_bound_approaches_the_lp_optimum_from_above(seed):
    cover, sets, weights = random_cover(seed)
    holds = sparse.csr_array([np.isin(np.arange(40), each) for each in sets], dtype=float)
    # Variables: how far each node is chosen, then how far each set is covered.
    limits = sparse.vstack([sparse.hstack([-holds, sparse.eye(300)]), [[1] * 40 + [0] * 300]])
    relaxed = -linprog(
        np.r_[np.zeros(40), -weights], limits, np.r_[np.zeros(300), 6], bounds=(0, 1)
    ).fun
    assert relaxed - 1e-6 <= dual_bound(cover, cover.greedy(6)) <= 1.02 * relaxed


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_the_ceiling_is_just_above_the_optimum_and_selectors_come_near(model):
    for seed, directed in [(0, True), (1, False)]:
        network = tiny_graph(seed, directed=directed)
        every_world = worlds(network, model)
        best, top = optimum(network, every_world, 2), imlib.ceiling(network, 2, model, seed)
        assert best <= top.value <= 1.12 * best
        assert top.confidence == 0.999
        for name in SELECTORS:
            if name != "new-greedy" or not isinstance(model, imlib.LT):
                seeds = imlib.select(name, network, 2, model, seed)
                assert exact_spread(every_world, seeds) >= (0.7 if name == "opim-c" else 0.9) * best


def test_the_ceiling_keeps_its_confidence_on_tiny_samples():
    network, model = tiny_graph(0), imlib.IC(0.2)
    best, graph = optimum(network, worlds(network, model), 1), imlib.load(network)
    tops = [imlib.ceiling(graph, 1, model, seed, confidence=0.8, margin=0.5) for seed in range(100)]
    assert sum(top.value < best for top in tops) <= 20


def test_greedy_is_certified_on_a_real_network():
    graph, model = imlib.load("cond-mat"), imlib.IC(0.06)
    reached = imlib.spread(
        graph, imlib.select("greedy", graph, 50, model, 0, runs=2000), model, rng=1
    )
    assert 0.95 <= reached.mean / imlib.ceiling(graph, 50, model, 0).value <= 1


@pytest.mark.parametrize("memory_mb", [0.0001, 0.05, 2, 1024])
def test_with_huge_cascades_the_ceiling_loosens_but_holds(memory_mb):
    graph, model = imlib.load("collegemsg", directed=False), imlib.IC(0.1)
    reached = imlib.spread(
        graph, imlib.select("celf", graph, 10, model, 0, runs=500), model, 2000, 0
    )
    top = imlib.ceiling(graph, 10, model, 0, memory_mb=memory_mb).value
    assert reached.mean <= top <= (1.05 * reached.mean if memory_mb == 1024 else graph.n_nodes)


@pytest.mark.parametrize(("name", "memory_mb"), [("imm", 64), ("ssa", 64), ("opim-c", 2)])
def test_a_selector_out_of_memory_says_so_and_stays_in_budget(name, memory_mb):
    graph, model = imlib.load("collegemsg"), imlib.IC(0.3)
    imlib.measure(name, graph, 5, model, 0, memory_mb=1)
    tracemalloc.start()
    with pytest.warns(RuntimeWarning, match="guarantee does not hold"):
        seeds = imlib.select(name, graph, 5, model, 0, epsilon=0.001, memory_mb=memory_mb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(set(seeds)) == 5
    assert peak < (memory_mb + 12 * numba.get_num_threads()) * 2**20


@pytest.mark.parametrize("name", SELECTORS)
def test_threads_do_not_change_a_selection_even_at_the_budget(name):
    graph, outcomes = imlib.load("collegemsg", directed=False), []
    for threads in (1, numba.config.NUMBA_NUM_THREADS):
        numba.set_num_threads(threads)
        made = imlib.measure(name, graph, 8, imlib.IC(0.04), 3, memory_mb=8)
        outcomes.append((made.seeds, made.work))
    assert outcomes[0] == outcomes[1]


def test_work_is_counted():
    def work(name, **options):
        return imlib.measure(name, nx.karate_club_graph(), 3, imlib.IC(0.1), 0, **options).work

    greedy, celf = (work(name, runs=200, published=True) for name in ("greedy", "celf"))
    assert greedy.cascades == 200 * (34 + 33 + 32)
    assert 200 * 34 < celf.cascades < greedy.cascades
    assert work("new-greedy", runs=50, published=True).worlds == 150
    assert work("imm").edges > work("imm").rr_sets > 0


def test_sample_sizes_follow_the_published_formulas():
    assert imm_constants(15229, 50, 0.1, 0.1 * math.sqrt(2), 1) == pytest.approx(
        (5.516753e8, 8.642030e8)
    )
    first, _, rounds = opim_constants(15229, 50, 0.1, 1 / 15229)
    assert (round(first, 2), rounds) == (570.64, 15)
    one, two, three = ssa_errors(0.1)
    assert RHO * (one + two + one * two + three) / ((1 + one) * (1 + two)) == pytest.approx(0.1)
