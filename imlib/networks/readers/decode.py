"""Turn a file's bytes into text whose lines end in a line feed."""

import codecs
import re

from imlib.checks import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {"cp1250": "Central European", "cp1251": "Cyrillic", "cp1252": "Western"}
_BINARY = "it is not a text file or an xlsx workbook; save it as CSV or GraphML"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
# What text in UTF-8 or in another code page looks like when it is taken for Windows-1252.
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{4}|[\x80-\xff]{5}|[\xc2\xc3][\x80-\xbf]"
    rb"|[A-Za-z][\x82-\x84\x86-\x89\x8e\xa3-\xa5\xb3\xb9\xbc-\xbf][a-z]|\xa3[a-z\xe0-\xff]"
)


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text in `raw`. Without `encoding`: what it marks, else UTF-8, else Windows-1252."""
    encoding = encoding or _marked(raw)
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if b"\0" in raw and not encoding:
            raise InputError(_BINARY) from None
        start = getattr(error, "start", 0)
        if encoding or _NOT_WESTERN.search(raw):
            line = len((raw[:start] + b".").splitlines())
            fitting = [name for name in _CODE_PAGES if "\ufffd" not in raw.decode(name, "replace")]
            examples = "".join(f"; for {_CODE_PAGES[name]}, encoding={name!r}" for name in fitting)
            raise InputError(
                f"line {line} is not {encoding or 'UTF-8'} text; name the file's encoding{examples}"
            ) from None
        text = raw.decode("cp1252")
        word = re.findall(r"\w{0,20}[^\0-\x7f]\w{0,20}", text[max(0, start - 20) : start + 20])[0]
        notes.append(f"the text was taken for Windows-1252; if {word!r} is wrong, set encoding")
    if "\0" in text:
        raise InputError(_BINARY)
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _marked(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    # UTF-16 without a mark: separators and digits have a zero in every other byte.
    even, odd = raw[:4000:2].count(0), raw[1:4000:2].count(0)
    if max(even, odd) > max(10 * min(even, odd), len(raw[:4000]) / 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(raw)
    return declared[1].decode() if declared and b"16" not in declared[1] else None
