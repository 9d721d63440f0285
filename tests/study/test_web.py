"""The Python side of the game and the players. `built_site.py` has the browser's side."""

import itertools

import pytest
from exact import exact_spread, optimum, tiny_graph, worlds

import imlib
from imlib.study.web.game import Puzzle
from imlib.study.web.player import watching


@pytest.mark.parametrize("seed", range(3))
def test_a_puzzle_matches_enumeration(seed):
    network = tiny_graph(seed, arcs=12, directed=False)
    puzzle, every_world = Puzzle(imlib.load(network), 2, 0.3), worlds(network, imlib.IC(0.3))
    for pair in itertools.combinations(network, 2):
        assert puzzle.exact(pair) == pytest.approx(exact_spread(every_world, pair))
    assert puzzle.spread["Best possible"] == pytest.approx(optimum(network, every_world, 2))


def test_watching_reports_each_call_and_puts_the_function_back():
    exec("def double(x): return 2 * x\ndef run(): return double(double(1))", names := {})
    before, calls = dict(names), []
    with watching(names, double=lambda *call: calls.append(call)):
        assert names["run"]() == 4
    assert (calls, names) == ([(2, 1), (4, 2)], before)
