"""Graphs from objects in memory."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Set
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from imlib.checks import InputError
from imlib.networks.graph import Graph

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(network: nx.Graph, directed: bool | None = None) -> Graph:
    """Convert a NetworkX graph, keeping its node order and numeric edge attributes."""
    if directed and not network.is_directed():
        network = network.to_directed()
    index = {label: node for node, label in enumerate(network)}
    edges = list(network.edges(data=True))
    numeric = dict.fromkeys(
        key for _, _, data in edges for key, value in data.items() if isinstance(value, Real)
    )
    return Graph.from_arrays(
        list(index),
        [index[u] for u, _, _ in edges],
        [index[v] for _, v, _ in edges],
        directed=network.is_directed() if directed is None else directed,
        name=str(network.name) or "network",
        edge_data={key: [_number(data.get(key)) for _, _, data in edges] for key in numeric},
    )


def from_pairs(pairs: Iterable[Any], directed: bool = False) -> Graph:
    """Convert (source, target) pairs. Nodes are numbered in order of appearance."""
    if isinstance(pairs, np.ndarray):
        pairs = pairs.tolist()
    elif isinstance(pairs, Set):
        pairs = sorted(pairs, key=repr)  # a set's own order changes from run to run
    index: dict[Hashable, int] = {}
    ends = []
    for row, pair in enumerate(pairs, start=1):
        try:
            source, target = () if isinstance(pair, str) else pair
            ends += [index.setdefault(label, len(index)) for label in (source, target)]
        except (TypeError, ValueError):
            raise InputError(f"edge {row} is {pair!r}, not a (source, target) pair") from None
    return Graph.from_arrays(list(index), ends[::2], ends[1::2], directed=directed)


def _number(value: object) -> float:
    return float(value) if isinstance(value, Real) else np.nan
