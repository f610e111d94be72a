"""What the caller says besides the edges, checked against the graph."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.api.options import SourceOptions, options_of
from graphcredal.belief.covers import as_cover
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, UnknownNodeError, warn, warn_of
from graphcredal.graph.conversion import as_networkx, converted, friendly_edges, with_mean_one
from graphcredal.graph.fingerprint import fingerprint, scaled_parts
from graphcredal.graph.sides import sides_of_arcs
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.evidence.attributes import Attribute
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.previous import Previous
from graphcredal.methods.blockmodel.evidence.signs import Signs
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.methods.blockmodel.evidence.tokens import is_missing, token_matrix
from graphcredal.support.arrays import Bools, Floats, Ints, Node, incidence, one_hot, row_argmax
from graphcredal.support.checks import check_flag
from graphcredal.support.text import nearest_hint

EVIDENCE_OPTIONS = tuple(options_of(SourceOptions))


@dataclass(eq=False)
class Given:
    """Everything by the graph's rows, so that it survives a trip to another process."""

    params: dict[str, Any] = field(default_factory=dict)
    #: Of the caller's graph, before any layer is weighed.
    fingerprint: str = ""
    #: With directions: each node's out-degree less its in-degree, over their sum.
    sides: Floats | None = None
    #: Each node's names of communities.
    known: list[list[Hashable]] = field(default_factory=list)
    attributes: dict[str, list[Any]] = field(default_factory=dict)
    layers: dict[Hashable, sparse.csr_array] = field(default_factory=dict)
    #: With layers: the positive edges of all, with the user's own weights.
    all_layers: sparse.csr_array | None = None
    enmity: sparse.csr_array | None = None
    #: The earlier members, nodes × communities, and the earlier labels.
    previous: tuple[sparse.csr_array, Ints] | None = None

    def __bool__(self) -> bool:
        return bool(self.params) or self.previous is not None

    @property
    def names(self) -> list[Hashable]:
        """The distinct known names."""
        return sorted({name for names in self.known for name in names}, key=repr)

    @property
    def is_known(self) -> Bools | None:
        """Whether each node is a known member, if any are given."""
        return np.array(list(map(bool, self.known))) if self.known else None

    def sources(self, order: Ints, adjacency: sparse.csr_array) -> list[Source]:
        """Make the sources for the nodes in some `order`, which the `adjacency` has."""
        rows, sources = order.tolist(), list[Source]()
        if names := self.names:
            numbers = {name: number for number, name in enumerate(names)}
            own = [sorted({numbers[name] for name in self.known[row]}) for row in rows]
            sources.append(Known(incidence(own, len(names)), names, adjacency))
        for name, values in self.attributes.items():
            called = f"{name} (attribute)" if name in (Known.name, Signs.name, "previous") else name
            sources.append(Attribute(called, token_matrix(name, [values[row] for row in rows])))
        if self.enmity is not None and self.enmity.nnz:
            sources.append(Signs(self.enmity[order][:, order]))
        if self.previous is not None:
            sources.append(Previous(self.previous[0][order], self.previous[1][order]))
        return sources


def with_given(G: Any, weight: str | None, options: Mapping[str, Any]) -> tuple[SparseGraph, Given]:
    """Convert a graph, and take from it what the options point to."""
    known, attributes, layers, signed, previous = (options.get(name) for name in EVIDENCE_OPTIONS)
    signed, given = check_flag("signed", signed), Given()
    directed = check_flag("directed", options.get("directed"))
    graph, arcs, caveats = converted(G, weight, directed=directed, signed=signed, scaled=not signed)
    warn_of(caveats)
    given.sides = None if arcs is None else sides_of_arcs(arcs)
    if arcs is not None and arcs.nnz and given.sides is None:
        warn("Every node sends as much as it receives, so directed=True changes nothing.")
    parts = scaled_parts(graph.adjacency) if signed else (graph.adjacency,)
    given.fingerprint = fingerprint(graph.nodes, *parts)
    if layers is not None:
        by_kind, given.params["layers"] = _layers(G, layers, weight, graph.nodes), layers
        given.layers = {kind: own for kind, (own, _) in by_kind.items() if own.nnz}
        given.all_layers = with_mean_one(friendly_edges(G, weight) if signed else graph.adjacency)
        # Each layer has its own unit, so no edge of one may cancel an edge of another.
        parts = tuple(sum(own[1:], own[0]) for own in zip(*by_kind.values(), strict=True))
    if signed:
        positive, given.enmity = (scaled_parts(part)[0] if layers else part for part in parts)
        graph, given.params["signed"] = SparseGraph(graph.nodes, positive), True
    if known is not None:
        given.known = _known(G, known, graph.nodes)
        named = {node: own for node, own in zip(graph.nodes, given.known, strict=True) if own}
        given.params["known"] = known if isinstance(known, str) else named
    if attributes is not None:
        names = [attributes] if isinstance(attributes, str) else attributes
        if not isinstance(names, Iterable) or isinstance(names, Mapping):
            raise InputTypeError(f"attributes must list node attributes' names, got {names!r:.80}.")
        given.attributes = {name: _node_values(G, name) for name in names}
        given.params["attributes"] = list(given.attributes)
    if previous is not None:
        given.previous = _aligned(previous, graph.nodes)
    return graph, given


def _node_values(G: Any, name: str) -> list[Any]:
    records = (
        list(as_networkx(G).nodes.values()) if hasattr(G, "vs") or isinstance(G, nx.Graph) else []
    )
    values = [record.get(name) for record in records] if isinstance(name, Hashable) else []
    if all(map(is_missing, values)):
        hint = nearest_hint(
            name, list({key: 0 for record in records for key in record if key != name})
        )
        raise InputError(f"No node has the attribute {name!r}.{hint}")
    return values


def _known(G: Any, known: Any, nodes: Sequence[Node]) -> list[list[Hashable]]:
    if isinstance(known, str):
        values = _node_values(G, known)
    elif hasattr(known, "items"):
        known = dict(known.items())
        for node in known.keys() - set(nodes):
            hint = nearest_hint(node, nodes)
            raise UnknownNodeError(f"known names {node!r}, which is not in the graph.{hint}")
        values = [known.get(node) for node in nodes]
    else:
        raise InputTypeError(
            f"known must map nodes to communities, or name an attribute; got {known!r:.80}."
        )
    values = [v.tolist() if isinstance(v, np.ndarray | np.generic) else v for v in values]
    several = (v if isinstance(v, list | tuple | set | frozenset) else [v] for v in values)
    try:
        return [sorted({name for name in own if not is_missing(name)}, key=repr) for own in several]
    except TypeError as error:
        raise InputTypeError(
            f"known must give each node a name or a list of names: {error}."
        ) from error


def _layers(
    G: Any, name: str, weight: str | None, nodes: Sequence[Node]
) -> dict[Hashable, tuple[sparse.csr_array, sparse.csr_array]]:
    """Give each layer's positive edges and its negative ones, with weights of mean one."""
    source = as_networkx(G)
    by_kind: dict[Hashable, list[Any]] = defaultdict(list)
    for edge in source.edges(data=True):
        kinds = edge[2].get(name)
        for kind in kinds if isinstance(kinds, list | set | frozenset) else [kinds]:
            by_kind[None if is_missing(kind) else kind].append(edge)
    if not by_kind.keys() - {None}:
        keys = list({key: 0 for *_, data in source.edges(data=True) for key in data})
        raise InputError(f"No edge has the attribute {name!r}.{nearest_hint(name, keys)}")
    layers = {}
    for kind in sorted(by_kind, key=repr):
        layer = nx.empty_graph(nodes, nx.MultiGraph)
        layer.add_edges_from(by_kind[kind])
        graph = converted(layer, weight, signed=True, scaled=False).graph
        layers[kind] = scaled_parts(graph.adjacency)
    return layers


def _aligned(previous: Any, nodes: Sequence[Node]) -> tuple[sparse.csr_array, Ints]:
    earlier, members, _ = as_cover(previous, "previous")
    labels = (
        previous.label_array() if isinstance(previous, CredalPartition) else row_argmax(members)
    )
    places = {node: row for row, node in enumerate(earlier)}
    rows = np.array([places.get(node, -1) for node in nodes], int)
    if (rows < 0).all() and len(rows) and len(earlier):
        warn("The previous result has no node of this graph, so it says nothing about it.")
    return one_hot(rows, len(places)) @ members, np.append(labels, -1)[rows]
