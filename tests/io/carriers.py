"""One table in every form that can hold it."""

import pytest

CARRIERS = ["text", "excel", "parquet", "pandas", "polars", "arrow"]


def carried(frame, carrier):
    """Give a path or a data frame."""
    if carrier == "text":
        frame.convert_dtypes().to_csv("table.csv", index=False)
        return "table.csv"
    if carrier == "excel":
        frame.to_excel("table.xlsx", index=False)
        return "table.xlsx"
    if carrier == "pandas":
        return frame
    table = pytest.importorskip("pyarrow").Table.from_pandas(frame, preserve_index=False)
    if carrier == "parquet":
        pytest.importorskip("pyarrow.parquet").write_table(table, "table.parquet")
        return "table.parquet"
    return table if carrier == "arrow" else pytest.importorskip("polars").from_arrow(table)
