"""The largest input that is read. Sizes are checked before memory is set aside for them."""

from imlib.checks import InputError

NODES = 20_000_000
EDGES = 50_000_000
BYTES = 1_000_000_000
# NetworkX and openpyxl need some twenty times a document's size in memory.
DOCUMENT_BYTES = 250_000_000


def check_size(nodes: int = 0, edges: int = 0) -> None:
    """Refuse a network, real or declared, that is too large."""
    for count, limit, noun in [(nodes, NODES, "nodes"), (edges, EDGES, "edges")]:
        if count > limit:
            raise InputError(f"{count:,} {noun} are too many; the limit is {limit:,}")


def check_bytes(size: int, document: bool = False) -> None:
    """Refuse a file that is too large once unpacked. A `document` is XML, GML or a workbook."""
    if size > (limit := DOCUMENT_BYTES if document else BYTES):
        advice = " for this format; save it as an edge list" if document else ""
        raise InputError(f"it is too large: the limit is {limit / 1e6:,.0f} MB unpacked{advice}")
