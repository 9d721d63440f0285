import networkx as nx
import numpy as np
import pytest

import imlib
from imlib.covering.fixed import LARGEST_SMALL, fixed_sample

GRAPH = imlib.load(nx.gnm_random_graph(600, 3000, 0, directed=True))


@pytest.mark.parametrize(("p", "stratified"), [(0.35, True), (0.05, False)])
def test_the_sample_estimates_the_simulated_spread(p, stratified):
    model = imlib.IC(p)
    sample = fixed_sample(GRAPH, model, 10, 10_000, np.random.default_rng(0), memory_mb=128)
    huge = np.diff(sample.sets.set_ptr) > LARGEST_SMALL
    assert (sample.sets.weight[huge] > 1).any() == stratified
    assert sample.value(range(600)) == pytest.approx(600)
    for seeds in (range(3), range(100, 140)):
        simulated = imlib.spread(GRAPH, GRAPH.labels_of(seeds), model, 4000, rng=0).mean
        assert sample.value(seeds) == pytest.approx(simulated, rel=0.04)
