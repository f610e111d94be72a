"""GSEA's GMT: a set's name, its description, and then its members, between tabs on each line."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from graphcredal.errors import InputError, warn
from graphcredal.support.text import counted
from graphcredal.tables.delimited import Row, find_delimiter, is_remark, lines_of, split_rows
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.memberships import GROUP, membership_table
from graphcredal.tables.options import ReadOptions

#: The format has no signature, so only this or ``format`` tells it.
EXTENSION = ".gmt"
#: What GSEA takes for no description.
NO_DESCRIPTION = "na"


class NamedSet(NamedTuple):
    """A set's description, which may be empty, and each of its members once."""

    description: str
    members: list[str]


def read_gmt(text: str, options: ReadOptions) -> EdgeTable:
    """Give an edge for each membership. A set's description is an attribute of its group."""
    options.refuse(["directed"], "GMT")
    sets = parse_gmt(text, options)
    pairs = [(member, name) for name, own in sets.items() for member in own.members]
    groups = {
        name: {"description": own.description} if own.description else {}
        for name, own in sets.items()
    }
    return membership_table(pairs, GROUP, groups)


def parse_gmt(text: str, options: ReadOptions) -> dict[str, NamedSet]:
    """Give the sets that have members by their names, in the order of the file."""
    sets: dict[str, NamedSet] = {}
    empty: list[Row] = []
    repeats: Counter[str] = Counter()
    for line, fields in _rows(text, options):
        name, members = fields[0], list(dict.fromkeys(filter(None, fields[2:])))
        if not members:
            empty += [Row(line, fields)] if any(fields) and not is_remark(name) else []
            continue
        if not name:
            raise InputError(f"line {line}: there are members, but the set has no name.")
        own = NamedSet("" if fields[1].lower() == NO_DESCRIPTION else fields[1], members)
        if sets.get(name) == own:
            continue
        while name in sets:
            repeats[fields[0]] += 1
            name = f"{fields[0]} ({repeats[fields[0]] + 1})"
        sets[name] = own
    if empty:
        _report_empty(empty, bool(sets))
    if repeats:
        name = next(iter(repeats))
        warn(f"GMT allows a name once, but {name!r} repeats. Later sets get a number after theirs.")
    return sets


def is_one_field(name: str) -> bool:
    """Tell a name that comes back as it is, from this reader and from those of other tools."""
    return name.splitlines() == [name] == _fields(name) and "\0" not in name


def _report_empty(rows: list[Row], has_others: bool) -> None:
    line, start = rows[0].line, " ".join(rows[0].fields).strip()
    form = "a name, a description and members, with tabs between them"
    if not has_others:
        raise InputError(f"line {line}: GMT needs {form}, got {start[:60]!r}.")
    warn(
        f"Left out {counted(len(rows), 'line')} without members, such as line {line}, "
        f"{start[:60]!r}. A set has {form}."
    )


def _rows(text: str, options: ReadOptions) -> Iterator[Row]:
    lines, first = islice(lines_of(text), options.skip_rows, None), options.skip_rows + 1
    delimiter = find_delimiter(text, options.delimiter or "\t")
    if delimiter != "\t":
        return split_rows(lines, delimiter, first)
    return (Row(number, _fields(line)) for number, line in enumerate(lines, first))


def _fields(line: str) -> list[str]:
    fields = list(map(str.strip, line.split("\t")))
    return list(map(_unquoted, fields)) if '"' in line else fields


def _unquoted(field: str) -> str:
    """Drop the quotes that Excel and R put around a cell. GMT has none, so any others are text."""
    inner = field[1:-1]
    if field == f'"{inner}"' and '"' not in inner.replace('""', ""):
        return inner.replace('""', '"').strip()
    return field
