"""GraphML, with yEd's labels and positions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import fill_defaults, show_names, xml_value
from graphcredal.io.readers.xml_events import Handler, stream_xml
from graphcredal.support.text import from_xml_safe
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.options import ReadOptions

_Given = dict[str, str]
_Ending = Callable[[str], Any]


def read_graphml(text: str, options: ReadOptions) -> EdgeTable:
    """Parse GraphML; nodes are named by their ids, and nested graphs are made flat."""
    reader = _Reader()
    stream_xml(text, "GraphML", reader.handlers())
    if not reader.n_graphs:
        raise InputError("this XML holds no GraphML graph. Export it as GraphML or GEXF.")
    if reader.n_graphs > 1:
        warn(f"The file holds {reader.n_graphs:,} graphs, which are read as one.")
    show_names(reader.nodes)
    table = EdgeTable.of_records(reader.nodes, reader.ends, reader.edges, any(reader.arcs))
    table = replace(table, mutual=~np.array(reader.arcs, bool))
    fill_defaults(table.node_data, reader.defaults["all"] | reader.defaults["node"])
    fill_defaults(table.edge_data, reader.defaults["all"] | reader.defaults["edge"])
    return replace(table, nodes=list(map(from_xml_safe, table.nodes)), graph_data=reader.own)


class _Reader:
    """Gathers the table, with a method for each element."""

    def __init__(self) -> None:
        #: Each key's name and type; yEd's keys for drawings have no name.
        self.keys: dict[str, tuple[str | None, str]] = {}
        self.defaults: dict[str, Attributes] = {"all": {}, "node": {}, "edge": {}}
        self.last_key = ("", "")
        self.nodes: dict[str, Attributes] = {}
        self.ends: list[str] = []
        self.edges: list[Attributes] = []
        self.own: Attributes = {}
        #: The attributes of each open element, and whether each open graph is directed.
        self.owners, self.directions = [self.own], [False]
        self.arcs: list[bool] = []
        self.n_graphs = 0

    def handlers(self) -> dict[str, Handler]:
        names = ("key", "default", "graph", "node", "edge", "data", "hyperedge", "port")
        drawn = {"NodeLabel": self.label, "EdgeLabel": self.label, "Geometry": self.geometry}
        return {name: getattr(self, name) for name in names} | drawn | {"Shape": self.shape}

    def key(self, given: _Given) -> None:
        name = given.get("attr.name", None if "yfiles.type" in given else given["id"])
        self.keys[given["id"]] = name and from_xml_safe(name), given.get("attr.type", "string")
        self.last_key = given["id"], given.get("for", "all")

    def default(self, given: _Given) -> _Ending:
        key, domain = self.last_key
        return partial(self.store, self.defaults.get(domain, {}), *self.keys[key])

    def graph(self, given: _Given) -> _Ending:
        is_outermost = len(self.owners) == 1
        self.n_graphs += is_outermost
        self.directions.append(given.get("edgedefault") == "directed")
        self.owners.append(self.own if is_outermost else {})
        return lambda _: (self.owners.pop(), self.directions.pop())

    def node(self, given: _Given) -> _Ending:
        self.owners.append(self.nodes.setdefault(given["id"], {}))
        return self.close

    def edge(self, given: _Given) -> _Ending:
        self.ends += given["source"], given["target"]
        directed = given.get("directed")
        self.arcs.append(self.directions[-1] if directed is None else directed in ("true", "1"))
        self.edges.append({})
        self.owners.append(self.edges[-1])
        return self.close

    def port(self, given: _Given) -> _Ending:
        self.owners.append({})
        return self.close

    def hyperedge(self, given: _Given) -> None:
        raise InputError("the graph has hyperedges. Make each a node, linked to its members.")

    def data(self, given: _Given) -> _Ending:
        key = given["key"]
        return partial(self.store, self.owners[-1], *self.keys.get(key, (key, "string")))

    def label(self, given: _Given) -> _Ending:
        owner = self.owners[-1]
        return lambda text: text.strip() and owner.setdefault("label", text.strip())

    def geometry(self, given: _Given) -> None:
        for axis in filter(given.__contains__, "xy"):
            self.owners[-1].setdefault(axis, xml_value(given[axis], "double"))

    def shape(self, given: _Given) -> None:
        self.owners[-1].setdefault("shape_type", given.get("type"))

    def close(self, text: str) -> None:
        self.owners.pop()

    @staticmethod
    def store(owner: Attributes, name: str | None, kind: str, text: str) -> None:
        if name is not None and (value := xml_value(text, kind)) is not None:
            owner[name] = value
