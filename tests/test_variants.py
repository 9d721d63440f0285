"""Blocked nodes, targets and candidates, against enumeration."""

import itertools

import networkx as nx
import pytest
from exact import tiny_graph, worlds

import imlib

MODELS = [imlib.IC(0.35), imlib.WeightedCascade(), imlib.LT(), imlib.SIR("weight", 0.4)]
TARGETS, CANDIDATES = [1, 2, 5], [0, 2, 3, 4]


def counted(every_world, seeds, targets):
    return sum(
        p * len({*targets} & set().union(*map(reach.get, seeds))) for p, reach in every_world
    )


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_spread_and_reach(model, directed):
    network = tiny_graph(3, directed=directed)
    every_world = worlds(network, model, immune=[2])
    found = imlib.spread(network, [0, 1], model, 40_000, 0, blocked=[2], targets=TARGETS + [4])
    exact = counted(every_world, [0, 1], TARGETS + [4])
    assert found.mean == pytest.approx(exact, abs=4.5 * found.stderr + 1e-9)
    chances = imlib.reach(network, [0, 1], model, 40_000, 0, blocked=[2])
    exact = [counted(every_world, [0, 1], [node]) for node in network]
    assert chances.tolist() == pytest.approx(exact, abs=0.011)


@pytest.mark.parametrize(
    ("targets", "candidates"), [(TARGETS, None), (None, CANDIDATES), (TARGETS, CANDIDATES)]
)
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_selectors_come_near_the_optimum_and_the_ceiling_lies_above(model, targets, candidates):
    scope = {"targets": targets, "candidates": candidates}
    for directed in (True, False):
        network = tiny_graph(1, directed=directed)
        every_world, aim, pool = worlds(network, model), targets or network, candidates or network
        best = max(counted(every_world, pair, aim) for pair in itertools.combinations(pool, 2))
        assert best <= imlib.ceiling(network, 2, model, 0, **scope).value <= 1.12 * best
        for name, published in itertools.product(["greedy", "celf", "imm"], [False, True]):
            seeds = imlib.select(name, network, 2, model, 0, published=published, **scope)
            assert {*seeds} <= {*pool} and counted(every_world, seeds, aim) >= 0.9 * best


def test_candidates_that_reach_no_target_still_give_an_answer():
    graph, scope = nx.DiGraph([(0, 1), (2, 3)]), {"targets": [3], "candidates": [0, 1]}
    assert imlib.ceiling(graph, 1, imlib.IC(1), 0, **scope).value < 0.01
    assert imlib.select("greedy", graph, 2, imlib.IC(1), 0, **scope) == [0, 1]
    with pytest.warns(RuntimeWarning, match="less than one target"):
        assert imlib.select("imm", graph, 2, imlib.IC(1), 0, **scope) == [0, 1]


@pytest.mark.parametrize("name", sorted({*imlib.algorithms()} - {"greedy", "celf", "imm"}))
def test_another_algorithm_names_those_that_can(name):
    with pytest.raises(imlib.InputError, match="cannot honour targets; greedy, celf and imm can"):
        imlib.select(name, nx.path_graph(3), 1, imlib.IC(0.1), targets=[0])


def test_bad_scopes_are_refused():
    path, model = nx.path_graph(3), imlib.IC(0.1)
    for call, cause in [
        (lambda: imlib.spread(path, [0], model, blocked=[0]), "both a seed and blocked"),
        (lambda: imlib.spread(path, [0], model, targets=[7]), "7 is not a node"),
        (lambda: imlib.select("imm", path, 2, model, candidates=[0]), "1 candidates"),
        (lambda: imlib.select("imm", path, 1, model, blocked=[0]), "spread and reach can"),
        (lambda: imlib.ceiling(path, 1, model, targets=[]), "empty"),
    ]:
        with pytest.raises(imlib.InputError, match=cause):
            call()
