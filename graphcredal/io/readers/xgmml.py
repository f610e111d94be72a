"""XGMML, the XML form of GML that Cytoscape writes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.errors import InputError
from graphcredal.io.readers.values import xml_value
from graphcredal.io.readers.xml_events import Handler, stream_xml
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by
from graphcredal.tables.options import ReadOptions

#: The root is a graph, where GraphML has one inside its own root.
SIGNATURE = r"(?s)\A(?:\s++|<\?.*?\?>|<!--.*?-->|<!(?!--)[^>]*+>)*+<(?:\w+:)?graph[\s>/]"

_Given = dict[str, str]
_Ending = Callable[[str], Any]


def read_xgmml(text: str, options: ReadOptions) -> EdgeTable:
    """Parse XGMML; nodes are named by their labels, and nested graphs are made flat."""
    reader = _Reader()
    stream_xml(text, "XGMML", reader.handlers())
    if not reader.directions:
        raise InputError("this XML holds no XGMML graph.")
    table = EdgeTable.of_records(reader.nodes, reader.ends, reader.edges, any(reader.arcs))
    table = replace(table, graph_data=reader.own, mutual=~np.array(reader.arcs, bool))
    return named_by(table, [data.pop("label", data.get("name")) for data in table.node_data])


class _Reader:
    """Gathers the table, with a method for each element."""

    def __init__(self) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.ends: list[str] = []
        self.edges: list[Attributes] = []
        self.arcs: list[bool] = []
        self.own: Attributes = {}
        #: The attributes of each open element, or the values of an open list.
        self.owners: list[Any] = []
        #: Whether each graph is directed; the outermost one speaks for all.
        self.directions: list[str] = []

    def handlers(self) -> dict[str, Handler]:
        return {name: getattr(self, name) for name in ("graph", "node", "edge", "att", "graphics")}

    def graph(self, given: _Given) -> _Ending:
        self.directions.append(given.get("directed", "0"))
        return self.open({} if self.owners else self.own)

    def node(self, given: _Given) -> _Ending:
        # A group refers to members that are declared elsewhere.
        if "xlink:href" in given:
            return self.open({})
        data = self.nodes.setdefault(given.get("id") or given["label"], {})
        data |= {name: given[name] for name in ("label", "name") if given.get(name)}
        return self.open(data)

    def edge(self, given: _Given) -> _Ending:
        if "xlink:href" in given:
            return self.open({})
        self.ends += given["source"], given["target"]
        default = self.directions[0] if self.directions else "0"
        self.arcs.append(given.get("cy:directed", default) in ("1", "true"))
        self.edges.append(data := {})
        if (weight := xml_value(given.get("weight", ""), "double")) is not None:
            data["weight"] = weight
        data |= {"label": given["label"]} if "label" in given else {}
        return self.open(data)

    def att(self, given: _Given) -> _Ending:
        kind, owner = given.get("type", "string").lower(), self.owners[-1] if self.owners else {}
        value: Any = [] if kind == "list" else None
        if value is None and "value" in given:
            value = xml_value(given["value"], "double" if kind == "real" else kind)
        if value is not None and isinstance(owner, list):
            owner.append(value)
        elif value is not None and "name" in given:
            owner[given["name"]] = value
        return self.open(value if kind == "list" else {})

    def graphics(self, given: _Given) -> _Ending:
        if self.owners and isinstance(owner := self.owners[-1], dict):
            owner |= {axis: xml_value(given[axis], "double") for axis in "xy" if axis in given}
        return self.open({})

    def open(self, owner: Any) -> _Ending:
        self.owners.append(owner)
        return lambda _: self.owners.pop()
