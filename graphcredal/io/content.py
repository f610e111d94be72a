"""From a path to text, whatever it is packed in."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

from graphcredal.disk import files
from graphcredal.disk.archives import is_workbook, unpacked, warn_of_unread
from graphcredal.disk.binary import refuse_known_binary
from graphcredal.errors import InputError, warn
from graphcredal.io.excel import Workbook

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class Content(NamedTuple):
    """A file's bytes after unpacking, and how to make text of them."""

    data: bytes
    #: The extension, in lower case. It is only a hint, since it is often missing or wrong.
    extension: str
    #: The delimiter, if the bytes are a sheet's cells and not the file's own.
    delimiter: str | None = None
    #: The texts of a sheet's numeric cells, and a warning about its cells, if one is due.
    exact: frozenset[str] = frozenset()
    doubt: str | None = None
    #: The sheet or member that this is, and how to read each other one of the same file.
    part: str = ""
    others: Mapping[str, Callable[[], "Content"]] = {}

    def text(self, encoding: str | None) -> str:
        """Decode the bytes."""
        if self.doubt:
            warn(self.doubt)
        return files.decode(self.data, "utf-8" if self.delimiter else encoding)

    def warn_of_unread(self, *read: str) -> None:
        """Name the sheets or members that are passed over, which are all but those `read`."""
        unread = [name for name in self.others if name not in read]
        if self.extension != ".xlsx":
            warn_of_unread(self.part, unread)
        elif unread:
            others = ", ".join(map(repr, unread))
            warn(f"The sheet {self.part!r} is read, and not {others:.300}. Set sheet for another.")


def read_content(
    path: files.PathLike, max_bytes: int, member: str | None, sheet: str | int | None
) -> Content:
    """Read a file; a workbook gives one sheet as delimited text."""
    content = open_content(path, max_bytes, member, sheet)
    if member is None and sheet is None:
        content.warn_of_unread()
    return content


def open_content(
    path: files.PathLike,
    max_bytes: int,
    member: str | None = None,
    sheet: str | int | None = None,
    *,
    any_member: bool = False,
) -> Content:
    """Read as `read_content` does, and leave it to the caller to tell of the other parts."""
    data = files.read_packed(path, max_bytes)
    return _content(data, str(path), max_bytes, member, sheet, any_member)


def _content(
    packed: bytes,
    name: str,
    max_bytes: int,
    member: str | None,
    sheet: str | int | None = None,
    any_member: bool = False,
) -> Content:
    inner = unpacked(packed, name, max_bytes, member, any_member=any_member)
    if inner.data.startswith(_OLD_OFFICE):
        refuse_known_binary(inner.data)
    if is_workbook(inner.data):
        if member is None:
            warn_of_unread(inner.member, inner.others)
        book = Workbook(inner.data, max_bytes)
        title = book.chosen(sheet)
        sheets = {other: partial(_sheet, book, other) for other in book.filled if other != title}
        return _sheet(book, title)._replace(others=sheets)
    if sheet is not None:
        raise InputError("sheet picks a part of an Excel workbook, and this is none.")
    members = {other: partial(_content, packed, name, max_bytes, other) for other in inner.others}
    return Content(
        inner.data, PurePath(inner.name).suffix.lower(), part=inner.member, others=members
    )


def _sheet(book: Workbook, title: str) -> Content:
    text, delimiter, exact, doubt = book.text(title)
    return Content(text.encode(errors="replace"), ".xlsx", delimiter, exact, doubt, title)
