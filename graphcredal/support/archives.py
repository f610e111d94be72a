"""Unpacking gzip, bzip2, xz, zip and tar, within a limit on the size."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Any

from graphcredal.errors import InputError, warn

CHUNK = 1 << 22

_MOST_LAYERS, _EXTREME_RATIO = 3, 2000
_STREAMS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip),
    "bzip2": (rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", bz2),
    "xz": (rb"\xfd7zXZ\x00", lzma),
}
_DAMAGE = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError, zlib.error, lzma.LZMAError),
    *(zipfile.BadZipFile, tarfile.TarError),
)
_CLUTTER = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^./]|thumbs\.db$|desktop\.ini$|readme|licen[cs]e)|\.(html?|md|pdf|png)$"
)
_EDGES = re.compile(r"(?i)(^|/)out\.[^/]*$|(edge|link)[^/]*$")


def check_size(size: int, max_bytes: int) -> None:
    """Refuse content above the limit."""
    if size > max_bytes:
        raise InputError(
            f"the content is larger than the limit of {max_bytes:,} bytes; "
            "raise max_bytes if it is meant to be."
        )


def unpacked(data: bytes, name: str, max_bytes: int, member: str | None) -> tuple[bytes, str]:
    """Take off each layer of packing, and give the content with its own name."""
    for _ in range(_MOST_LAYERS + 1):
        kind = next((kind for kind, (sign, _) in _STREAMS.items() if re.match(sign, data)), None)
        if kind:
            data = _decompressed(data, kind, max_bytes)
            name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
        elif _is_zip(data) and not is_workbook(data):
            (data, name), member = _from_zip(data, max_bytes, member), None
        elif data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
            (data, name), member = _from_tar(data, max_bytes, member), None
        elif member is not None:
            raise InputError("member picks a file in a zip or tar archive, and this is neither.")
        else:
            return data, name
    raise InputError(f"archives lie within each other beyond the limit of {_MOST_LAYERS}.")


def is_workbook(data: bytes) -> bool:
    """Tell an Excel workbook, which is a zip archive too."""
    if not _is_zip(data):
        return False
    with opened_zip(data) as archive:
        names = archive.namelist()
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise InputError("this kind of spreadsheet is not read. Save it as .xlsx or .csv.")
    return "[Content_Types].xml" in names


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    """Open a zip archive, with an input error for any damage that is met inside the block."""
    with _naming_damage("zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # Python unpacks the other methods with no bound on the memory.
        plain = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if any(
            entry.compress_type not in plain or entry.flag_bits & 1 for entry in archive.filelist
        ):
            raise InputError("this zip has a password or an unusual compression. Unpack it first.")
        yield archive


def _is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def _naming_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the {kind} data is damaged or cut short ({error}).") from error


def _decompressed(data: bytes, kind: str, max_bytes: int) -> bytes:
    packed = io.BytesIO(data)
    with _naming_damage(kind), _STREAMS[kind][1].open(packed) as stream:
        # Measure first and keep nothing, so that a file that unpacks too far costs no memory.
        while stream.read(CHUNK):
            check_size(stream.tell(), max_bytes)
            if stream.tell() > _EXTREME_RATIO * packed.tell():
                # bzip2 is slow, so refuse early what would pass the limit twice over at this rate.
                check_size(stream.tell() * len(data) // packed.tell() // 2, max_bytes)
        stream.seek(0)
        return stream.read()


def _from_zip(data: bytes, max_bytes: int, member: str | None) -> tuple[bytes, str]:
    with opened_zip(data) as archive:
        name = _chosen([name for name in archive.namelist() if not name.endswith("/")], member)
        check_size(size := archive.getinfo(name).file_size, max_bytes)
        with archive.open(name) as stream:
            # With no size given, a stream that is longer than it claims would be unpacked whole.
            return stream.read(size + 1), name


def _from_tar(data: bytes, max_bytes: int, member: str | None) -> tuple[bytes, str]:
    with _naming_damage("tar"), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        name = _chosen([entry.name for entry in archive if entry.isfile()], member)
        check_size(archive.getmember(name).size, max_bytes)
        stream = archive.extractfile(name)
        return stream.read() if stream else b"", name


def _chosen(names: list[str], member: str | None) -> str:
    """Pick the file that is asked for, the only one with data, or the only one with edges."""
    useful = [name for name in names if not _CLUTTER.search(name)]
    if member is not None:
        found = [name for name in names if member in (name, PurePosixPath(name).name)]
    else:
        found = useful if len(useful) < 2 else [name for name in useful if _EDGES.search(name)]
    listed = f"{', '.join(useful) or 'no file with data':.300}"
    if len(found) != 1:
        raise InputError(f"the archive holds {listed}. Set member to the one to read.")
    if member is None and len(useful) > 1:
        warn(f"The archive holds {listed}; only {found[0]} is read. Set member for another.")
    return found[0]
