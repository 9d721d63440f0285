"""One entrance for every kind of network."""

import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from imlib.checks import InputError, unknown
from imlib.networks.catalogue import catalogue
from imlib.networks.convert import networkx_edges, pair_edges
from imlib.networks.graph import Graph
from imlib.networks.readers.options import Column, Options
from imlib.networks.report import Reading
from imlib.networks.store import load_named


def load(
    source: Any,
    directed: bool | None = None,
    *,
    source_column: Column = None,
    target_column: Column = None,
    weight: Column = None,
    time: Column = None,
    time_format: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    comments: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    node_label: str | None = None,
) -> Graph:
    """Load a network. Print its `report` to see what was understood.

    `source` is a catalogue name, a path, a NetworkX graph, a pandas table of edges, a SciPy
    sparse matrix or a list of pairs. `directed` overrides the source's own direction.
    Isolated nodes stay; self-loops and repeated edges go.

    The other arguments settle what a file leaves open, and an error names the one that is
    needed. A column is given by its name, or by its position counted from 1. `weight=False`
    and `time=False` leave those columns unread.
    """
    if directed not in (None, True, False):
        raise InputError(f"directed must be True, False or None, not {directed!r}")
    options = Options(
        source_column, target_column, weight, time, time_format, header, skip_rows,
        comments, delimiter, decimal, encoding, sheet, member, node_label,
    )  # fmt: skip
    if isinstance(source, str) and source in catalogue():
        options.allow("a catalogued network")
        return _catalogued(source, directed)
    if isinstance(source, str | os.PathLike):
        return _from_file(source, directed, options)
    if _is_a(source, "pandas", "DataFrame"):
        from imlib.networks.readers.table import frame_edges

        return frame_edges(source, options).graph(directed=directed)
    options.allow(f"a {type(source).__name__}")
    if isinstance(source, Graph):
        return source if directed in (None, source.directed) else _redirected(source)
    if _is_a(source, "networkx", "Graph"):
        return networkx_edges(source).graph(str(source.name) or "network", directed)
    if _is_a(source, "scipy.sparse", "sparray", "spmatrix"):
        from imlib.networks.readers.matrix import sparse_edges

        return sparse_edges(source).graph(directed=directed)
    if isinstance(source, Iterable):
        return pair_edges(source).graph(directed=directed)
    raise InputError(f"cannot make a network from {source!r}")


def _is_a(source: Any, module: str, *classes: str) -> bool:
    # These libraries are slow to import, and whoever holds one of their objects has done so.
    return any(isinstance(source, getattr(sys.modules.get(module), name, ())) for name in classes)


def _catalogued(name: str, directed: bool | None) -> Graph:
    entry = catalogue()[name]
    reason = "as the catalogue says" if directed is None else "as asked"
    reading = Reading("a catalogued network", reason, notes=(entry.about, entry.credit))
    return replace(load_named(entry, directed), reading=reading)


def _redirected(graph: Graph) -> Graph:
    if graph.directed:
        return graph.undirected()
    return replace(graph, directed=True, reading=replace(graph.reading, direction="as asked"))


def _from_file(source: str | os.PathLike[str], directed: bool | None, options: Options) -> Graph:
    path = Path(os.path.expanduser(source))
    if not os.path.isfile(path):
        if os.path.isdir(path) and str(source):
            raise InputError(f"{str(source)!r} is a folder; name a file in it")
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"there is no file {str(source)!r}")
        raise unknown("dataset", str(source), catalogue())
    from imlib.networks.readers.file import file_edges

    name = "".join(each if each.isprintable() else "?" for each in path.name)
    # Results are filed under the network's name, and a paper's networks must not be mimicked.
    name += " (file)" if name in catalogue() else ""
    try:
        return file_edges(path, options).graph(name, directed)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
