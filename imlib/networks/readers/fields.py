"""Split lines into fields, and find the character that separates them."""

import csv
import re
from collections.abc import Iterator, Sequence

from imlib.checks import InputError
from imlib.networks.readers.options import DELIMITERS

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_QUOTED = r'"(?:[^"]++|"")*+"'


def records(text: str, delimiter: str, first_line: int = 1) -> Iterator[tuple[int, list[str]]]:
    """The line number and the fields of each row that holds anything."""
    lines = (found[0] for found in re.finditer(r".*\n|.+", unpadded(text, delimiter)))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=True)
    line = first_line
    try:
        for row in reader:
            if any(row):
                yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line} has a stray or unclosed quotation mark ({error})") from None


def unpadded(text: str, delimiter: str) -> str:
    """The text without the blanks around its fields. Those inside quotation marks stay."""
    if delimiter == " ":
        text = text.replace("\t", " ").rstrip(" ")
        return re.sub(r"(?<! ) ++\n", "\n", text) if " \n" in text else text
    blanks, ends = " \t\xa0".replace(delimiter, ""), (delimiter, "\n")
    text = text.strip(blanks)
    if not any(b + end in text or end + b in text for b in blanks if b in text for end in ends):
        return text
    blank, inner = f"[{blanks}]", f"[^{re.escape(delimiter)}\n]"
    padding = f"(?<!{inner})(?:{blank}*+({_QUOTED})|{blank}++)|(?<!{blank}){blank}++(?!{inner})"
    return re.sub(padding, lambda found: found[1] or "", text)


def split(line: str, delimiter: str) -> list[str]:
    """The fields of one line, without the empty ones at its end; none if it is broken."""
    try:
        fields = next(records(line, delimiter), (0, []))[1]
    except InputError:
        return []
    while fields and not fields[-1]:
        fields.pop()
    return fields


def separates(delimiter: str, lines: Sequence[str]) -> bool:
    """Whether at least half of the lines have two fields or more under this delimiter."""
    counts = [sum(map(bool, split(line, delimiter))) for line in lines]
    return 2 * sum(count > 1 for count in counts) >= max(1, sum(count > 0 for count in counts))


def find_delimiter(lines: Sequence[str]) -> str:
    """The delimiter of some rows of data. A space stands for any run of spaces and tabs."""
    fitting = [mark for mark in "\t;, |" if separates(mark, lines)]
    bare = [re.sub(_QUOTED, "x", line).strip() for line in lines]
    if "\t" in fitting and any(all(re.search(f"{m} *\t", b) for b in bare) for m in ",;"):
        fitting.remove("\t")
    if not fitting:
        return next((mark for mark in DELIMITERS if mark in "".join(bare)), " ")
    if " " in fitting and _only_blanks_separate(fitting[0], bare):
        return " "
    # Beside semicolons, commas belong to numbers and to names such as "Lee, Ann".
    if fitting[:2] == [";", ","] and any(re.search(r"(?<!\d),(?! )|,[^\d ]", b) for b in bare):
        raise InputError(
            f"both commas and semicolons could separate the fields of {lines[0][:60]!r}; "
            "pass delimiter=',' or delimiter=';'"
        )
    return fitting[0]


def _only_blanks_separate(rival: str, lines: list[str]) -> bool:
    words = [line.split() for line in lines]
    if rival == ",":  # are all commas decimal ones, after the two labels?
        return all(
            "," not in word or (at > 1 and NUMBER.fullmatch(word))
            for row in words
            for at, word in enumerate(row)
        )
    if rival != "\t" or len({len(row) for row in words[1:]}) > 1:
        return False
    numeric = all(NUMBER.fullmatch(word) for row in words for word in row)
    tabbed = [split(line, "\t") for line in lines]
    return numeric or any(len(row) < 2 or not row[1] for row in tabbed)
