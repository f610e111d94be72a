"""UCINET's DL: matrices, edge lists and node lists, in one mode or two."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from graphcredal.disk.files import check_implied
from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import check_entries, whole
from graphcredal.tables.cross_tables import with_two_modes
from graphcredal.tables.delimited import Row, lines_of, parse_numbers
from graphcredal.tables.edge_table import EdgeTable, named_by, numbers_as_names
from graphcredal.tables.options import ReadOptions

_WORD = re.compile(r'"([^"\n]*+)"|([^\s,=]++)')
_DATA = re.compile(r'(?i)"[^"\n]*+"|\b(data)[ \t]*+:')
_KEYWORD = re.compile(
    r'(?i)"[^"\n]*+"'
    r"|\b(?:(row|col|column|matrix|level)[ \t]++)?labels[ \t]*+(:|(?:=[ \t]*+)?embedded\b:?)"
    # The equals sign may be left out, but a node may be called N too.
    r"|\b(n|nr|nc|nm|format|diagonal)"
    r"(?:[ \t]*+=\s*+|[ ,]++(?=\d|\w+list|full|upper|lower|absent|present))(\w++)"
)
_SHORT_FORMS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"} | {
    f"{kind[0]}l{mode}": f"{kind}list{mode}" for kind in ("edge", "node") for mode in "12"
}
_MATRICES = ("fullmatrix", "upperhalf", "lowerhalf")
_LISTS = re.compile(r"edgelist[12]?|nodelist(?:[12]?|1b)")
#: A tie's line, row, column, weight and matrix.
_Tie = tuple[int, int, int, str, int]


@dataclass
class _Side:
    """The rows or the columns: how many there are, and the labels that are known so far."""

    count: int
    labels: list[str] = field(default_factory=list)
    is_embedded: bool = False
    places: dict[str, int] = field(default_factory=dict)

    def place(self, word: str, line: int) -> int:
        """Find a node by its label, or by its number."""
        if not self.is_embedded:
            return whole(word, line, 1, self.count) - 1
        # UCINET ignores case.
        self.places = self.places or {label.upper(): n for n, label in enumerate(self.labels)}
        if word.upper() not in self.places:
            if len(self.labels) == self.count:
                raise InputError(f"line {line}: {word!r:.40} is beyond the {self.count:,} nodes.")
            self.places[word.upper()] = len(self.labels)
            self.labels.append(word)
        return self.places[word.upper()]

    def names(self) -> list[str]:
        """Give the labels, and numbers for the nodes that have none."""
        table = EdgeTable(numbers_as_names(self.count), np.zeros((0, 2), int))
        return named_by(table, self.labels + [""] * (self.count - len(self.labels))).nodes


def read_dl(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the file. Several matrices are added up, and named in the attribute ``relation``."""
    if not (start := next((match for match in _DATA.finditer(text) if match[1]), None)):
        raise InputError("a DL file needs a line with 'data:'.")
    settings, labels, embedded = _header(text[: start.start()])
    form = _SHORT_FORMS.get(settings.get("format", "fm"), settings.get("format", ""))
    if form not in _MATRICES and not _LISTS.fullmatch(form):
        raise InputError(
            f"the DL format {form!r:.40} is not read. Export a matrix or an edge list."
        )
    rows, columns = _sides(settings, labels, embedded, form)
    first_line, count = (
        text.count("\n", 0, start.end()) + 1,
        whole(settings.get("nm", "1"), None, 1),
    )
    lines = (Row(n, _words(line)) for n, line in enumerate(lines_of(text, start.end()), first_line))
    body = [row for row in lines if row.fields]
    if form in _MATRICES:
        diagonal = not settings.get("diagonal", "").startswith("a")
        ties = list(_cells(body, rows, columns, form, diagonal, count, embedded))
    else:
        ties = list(_listed(body, rows, columns, form))
    values = [tie[3] or "1" for tie in ties]
    weights = parse_numbers(values, lambda i: f"line {ties[i][0]}: the value", options.signed)
    ends = np.array([tie[1:3] for tie in ties], np.int64).reshape(-1, 2)
    origin = "the values" if any(tie[3] for tie in ties) else None
    table = EdgeTable([], ends, weights, weight_origin=origin, is_labelled=bool(rows.labels))
    if count > 1:
        warn(f"The file holds {count:,} kinds of tie, which are added up.")
        names = dict(enumerate(labels.get("matrix") or labels.get("level", [])))
        table = replace(table, edge_data=[{"relation": names.get(t[4], t[4] + 1)} for t in ties])
    if rows is not columns:
        return with_two_modes(table.without_zeros(), rows.names(), columns.names())
    table = replace(table, nodes=rows.names(), mutual=form.endswith("half"))
    return table.as_matrix_cells(np.array([tie[4] for tie in ties]) if count > 1 else None)


def _words(text: str) -> list[str]:
    return [bare or quoted for quoted, bare in _WORD.findall(text)]


def _header(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """Give the settings, the lists of labels, and the sides whose labels lie among the data."""
    settings, labels = {}, {}
    embedded: set[str] = set()
    keywords = [match for match in _KEYWORD.finditer(text) if match.lastindex]
    ends = [match.start() for match in keywords[1:]] + [len(text)]
    for match, end in zip(keywords, ends, strict=False):
        side = (match[1] or "").lower().replace("column", "col")
        if match[3]:
            settings[match[3].lower()] = match[4].lower()
        elif match[2] == ":" and _words(text[match.end() : end].lower()) != ["embedded"]:
            labels[side] = _words(text[match.end() : end])
        else:
            embedded |= {side} if side else {"row", "col"}
    return settings, labels, embedded


def _sides(
    settings: dict[str, str], labels: dict[str, list[str]], embedded: set[str], form: str
) -> tuple[_Side, _Side]:
    def side(name: str, size: str) -> _Side:
        if not (given := settings.get(size, settings.get("n"))):
            raise InputError("a DL file needs its size, as n=6, or as nr=6 nc=4.")
        found = _Side(whole(given, None, 0), labels.get(name, labels.get("", [])), name in embedded)
        if len(found.labels) > found.count:
            raise InputError(f"there are {len(found.labels):,} labels for {found.count:,} nodes.")
        return replace(found, labels=list(found.labels))

    rows, columns = side("row", "nr"), side("col", "nc")
    differ = rows.labels and columns.labels and rows.labels != columns.labels
    if "nr" in settings or "nc" in settings or differ:
        is_same = rows.count == columns.count and rows.labels and not differ
        if form.endswith("2") or not is_same:
            check_implied(rows.count + columns.count, "nodes")
            return rows, columns
    both = replace(rows, labels=rows.labels or columns.labels, is_embedded=bool(embedded))
    return both, both


def _listed(body: list[Row], rows: _Side, columns: _Side, form: str) -> Iterator[_Tie]:
    matrix = number = 0
    for line, words in body:
        if words[0] in ("!", "|"):
            matrix, number = matrix + 1, 0
            continue
        number += 1
        source = whole(str(number), line, 1, rows.count) - 1 if form == "nodelist1b" else None
        source = rows.place(words[0], line) if source is None else source
        is_edge = form.startswith("edge")
        weight = words[2] if is_edge and len(words) > 2 else ""
        for word in words[1:2] if is_edge else words[1:]:
            yield line, source, columns.place(word, line), weight, matrix


def _cells(
    body: list[Row],
    rows: _Side,
    columns: _Side,
    form: str,
    diagonal: bool,
    count: int,
    embedded: set[str],
) -> Iterator[_Tie]:
    """Walk through the matrices, whose rows may run over several lines."""
    words = [(line, word) for line, fields in body for word in fields if word not in "!|"]
    height, width = rows.count, columns.count
    each = height * width if form == "fullmatrix" else height * (height + 1) // 2
    each += height * ("row" in embedded) + width * ("col" in embedded) - height * (not diagonal)
    check_entries(len(words), each * count)
    if height != width and (form != "fullmatrix" or not diagonal):
        raise InputError("only a square matrix has a half or a diagonal.")
    stream = iter(words)
    for matrix in range(count if each else 0):
        order: range | list[int] = range(width)
        if "col" in embedded:
            order = [columns.place(*next(stream)[::-1]) for _ in range(width)]
        for row in range(height):
            source = rows.place(*next(stream)[::-1]) if "row" in embedded else row
            first, last = row * (form == "upperhalf"), row + 1 if form == "lowerhalf" else width
            for column in range(first, last):
                if diagonal or column != row:
                    line, word = next(stream)
                    if word.strip("0."):
                        yield line, source, order[column], word, matrix
