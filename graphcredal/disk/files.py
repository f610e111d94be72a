"""Reading within limits and writing whole files, for every reader and writer."""

import codecs
import json
import os
import re
import shutil
import signal
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import current_thread, main_thread
from typing import IO, Any, TypeAlias

import numpy as np

from graphcredal.disk.archives import CHUNK, check_size, unpacked, warn_of_unread
from graphcredal.disk.binary import refuse_known_binary
from graphcredal.errors import InputError, InputTypeError, warn

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1 << 30
MAX_NESTING = 100
#: A few bytes can declare any number of nodes, edges or values, so those have their own limit.
MAX_IMPLIED = 10_000_000

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
# Other scripts give runs of high bytes, and UTF-8 with one stray byte keeps its own pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3,20}|[\xc2-\xdf][\x80-\xbf]")
_BINARY = (
    "this is binary data in a format that is not read, or damaged text. Export it as .csv from the "
    "program that wrote it."
)
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+(?:"|\Z)', re.DOTALL)


def as_path(path: PathLike) -> Path:
    """Turn a file name into a path, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(f"Expected a file's path, got a {type(path).__name__}.")
    return Path(os.path.expanduser(path))


def is_same_file(first: PathLike, second: PathLike) -> bool:
    """Tell two names of one file, which need not exist yet."""
    paths = [os.path.realpath(as_path(name)) for name in (first, second)]
    return paths[0] == paths[1] or (all(map(os.path.exists, paths)) and os.path.samefile(*paths))


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before any input error raised inside."""
    try:
        yield
    except InputError as error:
        name = "standard input" if path == "-" else path
        raise type(error)(f"{name}: {error}") from error.__cause__


def read_bytes(path: PathLike, max_bytes: int = MAX_BYTES) -> bytes:
    """Read a file, or standard input for ``"-"``, and unpack it if it is packed."""
    inner = unpacked(read_packed(path, max_bytes), os.fspath(path), max_bytes, None)
    warn_of_unread(inner.member, inner.others)
    return inner.data


def read_packed(path: PathLike, max_bytes: int) -> bytes:
    """Read a file, or standard input for ``"-"``, as it is."""
    if path == "-":
        return _read_at_most(sys.stdin.buffer, max_bytes)
    with as_path(path).open("rb") as stream:
        check_size(os.fstat(stream.fileno()).st_size, max_bytes)
        return _read_at_most(stream, max_bytes)


def _read_at_most(stream: IO[bytes], max_bytes: int) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        check_size(size, max_bytes)
        chunks.append(chunk)
    return b"".join(chunks)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode text as it was saved, and end every line with a line feed."""
    refuse_known_binary(data)
    encoding = encoding or _marked_encoding(data)
    if not encoding and b"\0" in data:
        raise InputError(_BINARY)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = _as_western(data)
    except (ValueError, LookupError) as error:
        raise InputError(f"the text cannot be decoded ({error}); set encoding.") from error
    if "\0" in text:
        raise InputError(_BINARY)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def tells_encoding(data: bytes) -> bool:
    """Tell bytes that mark their encoding, or that are UTF-8."""
    with suppress(UnicodeDecodeError):
        return bool(_marked_encoding(data) or data.decode())
    return False


def _as_western(data: bytes) -> str:
    """Read what is not UTF-8 as Windows-1252, and say so if it does not look like that."""
    text = data.decode("cp1252")
    if odd := _NOT_WESTERN.search(data):
        warn(
            f"The file is not UTF-8, and as Windows-1252 it has {odd[0].decode('cp1252')!r}. "
            "If names look wrong, set encoding."
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > min(len(data), 200) // 4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data[:200])
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def check_nesting(depth: int) -> None:
    """Refuse a document that nests deeper than any real one."""
    if depth > MAX_NESTING:
        raise InputError(f"the nesting is deeper than the limit of {MAX_NESTING} levels.")


def check_implied(count: int, what: str) -> None:
    """Refuse a file that implies far more than it lists."""
    if count > MAX_IMPLIED:
        raise InputError(f"the file implies more {what} than the limit of {MAX_IMPLIED:,}.")


def check_brackets(text_without_strings: str) -> None:
    """Refuse brackets nested past the limit, before a recursive parser meets them."""
    brackets = re.sub(r"[^\[\]{}]+", "", text_without_strings)
    depth = 0
    for start in range(0, len(brackets), CHUNK):
        codes = np.frombuffer(brackets[start : start + CHUNK].encode(), np.uint8)
        depths = depth + np.cumsum(np.where(np.isin(codes, list(b"[{")), 1, -1))
        check_nesting(depths.max())
        depth = depths[-1]


def parse_json(text: str) -> Any:
    """Parse JSON, with an input error for bad syntax or deep nesting."""
    check_brackets(_JSON_STRING.sub("", text))
    try:
        return json.loads(text)
    except ValueError as error:
        raise InputError(f"this is not valid JSON ({error}).") from error


def check_output(path: PathLike) -> Path:
    """Refuse a path that cannot be written, so that no computation is wasted on it."""
    target = as_path(path)
    if target.is_dir():
        raise InputError(f"Cannot write {target}: it is a folder. Name a file.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {target}: permission denied.")
    # A file is replaced by a finished draft, which has to be made beside it.
    folder = target.resolve().parent
    if (target.is_file() or not target.exists()) and not os.access(folder, os.W_OK):
        raise InputError(f"Cannot write {target}: permission denied for the folder {folder}.")
    return target


@contextmanager
def writing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file that appears whole when the block ends, or not at all."""
    target = check_output(path)
    if target.exists() and not target.is_file():
        # A pipe or a device must be written to, not replaced.
        with _blaming(path, target), target.open("wb") as stream:
            yield stream
        return
    target = target.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with _blaming(path, draft):
            with _removed_on_ctrl_c(draft), draft.open("xb") as stream:
                yield stream
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _blaming(path: PathLike, opened: Path) -> Iterator[None]:
    """Name the output in a system error, which names its draft or, on a full disk, nothing."""
    try:
        yield
    except OSError as error:
        if error.errno is None or Path(error.filename or opened) != opened:
            raise
        raise type(error)(error.errno, error.strerror, str(path)) from error


@contextmanager
def _removed_on_ctrl_c(draft: Path) -> Iterator[None]:
    """Leave no draft behind where Ctrl-C ends the process outright, as on the command line."""
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) != signal.SIG_DFL:
        yield
        return

    def end(*_: object) -> None:
        with suppress(OSError):
            draft.unlink()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, end)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with writing(path) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


def write_csv(path: PathLike, *parts: str) -> None:
    """Write CSV that Excel opens right: without a byte-order mark it assumes a local code page."""
    mark = "" if all(map(str.isascii, parts)) else "\ufeff"
    with writing(path) as stream:
        stream.writelines(part.encode("utf-8", "backslashreplace") for part in (mark, *parts))
