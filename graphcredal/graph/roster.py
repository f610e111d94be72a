"""The nodes that a user's communities and tables are read against."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.graph.conversion import as_networkx, converted
from graphcredal.graph.fingerprint import edge_fingerprint, node_text
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support.arrays import Node, is_missing
from graphcredal.support.text import nearest_hint
from graphcredal.tables.matrices import RowOrigin


@dataclass(frozen=True, eq=False)
class Roster:
    """Some nodes, and what is known of the graph that they are of."""

    nodes: Sequence[Node]
    #: The caller's graph, if it is at hand.
    graph: Any = None
    #: Otherwise its `edge_fingerprint`, if that was kept.
    kept_edges: str | None = None
    #: If the nodes are the rows of a matrix: the graph's nodes that those stand for.
    origin: RowOrigin | None = None
    #: Whether a list of labels can follow the order of the nodes.
    is_ordered: bool = True

    @classmethod
    def of_graph(cls, G: Any) -> "Roster":
        """List the nodes of any kind of graph."""
        has_nodes = isinstance(G, nx.Graph | SparseGraph)
        return cls(list((G if has_nodes else _unweighted(G)).nodes), G)

    @classmethod
    def of_result(cls, result: CredalPartition) -> "Roster":
        """List the nodes of a result."""
        found_on = result.details.get("graph")
        edges = found_on.partition("-")[0] if isinstance(found_on, str) else None
        return cls(result.nodes, None, edges, result.details.get("rows"))

    @cached_property
    def adjacency(self) -> sparse.csr_array | None:
        """The graph's edges, without their weights."""
        return None if self.graph is None else _unweighted(self.graph).adjacency

    @cached_property
    def edges(self) -> str | None:
        """The graph's `edge_fingerprint`."""
        if self.adjacency is not None:
            return edge_fingerprint(self.nodes, self.adjacency)
        return self.origin["edges"] if self.origin else self.kept_edges

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """How the graph's nodes are written."""
        return self.origin["nodes"] if self.origin else tuple(map(node_text, self.nodes))

    @cached_property
    def by_text(self) -> dict[str, Node]:
        """What a file means by each name, since it cannot tell 5 from "5"."""
        of_graph: dict[str, Node] = {text: text for text in self.texts} if self.origin else {}
        return of_graph | {str(node): node for node in self.nodes}

    @cached_property
    def known(self) -> frozenset[Node]:
        """The nodes, to look up."""
        return frozenset(self.nodes)

    def has(self, name: Node) -> bool:
        """Tell a node, or the name of one that a row stands for."""
        return name in self.known or (self.origin is not None and str(name) in self.by_text)

    @cached_property
    def records(self) -> list[dict[Any, Any]]:
        """Each node's attributes, or nothing for a kind of graph that has none."""
        if not (isinstance(self.graph, nx.Graph) or hasattr(self.graph, "vs")):
            return []
        return list(as_networkx(self.graph).nodes.values())

    def has_attribute(self, name: Any) -> bool:
        """Tell an attribute for which some node has a value."""
        return not all(is_missing(record.get(name)) for record in self.records)

    def values(self, name: Any) -> list[Any]:
        """List each node's value of an attribute, which some node must have."""
        if type(name).__hash__ is None or not self.has_attribute(name):
            others = dict.fromkeys(key for record in self.records for key in record if key != name)
            listed = f"{', '.join(sorted(map(str, others))) or 'none':.200}"
            raise InputError(
                f"No node has the attribute {name!r}.{nearest_hint(name, others)} "
                f"In all, there are: {listed}."
            )
        return [record.get(name) for record in self.records]


#: For what is read on its own.
NO_NODES = Roster((), is_ordered=False)


def _unweighted(G: Any) -> SparseGraph:
    return converted(G, None, signed=True, scaled=False).graph
