"""The columns of a pandas, Polars or Arrow table, behind one face that needs none of the three."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, Ints
from graphcredal.tables.weights import NO_WEIGHT, as_number

# Whole numbers up to this many times the number of rows are looked up in an array.
_DENSE_SPAN = 4


class Column:
    """A column of pandas. The other libraries' columns differ only in a few calls."""

    def __init__(self, name: Any, cells: Any) -> None:
        self.name, self.cells = name, cells

    @property
    def kind(self) -> str:
        """NumPy's letter for the type of the cells."""
        return self.cells.dtype.kind

    def values(self, stop: int | None = None) -> list[Any]:
        """List the first cells, or all, with None where one is empty."""
        cells = self.cells.iloc[:stop]
        gaps = cells.isna().tolist()
        return [None if gap else cell for cell, gap in zip(cells.tolist(), gaps, strict=True)]

    def part(self, start: int, stop: int) -> "Column":
        """Give some of the rows."""
        return type(self)(self.name, getattr(self.cells, "iloc", self.cells)[start:stop])

    def array(self) -> np.ndarray:
        """Give a numeric column as an array: of floats, with NaN, if a cell is empty."""
        if self.cells.hasnans or self.kind not in "iu":
            return self.cells.to_numpy(float, na_value=np.nan)
        return self.cells.to_numpy(f"{self.kind}8")

    def coded(self) -> tuple[Ints, list[Any]]:
        """Give each cell's place among the distinct values, and those values."""
        if self.kind in "iu" and (numbers := self.array()).dtype.kind in "iu" and len(numbers):
            least, most = int(numbers.min()), int(numbers.max())
            if least >= 0 and most < _DENSE_SPAN * len(numbers):
                present = np.zeros(most + 1, bool)
                present[numbers] = True
                places = np.cumsum(present, dtype=np.int32) - 1
                return places[numbers], np.flatnonzero(present).tolist()
        return self._hashed()

    def numbers(self) -> tuple[Floats, np.ndarray]:
        """Give the cells as floats, with NaN for any that is none, and mark the empty ones."""
        if self.kind in "biuf":
            numbers = self.array().astype(float)
            return numbers, np.isnan(numbers)
        codes, values = self.coded()
        empty = np.array([value is None or value in NO_WEIGHT for value in values], bool)
        return np.fromiter(map(as_number, values), float, len(values))[codes], empty[codes]

    def _hashed(self) -> tuple[Ints, list[Any]]:
        places: dict[Any, int] = defaultdict(count().__next__)
        try:
            return np.fromiter(map(places.__getitem__, self.values()), np.int32), list(places)
        except TypeError as error:
            raise InputError(
                f"The column {self.name!r} holds lists or records. Give each edge a row."
            ) from error


class _PolarsColumn(Column):
    @property
    def kind(self) -> str:
        dtype = self.cells.dtype
        is_boolean = str(dtype) == "Boolean"
        return "i" if dtype.is_integer() else "f" if dtype.is_float() else "Ob"[is_boolean]

    def values(self, stop: int | None = None) -> list[Any]:
        return _without_nan(self.cells[:stop].to_list())

    def array(self) -> np.ndarray:
        is_whole = self.kind == "i" and str(self.cells.dtype) not in ("Int128", "UInt128")
        return (self.cells if is_whole else self.cells.cast(float)).to_numpy()


class _ArrowColumn(Column):
    @property
    def kind(self) -> str:
        from pyarrow import types

        kinds = {"b": types.is_boolean, "i": types.is_integer, "f": types.is_floating}
        return next((kind for kind, test in kinds.items() if test(self.cells.type)), "O")

    def values(self, stop: int | None = None) -> list[Any]:
        cells = self.cells[:stop]
        if str(cells.type).startswith("dictionary"):
            # Each distinct text is made once, however many cells repeat it.
            codes, values = _ArrowColumn(self.name, cells)._hashed()
            return list(map(values.__getitem__, codes.tolist()))
        return _without_nan(cells.to_pylist())

    def array(self) -> np.ndarray:
        cells = self.cells if self.kind == "i" else self.cells.cast("float64")
        return cells.to_numpy(zero_copy_only=False)

    def _hashed(self) -> tuple[Ints, list[Any]]:
        import pyarrow

        if pyarrow.types.is_nested(self.cells.type) or not len(self.cells):
            return super()._hashed() if len(self.cells) else (np.zeros(0, np.int32), [])
        is_view = str(self.cells.type) == "string_view"
        cells = (self.cells.cast("large_string") if is_view else self.cells).dictionary_encode()
        cells = cells.combine_chunks() if isinstance(cells, pyarrow.ChunkedArray) else cells
        codes = cells.indices.cast("int32").fill_null(len(cells.dictionary)).to_numpy()
        used = np.zeros(len(cells.dictionary) + 1, bool)
        used[codes] = True
        values = _without_nan(cells.dictionary.filter(pyarrow.array(used[:-1])).to_pylist())
        return (np.cumsum(used, dtype=np.int32) - 1)[codes], values + [None] * int(used[-1])


class Frame(NamedTuple):
    """A table's columns, and the names of its rows."""

    columns: list[Column]
    rows: Any
    #: Whether the rows are only numbered.
    is_numbered: bool = True

    @classmethod
    def of(cls, table: Any) -> "Frame":
        """Take a table of any of the three libraries."""
        if hasattr(table, "iloc"):
            columns = [
                Column(name, table.iloc[:, c]) for c, name in enumerate(table.columns.tolist())
            ]
            return cls(columns, table.index, table.index.dtype.kind in "iu")
        if _library(table) == "polars":
            table = table.collect() if hasattr(type(table), "collect") else table
            return cls([_PolarsColumn(c.name, c) for c in table.get_columns()], range(table.height))
        frame = cls(list(map(_ArrowColumn, table.schema.names, table.columns)), range(len(table)))
        return frame._with_index_of_pandas(table.schema)

    def indexed_by(self, place: int) -> "Frame":
        """Make a column the names of the rows."""
        index, others = self.columns[place], self.columns[:place] + self.columns[place + 1 :]
        return Frame(others, index.values(), index.kind in "iu")

    def row_names(self) -> list[Any]:
        """List the names of the rows."""
        return self.rows.tolist() if hasattr(self.rows, "tolist") else list(self.rows)

    def _with_index_of_pandas(self, schema: Any) -> "Frame":
        """Put back the index, which Arrow keeps as the last columns."""
        stored: Sequence[Any] = ()
        with suppress(ValueError, TypeError, KeyError):
            stored = list((schema.pandas_metadata or {})["index_columns"])
        index = [column for column in self.columns if column.name in stored]
        others = [column for column in self.columns if column.name not in stored]
        if len(index) == 1 and index[0].name.startswith("__index_level_"):
            frame = Frame(index + others, self.rows)
            return frame._replace(columns=others) if index[0].kind == "i" else frame.indexed_by(0)
        return self._replace(columns=index + others)


def is_frame(G: Any) -> bool:
    """Recognise a table without importing its library."""
    if (library := _library(G)) in ("polars", "pyarrow"):
        return hasattr(type(G), "columns" if library == "pyarrow" else "with_columns")
    return hasattr(G, "columns") and hasattr(G, "iloc")


def cell_text(value: Any) -> str:
    """Write a typed cell as a file of text would have it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace").strip()
    return (
        "" if value is None else str(value).upper() if type(value) is bool else str(value).strip()
    )


def _library(table: Any) -> str:
    return type(table).__module__.partition(".")[0]


def _without_nan(values: list[Any]) -> list[Any]:
    return [None if type(value) is float and value != value else value for value in values]
