"""The rows that every reader delivers, and the graph and the report that they make."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from imlib.arrays import Bools, Floats, Ints
from imlib.networks.graph import Graph
from imlib.networks.limits import check_size
from imlib.networks.report import Reading, counted


@dataclass
class Edges:
    """Rows of indices into `labels`, self-loops and repeats included.

    `directed` is what the source says, if it says. `mutual` marks the rows that run both ways
    in a directed graph.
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

    def graph(self, name: str = "network", directed: bool | None = None) -> Graph:
        """The simple graph of these rows. `directed` overrides the source."""
        check_size(len(self.labels), len(self.sources))
        reason = "as the source says" if self.directed is not None else "the source does not say"
        reason = reason if directed is None else "as asked"
        directed = bool(self.directed if directed is None else directed)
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
            edge_data={key: extended(column, column) for key, column in self.values.items()},
            times=None if self.times is None else extended(self.times, self.times),
        )
        rows, kept = len(proper), int(proper.sum())
        notes = [*self.notes, *_weight_notes(graph)]
        if len(back):
            notes.append(f"{counted(len(back), 'undirected row')} became an arc each way")
        repeats = kept + len(back) - graph.n_edges
        reading = Reading(self.format, reason, self.columns, rows, rows - kept, repeats, (*notes,))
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
