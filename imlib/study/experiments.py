"""The measuring half of a study: its networks, its sweeps and its ceilings."""

import json
import math
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from IPython.display import Markdown, display

from imlib.checks import InputError, seed_count, whole_number
from imlib.covering.ceiling import ceilings
from imlib.diffusion.models import Model
from imlib.interface import Algorithm, Selection
from imlib.networks.catalogue import UnavailableError, catalogue
from imlib.networks.graph import Graph
from imlib.networks.load import load
from imlib.runtime.progress import progress
from imlib.runtime.work import Work
from imlib.selection import lookup
from imlib.study.checkpoints import Checkpoints
from imlib.study.page import listing, plain, unbroken
from imlib.study.record import COLUMNS, as_table, build_folder
from imlib.study.results import Results
from imlib.study.sweep import Task, rng_for, score_prefixes, warm_measure

Item = TypeVar("Item")
Result = TypeVar("Result")


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


class Experiments:
    """A chapter's parameters, and every measurement made under them."""

    def __init__(
        self,
        chapter: str,
        dataset: Any = "",
        k: int | None = None,
        full: bool = False,
        directed: bool | None = None,
        read_options: Mapping[str, Any] | None = None,
        *,
        default_k: int = 50,
    ) -> None:
        if full not in (True, False):
            raise InputError(f"full must be True or False, not {full!r}")
        if not isinstance(read_options, Mapping | None):
            raise InputError(f"read_options must be a dictionary, not {read_options!r}")
        self.chapter, self.full = chapter, bool(full)
        # Papermill turns a file called 2003 into a number.
        self.dataset = str(dataset) if isinstance(dataset, int | float) else dataset
        self.has_dataset = not (dataset is None or (isinstance(dataset, str) and not dataset))
        self.k = default_k if k is None else whole_number("k", k)
        self._k_given, self._directed = k is not None, directed
        self._read_options = dict(read_options or {})
        self._loaded: list[Graph] = []
        self._genuine: set[str] = set()
        self._stand_ins: set[str] = set()
        self._tables: dict[str, list[dict[str, Any]]] = {kind: [] for kind in COLUMNS}
        self._warned: set[str] = set()
        self._maps = 0
        self._resumed: set[int] = set()

    def networks(
        self,
        default: Sequence[str],
        full: Sequence[str] | None = None,
        *,
        stand_ins: Sequence[str] = (),
        directed: bool | None = None,
    ) -> list[Graph]:
        """The reader's `dataset` if there is one; else the `default` or the `full` networks.

        A network that cannot be had is reported and skipped. The default k shrinks to fit.
        `directed` is how the chapter reads the networks that it names.
        """
        names, graphs = (full or default) if self.full else default, []
        if self.has_dataset:
            ours = isinstance(self.dataset, str) and self.dataset in [*default, *(full or ())]
            names, directed = [self.dataset], directed if ours else None
        wanted = directed if self._directed is None else self._directed
        for name in names:
            try:
                graph = load(name, wanted, **(self._read_options if self.has_dataset else {}))
            except UnavailableError as error:
                if self.has_dataset:
                    raise
                self.say(f"**{name}** could not be had, and is skipped.")
                self._report(str(error))
                continue
            graphs.append(graph)
            if isinstance(name, str) and name in catalogue():
                usual = catalogue()[name].directed if directed is None else directed
                self._genuine |= {name} if graph.directed == usual else set()
                self._stand_ins |= {name} & {*stand_ins}
        if not graphs and names != default:
            return self.networks(default, stand_ins=stand_ins, directed=directed)
        smallest = min(graph.n_nodes for graph in graphs)
        self.k = seed_count(
            self.k if self._k_given else min(self.k, max(1, smallest // 2)), smallest
        )
        self._loaded += graphs
        return graphs

    def has(self, *names: str) -> bool:
        """Whether these catalogued networks were all loaded, with their proper direction."""
        return self._genuine.issuperset(names)

    def named(self, name: str, instead: int = 0) -> Graph:
        """The network that a claim is about. If this run lacks it, the one loaded in that place."""
        return next((each for each in self._loaded if each.name == name), self._loaded[instead])

    def title(self, network: Any) -> str:
        """A network's name, marked if it stands in for one of the paper's."""
        name = network.name if isinstance(network, Graph) else str(network)
        return f"{name} (stand-in)" if name in self._stand_ins else name

    def sizes(self, points: int, first: int | None = None) -> list[int]:
        """Up to `points` evenly spaced seed-set sizes that end at k, and `first` if it fits."""
        ks = {max(1, round(self.k * step / points)) for step in range(1, points + 1)}
        return sorted(ks | ({min(first, self.k)} if first else set()))

    def rng(self, *tags: Any) -> np.random.Generator:
        """A generator for this chapter that depends on the tags alone."""
        return rng_for(self.chapter, *tags)

    def say(self, text: str) -> None:
        """Show computed Markdown. The networks' names stay text, whatever they contain."""
        display(Markdown(unbroken(self._guarded(text))))

    def _guarded(self, text: str) -> str:
        for name in {graph.name for graph in self._loaded}:
            text = text.replace(name, plain(name))
        return text

    def _report(self, text: str) -> None:
        """Tell whoever runs the chapter, without putting their paths into a published page."""
        if folder := build_folder():
            with (folder / f"{self.chapter}.txt").open("a", encoding="utf-8") as messages:
                print(text, file=messages)
        else:
            print(text)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """`function` of each item. A full build keeps the results, and a cluster shares the work.

        So the function must change nothing, take its random numbers from `rng`, and return
        plain data.
        """
        todo, done = dict(enumerate(items)), {}
        folder, address = os.environ.get("IMLIB_CHECKPOINTS"), os.environ.get("IMLIB_SCHEDULER")
        store = Checkpoints(Path(folder)) if folder and build_folder() else None
        self._maps += 1
        # The folder is named after the code and the parameters, which fix the order of calls.
        call = json.dumps([self._maps, [graph.fingerprint for graph in self._loaded if store]])
        for index in list(todo):
            try:
                if store:
                    done[index] = store.load(f"{call}{index}")
                    del todo[index]
            except KeyError:
                pass
        self._resumed = set(done)
        if done:
            self.say(
                f"*{len(done)} of the next {len(done) + len(todo)} measurements, times included, "
                "were kept from an earlier build of the same code.*"
            )
        finished: Iterable[tuple[int, Result]] = ((i, function(item)) for i, item in todo.items())
        if address and todo:
            from imlib.study.cluster import map_on_cluster

            finished = map_on_cluster(address, function, todo)
        with progress(len(todo), "measurements") as advance:
            for index, result in finished:
                done[index] = result
                if store:
                    store.save(f"{call}{index}", result)
                advance(1)
        return [done[index] for index in sorted(done)]

    def sweep(
        self,
        networks: Graph | Iterable[Graph],
        models: Model | Iterable[Model],
        algorithms: str | Algorithm | Iterable[str | Algorithm],
        ks: int | Iterable[int] | None = None,
        *,
        runs: int = 10_000,
        repeats: int = 5,
    ) -> Results:
        """Select and score seeds for every combination, and record each measurement.

        A nested algorithm runs once, for the largest k, and its prefixes are scored.
        A randomised one runs `repeats` times, and those share the `runs` cascades.
        """
        tasks = self._tasks(networks, models, algorithms, ks, runs, repeats, paired=False)
        return self._keep(self.map(Task.run, tasks))

    def compare(
        self,
        networks: Graph | Iterable[Graph],
        models: Model | Iterable[Model],
        algorithms: str | Algorithm | Iterable[str | Algorithm],
        ks: int | Iterable[int] | None = None,
        *,
        runs: int = 10_000,
        repeats: int = 10,
    ) -> Results:
        """A sweep whose results are paired, as `Results.lead` needs them.

        Every algorithm is scored in each repeat, on worlds that it shares with its rivals. One
        sample for all repeats would hide the error of scoring from the intervals.
        """
        tasks = self._tasks(networks, models, algorithms, ks, runs, repeats, paired=True)
        return self._keep(self.map(Task.run, tasks), paired=True)

    def _tasks(
        self,
        networks: Any,
        models: Any,
        algorithms: Any,
        ks: Any,
        runs: int,
        repeats: int,
        *,
        paired: bool,
    ) -> list[Task]:
        sizes = sorted({whole_number("k", k) for k in _several(self.k if ks is None else ks)})
        effort = whole_number("runs", runs, 2), whole_number("repeats", repeats)
        methods = [lookup(each) for each in _several(algorithms)]
        return [
            Task(self.chapter, graph, model, method, part, *effort, paired)
            for graph, model, method in product(_several(networks), _several(models), methods)
            for part in ([sizes] if method.nested else [[k] for k in sizes])
        ]

    def score(
        self,
        seed_sets: Iterable[tuple[Graph, Model, Algorithm, Selection | Sequence[Hashable]]],
        *,
        runs: int = 10_000,
        paired: bool = False,
    ) -> Results:
        """Score and record seed sets chosen outside a sweep, given as labels or selections.

        Sets that share their network, model, algorithm and size count as repeats. Each gets `runs`
        cascades; if `paired`, on the worlds that `compare` uses for that repeat.
        """
        jobs, counts = [], dict[tuple[Any, ...], int]()
        for graph, model, method, chosen in seed_sets:
            if not isinstance(chosen, Selection):
                chosen = Selection(list(chosen), 0.0, Work())
            setting = graph.name, model, method.name, len(chosen.seeds)
            repeat = counts[setting] = counts.get(setting, -1) + 1
            names, ks = (method.name, method.label), [len(chosen.seeds)]
            jobs.append((graph, model, *names, chosen, ks, runs, repeat, paired))
        # Several to a task, since a cluster gets a copy of the graph with each.
        tasks = [jobs[start : start + 16] for start in range(0, len(jobs), 16)]
        batches = self.map(lambda task: [r for job in task for r in score_prefixes(*job)], tasks)
        return self._keep(batches, paired)

    def score_with(
        self, function: Callable[[Item], list[dict[str, Any]]], items: Iterable[Item]
    ) -> Results:
        """`map` for a function that scores seeds itself, on shared worlds, and returns their rows.

        The columns of `runs.csv` are recorded. Any others are in the results alone.
        """
        return self._keep(self.map(function, items), paired=True)

    def _keep(self, batches: list[list[dict[str, Any]]], paired: bool = False) -> Results:
        rows = [
            {"chapter": self.chapter, "hops": math.inf, **row, "resumed": index in self._resumed}
            for index, batch in enumerate(batches)
            for row in batch
        ]
        self._tables["runs"] += [{name: row[name] for name in COLUMNS["runs"]} for row in rows]
        notes: dict[str, dict[str, str]] = {}
        for row in rows:
            if row["caveats"] and row["label"] not in self._warned:
                notes.setdefault(row["label"], {}).setdefault(row["network"], row["caveats"])
        self._warned |= notes.keys()  # once in a chapter is enough; runs.csv has them all
        for label, where in notes.items():
            example = next(iter(where.values()))
            self.say(f"*{label} has caveats on {listing(where)}, such as: {example}.*")
        others = pd.DataFrame(rows).drop(columns=COLUMNS["runs"], errors="ignore")
        return Results(as_table("runs", rows).join(others), paired)

    def follow(
        self,
        networks: Graph | Iterable[Graph],
        models: Model | Iterable[Model],
        algorithms: Iterable[str | Algorithm],
        steps: int,
        *,
        runs: int = 10_000,
        repeats: int = 10,
    ) -> Results:
        """Like `compare` for k seeds, with a row for each `step`. These are not recorded."""
        tasks = self._tasks(networks, models, algorithms, None, runs, repeats, paired=True)
        batches = self.map(lambda task: task.follow(steps), tasks)
        return Results(pd.DataFrame([row for rows in batches for row in rows]), paired=True)

    def times(
        self,
        networks: Graph | Iterable[Graph],
        model: Model,
        algorithms: Iterable[str | Algorithm],
        ks: int | Iterable[int] | None = None,
        *,
        repeats: int = 5,
    ) -> pd.DataFrame:
        """The `seconds` and `edges` that selection alone takes: a row per setting, k and repeat.

        The algorithms take turns, so that a slow spell of the machine does not favour one.
        """
        methods, chapter = [lookup(each) for each in algorithms], self.chapter

        def clock(job: tuple[Graph, int]) -> list[dict[str, Any]]:
            (graph, k), rows = job, []
            for turn, method in product(range(repeats), methods):
                made, _ = warm_measure(method, graph, k, model, chapter, turn)
                setting = {"network": graph.name, "algorithm": method.name, "label": method.label}
                cost = {"seconds": made.seconds, "edges": made.work.edges}
                rows.append(setting | {"k": k, "repeat": turn} | cost)
            return rows

        jobs = product(_several(networks), _several(self.k if ks is None else ks))
        return pd.DataFrame([row for rows in self.map(clock, jobs) for row in rows])

    def ceilings(
        self,
        networks: Graph | Iterable[Graph],
        models: Model | Iterable[Model],
        ks: int | Iterable[int] | None = None,
        *,
        margin: float = 0.02,
    ) -> pd.DataFrame:
        """The ceiling for each k, from one sample for each network and model."""
        sizes, chapter = _several(self.k if ks is None else ks), self.chapter

        def bound(job: tuple[Graph, Model]) -> list[dict[str, Any]]:
            graph, model = job
            tops = ceilings(graph, sizes, model, rng_for("ceiling", chapter, *job), margin=margin)
            setting = {"network": graph.name, "directed": graph.directed, "model": str(model)}
            return [
                {
                    "chapter": chapter,
                    **setting,
                    "k": k,
                    "ceiling": top.value,
                    "confidence": top.confidence,
                }
                for k, top in zip(sizes, tops, strict=True)
            ]

        jobs = product(_several(networks), _several(models))
        rows = [row for rows in self.map(bound, jobs) for row in rows]
        self._tables["bounds"] += rows
        return as_table("bounds", rows)
