"""Writing GEXF 1.2, which every Gephi reads, and NetworkX too if no time of day is in it."""

import math
import re
from collections.abc import Iterator
from datetime import date
from functools import partial
from numbers import Real
from typing import Any

import networkx as nx

from graphcredal.io.readers.gexf import CREATOR
from graphcredal.io.writers.columns import (
    Column,
    Record,
    columns_of,
    double,
    records_of,
    set_aside,
    xml_text,
)
from graphcredal.io.writers.drawing import take_drawing

_NAMESPACE = "http://www.gexf.net/1.2draft"
# NetworkX's reader passes an edge's attributes as arguments, beside these.
_ARGUMENTS = ("key", "networkx_key", "u_for_edge", "v_for_edge", "self")
#: What the schema lets each element's drawing have, and the shapes that it names.
_DRAWN = {"node": {"color", "position", "size", "shape"}, "edge": {"color", "thickness", "shape"}}
_SHAPES = {
    "node": ("disc", "square", "triangle", "diamond", "image"),
    "edge": ("solid", "dotted", "dashed", "double"),
}
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?")


def gexf_lines(G: nx.Graph) -> Iterator[str]:
    """Yield the lines of a file with the graph, its attributes and its drawing."""
    nodes, ends, edges = records_of(G)
    set_aside(edges, _ARGUMENTS)
    if len({str(data["id"]) for data in edges if "id" in data}) < len(edges):
        set_aside(edges, ["id"])
    # The schema and Java spell an infinite weight differently.
    set_aside([data for data in edges if math.isinf(data.get("weight", 1))], ["weight"])
    time_format = _time_format(nodes + edges) if G.graph.get("mode") == "dynamic" else None
    names = {node: xml_text(node) for node in G}
    node_parts = [
        _parts(
            f'node id="{names[node]}" label="{xml_text(data.pop("label", node))}"',
            data,
            time_format,
        )
        for node, data in zip(G, nodes, strict=True)
    ]
    edge_parts = [
        _parts(_edge_tag(number, names[source], names[target], data), data, time_format)
        for number, ((source, target), data) in enumerate(zip(ends, edges, strict=True))
    ]
    columns = {"node": columns_of(nodes, "n"), "edge": columns_of(edges, "e")}
    mode = f'mode="dynamic" timeformat="{time_format}"' if time_format else 'mode="static"'
    direction, title = "directed" if G.is_directed() else "undirected", xml_text(G.name)
    description = f"<description>{title}</description>" if title else ""
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f'<gexf xmlns="{_NAMESPACE}" xmlns:viz="{_NAMESPACE}/viz" version="1.2">'
    yield f"  <meta><creator>{CREATOR}</creator>{description}</meta>"
    yield f'  <graph defaultedgetype="{direction}" {mode}>'
    for kind, found in columns.items():
        if found:
            yield f'    <attributes class="{kind}" mode="static">'
            for _, key, name, value_type in found:
                yield f'      <attribute id="{key}" title="{name}" type="{value_type}"/>'
            yield "    </attributes>"
    for kind, records, parts in (("node", nodes, node_parts), ("edge", edges, edge_parts)):
        yield f"    <{kind}s>"
        for data, (tag, inside) in zip(records, parts, strict=True):
            yield f"      <{tag}>{_values(data, columns[kind])}{inside}</{kind}>"
        yield f"    </{kind}s>"
    yield "  </graph>\n</gexf>"


def _edge_tag(number: int, source: str, target: str, data: Record) -> str:
    tag = f'edge id="{xml_text(data.pop("id", number))}" source="{source}" target="{target}"'
    tag += f' weight="{double(data.pop("weight"))}"' if "weight" in data else ""
    return tag + (f' label="{xml_text(data.pop("label"))}"' if "label" in data else "")


def _parts(tag: str, data: Record, time_format: str | None) -> tuple[str, str]:
    """Take out of a record what GEXF has its own place for; give the tag and its elements."""
    inside = ""
    if time_format:
        tag += _span(data.pop("start", None), data.pop("end", None))
        if spells := "".join(f"<spell{_span(*spell)}/>" for spell in data.pop("spells", [])):
            inside = f"<spells>{spells}</spells>"
    drawing = take_drawing(data, partial(_is_allowed, tag.partition(" ")[0]))
    return tag, inside + "".join(_drawn(*item) for item in drawing.items())


def _is_allowed(element: str, name: str, value: Any) -> bool:
    """Tell whether the schema allows a part of a node's or an edge's drawing."""
    if name not in _DRAWN[element]:
        return False
    if name == "shape":
        return value in _SHAPES[element] or (element == "node" and not value.isalpha())
    if name == "color":
        return all(0 <= part <= (1 if key == "a" else 255) for key, part in value.items())
    return name == "position" or 0 <= value < math.inf


def _span(start: Any, end: Any) -> str:
    """Write the bounds; one that is left out is infinite."""
    times = {"start": start, "end": end}
    return "".join(
        f' {key}="{_time_text(time)}"'
        for key, time in times.items()
        if time is not None and not (isinstance(time, float) and not math.isfinite(time))
    )


def _time_text(time: Any) -> str:
    return xml_text(time.isoformat() if isinstance(time, date) else time)


def _time_format(records: list[Record]) -> str | None:
    """Name the type of the times, if they have one that GEXF knows."""
    spells = [data.get("spells", []) for data in records]
    if not all(
        isinstance(own, list) and all(isinstance(spell, tuple) and len(spell) == 2 for spell in own)
        for own in spells
    ):
        return None
    times = [data.get(key) for data in records for key in ("start", "end")]
    times += [time for own in spells for spell in own for time in spell]
    times = [time for time in times if time is not None]
    if all(isinstance(time, Real) and not isinstance(time, bool) for time in times):
        return "double"
    texts = list(map(_time_text, times))
    if not all(map(_DATE.fullmatch, texts)):
        return None
    return "dateTime" if any("T" in text for text in texts) else "date"


def _drawn(name: str, value: Any) -> str:
    if name == "position":
        fields = {axis: double(value.get(axis, 0)) for axis in "xyz"}
    elif name == "color":
        fields = {key: str(int(value.get(key, 0))) for key in "rgb"}
        fields["a"] = double(value.get("a", 1))
    elif name == "shape" and not value.isalpha():
        fields = {"value": "image", "uri": xml_text(value)}
    else:
        fields = {"value": xml_text(value) if name == "shape" else double(value)}
    return f"<viz:{name}" + "".join(f' {key}="{text}"' for key, text in fields.items()) + "/>"


def _values(data: Record, columns: list[Column]) -> str:
    values = "".join(
        f'<attvalue for="{column.id}" value="{column.text(data[column.key])}"/>'
        for column in columns
        if column.key in data
    )
    return values and f"<attvalues>{values}</attvalues>"
