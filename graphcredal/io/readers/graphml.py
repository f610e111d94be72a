"""GraphML, with yEd's labels and positions."""

from dataclasses import replace
from functools import partial

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import fill_defaults, show_names, xml_value
from graphcredal.io.readers.xml_events import Ending, Given, GraphReader, Handler, stream_xml
from graphcredal.support.text import from_xml_safe
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.options import ReadOptions


def read_graphml(text: str, options: ReadOptions) -> EdgeTable:
    """Parse GraphML; nodes are named by their ids, and nested graphs are made flat."""
    reader = _Reader()
    stream_xml(text, "GraphML", reader.handlers())
    if not reader.n_graphs:
        raise InputError("this XML holds no GraphML graph. Export it as GraphML or GEXF.")
    if reader.n_graphs > 1:
        warn(f"The file holds {reader.n_graphs:,} graphs, which are read as one.")
    show_names(reader.nodes)
    table = reader.table()
    fill_defaults(table.node_data, reader.defaults["all"] | reader.defaults["node"])
    fill_defaults(table.edge_data, reader.defaults["all"] | reader.defaults["edge"])
    return replace(table, nodes=list(map(from_xml_safe, table.nodes)))


class _Reader(GraphReader):
    """Gathers the table, with a method for each element."""

    def __init__(self) -> None:
        super().__init__()
        #: Each key's name and type; yEd's keys for drawings have no name.
        self.keys: dict[str, tuple[str | None, str]] = {}
        self.defaults: dict[str, Attributes] = {"all": {}, "node": {}, "edge": {}}
        self.last_key = ("", "")
        #: The attributes of each open element, and whether each open graph is directed.
        self.owners, self.directions = [self.own], [False]
        self.n_graphs = 0

    def handlers(self) -> dict[str, Handler]:
        names = ("key", "default", "graph", "node", "edge", "data", "hyperedge", "port")
        drawn = {"NodeLabel": self.label, "EdgeLabel": self.label, "Geometry": self.geometry}
        return {name: getattr(self, name) for name in names} | drawn | {"Shape": self.shape}

    def key(self, given: Given) -> None:
        name = given.get("attr.name", None if "yfiles.type" in given else given["id"])
        self.keys[given["id"]] = name and from_xml_safe(name), given.get("attr.type", "string")
        self.last_key = given["id"], given.get("for", "all")

    def default(self, given: Given) -> Ending:
        key, domain = self.last_key
        return partial(self.store, self.defaults.get(domain, {}), *self.keys[key])

    def graph(self, given: Given) -> Ending:
        is_outermost = len(self.owners) == 1
        self.n_graphs += is_outermost
        self.directions.append(given.get("edgedefault") == "directed")
        self.owners.append(self.own if is_outermost else {})
        return lambda _: (self.owners.pop(), self.directions.pop())

    def node(self, given: Given) -> Ending:
        return self.open(self.nodes.setdefault(given["id"], {}))

    def edge(self, given: Given) -> Ending:
        directed = given.get("directed")
        is_directed = self.directions[-1] if directed is None else directed in ("true", "1")
        return self.open(self.add_edge(given, is_directed))

    def port(self, given: Given) -> Ending:
        return self.open({})

    def hyperedge(self, given: Given) -> None:
        raise InputError("the graph has hyperedges. Make each a node, linked to its members.")

    def data(self, given: Given) -> Ending:
        key = given["key"]
        return partial(self.store, self.owners[-1], *self.keys.get(key, (key, "string")))

    def label(self, given: Given) -> Ending:
        owner = self.owners[-1]
        return lambda text: text.strip() and owner.setdefault("label", text.strip())

    def geometry(self, given: Given) -> None:
        for axis in filter(given.__contains__, "xy"):
            self.owners[-1].setdefault(axis, xml_value(given[axis], "double"))

    def shape(self, given: Given) -> None:
        self.owners[-1].setdefault("shape_type", given.get("type"))

    @staticmethod
    def store(owner: Attributes, name: str | None, kind: str, text: str) -> None:
        if name is not None and (value := xml_value(text, kind)) is not None:
            owner[name] = value
