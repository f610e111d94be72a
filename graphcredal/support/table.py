"""A small table of results that prints well anywhere."""

import html
from collections.abc import Iterator
from typing import Any

from graphcredal.errors import import_extra
from graphcredal.support.files import PathLike, write_csv
from graphcredal.support.text import csv_text, printable


class Table:
    """Rows with the same columns; iterate over it for one dict a row.

    Parameters
    ----------
    records : list of dict

    Examples
    --------
    >>> Table([{"index": "signal", "RI": 1.0}, {"index": "pan", "RI": 0.5}])
    index       RI
    signal  1.0000
    pan     0.5000
    """

    def __init__(self, records: list[dict[str, Any]]) -> None:
        self.records = records
        self.columns = list(dict.fromkeys(column for record in records for column in record))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    def __repr__(self) -> str:
        rows = [self.columns, *self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        forms = [f"{{:{side}{width}}}" for side, width in zip(self._sides(), widths, strict=True)]
        return "\n".join("  ".join(forms).format(*row).rstrip() for row in rows)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "".join(line("td", row) for row in self._cells())
        return f"<table><thead>{line('th', self.columns)}</thead><tbody>{body}</tbody></table>"

    def to_pandas(self) -> Any:
        """Convert to a pandas data frame.

        Examples
        --------
        >>> Table([{"RI": 1.0}]).to_pandas().shape
        (1, 1)
        """
        return import_extra("pandas", "pandas").DataFrame(self.records)

    def to_csv(self, path: PathLike | None = None) -> str:
        """Return the table as CSV at full precision, and write it to `path` if one is given.

        Examples
        --------
        >>> Table([{"RI": 1.0}]).to_csv().split()
        ['RI', '1.0']
        """
        text = csv_text([self.columns, *([r.get(c) for c in self.columns] for r in self.records)])
        if path is not None:
            write_csv(path, text)
        return text

    def to_markdown(self, *, digits: int = 4) -> str:
        """Return the table as Markdown, with numbers rounded to `digits` decimals.

        Examples
        --------
        >>> Table([{"RI": 1.0}]).to_markdown().splitlines()
        ['| RI |', '| --: |', '| 1.0000 |']
        """
        rule = ["--:" if side == ">" else "---" for side in self._sides()]
        rows = [self.columns, rule, *self._cells(digits)]
        return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in row)} |" for row in rows)

    def _cells(self, digits: int = 4) -> list[list[str]]:
        def cell(value: Any) -> str:
            return f"{value:z.{digits}f}" if isinstance(value, float) else printable(value)

        return [
            [cell(r[c]) if r.get(c) is not None else "" for c in self.columns] for r in self.records
        ]

    def _sides(self) -> list[str]:
        numeric = (
            any(isinstance(r.get(c), int | float) for r in self.records) for c in self.columns
        )
        return [">" if flag else "<" for flag in numeric]
