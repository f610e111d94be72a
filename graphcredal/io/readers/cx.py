"""Cytoscape's CX and CX2: a list of aspects, each of which may come in several fragments."""

from dataclasses import replace
from typing import Any

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import fill_defaults, json_objects, xml_value
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by

_MARKS = ("CXVersion", "numberVerification", "metaData", "nodes", "edges")
#: What the first version writes in one letter.
_SHORT = {"n": "name", "r": "represents", "i": "interaction"}


def is_cx(document: Any) -> bool:
    """Tell a list of aspects from a list of nodes or edges."""
    if not (isinstance(document, list) and document and isinstance(document[0], dict)):
        return False
    lone = (item for item in document if isinstance(item, dict) and len(item) == 1)
    return "CXVersion" in document[0] or any(
        isinstance(item.get(mark), list) for item in lone for mark in _MARKS
    )


def cx_table(document: list[Any]) -> EdgeTable:
    """Read either version. Nodes go by their names, since their ids only count them."""
    fragments = json_objects(document, "the aspects")
    for status in _aspect(fragments, "status"):
        if status.get("success") is False:
            raise InputError(f"the file says that its export failed: {status.get('error')!s:.200}")
    fragments = _first_network(fragments)
    nodes, edges = _aspect(fragments, "nodes"), _aspect(fragments, "edges")
    is_second = "CXVersion" in fragments[0]
    ids = [_id(node, "id" if is_second else "@id") for node in nodes]
    if is_second:
        node_data, edge_data, own = (
            _declared_values(fragments, name) for name in ("nodes", "edges", "networkAttributes")
        )
        graph_data = own[0] if own else {}
    else:
        node_data = _listed_values(fragments, nodes, "nodeAttributes")
        edge_data = _listed_values(fragments, edges, "edgeAttributes")
        graph_data = dict(map(_typed, _aspect(fragments, "networkAttributes")))
    by_id = dict(zip(ids, node_data, strict=True))
    places = nodes if is_second else _aspect(fragments, "cartesianLayout")
    for place in places:
        data = by_id.get(_id(place, "id" if is_second else "node"), {})
        data |= {axis: place[axis] for axis in "xyz" if place.get(axis) is not None}
    ends = [_id(edge, end) for edge in edges for end in "st"]
    table = replace(
        EdgeTable.of_records(by_id, ends, edge_data, closed=True), graph_data=graph_data
    )
    return named_by(table, [data.pop("name", None) for data in table.node_data])


def _first_network(fragments: list[Attributes]) -> list[Attributes]:
    """Keep the first network of a collection, whose networks share elements but not values."""
    networks = _aspect(fragments, "cySubNetworks") or _aspect(fragments, "subNetworks")
    ids = list(dict.fromkeys(str(network.get("@id")) for network in networks))
    if len(ids) < 2:
        return fragments
    warn(
        f"The file holds {len(ids):,} networks, and only the first is read. For another, export "
        "it alone from Cytoscape."
    )
    own = {}
    for name in ("nodes", "edges"):
        lists = [part.get(name, []) for part in networks if str(part.get("@id")) == ids[0]]
        # In place of a list, there may be the word "all".
        if all(isinstance(listed, list) for listed in lists):
            kept = {str(element) for listed in lists for element in listed}
            own[name] = [item for item in _aspect(fragments, name) if str(item.get("@id")) in kept]
    for name in ("nodeAttributes", "edgeAttributes", "networkAttributes"):
        records = [r for r in _aspect(fragments, name) if str(r.get("s", ids[0])) == ids[0]]
        # The network's own value comes last, and so replaces the collection's.
        own[name] = sorted(records, key=lambda record: "s" in record)
    return [*({k: v for k, v in part.items() if k not in own} for part in fragments), own]


def _aspect(fragments: list[Attributes], name: str) -> list[Attributes]:
    return [item for part in fragments if name in part for item in json_objects(part[name], name)]


def _id(record: Attributes, key: str) -> int | str:
    if not isinstance(value := record.get(key), int | str):
        raise InputError(f'{record!r:.80} needs a whole number as its "{key}".')
    return value


def _listed_values(
    fragments: list[Attributes], elements: list[Attributes], aspect: str
) -> list[Attributes]:
    """Gather the attributes of CX, each of which names the elements that it is a property of."""
    data = [{_SHORT[key]: item[key] for key in _SHORT if key in item} for item in elements]
    by_id = {str(item.get("@id")): own for item, own in zip(elements, data, strict=True)}
    for record in _aspect(fragments, aspect):
        (name, value), owners = _typed(record), record.get("po")
        for owner in owners if isinstance(owners, list) else [owners]:
            if value is not None and str(owner) in by_id:
                by_id[str(owner)][name] = value
    return data


def _typed(record: Attributes) -> tuple[str, Any]:
    """Give an attribute's name and value; CX writes numbers as text, beside their type."""
    kind, value = str(record.get("d", "string")).removeprefix("list_of_"), record.get("v")

    def typed(item: Any) -> Any:
        return xml_value(item, kind) if isinstance(item, str) and kind != "string" else item

    return str(record.get("n")), list(map(typed, value)) if isinstance(value, list) else typed(
        value
    )


def _declared_values(fragments: list[Attributes], aspect: str) -> list[Attributes]:
    """Gather the attributes of CX2, whose declarations give aliases and defaults."""
    declared: dict[str, Attributes] = {}
    for declarations in _aspect(fragments, "attributeDeclarations"):
        if isinstance(own := declarations.get(aspect), dict):
            declared |= {name: entry for name, entry in own.items() if isinstance(entry, dict)}
    names = {str(entry["a"]): name for name, entry in declared.items() if "a" in entry}
    data = []
    for item in _aspect(fragments, aspect):
        values = item if aspect == "networkAttributes" else item.get("v") or {}
        if not isinstance(values, dict):
            raise InputError(f'{item!r:.80} needs an object as its "v".')
        data.append({names.get(key, key): v for key, v in values.items() if v is not None})
    fill_defaults(data, {name: e["v"] for name, e in declared.items() if e.get("v") is not None})
    return data
