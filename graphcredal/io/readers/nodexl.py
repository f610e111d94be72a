"""NodeXL's workbooks, whose column ``Visibility`` takes edges and vertices out of the graph."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from graphcredal.errors import warn
from graphcredal.support.arrays import Bools
from graphcredal.support.text import counted
from graphcredal.tables.edge_table import Attributes, EdgeTable

_HEADER = re.compile(r"\bVertex\s[12]\W{1,4}Vertex\s[12]\b")


def is_nodexl(source: str | bytes) -> bool:
    """Tell the sheet of edges by its header."""
    return isinstance(source, str) and bool(_HEADER.search(source, 0, 2000))


def without_skipped(table: EdgeTable) -> EdgeTable:
    """Drop what is marked ``Skip``, the edges of such a node, and nodes that lose all theirs."""
    is_gone = _are_skipped(table.node_data, len(table.nodes))
    dropped = _are_skipped(table.edge_data, len(table.ends)) | is_gone[table.ends].any(axis=1)
    is_gone[np.setdiff1d(table.ends[dropped], table.ends[~dropped])] = True
    if not (dropped.any() or is_gone.any()):
        return table
    edges, nodes = counted(int(dropped.sum()), "edge"), counted(int(is_gone.sum()), "node")
    warn(
        f"Left out {edges} and {nodes}, as NodeXL does where Visibility is Skip. To keep them, "
        "clear those cells."
    )
    table, kept = table.only(~dropped), ~is_gone
    return replace(
        table,
        nodes=list(compress(table.nodes, kept)),
        ends=(np.cumsum(kept, dtype=np.int32) - 1)[table.ends],
        node_data=list(compress(table.node_data, kept)),
    )


def _are_skipped(records: Sequence[Attributes], count: int) -> Bools:
    marks = [str(data.get("Visibility")).lower() == "skip" for data in records]
    return np.array(marks or [False] * count, bool)
