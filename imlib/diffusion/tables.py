"""A graph and a model, turned into the tables that the kernels walk."""

from collections.abc import Callable
from functools import wraps
from weakref import WeakKeyDictionary

import numpy as np

from imlib.arrays import Ints
from imlib.diffusion.models import (
    LT,
    Model,
    arc_probabilities,
    constant_probability,
    edge_attribute,
    is_cascade,
)
from imlib.kernels.arcs import Arcs, even_arcs, hazard, uneven_arcs
from imlib.networks.graph import Graph

Table = Callable[[Graph, Model], Arcs]


def _remember_latest(build: Table) -> Table:
    """Keep each graph's latest table, so that a repeated call costs nothing per edge."""
    latest: WeakKeyDictionary[Graph, tuple[Model, Arcs]] = WeakKeyDictionary()

    @wraps(build)
    def table(graph: Graph, model: Model) -> Arcs:
        entry = latest.get(graph)
        if entry is None or entry[0] != model:
            entry = latest[graph] = model, build(graph, model)
        return entry[1]

    return table


@_remember_latest
def outgoing(graph: Graph, model: Model) -> Arcs:
    """The arcs that a cascade follows."""
    if (p := constant_probability(model)) is not None:
        return even_arcs(graph.indptr, graph.indices, hazard(p))
    return uneven_arcs(graph.indptr, graph.indices, hazard(arc_probabilities(graph, model)))


@_remember_latest
def incoming(graph: Graph, model: Model) -> Arcs:
    """The arcs turned round, for RR sets. Under LT their lengths are weights, not hazards."""
    length = np.asarray if isinstance(model, LT) else hazard
    if edge_attribute(model) is None:
        back, p = graph.reversed(), constant_probability(model)
        into_node = 1 / np.maximum(back.degree, 1) if p is None else p
        return even_arcs(back.indptr, back.indices, length(into_node))
    order = np.argsort(graph.indices, kind="stable")
    rows = _rows(graph.in_degree, graph.tails[order])
    return uneven_arcs(*rows, length(arc_probabilities(graph, model)[order]))


def is_symmetric(graph: Graph, model: Model) -> bool:
    """Whether one coin per edge will do, so that a world falls apart into components."""
    by_edge = constant_probability(model) is not None or edge_attribute(model) is not None
    return not graph.directed and is_cascade(model) and by_edge


@_remember_latest
def single_edges(graph: Graph, model: Model) -> Arcs:
    """Each edge of a symmetric model once, in the row of its lower end."""
    tails = graph.tails
    upward = tails < graph.indices
    rows = _rows(np.bincount(tails[upward], minlength=graph.n_nodes), graph.indices[upward])
    if (p := constant_probability(model)) is not None:
        return even_arcs(*rows, hazard(p))
    return uneven_arcs(*rows, hazard(arc_probabilities(graph, model)[upward]))


def _rows(degree: Ints, heads: Ints) -> tuple[Ints, Ints]:
    indptr = np.concatenate(([0], np.cumsum(degree)))
    for array in (indptr, heads):
        array.setflags(write=False)  # like a graph's own rows, so that one compilation serves
    return indptr, heads
