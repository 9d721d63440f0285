"""The measurements of a sweep, and their means over repeated runs."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from imlib.checks import InputError
from imlib.diffusion.models import Model
from imlib.interface import Algorithm
from imlib.networks.graph import Graph
from imlib.study.intervals import Mean, intervals, lead

SETTING = ["network", "directed", "model", "algorithm", "label", "k"]
WORK = ["cascades", "rr_sets", "worlds", "edges", "evaluations"]


def key_of(value: Any) -> Any:
    """How a graph, an algorithm or a model is written in a table."""
    if isinstance(value, Graph | Algorithm):
        return value.name
    return str(value) if isinstance(value, Model) else value


def matching(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The rows whose columns have the wanted value, or one of a list of values."""
    for column, value in wanted.items():
        values = value if isinstance(value, list | tuple | range) else [value]
        table = table[table[column].isin([key_of(each) for each in values])]
    return table


class Results:
    """`rows` has one row per scored seed set. Add two results to pool them.

    They are `paired` if rivals were scored on the same worlds in each repeat.
    """

    def __init__(self, rows: pd.DataFrame, paired: bool = False) -> None:
        self.rows, self.paired = rows, paired
        self._setting = [*SETTING, "step"] if "step" in rows else SETTING
        self._case = [name for name in ("network", "model", "k", "step") if name in rows]

    def __add__(self, other: Results) -> Results:
        return Results(
            pd.concat([self.rows, other.rows], ignore_index=True), self.paired and other.paired
        )

    def where(self, **wanted: Any) -> Results:
        """A part of the results, such as `where(network=graph, k=[10, 50])`."""
        return Results(matching(self.rows, **wanted), self.paired)

    def spread(self, **wanted: Any) -> Mean:
        """The mean spread in one setting. Its error covers the simulation and the repeats."""
        return self.means[self._one_setting(wanted)]

    def seconds(self, **wanted: Any) -> Mean:
        """The mean time of selection in one setting."""
        return Mean.of(self.rows["seconds"].iloc[self._settings[self._one_setting(wanted)][1]])

    def spreads(self, **wanted: Any) -> dict[str, Mean]:
        """Each algorithm's mean spread in one setting, by name."""
        part = self.where(**wanted)
        return {name: part.spread(algorithm=name) for name in part.rows["algorithm"].unique()}

    def runs(self, method: str | Algorithm, of: str = "spread") -> pd.DataFrame:
        """An algorithm's spreads, or another column, as a table of runs: a row per setting."""
        if not self.paired:
            raise InputError("these results are not paired; measure with Study.compare")
        rows = matching(self.rows, algorithm=method)
        if rows.empty:
            raise InputError(f"these results have no runs of {key_of(method)!r}")
        return rows.pivot_table(of, self._case, "repeat", sort=False)

    def lead(
        self,
        method: str | Algorithm,
        rivals: Iterable[str | Algorithm],
        nodes: bool = False,
        of: str = "spread",
    ) -> pd.DataFrame:
        """A table of runs: the lead over each rival, in per cent or in `nodes`.

        It has the settings and the runs in which all of them were measured.
        """
        leads = {}
        for rival in rivals:
            own, theirs = self.runs(method, of).align(self.runs(rival, of), join="inner")
            label = matching(self.rows, algorithm=rival)["label"].iloc[0]
            leads[label] = own - theirs if nodes else lead(own, theirs)
        table = pd.concat(leads, names=["rival"], join="inner")
        return table.reorder_levels([*self._case, "rival"])

    def versus(self, rival: str | Algorithm, of: str = "spread") -> pd.DataFrame:
        """Each algorithm's `lead` over one rival in per cent, with its paired `margin`."""
        tables = [
            intervals(self.lead(name, [rival], of=of)).assign(algorithm=name, label=label)
            for name, label in self.rows.groupby("algorithm", sort=False)["label"].first().items()
        ]
        table = pd.concat(tables).rename(columns={"estimate": "lead"}).reset_index()
        return table.assign(margin=table["high"] - table["lead"])

    def shares(self, of: str = "spread") -> pd.DataFrame:
        """Each `spread`, or another column, in per cent of the best, with its paired `margin`."""
        runs = self.rows.pivot_table(of, self._setting, "repeat", sort=False)
        best = runs.loc[runs.mean(axis=1).groupby(self._case).transform("idxmax").tolist()]
        found = intervals(100 + lead(runs, best.set_axis(runs.index)))
        margin = found["high"] - found["estimate"]
        return pd.DataFrame({of: found["estimate"], "margin": margin}).reset_index()

    @cached_property
    def _settings(self) -> list[tuple[dict[str, Any], Any]]:
        """Each setting with the positions of its rows, in the order of `summary`."""
        groups = self.rows.groupby(self._setting, sort=False).indices
        ordered = sorted(groups.items(), key=lambda group: group[1][0])
        return [(dict(zip(self._setting, key, strict=True)), rows) for key, rows in ordered]

    def _one_setting(self, wanted: dict[str, Any]) -> int:
        keys = {column: key_of(value) for column, value in wanted.items()}.items()
        found = [n for n, (setting, _) in enumerate(self._settings) if keys <= setting.items()]
        if len(found) != 1:
            raise LookupError(f"{wanted} matches {len(found)} settings, not one")
        return found[0]

    @cached_property
    def means(self) -> list[Mean]:
        """The mean spread for each row of `summary`."""
        spreads, errors = self.rows["spread"].to_numpy(), self.rows["stderr"].to_numpy()
        return [
            Mean.of(spreads[rows], floor=float(np.linalg.norm(errors[rows])) / len(rows))
            for _, rows in self._settings
        ]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row per setting: mean spread, its 95 % `margin`, its range, time and work."""
        table = self.rows.groupby(self._setting, sort=False).agg(
            spread=("spread", "mean"),
            lowest=("spread", "min"),
            highest=("spread", "max"),
            repeats=("spread", "size"),
            **{column: (column, "mean") for column in ["seconds", *WORK] if column in self.rows},
        )
        table.insert(1, "margin", [mean.margin for mean in self.means])
        return table.reset_index()
