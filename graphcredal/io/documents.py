"""GML, GraphML, GEXF and node-link JSON: formats with attributes, parsed into NetworkX graphs."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

import networkx as nx

from graphcredal.errors import InputError
from graphcredal.io.numbered import distinct_names
from graphcredal.support.files import check_brackets, check_nesting, parse_json
from graphcredal.support.text import from_xml_safe

_GML_TEXT = re.compile(r'"[^"]*+"?|#[^\n]*+')


def read_gml(text: str) -> nx.Graph:
    """Parse GML; nodes are named by their labels, and an edge may be listed twice."""
    check_brackets(_GML_TEXT.sub("", text))

    def as_multigraph(match: re.Match[str]) -> str:
        word = match[0]
        return word if word[0] in '"#' else "graph [ multigraph 1 " + "\n" * word.count("\n")

    text = re.sub(r"(?m)^[ \t]*+multigraph[ \t]++[01][ \t]*+$", "", text)
    text = re.sub(rf"{_GML_TEXT.pattern}|\bgraph\s*+\[", as_multigraph, text)
    # NetworkX would read the unquoted label 007 as the number 7.
    text = re.sub(
        rf'{_GML_TEXT.pattern}|\blabel[ \t]++([-+.\d][^\s\]"]*+)',
        lambda m: f'label "{m[1]}"' if m[1] else m[0],
        text,
    )
    return _by_label(_parsed("GML", nx.parse_gml, text, label=None))


def read_graphml(text: str) -> nx.Graph:
    """Parse GraphML; nodes are named by their ids."""
    graph = _parsed("GraphML", nx.read_graphml, _checked_xml(text), force_multigraph=True)
    for key, default in graph.graph.pop("edge_default", {}).items():
        for *_, data in graph.edges(data=True):
            data.setdefault(key, default)
    return nx.relabel_nodes(graph, lambda node: from_xml_safe(str(node)))


def read_gexf(text: str) -> nx.Graph:
    """Parse GEXF; nodes are named by their labels."""
    # Gephi's newer namespaces hold the same elements, but not every NetworkX release knows them.
    newer = r"""(xmlns=["'])https?://(?:www\.)?gexf\.net/1\.[23](?=["'])"""
    text = re.sub(newer, r"\1http://www.gexf.net/1.2draft", text, count=1)
    return nx.relabel_nodes(
        _by_label(_parsed("GEXF", nx.read_gexf, _checked_xml(text))), from_xml_safe
    )


def read_node_link(text: str) -> nx.Graph:
    """Parse node-link JSON; ids keep their JSON types, and a list becomes a tuple."""
    document = parse_json(text)
    if not isinstance(document, dict) or not isinstance(document.get("nodes"), list):
        raise InputError('node-link JSON needs an object with "nodes", and "links" or "edges".')
    links = document.get("links", document.get("edges"))
    if not isinstance(links, list):
        raise InputError('node-link JSON needs a list under "links" or "edges".')
    graph = nx.MultiDiGraph() if document.get("directed") is True else nx.MultiGraph()
    for place, record in enumerate(document["nodes"]):
        data = dict(record) if isinstance(record, dict) else {"id": record}
        graph.add_nodes_from([(_node(data.pop("id", place), f"node {place}"), data)])
    for place, record in enumerate(links):
        data = dict(record) if isinstance(record, dict) else {}
        ends = [
            _node(data.pop(end, None), f"the {end} of link {place}") for end in ("source", "target")
        ]
        for end in ends:
            if end not in graph and document["nodes"]:
                raise InputError(f"link {place} names {end!r}, which is not among the nodes.")
        graph.add_edges_from([(*ends, None, data)])
    return graph


def _node(value: Any, place: str) -> Any:
    if isinstance(value, list):
        return tuple(_node(part, place) for part in value)
    if value is None or isinstance(value, dict) or value != value:
        raise InputError(f"{place} has no usable id.")
    return value


def _parsed(name: str, parser: Callable[..., nx.Graph], source: Any, **options: Any) -> nx.Graph:
    try:
        with warnings.catch_warnings(action="ignore"):
            return parser(source, **options)
    except Exception as error:
        # NetworkX's parsers answer damaged files with many kinds of exception.
        raise InputError(f"this is not valid {name} ({str(error)[:200]}).") from error


def _checked_xml(text: str) -> io.BytesIO:
    """Refuse entities and deep nesting; the text is decoded, so its declaration goes."""
    data = re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode("utf-8", "replace")
    depth = 0

    def step(change: int) -> None:
        nonlocal depth
        depth += change
        check_nesting(depth)

    def refuse_entity(*_: Any) -> None:
        raise InputError("the XML declares entities, which are not expanded. Remove its DOCTYPE.")

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda *_: step(-1)
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise InputError(f"this is not valid XML ({error}).") from error
    return io.BytesIO(data)


def _by_label(graph: nx.Graph) -> nx.Graph:
    ids = [str(node) for node in graph]
    given = [data.pop("label", None) for _, data in graph.nodes(data=True)]
    labels = [key if label is None else str(label) for label, key in zip(given, ids, strict=True)]
    return nx.relabel_nodes(graph, dict(zip(graph, distinct_names(labels, ids), strict=True)))
