"""Where a table of nodes has its header, which column names the nodes, and which their groups."""

import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from graphcredal.errors import InputError, warn
from graphcredal.support.text import counted, in_words, unguarded
from graphcredal.tables.delimited import Row, is_number
from graphcredal.tables.headings import is_measure, named_ends, plain

#: Headings, as `plain` leaves them, from the surest to the least sure.
_KEYS = (
    re.compile(r"(?:node|vertex)?id|node|vertex"),
    re.compile(r"(?:node|vertex|shared)?name|(?:person|user|member|actor|object)(?:id|name)?|key"),
)
_COMMUNITY = re.compile(
    r"(?:known|true)?(?:communit(?:y|ies)|cluster|class|group|truth|gt|faction|club|category|team"
    r"|module|modularityclass|partition|block|membership)(?:id)?|known"
)
_AMOUNT = re.compile(r"age|grade|rank|score|size|count|tenure|seniority|floor|level")
_REMARKS = re.compile(r"notes?|comments?|remarks?|description|name|label")


class NodeLayout(NamedTuple):
    """The headings, the rows below them, all equally wide, and the column of the nodes."""

    headings: list[str]
    rows: list[Row]
    key: int

    def cells(self, column: int) -> list[str]:
        """List a column."""
        return [unguarded(row.fields[column]) for row in self.rows]

    def is_of_edges(self) -> bool:
        """Tell a table whose key is only one end of an edge."""
        return self.key in (named_ends(self.headings) or ())

    def community_column(self) -> int:
        """Find the one column that can hold the nodes' communities, or ask."""
        named = [c for c, name in enumerate(self.headings) if plain(name) and c != self.key]
        filled = [c for c in named if any(self.cells(c))]
        found = [filled[place] for place in community_columns([self.headings[c] for c in filled])]
        if len(found) > 1:
            listed = in_words([repr(self.headings[c]) for c in found[:10]], "or")
            raise InputError(
                f"which column holds the communities, {listed}? Give the file to --nodes, and "
                "the column's heading to --known."
            )
        if not found:
            raise InputError("no column of communities stands beside the nodes.")
        return found[0]


def community_columns(headings: list[str]) -> list[int]:
    """List the columns whose headings make them the likeliest to hold communities."""
    names = dict(enumerate(map(plain, headings)))
    return (
        [c for c, name in names.items() if name == "communities"]
        or [c for c, name in names.items() if _COMMUNITY.fullmatch(name)]
        or [c for c, name in names.items() if not _REMARKS.fullmatch(name)]
        or [c for c, name in names.items() if name == "label"]
        or list(names)
    )


def find_node_layout(
    rows: list[Row], comments: list[list[str]], nodes: Collection[str]
) -> NodeLayout:
    """Place the header and the key, by where the graph's nodes turn up."""
    rows = [row for row in rows if len(row.fields) > 1 or not _is_comment(row.fields[0], nodes)]
    width = max((len(row.fields) for row in rows), default=0)
    padded = [Row(row.line, row.fields + [""] * (width - len(row.fields))) for row in rows]
    columns = [[unguarded(row.fields[c]) for row in padded] for c in range(width)]
    hits = [len({cell for cell in cells if cell in nodes}) for cells in columns]
    if not rows or (len(rows) == 1 and not any(hits)):
        raise InputError("the table has no rows of nodes.")
    if not any(hits):
        raise InputError(
            f"no column names the graph's nodes, which are named like {next(iter(nodes), '')!r}; "
            f"the last row is {', '.join(rows[-1].fields)!r:.80}."
        )
    if width < 2:
        raise InputError("no column stands beside the one that names the graph's nodes.")
    likely = [column for column in range(width) if hits[column] > max(hits) / 2]
    top, first = _header_place(rows, columns, likely, nodes)
    headings = rows[top].fields if top is not None else _commented(comments, width)
    body = padded[first:]
    if headings and len(headings) < width:
        if len(headings) < width - 1 or 2 * sum(bool(row.fields[-1]) for row in body) <= len(body):
            line = next((row.line for row in body if row.fields[-1]), rows[0].line)
            raise InputError(f"line {line} has more fields than there are headings.")
        # R writes no heading above its row names.
        headings = ["", *headings]
    if len(set(named := list(filter(None, headings)))) < len(named):
        raise InputError("two columns have the same heading.")
    body = [row for row in body if row.fields != headings]
    key = _key(NodeLayout(headings, body, 0), likely) if headings else likely[0]
    if headings:
        _check_key(NodeLayout(headings, body, key), nodes)
    if nameless := [row.line for row in body if not row.fields[key]]:
        warn(f"Left out {counted(len(nameless), 'row')} with no node, first line {nameless[0]}.")
    headings = headings or [str(column + 1) for column in range(width)]
    return NodeLayout(headings, [row for row in body if row.fields[key]], key)


def _is_comment(cell: str, nodes: Collection[str]) -> bool:
    return cell.startswith(("#", "%")) and cell not in nodes


def _header_place(
    rows: list[Row], columns: list[list[str]], likely: list[int], nodes: Collection[str]
) -> tuple[int | None, int]:
    """Give the places of the header, if there is one, and of the first row of data."""
    first = next(p for p in range(len(rows)) if any(columns[c][p] in nodes for c in likely))
    # A node may be called "name" too, and then has a row of its own.
    if names_key(rows[first].fields) and rows[first].fields != rows[-1].fields:
        own = [cells for cells in columns if cells[first] in nodes and names_key([cells[first]])]
        if any(cells[first] in cells[first + 1 :] for cells in own):
            return first, first + 1
    # Titles may come before the headings, and nodes without an edge after them.
    filled = [sum(map(bool, row.fields)) for row in rows[:first]]
    full = [p for p, count in enumerate(filled) if count >= max(len(columns) / 2, 1)]
    if not full:
        return None, first
    top = max(full, key=lambda p: (filled[p] > 1 and names_key(rows[p].fields), filled[p]))
    # R writes a lone heading too, but in one word.
    if len(rows[top].fields) == 1 and " " in rows[top].fields[0]:
        return None, first
    is_header = names_key(rows[top].fields) or not _is_like_the_rest(rows, columns, top)
    return (top, top + 1) if is_header else (None, top)


def names_key(fields: list[str]) -> bool:
    """Tell headings of which one is for the nodes."""
    return any(_columns(fields, key) for key in _KEYS)


def _is_like_the_rest(rows: list[Row], columns: list[list[str]], top: int) -> bool:
    """Tell a row of data whose node has no edge, which is no header."""
    if _columns(rows[top].fields, _COMMUNITY) or not columns[0][top]:
        return False
    below = [p for p in range(top + 1, len(rows)) if rows[p].fields != rows[top].fields]
    shapes = {re.sub(r"\d+", "0", columns[0][p]) for p in below}
    if re.search(r"\d", name := columns[0][top]) and re.sub(r"\d+", "0", name) in shapes:
        return True
    return any(
        cells[top] and not is_number(cells[top]) and any(cells[p] == cells[top] for p in below)
        for cells in columns
    )


def _commented(comments: list[list[str]], width: int) -> list[str]:
    """Take a comment such as ``# index, label, side`` for the header."""
    fitting = [fields for fields in comments if len(fields) == width]
    known = [f for f in fitting if names_key(f) or _columns(f, _COMMUNITY)]
    known = known or [f for f in fitting if any(plain(x) in ("index", "label") for x in f)]
    return known[-1] if known else []


def _key(table: NodeLayout, likely: list[int]) -> int:
    """Choose among columns that name nodes; numbered nodes also turn up among ranks and ages."""
    names = [plain(heading) for heading in table.headings]
    tests: tuple[Callable[[int], Any], ...] = (
        lambda c: _KEYS[0].fullmatch(names[c]),
        lambda c: _KEYS[1].fullmatch(names[c]),
        lambda c: not _COMMUNITY.fullmatch(names[c]),
        lambda c: len(set(table.cells(c))) == len(table.rows),
        lambda c: names[c] and not names[c].startswith("unnamed"),
        lambda c: names[c] == "index",
    )
    found = likely
    for test in tests:
        found = list(filter(test, found)) or found
    differ = len({tuple(table.cells(column)) for column in found}) > 1
    if differ and not set(found) <= set(named_ends(table.headings) or ()):
        listed = in_words([repr(table.headings[c]) for c in found[:10]], "or")
        raise InputError(f"which column names the nodes, {listed}? Give it the heading 'id'.")
    return found[0]


def _check_key(table: NodeLayout, nodes: Collection[str]) -> None:
    """Refuse a key whose numbers only coincide with the nodes, beside ids that match nothing."""
    heading, names = table.headings[table.key], list(filter(None, table.cells(table.key)))
    if names_key([heading]) or table.is_of_edges() or not all(map(is_number, names)):
        return
    is_partial = 10 * sum(name in nodes for name in set(names)) < 9 * len(nodes)
    is_amount = is_measure(heading) or _AMOUNT.fullmatch(plain(heading))
    if not (is_amount or (is_partial and len(set(names)) < len(names))):
        return
    for column, other in enumerate(table.headings):
        ids = table.cells(column)
        is_key = (column == 0 and other) or names_key([other])
        if column != table.key and is_key and 10 * len(set(ids)) >= 9 * len(ids) > 0:
            raise InputError(
                f"the ids under {other!r}, such as {ids[0]!r}, do not match the graph's nodes, "
                f"which are named like {next(iter(nodes))!r}. If {heading!r} names the nodes, give "
                "it the heading 'id'."
            )


def label_header(rows: list[Row], attribute: str) -> tuple[int, int, list[int]] | None:
    """Find the header's place, and in it the nodes' column and those that may hold their labels."""
    for place, (_, fields) in enumerate(rows[:5]):
        nodes, labels = _columns(fields, _KEYS[0]) or _columns(fields, _KEYS[1]), _labels(fields)
        if attribute in fields and (nodes or (attribute != "communities" and len(fields) == 2)):
            labels = [fields.index(attribute)]
        if labels and (nodes or len(fields) == 2):
            node = nodes[0] if nodes else 1 - labels[-1]
            return place, node, [label for label in labels if label != node] or [1 - node]
    return None


def _columns(fields: list[str], heading: re.Pattern[str]) -> list[int]:
    return [column for column, field in enumerate(fields) if heading.fullmatch(plain(field))]


def _labels(fields: list[str]) -> list[int]:
    # Gephi's "Label" is the node's name, when another column holds the class.
    return _columns(fields, _COMMUNITY) or _columns(fields, re.compile("label(?:id)?"))


def names_both(fields: list[str]) -> bool:
    """Tell headings for the nodes and for their labels."""
    return bool(_labels(fields) and names_key(fields))
