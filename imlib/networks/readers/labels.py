"""Number the nodes of a file, and keep their labels as typed."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from imlib.arrays import Ints
from imlib.checks import InputError

# As Python writes an integer; or as pandas and NumPy write one that they hold as a float.
_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,99})([.,]0+)?|-?[0-9]\.[0-9]{1,30}[eE]\+[0-9]{2}")


def _integer(text: str) -> int | None:
    if not (found := _INTEGER.fullmatch(text)):
        return None
    number = Decimal(found[1] or text)
    return int(number) if number == int(number) else None


def typed(texts: Sequence[str]) -> tuple[list[Any], Ints]:
    """Distinct labels from a file, and the place to which each has moved.

    If all are integers, nothing is lost by making them so; they are then sorted.
    """
    numbers = []
    for text in texts:
        if (number := _integer(text)) is None:
            return one_spelling(texts)
        numbers.append(number)
    places, distinct = pd.factorize(np.array(numbers, object), sort=True)
    return distinct.tolist(), places.astype(np.int32)


def one_spelling(labels: Sequence[Any]) -> tuple[list[Any], Ints]:
    """Merge the Unicode forms of a name into the first, and give each label's new place."""
    places = np.arange(len(labels), dtype=np.int32)
    if unicodedata.is_normalized("NFC", _joined(labels)):
        return list(labels), places
    first: dict[Hashable, int] = {}
    for at, label in enumerate(labels):
        form = unicodedata.normalize("NFC", label) if isinstance(label, str) else label
        places[at] = first.setdefault(form, at)
    kept, moved = np.unique(places, return_inverse=True)
    return [labels[at] for at in kept], moved.astype(np.int32)


def _joined(labels: Sequence[Any]) -> str:
    """One long text is far quicker to search than a million short ones."""
    try:
        return "\0".join(labels)
    except TypeError:
        return "\0".join(map(str, labels)) if any(isinstance(x, str) for x in labels) else ""


def number_nodes(table: pd.DataFrame, from_text: bool = True) -> tuple[list[Any], Ints, Ints]:
    """The labels in the columns `source` and `target`, and each row's two indices."""
    ends = table[["source", "target"]]
    kind, other = ends.dtypes
    names: Any = getattr(kind, "categories", None)
    coded = names is not None and names is getattr(other, "categories", None)
    whole = pd.api.types.is_integer_dtype(kind) and kind == other and not ends.isna().any(axis=None)
    if coded:
        cells = np.stack([ends[end].cat.codes for end in ends], axis=1).ravel()
    else:
        cells = ends.to_numpy(getattr(kind, "numpy_dtype", kind) if whole else object).ravel()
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
    if coded:  # -1 stands for a missing label, as in `codes`
        codes[distinct[codes] < 0], distinct = -1, names.to_numpy()[distinct]
    labels = distinct.tolist()
    texts = labels if from_text and not whole else [x for x in labels if isinstance(x, str)]
    sound = all(texts) and "\n" not in "".join(texts)
    broken = [] if sound else [at for at, label in enumerate(labels) if _is_broken(label)]
    if (bad := np.isin(codes, [-1, *broken])).any():
        row, side = divmod(int(bad.argmax()), 2)
        code = codes[2 * row + side]
        fault = "is missing" if code < 0 else "has a line break" if labels[code] else "is empty"
        raise InputError(f"{table.index.name} {table.index[row]}: the {ends.columns[side]} {fault}")
    if whole or all(type(label) is int for label in labels):
        places, distinct = pd.factorize(distinct, sort=True)
        labels, places = distinct.tolist(), places.astype(np.int32)
    elif from_text:
        labels, places = typed(labels)
    elif len(texts) < len(labels) and {*map(_integer, texts)} & {*labels}:
        labels, places = _one_kind(labels)  # such as a column of numbers beside one of digits
    else:
        labels, places = one_spelling(labels)
    return labels, places[codes[::2]], places[codes[1::2]]


def _one_kind(labels: list[Any]) -> tuple[list[Any], Ints]:
    codes, texts = pd.factorize(np.array([*map(str, labels)], object))
    merged, places = typed(texts.tolist())
    return merged, places[codes]


def _is_broken(label: Hashable) -> bool:
    return isinstance(label, str) and (not label or "\n" in label)


def look_alikes(labels: Sequence[Hashable]) -> list[str]:
    """A warning if two labels differ only in case, spacing or type. That is often a slip."""
    if not (joined := _joined(labels)):
        return []
    text = unicodedata.normalize("NFKC", f"{joined}\0").casefold()
    text = " ".join(text.split()).replace(" \0", "\0").replace("\0 ", "\0")
    looks = text.replace(".0\0", "\0").replace(".\0", "\0").split("\0")[:-1]
    if len(looks) != len(labels) or len({*looks}) == len(looks):
        return []
    seen: dict[str, Hashable] = {}
    twins = (
        (seen.setdefault(look, label), label) for look, label in zip(looks, labels, strict=True)
    )
    first, second = next(pair for pair in twins if pair[0] is not pair[1])
    return [
        f"{first!r} and {second!r} look alike but for letter case or spelling, and are two nodes; "
        "if they are one, write them alike"
    ]
