"""Writing GMT, for GSEA, Enrichr, g:Profiler and other tools for sets of genes."""

from collections.abc import Sequence

from graphcredal.belief.kinds import counted_members
from graphcredal.belief.naming import titles
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.io.readers.gmt import is_one_field
from graphcredal.support.arrays import row_lists


def gmt_text(result: CredalPartition, node_names: Sequence[str]) -> str:
    """Give a line for each community that has members. A bridge is in each of its communities."""
    lines, called = [], titles(result.names)
    for number, rows in enumerate(row_lists(counted_members(result).T.tocsr())):
        if rows:
            fields = [called[number], f"community {number}", *(node_names[row] for row in rows)]
            lines.append("\t".join(map(_checked, fields)) + "\n")
    return "".join(lines)


def _checked(name: str) -> str:
    # Other tools would take any escape for a part of the name.
    if not is_one_field(name):
        raise InputError(
            f"GMT cannot hold the name {name!r:.80}, since it has no way to write a tab, a line "
            "break, an empty name, or spaces or quotes around one. Rename it, or write .csv."
        )
    return name
