"""The arguments of `load` that say how to read a file."""

from dataclasses import dataclass

from imlib.checks import InputError, one_of, whole_number

Column = str | int | None

VALUE_OPTIONS = ("weight", "time", "time_format", "decimal")
COLUMN_OPTIONS = ("source_column", "target_column", *VALUE_OPTIONS)
TABLE_OPTIONS = (*COLUMN_OPTIONS, "header", "skip_rows", "comments", "layout")
DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}


@dataclass
class Options:
    """None leaves a matter to the reader."""

    source_column: Column = None
    target_column: Column = None
    weight: Column = None
    time: Column = None
    time_format: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    comments: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    member: str | None = None
    node_label: str | None = None
    layout: str | None = None

    def __post_init__(self) -> None:
        for name, value in self._given().items():
            if name in ("header", "comments"):
                if not isinstance(value, bool):
                    raise InputError(f"{name} must be True or False, not {value!r}")
            elif name == "skip_rows":
                whole_number(name, value, 0)
            elif name in ("time_format", "delimiter", "decimal", "encoding", "member"):
                # The command line turns a value such as 1252 into a number.
                setattr(self, name, str(value))
            elif not (value is False and name in ("weight", "time")) and (
                isinstance(value, bool) or not isinstance(value, str | int)
            ):
                raise InputError(f"{name} must be a name or a position, not {value!r}")
        if self.layout is not None:
            self.layout = "neighbours" if self.layout == "neighbors" else self.layout
            one_of("layout", self.layout, ["edges", "matrix", "neighbours"])
            if self.layout != "edges":
                self.allow(f"the layout {self.layout!r}", *vars(self).keys() - COLUMN_OPTIONS)
        if self.decimal is not None:
            one_of("decimal", self.decimal, ".,")
        if self.delimiter is not None:
            spelt = {name: mark for mark, name in DELIMITERS.items()} | {"\\t": "\t"}
            self.delimiter = spelt.get(self.delimiter, self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n\0':
                raise InputError(
                    f"delimiter must be one character, 'tab' or 'space', not {self.delimiter!r}"
                )

    def _given(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def allow(self, source: str, *names: str) -> None:
        """Refuse any other option, which this kind of source would silently ignore."""
        for name in self._given():
            if name not in names:
                raise InputError(f"the option {name} does not apply to {source}")

    @property
    def columns(self) -> dict[str, Column]:
        """The column that was asked for in each role."""
        ends = {"source": self.source_column, "target": self.target_column}
        return {**ends, "weight": self.weight, "time": self.time}
