"""Streaming through XML with expat, with entities and deep nesting refused."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias
from xml.parsers import expat

import numpy as np

from graphcredal.disk.archives import CHUNK
from graphcredal.disk.files import MAX_NESTING, check_nesting
from graphcredal.errors import InputError
from graphcredal.io.readers.values import xml_value
from graphcredal.tables.edge_table import Attributes, EdgeTable

#: An element's attributes, and a function to be given the element's own text when it ends.
Given: TypeAlias = dict[str, str]
Ending: TypeAlias = Callable[[str], Any]
Handler: TypeAlias = Callable[[Given], Ending | None]

_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")


class GraphReader:
    """Gathers a table. Each format adds a method for each of its elements."""

    def __init__(self) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.ends: list[str] = []
        self.edges: list[Attributes] = []
        #: Whether each edge is directed.
        self.arcs: list[bool] = []
        self.own: Attributes = {}
        #: What each open element keeps its attributes in.
        self.owners: list[Any] = []

    def add_edge(self, given: Given, is_directed: bool, weight: str = "") -> Attributes:
        """Note an edge, and give its attributes."""
        self.ends += given["source"], given["target"]
        self.arcs.append(is_directed)
        self.edges.append(data := {})
        if weight and (value := xml_value(weight, "double")) is not None:
            data["weight"] = value
        return data

    def open(self, owner: Any) -> Ending:
        """Send attributes to the `owner` until the element ends."""
        self.owners.append(owner)
        return self._close

    def table(self) -> EdgeTable:
        """Give what was gathered, with the nodes named by their ids."""
        table = EdgeTable.of_records(self.nodes, self.ends, self.edges, any(self.arcs))
        return replace(table, graph_data=self.own, mutual=~np.array(self.arcs, bool))

    def _close(self, text: str) -> None:
        self.owners.pop()


def safe_parser(handlers: Mapping[str, Handler] | None = None) -> Any:
    """Make a parser that calls the handler of each element's name, whatever its prefix."""
    handler_of = (handlers or {}).get
    endings: list[tuple[Ending, int] | None] = []
    texts: list[str] = []

    def start(tag: str, attributes: Given) -> None:
        handler = handler_of(tag.rpartition(":")[2] if ":" in tag else tag)
        ending = handler(attributes) if handler else None
        if ending:
            endings.append((ending, len(texts)))
        else:
            endings.append(None)
        if len(endings) > MAX_NESTING:
            check_nesting(len(endings))

    def end(tag: str) -> None:
        if entry := endings.pop():
            ending, first = entry
            text = "".join(texts[first:])
            del texts[first:]
            ending(text)

    def collect(text: str) -> None:
        if endings and endings[-1]:
            texts.append(text)

    def refuse_entity(*_: Any) -> None:
        raise InputError("the XML declares entities, which are not expanded. Remove its DOCTYPE.")

    parser = expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = collect
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    return parser


def stream_xml(text: str, name: str, handlers: Mapping[str, Handler]) -> None:
    """Feed decoded text to the `handlers`; an attribute that one misses is a KeyError there."""
    parser = safe_parser(handlers)
    # The text is decoded already, so the encoding that it declares no longer holds.
    declaration = _DECLARATION.match(text)
    start = declaration.end() if declaration else 0
    try:
        parser.Parse("\n" * text.count("\n", 0, start), False)
        for place in range(start, len(text), CHUNK):
            parser.Parse(text[place : place + CHUNK].encode(errors="replace"), False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(f"this is not valid XML ({error}).") from error
    except KeyError as error:
        raise InputError(
            f"line {parser.CurrentLineNumber}: this is not valid {name}; {error!s:.60} is missing."
        ) from error
