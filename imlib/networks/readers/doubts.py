"""Refuse an edge list that could be read in two ways, and name the argument that settles it."""

import re
from collections.abc import Hashable, Iterable, Sequence

from imlib.checks import InputError
from imlib.networks.readers.columns import names_both_ends
from imlib.networks.readers.fields import NUMBER, split
from imlib.networks.readers.layout import Layout, Line
from imlib.networks.readers.options import Options
from imlib.networks.readers.values import MISSING

_ENDS = "pass source_column and target_column"


def check_first_rows(layout: Layout, options: Options) -> None:
    """Doubts about a file without a header."""
    if layout.names:
        return
    margin = (layout.filled or [0])[0]
    if options.source_column is None and any(any(row[:margin]) for row in layout.rows):
        raise InputError(
            f"line {layout.start} starts with an empty field, and later lines do not; mend it, "
            f"or {_ENDS}. A table of nodes against nodes is not read"
        )
    first, *rest = [row[margin:] for row in layout.rows]
    where = f"line {layout.start}, {first[:8]},"
    if sum(map(bool, first)) < 2:
        raise InputError(
            f"{where} is not a source and a target; mend it, name the delimiter, "
            f"or pass skip_rows={layout.start} if it is a title"
        )
    rest = [row for row in rest if len(row) == len(first)]
    words = [bool(cell) and not _is_value(cell) for cell in first]
    numeric = [bool(rest) and all(_is_value(row[at]) for row in rest) for at in range(len(first))]
    if options.header is None and all(words) and (any(numeric[2:]) or all(numeric)):
        raise InputError(
            f"{where} has words above numbers, but they are no known column names; "
            "pass header=True if it is a header, or header=False if it is an edge"
        )
    if options.source_column is not None:
        return
    if not options.delimiter and re.fullmatch(r"[(\[][^)\]]*", first[0]):
        raise InputError(f"{where} splits inside brackets; quote such labels, or set delimiter")
    square = len(first) == len(rest) + 1 > 2
    if square and all(map(_is_matrix_row, [first, *rest], range(len(first)))):
        raise InputError(
            "it looks like an adjacency matrix; load it as a SciPy sparse matrix, "
            f"or {_ENDS} if its rows are edges"
        )
    if len(first) > 2 and words[2] and not {options.weight, options.time} & {3, "3"}:
        if layout.delimiter == " ":
            raise InputError(f"{where} may hold names with spaces; quote them, or {_ENDS}")
        if words[1] and not words[0]:
            raise InputError(f"{where} may start with a row number or a time; {_ENDS}")


def _is_value(cell: str) -> bool:
    date = re.match(r"\d+[-/.:]\d+", cell)
    return bool(NUMBER.fullmatch(cell) or date) or cell.casefold() in MISSING


def _is_matrix_row(row: list[str], diagonal: int) -> bool:
    return {*row} <= {"0", "1"} or re.fullmatch(r"0([.,]0*(e\+00)?)?", row[diagonal]) is not None


def check_comments(comments: Iterable[Line], layout: Layout, labels: Sequence[Hashable]) -> None:
    """A line such as `#maths,#physics` is a comment or an edge."""
    width, numbered = len(layout.rows[0]), isinstance(labels[0], int)
    for number, line in () if numbered else comments:
        tight = re.match(r"\s*[#%][^\s#%]", line)
        if tight and len(split(line, layout.delimiter)) == width:
            raise InputError(
                f"line {number}, {line[:60]!r}, could be a comment or an edge; "
                "pass comments=True to skip such lines, or comments=False to read them"
            )


def check_header(ends: list[str], labels: Sequence[Hashable]) -> None:
    """A header such as `u v` may be an edge after all."""
    doubtful = names_both_ends(ends) and not names_both_ends(ends, surely=True)
    if doubtful and any(name in labels for name in ends):
        raise InputError(
            f"{ends} could be the header or an edge, as such a node exists; "
            "pass header=True or header=False"
        )
