"""From measurements to verdicts, by rules that are the same in every chapter."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit


@dataclass(frozen=True)
class Mean:
    """A measured mean, its standard error, and the degrees of freedom behind that error."""

    mean: float
    stderr: float = 0.0
    freedom: float = math.inf

    @classmethod
    def of(cls, values: ArrayLike, floor: float = 0.0) -> Mean:
        """The mean of independent repeats. Its error is at least `floor`, a known part of it."""
        sample = np.asarray(values, float)
        if len(sample) < 2:
            return cls(float(sample.mean()), floor)
        stderr = float(sample.std(ddof=1)) / math.sqrt(len(sample))
        if stderr <= floor:
            return cls(float(sample.mean()), floor)
        # Satterthwaite: only the part of the error above the floor rests on these few repeats.
        freedom = (len(sample) - 1) / (1 - (floor / stderr) ** 2) ** 2
        return cls(float(sample.mean()), stderr, freedom)

    @property
    def margin(self) -> float:
        """Half the width of the 95 % interval."""
        return float(stdtrit(min(self.freedom, 1e9), 0.975)) * self.stderr

    def __sub__(self, other: Mean) -> Mean:
        return _combined(self.mean - other.mean, self, other)

    def __mul__(self, factor: float) -> Mean:
        return Mean(self.mean * factor, self.stderr * abs(factor), self.freedom)

    def lead(self, other: Mean) -> Mean:
        """How far this is above `other`, in per cent of `other`."""
        ratio, scale = self.mean / other.mean, 100 / other.mean
        return _combined(100 * (ratio - 1), self * scale, other * (ratio * scale))

    def __format__(self, spec: str) -> str:
        """The mean ± its 95 % margin."""
        spec = spec or ".1f"
        return f"{self.mean:{spec}} ± {self.margin:{spec.lstrip('+')}}"


def _combined(mean: float, *terms: Mean) -> Mean:
    """Welch's error for a sum of independent terms."""
    variance = sum(term.stderr**2 for term in terms)
    wobble = sum(term.stderr**4 / term.freedom for term in terms)
    return Mean(mean, math.sqrt(variance), variance**2 / wobble if wobble else math.inf)


class Check(Enum):
    """The outcome of one part of a claim."""

    HOLDS = "holds"
    FAILS = "fails"
    UNCLEAR = "within noise"
    IMPOSSIBLE = "above a proven bound"

    def __str__(self) -> str:
        return self.value


def fact(true: bool) -> Check:
    """A statement that involves no noise."""
    return Check.HOLDS if true else Check.FAILS


def beats(first: Mean, second: Mean) -> Check:
    """`first` is higher, by more than the 95 % margin of the difference."""
    gap = first - second
    if gap.stderr and not abs(gap.mean) > gap.margin:
        return Check.UNCLEAR
    return fact(gap.mean > 0)


def at_least(value: Mean, bar: float) -> Check:
    """`value` reaches `bar`; unclear if its 95 % interval holds the bar."""
    return beats(value, Mean(bar)) if value.stderr else fact(value.mean >= bar)


def matches(value: Mean, quoted: float, tolerance: float = 0.1) -> Check:
    """`value` is within a share `tolerance` of a number that the paper quotes."""
    slack = tolerance * abs(quoted)
    return all_of([at_least(value, quoted - slack), at_least(value * -1, -quoted - slack)])


def impossible(quoted: float, bound: float, otherwise: Check) -> Check:
    """Impossible if a quoted spread is above a proven bound; else the ordinary check."""
    return Check.IMPOSSIBLE if quoted > bound else otherwise


def all_of(checks: Iterable[Check]) -> Check:
    """One check from several that must hold together: the worst of them."""
    found = set(checks) or {Check.UNCLEAR}
    worst_first = [Check.IMPOSSIBLE, Check.FAILS, Check.UNCLEAR, Check.HOLDS]
    return next(check for check in worst_first if check in found)


def verdict(parts: Iterable[Check]) -> str:
    """The verdict on a claim, from its parts."""
    found = set(parts)
    if Check.IMPOSSIBLE in found:
        return "impossible"
    if Check.HOLDS in found:
        return "reproduced" if len(found) == 1 else "partly reproduced"
    return "not reproduced" if Check.FAILS in found else "inconclusive"


def kindest(readings: Mapping[str, Iterable[Check]]) -> tuple[list[Check], str]:
    """The parts of a claim under the reading that serves it best, and a sentence that says which.

    The first reading is the default, and wins ties.
    """
    parts = {name: list(checks) for name, checks in readings.items()}

    def merit(name: str) -> tuple[bool, float, float]:
        found, total = parts[name], max(len(parts[name]), 1)
        shares = found.count(Check.HOLDS) / total, found.count(Check.UNCLEAR) / total
        return Check.IMPOSSIBLE not in found, *shares

    default, best = next(iter(parts)), max(parts, key=merit)
    if best == default:
        return parts[best], "No other reading does better."
    usual = parts[default]
    return parts[best], (
        f"Judged under the kindest reading ({best}); under the default, "
        f"{usual.count(Check.HOLDS)} of {len(usual)} parts hold."
    )


def count_parts(parts: list[Check]) -> str:
    """How the parts came out, in words."""
    words = {Check.HOLDS: "held", Check.FAILS: "failed"}
    counts = [f"{parts.count(each)} {words.get(each, each)}" for each in Check if each in parts]
    return f"Parts: {', '.join(counts)}."
