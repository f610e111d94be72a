"""One level of a file with several: Infomap's tree, and the tree that `write_result` wrote."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from graphcredal.belief.covers import LabelledGroups
from graphcredal.errors import InputError, warn
from graphcredal.support.arrays import Node
from graphcredal.support.text import counted, unguarded
from graphcredal.tables.delimited import (
    MOST_TITLE_ROWS,
    Row,
    find_delimiter,
    lines_of,
    offset_of,
    split_rows,
)
from graphcredal.tables.node_layout import names_both

#: A path of modules, a flow, and a name in quotes. A semicolon marks a step as not significant.
_INFOMAP_TREE = (
    r'(?m)\A(?:[ \t]*+(?:[#*].*+)?\n)*+[ \t]*+\d++(?:[:;]\d++)*+[:;]?[ \t]++[\d.e+-]++[ \t]++"'
)
_INFOMAP_COLUMNS = {"path", "flow", "name"}
_PATH = re.compile(r"\d:\d|\(\d+, \d")
_TREE_COLUMNS = ["node", "level", "community", "parent"]
_LEAF = re.compile(r'(\d++(?:[:;]\d++)++)[:;]?\s++[\d.e+-]++\s++"(.*)"[\s\d]*+')


def is_infomap_tree(text: str) -> bool:
    """Tell a ``.tree``, ``.ftree`` or ``.stree``, or the same as CSV."""
    return _has_leaves(text) or is_infomap_table(text)


def is_infomap_table(text: str) -> bool:
    """Tell the tree as CSV."""
    return _header_line(text) is not None


def infomap_modules(text: str, level: int | None) -> LabelledGroups:
    """Give the modules of a level, by default the top ones; a node may be in several."""
    written = _tree_leaves(text) if _has_leaves(text) else _table_leaves(text)
    leaves = [(re.findall(r"\d+", path)[:-1], name) for path, name in written]
    depth = chosen_level(level, max((len(path) for path, _ in leaves), default=1), 0) + 1
    modules: dict[str, set[Node]] = {}
    for path, name in leaves:
        modules.setdefault(":".join(path[:depth]), set()).add(name)
    return LabelledGroups(modules)


def _has_leaves(text: str) -> bool:
    lines = map(str.strip, lines_of(text[:100_000]))
    return bool(re.match(_INFOMAP_TREE, text[:100_000])) and any(map(_LEAF.fullmatch, lines))


def _tree_leaves(text: str) -> Iterator[tuple[str, str]]:
    section = "*nodes"
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if line.startswith("*"):
            section = line.split()[0].lower()
        elif line and section == "*nodes" and not line.startswith("#"):
            if not (found := _LEAF.fullmatch(line)):
                raise InputError(f"line {number}: expected a path, a flow and a name in quotes.")
            yield found[1], found[2]


def _header_line(text: str) -> int | None:
    """Find the header of a table in which only the paths tell the modules, counting from 0."""
    for place, line in enumerate(islice(lines_of(text[:100_000]), MOST_TITLE_ROWS)):
        words = re.findall(r"\w+", line.lower())
        if set(words) >= _INFOMAP_COLUMNS and not line.startswith("#") and not names_both(words):
            # Nodes may be called like these headings, but then no paths follow.
            below = text[offset_of(text, place + 1) : 100_000]
            return place if _PATH.search(below) or not below.strip() else None
    return None


def _table_leaves(text: str) -> Iterator[tuple[str, str]]:
    place = _header_line(text) or 0
    start = offset_of(text, place)
    rows = split_rows(lines_of(text, start), find_delimiter(text, None, start), place + 1)
    headings = [field.lower() for row in islice(rows, 1) for field in row.fields]
    if not set(headings) >= _INFOMAP_COLUMNS:
        raise InputError(f"line {place + 1}: Infomap's table needs path, flow and name.")
    for line, fields in rows:
        cells = dict(zip(headings, fields, strict=False))
        if not (cells.get("name") and _PATH.search(cells.get("path", ""))):
            raise InputError(f"line {line}: expected a path such as 1:2, a flow and a name.")
        yield cells["path"], cells["name"]


def is_tree_header(line: str) -> bool:
    """Tell a hierarchy's table by its first line."""
    return set(re.findall(r"\w+", line.lower())) >= set(_TREE_COLUMNS)


def tree_level(rows: Sequence[Row], level: int | None) -> LabelledGroups:
    """Give the communities of a level, by default the finest."""
    headings = [field.lower() for row in rows[:1] for field in row.fields]
    if not set(headings) >= set(_TREE_COLUMNS):
        raise InputError(f"a tree needs the columns {', '.join(_TREE_COLUMNS)}.")
    columns = [headings.index(heading) for heading in _TREE_COLUMNS[:3]]
    levels: dict[int, dict[str, set[Node]]] = {}
    for line, fields in rows[1:]:
        node, own, community = ("".join(fields[column : column + 1]) for column in columns)
        if not (node and re.fullmatch("[0-9]{1,4}", own)):
            raise InputError(f"line {line}: expected a node and the number of a level.")
        groups = levels.setdefault(int(own), {})
        if community not in ("", "-1"):
            groups.setdefault(community, set()).add(unguarded(node))
    if len(levels) == 1 and level is None:
        level = max(levels)
    finest = max(levels, default=0)
    groups = levels.get(chosen_level(level, finest + 1, finest), {})
    return LabelledGroups({k: groups[k] for k in sorted(groups, key=lambda k: (len(k), k))})


def chosen_level(level: int | None, n_levels: int, default: int) -> int:
    """Check the level that is asked for, or else say which one is read."""
    if level is None and n_levels > 1:
        warn(
            f"The file has levels 0 to {n_levels - 1}, from coarse to fine, and level {default} is "
            "read. For another, set level in read_communities."
        )
    level = default if level is None else level
    if level >= n_levels:
        raise InputError(f"there is no level {level}; it has {counted(n_levels, 'level')}, from 0.")
    return level
