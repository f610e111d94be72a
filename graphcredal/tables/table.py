"""A small table of results that prints well anywhere."""

import html
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from graphcredal.disk.files import PathLike, write_csv
from graphcredal.errors import import_extra
from graphcredal.support.checks import check_whole
from graphcredal.support.text import csv_text, latex_text, markdown_text, printable, width_of

NO_MATH = "tex2jax_ignore mathjax_ignore"


def paragraph(text: str) -> str:
    """Write plain text as HTML for a notebook."""
    return f'<p class="{NO_MATH}">{html.escape(printable(text))}</p>'


class Table:
    """Rows with the same columns; iterate over it for one dict a row.

    Parameters
    ----------
    records : list of dict
    columns : list of str, optional
        By default the keys of the records.

    Examples
    --------
    >>> Table([{"index": "signal", "RI": 1.0}, {"index": "pan", "RI": 0.5}])
    index       RI
    signal  1.0000
    pan     0.5000
    """

    #: The decimals and the most rows that are shown. Exports have everything.
    _digits = 4
    _most_rows: int | None = None
    #: What to call the nodes that a cell lists.
    _labels: Mapping[Any, str] = {}

    def __init__(self, records: list[dict[str, Any]], columns: Iterable[str] = ()) -> None:
        self.records = records
        self.columns = list(columns or dict.fromkeys(key for record in records for key in record))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    def __repr__(self) -> str:
        def padded(cell: str, side: str, width: int) -> str:
            return f"{cell:{side}{width - width_of(cell) + len(cell)}}"

        rows, sides = [self.columns, *self._printed_cells()], self._sides()
        widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(padded, row, sides, widths)).rstrip() for row in rows]
        return "\n".join(lines + self._rest())

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "".join(line("td", row) for row in self._cells(self._digits, self._most_rows))
        # These classes keep a notebook from setting a name such as $x$ as a formula.
        table = f'<table class="{NO_MATH}"><thead>{line("th", self.columns)}</thead>'
        return f"{table}<tbody>{body}</tbody></table>" + "".join(map(paragraph, self._rest()))

    def to_pandas(self) -> Any:
        """Convert to a pandas data frame.

        Examples
        --------
        >>> Table([{"RI": 1.0}]).to_pandas().shape
        (1, 1)
        """
        return import_extra("pandas", "pandas").DataFrame(self.records, columns=self.columns)

    def to_csv(self, path: PathLike | None = None) -> str:
        """Return the table as CSV at full precision, and write it to `path` if one is given.

        Examples
        --------
        >>> Table([{"RI": 1.0}]).to_csv().split()
        ['RI', '1.0']
        """
        text = csv_text([self.columns, *map(self._row, self.records)])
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
        return "\n".join(f"| {' | '.join(map(markdown_text, row))} |" for row in rows)

    def to_latex(self, *, digits: int = 4) -> str:
        r"""Return a LaTeX ``tabular``, with numbers rounded to `digits` decimals.

        It needs the package booktabs. Every cell stays text, whatever signs it has. Letters such as
        ą and đ need ``\usepackage[T1]{fontenc}``. Those beyond the Latin alphabets need XeLaTeX or
        LuaLaTeX, and a font that has them. Listed names with commas get semicolons between them.

        Examples
        --------
        >>> print(Table([{"name": "a_b & 50%", "gain": -0.5}]).to_latex(digits=2))
        \begin{tabular}{lr}
        \toprule
        name & gain \\
        \midrule
        a\_b \& 50\% & $-$0.50 \\
        \bottomrule
        \end{tabular}
        """

        def cell(text: str, side: str) -> str:
            is_negative = side == ">" and text.startswith("-") and text[1:2].isdigit()
            return "$-$" + latex_text(text[1:]) if is_negative else latex_text(text)

        sides = self._sides()
        rows = [list(map(printable, self.columns)), *self._cells(check_whole("digits", digits, 0))]
        for row, record in zip(rows[1:], self.records, strict=False):
            if any(", " in name for name in self._top_names(record)):
                row[self.columns.index("top_nodes")] = "; ".join(self._top_names(record))
        lines = [" & ".join(map(cell, row, sides)) + r" \\" for row in rows]
        # At the start of a row, these would be read as arguments of the command before.
        head, *body = ("{}" * line.lstrip().startswith(("[", "*")) + line for line in lines)
        shape = "".join("r" if side == ">" else "l" for side in sides) or "l"
        lines = [r"\toprule", head, r"\midrule", *body, r"\bottomrule"]
        return "\n".join([rf"\begin{{tabular}}{{{shape}}}", *lines, r"\end{tabular}"])

    def _top_names(self, record: dict[str, Any]) -> list[str]:
        nodes = record.get("top_nodes") if "top_nodes" in self.columns else None
        listed = nodes if isinstance(nodes, list | tuple) else ()
        return [printable(self._labels.get(node, node)) for node in listed]

    def _row(self, record: dict[str, Any]) -> list[Any]:
        """Give a record's values as they are written."""
        return [record.get(column) for column in self.columns]

    def _rest(self) -> list[str]:
        more = len(self) - (self._most_rows or len(self))
        return [f"… and {more:,} more; to_csv() has every row."] * (more > 0)

    def _cells(self, digits: int, most: int | None = None) -> list[list[str]]:
        def cell(value: Any) -> str:
            if value is None:
                return ""
            return f"{value:z.{digits}f}" if isinstance(value, float) else printable(value)

        return [list(map(cell, self._row(record))) for record in self.records[:most]]

    def _printed_cells(self) -> list[list[str]]:
        return self._cells(self._digits, self._most_rows)

    def _sides(self) -> list[str]:
        numeric = (
            any(isinstance(r.get(c), int | float) for r in self.records) for c in self.columns
        )
        return [">" if flag else "<" for flag in numeric]
