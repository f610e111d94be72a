"""One sheet of an Excel workbook as delimited text, so that the rules for text apply to it."""

import csv
import io
import warnings
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import Any
from xml.parsers import expat

from graphcredal.errors import InputError, holding_warnings, import_extra, warn
from graphcredal.inputs.headings import named_ends, plain
from graphcredal.io.readers.xml_events import safe_parser
from graphcredal.support.archives import check_size, opened_zip
from graphcredal.support.files import check_implied

_MOST_ROWS = 1 << 20
_HEAD_ROWS = 20


def sheet_text(data: bytes, wanted: str | int | None, max_bytes: int) -> tuple[str, str | None]:
    """Give a sheet's rows, and the delimiter between their cells if there is more than one."""
    openpyxl = import_extra("openpyxl", "excel")
    _check_parts(data, max_bytes)
    try:
        with warnings.catch_warnings(action="ignore"), holding_warnings() as notes:
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            with closing(book):
                rows = list(_rows(_chosen(book.worksheets, wanted), max_bytes))
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # openpyxl answers a damaged file with many kinds of exception.
        raise InputError(f"this is not a valid Excel workbook ({error!s:.200}).") from error
    for note in notes:
        warn(note)
    starts = [next(c for c, cell in enumerate(row) if cell) for row in rows if any(row[:-1])]
    if not starts:
        # Delimited text that was opened in a single column.
        return "".join("".join(row) + "\n" for row in rows), None
    # A title may stand to the left of the table.
    margin, buffer = min(starts), io.StringIO()
    csv.writer(buffer, delimiter="\t").writerows(row[margin:] or row[-1:] for row in rows)
    return buffer.getvalue(), "\t"


def _check_parts(data: bytes, max_bytes: int) -> None:
    """Hold every part to the limits before openpyxl, which has none, meets it."""
    with opened_zip(data) as archive:
        check_size(sum(entry.file_size for entry in archive.filelist), max_bytes)
        for entry in archive.filelist:
            with archive.open(entry) as part, suppress(expat.ExpatError, LookupError):
                safe_parser().ParseFile(part)


def _chosen(sheets: list[Any], wanted: str | int | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for names in (titles, [str(number + 1) for number in range(len(sheets))]):
            if str(wanted) in names:
                return sheets[names.index(str(wanted))]
        raise InputError(f"there is no sheet {wanted!r}; there are {', '.join(titles):.300}.")
    heads = {sheet: list(islice(_rows(sheet, 1 << 30), _HEAD_ROWS)) for sheet in sheets}
    filled = [sheet for sheet in sheets if any(heads[sheet]) and sheet.sheet_state == "visible"]

    def promise(sheet: Any) -> tuple[bool, ...]:
        is_named = any(word in plain(sheet.title) for word in ("edge", "link", "matrix"))
        is_table = sum(len(row) > 1 for row in heads[sheet]) > 1
        return any(map(named_ends, heads[sheet])), is_named, is_table

    best = max(filled or sheets, key=promise)
    if len(filled) > 1:
        others = ", ".join(repr(sheet.title) for sheet in filled if sheet is not best)
        warn(f"The sheet {best.title!r} is read, and not {others:.300}. Set sheet for another.")
    return best


def _rows(sheet: Any, max_bytes: int) -> Iterator[list[str]]:
    # Some programs write a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    empty = size = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _MOST_ROWS:
            raise InputError(f"the sheet has more rows than the limit of {_MOST_ROWS:,}.")
        check_implied(empty := empty + values.count(None), "empty cells")
        row = ["" if value is None else _text(value) for value in values]
        check_size(size := size + sum(map(len, row)), max_bytes)
        while row and not row[-1]:
            row.pop()
        yield row


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return str(value).upper() if isinstance(value, bool) else str(value).strip()
