"""The rows that every reader delivers, and the graph and the report that they make."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from imlib.arrays import Bools, Floats, Ints
from imlib.networks.graph import Graph
from imlib.networks.limits import check_size
from imlib.networks.report import Reading, counted

SLIPS = 0.05  # of the edges


@dataclass
class Edges:
    """Rows of indices into `labels`, self-loops and repeats included.

    `directed` is what the source says, if it says. `mutual` marks the rows that run both ways
    in a directed graph. Where the source does not say, rows `from_table` are searched for signs
    of a direction, and `arcs_likely` is such a sign. `doubts` become warnings.
    """

    format: str
    labels: Sequence[Hashable]
    sources: Ints
    targets: Ints
    directed: bool | None = None
    mutual: Bools | bool = False
    values: dict[str, Floats] = field(default_factory=dict)
    times: np.ndarray[Any, Any] | None = None
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    from_table: bool = False
    arcs_likely: bool = False

    def graph(self, name: str, directed: bool | None = None, repeats: str | None = None) -> Graph:
        """The simple graph of these rows. `directed` overrides the source."""
        check_size(len(self.labels), len(self.sources))
        said = self.directed if directed is None else directed
        reason = "the source does not say" if said is None else "as the source says"
        graph = self._built(name, bool(said), reason if directed is None else "as asked", repeats)
        arcs = graph
        again = graph.reading.repeats or 0
        many = said is None and again > SLIPS * graph.n_edges
        if again and not graph.directed and (self.values or many):
            arcs = replace(self, mutual=False)._built(
                name, True, "its two ways differ in probability", repeats
            )
        chances = [v for v in self.values.values() if ((v >= 0) & (v <= 1)).all() and (v % 1).any()]
        both_ways = arcs.n_edges / graph.n_edges - 1 if graph.n_edges else 1
        ways_differ = "weight" in graph.conflicts.keys() - arcs.conflicts.keys()
        # A few edges given both ways are slips, and all of them are a habit of undirected files.
        mixed = self.from_table and SLIPS < both_ways < 1 - SLIPS
        if said is None and ways_differ and chances and not graph.events:
            graph = arcs
        elif said is None and (ways_differ or mixed or (self.arcs_likely and both_ways < 1)):
            self.doubts.append(
                "it was read as undirected, but looks like a list of arcs; pass directed=True if "
                "influence runs only from source to target, or directed=False if it runs both ways"
            )
        if chances and arcs.reading.repeats and not (arcs.conflicts or repeats or graph.events):
            self.doubts.append(
                "some edges are given twice with their weights, and the first was kept; "
                "pass repeats='sum' to add those up, or repeats='first'"
            )
        notes = (*self.notes, *self.doubts, *graph.reading.notes)
        return replace(graph, reading=replace(graph.reading, notes=notes))

    def _merged(self, values: Floats, directed: bool, repeats: str | None) -> Floats:
        """The values, with one value for all the rows of an edge."""
        if repeats is None:
            return values
        ends = np.array([self.sources, self.targets], np.int64)
        tails, heads = ends if directed else np.sort(ends, axis=0)
        _, first, edge = np.unique(tails * len(self.labels) + heads, True, True)
        return (np.bincount(edge, values).astype(float) if repeats == "sum" else values[first])[
            edge
        ]

    def _built(self, name: str, directed: bool, reason: str, repeats: str | None) -> Graph:
        values = {key: self._merged(each, directed, repeats) for key, each in self.values.items()}
        proper = self.sources != self.targets
        back = np.flatnonzero(proper & self.mutual & directed)

        def extended(column: Any, mirror: Any) -> Any:
            return np.concatenate([column, mirror[back]]) if len(back) else column

        graph = Graph.from_arrays(
            self.labels,
            extended(self.sources, self.targets),
            extended(self.targets, self.sources),
            directed=directed,
            name=name,
            edge_data={key: extended(column, column) for key, column in values.items()},
            times=None if self.times is None else extended(self.times, self.times),
        )
        rows, kept = len(proper), int(proper.sum())
        notes = _weight_notes(graph)
        if len(back):
            notes.append(f"{counted(len(back), 'undirected row')} became an arc each way")
        again = kept + len(back) - graph.n_edges
        reading = Reading(self.format, reason, self.columns, rows, rows - kept, again, (*notes,))
        return replace(graph, reading=reading)


def _weight_notes(graph: Graph) -> list[str]:
    if (weights := graph.edge_data.get("weight")) is None:
        return []
    notes = []
    if missing := int(np.isnan(weights).sum()) // (1 if graph.directed else 2):
        notes.append(f"no weight is given for {counted(missing, 'edge')}")
    if ((weights < 0) | (weights > 1)).any():
        span = f"{np.nanmin(weights):g} to {np.nanmax(weights):g}"
        notes.append(f"the weights run from {span}, so they are not probabilities")
    if "weight" in graph.conflicts:
        edge = tuple(graph.labels_of(graph.conflicts["weight"]))
        notes.append(f"repeats of an edge differ in weight, as for {edge}; the first is kept")
    return notes
