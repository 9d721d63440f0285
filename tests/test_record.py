"""The recorded full run."""

import json
import math

import pytest

import imlib
from imlib.networks.catalogue import catalogue
from imlib.study.record import provenance, recorded

PAPERS = ["nccdh", "sa", "dcsa", "deim", "abem"]


def test_the_record_has_every_claim_and_says_where_it_comes_from():
    claims = recorded("claims")
    assert claims["id"].nunique() == len(claims) == 37
    assert claims["chapter"].unique().tolist() == PAPERS
    for chapter in [*PAPERS, "arena"]:
        assert set(provenance()[chapter]) == {"commit", "date", "hardware", "versions", "seconds"}


def test_recorded_seed_sets_score_the_same_again():
    runs = recorded("runs")
    bundled = runs[runs["network"].isin([name for name, e in catalogue().items() if e.bundled])]
    sample = bundled.groupby(["chapter", "network"]).sample(4, replace=True, random_state=0)
    assert len(sample) >= 20
    for row in sample.itertuples():
        graph, model = imlib.load(row.network, row.directed), eval(row.model, vars(imlib))
        again = imlib.spread(graph, json.loads(row.seeds), model, 2000, rng=0)
        error = math.hypot(row.stderr, again.stderr)
        assert again.mean == pytest.approx(row.spread, abs=4.5 * error), row
