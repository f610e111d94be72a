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
from graphcredal.io.readers.parquet import joined_parts
from graphcredal.tables.options import ReadOptions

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
    is_sheet: bool = False

    def text(self, encoding: str | None) -> str:
        """Decode the bytes."""
        if self.doubt:
            warn(self.doubt)
        return files.decode(self.data, "utf-8" if self.is_sheet else encoding)

    def settled(self, options: ReadOptions) -> ReadOptions:
        """Give the options for parsing this, less what the sheet or the archive has settled."""
        if self.is_sheet:
            options.refuse(
                ("encoding", "delimiter") if self.delimiter else ("encoding",), "a sheet"
            )
        return options._replace(
            delimiter=self.delimiter or options.delimiter,
            exact=self.exact,
            # An archive has used it up; otherwise it names a matrix.
            member=None if self.part else options.member,
        )

    def warn_of_unread(self, options: ReadOptions, *read: str) -> None:
        """Unless the options pick one, name the sheets or members other than those `read`."""
        if options.sheet is not None or options.member is not None:
            return
        unread = [name for name in self.others if name not in read]
        if not self.is_sheet:
            warn_of_unread(self.part, unread)
        elif unread:
            others = ", ".join(map(repr, unread))
            warn(f"The sheet {self.part!r} is read, and not {others:.300}. Set sheet for another.")


def read_content(
    path: files.PathLike, options: ReadOptions, *, any_member: bool = False
) -> Content:
    """Read a file, or a folder of Parquet files; a workbook gives one sheet as delimited text."""
    is_folder = path != "-" and files.as_path(path).is_dir()
    if is_folder and (joined := joined_parts(files.as_path(path), options)):
        return _content(joined, str(path), options)
    return _content(files.read_packed(path, options.max_bytes), str(path), options, any_member)


def _content(packed: bytes, name: str, options: ReadOptions, any_member: bool = False) -> Content:
    max_bytes, member, sheet = options.max_bytes, options.member, options.sheet
    inner = unpacked(packed, name, max_bytes, member, any_member=any_member)
    if inner.data.startswith(_OLD_OFFICE):
        refuse_known_binary(inner.data)
    if is_workbook(inner.data):
        if member is None:
            warn_of_unread(inner.member, inner.others)
        book = Workbook(inner.data, max_bytes)
        title = book.chosen(sheet, options.group_headings())
        sheets = {other: partial(_sheet, book, other) for other in book.filled if other != title}
        return _sheet(book, title)._replace(others=sheets)
    if sheet is not None:
        raise InputError("sheet picks a part of an Excel workbook, and this is none.")
    members = {
        other: partial(_content, packed, name, options._replace(member=other))
        for other in inner.others
    }
    return Content(
        inner.data, PurePath(inner.name).suffix.lower(), part=inner.member, others=members
    )


def _sheet(book: Workbook, title: str) -> Content:
    text, delimiter, exact, doubt = book.text(title)
    return Content(
        text.encode(errors="replace"), ".xlsx", delimiter, exact, doubt, title, is_sheet=True
    )
