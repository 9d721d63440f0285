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


@pytest.fixture
def read(tmp_path):
    """Load a file with this content, or an object as it is."""
    import imlib

    def load(content, name="edges.csv", **options):
        if not isinstance(content, str | bytes):
            return imlib.load(content, **options)
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return imlib.load(tmp_path / name, **options)

    return load


@pytest.fixture(params=range(6))
def network(request):
    return nx.gnm_random_graph(60, 50 + 60 * request.param, request.param, request.param % 2)
