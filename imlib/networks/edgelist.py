"""Read a plain edge list: two labels on each line."""

import gzip
import re
from pathlib import Path

from imlib.checks import InputError
from imlib.networks.convert import from_pairs
from imlib.networks.graph import Graph

_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


def read_edge_list(path: Path, directed: bool) -> Graph:
    """Read labels separated by spaces, tabs or a comma. `#` and `%` start comment lines."""
    try:
        raw = path.read_bytes()
        text = (gzip.decompress(raw) if raw[:2] == b"\x1f\x8b" else raw).decode("utf-8-sig")
    except (OSError, EOFError, UnicodeError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    rows = []
    for number, line in enumerate(text.splitlines(), start=1):
        if line.strip() and line.lstrip()[0] not in "#%":
            row = [label.strip() for label in line.split("," if "," in line else None)]
            if len(row) != 2 or not all(row):
                raise InputError(f"{path}, line {number}: expected two labels, found {line!r}")
            rows.append(row)
    if not rows:
        raise InputError(f"{path} holds no edges")
    numeric = all(_INTEGER.fullmatch(label) for row in rows for label in row)
    pairs = [(int(u), int(v)) if numeric else (u, v) for u, v in rows]
    return from_pairs(pairs, directed).renamed(path.name)
