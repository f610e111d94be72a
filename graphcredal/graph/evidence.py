"""What the caller says besides the edges, checked against the graph."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.belief.covers import Cover
from graphcredal.errors import InputError
from graphcredal.graph.conversion import as_networkx, converted, friendly_edges, with_mean_one
from graphcredal.graph.fingerprint import scaled_parts
from graphcredal.graph.roster import Roster
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support.arrays import Bools, Ints, Node, is_missing, one_hot, row_argmax, row_lists
from graphcredal.support.text import nearest_hint


class Earlier(NamedTuple):
    """A previous result, by this graph's rows."""

    members: sparse.csr_array
    labels: Ints
    is_of_other_nodes: bool
    #: Its communities' names, if it has any.
    names: Sequence[Any] = ()


@dataclass(eq=False)
class Evidence:
    """Everything by the graph's rows, so that it survives a trip to another process."""

    #: The options that pointed to it, as a result records them.
    params: dict[str, Any] = field(default_factory=dict)
    #: Each node's names of communities.
    known: list[list[Hashable]] = field(default_factory=list)
    attributes: dict[str, list[Any]] = field(default_factory=dict)
    layers: dict[Hashable, sparse.csr_array] = field(default_factory=dict)
    #: With layers: the positive edges of all, with the user's own weights.
    all_layers: sparse.csr_array | None = None
    enmity: sparse.csr_array | None = None
    previous: Earlier | None = None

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

    @classmethod
    def of(
        cls, G: Any, weight: str | None, graph: SparseGraph, sources: Mapping[str, Any]
    ) -> tuple[SparseGraph, "Evidence"]:
        """Take what the `sources` point to from `G`, and the negative edges from its `graph`.

        ``known`` and ``previous`` are each a `Cover`.
        """
        evidence, nodes, is_signed = cls(), graph.nodes, "signed" in sources
        parts: tuple[sparse.csr_array, ...] = scaled_parts(graph.adjacency) if is_signed else ()
        if "layers" in sources:
            evidence.params["layers"] = sources["layers"]
            by_kind = _layers(G, sources["layers"], weight, nodes)
            evidence.layers = {kind: own for kind, (own, _) in by_kind.items() if own.nnz}
            friends = friendly_edges(G, weight) if is_signed else graph.adjacency
            evidence.all_layers = with_mean_one(friends)
            # Each layer has its own unit, so no edge of one may cancel an edge of another.
            sums = (sum(own[1:], own[0]) for own in zip(*by_kind.values(), strict=True))
            parts = tuple(map(with_mean_one, sums)) if is_signed else ()
        if parts:
            graph, evidence.enmity = SparseGraph(nodes, parts[0]), parts[1]
            evidence.params["signed"] = True
        if "known" in sources:
            named = names_by_node(sources["known"])
            evidence.known = [named.get(node, []) for node in nodes]
            evidence.params["known"] = sources.get("known_attribute") or {
                node: own for node, own in zip(nodes, evidence.known, strict=True) if own
            }
        if "attributes" in sources:
            roster = Roster(nodes, G)
            evidence.attributes = {name: roster.values(name) for name in sources["attributes"]}
            evidence.params["attributes"] = list(evidence.attributes)
        if "previous" in sources:
            evidence.previous = _aligned(sources["previous"], nodes)
        return graph, evidence

    def speaks_of(self, rows: Ints) -> Bools:
        """Mark the rows of which some source has anything to say."""
        tables = self.all_layers, self.enmity, self.previous and self.previous.members
        marks = [np.diff(table.indptr)[rows] > 0 for table in tables if table is not None]
        if self.is_known is not None:
            marks.append(self.is_known[rows])
        for values in self.attributes.values():
            marks.append(np.array([not is_missing(values[row]) for row in rows.tolist()], bool))
        return np.any([np.zeros(len(rows), bool), *marks], axis=0)


def names_by_node(known: Cover) -> dict[Node, list[Hashable]]:
    """Give the names of each known member's communities. A tuple lists several."""
    labels = [
        label if name is None else name for label, name in zip_longest(known.labels, known.names)
    ]
    names = [label if isinstance(label, tuple) else (label,) for label in labels]
    return {
        node: sorted({name for k in own for name in names[k] if not is_missing(name)}, key=repr)
        for node, own in zip(known.nodes, row_lists(known.members), strict=True)
    }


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


def _aligned(previous: Cover, nodes: Sequence[Node]) -> Earlier:
    result, rows = previous.result, previous.rows_of(nodes)
    labels = row_argmax(previous.members) if result is None else result.label_array()
    is_of_others = bool(len(rows) and len(previous.nodes) and (rows < 0).all())
    members = one_hot(rows, len(previous.nodes)) @ previous.members
    return Earlier(members, np.append(labels, -1)[rows], is_of_others, list(previous.names))
