"""What the caller has settled about a graph file."""

from typing import NamedTuple

from graphcredal.disk.files import MAX_BYTES, PathLike


class ReadOptions(NamedTuple):
    """The options of `read_graph`."""

    format: str | None = None
    weight: str | None = "auto"
    signed: bool = False
    directed: bool = False
    multigraph: bool = False
    nodes: PathLike | None = None
    node_names: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: tuple[str, str] | tuple[int, int] | None = None
    skip_rows: int = 0
    comments: bool | None = None
    sheet: str | int | None = None
    member: str | None = None
    max_bytes: int = MAX_BYTES
    #: Whether an edge list's further columns are wanted, which costs time and memory.
    attributes: bool = True
    #: Whether a row of the table of nodes may add a node that has no edge.
    adds_nodes: bool = True
    #: The texts of a sheet's numeric cells, to which no decimal mark applies.
    exact: frozenset[str] = frozenset()
