"""From a path to text, whatever it is packed in."""

from pathlib import PurePath
from typing import NamedTuple

from graphcredal.errors import InputError
from graphcredal.io.excel import sheet_text
from graphcredal.support import files
from graphcredal.support.archives import is_workbook

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class Content(NamedTuple):
    """A file's bytes after unpacking, and how to make text of them."""

    data: bytes
    #: The extension, in lower case. It is only a hint, since it is often missing or wrong.
    extension: str
    #: The delimiter, if the bytes are a sheet's cells and not the file's own.
    delimiter: str | None = None

    def text(self, encoding: str | None) -> str:
        """Decode the bytes."""
        return files.decode(self.data, "utf-8" if self.delimiter else encoding)


def read_content(
    path: files.PathLike, max_bytes: int, member: str | None, sheet: str | int | None
) -> Content:
    """Read a file; a workbook gives one sheet as delimited text."""
    data, name = files.read_unpacked(path, max_bytes, member)
    if data.startswith(_OLD_OFFICE):
        raise InputError("this is an old or a locked Excel file. Save it as plain .xlsx or .csv.")
    if is_workbook(data):
        text, delimiter = sheet_text(data, sheet, max_bytes)
        return Content(text.encode(errors="replace"), ".xlsx", delimiter)
    if sheet is not None:
        raise InputError("sheet picks a part of an Excel workbook, and this is none.")
    return Content(data, PurePath(name).suffix.lower())
