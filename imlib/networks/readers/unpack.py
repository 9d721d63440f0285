"""Take a file out of its compression and its archive, in memory and within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

from imlib.checks import InputError, unknown
from imlib.networks.limits import check_bytes

MOST_LAYERS = 4
_CHUNK = 1 << 24
_KEPT_UNCHECKED = 16 * _CHUNK
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (
    OSError, EOFError, RuntimeError, ValueError,
    zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError,
)  # fmt: skip
_CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|readme|licen[cs]e|citing|meta\.|ent\.)|\.(md|html|pdf|png|bib)$", re.I
)
_NETWORK = re.compile(r"(^|/)out\.[^/]*$|edge[^/]*$|\.(mtx|graphml|gexf|gml|net)$", re.I)


def is_workbook(raw: bytes) -> bool:
    """Whether these bytes are an Excel workbook, which is a zip archive too."""
    return raw.startswith(b"PK\3\4") and "xl/workbook.xml" in _zip(raw).namelist()


def unpack(path: Path, member: str | None, notes: list[str]) -> tuple[bytes, str]:
    """The innermost file's content and name. `member` chooses among an archive's files."""
    name = path.name
    try:
        check_bytes(path.stat().st_size)
        raw = path.read_bytes()
        for _ in range(MOST_LAYERS + 1):
            opener = next((o for magic, o in _COMPRESSIONS.items() if re.match(magic, raw)), None)
            if opener:
                raw = _drain(opener(io.BytesIO(raw)))
                name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
            elif raw.startswith((b"PK\3\4", b"PK\5\6")) and not is_workbook(raw):
                archive = _zip(raw)
                name = _choose([n for n in archive.namelist() if n[-1:] != "/"], member, notes)
                check_bytes(archive.getinfo(name).file_size)
                raw, member = _drain(archive.open(name)), None
            elif raw[257:263] in (b"ustar\0", b"ustar ") and b"\0" in raw[:257]:
                with tarfile.open(fileobj=io.BytesIO(raw), mode="r:") as bundle:
                    name = _choose([each.name for each in bundle if each.isfile()], member, notes)
                    check_bytes(bundle.getmember(name).size)
                    raw, member = _drain(bundle.extractfile(name)), None
            elif member is not None:
                raise InputError("the option member applies to zip and tar archives only")
            else:
                return raw, name
    except InputError:
        raise
    except PermissionError:
        raise InputError("permission to read it was denied") from None
    except _DAMAGE as error:
        raise InputError(f"it is damaged, cut short or locked ({error})") from None
    raise InputError(f"it is packed more than {MOST_LAYERS} layers deep")


def _zip(raw: bytes) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(raw))


def _drain(stream: Any) -> bytes:
    """A stream's content. A very long one is first measured, so that a bomb fills no memory."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        check_bytes(size := size + len(chunk))
        if size <= _KEPT_UNCHECKED:
            chunks.append(chunk)
    if size <= _KEPT_UNCHECKED:
        return b"".join(chunks)
    chunks.clear()
    stream.seek(0)
    return stream.read(size)


def _choose(names: list[str], member: str | None, notes: list[str]) -> str:
    files = [name for name in names if not _CLUTTER.search(name)]
    if member is None:
        found = [name for name in files if _NETWORK.search(name)] or files
    elif member in names:
        found = [member]
    elif not (found := [name for name in names if PurePosixPath(name).name == member]):
        raise unknown("member", member, files)
    if not found:
        raise InputError("the archive holds no network file")
    if len(found) > 1:
        listed = ", ".join(map(repr, found[:10]))
        raise InputError(f"the archive holds {listed}; choose one, as in member={found[0]!r}")
    if member is None and len(files) > 1:
        notes.append(f"of the archive's {len(files)} files, {found[0]!r} was read (see member)")
    return found[0]
