"""The decorators that compile a kernel and cache it safely."""

import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
_FOLDER = Path(__file__).parent


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL, so that threads can run it side by side."""
    return _compile(function)


def inline(function: Function) -> Function:
    """Like `kernel`, for code that allocates nothing: it counts no references and is inlined."""
    return _compile(function, forceinline=True, _nrt=False)


def _compile(function: Function, **options: bool) -> Function:
    # numba notices a change to a kernel's own file but not to the files that it calls into,
    # so the cache folder is named after those.
    usual = numba.config.CACHE_DIR
    digest = _digest(Path(inspect.getfile(function)))
    numba.config.CACHE_DIR = str(Path(usual or _FOLDER / "__pycache__", digest))
    try:
        jit = numba.njit(cache=True, nogil=True, error_model="numpy", **options)
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _digest(path: Path) -> str:
    source = path.read_text(encoding="utf-8")
    imported = re.findall(r"^from imlib\.([\w.]+) import", source, re.MULTILINE)
    files = [_FOLDER.parent.joinpath(*name.split(".")).with_suffix(".py") for name in imported]
    compiled = [each for each in files if each.is_file() and b"kernels.jit" in each.read_bytes()]
    parts = [source, *map(_digest, compiled)]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:12]
