"""The first rows of delimited text, from which its shape is told."""

from collections.abc import Iterator
from typing import NamedTuple

from graphcredal.io.delimited import Row, find_delimiter, lines_of, offset_of, split_rows
from graphcredal.io.readers.options import ReadOptions

_MOST_ROWS, _MOST_CELLS = 200, 100_000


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
            if len(head.rows) == _MOST_ROWS or (cells > _MOST_CELLS and len(head.rows) > 4):
                return head._replace(is_whole=False)
            head.rows.append(row)
            cells += len(row.fields)
        return head

    def rows_from(self, line: int) -> Iterator[Row]:
        """Split the whole text, from a line's number on."""
        return split_rows(lines_of(self.text, offset_of(self.text, line - 1)), self.delimiter, line)

    def data_rows(self) -> Iterator[Row]:
        """Split the whole text, without lines such as ``#note`` unless those are declared data."""
        rows, keep = self.rows_from(self.options.skip_rows + 1), self.options.comments is False
        return (row for row in rows if keep or not row.fields[0].startswith(("#", "%")))
