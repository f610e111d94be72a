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
from typing import Any, NamedTuple

from graphcredal.disk.binary import refuse_known_zip
from graphcredal.errors import InputError, warn

CHUNK = 1 << 22
MATLAB_MAGIC = b"MATLAB 5.0 MAT"
#: The name of a sheet or member with a table of nodes.
NODE_PART = re.compile(
    r"(?i)(?<![a-z])(?:nodes?(?:list|table)?|vertices|vertex)(?![a-z])(?!.*(?:/|edge|link))"
)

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
CUT_SHORT = "the {} data is damaged or cut short"
_CLUTTER = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^./]|thumbs\.db$|desktop\.ini$|readme|licen[cs]e)|\.(html?|md|pdf|png)$"
)
_EDGES = re.compile(r"(?i)(^|/)out\.[^/]*$|(edge|link)[^/]*$")


class Unpacked(NamedTuple):
    """The content of a packed file, and its own name."""

    data: bytes
    name: str
    #: The member of an archive that it is, if any, and the other members with data.
    member: str
    others: list[str]


def check_size(size: int, max_bytes: int) -> None:
    """Refuse content above the limit."""
    if size > max_bytes:
        raise InputError(
            f"the content is larger than the limit of {max_bytes:,} bytes; "
            "raise max_bytes if it is meant to be."
        )


def unpacked(
    data: bytes, name: str, max_bytes: int, member: str | None, *, any_member: bool = False
) -> Unpacked:
    """Take off each layer of packing. With `any_member`, an unclear choice is no error."""
    part, others = "", list[str]()
    for _ in range(_MOST_LAYERS + 1):
        kind = next((kind for kind, (sign, _) in _STREAMS.items() if re.match(sign, data)), None)
        is_tar = data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]
        if kind:
            data = _decompressed(data, kind, max_bytes)
            name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
        elif is_tar or (_is_zip(data) and not _is_one_file(data, member)):
            extract = _from_tar if is_tar else _from_zip
            data, name, names = extract(data, max_bytes, member, any_member)
            if not others:
                part, others = name, [other for other in _useful(names) if other != name]
            member = None
        elif member is not None and not data.startswith(MATLAB_MAGIC):
            raise InputError("member picks a file in a zip or tar archive, and this is neither.")
        else:
            return Unpacked(data, name, part, others)
    raise InputError(f"archives lie within each other beyond the limit of {_MOST_LAYERS}.")


def warn_of_unread(member: str, others: list[str]) -> None:
    """Name the members of an archive that are passed over."""
    if others:
        listed = f"{', '.join([member, *others]):.300}"
        warn(f"The archive holds {listed}; only {member} is read. Set member for another.")


def is_workbook(data: bytes) -> bool:
    """Tell an Excel workbook, which is a zip archive too."""
    return _is_zip(data) and "[Content_Types].xml" in _members(data)


def sparse_prefix(members: list[str]) -> str | None:
    """Tell the members of a sparse matrix in ``.npz``, and what their names start with."""
    for prefix in ("", "adj_", "adj_matrix."):
        if {f"{prefix}shape.npy", f"{prefix}data.npy"} <= set(members):
            return prefix
    return None


def _is_one_file(data: bytes, member: str | None) -> bool:
    return is_workbook(data) or (member is None and sparse_prefix(_members(data)) is not None)


def _members(data: bytes) -> list[str]:
    with opened_zip(data) as archive:
        refuse_known_zip(names := archive.namelist())
    return names


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    """Open a zip archive, with an input error for any damage that is met inside the block."""
    with naming_damage(CUT_SHORT.format("zip")), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # Python unpacks the other methods with no bound on the memory.
        plain = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if any(
            entry.compress_type not in plain or entry.flag_bits & 1 for entry in archive.filelist
        ):
            raise InputError("this zip has a password or an unusual compression. Unpack it first.")
        yield archive


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """Unpack a member whose declared size has been checked."""
    with archive.open(name) as stream:
        # With no size given, a stream that is longer than it claims would be unpacked whole.
        return stream.read(archive.getinfo(name).file_size + 1)


def _is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def naming_damage(fault: str, errors: tuple[type[Exception], ...] = _DAMAGE) -> Iterator[None]:
    """Turn the `errors` with which a library answers damaged data into an input error."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except errors as error:
        raise InputError(f"{fault} ({error!s:.200}).") from error


def _decompressed(data: bytes, kind: str, max_bytes: int) -> bytes:
    packed = io.BytesIO(data)
    with naming_damage(CUT_SHORT.format(kind)), _STREAMS[kind][1].open(packed) as stream:
        # Measure first and keep nothing, so that a file that unpacks too far costs no memory.
        while stream.read(CHUNK):
            check_size(stream.tell(), max_bytes)
            if stream.tell() > _EXTREME_RATIO * packed.tell():
                # bzip2 is slow, so refuse early what would pass the limit twice over at this rate.
                check_size(stream.tell() * len(data) // packed.tell() // 2, max_bytes)
        stream.seek(0)
        return stream.read()


def _from_zip(
    data: bytes, max_bytes: int, member: str | None, any_member: bool
) -> tuple[bytes, str, list[str]]:
    with opened_zip(data) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        name = _chosen(names, member, any_member)
        check_size(archive.getinfo(name).file_size, max_bytes)
        return read_member(archive, name), name, names


def _from_tar(
    data: bytes, max_bytes: int, member: str | None, any_member: bool
) -> tuple[bytes, str, list[str]]:
    with (
        naming_damage(CUT_SHORT.format("tar")),
        tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive,
    ):
        names = [entry.name for entry in archive if entry.isfile()]
        name = _chosen(names, member, any_member)
        check_size(archive.getmember(name).size, max_bytes)
        stream = archive.extractfile(name)
        return stream.read() if stream else b"", name, names


def _useful(names: list[str]) -> list[str]:
    return [name for name in names if not _CLUTTER.search(name)]


def _chosen(names: list[str], member: str | None, any_member: bool) -> str:
    """Pick the file that is asked for, the only one with data, or the only one with edges."""
    useful = _useful(names)
    if member is None and not any_member and any("num-edge-list.csv" in name for name in names):
        raise InputError(
            "this is a folder of the Open Graph Benchmark, whose edge.csv may hold many graphs, "
            "each numbered from 0. Load it with the package ogb, or if num-edge-list.csv has one "
            "row, set member='edge.csv.gz'."
        )
    if member is not None:
        found = [name for name in names if name == member]
        found = found or [name for name in names if PurePosixPath(name).name == member]
    elif len(useful) < 2 or any_member:
        found = (list(filter(NODE_PART.search, useful)) or useful)[:1]
    else:
        found = list(filter(_EDGES.search, useful))
        found = found or [name for name in useful if not NODE_PART.search(name)]
    if len(found) != 1:
        listed = f"{', '.join(useful) or 'no file with data':.300}"
        raise InputError(f"the archive holds {listed}. Set member to the one to read.")
    return found[0]
