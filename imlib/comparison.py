"""Any seed selectors and seed lists, side by side in one call."""

from __future__ import annotations

import copy
import random
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from imlib.arrays import Ints
from imlib.checks import InputError, RandomSource, generator, seed_count, whole_number
from imlib.covering.ceiling import ceiling
from imlib.diffusion.models import Model, check_model
from imlib.diffusion.simulator import Simulator
from imlib.diffusion.variants import Labels, scope_of
from imlib.interface import Algorithm
from imlib.kernels.random import new_key
from imlib.networks.graph import Graph
from imlib.networks.load import load
from imlib.selection import measure

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

COLUMNS = [
    *["algorithm", "k", "spread", "low", "high", "share_of_ceiling"],
    *["difference", "difference_low", "difference_high", "seconds", "reason", "seeds", "runs"],
]
SLOW_SECONDS = 0.2  # a slower entry is not repeated once it has given the same seeds twice


def compare(
    graph: Graph,
    k: int | Iterable[int],
    model: Model,
    entries: Mapping[Any, Any] | Iterable[str],
    rng: RandomSource = None,
    *,
    runs: int = 10_000,
    repeats: int = 10,
    targets: Labels = None,
    candidates: Labels = None,
) -> pd.DataFrame:
    """Score each entry's `k` seeds on the same worlds, and return a table with the best first.

    `entries` maps a name to an algorithm or its name, to a list of seeds, or to a function
    `(G, k)` that gets a NetworkX graph of its own and returns labels. With several `k`, a list
    holds the seeds for the largest, best first. A function finds any `targets` and `candidates`
    in `G.graph`.

    Each of the `repeats` selects anew and is scored on its share of the `runs` cascades. An entry
    that raises an error or gives bad seeds gets NaN and a `reason`.
    """
    import pandas as pd

    check_model(model)
    contest = _Contest(graph, model, generator(rng), runs, repeats, targets, candidates)
    sizes = k if isinstance(k, Iterable) else [k]
    ks = sorted({seed_count(each, contest.graph.n_nodes) for each in sizes})
    if not isinstance(entries, Mapping):
        names = list(entries) if isinstance(entries, Iterable) else [entries]
        if isinstance(entries, str) or not all(isinstance(name, str) for name in names):
            raise InputError(
                'entries must be a dictionary, such as {"mine": function, "IMM": "imm"}'
            )
        entries = {name: name for name in names}
    if not (ks and entries):
        raise InputError("a comparison needs at least one k and one entry")
    scope_of(contest.graph, ks[-1], *contest.scope.values())
    entries = {name: list(x) if isinstance(x, Iterator) else x for name, x in entries.items()}
    table = pd.concat([contest.table(entries, size, ks[-1]) for size in ks], ignore_index=True)
    return table.reindex(columns=COLUMNS)


class _Contest:
    def __init__(
        self, source: Any, model: Model, rng: np.random.Generator, runs: int, repeats: int,
        targets: Labels, candidates: Labels,
    ) -> None:  # fmt: skip
        self.graph = graph = load(source)
        self.model, self.key, self.source = model, new_key(rng), source
        self.repeats = whole_number("repeats", repeats, 2)
        self.runs = -(-whole_number("runs", runs) // repeats)
        nodes = scope_of(graph, 1, targets, candidates)
        self.scope: dict[str, Any] = {
            name: None if each is None else graph.labels_of(each)
            for name, each in nodes._asdict().items()
        }
        self.simulator = Simulator(graph, model, shared=True, targets=nodes.targets)

    def rng(self, *tags: int) -> np.random.Generator:
        """The same generator for every entry, so that none depends on the others."""
        return np.random.default_rng([self.key, *tags])

    def table(self, entries: Mapping[Any, Any], k: int, largest: int) -> pd.DataFrame:
        import pandas as pd

        from imlib.study.intervals import intervals

        rows, scores = [], np.full((len(entries), self.repeats), np.nan)
        for place, (name, entry) in enumerate(entries.items()):
            rows.append(row := {"algorithm": name, "k": k, "reason": ""})
            try:
                chosen, seconds = zip(*self.selections(name, entry, k, largest), strict=True)
            except (Exception, SystemExit) as error:  # one student's fault must not stop the class
                kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
                row["reason"] = f"{kind}{error}"
                continue
            for repeat in range(self.repeats):
                nodes = np.sort(chosen[min(repeat, len(chosen) - 1)])
                sizes = self.simulator.sizes(nodes, self.runs, self.rng(1, repeat))
                scores[place, repeat] = sizes.mean()
            row |= {"seconds": np.median(seconds), "seeds": self.graph.labels_of(chosen[0])}
            row["runs"] = scores[place].tolist()
        table, runs = pd.DataFrame(rows), pd.DataFrame(scores)
        table[["spread", "low", "high"]] = intervals(runs)
        table = table.sort_values("spread", ascending=False, kind="stable")
        behind = intervals(runs - runs.loc[table.index[0]])
        table[["difference", "difference_low", "difference_high"]] = behind
        top = ceiling(self.graph, k, self.model, self.rng(2), margin=0.02, **self.scope)
        return table.assign(share_of_ceiling=table["spread"] / top.value)

    def selections(
        self, name: Any, entry: Any, k: int, largest: int
    ) -> Iterator[tuple[Ints, float]]:
        """Each repeat's seeds and seconds. The last stands for any repeats that are left."""
        if not (callable(entry) or isinstance(entry, str)):
            yield self.checked(entry, largest)[:k], np.nan
            return
        answers, caveats = set(), set()
        for repeat in range(self.repeats):
            rng, began = self.rng(0, repeat), time.perf_counter()
            if isinstance(entry, str | Algorithm):
                given = {option: x for option, x in self.scope.items() if x is not None}
                before = rng.bit_generator.state
                made = measure(entry, self.graph, k, self.model, rng, **given)
                seeds, seconds, drew = made.seeds, made.seconds, rng.bit_generator.state != before
                caveats |= {*made.work.caveats}
            else:
                seeds, seconds, drew = self.call(entry, k, rng)
            yield (nodes := self.checked(seeds, k)), seconds
            answers.add(frozenset(nodes.tolist()))
            steady = repeat and not drew and len(answers) == 1
            if steady and time.perf_counter() - began > SLOW_SECONDS:
                break
        for text in sorted(caveats):
            warnings.warn(f"{name}: {text}", RuntimeWarning, stacklevel=5)

    def call(
        self, function: Callable[..., Any], k: int, rng: np.random.Generator
    ) -> tuple[Any, float, bool]:
        """A plain function's answer, its seconds, and whether it drew on a global generator."""
        network = self.graph.to_networkx()
        network.graph |= {name: list(x) for name, x in self.scope.items() if x is not None}
        if hasattr(self.source, "adj"):  # a NetworkX graph's nodes keep their attributes
            network.add_nodes_from(
                (v, copy.deepcopy(data)) for v, data in self.source.nodes(data=True)
            )
        with _seeded(int(rng.integers(2**32))) as drew:
            began = time.perf_counter()
            seeds = function(network, k)
            seeds = list(seeds) if isinstance(seeds, Iterator) else seeds
            return seeds, time.perf_counter() - began, drew()

    def checked(self, seeds: Any, k: int) -> Ints:
        if seeds is None:
            raise InputError("it gave None, not a list of seeds; is a return missing?")
        nodes = self.graph.nodes_of(sorted(seeds, key=repr) if isinstance(seeds, set) else seeds)
        if not len(nodes) == len({*nodes}) == k:
            raise InputError(f"{len({*nodes})} distinct seeds in a list of {len(nodes)}; k is {k}")
        if (allowed := self.scope["candidates"]) is not None:
            for label in self.graph.labels_of(np.setdiff1d(nodes, self.graph.nodes_of(allowed))):
                raise InputError(f"the seed {label!r} is not a candidate")
        return nodes


@contextmanager
def _seeded(seed: int) -> Iterator[Callable[[], bool]]:
    """Seed the global generators for the block alone. Yields a test of whether they were used."""

    def states() -> Any:
        _, words, *rest = np.random.get_state()
        return random.getstate(), words.tobytes(), rest  # type: ignore[attr-defined]

    saved = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    fresh = states()
    try:
        yield lambda: states() != fresh
    finally:
        random.setstate(saved[0])
        np.random.set_state(saved[1])


def plot_comparison(table: pd.DataFrame) -> Figure:
    """Draw a table from `compare` as in the arena: share of the ceiling, beside the time taken.

    Error bars are the 95 % intervals of the paired difference from the best.
    """
    from imlib.study.plots import comparison

    if lacking := [name for name in COLUMNS[:10] if name not in getattr(table, "columns", [])]:
        raise InputError(f"this is no table from imlib.compare: it lacks {lacking[0]!r}")
    if not table["spread"].notna().any():
        raise InputError("no entry has a spread; see the column reason")
    return comparison(table.dropna(subset="spread"))
