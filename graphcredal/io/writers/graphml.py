"""Writing GraphML."""

from collections.abc import Iterator

import networkx as nx

from graphcredal.io.writers.columns import (
    Column,
    Record,
    columns_of,
    free_name,
    records_of,
    set_aside,
    xml_text,
)
from graphcredal.io.writers.drawing import take_drawing


def graphml_lines(G: nx.Graph) -> Iterator[str]:
    """Yield the lines of a file with the graph and all its attributes."""
    nodes, ends, edges = records_of(G)
    _flatten_drawings(nodes)
    _flatten_drawings(edges)
    own = {
        key: value
        for key, value in G.graph.items()
        if value is not None and key not in ("node_default", "edge_default")
    }
    if G.is_multigraph():
        # NetworkX would put the ids of the edges there.
        set_aside(edges, ["id"])
    domains = {"graph": [own], "node": nodes, "edge": edges}
    columns = {domain: columns_of(records, domain[0]) for domain, records in domains.items()}
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for domain, found in columns.items():
        for _, key, name, kind in found:
            yield f'  <key id="{key}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>'
    direction = "directed" if G.is_directed() else "undirected"
    yield f'  <graph edgedefault="{direction}">{_data(own, columns["graph"])}'
    names = {node: xml_text(node) for node in G}
    for name, data in zip(names.values(), nodes, strict=True):
        yield f'    <node id="{name}">{_data(data, columns["node"])}</node>'
    for number, ((source, target), data) in enumerate(zip(ends, edges, strict=True)):
        key = f'id="{number}" ' if G.is_multigraph() else ""
        start = f'<edge {key}source="{names[source]}" target="{names[target]}">'
        yield f"    {start}{_data(data, columns['edge'])}</edge>"
    yield "  </graph>\n</graphml>"


def _data(data: Record, columns: list[Column]) -> str:
    return "".join(
        f'<data key="{column.id}">{column.text(data[column.key])}</data>'
        for column in columns
        if column.key in data
    )


def _flatten_drawings(records: list[Record]) -> None:
    """Spread ``viz`` over x, y, size, r, g and b, as Gephi does in its own GraphML."""
    taken = {key for data in records for key in data}
    for data in records:
        for name, value in take_drawing(data).items():
            for key, part in value.items() if isinstance(value, dict) else [(name, value)]:
                data[free_name(key, taken)] = part
