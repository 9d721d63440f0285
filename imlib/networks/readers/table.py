"""Edges from a table whose columns have been given their roles."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from imlib.networks.edges import Edges
from imlib.networks.readers.columns import assign_roles, title
from imlib.networks.readers.labels import label_notes, number_nodes
from imlib.networks.readers.options import COLUMN_OPTIONS, Options
from imlib.networks.readers.values import numbers, times


def frame_edges(frame: pd.DataFrame, options: Options) -> Edges:
    """The edges in a pandas table. Its labels keep their types."""
    options.allow("a pandas table", *COLUMN_OPTIONS)
    names, filled = list(frame.columns), list(range(frame.shape[1]))
    unnamed = names == filled and options.source_column is options.target_column is None
    if unnamed and len(names) > 1:
        options = replace(options, source_column=0, target_column=1)
    roles = assign_roles(names, filled, options)
    table = frame.iloc[:, list(roles.values())].set_axis(list(roles), axis=1)
    table.index = pd.RangeIndex(1, len(table) + 1, name="row")
    edges = Edges("a pandas table", *number_nodes(table, from_text=False))
    add_columns(edges, table, options)
    describe_columns(edges, roles, names, filled)
    return edges


def add_columns(edges: Edges, table: pd.DataFrame, options: Options, decimal: str = ".") -> None:
    """Take the columns `weight`, `time` and Gephi's `type`, where the table has them."""
    if "weight" in table:
        edges.values["weight"] = numbers(table["weight"], options.decimal, decimal)
    if "time" in table and len(table):
        edges.times = times(table["time"], options.time_format, options.decimal, decimal)
    if "type" in table:
        codes, kinds = pd.factorize(table["type"].astype(str), use_na_sentinel=False)
        kinds = kinds.astype(object).fillna("").str.lower()
        said = {*kinds} - {""}
        if said and said <= {"directed", "undirected", "mutual"}:
            edges.directed = said != {"undirected"}
            edges.mutual = kinds.isin(["undirected", "mutual"])[codes] & edges.directed


def describe_columns(
    edges: Edges, roles: dict[str, int], names: Sequence[object], filled: list[int]
) -> None:
    """Report which column served for what, and which were left."""
    typed = not isinstance(edges.mutual, bool)
    used = {role: at for role, at in roles.items() if role != "type" or typed}
    edges.columns = {role: title(at, names) for role, at in used.items()}
    if unused := [title(at, names) for at in filled if at not in used.values()]:
        edges.notes.append(f"not read: {'; '.join(unused[:10])} (see weight and time)")
    edges.notes += label_notes(edges.labels)
