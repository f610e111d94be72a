"""Parquet, through Arrow, by the rules for data frames."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from graphcredal.disk import files
from graphcredal.disk.archives import CUT_SHORT, check_size, naming_damage
from graphcredal.errors import InputError, import_extra, warn
from graphcredal.tables.columns import Frame
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.frames import stored_frame_table
from graphcredal.tables.headings import find_column
from graphcredal.tables.options import ReadOptions

#: The first page's header, or the footer of a table with no rows, starts with this byte.
MAGIC = b"PAR1\x15"

_CELL_BYTES, _BATCH_ROWS, _FEW_ROWS = 8, 1 << 20, 64


def read_parquet(data: bytes, options: ReadOptions) -> EdgeTable:
    """Read a list of edges or a matrix. Names become text, whatever their type."""
    with opened_parquet(data, options) as frame:
        return stored_frame_table(frame, options)


@contextmanager
def opened_parquet(data: bytes, options: ReadOptions) -> Iterator[Frame]:
    """Load the table, with an input error for any damage that is met inside the block."""
    with _naming_damage():
        yield Frame.of(_loaded(data, options))


def joined_parts(folder: Path, options: ReadOptions) -> bytes | None:
    """Make one file of a folder of Parquet files, as Spark and Dask write; None if it has none."""
    paths = sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in (".parquet", ".parq", ".pq")
        and path.is_file()
        and not any(part.startswith(("_", ".")) for part in path.relative_to(folder).parts)
    )
    if not paths:
        return None
    arrow, tables, size = import_extra("pyarrow", "parquet"), [], 0
    with _naming_damage():
        for path in paths:
            with files.naming(name := path.relative_to(folder)), _naming_damage():
                table = _loaded(files.read_packed(path, options.max_bytes), options)
            # A folder such as year=2020 stands for a column.
            for key, mark, value in (part.partition("=") for part in name.parts[:-1]):
                if mark and key not in table.column_names:
                    table = table.append_column(key, arrow.repeat(unquote(value), len(table)))
            check_size(size := size + table.nbytes, options.max_bytes)
            tables.append(table)
            if set(table.column_names) != set(tables[0].column_names):
                raise InputError(f"{name} has other columns than {paths[0].name}. Name one file.")
        whole = arrow.concat_tables([table.select(tables[0].column_names) for table in tables])
        stream = arrow.BufferOutputStream()
        import_extra("pyarrow.parquet", "parquet").write_table(whole, stream)
    return stream.getvalue().to_pybytes()


def _naming_damage() -> AbstractContextManager[None]:
    arrow = import_extra("pyarrow", "parquet")
    damage = (arrow.ArrowException, OSError, ValueError, OverflowError)
    return naming_damage(CUT_SHORT.format("Parquet"), damage)


def _loaded(data: bytes, options: ReadOptions) -> Any:
    """Load the columns that are no lists, and the lists that `member_lists` names."""
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    footer = parquet.ParquetFile(arrow.BufferReader(data)).metadata
    leaves = list(map(footer.schema.column, range(footer.num_columns)))
    # A few bytes can stand for any number of equal cells.
    row_bytes = sum(max(leaf.length, _CELL_BYTES) for leaf in leaves)
    groups = list(map(footer.row_group, range(footer.num_row_groups)))
    declared = sum(max(group.total_byte_size, group.num_rows * row_bytes, 0) for group in groups)
    check_size(declared, options.max_bytes)
    # Text stays coded, so that a long value in many rows is held once.
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
    step = min(max(footer.num_rows, 1), _BATCH_ROWS)
    if options.member_lists is None:
        try:
            return _in_batches(data, options, texts, step, row_bytes)
        except (OSError, arrow.ArrowNotImplementedError) as error:
            # Arrow cannot keep the delta encodings coded.
            if "DictAccumulator" not in str(error) and "DELTA" not in str(error):
                raise
    # A row may be as long as its whole group, so the size is checked every few rows.
    largest = max((group.total_byte_size for group in groups), default=0)
    step = int(
        min(step, max(min(options.max_bytes, files.MAX_BYTES) // max(largest, 1), _FEW_ROWS))
    )
    return _in_batches(data, options, [], step, row_bytes)


def _in_batches(
    data: bytes, options: ReadOptions, coded: list[str], step: int, row_bytes: int
) -> Any:
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=coded)
    schema, n_rows = file.schema_arrow, file.metadata.num_rows
    # The footer tells no row's length of list, so lists are only loaded on request.
    asked = {find_column(schema.names, name) for name in options.member_lists or ()}
    nested = [c for c, field in enumerate(schema) if arrow.types.is_nested(field.type)]
    kept = [field for c, field in enumerate(schema) if c in asked or c not in nested]
    batches, size = [], 0
    for batch in file.iter_batches(step, columns=[f.name for f in kept], use_threads=False):
        size += max(len(batch) * row_bytes, 0 if coded else batch.nbytes)
        check_size(size, options.max_bytes)
        batches.append(batch)
    if options.attributes and (unread := [schema.names[c] for c in nested if c not in asked]):
        warn(f"The column {unread[0]!r} holds lists or records, and is left out.")
    table = arrow.Table.from_batches(batches, arrow.schema(kept, schema.metadata))
    if len(table) != n_rows:
        raise ValueError(f"it declares {n_rows:,} rows but has {len(table):,}")
    table.validate(full=True)
    return table
