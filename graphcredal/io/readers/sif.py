"""Cytoscape's SIF, and other triples: a node, a kind of tie, and one or more nodes."""

from itertools import islice

from graphcredal.errors import InputError
from graphcredal.tables.delimited import SPACES, Head, is_number
from graphcredal.tables.edge_layout import check_first_edge, header_place
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.options import ReadOptions

_USUAL_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "-", "--", "->", "<->"}
_SAMPLE_ROWS = 20_000


def read_sif(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the lines; the kind becomes the attribute ``interaction``, and repeats count once."""
    nodes: dict[str, dict[str, str]] = {}
    triples: dict[tuple[str, str, str], None] = {}
    for line, fields in islice(
        _spaced(Head.of(text, options)).data_rows(), bool(options.header), None
    ):
        if len(fields) == 2 or not fields[0]:
            raise InputError(
                f"line {line}: expected a node, a kind of tie and a node, got {fields[:4]!r:.80}."
            )
        for name in filter(None, [fields[0], *fields[2:]]):
            nodes.setdefault(name, {})
        triples |= {(fields[0], fields[1], target): None for target in fields[2:] if target}
    ends = [end for source, _, target in triples for end in (source, target)]
    table = EdgeTable.of_records(nodes, ends, [{"interaction": kind} for _, kind, _ in triples])
    if options.header is None and options.format is None and len(triples) > 1:
        first, *others = (kind for _, kind, _ in triples)
        if first not in others:
            check_first_edge(table)
    return table


def _spaced(head: Head) -> Head:
    """Split at spaces after all, where the commas lie within names such as ``1,2-DAG``."""
    mark = head.delimiter
    if head.options.delimiter or mark in (SPACES, "\t"):
        return head
    try:
        spaced = Head.of(head.text, head.options._replace(delimiter=SPACES))
    except InputError:
        return head
    rows = [row.fields for row in spaced.rows if len(row.fields) > 1]
    is_apart = all(len(f) > 2 and mark not in f[0][-1:] + f[1] + f[2][:1] for f in rows)
    return spaced if is_apart and 2 * len(rows) > len(spaced.rows) else head


def is_sif(head: Head, extension: str) -> bool:
    """Tell a second column of a few words, none of which is a node, between two of nodes."""
    spaced = _spaced(head)
    rows = [row.fields for row in spaced.rows if len(row.fields) > 1]
    if spaced is not head and extension != ".sif" and any(f[1] not in _USUAL_KINDS for f in rows):
        return False
    head = spaced
    if not rows or min(map(len, rows)) == 2:
        return False
    kinds, has_words = {fields[1] for fields in rows}, not all(is_number(f[2]) for f in rows)
    is_coded = 2 * len(kinds) <= len(rows) and kinds.isdisjoint(fields[0] for fields in rows)
    if extension == ".sif" and (has_words or is_coded or not any(map(is_number, kinds))):
        return header_place(head) is None
    if any(map(is_number, kinds)) or 2 * len(kinds) > len(rows) or header_place(head) is not None:
        return False
    rows = [row.fields for row in islice(head.data_rows(), _SAMPLE_ROWS) if len(row.fields) > 2]
    sources, kinds = {fields[0] for fields in rows}, {fields[1] for fields in rows}
    targets = {field for fields in rows for field in fields[2:]}
    is_mixed = len({is_number(name) for name in targets}) > 1
    if is_mixed or not kinds.isdisjoint(sources | targets):
        return False
    if kinds <= _USUAL_KINDS:
        return True
    shared = len(sources & targets) / min(len(sources), len(targets))
    if has_words:
        return len(kinds) < len(targets) and shared >= 0.1
    # Numbers may be weights instead, which now and then equal a node's own number.
    is_plain = all(len(fields) == 3 and fields[0] != fields[2] for fields in rows)
    return is_plain and 3 * len(kinds) < len(targets) and shared >= 0.5
