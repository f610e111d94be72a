"""A table of memberships, or of groups with their members, from a file or a data frame."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from graphcredal.errors import InputError, warn
from graphcredal.support.arrays import Floats
from graphcredal.support.text import counted, in_words
from graphcredal.tables.columns import cell_text
from graphcredal.tables.delimited import CELL_ERRORS, Dialect, is_number, parse_numbers
from graphcredal.tables.edge_table import Attributes, EdgeTable, records
from graphcredal.tables.end_columns import is_counting
from graphcredal.tables.headings import (
    find_column,
    is_group,
    is_identifier,
    is_measure,
    is_member,
    is_weight,
    plain,
    weight_column,
)
from graphcredal.tables.member_cells import list_separator, split_cells
from graphcredal.tables.memberships import GROUP, membership_table
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.weights import NO_WEIGHT, warn_of_empty_weights

_SAMPLE_ROWS = 200
_GAPS = frozenset([*NO_WEIGHT, "NaN", "nan", "NULL", "null", "#N/A"])
_WHOLE = re.compile(r"[0-9]+\.0")
_NAME = re.compile(r"name|label|(?:document|article)title")


class Cells(NamedTuple):
    """A table's headings, and its columns, with None where a cell is empty."""

    headings: list[str]
    columns: list[list[Any]]
    #: Says where a row is, for a message.
    place: Callable[[int], str]
    #: Gives a column's cells as the values of an attribute.
    typed: Callable[[list[Any]], list[Any]] = list
    dialect: Dialect = Dialect("\t")
    #: Whether names become text, as those of a file do.
    as_text: bool = True

    def sample(self, column: int) -> list[str]:
        """Give a column's first cells as text."""
        return list(map(cell_text, self.columns[column][:_SAMPLE_ROWS]))

    def name(self, value: Any) -> Any:
        """Give the node that a value stands for, or None."""
        if self.as_text:
            return cell_text(value) or None
        # pandas makes floats of whole numbers in a column with gaps.
        is_whole = isinstance(value, float) and value.is_integer()
        return int(value) if is_whole else None if value == "" else value

    def attributes(self, *used: int | None) -> list[Attributes]:
        """Give each row's other cells."""
        kept = [c for c, heading in enumerate(self.headings) if heading and c not in used]
        found = records(
            [self.headings[c] for c in kept], [self.typed(self.columns[c]) for c in kept]
        )
        return found or [{} for _ in self.columns[0]]


def grouped_table(cells: Cells, options: ReadOptions) -> EdgeTable:
    """Give the graph of members and groups that `groups` and `member_lists` ask for."""
    group = None if options.groups is None else _asked(cells, options.groups, "groups")
    if group is not None and options.member_lists is None:
        table = _from_memberships(cells, group, options)
    else:
        table = _from_lists(cells, group, options)
    for error in [node for node in table.nodes if node in CELL_ERRORS][:1]:
        raise InputError(f"the error {error} stands for a name. Correct it, or drop its row.")
    return table.without_zeros()


def _asked(cells: Cells, wanted: str | int, option: str) -> int:
    if (column := find_column(cells.headings, wanted)) is None:
        raise InputError(
            f"there is no column {wanted!r} for {option}; the table has "
            f"{', '.join(cells.headings):.300}."
        )
    return column


def _from_memberships(cells: Cells, group: int, options: ReadOptions) -> EdgeTable:
    """Read a row for each membership."""
    member = _member_column(cells, group, options)
    names, lists = _names(cells, member), _groups_of_rows(cells, group)
    if list_separator(cells.sample(member)):
        warn(
            f"Each cell under {cells.headings[member]!r} is read as one name, but they look like "
            f"lists. To split them, set member_lists={cells.headings[member]!r}."
        )
    if halves := [row for row, own in enumerate(lists) if (names[row] is None) == bool(own)]:
        warn(
            f"The member or the group is empty in {counted(len(halves), 'row')}, first in "
            f"{cells.place(halves[0])}. Such a row is no membership."
        )
    rows = [row for row, own in enumerate(lists) if names[row] is not None for _ in own]
    pairs = [
        (name, g) for name, own in zip(names, lists, strict=True) if name is not None for g in own
    ]
    members: dict[Any, Attributes] = {name: {} for name in names if name is not None}
    groups: dict[Any, Attributes] = {name: {} for own in lists for name in own}
    heading = cells.headings[group]
    heading = GROUP if heading.isdecimal() or not heading else heading
    table = membership_table(pairs, heading, groups, members)
    numeric = [c for c in range(len(cells.headings)) if c not in (member, group)]
    numeric = [c for c in numeric if all(map(is_number, cells.sample(c)))]
    weight = weight_column(cells.headings, (member, group), numeric, options.weight)
    if options.attributes and any(data := cells.attributes(member, group, weight)):
        table = replace(table, edge_data=[data[row] for row in rows])
    return _weighted(table, cells, weight, rows, options.signed)


def _groups_of_rows(cells: Cells, column: int) -> list[list[Any]]:
    """List each row's group, or its groups where the cells plainly list several."""
    if list_separator(cells.sample(column)) or _has_lists(cells.columns[column]):
        return _split_names(cells, [split_cells(cells.columns[column], cells.headings[column])])
    return [[] if name is None else [name] for name in _names(cells, column)]


def _has_lists(values: list[Any]) -> bool:
    return not {list, set, dict, np.ndarray}.isdisjoint(map(type, values))


def _split_names(cells: Cells, parts: list[list[list[Any]]]) -> list[list[Any]]:
    """Join the lists of some columns row by row, with each name once."""
    try:
        rows = ((cells.name(n) for own in row for n in own) for row in zip(*parts, strict=True))
        return [[name for name in dict.fromkeys(row) if name is not None] for row in rows]
    except TypeError as error:
        raise InputError("a cell may list names, but not lists or records.") from error


def _names(cells: Cells, column: int) -> list[Any]:
    values = cells.columns[column]
    if _has_lists(values):
        heading = cells.headings[column]
        raise InputError(f"the column {heading!r} holds lists. Set member_lists={heading!r}.")
    return list(map(cells.name, values))


def _member_column(cells: Cells, group: int, options: ReadOptions) -> int:
    """Find the members beside the groups: by `columns`, by elimination, or by heading."""
    headings = cells.headings
    if options.columns:
        pair = {_asked(cells, wanted, "columns") for wanted in options.columns}
        if len(pair - {group}) != 1 or group not in pair:
            raise InputError("with groups, columns must name the members and the groups.")
        return (pair - {group}).pop()
    weight = find_column(headings, options.weight or "") if options.names_weights() else None
    found = [
        c for c, name in enumerate(headings) if c not in (group, weight) and not is_weight(name)
    ]
    found = [column for column in found if any(cells.sample(column))]
    if not cells.columns[group] and len(headings) > 1:
        return int(group == 0)
    if not found:
        raise InputError(f"no column of members stands beside {headings[group]!r}.")
    tests: tuple[Callable[[int], Any], ...] = (
        lambda c: not is_measure(headings[c]),
        lambda c: not (is_identifier(headings[c]) and is_counting(cells.sample(c))),
        lambda c: not _follows(cells, c, group),
        lambda c: is_member(headings[c]),
        lambda c: _NAME.fullmatch(plain(headings[c])),
    )
    for test in tests:
        found = list(filter(test, found)) or found
    # A member's name and town follow from its id.
    first = max(found, key=lambda column: len(set(map(cell_text, cells.columns[column]))))
    if not all(_follows(cells, column, first) for column in found):
        listed = in_words([repr(headings[column]) for column in found[:10]], "or")
        raise InputError(
            f"which column holds the members, {listed}? Set for instance "
            f"columns={(headings[found[0]], headings[group])!r}."
        )
    if len(found) > 1 and not is_member(headings[first]):
        other = next(headings[column] for column in found if column != first)
        warn(
            f"The members are read from {headings[first]!r}. For another column, set for "
            f"instance columns={(other, headings[group])!r}."
        )
    return first


def _follows(cells: Cells, column: int, key: int) -> bool:
    """Tell a column that has one value for each value of the `key`."""
    keys, values = (list(map(cell_text, cells.columns[c])) for c in (key, column))
    return len(set(zip(keys, values, strict=True))) == len(set(keys))


def _from_lists(cells: Cells, group: int | None, options: ReadOptions) -> EdgeTable:
    """Read a row for each group."""
    wanted = options.member_lists or ()
    # A command line gives several headings as one text.
    if len(wanted) == 1 and find_column(cells.headings, wanted[0]) is None:
        wanted = tuple(map(str.strip, str(wanted[0]).split(",")))
    columns = [_asked(cells, heading, "member_lists") for heading in wanted]
    lists = _member_lists(cells, columns)
    weight = weight_column(cells.headings, columns, (), options.weight)
    # A group's score or count says nothing of how strongly it ties its members.
    if (
        options.weight == "auto"
        and weight is not None
        and "weight" not in plain(cells.headings[weight])
    ):
        weight = None
    if group is None:
        group = _naming_column(cells, [*columns, weight])
        names = _own_names(cells, group)
    else:
        names = _names(cells, group)
    groups: dict[Any, Attributes] = {}
    pairs, rows, merged = [], [], []
    for row, data in enumerate(cells.attributes(group, *columns)):
        if names[row] is None and lists[row]:
            raise InputError(f"{cells.place(row)} has members, but no name for their group.")
        if lists[row] or (options.groups is not None and names[row] is not None):
            if groups.get(names[row], data) != data:
                merged.append(names[row])
            groups[names[row]] = data
        pairs += [(member, names[row]) for member in lists[row]]
        rows += [row] * len(lists[row])
    if merged:
        warn(
            f"Several rows are the one group {merged[0]!r}, which keeps the other cells of the "
            "last. To make each row a group, leave groups out."
        )
    if empty := [row for row, data in enumerate(lists) if not data and names[row] not in groups]:
        warn(
            f"Left out {counted(len(empty), 'row')} with no members, first {cells.place(empty[0])}."
        )
    table = membership_table(pairs, GROUP if group is None else cells.headings[group], groups)
    return _weighted(table, cells, weight, rows, options.signed)


def _member_lists(cells: Cells, columns: list[int]) -> list[list[Any]]:
    """List each row's members, each once."""
    parts, gaps = [], []
    for column in columns:
        values = cells.columns[column]
        gaps += [value for value in values if isinstance(value, str) and value in _GAPS and value]
        values = [None if isinstance(value, str) and value in _GAPS else value for value in values]
        # Among several columns, a cell holds one name unless the column plainly lists more.
        is_plain = len(columns) > 1 and not list_separator(cells.sample(column))
        if is_plain:
            # pandas writes 7.0 for 7 in a column with gaps.
            if all(_WHOLE.fullmatch(str(value)) for value in values if value is not None):
                values = [v.removesuffix(".0") if isinstance(v, str) else v for v in values]
            values = [[value] if isinstance(value, str) else value for value in values]
        parts.append(split_cells(values, cells.headings[column]))
    lists = _split_names(cells, parts)
    if gaps and not all(is_number(str(name)) for own in lists for name in own):
        warn(f"{gaps[0]!r} is read as an empty cell, and not as a member.")
    if len(lists) > 1 and max(map(len, lists)) == 1:
        heading = cells.headings[columns[0]]
        warn(
            f"No row has two members under {heading!r}. Put semicolons between the names, or set "
            "groups instead if each row is one membership."
        )
    return lists


def _naming_column(cells: Cells, used: Sequence[int | None]) -> int | None:
    """Find a column that tells nearly all rows apart, such as a title."""
    found = []
    for column, heading in enumerate(cells.headings):
        sample = cells.sample(column)
        if column in used or is_measure(heading) or 5 * len(set(sample) - {""}) < 4 * len(sample):
            continue
        if _has_lists(cells.columns[column]):
            continue
        is_named = is_group(heading) or bool(_NAME.fullmatch(plain(heading)))
        is_key = is_named or (bool(heading) and is_identifier(heading))
        if is_key or not (list_separator(sample) or any(map(is_number, sample))):
            found.append((not is_named, not is_key, column))
    return min(found)[-1] if found else None


def _own_names(cells: Cells, column: int | None) -> list[Any]:
    """Name each row's group; its number tells it from another of the same name."""
    names = [None] * len(cells.columns[0]) if column is None else _names(cells, column)
    counts = Counter(names)
    return [
        f"{GROUP} {row}" if name is None else f"{name} ({row})" if counts[name] > 1 else name
        for row, name in enumerate(names, 1)
    ]


def _weighted(
    table: EdgeTable, cells: Cells, column: int | None, rows: list[int], signed: bool
) -> EdgeTable:
    """Give each membership the weight of its row."""
    if column is None:
        return replace(table, weights=np.ones(len(rows)))
    values = cells.columns[column]
    texts = [cell_text(int(value) if isinstance(value, bool) else value) for value in values]
    if empty := [row for row in dict.fromkeys(rows) if texts[row] in NO_WEIGHT]:
        warn_of_empty_weights(len(empty), cells.place(empty[0]))
    filled = ["1" if text in NO_WEIGHT else text for text in texts]
    weights: Floats = parse_numbers(
        filled, lambda row: f"{cells.place(row)}: the weight", signed, cells.dialect
    )
    origin = f"column {cells.headings[column]!r}"
    return replace(table, weights=weights[np.array(rows, int)], weight_origin=origin)
