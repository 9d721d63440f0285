"""One task of a sweep: select seeds, then score them on random numbers of their own."""

import hashlib
import json
import math
import pickle
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from imlib.diffusion.models import Model
from imlib.diffusion.simulator import Simulator
from imlib.interface import Algorithm, Selection
from imlib.networks.graph import Graph
from imlib.study.results import WORK, key_of

Row = dict[str, Any]
RERUN_SECONDS = 1.0


def rng_for(*tags: Any) -> np.random.Generator:
    """A generator that depends on its tags alone, and not on what ran before it."""
    text = "|".join(str(key_of(tag)) for tag in tags)
    return np.random.default_rng(int.from_bytes(hashlib.sha256(text.encode()).digest()[:16]))


def warm_measure(
    method: Algorithm, graph: Graph, k: int, model: Model, *tags: Any
) -> tuple[Selection, bool]:
    """Select with the generator of these tags. Also returns whether the algorithm drew from it."""
    rng = rng_for(*tags)
    untouched = pickle.dumps(rng)
    selection = method.measure(graph, k, model, rng)
    drew = pickle.dumps(rng) != untouched
    if selection.compiling and selection.seconds < RERUN_SECONDS:
        # Subtracting the compiler's time is too coarse for a short run.
        selection = method.measure(graph, k, model, rng_for(*tags))
    return selection, drew


def _setting(graph: Graph, model: Model, name: str, label: str) -> Row:
    where = {"network": graph.name, "directed": graph.directed, "model": str(model)}
    return where | {"algorithm": name, "label": label}


def seed_row(
    graph: Graph, model: Model, name: str, label: str, selection: Selection, seeds: list[Hashable]
) -> Row:
    """The columns of `runs.csv` that name some `seeds` of a selection, and what it cost."""
    return {
        **_setting(graph, model, name, label),
        "k": len(seeds),
        "seconds": selection.seconds,
        "selected_k": len(selection.seeds),
        **{column: getattr(selection.work, column) for column in WORK},
        "caveats": "; ".join(selection.work.caveats),
        "seeds": _as_json(seeds),
    }


def score_prefixes(
    graph: Graph,
    model: Model,
    name: str,
    label: str,
    selection: Selection,
    ks: Sequence[int],
    runs: int,
    repeat: int,
    paired: bool = False,
) -> list[Row]:
    """A row for the first k seeds, for each k. Time and work are those of the whole selection."""
    nodes = graph.nodes_of(selection.seeds)
    tags = ("worlds", graph, model) if paired else ("score", graph, model, name, len(nodes))
    rng = rng_for(*tags, repeat)
    means, errors = Simulator(graph, model, shared=paired).by_prefix(nodes, list(ks), runs, rng)
    return [
        seed_row(graph, model, name, label, selection, selection.seeds[:k])
        | {"repeat": repeat, "spread": float(mean), "stderr": float(error), "runs": runs}
        for k, mean, error in zip(ks, means, errors, strict=True)
    ]


def _as_json(labels: list[Hashable]) -> str:
    def plain(label: Any) -> Any:
        return label.item() if isinstance(label, np.number) else str(label)

    return json.dumps(labels, default=plain, ensure_ascii=False, separators=(",", ":"))


@dataclass(frozen=True)
class Task:
    """One algorithm on one network and model. It selects `ks[-1]` seeds and scores each prefix.

    If it is `paired`, a repeat's worlds are the same for every algorithm and new in each repeat.
    """

    chapter: str
    graph: Graph
    model: Model
    method: Algorithm
    ks: Sequence[int]
    runs: int
    repeats: int
    paired: bool = False

    def _selections(self) -> Iterator[tuple[Selection, int]]:
        """Each repeat's seeds and its share of the runs. A deterministic algorithm selects once."""
        k, share = self.ks[-1], max(2, math.ceil(self.runs / self.repeats))
        for repeat in range(self.repeats):
            tags = "select", self.chapter, self.graph, self.model, self.method, k, repeat
            selection, drew = warm_measure(self.method, self.graph, k, self.model, *tags)
            if repeat == 0 and not drew:
                whole = [(selection, self.runs)]
                yield from [(selection, share)] * self.repeats if self.paired else whole
                return
            yield selection, share

    def run(self) -> list[Row]:
        """A row for each repeat and k."""
        setting = self.graph, self.model, self.method.name, self.method.label
        return [
            row
            for repeat, (selection, runs) in enumerate(self._selections())
            for row in score_prefixes(*setting, selection, self.ks, runs, repeat, self.paired)
        ]

    def follow(self, steps: int) -> list[Row]:
        """A row for each repeat and step, with the mean number reached by then."""
        graph, model, rows = self.graph, self.model, []
        setting = _setting(graph, model, self.method.name, self.method.label) | {"k": self.ks[-1]}
        simulator = Simulator(graph, model, shared=True)
        for repeat, (selection, runs) in enumerate(self._selections()):
            worlds = rng_for("worlds", graph, model, repeat)
            curve = simulator.by_step(graph.nodes_of(selection.seeds), steps, runs, worlds)
            rows += [
                setting | {"step": step, "repeat": repeat, "spread": mean, "stderr": error}
                for step, (mean, error) in enumerate(zip(*curve, strict=True))
            ]
        return rows
