"""A progress bar for long jobs. It stays silent for short ones and inside a book build."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tqdm import tqdm

QUIET_SECONDS = 2.0
_showing: ContextVar[bool] = ContextVar("showing", default=False)


@contextmanager
def progress(total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar. Of nested bars, only the outermost shows."""
    if _showing.get() or os.environ.get("IMLIB_BUILD"):
        yield lambda _: None
        return
    token = _showing.set(True)
    try:
        with tqdm(total=total, unit=f" {unit}", delay=QUIET_SECONDS, leave=False) as bar:
            yield bar.update
    finally:
        _showing.reset(token)


def steps(total: int, unit: str) -> Iterator[int]:
    """Like `range(total)`, with a progress bar."""
    with progress(total, unit) as advance:
        for step in range(total):
            yield step
            advance(1)
