"""The JSON of NetworkX, D3, Cytoscape, graphology, vis.js, VOSviewer and the JSON Graph Format."""

from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.disk.files import parse_json
from graphcredal.errors import InputError
from graphcredal.io.readers.cx import cx_table, is_cx
from graphcredal.io.readers.hif import hif_table
from graphcredal.io.readers.values import show_names
from graphcredal.support.arrays import Bools
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by
from graphcredal.tables.options import ReadOptions

_END_KEYS = (("source", "target"), ("from", "to"))
_ID_KEYS = ("source_id", "target_id")
_SHAPES = 'a graph in JSON needs an object with "nodes", and "links" or "edges".'


def read_json(text: str, options: ReadOptions) -> EdgeTable:
    """Parse any of the shapes; ids keep their JSON types, and a list becomes a tuple."""
    document = parse_json(text)
    if is_cx(document):
        return cx_table(document)
    if isinstance(document, dict) and "incidences" in document:
        return hif_table(document, options)
    if isinstance(document, dict) and {"elements", "connections"} <= document.keys():
        raise InputError(
            "this is a Kumu project, which is not read. Export it from Kumu as .xlsx, and read "
            "the sheet of the connections."
        )
    document = _unwrapped(document)
    if isinstance(network := document.get("network"), dict) and "items" in network:
        return _from_vosviewer(network)
    return _from_lists(document)


def _from_vosviewer(network: Attributes) -> EdgeTable:
    """Name the items by their labels, since their ids only count them."""
    listed = {"nodes": network["items"], "links": network.get("links", []), "directed": False}
    table = _from_lists(listed)
    for data in table.edge_data:
        data |= {"weight": data.pop("strength")} if "strength" in data else {}
    for data in table.node_data:
        for group in ("weights", "scores"):
            data |= data.pop(group) if isinstance(data.get(group), dict) else {}
    return named_by(table, [data.pop("label", None) for data in table.node_data])


def _from_lists(document: Attributes) -> EdgeTable:
    listed, links = document.get("nodes", []), document.get("links", document.get("edges"))
    if isinstance(listed, dict):
        listed = [{**_flat(data), "id": key} for key, data in listed.items()]
    records = [_flat(record) for record in listed] if isinstance(listed, list) else None
    if records is not None and links is None and "adjacency" in document:
        links = _from_adjacency(records, document["adjacency"], document.get("directed") is True)
    if records is None or not isinstance(links, list):
        raise InputError(_SHAPES)
    edges = [_flat(link) for link in links]
    ends = [end for place, data in enumerate(edges) for end in _ends(data, place)]
    ids, ends = _matched(records, ends)
    nodes: dict[Any, Attributes] = {}
    for node, data in zip(ids, records, strict=True):
        nodes.setdefault(node, {}).update(data)
    show_names(nodes)
    table = EdgeTable.of_records(
        nodes, ends, edges, _is_directed(document, edges), closed=bool(ids)
    )
    own = next((document[k] for k in ("graph", "attributes", "data") if k in document), None)
    mutual = _are_mutual(document, edges)
    return replace(table, graph_data=own if isinstance(own, dict) else {}, mutual=mutual)


def _unwrapped(document: Any) -> Attributes:
    """Find the object that holds the nodes and the edges."""
    if isinstance(document, list):
        document = {"elements": document}
    if not isinstance(document, dict):
        raise InputError(_SHAPES)
    if "nodes" not in document and isinstance(graph := document.get("graph"), dict):
        return graph if "nodes" in graph else document
    elements = document.get("elements")
    if isinstance(elements, list):
        is_edge = [isinstance(item, list) or _end_keys(_flat(item)) for item in elements]
        nodes = [item for item, edge in zip(elements, is_edge, strict=True) if not edge]
        if not any(is_edge):
            raise InputError(_SHAPES)
        edges = [item for item, edge in zip(elements, is_edge, strict=True) if edge]
        elements = {"nodes": nodes, "edges": edges}
    return {"edges": [], **document, **elements} if isinstance(elements, dict) else document


def _flat(record: Any) -> Attributes:
    """Bring up what Cytoscape and graphology keep one level down."""
    if not isinstance(record, dict):
        return {"id": record}
    data = dict(record)
    is_cytoscape = "id" not in data and not _end_keys(data) and isinstance(data.get("data"), dict)
    for name in ("data", "position") if is_cytoscape else ("attributes", "metadata"):
        if isinstance(inner := data.get(name), dict) and not (
            name == "attributes" and "id" in data
        ):
            del data[name]
            data = inner | data
    return data


def _end_keys(data: Attributes) -> tuple[str, str] | None:
    found = next((keys for keys in _END_KEYS if keys[0] in data or keys[1] in data), None)
    # A node may well have a source_id of its own.
    return found or (_ID_KEYS if all(key in data for key in _ID_KEYS) else None)


def _ends(data: Attributes, place: int) -> list[Any]:
    """Take a link's ends out of its attributes; it may also be a list, with a weight last."""
    if keys := _end_keys(data):
        ends = [data.pop(key, None) for key in keys]
    elif isinstance(row := data.pop("id", None), list) and len(row) in (2, 3):
        ends = row[:2]
        for extra in row[2:]:
            data |= extra if isinstance(extra, dict) else {"weight": extra}
    else:
        raise InputError(f'link {place} needs a "source" and a "target".')
    # After a simulation, D3's links hold the nodes themselves.
    ends = [end.get("id", end.get("index")) if isinstance(end, dict) else end for end in ends]
    return [_node(end, f"an end of link {place}") for end in ends]


def _matched(records: list[Attributes], ends: list[Any]) -> tuple[list[Any], list[Any]]:
    """Give the nodes' ids, and the ends as such; links name nodes by id, name or place."""
    named = set(ends)
    key = "id"
    if not any("id" in data for data in records):
        for other in ("key", "name", "label"):
            values = [data.get(other) for data in records]
            if all(isinstance(value, str | int) for value in values) and (
                named <= set(values) if named else other == "key"
            ):
                key = other
                break
    ids = [_node(data.pop(key, place), f"node {place}") for place, data in enumerate(records)]
    if not ids or named <= set(ids):
        return ids, ends
    by_text = {str(node): node for node in ids}
    if all(str(end) in by_text for end in named):
        return ids, [by_text[str(end)] for end in ends]
    by_place = all(type(end) is int and 0 <= end < len(ids) for end in named)
    return ids, [ids[end] for end in ends] if by_place and named.isdisjoint(ids) else ends


def _from_adjacency(records: list[Attributes], lists: Any, is_directed: bool) -> list[Attributes]:
    """List the links of NetworkX's ``adjacency_data``, which has an undirected one twice."""
    if not isinstance(lists, list) or len(lists) != len(records):
        raise InputError('"adjacency" needs a list for each node.')
    links, done = [], set()
    for place, (record, neighbours) in enumerate(zip(records, lists, strict=True)):
        source = _node(record.get("id"), f"node {place}")
        for data in map(_flat, neighbours if isinstance(neighbours, list) else [None]):
            target = _node(data.pop("id", None), f"a neighbour of node {place}")
            if is_directed or target not in done:
                links.append(data | {"source": source, "target": target})
        done.add(source)
    return links


def _is_directed(document: Attributes, edges: list[Attributes]) -> bool:
    settings = document.get("options")
    if isinstance(settings, dict) and settings.get("type") in ("directed", "mixed"):
        return any(data.get("undirected") is not True for data in edges)
    return document.get("directed") is True


def _are_mutual(document: Attributes, edges: list[Attributes]) -> Bools | bool:
    settings = document.get("options")
    kind = settings.get("type") if isinstance(settings, dict) else None
    if document.get("directed") is False or kind == "undirected":
        return True
    if "adjacency" in document and document.get("directed") is not True:
        return True
    marks = (data.get("undirected") is True or data.get("directed") is False for data in edges)
    return np.fromiter(marks, bool, len(edges))


def _node(value: Any, place: str) -> Any:
    if isinstance(value, list):
        return tuple(_node(part, place) for part in value)
    if value is None or isinstance(value, dict) or value != value:
        raise InputError(f"{place} has no usable id.")
    return value
