"""XGMML, the XML form of GML that Cytoscape writes."""

from typing import Any

from graphcredal.errors import InputError
from graphcredal.io.readers.values import xml_value
from graphcredal.io.readers.xml_events import Ending, Given, GraphReader, Handler, stream_xml
from graphcredal.tables.edge_table import EdgeTable, named_by
from graphcredal.tables.options import ReadOptions


def read_xgmml(text: str, options: ReadOptions) -> EdgeTable:
    """Parse XGMML; nodes are named by their labels, and nested graphs are made flat."""
    reader = _Reader()
    stream_xml(text, "XGMML", reader.handlers())
    if not reader.directions:
        raise InputError("this XML holds no XGMML graph.")
    table = reader.table()
    return named_by(table, [data.pop("label", data.get("name")) for data in table.node_data])


class _Reader(GraphReader):
    """Gathers the table, with a method for each element."""

    def __init__(self) -> None:
        super().__init__()
        #: Whether each graph is directed; the outermost one speaks for all.
        self.directions: list[str] = []

    def handlers(self) -> dict[str, Handler]:
        return {name: getattr(self, name) for name in ("graph", "node", "edge", "att", "graphics")}

    def graph(self, given: Given) -> Ending:
        self.directions.append(given.get("directed", "0"))
        return self.open({} if self.owners else self.own)

    def node(self, given: Given) -> Ending:
        # A group refers to members that are declared elsewhere.
        if "xlink:href" in given:
            return self.open({})
        data = self.nodes.setdefault(given.get("id") or given["label"], {})
        data |= {name: given[name] for name in ("label", "name") if given.get(name)}
        return self.open(data)

    def edge(self, given: Given) -> Ending:
        if "xlink:href" in given:
            return self.open({})
        default = self.directions[0] if self.directions else "0"
        is_directed = given.get("cy:directed", default) in ("1", "true")
        data = self.add_edge(given, is_directed, given.get("weight", ""))
        data |= {"label": given["label"]} if "label" in given else {}
        return self.open(data)

    def att(self, given: Given) -> Ending:
        # The owner is an element's attributes, or the values of an open list.
        kind, owner = given.get("type", "string").lower(), self.owners[-1] if self.owners else {}
        value: Any = [] if kind == "list" else None
        if value is None and "value" in given:
            value = xml_value(given["value"], "double" if kind == "real" else kind)
        if value is not None and isinstance(owner, list):
            owner.append(value)
        elif value is not None and "name" in given:
            owner[given["name"]] = value
        return self.open(value if kind == "list" else {})

    def graphics(self, given: Given) -> Ending:
        if self.owners and isinstance(owner := self.owners[-1], dict):
            owner |= {axis: xml_value(given[axis], "double") for axis in "xy" if axis in given}
        return self.open({})
