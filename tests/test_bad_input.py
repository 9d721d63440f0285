"""Bad input gets an error that names the cause."""

import networkx as nx
import numpy as np
import pytest

import imlib
from imlib import IC, LT, SI, SIR, Graph, ceiling, load, select, spread
from imlib.cli import main

PATH, MODEL = nx.path_graph(4), IC(0.1)
TWICE = nx.MultiGraph([(0, 1, {"p": 0.1}), (0, 1, {"p": 0.2})])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: load("cond-mta"), "did you mean 'cond-mat'"),
        (lambda: load("missing.csv"), "missing.csv"),
        (lambda: load(3.5), "3.5"),
        (lambda: select("degre", PATH, 1, MODEL), "did you mean 'degree'"),
        (lambda: select("degree", PATH, 0, MODEL), "k must be at least 1"),
        (lambda: select("degree", PATH, 5, MODEL), "4 nodes"),
        (lambda: select("degree", PATH, 1.5, MODEL), "whole number"),
        (lambda: select("degree", PATH, 1, 0.1), "not a model"),
        (lambda: select("degree", PATH, 1, MODEL, rng=-1), "rng"),
        (lambda: select("imm", PATH, 1, MODEL, epsilom=0.1), "did you mean 'epsilon'"),
        (lambda: select("imm", PATH, 1, MODEL, epsilon=0), "epsilon"),
        (lambda: select("new-greedy", PATH, 1, LT()), "cannot serve LT"),
        (lambda: select("nccdh", PATH, 1, MODEL, discount="none"), "discount"),
        (lambda: select(imlib.algorithm("twice")(lambda *_: [0, 0]), PATH, 2, MODEL), "distinct"),
        (lambda: select(imlib.algorithm("far")(lambda *_: [9]), PATH, 1, MODEL), "index 9"),
        (lambda: IC(1.5), r"\[0, 1\], not 1.5"),
        (lambda: IC(np.nan), "nan"),
        (lambda: SIR(0.1, -1), "gamma"),
        (lambda: SI(None), "beta"),
        (lambda: spread(PATH, [0], SI("0.1")), "has no '0.1'"),
        (lambda: spread(PATH, 0, MODEL), r"\[0\]"),
        (lambda: spread(PATH, [0], MODEL, runs=0), "runs"),
        (lambda: spread(PATH, [0], IC("weight")), r"edge \(0, 1\) has no 'weight'"),
        (lambda: spread(TWICE, [0], IC("p")), "twice with different values"),
        (lambda: spread(nx.Graph([(0, 1, {"w": 1}), (1, 2, {"w": 1})]), [0], LT("w")), "sum to 2"),
        (lambda: imlib.spread_over_time(PATH, [0], MODEL, -1), "steps"),
        (lambda: ceiling(PATH, 1, MODEL, confidence=1), "confidence"),
        (lambda: ceiling(PATH, 1, MODEL, memory_mb=0), "memory_mb"),
        (lambda: Graph([0], np.array([0, 1]), np.array([7]), True), "index 7"),
    ],
)
def test_the_library_names_the_cause(call, cause):
    with pytest.raises(imlib.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("build nccd", "did you mean 'nccdh'"),
        ("build --dataset hep-t", "did you mean 'hep-th'"),
        ("build -k 0", "k must be at least 1"),
        ("build --dataset collegemsg -k 5000", "1899 nodes"),
        ("build -p datset x", "did you mean 'dataset'"),
        ("build --dataset ca-grqc", "Put a copy named ca-GrQc.txt.gz"),
        ("fetch facebok", "did you mean 'facebook'"),
    ],
)
def test_the_command_line_says_it_in_a_line_or_two(arguments, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == 1
    message = capsys.readouterr().err
    assert cause in message
    assert len(message.splitlines()) <= 2
    assert not list(tmp_path.iterdir())
