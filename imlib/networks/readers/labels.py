"""Number the nodes of a file, and keep their labels as typed."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from imlib.arrays import Ints
from imlib.checks import InputError

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def typed(texts: Sequence[str]) -> tuple[list[Any], Ints]:
    """Distinct labels from a file, and the place to which each has moved.

    If all are integers as Python writes them, nothing is lost by making them so; they are
    then sorted.
    """
    if not all(map(_INTEGER.fullmatch, texts)):
        return list(texts), np.arange(len(texts), dtype=np.int32)
    places, numbers = pd.factorize(np.array([int(text) for text in texts], object), sort=True)
    return numbers.tolist(), places.astype(np.int32)


def number_nodes(table: pd.DataFrame, from_text: bool = True) -> tuple[list[Any], Ints, Ints]:
    """The labels in the columns `source` and `target`, and each row's two indices."""
    ends = table[["source", "target"]]
    whole = len({*ends.dtypes}) == 1 and pd.api.types.is_integer_dtype(ends["source"])
    cells = ends.to_numpy(None if whole else object).ravel()
    if whole and len(cells) and 0 <= cells.min() <= cells.max() < 4 * len(cells):
        # A table with a place for every number is several times faster than hashing.
        present = np.zeros(int(cells.max()) + 1, bool)
        present[cells] = True
        codes = (np.cumsum(present, dtype=np.int32) - 1)[cells]
        return np.flatnonzero(present).tolist(), codes[::2], codes[1::2]
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError as error:
        raise InputError(f"a label must be a number, a text or a tuple ({error})") from None
    del cells
    labels = distinct.tolist()
    broken = [] if whole else [at for at, label in enumerate(labels) if _is_broken(label)]
    if (bad := np.isin(codes, [-1, *broken])).any():
        row, side = divmod(int(bad.argmax()), 2)
        code = codes[2 * row + side]
        fault = "is missing" if code < 0 else "has a line break" if labels[code] else "is empty"
        raise InputError(f"{table.index.name} {table.index[row]}: the {ends.columns[side]} {fault}")
    if whole or all(type(label) is int for label in labels):
        places, distinct = pd.factorize(distinct, sort=True)
        labels, codes = distinct.tolist(), places.astype(np.int32)[codes]
    elif from_text:
        labels, places = typed(labels)
        codes = places[codes]
    return labels, codes[::2], codes[1::2]


def _is_broken(label: Hashable) -> bool:
    return isinstance(label, str) and (not label or "\n" in label)


def label_notes(labels: Sequence[Hashable]) -> list[str]:
    """Point out text among numbers, and labels that look alike. Both are often slips."""
    if not len(labels) or not isinstance(labels[0], str):
        return []
    notes, seen = [], dict[str, Hashable]()
    odd = [label for label in labels if not _INTEGER.fullmatch(str(label))]
    if 0 < len(odd) <= len(labels) / 2:
        notes.append(f"all labels are kept as text, because {odd[0]!r} is not a plain integer")
    for label in labels:
        look = " ".join(unicodedata.normalize("NFKC", str(label)).casefold().split())
        if (twin := seen.setdefault(look.removesuffix(".0"), label)) != label:
            return [*notes, f"{twin!r} and {label!r} look alike, but are two nodes"]
    return notes
