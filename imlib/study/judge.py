"""One claim, one number, one band: from measured runs to a verdict."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from imlib.checks import InputError
from imlib.study.bands import Band, figures
from imlib.study.intervals import intervals

# A table of runs, the runs of a single case, or a number that involves no chance.
Measured: TypeAlias = pd.DataFrame | pd.Series | float
WORST_FIRST = ["not reproduced", "inconclusive", "reproduced"]
RUN_COUNTS = [step * 10**power for power in range(4) for step in (3, 5, 7, 10, 15, 20)]


@dataclass(frozen=True)
class Judgement:
    """The number in a claim's worst `case`, its interval, and in how many of the cases it held."""

    verdict: str
    band: Band
    estimate: float
    low: float
    high: float
    case: str = ""
    held: int = 0
    cases: int = 1
    runs_needed: float = 0  # to settle an inconclusive claim; infinite if no number is in sight

    @property
    def score(self) -> str:
        """Such as "holds in 9 of 12"; empty for a single case."""
        return f"holds in {self.held} of {self.cases}" if self.cases > 1 else ""

    @property
    def brief(self) -> str:
        """The count of cases that hold, or the number of a single case."""
        return f"{self.held}/{self.cases}" if self.score else figures(self.estimate)

    def __str__(self) -> str:
        number = self.band.show(self.estimate)
        if figures(self.low) != figures(self.high):
            number += f" ({figures(self.low)} to {figures(self.high)})"
        number += ", a tie" if self.band.is_tie(self.low, self.high) else ""
        number += f": {self.case}." if self.case else "."
        text = f"At worst {number} It {self.score}." if self.score else number
        if math.isinf(self.runs_needed):
            return f"{text} More runs are unlikely to settle it."
        return (
            f"{text} About {self.runs_needed:,.0f} runs would settle it."
            if self.runs_needed
            else text
        )


def judge(
    measured: Measured, band: Band, *, clocked: bool = False, at_most: float = math.inf
) -> Judgement:
    """Judge a claim that every case lies in the band.

    A `clocked` ratio rests on seconds alone, so its interval reaches at least to its half and
    its double. `at_most` is a proven bound on the number; below the band it makes the claim
    impossible.
    """
    runs = _as_runs(measured)
    found = _judged(intervals(runs, at_once=True), band, clocked)
    if at_most < band.low:
        return replace(found, verdict="impossible")
    if found.verdict != "inconclusive":
        return found
    for count in RUN_COUNTS:  # supposing that the means and the scatter stay as they are
        if count > runs.shape[1]:
            later = _judged(intervals(runs, at_once=True, count=count), band, clocked)
            if later.verdict != "inconclusive":
                return replace(found, runs_needed=count)
    return replace(found, runs_needed=math.inf)


def _judged(cases: pd.DataFrame, band: Band, clocked: bool) -> Judgement:
    if clocked:
        cases["low"] = np.minimum(cases["low"], cases["estimate"] / 2)
        cases["high"] = np.maximum(cases["high"], cases["estimate"] * 2)
    held = [*map(band.verdict, cases["low"], cases["high"])].count("reproduced")

    def extreme(ends: pd.Series, row: int) -> Judgement:
        estimate, low, high = map(float, ends)
        numbers = estimate, low, high, _case(cases.index, row), held, len(cases)
        return Judgement(band.verdict(low, high), band, *numbers)

    def standing(found: Judgement) -> tuple[int, float]:
        room = min(found.estimate - band.low, band.high - found.estimate)
        return WORST_FIRST.index(found.verdict), room

    # Since all the intervals hold at once, their least ends enclose the least of the numbers.
    least = extreme(cases.min(), cases["estimate"].argmin())
    greatest = extreme(cases.max(), cases["estimate"].argmax())
    facing = [least] * (band.low > -math.inf) + [greatest] * (band.high < math.inf)
    return min(facing, key=standing)


def _as_runs(measured: Measured) -> pd.DataFrame:
    if isinstance(measured, pd.DataFrame):
        runs = measured
    else:
        runs = pd.DataFrame([measured if np.ndim(measured) else [measured, measured]])
    if runs.empty or not np.isfinite(runs.to_numpy(float)).all():
        raise InputError("a claim needs a finite number for each of its cases, in every run")
    return runs


def _case(index: pd.Index, row: int) -> str:
    """A case in words, from the named levels of its index."""
    words = {"rival": "against {}", "k": "k = {}", "step": "step {}"}
    values = index[row] if index.nlevels > 1 else [index[row]]
    named = [(name, value) for name, value in zip(index.names, values, strict=True) if name]
    return ", ".join(words.get(name, "{}").format(value) for name, value in named)
