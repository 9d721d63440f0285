"""Edges from adjacency matrices: dense ones, SciPy's sparse ones, and Matrix Market files."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from imlib.arrays import Floats
from imlib.checks import InputError
from imlib.networks.edges import Edges
from imlib.networks.limits import check_size
from imlib.networks.readers.labels import one_spelling, typed
from imlib.networks.report import counted

_SIZES = re.compile(r"(?m)^[ \t]*+([^%\s].*)")


def sparse_edges(matrix: Any) -> Edges:
    """The edges of a sparse matrix, with nodes from 0. It is directed unless it is symmetric."""
    _check_shape(matrix.shape, matrix.nnz)
    rows = scipy.sparse.csr_array(matrix, copy=True)
    rows.sum_duplicates()
    symmetric = (rows != rows.T).nnz == 0
    return _edges("a sparse matrix", rows.tocoo(), 0, symmetric, weighted=rows.dtype != bool)


def dense_edges(values: Floats, labels: Sequence[Any] | None, from_text: bool) -> Edges:
    """The edges of a square of numbers. Without `labels`, the nodes run from 0."""
    edges = sparse_edges(scipy.sparse.coo_array(values))
    edges.format = "an adjacency matrix"
    if labels is not None:
        edges.labels, places = typed(labels) if from_text else one_spelling(labels)
        edges.sources, edges.targets = places[edges.sources], places[edges.targets]
    return edges


def read_matrix_market(text: str) -> Edges:
    """The edges of a Matrix Market file, with nodes from 1."""
    banner, _, rest = text.lstrip().partition("\n")
    words = banner.lower().partition("matrixmarket")[2].split()
    line = _SIZES.search(rest)
    if len(words) != 4 or not line or not re.fullmatch(r"([0-9]{1,30}\b\s*){2,3}", line[1]):
        raise InputError("a Matrix Market file starts with four words and then a line of sizes")
    rows, columns, *declared = map(int, line[1].split())
    _check_shape((rows, columns), declared[0] if declared else rows * columns)
    if declared and declared[0] > (lines := rest.count("\n", line.end())):
        raise InputError(f"it declares {declared[0]:,} entries, but at most {lines:,} follow")
    # SciPy would stop reading a number at a decimal comma, or an integer at its point.
    entries = rest[line.end() :].replace(",", ".")
    if odd := re.search(r"[^\d\s.eE+-]", entries):
        number = rest.count("\n", 0, line.end() + odd.start()) + 2
        raise InputError(f"line {number} holds something other than numbers")
    words[2] = "real" if words[2] == "integer" else words[2]
    tidy = f"%%MatrixMarket {' '.join(words)}\n{rest[: line.end()]}{entries}\n"
    try:
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(tidy.encode())))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"it is not valid Matrix Market: {error}") from None
    return _edges("Matrix Market", matrix, 1, words[3] != "general", words[2] != "pattern")


def _check_shape(shape: tuple[int, ...], entries: int) -> None:
    check_size(max(shape), entries)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, and this one has the shape {shape}")


def _edges(format: str, matrix: Any, first: int, symmetric: bool, weighted: bool) -> Edges:
    if matrix.dtype.kind == "c":
        raise InputError("a matrix of complex numbers is not a network")
    entries = matrix.row >= matrix.col if symmetric else np.ones(matrix.nnz, bool)
    kept = entries & (matrix.data != 0)
    labels = range(first, first + matrix.shape[0])
    edges = Edges(format, labels, matrix.row[kept], matrix.col[kept], not symmetric, symmetric)
    if weighted:
        edges.values["weight"] = matrix.data[kept].astype(np.float64)
        edges.columns["weight"] = "the matrix's entries"
    if zeros := int(entries.sum() - kept.sum()):
        edges.notes.append(f"{counted(zeros, 'stored zero')} taken for no edge")
    return edges
