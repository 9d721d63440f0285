"""Edges from NetworkX graphs and from lists of pairs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Set
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from imlib.checks import InputError
from imlib.networks.edges import Edges

if TYPE_CHECKING:
    import networkx as nx


def networkx_edges(network: nx.Graph) -> Edges:
    """The edges of a NetworkX graph, with its node order and its numeric edge attributes."""
    index = {label: node for node, label in enumerate(network)}
    edges = list(network.edges(data=True))
    numeric = dict.fromkeys(
        key for _, _, data in edges for key, value in data.items() if isinstance(value, Real)
    )
    return Edges(
        "a NetworkX graph",
        list(index),
        np.array([index[u] for u, _, _ in edges], np.int32),
        np.array([index[v] for _, v, _ in edges], np.int32),
        directed=network.is_directed(),
        mutual=not network.is_directed(),
        values={key: np.array([_number(data.get(key)) for _, _, data in edges]) for key in numeric},
    )


def pair_edges(pairs: Iterable[Any]) -> Edges:
    """The edges in (source, target) pairs. Nodes are numbered in order of appearance."""
    if isinstance(pairs, np.ndarray):
        pairs = pairs.tolist()
    elif isinstance(pairs, Set):
        pairs = sorted(pairs, key=repr)  # a set's own order changes from run to run
    index: dict[Hashable, int] = {}
    ends = []
    for row, pair in enumerate(pairs, start=1):
        try:
            source, target = [pair] if isinstance(pair, str) else pair
            ends += [index.setdefault(label, len(index)) for label in (source, target)]
        except (TypeError, ValueError):
            raise InputError(f"edge {row} is {pair!r}, not a (source, target) pair") from None
    nodes = np.array(ends, np.int32)
    return Edges("a list of pairs", list(index), nodes[::2], nodes[1::2])


def _number(value: object) -> float:
    return float(value) if isinstance(value, Real) else np.nan
