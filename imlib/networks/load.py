"""One entrance for every kind of network."""

import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from imlib.checks import InputError, unknown
from imlib.networks.catalogue import catalogue
from imlib.networks.convert import from_networkx, from_pairs
from imlib.networks.edgelist import read_edge_list
from imlib.networks.graph import Graph
from imlib.networks.store import load_named


def load(source: Any, directed: bool | None = None) -> Graph:
    """Load a network from a catalogue name, a path, a NetworkX graph or a list of edges.

    `directed` overrides the source's own direction. Isolated nodes stay; self-loops and
    repeated edges go.
    """
    if directed not in (None, True, False):
        raise InputError(f"directed must be True, False or None, not {directed!r}")
    if isinstance(source, Graph):
        if directed is None or directed == source.directed:
            return source
        return replace(source, directed=True) if directed else source.undirected()
    if isinstance(source, str) and source in catalogue():
        return load_named(catalogue()[source], directed)
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if path.is_file():
            return read_edge_list(path, bool(directed))
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"there is no file {str(source)!r}")
        raise unknown("dataset", str(source), catalogue())
    # NetworkX is slow to import, and whoever holds one of its graphs has imported it.
    if "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph):
        return from_networkx(source, directed)
    if isinstance(source, Iterable):
        return from_pairs(source, bool(directed))
    raise InputError(f"cannot make a network from {source!r}")
