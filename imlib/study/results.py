"""The measurements of a sweep, and their means over repeated runs."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from imlib.arrays import Floats
from imlib.diffusion.algorithm import Algorithm
from imlib.diffusion.models import Model
from imlib.networks.graph import Graph
from imlib.study.claims import Mean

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
    """`rows` has one row per scored seed set. Add two results to pool them."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows

    def __add__(self, other: Results) -> Results:
        return Results(pd.concat([self.rows, other.rows], ignore_index=True))

    def where(self, **wanted: Any) -> Results:
        """A part of the results, such as `where(network=graph, k=[10, 50])`."""
        return Results(matching(self.rows, **wanted))

    def spread(self, **wanted: Any) -> Mean:
        """The mean spread in one setting. Its error covers the simulation and the repeats."""
        rows = self._one_setting(wanted)
        return _mean_spread(rows["spread"].to_numpy(), rows["stderr"].to_numpy())

    def seconds(self, **wanted: Any) -> Mean:
        """The mean time of selection in one setting."""
        return Mean.of(self._one_setting(wanted)["seconds"])

    def spreads(self, **wanted: Any) -> dict[str, Mean]:
        """Each algorithm's mean spread in one setting, by name."""
        part = self.where(**wanted)
        return {name: part.spread(algorithm=name) for name in part.rows["algorithm"].unique()}

    @cached_property
    def _settings(self) -> list[tuple[dict[str, Any], Any]]:
        groups = self.rows.groupby(SETTING, sort=False).indices
        return [(dict(zip(SETTING, key, strict=True)), rows) for key, rows in groups.items()]

    def _one_setting(self, wanted: dict[str, Any]) -> pd.DataFrame:
        found = self._settings
        for column, value in wanted.items():
            key = key_of(value)
            found = [each for each in found if each[0][column] == key]
        if len(found) != 1:
            raise LookupError(f"{wanted} matches {len(found)} settings, not one")
        return self.rows.iloc[found[0][1]]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row per setting: mean spread, its 95 % `margin`, its range, time and work."""
        groups = self.rows.groupby(SETTING, sort=False)
        table = groups.agg(
            spread=("spread", "mean"),
            lowest=("spread", "min"),
            highest=("spread", "max"),
            repeats=("spread", "size"),
            **{column: (column, "mean") for column in ["seconds", *WORK]},
        )
        spreads, errors = self.rows["spread"].to_numpy(), self.rows["stderr"].to_numpy()
        margins = {
            key: _mean_spread(spreads[rows], errors[rows]).margin
            for key, rows in groups.indices.items()
        }
        table.insert(1, "margin", [margins[key] for key in table.index])
        return table.reset_index()


def _mean_spread(spreads: Floats, errors: Floats) -> Mean:
    return Mean.of(spreads, floor=float(np.sqrt(errors @ errors)) / len(errors))
