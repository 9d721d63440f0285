"""Scoring on shared worlds, against exact enumeration."""

import numpy as np
import pytest
from exact import exact_spread, tiny_graph, worlds
from test_simulation import ALL, LIVE_EDGE

import imlib
from imlib.diffusion.simulator import Simulator


def sizes(network, model, seeds, runs=40_000):
    simulator = Simulator(imlib.load(network), model, shared=True)
    return simulator.sizes(seeds, runs, np.random.default_rng(0))


@pytest.mark.parametrize("model", LIVE_EDGE, ids=str)
def test_spreads_match_enumeration(model):
    network = tiny_graph(0)
    found = sizes(network, model, [4, 0])
    exact = exact_spread(worlds(network, model), [4, 0])
    assert found.mean() == pytest.approx(exact, abs=4.5 * found.std() / 200 + 1e-4)


@pytest.mark.parametrize("model", [imlib.IC(0.5), imlib.IC("weight"), imlib.WeightedCascade()])
def test_a_difference_varies_as_it_does_within_one_world(model):
    network = tiny_graph(3)
    gaps = [
        (chance, len(reach[0] | reach[1]) - len(reach[1] | reach[2]))
        for chance, reach in worlds(network, model)
    ]
    found = sizes(network, model, [0, 1]) - sizes(network, model, [1, 2])
    exact = sum(chance * gap**2 for chance, gap in gaps)
    assert (found**2).mean() == pytest.approx(exact, abs=4.5 * (found**2).std() / 200)


@pytest.mark.parametrize("model", ALL, ids=str)
def test_in_each_world_order_is_nothing_and_more_seeds_reach_more(model):
    network = tiny_graph(1, nodes=40, arcs=120)
    few, turned, more = (sizes(network, model, s, 500) for s in ([1, 2], [2, 1], [3, 2, 1]))
    assert (few == turned).all()
    assert (more >= few).all()


@pytest.mark.parametrize("model", ALL, ids=str)
def test_curves_are_shared_too_and_match_the_plain_simulator(model):
    graph = imlib.load(tiny_graph(1, nodes=40, arcs=120))

    def curve(seeds, runs, rng, shared=True):
        simulator = Simulator(graph, model, shared=shared)
        return simulator.by_step(seeds, 6, runs, np.random.default_rng(rng))

    for world in range(100):
        few, turned, more = (curve(s, 1, world)[0] for s in ([1, 2], [2, 1], [3, 2, 1]))
        assert (few == turned).all()
        assert (more >= few).all()
    (ours, error), (plain, plain_error) = curve([1, 2], 20_000, 0), curve([1, 2], 20_000, 1, False)
    assert (abs(ours - plain) <= 4.5 * np.hypot(error, plain_error)).all()
