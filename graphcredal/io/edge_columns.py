"""Which columns of an edge list hold the ends and the weight, and where its rows begin."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from graphcredal.errors import InputError, warn
from graphcredal.io.delimited import SPACES, Row, is_number, lines_of, split_rows

_HEAD_ROWS = 200
_AFFIX = r"(?:node|vertex)?(?:id|name)?"
_SOURCE = re.compile(rf"(?:source|src|from|origin|start|sender|ego|head){_AFFIX}")
_TARGET = re.compile(
    rf"(?:target|tgt|dst|dest|destination|to|end|receiver|recipient|alter|tail){_AFFIX}"
)
_WEIGHTS = (
    "weight",
    "weights",
    "edgeweight",
    "w",
    "value",
    "strength",
    "count",
    "score",
    "combinedscore",
)
SETTLE_HEADER = "Set header=True if it is a header, or header=False if it is an edge."


class Columns(NamedTuple):
    """Column numbers, the most fields that a row may have, and the first line of data."""

    source: int
    target: int
    weight: int | None
    width: int | None
    first_line: int
    header: list[str] | None


class EdgeListOptions(NamedTuple):
    """What the caller has settled about an edge list."""

    weight: str | None = "auto"
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: tuple[str, str] | None = None
    skip_rows: int = 0
    comments: bool | None = None


def find_columns(text: str, start: int, delimiter: str, options: EdgeListOptions) -> Columns:
    """Study the first rows, from the offset `start`."""
    head = list(
        islice(split_rows(lines_of(text, start), delimiter, options.skip_rows + 1), _HEAD_ROWS)
    )
    place = None if options.header is False else _header_place(head, delimiter, options)
    if place is not None:
        names, first_line, body = head[place].fields, head[place].line + 1, head[place + 1 :]
    else:
        names, first_line, body = None, options.skip_rows + 1, head
    body = [row for row in body if not row.fields[0].startswith(("#", "%"))] or body
    usual = Counter(len(row.fields) for row in body).most_common(1)[0][0] if body else 2
    labels = names or _commented_header(text, start, delimiter)
    # R writes no heading above its row names.
    if names and usual == len(names) + 1 and [r.fields[0] for r in body[:3]] == ["1", "2", "3"]:
        labels = ["", *names]
    ends = _ends(labels or [], options)
    if options.columns and not ends:
        raise InputError(f"there is no header with the columns {options.columns!r}.")
    if labels and not ends and labels[0] == "" and len(labels) > 2:
        ends = 1, 2
    if labels and (ends or len(labels) == usual):
        source, target = ends or _beside_weight(labels)
        weight = _named_weight(labels, (source, target), body, options.weight)
        # Only a true header fixes the width; a comment may name fewer columns than there are.
        width = len(labels) if names and (usual <= len(labels) or delimiter == SPACES) else None
        return Columns(source, target, weight, width, first_line, names)
    if options.weight not in ("auto", None):
        raise InputError(f"there is no header with the column {options.weight!r}.")
    thirds = [row.fields[2] for row in body if len(row.fields) > 2 and row.fields[2]]
    extra = delimiter != SPACES and usual > 2 and not any(map(is_number, thirds))
    weighted = options.weight is not None and not extra
    return Columns(
        0,
        1,
        2 if weighted else None,
        None if delimiter == SPACES else max(usual, 3),
        first_line,
        names,
    )


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _ends(fields: list[str], options: EdgeListOptions) -> tuple[int, int] | None:
    """Find the two columns that a header names as the ends."""
    names = [_plain(field) for field in fields]
    if options.columns:
        wanted = [_plain(name) for name in options.columns]
        return (
            (names.index(wanted[0]), names.index(wanted[1])) if set(wanted) <= set(names) else None
        )
    sources = [column for column, name in enumerate(names) if _SOURCE.fullmatch(name)]
    targets = [column for column, name in enumerate(names) if _TARGET.fullmatch(name)]
    if sources and targets:
        # Gephi also has Start and End, for times.
        return min(sources, key=lambda c: names[c] == "start"), min(
            targets, key=lambda c: names[c] == "end"
        )
    for column, name in enumerate(names):
        twin = name[:-1] + {"1": "2", "a": "b"}.get(name[-1:], "")
        if re.fullmatch(r"[a-z]{2,}[1a]", name) and twin in names and len(twin) == len(name):
            return column, names.index(twin)
    return None


def _beside_weight(labels: list[str]) -> tuple[int, int]:
    """Take the first two columns as the ends, passing over the weight."""
    others = [column for column, label in enumerate(labels) if _plain(label) != "weight"]
    if len(others) < 2:
        raise InputError(f"the header {', '.join(labels)!r:.80} has no two ends for an edge.")
    return others[0], others[1]


def _header_place(head: list[Row], delimiter: str, options: EdgeListOptions) -> int | None:
    """Find the header among the first rows; what lies above it is a title."""
    for place, row in enumerate(head[:20]):
        ends = _ends(row.fields, options)
        if ends is None or any(map(is_number, row.fields)):
            continue
        if options.header or options.columns:
            return place
        names = {row.fields[column] for column in ends}
        others = [other.fields for other in head if other.fields != row.fields]
        recurs = any(names & set(fields) for fields in others[place:])
        if recurs and place == 0 and _SOURCE.fullmatch(_plain(row.fields[ends[0]])):
            if len(row.fields) > 2:
                return place
            raise InputError(
                f"line {row.line} looks like a header, but it names nodes too. {SETTLE_HEADER}"
            )
        below = head[place + 1].fields if place + 1 < len(head) else row.fields
        edges_above = [r for r in head[:place] if len(r.fields) == len(below)]
        if recurs:
            break
        if edges_above and not all(r.fields[0].startswith(("#", "%")) for r in edges_above):
            if delimiter == SPACES and not _SOURCE.fullmatch(_plain(row.fields[ends[0]])):
                break
            if any(
                set(r.fields[:2]) & set(fields) for r in edges_above for fields in others[place:]
            ):
                raise InputError(
                    f"line {row.line} looks like a header, below lines that look like edges. "
                    "Set skip_rows to drop those, or header=False to keep every line."
                )
        return place
    return 0 if head and (options.header or _differs_in_kind(head)) else None


def _differs_in_kind(head: list[Row]) -> bool:
    """Tell a first row of words above columns of numbers."""
    first, rest = head[0].fields, [row.fields for row in head[1:]]
    if not rest or len(first) < 2 or any(map(is_number, first)):
        return False
    if len(rest) > 1 and all(is_number(field) for fields in rest for field in fields[:2]):
        return True
    for column, name in enumerate(first[:2]):
        if _plain(name) == "weight" and all(len(f) > 1 and is_number(f[column]) for f in rest):
            return True
    recurs = any(set(first[:2]) & set(fields[:2]) for fields in rest)
    return len(first) > 2 and not recurs and all(len(f) > 2 and is_number(f[2]) for f in rest)


def _commented_header(text: str, start: int, delimiter: str) -> list[str] | None:
    """Read a header such as SNAP's ``# FromNodeId ToNodeId`` from the leading comments."""
    found = None
    for line in islice(lines_of(text, start), _HEAD_ROWS):
        if not line.startswith(("#", "%")):
            break
        fields = [
            f.strip()
            for f in line.lstrip("#% \t").split(None if delimiter == SPACES else delimiter)
        ]
        if _ends(fields, EdgeListOptions()) == (0, 1):
            found = fields
    return found


def _named_weight(
    labels: list[str], ends: tuple[int, int], body: list[Row], weight: str | None
) -> int | None:
    if weight is None:
        return None
    names = ["" if column in ends else _plain(label) for column, label in enumerate(labels)]
    for name in _WEIGHTS if weight == "auto" else [_plain(weight)]:
        if name in names:
            return names.index(name)
    if weight != "auto":
        raise InputError(f"there is no column {weight!r}; the header has {', '.join(labels)}.")
    for column, name in enumerate(names):
        if name.startswith("weight"):
            return column
    if len(labels) == 3 and names[2] and body and is_number(body[0].fields[-1]):
        warn(f"The column {labels[2]!r} is ignored; if it holds weights, set weight={labels[2]!r}.")
    return None
