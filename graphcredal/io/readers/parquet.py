"""Parquet, through Arrow, by the rules for data frames."""

from collections.abc import Iterator
from contextlib import contextmanager

from graphcredal.disk.archives import CUT_SHORT, check_size, naming_damage
from graphcredal.errors import import_extra, warn
from graphcredal.tables.columns import Frame
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.frames import stored_frame_table
from graphcredal.tables.options import ReadOptions

#: The first page's header, or the footer of a table with no rows, starts with this byte.
MAGIC = b"PAR1\x15"

_CELL_BYTES, _BATCH_ROWS = 8, 1 << 20


def read_parquet(data: bytes, options: ReadOptions) -> EdgeTable:
    """Read a list of edges or a matrix. Names become text, whatever their type."""
    with opened_parquet(data, options) as frame:
        return stored_frame_table(frame, options)


@contextmanager
def opened_parquet(data: bytes, options: ReadOptions) -> Iterator[Frame]:
    """Load the table, with an input error for any damage that is met inside the block."""
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    damage = (arrow.ArrowException, OSError, ValueError, OverflowError)
    with naming_damage(CUT_SHORT.format("Parquet"), damage):
        footer = parquet.ParquetFile(arrow.BufferReader(data)).metadata
        leaves = list(map(footer.schema.column, range(footer.num_columns)))
        # A few bytes can stand for any number of equal cells.
        row_bytes = sum(max(leaf.length, _CELL_BYTES) for leaf in leaves)
        groups = map(footer.row_group, range(footer.num_row_groups))
        declared = sum(
            max(group.total_byte_size, group.num_rows * row_bytes, 0) for group in groups
        )
        check_size(declared, options.max_bytes)
        # Text stays coded, so that a long value in many rows is held once.
        texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
        file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=texts)
        schema = file.schema_arrow
        # The footer tells no row's length of list, so lists could not be held to the limit.
        flat = [field for field in schema if not arrow.types.is_nested(field.type)]
        if options.attributes and (nested := [field.name for field in schema if field not in flat]):
            warn(f"The column {nested[0]!r} holds lists or records, and is left out.")
        batches, size = [], 0
        step = min(max(footer.num_rows, 1), _BATCH_ROWS)
        for batch in file.iter_batches(step, columns=[f.name for f in flat], use_threads=False):
            check_size(size := size + len(batch) * row_bytes, options.max_bytes)
            batches.append(batch)
        table = arrow.Table.from_batches(batches, arrow.schema(flat, schema.metadata))
        if len(table) != footer.num_rows:
            raise ValueError(f"it declares {footer.num_rows:,} rows but has {len(table):,}")
        table.validate(full=True)
        yield Frame.of(table)
