"""What was understood of a network's source, in a form that prints."""

from collections.abc import Mapping
from dataclasses import dataclass, field

UNREAD = "not read: "  # starts a note that explains a missing weight or time


@dataclass(frozen=True)
class Reading:
    """How a source was read. Counts that the source does not reveal are None.

    `direction` says who decided the direction, and `columns` maps each role to its column.
    """

    format: str = "arrays"
    direction: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    rows: int | None = None
    loops: int | None = None
    repeats: int | None = None
    notes: tuple[str, ...] = ()

    @property
    def unread(self) -> str:
        """What was left unread, as the end of a message; empty if nothing was."""
        parts = [note.removeprefix(UNREAD) for note in self.notes if note.startswith(UNREAD)]
        return f". The network was loaded without {'; '.join(parts)}" if parts else ""


@dataclass(frozen=True, repr=False, kw_only=True)
class Report(Reading):
    """A reading, with the size of the network that came of it."""

    name: str
    nodes: int
    isolated: int
    edges: int
    directed: bool

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        lines = [
            ("network", self.name),
            ("read as", self.format),
            ("nodes", f"{self.nodes:,}, of which {self.isolated:,} without an edge"),
            ("edges", f"{self.edges:,}"),
            ("direction", f"{kind} ({self.direction})" if self.direction else kind),
            *self.columns.items(),
        ]
        if self.rows is not None:
            dropped = f"{counted(self.loops, 'self-loop')} and {counted(self.repeats, 'repeat')}"
            lines.append(("dropped", f"{dropped}, of {counted(self.rows, 'row')}"))
        lines += [("note", note) for note in self.notes]
        return "\n".join(f"{title:<11}{text}" for title, text in lines)


def counted(count: int | None, noun: str) -> str:
    """A count with its noun: "1 row", "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
