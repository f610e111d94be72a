"""A graph and its partition as aligned arrays: what every view draws from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError
from graphcredal.inputs import as_graph, check_whole, node_labels
from graphcredal.metrics.groups import partition_rows
from graphcredal.support.arrays import Bools, Ints, Node, one_hot

#: Above this many nodes, a view starts from the map of communities.
MOST_NODES_IN_VIEW = 5000


@dataclass(frozen=True, eq=False)
class Scene:
    """Nodes with their edges, communities (nodes × communities), labels and medoid marks."""

    nodes: Sequence[Node]
    adjacency: sparse.csr_array
    members: sparse.csr_array
    labels: Ints
    is_medoid: Bools
    #: What a person calls each node.
    names: Sequence[Node]

    @classmethod
    def of(cls, G: Any, partition: CredalPartition) -> "Scene":
        """Align a partition with a graph, which may be a part of the partition's own."""
        if not isinstance(partition, CredalPartition):
            raise InputTypeError(f"Expected a CredalPartition, got a {type(partition).__name__}.")
        graph = as_graph(G, None)
        rows, medoids = partition_rows(partition, graph.nodes), set(partition.medoids)
        is_medoid = np.array([node in medoids for node in graph.nodes], bool)
        members, labels = partition.membership_matrix()[rows], partition.label_array()[rows]
        given = node_labels(G)
        names = [given.get(node, node) for node in graph.nodes]
        return cls(graph.nodes, graph.adjacency, members, labels, is_medoid, names)

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def n_communities(self) -> int:
        """The partition's number of communities."""
        return self.members.shape[1]

    @cached_property
    def counts(self) -> Ints:
        """The number of communities that each node is in."""
        return np.diff(self.members.indptr)

    @cached_property
    def edges(self) -> Ints:
        """Each edge once, as edges × 2 rows."""
        upper = sparse.triu(self.adjacency, format="coo")
        return np.column_stack([upper.row, upper.col])

    def shared_nodes(self) -> sparse.coo_array:
        """Count the nodes that each two communities share, in the upper triangle."""
        return sparse.triu(self.members.T @ self.members, 1, format="coo")

    def edges_between(self) -> sparse.csr_array:
        """Count the edges between each two communities."""
        homes = one_hot(self.labels, self.n_communities)
        return sparse.csr_array(homes.T @ self.adjacency @ homes)

    def around(self, communities: Iterable[int]) -> tuple["Scene", Bools]:
        """Keep some communities and their neighbours; also mark the members among those."""
        chosen = np.zeros(self.n_communities)
        for community in communities if isinstance(communities, Iterable) else [communities]:
            if check_whole("A community", community, 0) >= self.n_communities:
                raise InputError(
                    f"There is no community {community}; the last is {self.n_communities - 1}."
                )
            chosen[int(community)] = 1
        inside = self.members @ chosen > 0
        rows = np.flatnonzero(inside | (self.adjacency @ inside > 0))
        nodes, adjacency = [self.nodes[row] for row in rows.tolist()], self.adjacency[rows][:, rows]
        marks = self.members[rows], self.labels[rows], self.is_medoid[rows]
        return Scene(nodes, adjacency, *marks, [self.names[row] for row in rows.tolist()]), inside[
            rows
        ]
