"""Tell a first line `n m`, which counts the nodes and the edges, from a first edge."""

import numpy as np
import pandas as pd

from imlib.checks import InputError
from imlib.networks import limits
from imlib.networks.edges import Edges
from imlib.networks.readers.labels import number_nodes


def is_size_line(n: int, m: int | None, rest: pd.DataFrame, certain: bool, line: int) -> bool:
    """Whether `n m` describes the `rest` of the rows. If `certain`, it cannot be an edge.

    The sizes end on that `line`.
    """
    rows, doubt, skip = len(rest), None, f"or skip_rows={line} to leave it out"
    if m is None:
        labels = number_nodes(rest)[0]
        fits = isinstance(labels[0], int) and labels[0] >= 0 and labels[-1] <= n - (labels[0] == 0)
        if len(labels) == n or (fits and rows != n):
            return True
        raise InputError(
            f"the first line, {n}, may count the nodes, the edges or something else; "
            f"pass header=True if it counts the nodes, {skip}"
        )
    if certain:
        if rows not in (m, 2 * m):
            raise InputError(
                f"the first line declares {m:,} edges, but {rows:,} rows follow; "
                f"mend it, pass header=True to accept it, {skip}"
            )
        return True
    if rows not in (m, 2 * m) and m <= n + 1:
        return False
    labels, sources, targets = number_nodes(rest)
    if not isinstance(labels[0], int):
        return rows == m and len(labels) <= n and not {str(n), str(m)} & {*labels}
    numbers = np.array(labels)
    in_range = numbers[0] >= 0 and numbers[-1] <= n - int(numbers[0] == 0)
    if not (in_range or (len(labels), rows) == (n, m)):
        return False
    if rows == m:
        u, v = numbers[sources], numbers[targets]
        repeated = ((u == n) & (v == m) | (u == m) & (v == n)).any()
        if n not in labels or m not in labels or repeated:
            return True
        doubt = "both numbers are also nodes"
    elif m not in labels and (2 * len(labels) > n > 3 or n > limits.NODES):
        doubt = f"{rows:,} rows follow"
    if doubt:
        raise InputError(
            f"the first line could be an edge, or declare {n:,} nodes and {m:,} edges ({doubt}); "
            "pass header=False if it is an edge, header=True if it declares the sizes, " + skip
        )
    return False


def add_declared_nodes(edges: Edges, n: int, m: int | None) -> None:
    """Add the nodes that the size line counts and no edge mentions."""
    try:
        limits.check_size(n, m or 0)
    except InputError as error:
        raise InputError(f"{error} (if the first line is an edge, pass header=False)") from None
    edges.notes.append(f"the first line declares {n:,} nodes (see header)")
    if len(edges.labels) == n:
        return
    numbers = np.array(edges.labels)
    first = int(numbers[0] != 0)
    if numbers.dtype.kind == "i" and first <= numbers[0] and numbers[-1] < first + n:
        edges.sources, edges.targets = (numbers[e] - first for e in (edges.sources, edges.targets))
        edges.labels = range(first, first + n)
    else:
        edges.notes.append(f"its edges name {len(numbers):,} nodes, and only those are kept")
