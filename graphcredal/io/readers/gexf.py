"""GEXF, from version 1.0 to 1.3, with Gephi's positions, colours and times."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import fill_defaults, xml_value
from graphcredal.io.readers.xml_events import Ending, Given, GraphReader, Handler, stream_xml
from graphcredal.support.text import from_xml_safe
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by
from graphcredal.tables.options import ReadOptions

#: Marks our own files, whose ids are the nodes and whose labels are only an attribute.
CREATOR = "graphcredal"

_KEPT = ("id", "label", "kind", "pid", "timestamp", "timestamps", "intervals")


def read_gexf(text: str, options: ReadOptions) -> EdgeTable:
    """Parse GEXF; nodes are named by their labels, and attributes are laid out as by NetworkX."""
    reader = _Reader()
    stream_xml(text, "GEXF", reader.handlers())
    if not reader.has_graph:
        raise InputError("this XML holds no GEXF graph.")
    table = reader.table()
    fill_defaults(table.node_data, reader.defaults["node"])
    fill_defaults(table.edge_data, reader.defaults["edge"])
    _add_up_timed_weights(reader.edges)
    table = replace(table, nodes=list(map(from_xml_safe, table.nodes)))
    if reader.is_ours:
        for node, data in zip(table.nodes, table.node_data, strict=True):
            if data.get("label") == node:
                del data["label"]
        return replace(table, is_labelled=True)
    named = named_by(table, [data.pop("label", None) for data in table.node_data])
    names = dict(zip(table.nodes, named.nodes, strict=True))
    for data in named.node_data:
        if isinstance(data.get("pid"), str):
            data["pid"] = names.get(data["pid"], data["pid"])
    return named


def _add_up_timed_weights(edges: list[Attributes]) -> None:
    timed = [data for data in edges if isinstance(data.get("weight"), list)]
    for data in timed:
        data["weights"] = data["weight"]
        if all(isinstance(value, int | float) for value, *_ in data["weights"]):
            data["weight"] = sum(value for value, *_ in data["weights"])
    if timed:
        warn("Some weights change over time; each edge gets the sum of its values.")


class _Reader(GraphReader):
    """Gathers the table, with a method for each element."""

    def __init__(self) -> None:
        super().__init__()
        #: The title and type of each attribute, by its class and id.
        self.titles: dict[tuple[str, str], tuple[str, str]] = {}
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.declaring, self.last_key = "node", ""
        #: The class, id and attributes of each open node or edge.
        self.owners = [("graph", "", {})]
        self.edge_type, self.time_type = "undirected", "double"
        self.has_graph = self.is_ours = False

    def handlers(self) -> dict[str, Handler]:
        names = (
            "creator description graph attributes attribute default node edge attvalue spell color"
        )
        drawn = {
            name: partial(self.drawn, name) for name in ("position", "size", "thickness", "shape")
        }
        return {name: getattr(self, name) for name in names.split()} | drawn | {"slice": self.spell}

    def creator(self, given: Given) -> Ending:
        return lambda text: setattr(self, "is_ours", text.strip() == CREATOR)

    def description(self, given: Given) -> Ending:
        # The schema has no place for a graph's name, so our own files keep it here.
        return lambda text: self.own.update({"name": from_xml_safe(text)} if self.is_ours else {})

    def graph(self, given: Given) -> None:
        self.has_graph, self.edge_type = True, given.get("defaultedgetype", "undirected")
        self.time_type = given.get("timeformat", "double")
        self.own |= {"name": from_xml_safe(given["name"])} if given.get("name") else {}
        self.own |= {"mode": "dynamic"} if given.get("mode") == "dynamic" else {}

    def attributes(self, given: Given) -> None:
        self.declaring = given.get("class", "node")

    def attribute(self, given: Given) -> None:
        key = self.last_key = given["id"]
        title = "weight" if (self.declaring, key) == ("edge", "weight") else given.get("title", key)
        self.titles[self.declaring, key] = from_xml_safe(title), given.get("type", "string").lower()

    def default(self, given: Given) -> Ending:
        title, kind = self.titles[self.declaring, self.last_key]
        defaults = self.defaults.get(self.declaring, {})
        return lambda text: defaults.update({title: xml_value(text, kind)} if text else {})

    def node(self, given: Given) -> Ending:
        key, (outer, parent, _) = given["id"], self.owners[-1]
        data = self.nodes.setdefault(key, {})
        data |= {"pid": parent} if outer == "node" else {}
        self.keep(data, given)
        del data["id"]
        return self.open(("node", key, data))

    def edge(self, given: Given) -> Ending:
        is_directed = given.get("type", self.edge_type) == "directed"
        data = self.add_edge(given, is_directed, given.get("weight", ""))
        self.keep(data, given)
        return self.open(("edge", "", data))

    def keep(self, data: Attributes, given: Given) -> None:
        for name, text in given.items():
            if name in _KEPT:
                data[name] = from_xml_safe(text)
            elif name in ("start", "end"):
                data[name] = xml_value(text, self.time_type)

    def attvalue(self, given: Given) -> None:
        key, (owner, _, data) = given.get("for") or given["id"], self.owners[-1]
        title, kind = self.titles.get((owner, key), (key, "double" if key == "weight" else ""))
        if (value := xml_value(given.get("value", ""), kind)) is None:
            return
        if (span := self.span(given)) == (None, None):
            data[title] = value
        else:
            self.extend(data, title, (value, *span))

    def spell(self, given: Given) -> None:
        self.extend(self.owners[-1][2], "spells", self.span(given))

    def span(self, given: Given) -> tuple[Any, ...]:
        times = (given.get(end, given.get("timestamp")) for end in ("start", "end"))
        return tuple(time and xml_value(time, self.time_type) for time in times)

    @staticmethod
    def extend(data: Attributes, name: str, value: Any) -> None:
        if not isinstance(data.get(name), list):
            data[name] = []
        data[name].append(value)

    def color(self, given: Given) -> None:
        if coded := re.fullmatch(r"#?([0-9A-Fa-f]{6})", given.get("hex", "")):
            given = dict(zip("rgb", map(str, bytes.fromhex(coded[1])), strict=True)) | given
        colour = {name: xml_value(given.get(name, "0"), "integer") for name in "rgb"}
        self.viz()["color"] = colour | {"a": xml_value(given.get("a", "1"), "double")}

    def drawn(self, name: str, given: Given) -> None:
        if name == "position":
            self.viz()[name] = {axis: xml_value(given.get(axis, "0"), "double") for axis in "xyz"}
        else:
            text = given.get("uri", given.get("value", ""))
            self.viz()[name] = xml_value(text, "" if name == "shape" else "double")

    def viz(self) -> Attributes:
        data = self.owners[-1][2]
        if not isinstance(data.get("viz"), dict):
            data["viz"] = {}
        return data["viz"]
