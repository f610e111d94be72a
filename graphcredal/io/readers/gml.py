"""GML. NetworkX's parser is slow, refuses repeated edges, and misreads ``1e-05``."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from html.entities import name2codepoint
from typing import Any

from graphcredal.disk.files import check_nesting
from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import show_names
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by
from graphcredal.tables.options import ReadOptions

_GAP = r"(?:\s++|#[^\n]*+)*+"
_ITEM = re.compile(
    rf'{_GAP}(?:(\])|([^\W\d][^\s\[\]"]*+){_GAP}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\S|\Z))'
)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6})|(\w{1,10}));")
# NetworkX marks a list of one value so.
_LIST_START = "_networkx_list_start"


def read_gml(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the first graph; nodes are named by their labels."""
    graphs = list(_blocks(_parsed(text), "graph"))
    if not graphs:
        raise InputError("this is not valid GML; it has no graph.")
    if len(graphs) > 1:
        warn(f"The file holds {len(graphs):,} graphs; only the first is read.")
    graph = graphs[0]
    nodes: dict[Any, Attributes] = {}
    for data in _blocks(graph, "node"):
        if (key := _key(data, "id", "node", len(nodes))) in nodes:
            raise InputError(f"two nodes have the id {key!r:.40}.")
        nodes[key] = data
    edges = list(_blocks(graph, "edge"))
    ends = [_key(d, end, "edge", n) for n, d in enumerate(edges) for end in ("source", "target")]
    labels = [data.pop("label", None) for data in nodes.values()]
    if not any(labels):
        show_names(nodes)
    graph.pop("multigraph", None)
    table = EdgeTable.of_records(nodes, ends, edges, graph.pop("directed", 0) == 1, closed=True)
    return named_by(replace(table, graph_data=graph, mutual=not table.directed), labels)


def _parsed(text: str) -> Attributes:
    block: Attributes = {}
    outer: list[Attributes] = []
    for item in _ITEM.finditer(text):
        closing, key, opening, quoted, bare, other = item.groups()
        if closing and outer:
            block = outer.pop()
        elif key:
            value: Any = {} if opening else _text(quoted) if bare is None else _bare(key, bare)
            if key not in block:
                block[key] = value
            elif type(earlier := block[key]) is list:
                earlier.append(value)
            else:
                block[key] = [value] if earlier == _LIST_START else [earlier, value]
            if opening:
                outer.append(block)
                check_nesting(len(outer))
                block = value
        elif closing or other or outer:
            line = text.count("\n", 0, item.end()) + 1
            found = repr(text[item.end() - 1 :][:20]) if closing or other else "its end"
            raise InputError(f"line {line}: this is not valid GML, at {found}. Is it cut short?")
    return block


def _bare(key: str, word: str) -> Any:
    if key == "label":
        return word
    try:
        return int(word) if word.lstrip("+-").isdigit() else float(word)
    except ValueError:
        return word


def _text(quoted: str) -> str:
    if "\n" in quoted:
        quoted = " ".join(line.strip() for line in quoted.split("\n"))
    return _ENTITY.sub(_character, quoted) if "&" in quoted else quoted


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    with suppress(KeyError, ValueError):
        return chr(
            name2codepoint[name] if name else int(decimal or hexadecimal, 10 if decimal else 16)
        )
    return entity[0]


def _blocks(parent: Attributes, key: str) -> Iterator[Attributes]:
    """Take the blocks under a key out of their parent."""
    found = parent.pop(key, [])
    for block in found if isinstance(found, list) else [found]:
        if not isinstance(block, dict):
            raise InputError(f"this is not valid GML; {key} needs brackets, got {block!r:.40}.")
        yield block


def _key(data: Attributes, name: str, kind: str, number: int) -> Any:
    if isinstance(value := data.pop(name, None), int | float | str):
        return value
    raise InputError(f"{kind} {number + 1} needs one {name}.")
