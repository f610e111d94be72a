"""Rows and numbers of delimited text, as people and spreadsheets save it."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.weights import are_weights, sign_hint

#: The delimiter that stands for any run of white space.
SPACES = " "
MAX_LINE = 1 << 24
#: A header is looked for among this many rows.
MOST_TITLE_ROWS = 20
#: What a spreadsheet shows, and saves, for a formula that failed.
CELL_ERRORS = frozenset(["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"])

_SAMPLE_LINES, _MOST_CELLS, _SPREAD_LINES = 200, 100_000, 400
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\{.*\}$|\S+)')
# A cell in quotes may span lines, and the sample may end within it.
_QUOTED_CELL = re.compile(r'"(?<![^\n\t;,|]")(?:[^"]++|"")*+(?:"(?![^\n\t;,|])|\Z)')
# Between tabs, many programs quote nothing, so that a cell may be: "Tea" and talk.
_BARE_QUOTES = re.compile(r'"(?<![^\t]")[^"\t](?:[^"\t]++|"")*+" *+[^\t\n][^\t\n]*+')
_DECLARED = re.compile(r'sep=([^"\n])\n')
_REMARK = re.compile(r"\s*(?:#|%|//)(?:[\s#%=*-]|$)")
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*+|[.,]\d++)(?:[eE][-+]?\d++)?")
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}


class Row(NamedTuple):
    """The fields of one record, without empty ones at its end, and its last line's number."""

    line: int
    fields: list[str]


class Dialect(NamedTuple):
    """How a table writes its cells."""

    delimiter: str
    #: The decimal mark, or None if the numbers have to tell it.
    decimal: str | None = None
    #: The fields that were numbers before they became text, so that their point marks decimals.
    exact: Collection[str] = ()
    #: Whether texts are quoted and NA is not, which is how R marks an empty cell.
    has_bare_na: bool = False


_DECIMAL_POINT = Dialect(SPACES, ".")


class Head(NamedTuple):
    """A text, its delimiter, and its first rows after those to skip."""

    text: str
    delimiter: str
    options: ReadOptions
    rows: list[Row]
    #: Whether these are all the rows.
    is_whole: bool

    @classmethod
    def of(cls, text: str, options: ReadOptions) -> "Head":
        """Split the first rows."""
        delimiter = find_delimiter(text, options.delimiter, offset_of(text, options.skip_rows))
        head, cells = cls(text, delimiter, options, [], True), 0
        for row in head.rows_from(options.skip_rows + 1):
            if len(head.rows) == _SAMPLE_LINES or (cells > _MOST_CELLS and len(head.rows) > 4):
                return head._replace(is_whole=False)
            head.rows.append(row)
            cells += len(row.fields)
        return head

    def rows_from(self, line: int) -> Iterator[Row]:
        """Split the whole text, from a line's number on."""
        return split_rows(lines_of(self.text, offset_of(self.text, line - 1)), self.delimiter, line)

    def spread_rows(self) -> Iterator[list[str]]:
        """Split lines from all over a long text, whose first rows may all be of one node."""
        start = offset_of(self.text, self.rows[-1].line) if not self.is_whole else len(self.text)
        step, end = (len(self.text) - start) // _SPREAD_LINES + 1, 0
        for place in range(start, len(self.text), step):
            if place >= end and (end := self.text.find("\n", place) + 1 or len(self.text)):
                # The line may lie within a quoted cell.
                with suppress(InputError):
                    for row in split_rows(islice(lines_of(self.text, end), 1), self.delimiter):
                        yield row.fields

    def matrix_rows(self, line: int) -> Iterator[Row]:
        """Split as `rows_from` does, without lone cells such as ``#note``; a name may start so."""
        rows = self.rows_from(line)
        return (row for row in rows if len(row.fields) > 1 or not row.fields[0].startswith("#"))

    def numbers(
        self, fields: Sequence[str], place: Callable[[int], str], *, is_graph: bool = True
    ) -> Floats:
        """Read some of the text's fields as `parse_numbers` does."""
        dialect = Dialect(self.delimiter, self.options.decimal, self.options.exact)
        return parse_numbers(fields, place, self.options.signed, dialect, is_graph=is_graph)

    def data_rows(self) -> Iterator[Row]:
        """Split the whole text, without lines such as ``#note`` unless those are declared data."""
        rows, keep = self.rows_from(self.options.skip_rows + 1), self.options.comments is False
        return (row for row in rows if keep or not row.fields[0].startswith(("#", "%")))


def lines_of(text: str, start: int = 0) -> Iterator[str]:
    """Yield lines one by one, so that looking at the head of a huge text costs nothing."""
    while start < len(text):
        end = text.find("\n", start, start + MAX_LINE + 1) + 1 or len(text)
        if end - start > MAX_LINE + 1:
            raise InputError(f"a line is longer than the limit of {MAX_LINE:,} characters.")
        yield text[start:end]
        start = end


def offset_of(text: str, n_lines: int) -> int:
    """Give the place at which the first `n_lines` lines end."""
    return sum(map(len, islice(lines_of(text), n_lines)))


def commented_headers(text: str, delimiter: str, start: int = 0) -> list[list[str]]:
    """Split the comments that a text starts with, one of which may be its header."""
    lines = takewhile(lambda line: line.startswith(("#", "%")), lines_of(text, start))
    mark = None if delimiter == SPACES else delimiter
    split = (line.lstrip("#% \t").split(mark) for line in islice(lines, _SAMPLE_LINES))
    return [[field.strip() for field in fields] for fields in split]


def is_remark(line: str) -> bool:
    """Tell a line that is surely a comment, unlike ``#hashtag``."""
    return bool(_REMARK.match(line) or re.fullmatch(r"sep=.\s*", line))


def is_number(field: str) -> bool:
    """Tell a number, written with a decimal point or a decimal comma."""
    return bool(_NUMBER.fullmatch(field))


def find_delimiter(text: str, given: str | None, start: int = 0) -> str:
    """Choose the delimiter that splits most of the first lines, or check the one `given`."""
    if given is not None:
        given = "\t" if given in ("\\t", "tab") else given
        if len(given) != 1 or given in '"\n\r':
            raise InputError(f"delimiter must be one character, got {given!r}.")
        return given
    if declared := _DECLARED.match(text, start) or _DECLARED.match(text):
        return declared[1]
    content = (line.strip(" \n") for line in lines_of(text, start) if not is_remark(line))
    first = "\n".join(line[:5000] for line in islice(filter(None, content), _SAMPLE_LINES))
    records = filter(None, _QUOTED_CELL.sub("x", first).split("\n"))
    sample = [re.sub(r'"[^"]*"|\{.*\}$', "x", record) for record in records]
    if sample and all(re.fullmatch(r"[^\s,;]+\s+[^\s,;]+\s+\d+(,\d+)?", line) for line in sample):
        return SPACES

    splits = {delimiter: sum(delimiter in line for line in sample) for delimiter in "\t;,|"}
    best = max(splits, key=splits.__getitem__)
    # Decimal commas, or a title with a comma, must not outvote the real delimiter.
    best = next(d for d in splits if splits[d] >= splits[best] - (d in "\t;" and splits[d] > 1))
    if best == ";" and _has_semicolons_in_cells(sample):
        return ","
    mixed = best == "\t" and all(is_number(word) for line in sample for word in line.split())
    mixed = mixed and any(re.search(r"\d \d", line) for line in sample)
    return best if 2 * splits[best] >= max(len(sample), 1) and not mixed else SPACES


def _has_semicolons_in_cells(sample: list[str]) -> bool:
    """Tell a header with commas and no semicolon, above rows with just as many commas."""
    first = next((place for place, line in enumerate(sample) if ";" in line), 0)
    if not first or not (count := sample[first - 1].count(",")):
        return False
    fits = [line.count(",") == count for line in sample[first:]]
    # A title may have a comma too, above rows with a decimal comma.
    is_decimal = count == 1 and all(
        re.search(r";\s*-?\d+,\d+\s*$", line) for line in sample[first:]
    )
    return fits[0] and 10 * sum(fits) >= 9 * len(fits) and not is_decimal


def split_rows(lines: Iterable[str], delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Split lines into stripped fields, leaving out empty rows and sure comments."""
    if delimiter == SPACES:
        for number, line in enumerate(lines, first_line):
            if not is_remark(line) and (fields := _words(line.strip(), number)):
                yield Row(number, fields)
        return
    after_quote = re.compile(f'" ++(?={re.escape(delimiter)}|$)')
    last, line = first_line - 1, ""

    def tidied() -> Iterator[str]:
        nonlocal line
        for number, line in enumerate(lines, first_line):
            # Within a quoted cell, no line is a comment.
            if is_remark(line) and number == last + 1:
                yield "\n"
            else:
                yield after_quote.sub('"', line) if '" ' in line else line

    # The module has one limit for all readers, and one group's members can pass its default.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    reader = csv.reader(tidied(), delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        try:
            for record in reader:
                last = first_line + reader.line_num - 1
                fields = [field.strip() for field in record]
                while fields and not fields[-1]:
                    fields.pop()
                if fields:
                    yield Row(last, fields)
            return
        except csv.Error as error:
            last += 1
            is_one_line = last == first_line + reader.line_num - 1
            if not (delimiter == "\t" and is_one_line and _BARE_QUOTES.search(line)):
                raise InputError(f"line {last}: a quoted field is malformed ({error}).") from error
            yield from split_rows([_BARE_QUOTES.sub(_in_quotes, line)], delimiter, last)


def _in_quotes(cell: re.Match[str]) -> str:
    return '"' + cell[0].replace('"', '""') + '"'


def _words(line: str, number: int) -> list[str]:
    if '"' not in line and "{" not in line:
        words = line.split()
    else:
        pairs = _WORD.findall(line)
        if any(bare.startswith('"') for _, bare in pairs):
            raise InputError(f"line {number}: a quote is not closed.")
        words = [bare or quoted.replace('""', '"') for quoted, bare in pairs]
    if "#" in line:
        return words[: next((i for i, w in enumerate(words) if i > 1 and w.startswith("#")), None)]
    return words


def parse_numbers(
    fields: Sequence[str],
    place: Callable[[int], str],
    signed: bool,
    dialect: Dialect = _DECIMAL_POINT,
    *,
    is_graph: bool = True,
) -> Floats:
    """Read finite numbers, of at least zero unless `signed`. `place` says where a field is."""
    delimiter, decimal, exact, _ = dialect
    try:
        if decimal == ",":
            raise ValueError
        numbers = np.fromiter(map(float, fields), float, len(fields))
    except ValueError:
        typed = ["" if field in exact else field for field in fields]
        decimal = decimal or _find_decimal(typed, place, delimiter)
        numbers = np.array([_localised(f, "." if f in exact else decimal) for f in fields], float)
    valid = are_weights(numbers, signed)
    if not valid.all():
        index = int(valid.argmin())
        hint = sign_hint(numbers[index]) if is_graph else ""
        raise InputError(
            f"{place(index)} is {fields[index][:40]!r}, not a finite number of at least zero.{hint}"
        )
    return numbers


def _find_decimal(fields: Sequence[str], place: Callable[[int], str], delimiter: str) -> str:
    with_comma = [index for index, field in enumerate(fields) if "," in field]
    if not with_comma:
        return "."
    if not all(_GROUPED[","].fullmatch(fields[index]) for index in with_comma):
        return ","
    if any("." in field and not _GROUPED["."].fullmatch(field) for field in fields):
        return "."
    if delimiter == ";":
        return ","
    raise InputError(
        f"{place(with_comma[0])} is {fields[with_comma[0]]!r}, whose comma may mark decimals or "
        "thousands. Set decimal to ',' or '.'."
    )


def _localised(field: str, decimal: str) -> float:
    grouping = "," if decimal == "." else "."
    field = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", field)
    if grouping in field and not _GROUPED[grouping].fullmatch(field):
        return np.nan
    try:
        return float(field.replace(grouping, "").replace(decimal, "."))
    except ValueError:
        return np.nan
