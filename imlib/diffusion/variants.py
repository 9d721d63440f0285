"""The variants of the problem: nodes that are immune, that alone count, or that alone may seed."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from imlib.arrays import Bools, Ints
from imlib.checks import InputError
from imlib.diffusion.models import (
    IC,
    LT,
    SI,
    SIR,
    Model,
    check_model,
    constant_try,
    edge_attribute,
    try_probabilities,
)
from imlib.networks.graph import Graph

Labels = Iterable[Hashable] | None


class Scope(NamedTuple):
    """The indices of the `targets` and of the `candidates`, in rising order; None for all."""

    targets: Ints | None = None
    candidates: Ints | None = None


EVERYONE = Scope()


def scope_of(graph: Graph, k: int, targets: Labels, candidates: Labels) -> Scope:
    """The scope of a choice of k seeds, from labels."""
    scope = Scope(
        *(None if x is None else np.unique(graph.nodes_of(x)) for x in (targets, candidates))
    )
    if scope.targets is not None and not len(scope.targets):
        raise InputError("targets is empty, so there is nothing to aim at")
    if scope.candidates is not None and len(scope.candidates) < k:
        raise InputError(f"k = {k} is more than the {len(scope.candidates)} candidates")
    return scope


def flags(n_nodes: int, nodes: Ints | list[int] | None) -> Bools:
    """A flag for each node, set for these nodes or, if None, for all."""
    marked = np.zeros(n_nodes, bool)
    marked[slice(None) if nodes is None else nodes] = True
    return marked


def within(graph: Graph, model: Model, group: Ints) -> tuple[Graph, Model]:
    """The network without the arcs between different groups. The others keep their chances."""
    inside = group[graph.tails] == group[graph.indices]
    indptr = np.searchsorted(np.flatnonzero(inside), graph.indptr)
    cut = Graph(graph.labels, indptr, graph.indices[inside], graph.directed, graph.name)
    if constant_try(model) is not None:
        return cut, model
    # Chances that follow from the degrees differ between the two ways of an edge.
    directed = graph.directed or edge_attribute(model) is None
    cut = replace(cut, directed=directed, edge_data={"p": try_probabilities(graph, model)[inside]})
    if isinstance(model, SIR | SI):
        return cut, replace(model, beta="p")
    return cut, LT("p") if isinstance(model, LT) else IC("p")


def with_immune(graph: Graph, model: Model, seeds: Ints, blocked: Labels) -> tuple[Graph, Model]:
    """The problem in which the `blocked` nodes are never reached."""
    if blocked is None:
        return graph, model
    check_model(model)
    immune = flags(graph.n_nodes, graph.nodes_of(blocked))
    for label in graph.labels_of(seeds[immune[seeds]]):
        raise InputError(f"{label!r} is both a seed and blocked")
    return within(graph, model, immune.astype(np.int8))
