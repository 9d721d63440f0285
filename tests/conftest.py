import os

import networkx as nx
import pytest

# No test may reach a publisher, or read the networks that a reader has cached.
os.environ["IMLIB_OFFLINE"] = "1"
for name in ("IMLIB_DATA", "IMLIB_BUILD", "IMLIB_SCHEDULER", "IMLIB_CHECKPOINTS"):
    os.environ.pop(name, None)
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def empty_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("IMLIB_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture
def folder(tmp_path):
    from tiny_book import make_project

    return make_project(tmp_path)


@pytest.fixture(params=range(6))
def network(request):
    return nx.gnm_random_graph(60, 50 + 60 * request.param, request.param, request.param % 2)
