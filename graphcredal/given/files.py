"""Communities from a file, in terms of a graph's nodes."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from graphcredal.belief.covers import Cover, LabelledGroups
from graphcredal.belief.partition import CredalPartition
from graphcredal.disk.files import PathLike
from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import with_text_matched
from graphcredal.io.communities import read_grouping
from graphcredal.io.listings import NamedSets, VertexGroups
from graphcredal.io.node_table import OwnFormatError, read_known
from graphcredal.support.arrays import Node
from graphcredal.tables.edge_table import numbers_as_names
from graphcredal.tables.options import DEFAULTS, ReadOptions

# Among whole numbers, these words mark an empty cell. pandas writes such a column as 0.0 and 1.0.
_WHOLE_OR_MISSING = re.compile(r"(0|-?[1-9][0-9]*)(?:\.0)?|NA|NaN", re.IGNORECASE)


class FileOptions(NamedTuple):
    """What a caller says of a file of communities."""

    layout: str | None = None
    attribute: str | None = None
    #: For a file that is expected to be a table of nodes: the options that the graph was read with.
    table: ReadOptions | None = None


def file_cover(path: PathLike, roster: Roster, reading: FileOptions) -> Cover:
    """Read a file by its own headings, or as a table whose key the nodes reveal.

    The other of the two readings is taken only if the first fails or names other nodes, and if
    it leaves no doubt itself.
    """
    readers: list[Callable[[PathLike, Roster, FileOptions], Cover]] = [_as_written, _as_node_table]
    if reading.table is not None and not str(path).lower().endswith(".json"):
        readers.reverse()
    first, second = readers
    if reading.layout or reading.attribute or path == "-" or not roster.nodes:
        return first(path, roster, reading)

    def clean_second() -> Cover | None:
        with holding_warnings() as doubts, suppress(InputError):
            cover = second(path, roster, reading)
            if not doubts and cover.nodes and all(map(roster.has, cover.nodes)):
                return cover
        return None

    try:
        with holding_warnings() as notes:
            found = first(path, roster, reading)
    except OwnFormatError:
        return _as_written(path, roster, reading)
    except InputError:
        if (other := clean_second()) is None:
            raise
        return other
    is_doubtful = found.result is None and not all(map(roster.has, found.nodes))
    if is_doubtful and (other := clean_second()) is not None:
        return other
    for note in notes:
        warn(note)
    return found


def _as_written(path: PathLike, roster: Roster, reading: FileOptions) -> Cover:
    found = read_grouping(path, reading.layout, reading.attribute or "communities")
    if isinstance(found, CredalPartition):
        return Cover.of_result(with_text_matched(found, roster))
    nodes = _vertices(found, roster) if isinstance(found, VertexGroups) else roster.by_text
    groups = [{nodes.get(str(node), node) for node in group} for group in found]
    if not isinstance(found, LabelledGroups):
        return Cover.of_sets(groups)
    if isinstance(found, NamedSets):
        # An export writes a community without a name by its number.
        names = [None if name == str(k) else name for k, name in enumerate(found.labels)]
        return Cover.of_sets(groups)._replace(labels=found.labels, names=names, is_text=True)
    cover = _of_text(Cover.of_members(zip(found.labels, groups, strict=True)))
    return cover._replace(names=[found.names.get(label) for label in cover.labels])


def _vertices(found: VertexGroups, roster: Roster) -> dict[str, Node]:
    """Give the node of each vertex: the one of that number, or else the one in that place."""
    numbers = numbers_as_names(found.count_of_vertices)
    is_whole = roster.is_ordered and len(numbers) == len(roster.nodes)
    if not is_whole or all(number in roster.by_text for number in numbers):
        return roster.by_text
    warn(
        f"The file only numbers its vertices, so they are taken in the nodes' order, from "
        f"{roster.nodes[0]!r}. That is right if the graph is from the matching Pajek file."
    )
    return dict(zip(numbers, roster.nodes, strict=True))


def _as_node_table(path: PathLike, roster: Roster, reading: FileOptions) -> Cover:
    labels = read_known(path, list(roster.by_text.values()), reading.table or DEFAULTS)
    return _of_text(Cover.of_labels(list(labels), list(labels.values())))


def _of_text(cover: Cover) -> Cover:
    """Write whole numbers alike, and take the words among them for empty cells."""
    matches = [_WHOLE_OR_MISSING.fullmatch(str(label)) for label in cover.labels]
    if all(matches) and any(found and found[1] != found[0] for found in matches):
        numbers = [found and found[1] for found in matches]
        if any(numbers):
            cover = Cover.of_members(zip(numbers, cover.sets(), strict=True))
    return cover._replace(is_text=True)
