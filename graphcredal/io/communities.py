"""Reading communities: a ground truth, or any file that `write_result` wrote."""

import csv
import io
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from graphcredal.belief import saved_form
from graphcredal.belief.columns import COLUMNS
from graphcredal.belief.covers import LabelledGroups, exported_names
from graphcredal.belief.partition import CredalPartition
from graphcredal.disk import files
from graphcredal.errors import InputError, InputTypeError, warn
from graphcredal.graph.roster import Roster
from graphcredal.io.content import Content, read_content
from graphcredal.io.exports import LINES_NOTE
from graphcredal.io.formats import signed_format
from graphcredal.io.graphs import parse_table
from graphcredal.io.levels import (
    chosen_level,
    infomap_modules,
    is_infomap_table,
    is_infomap_tree,
    is_tree_header,
    tree_level,
)
from graphcredal.io.listings import (
    gmt_sets,
    is_pajek_partition,
    listed_communities,
    pajek_clusters,
)
from graphcredal.io.readers import gmt, parquet
from graphcredal.support.arrays import Node, is_missing
from graphcredal.support.checks import check_choice, check_whole, strict_options
from graphcredal.support.text import csv_text, unguarded
from graphcredal.tables.columns import cell_text
from graphcredal.tables.delimited import (
    SPACES,
    Dialect,
    Row,
    commented_headers,
    find_delimiter,
    is_number,
    lines_of,
    split_rows,
)
from graphcredal.tables.node_layout import label_header, names_both
from graphcredal.tables.node_values import categories
from graphcredal.tables.options import DEFAULTS, ReadOptions

#: The columns that the exports of every release begin with.
_FIRST_COLUMNS = COLUMNS[:7]
_EXPORT = re.compile(rb"(?:\xef\xbb\xbf)?%s[,a-z_]*\r\n" % ",".join(_FIRST_COLUMNS).encode())
_Grouping = CredalPartition | list[set[Node]]
_NAME = re.compile(r'"(?:[^"\\]|\\.)*+"|\S+')


@strict_options
def read_communities(
    path: files.PathLike,
    *,
    layout: str | None = None,
    attribute: str = "communities",
    level: int | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    max_bytes: int = files.MAX_BYTES,
) -> list[set[Node]]:
    r"""Read communities, which may overlap. Names stay text, except in JSON.

    Parameters
    ----------
    path : str or path
        Text with one community a line, or with a node and its label on each line; a graph file
        with a node attribute; a ``.gmt`` file; Infomap's ``.tree``, ``.stree`` or ``.csv``; Pajek's
        ``.clu``, whose nodes are numbered from 1; or any file that `write_result` wrote.
    layout : {"lines", "labels"}, optional
        Which of the two kinds of text it is, if that cannot be told.
    attribute : str
        The node attribute to read from a graph file, or the column to read from a table.
    level : int, optional
        The level of a saved hierarchy or of a tree, where 0 is the coarsest. Without it, a warning
        says which is read: Infomap's top modules, the default level of a saved hierarchy, or the
        finest level of its table.
    encoding, sheet, member, max_bytes
        As for `read_graph`.

    Returns
    -------
    list of set

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("truth.csv").write_text("node,group\na,left\nb,right\n")
    >>> read_communities("truth.csv")
    [{'a'}, {'b'}]
    """
    options = ReadOptions(encoding=encoding, sheet=sheet, member=member, max_bytes=max_bytes)
    found = read_grouping(path, layout, attribute, options, level)
    groups = found.communities if isinstance(found, CredalPartition) else found
    return [set(group) for group in groups]


def read_grouping(
    path: files.PathLike,
    layout: str | None = None,
    attribute: str = "communities",
    options: ReadOptions = DEFAULTS,
    level: int | None = None,
) -> _Grouping:
    """Read a saved result whole, labels as they are written, and any other file as communities."""
    options = options.checked()
    level = None if level is None else check_whole("level", level, 0)
    if layout is not None:
        check_choice("layout", layout, ("lines", "labels"))
    if not isinstance(attribute, str):
        raise InputTypeError(f"attribute must be text, got {attribute!r:.80}.")
    with files.naming(path):
        content = read_content(path, options)
        content.warn_of_unread(options)
        found = _parsed(content, layout, attribute, content.settled(options), level)
    if isinstance(found, list) and not any(found):
        warn("The file holds no communities.")
    return found


def _parsed(
    content: Content, layout: str | None, attribute: str, options: ReadOptions, level: int | None
) -> _Grouping:
    if content.data.startswith(parquet.MAGIC):
        options.refuse(["encoding"], "Parquet")
        return _from_parquet(content.data, attribute, level)
    if _EXPORT.match(content.data) and attribute == "communities":
        _refuse_level(level)
        return _from_export(content.data.decode("utf-8-sig", "replace"))
    text = content.text(options.encoding)
    is_gmt = content.extension == gmt.EXTENSION
    if is_gmt and layout:
        raise InputError(f"GMT has no use for layout={layout!r}. Leave it out.")
    # Any other column of Infomap's table can be asked for.
    is_column = attribute != "communities" and is_infomap_table(text)
    may_have_levels = not (is_gmt or layout or is_column)
    if may_have_levels and (found := _from_levels(text, content.delimiter, level)) is not None:
        _refuse_attribute(attribute)
        return found
    _refuse_level(level)
    if is_gmt or (layout is None and is_pajek_partition(text)):
        _refuse_attribute(attribute)
        return gmt_sets(text, options) if is_gmt else pajek_clusters(text)
    format = signed_format(text)
    if format is None:
        layout = "lines" if text.startswith(LINES_NOTE) else layout
        return _from_text(text, content.delimiter, layout, attribute)
    if format == "json" and saved_form.FORMAT in text:
        _refuse_attribute(attribute)
        return CredalPartition(**saved_form.loads(text))
    graph = parse_table(text, "", ReadOptions(format, weight=None))[0].merged()
    cells = Roster.of_graph(graph).values(attribute)
    if attribute != "communities":
        return _by_label(graph, cells)
    return _numbered(graph, cells, [name for _, name in graph.nodes(data="names")])


def _from_levels(text: str, delimiter: str | None, level: int | None) -> _Grouping | None:
    """Read one level of a file that has levels; None for any other file."""
    if is_infomap_tree(text):
        return infomap_modules(text, level)
    if text.lstrip().startswith("{") and saved_form.LEVELS_FORMAT in text[:200]:
        levels, _, best = saved_form.loads_levels(text)
        best = check_whole("The default level", best, 0)
        return CredalPartition(**levels[chosen_level(level, len(levels), best)])
    if is_tree_header(text[:200].partition("\n")[0]):
        return tree_level(list(split_rows(lines_of(text), find_delimiter(text, delimiter))), level)
    return None


def _refuse_level(level: int | None) -> None:
    if level is not None:
        raise InputError("this has no levels, so leave level out.")


def _refuse_attribute(attribute: str) -> None:
    """Refuse any but the default, for a file that has no such column."""
    if attribute != "communities":
        raise InputError(f"there is no column for attribute={attribute!r}. Leave it out.")


def _by_label(nodes: Iterable[Node], cells: Iterable[Any]) -> LabelledGroups:
    """Group nodes by their labels, in the order in which those first appear."""
    groups: dict[str, set[Node]] = {}
    for node, cell in zip(nodes, cells, strict=True):
        for label in sorted(cell, key=repr) if isinstance(cell, list | set) else [cell]:
            if not is_missing(label):
                groups.setdefault(label, set()).add(node)
    return LabelledGroups(groups)


def _numbered(nodes: Iterable[Node], sets: list[Any], names: list[Any] | None) -> LabelledGroups:
    """Group nodes by text such as ``0|1``, in the order of those numbers."""
    found = _by_label(nodes, (str("" if own is None else own).split("|") for own in sets))
    groups = dict(zip(found.labels, found, strict=True))
    ordered = LabelledGroups({k: groups[k] for k in sorted(groups, key=lambda k: (len(k), k))})
    ordered.names = exported_names(sets, names) if names else {}
    return ordered


def _from_export(text: str) -> list[set[Node]]:
    """Read our own CSV to the letter, since spaces and line ends in it belong to the names."""
    try:
        header, *rows = filter(any, csv.reader(io.StringIO(text, newline="")))
        nodes, sets = [unguarded(row[0]) for row in rows], [row[2] for row in rows]
    except (csv.Error, IndexError) as error:
        raise InputError(f"a row does not have the columns {', '.join(COLUMNS)}.") from error
    return _numbered(nodes, sets, _names_column(header, rows))


def _names_column(header: list[str], rows: list[list[str]]) -> list[str] | None:
    if "names" not in header:
        return None
    column = header.index("names")
    return [unguarded("".join(row[column : column + 1])) for row in rows]


def _from_text(text: str, delimiter: str | None, layout: str | None, attribute: str) -> _Grouping:
    delimiter = find_delimiter(text, delimiter)
    comments = [Row(0, fields) for fields in commented_headers(text, delimiter)[-1:]]
    first = None
    # A list of communities escapes its quotes as JSON does.
    with suppress(InputError):
        first = next(split_rows(lines_of(text), delimiter), None) if layout != "lines" else None
    # Infomap and others put the header in the last comment.
    above = [row for row in comments if first and len(row.fields) == len(first.fields)]
    above = [row for row in above if names_both(row.fields)]
    if layout == "lines" or (layout is None and delimiter in (SPACES, "\t")):
        lines = _name_lines(text, delimiter)
        is_headed = above or label_header(lines, attribute)
        if layout == "lines" or not (is_headed or all(len(row.fields) == 2 for row in lines)):
            _refuse_attribute(attribute)
            names = [row.fields for row in lines]
            return list(map(set, names)) if layout else listed_communities(names)
    rows = list(split_rows(lines_of(text), delimiter))
    rows = rows if label_header(rows, attribute) else above + rows
    if header := label_header(rows, attribute):
        place, node, (label, *others) = header
        if attribute not in rows[place].fields:
            _refuse_attribute(attribute)
        if others:
            chosen, other = (rows[place].fields[column] for column in (label, others[0]))
            warn(f"The communities are read from {chosen!r}. For another, set attribute={other!r}.")
        headings, rows = rows[place].fields, rows[place + 1 :]
    else:
        _refuse_attribute(attribute)
        node, label, headings = 0, 1, ["node", "label"]
        if layout is None and any(len(row.fields) != 2 for row in rows):
            return listed_communities([list(filter(None, row.fields)) for row in rows])
        if layout is None and rows and len({row.fields[1] for row in rows}) == len(rows):
            raise InputError(
                "each line has two names, which may be a community or a node with its label. "
                "Set layout to 'lines' or 'labels'."
            )
        if len(rows) > 2 and [is_number(row.fields[0]) for row in rows[:3]] == [False, True, True]:
            rows = rows[1:]
    for row in rows:
        if len(row.fields) > max(node, label) and not row.fields[node]:
            raise InputError(f"line {row.line}: there is a label, but no node.")
    labelled = [
        row.fields for row in rows if len(row.fields) > max(node, label) and row.fields[label]
    ]
    nodes, cells = ([fields[column] for fields in labelled] for column in (node, label))
    if headings[label] == "communities":
        return _numbered(map(unguarded, nodes), cells, _names_column(headings, labelled))
    return _by_label(nodes, categories(cells, headings[label], Dialect(delimiter)))


def _from_parquet(data: bytes, attribute: str, level: int | None) -> _Grouping:
    """Read our own export to the letter, and any other table by the rules for labels."""
    with parquet.opened_parquet(data, ReadOptions(attributes=False)) as frame:
        columns = {str(column.name): column.values() for column in frame.columns}
    if tuple(columns)[: len(_FIRST_COLUMNS)] == _FIRST_COLUMNS and attribute == "communities":
        _refuse_level(level)
        return _numbered(map(str, columns["node"]), columns["communities"], columns.get("names"))
    rows = zip(*(map(cell_text, cells) for cells in columns.values()), strict=True)
    text = csv_text([columns, *rows])
    if attribute == "communities" and (found := _from_levels(text, ",", level)) is not None:
        return found
    _refuse_level(level)
    return _from_text(text, ",", "labels", attribute)


def _name_lines(text: str, delimiter: str) -> list[Row]:
    """Split lines into names, where a quoted name is a JSON string."""
    rows = []
    for number, line in enumerate(lines_of(text), 1):
        words = (
            _NAME.findall(line) if delimiter == SPACES else map(str.strip, line.split(delimiter))
        )
        if not line.lstrip().startswith(("#", "%")) and (
            names := [_unquoted(w) for w in words if w]
        ):
            rows.append(Row(number, names))
    return rows


def _unquoted(word: str) -> str:
    try:
        return json.loads(word) if word.startswith('"') else word
    except ValueError:
        return word.strip('"')
