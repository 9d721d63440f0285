"""The options of an annealing run, checked before any work is done."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from imlib.checks import InputError, one_of, real_number, unknown, whole_number
from imlib.networks.graph import Graph


@dataclass(frozen=True)
class Settings:
    """The options of all four algorithms.

    The temperature falls evenly from `t0` to `tf`, with `q` swaps at each: by `dt` at a time if
    that is given, and otherwise within `steps` swaps. Without `t0` and `tf` it is fitted.
    `keep` is "best" or "last". `watch` is called with a report after each temperature.
    """

    t0: float | None = None
    tf: float | None = None
    dt: float | None = None
    q: int = 1000
    steps: int = 1_000_000
    keep: str = "best"
    watch: Callable[[dict[str, float]], object] | None = None


def count_levels(plan: Settings) -> int:
    """The number of temperatures. A schedule that cannot start, or will not end, is refused."""
    q = whole_number("q", plan.q, 1, 10**6)
    levels = whole_number("steps", plan.steps, 1, 10**18) / q
    if (plan.t0, plan.tf, plan.dt) != (None, None, None):
        t0, tf = real_number("t0", plan.t0), real_number("tf", plan.tf)
        if t0 <= tf:
            raise InputError(f"the schedule never starts: t0 = {t0:g} is not above tf = {tf:g}")
        if plan.dt is not None:
            levels = (t0 - tf) / real_number("dt", plan.dt, exclusive=True)
    if levels * q > 1e9 or levels > 1e7:
        raise InputError(
            f"the schedule has {levels * q:.2g} steps at {levels:.2g} temperatures, which could "
            "take days; the limits are 1e+09 and 1e+07. Raise dt, or leave it out and lower steps"
        )
    return max(1, math.ceil(round(levels, 6)))


def usual_steps(k: int, n: int) -> int:
    """Enough to propose each swap some fifty times, up to a million steps."""
    return min(max(50 * k * n, 20_000), 1_000_000)


def checked(graph: Graph, k: int, options: dict[str, Any]) -> Settings:
    """The settings that these options describe, tested before any work is done."""
    names = [field.name for field in fields(Settings)]
    for name in options.keys() - names:
        raise unknown("annealing option", name, names)
    count_levels(plan := Settings(**{"steps": usual_steps(k, graph.n_nodes), **options}))
    one_of("keep", plan.keep, ["best", "last"])
    return plan
