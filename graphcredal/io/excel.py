"""The sheets of an Excel workbook as delimited text, so that the rules for text apply to them."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple
from xml.parsers import expat

from graphcredal.disk.archives import NODE_PART, check_size, naming_damage, opened_zip, read_member
from graphcredal.disk.files import check_implied
from graphcredal.errors import InputError, import_extra
from graphcredal.io.readers.xml_events import safe_parser
from graphcredal.support.text import counted
from graphcredal.tables.columns import cell_text
from graphcredal.tables.headings import has_headings, named_ends, plain

_MOST_ROWS = 1 << 20
_HEAD_ROWS = 20
# A formula whose value is an empty text has the type "str".
_BARE_FORMULA = re.compile(
    rb'<((?:\w+:)?)c( r="\w+")?(?: (?!t="str")[\w:]++="[^"]*+")*+>\s*+'
    rb"<\1f\b[^>]*?(?:/>|>[^<]*+</\1f>)\s*+(?:<\1v ?/>|<\1v></\1v>)?\s*+</\1c>"
)
# openpyxl answers a damaged file with many kinds of exception.
_DAMAGE = "this is not a valid Excel workbook", (Exception,)
_NO_VALUE = "#NO VALUE"
_NORMAL_STYLE = (
    b'<cellStyleXfs><xf/></cellStyleXfs><cellStyles><cellStyle name="Normal" xfId="0"/>'
    b"</cellStyles></styleSheet>"
)


class SheetText(NamedTuple):
    """A sheet's rows, and the delimiter between their cells if there is more than one."""

    text: str
    delimiter: str | None
    #: The texts of the cells that hold fractions.
    exact: frozenset[str]
    doubt: str | None


class Workbook:
    """The sheets of a workbook, by their titles."""

    def __init__(self, data: bytes, max_bytes: int) -> None:
        openpyxl = import_extra("openpyxl", "excel")
        cells = _cells_only(data, max_bytes)
        with naming_damage(*_DAMAGE):
            book = openpyxl.load_workbook(cells, read_only=True, data_only=True, keep_links=False)
            self._sheets = {sheet.title: sheet for sheet in book.worksheets}
        self._max_bytes = max_bytes

    @cached_property
    def filled(self) -> dict[str, list[list[str]]]:
        """The first rows of each visible sheet that has any."""
        with naming_damage(*_DAMAGE):
            heads = {
                title: list(islice(_rows(sheet, 1 << 30, set()), _HEAD_ROWS))
                for title, sheet in self._sheets.items()
                if sheet.sheet_state == "visible"
            }
        return {title: head for title, head in heads.items() if any(head)}

    def chosen(self, wanted: str | int | None, headings: Sequence[str] = ()) -> str:
        """Find the sheet that is asked for, or else the likeliest of those with the `headings`."""
        titles = list(self._sheets)
        if wanted is None and titles:
            heads = self.filled.items()
            fitting = [t for t, head in heads if any(has_headings(row, headings) for row in head)]
            return max(fitting or self.filled, key=self._promise, default=titles[0])
        for names in (titles, [str(number + 1) for number in range(len(titles))]):
            if str(wanted) in names:
                return titles[names.index(str(wanted))]
        raise InputError(f"there is no sheet {wanted!r}; there are {', '.join(titles):.300}.")

    def text(self, title: str) -> SheetText:
        """Write out one sheet."""
        fractions: set[str] = set()
        with naming_damage(*_DAMAGE):
            rows = list(_rows(self._sheets[title], self._max_bytes, fractions))
        doubt, exact = _cleared_of_formulas(rows), frozenset(fractions)
        starts = [next(c for c, cell in enumerate(row) if cell) for row in rows if any(row[:-1])]
        if not starts:
            # Delimited text that was opened in a single column.
            return SheetText("".join("".join(row) + "\n" for row in rows), None, exact, doubt)
        # A title may stand to the left of the table.
        margin, buffer = min(starts), io.StringIO()
        csv.writer(buffer, delimiter="\t").writerows(row[margin:] or row[-1:] for row in rows)
        return SheetText(buffer.getvalue(), "\t", exact, doubt)

    def _promise(self, title: str) -> tuple[bool, ...]:
        head = self.filled[title]
        is_named = any(word in plain(title) for word in ("edge", "link", "matrix"))
        is_table = sum(len(row) > 1 for row in head) > 1
        return any(map(named_ends, head)), is_named, is_table, not NODE_PART.search(title)


def _cells_only(data: bytes, max_bytes: int) -> io.BytesIO:
    """Hold every part to the limits before openpyxl, which has none, meets a trimmed copy."""
    copy = io.BytesIO()
    with opened_zip(data) as archive, zipfile.ZipFile(copy, "w") as trimmed:
        check_size(sum(entry.file_size for entry in archive.filelist), max_bytes)
        for name in dict.fromkeys(archive.namelist()):
            part = read_member(archive, name)
            with suppress(expat.ExpatError, LookupError):
                safe_parser().ParseFile(io.BytesIO(part))
            trimmed.writestr(name, _trimmed(part))
    return copy


def _trimmed(part: bytes) -> bytes:
    """Mark formulas that have no value, and take out what openpyxl would warn of.

    Its warnings cannot be filtered without changing the filters of every thread.
    """
    if (end := part.rfind(b"</sheetData>")) >= 0:
        part = part[:end] + b"</sheetData></worksheet>"
    if b"sheetData>" in part and re.search(rb"[<:]f[ >/]", part):
        marked = rb'<\1c\2 t="e"><\1v>%s</\1v></\1c>' % _NO_VALUE.encode()
        return _BARE_FORMULA.sub(marked, part)
    if b"</styleSheet>" in part and b"<cellStyle " not in part:
        is_styled = all(
            re.search(tag + rb"[ >/]", part) for tag in (b"<font", b"<fill", b"<border")
        )
        return part.replace(b"</styleSheet>", _NORMAL_STYLE) if is_styled else part
    before, _, rest = part.partition(b"<definedNames>")
    return before + rest.partition(b"</definedNames>")[2]


def _cleared_of_formulas(rows: list[list[str]]) -> str | None:
    """Empty the cells of formulas that have no value, and give a warning if there are any."""
    places = [
        (r, c)
        for r, row in enumerate(rows)
        if _NO_VALUE in row
        for c, cell in enumerate(row)
        if cell == _NO_VALUE
    ]
    for row, column in places:
        rows[row][column] = ""
    if not places:
        return None
    return (
        f"The sheet has {counted(len(places), 'formula')} without a value, first in row "
        f"{places[0][0] + 1}, column {places[0][1] + 1}; such cells count as empty. Open the "
        "workbook in a spreadsheet program and save it, to compute them."
    )


def _rows(sheet: Any, max_bytes: int, fractions: set[str]) -> Iterator[list[str]]:
    # Some programs write a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    empty = size = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more rows than the limit of {_MOST_ROWS:,}.")
        check_implied(empty := empty + values.count(None), "empty cells")
        row = [cell_text(value) for value in values]
        fractions.update(str(value) for value in values if type(value) is float)
        check_size(size := size + sum(map(len, row)), max_bytes)
        while row and not row[-1]:
            row.pop()
        yield row
