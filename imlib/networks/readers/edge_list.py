"""Read an edge list or a CSV file, with the habits of SNAP, KONECT and NetworkX."""

import re

import numpy as np

from imlib.networks.edges import Edges
from imlib.networks.readers import doubts
from imlib.networks.readers.columns import assign_roles
from imlib.networks.readers.labels import number_nodes
from imlib.networks.readers.layout import ATTRIBUTES, COMMENT, Layout, Line, find_layout
from imlib.networks.readers.options import DELIMITERS, Options
from imlib.networks.readers.rows import read_rows
from imlib.networks.readers.sizes import add_declared_nodes, is_size_line
from imlib.networks.readers.table import add_columns, describe_columns

_KONECT = re.compile(r"(?m)^% *(sym|asym|bip)[ \t]+(\w+)")
_DIRECTION = re.compile(r"(?im)^[#% \t]+(un)?directed(?:[ \t,;]*$|(?: \w+){0,3} (graph|network))")
_SNAP_SIZES = re.compile(r"Nodes: \d+ Edges: (\d{1,30})")
_ATTRIBUTE = re.compile(r"'([^']*)': (?:np\.\w+\()?('[^']*'|\"[^\"]*\"|[^,)}]*)")


def read_edge_list(text: str, options: Options) -> Edges:
    """The edges in delimited text."""
    layout = find_layout(text, options)
    preamble = "\n".join(line.text for line in layout.comments)
    konect = _KONECT.search(preamble)
    body, comments = _without_comments(text.split("\n", layout.start - 1)[-1], layout, options)
    if layout.has_attributes:
        body = _attributes_as_columns(body, layout)
    elif layout.delimiter == " " and '"' not in body and ":" in body:
        body = _joined_dates(body, layout)
    doubts.check_first_rows(layout, options)
    roles = assign_roles(layout.names, layout.filled, options)
    if konect and not layout.names:
        implied = {"weight": 2, "time": 3} if konect[2] != "unweighted" else {"time": 3}
        for role, at in implied.items():
            if options.columns[role] is None and at in {*layout.filled} - {*roles.values()}:
                roles[role] = at
    table = read_rows(body, layout, roles, options)
    del body
    sizes = None if konect and not layout.sizes_certain else layout.sizes
    rest = table if layout.sizes_certain else table.iloc[1:]
    if sizes and (options.header or is_size_line(*sizes, rest, layout.sizes_certain)):
        table = rest
    else:
        sizes = None

    mark = (DELIMITERS | {" ": "blank"}).get(layout.delimiter, repr(layout.delimiter))
    edges = Edges(f"an edge list, split at each {mark}", *number_nodes(table), notes=layout.notes)
    if options.comments is None:
        doubts.check_comments([*layout.comments, *comments], layout, edges.labels)
    if layout.names and options.header is None:
        ends = [layout.names[roles[role]] for role in ("source", "target")]
        doubts.check_header(ends, edges.labels)
    elif options.header is None:
        _note_lone_first_row(edges)
    if sizes:
        add_declared_nodes(edges, *sizes)
    _apply_preamble(edges, preamble)
    add_columns(edges, table, options, "," if layout.delimiter == ";" else ".")
    describe_columns(edges, roles, layout.names, layout.filled)
    return edges


def _without_comments(body: str, layout: Layout, options: Options) -> tuple[str, list[Line]]:
    """The text with its comments blanked, so that lines keep their numbers, and those comments."""
    if options.comments is False or not any(mark in body for mark in ("#", "%", "// ")):
        return body, []
    comments, line, position = [], layout.start, 0

    def blank(found: re.Match[str]) -> str:
        nonlocal line, position
        line, position = line + body.count("\n", position, found.end()), found.end()
        comments.append(Line(line, found[1]))
        return "\n"

    blanked = re.sub(rf"\n({COMMENT}.*)", blank, body)
    if layout.delimiter == " " and " # " in blanked:  # as NetworkX allows, at the end of a row
        remark = r'(?m) # [^"\n]*$'
        blanked = re.sub(remark, "", blanked)
        layout.rows = [row[: row.index("#", 1)] if "#" in row[1:] else row for row in layout.rows]
    return blanked, comments


def _attributes_as_columns(body: str, layout: Layout) -> str:
    """Spread NetworkX's dictionaries over columns. They are searched, and never evaluated."""
    keys = list(dict.fromkeys(found[1] for found in _ATTRIBUTE.finditer(body)))[:50]
    layout.names, mark = ["source", "target", *keys], layout.delimiter
    layout.rows = [row[:2] for row in layout.rows]
    if not keys:
        return body.replace(f"{mark}{{}}", "")

    def cells(found: re.Match[str]) -> str:
        given = dict(_ATTRIBUTE.findall(found[0]))
        values = (given.get(key, "").strip("'").replace('"', "") for key in keys)
        return "".join(mark + (v if re.fullmatch(r"[\w.-]+", v) else f'"{v}"') for v in values)

    return ATTRIBUTES.sub(cells, body)


def _joined_dates(body: str, layout: Layout) -> str:
    """Keep a date and its time of day in one field, although a space lies between them."""
    gap = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)")
    layout.rows = [gap.sub("T", " ".join(row)).split(" ") for row in layout.rows]
    return gap.sub("T", body)


def _note_lone_first_row(edges: Edges) -> None:
    """An unknown header makes two nodes that no other row mentions."""
    if isinstance(edges.labels[0], str) and len(edges.sources) > 1:
        first = [edges.sources[0], edges.targets[0]]
        if not np.isin([edges.sources[1:], edges.targets[1:]], first).any():
            names = tuple(edges.labels[node] for node in first)
            edges.notes.append(f"{names} was read as an edge; if it is a header, pass header=True")


def _apply_preamble(edges: Edges, preamble: str) -> None:
    """Take what the opening comments say of the network."""
    if konect := _KONECT.search(preamble):
        edges.directed = konect[1] == "asym"
        if konect[1] == "bip":
            _separate_sides(edges)
    elif said := _DIRECTION.search(preamble):
        edges.directed = not said[1]
    if edges.directed and "each unordered pair" in preamble:
        n = np.int64(len(edges.labels))
        forward, backward = edges.sources * n + edges.targets, edges.targets * n + edges.sources
        if np.array_equal(np.sort(forward), np.sort(backward)):
            edges.notes.append("every edge is listed both ways, so directed=False may be meant")
    rows = len(edges.sources)
    if (declared := _SNAP_SIZES.search(preamble)) and rows < int(declared[1]):
        edges.notes.append(f"it declares {int(declared[1]):,} edges but has only {rows:,} rows")


def _separate_sides(edges: Edges) -> None:
    """KONECT numbers each side of a bipartite network from 1."""
    left, edges.sources = np.unique(edges.sources, return_inverse=True)
    right, targets = np.unique(edges.targets, return_inverse=True)
    edges.targets = targets + len(left)
    sides = {"left": left, "right": right}
    edges.labels = [f"{side} {edges.labels[node]}" for side in sides for node in sides[side]]
    edges.notes.append("the network is bipartite, so its nodes are named 'left 1' and 'right 1'")
