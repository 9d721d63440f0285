"""Read the rows of an edge list into a table with a column for each role."""

import io
import re
import sys
from array import array
from operator import itemgetter

import numpy as np
import pandas as pd

from imlib.checks import InputError
from imlib.networks.readers.fields import records
from imlib.networks.readers.layout import Layout
from imlib.networks.readers.options import Options
from imlib.networks.report import counted


def read_rows(body: str, layout: Layout, roles: dict[str, int], options: Options) -> pd.DataFrame:
    """The table in `body`, which starts at the layout's first row and has no comments."""
    width = max(*layout.filled, *roles.values()) + 1
    plain = options.time_format is options.decimal is None and "type" not in roles
    table = _numeric_rows(body, layout.delimiter, width, roles) if plain else None
    if table is not None:
        return table
    # Without a header, a row of another length is the only sign of a label that fell apart.
    chosen = options.source_column is not None and options.target_column is not None
    fewest = max(roles.values()) + 1 if layout.names or chosen else width
    most = len(layout.names) or (sys.maxsize if chosen else width)
    pick, lines, cells = itemgetter(*roles.values()), array("i"), list[str]()
    header, headers = layout.names, 0
    for line, row in records(body, layout.delimiter, layout.start):
        if len(row) < fewest or (len(row) > most and any(row[most:])):
            raise InputError(
                f"line {line} has {counted(len(row), 'field')}, {row[:8]}, but {width} were "
                f"expected; mend it, quote any label that holds {layout.delimiter!r}, "
                "or see delimiter, skip_rows and source_column"
            )
        if header and row[0] == header[0] and row[: len(header)] == header:
            headers += 1
        else:
            lines.append(line)
            cells.extend(map(sys.intern, pick(row)))
    if not lines:
        raise InputError("it holds a header but no edges")
    if headers:
        layout.notes.append(f"{counted(headers, 'repeat')} of the header skipped")
    grid = np.array(cells, object).reshape(len(lines), -1)
    return pd.DataFrame(grid, pd.Index(np.array(lines), name="line"), list(roles), dtype=object)


def _numeric_rows(
    body: str, delimiter: str, width: int, roles: dict[str, int]
) -> pd.DataFrame | None:
    """The fast way, for a faultless table of plain numbers. None if this is any other."""
    if not (body.isascii() and delimiter in "\t;,| "):
        return None
    raw, point = body.encode(), "," if delimiter == ";" else "."
    if raw.translate(None, f"0123456789eE+- \t\n{point}{delimiter}".encode()):
        return None
    # pandas would make the labels 007, +7 and -0 into 7 and 0.
    starts = [mark.encode() for mark in {delimiter, *" \t\n"}]
    respelt = [rb"-0(?<![eE]-0)(?![.,]\d)" if point == "," else rb"-0(?<![eE]-0)(?!\.)"]
    respelt += [rb"\+(?<![eE]\+)", *(re.escape(s) + rb"0\d" for s in starts if s in raw)]
    if re.match(rb"0\d", raw) or any(re.search(pattern, raw) for pattern in respelt):
        return None
    try:
        with pd.read_csv(
            io.BytesIO(raw),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            decimal=point,
            low_memory=False,
            chunksize=500_000,
        ) as reader:
            chunks = []
            for chunk in reader:
                ends = chunk.dtypes.reindex([roles["source"], roles["target"]])
                if chunk.shape[1] != width or (ends != np.int64).any():
                    return None
                if (
                    any(d.kind not in "if" for d in chunk.dtypes)
                    or not np.isfinite(chunk.to_numpy()).all()
                ):
                    return None
                chunks.append(chunk[list(roles.values())])
    except ValueError:
        return None
    del raw
    return pd.concat(chunks).set_axis(list(roles), axis=1).rename_axis("row")
