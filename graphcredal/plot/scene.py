"""A graph and its partition as aligned arrays: what every view draws from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.ties import Ties
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, holding_warnings
from graphcredal.inputs import check_whole
from graphcredal.support.arrays import Bools, Floats, Ints, Node, one_hot

#: Above this many nodes, a view starts from the map of communities.
MOST_NODES_IN_VIEW = 5000
#: Up to this many nodes, a picture has room for every name.
FEW_NODES = 60
_BY_NODE = ("members", "labels", "is_medoid", "is_doubtful", "importance", "bridging")


def ties_to_draw(G: Any, partition: CredalPartition) -> Ties:
    """Align a partition with a graph, which may be a part of the partition's own."""
    # What there is to say of the graph was said when its communities were found.
    with holding_warnings():
        try:
            return Ties.of(G, partition, whole=False)
        except InputError:
            # Weights that no method takes do not stop a picture; any other fault comes again.
            return Ties.of(G, partition, None, whole=False)


@dataclass(frozen=True, eq=False)
class Scene:
    """Nodes with their edges, communities (nodes × communities), labels and marks."""

    nodes: Sequence[Node]
    #: What a person calls each node.
    names: Sequence[Node]
    adjacency: sparse.csr_array
    members: sparse.csr_array
    labels: Ints
    is_medoid: Bools
    is_doubtful: Bools
    importance: Floats
    bridging: Floats
    #: For each community, its leading members; empty where nodes have no names.
    leaders: Sequence[str]

    @classmethod
    def of(cls, ties: Ties) -> "Scene":
        """Take what a picture needs from a graph's ties."""
        result, medoids = ties.result, set(ties.result.medoids)
        return cls(
            ties.nodes,
            [ties.labels.get(node, node) for node in ties.nodes],
            ties.adjacency,
            ties.members,
            result.label_array()[ties.rows],
            np.array([node in medoids for node in ties.nodes], bool),
            ties.is_doubtful,
            ties.strengths,
            ties.bridging,
            [ties.leaders(k) for k in range(result.n_communities)],
        )

    def plain(self) -> "Scene":
        """Leave out what the paper's figures do not show: weights, importance and doubt."""
        return replace(
            self,
            adjacency=self.adjacency.sign(),
            is_doubtful=np.zeros(len(self), bool),
            importance=np.ones(len(self)),
            leaders=[""] * self.n_communities,
        )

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
    def links(self) -> sparse.coo_array:
        """Each edge once, with its weight."""
        return sparse.triu(self.adjacency, format="coo")

    @cached_property
    def edges(self) -> Ints:
        """The two ends of each of the `links`."""
        return np.column_stack([self.links.row, self.links.col])

    @cached_property
    def sizes(self) -> Floats:
        """Each node's diameter by its importance, where 1 is that of nodes that are all alike."""
        if not len(self) or not np.ptp(self.importance):
            return np.ones(len(self))
        # Few nodes differ less, since each may have to hold its number.
        least = 1.2 if len(self) <= FEW_NODES else 0.25
        sizes = least + np.sqrt(self.importance / self.importance.max())
        return sizes / np.sqrt((sizes**2).mean())

    @cached_property
    def ranking(self) -> Ints:
        """The rows, most important first; the strongest bridges take turns with the hubs."""
        by_importance, by_bridging = (
            np.argsort(np.argsort(-score, kind="stable"))
            for score in (self.importance, self.bridging)
        )
        places = np.minimum(by_importance, np.where(self.counts > 1, 2 * by_bridging, len(self)))
        return np.argsort(places, kind="stable")

    def shared_nodes(self) -> sparse.coo_array:
        """Count the nodes that each two communities share, in the upper triangle."""
        return sparse.triu(self.members.T @ self.members, 1, format="coo")

    def closeness(self, communities: Ints) -> Floats:
        """Say how much each two of some communities have to do with each other, from 0 to 1."""
        homes = one_hot(self.labels, self.n_communities)[:, communities]
        members = self.members[:, communities]
        links = (homes.T @ self.adjacency.sign() @ homes + 3 * members.T @ members).toarray()
        np.fill_diagonal(links, 0)
        strengths = np.sqrt(links.sum(axis=1) + 1)
        return links / np.outer(strengths, strengths)

    def part(self, rows: Ints) -> "Scene":
        """Keep some nodes."""
        return replace(
            self,
            nodes=[self.nodes[row] for row in rows.tolist()],
            names=[self.names[row] for row in rows.tolist()],
            adjacency=self.adjacency[rows][:, rows],
            **{name: getattr(self, name)[rows] for name in _BY_NODE},
        )

    def around(self, communities: Iterable[int]) -> tuple[Ints, Bools]:
        """List the rows of some communities and their neighbours, and mark the members."""
        chosen = np.zeros(self.n_communities)
        for community in communities if isinstance(communities, Iterable) else [communities]:
            if check_whole("A community", community, 0) >= self.n_communities:
                raise InputError(
                    f"There is no community {community}; the last is {self.n_communities - 1}."
                )
            chosen[int(community)] = 1
        inside = self.members @ chosen > 0
        rows = np.flatnonzero(inside | (self.adjacency @ inside > 0))
        return rows, inside[rows]
