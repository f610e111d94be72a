"""A graph and its partition as aligned arrays: what every view draws from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from graphcredal.analysis.ties import Ties
from graphcredal.belief.kinds import only_rows
from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.no_evidence import unplaced_rows
from graphcredal.shares.model import at_both_ends
from graphcredal.support.arrays import (
    Bools,
    Floats,
    Ints,
    Node,
    entries_at,
    entry_rows,
    one_hot,
    row_argmax,
)

#: Above this many nodes, a view starts from the map of communities.
MOST_NODES_IN_VIEW = 5000
#: Up to this many nodes, a picture has room for every name.
FEW_NODES = 60
_HEAVY_SHARE = 0.3
# With rims on more of the nodes than this, the bridges no longer stand out.
_MOST_RIMS = 0.2
# A share is a small part of a node, and most contacts are of that kind.
_SHARE_WEIGHT = 3
# Each of a node's communities shows, however little of the node lies there.
_THINNEST_SLICE = 0.03
# A separate component with this share of the nodes is too much of the graph to set aside.
_LARGEST_CRUMB = 0.1
_BY_NODE = (
    "members",
    "shares",
    "labels",
    "is_medoid",
    "is_doubtful",
    "is_unplaced",
    "is_group",
    "is_diamond",
    "is_crumb",
    "importance",
    "bridging",
)


@dataclass(frozen=True, eq=False)
class Scene:
    """Nodes with their edges, communities (nodes × communities), labels and marks."""

    result: CredalPartition
    nodes: Sequence[Node]
    #: What a person calls each node.
    names: Sequence[Node]
    adjacency: sparse.csr_array
    members: sparse.csr_array
    shares: sparse.csr_array
    labels: Ints
    is_medoid: Bools
    is_doubtful: Bools
    #: Only a tie placed these, so a picture shows them in no community.
    is_unplaced: Bools
    is_group: Bools
    #: The groups, or else the second kind of node of a two-mode graph.
    is_diamond: Bools
    #: The nodes of the small separate components that a picture sets aside.
    is_crumb: Bools
    importance: Floats
    bridging: Floats
    #: For each community, its name or else its leading members; empty where nodes have no names.
    leaders: Sequence[str]
    #: Whether so many nodes are shared that a bridge is the rule, and needs no emphasis.
    is_heavy: bool = False
    #: Whether doubt is the exception, and so worth a mark.
    marks_doubt: bool = True

    @classmethod
    def of(cls, ties: Ties) -> "Scene":
        """Take what a picture needs from a graph's ties."""
        result, medoids = ties.result, set(ties.result.medoids)
        is_unplaced = unplaced_rows(result)[ties.rows]
        members, is_doubtful = (
            only_rows(ties.members, ~is_unplaced),
            ties.is_doubtful & ~is_unplaced,
        )
        labels = np.where(is_unplaced, -1, result.label_array()[ties.rows])
        labels, is_heavy = homes_of(members, labels, ties.is_counted)
        is_crumb = members @ crumbs_of(result) > 0
        return cls(
            result,
            ties.nodes,
            [ties.labels.get(node, node) for node in ties.nodes],
            ties.adjacency,
            members,
            only_rows(ties.shares, ~is_unplaced),
            labels,
            np.array([node in medoids for node in ties.nodes], bool),
            is_doubtful,
            is_unplaced,
            ~ties.is_counted,
            ~ties.is_counted,
            # A part of the graph that has nothing else is drawn for these.
            is_crumb & (not is_crumb.all()),
            _importance(ties.strengths, ~ties.is_counted),
            ties.bridging,
            [ties.leaders(k) for k in range(result.n_communities)],
            is_heavy,
            bool(is_doubtful.sum() <= _MOST_RIMS * (~is_unplaced).sum()),
        )

    def plain(self) -> "Scene":
        """Leave out what the paper's figures do not show: weights, shares, importance and doubt."""
        return replace(
            self,
            adjacency=self.adjacency.sign(),
            shares=self.members,
            is_doubtful=np.zeros(len(self), bool),
            importance=np.ones(len(self)),
            leaders=[""] * self.n_communities,
            is_heavy=False,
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
    def crumbs(self) -> Bools:
        """Whether each community is made of nodes that are set aside."""
        return self.is_crumb @ self.members > 0

    @property
    def is_outlier(self) -> Bools:
        """Whether the result puts each node in no community."""
        return (self.counts == 0) & ~self.is_unplaced

    @property
    def has_rim(self) -> Bools:
        """Whether each node is marked as doubtful."""
        return self.is_doubtful & self.marks_doubt

    @cached_property
    def emphasis(self) -> Floats:
        """How much larger than by its size each node is drawn."""
        if self.is_heavy:
            return np.full(len(self), 0.85)
        # Among many nodes of many sizes, a ring is emphasis enough, and names need the room.
        bridge, other = (1.5, 1) if len(self) <= FEW_NODES or not np.ptp(self.sizes) else (1, 0.85)
        return np.where(self.counts > 1, bridge, other)

    @cached_property
    def reach(self) -> Floats:
        """How much further than a circle of its diameter each node's mark extends."""
        is_square = self.is_medoid & (self.counts == 1) & ~self.is_diamond
        return np.select([is_square, self.is_outlier], [1.1 * np.sqrt(2), 1.3], 1.0)

    @cached_property
    def pies(self) -> sparse.csr_array:
        """The entries of `members`, each with its part of the pie. The rest lies elsewhere."""
        pies = self.members.copy()
        shares = entries_at(self.shares, entry_rows(pies), pies.indices)
        pies.data = np.maximum(shares, _THINNEST_SLICE)
        pies.data /= np.maximum(pies.sum(axis=1), 1)[entry_rows(pies)]
        return pies

    @cached_property
    def links(self) -> sparse.coo_array:
        """Each edge once, with its weight."""
        return sparse.triu(self.adjacency, format="coo")

    @cached_property
    def edges(self) -> Ints:
        """The two ends of each of the `links`."""
        return np.column_stack([self.links.row, self.links.col])

    @cached_property
    def edge_homes(self) -> Ints:
        """The last, and so the smallest, community that holds both ends of each edge, or -1."""
        both = at_both_ends(self.members, self.edges.T)
        both.data = both.indices + 1.0
        return row_argmax(both)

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
        """The rows, most important first and groups last; bridges take turns with the hubs."""
        by_importance, by_bridging = (
            np.argsort(np.lexsort((-score, self.is_group)))
            for score in (self.importance, self.bridging)
        )
        places = np.minimum(by_importance, np.where(self.counts > 1, 2 * by_bridging, len(self)))
        return np.lexsort((places, self.is_group))

    def shared_nodes(self) -> sparse.coo_array:
        """Count the nodes, other than groups, that each two communities share; upper triangle."""
        members = only_rows(self.members, ~self.is_group)
        return sparse.triu(members.T @ members, 1, format="coo")

    @cached_property
    def contacts(self) -> sparse.csr_array:
        """Communities × communities: how much each two have to do with each other."""
        return contacts_of(self.labels, self.members, self.shares)

    def part(self, rows: Ints) -> "Scene":
        """Keep some nodes."""
        return replace(
            self,
            nodes=[self.nodes[row] for row in rows.tolist()],
            names=[self.names[row] for row in rows.tolist()],
            adjacency=self.adjacency[rows][:, rows],
            **{name: getattr(self, name)[rows] for name in _BY_NODE},
        )

    def title(self, community: int, prefix: str = "Community ") -> str:
        """Write a community's number with its name, or else after a `prefix`."""
        name = self.leaders[community] if community < len(self.leaders) else ""
        return f"{community}: {name}" if name else f"{prefix}{community}"

    def by_size(self, inside: Bools) -> Ints:
        """List the communities with nodes here, but no crumbs, by their members `inside`."""
        is_member = ~self.is_group
        order = np.lexsort((-(is_member @ self.members), -((inside & is_member) @ self.members)))
        return order[((self.members.sum(axis=0) > 0) & ~self.crumbs)[order]]

    def around(self, communities: list[int]) -> tuple[Ints, Bools]:
        """List the rows of some communities and their neighbours, and mark the members."""
        chosen = np.isin(np.arange(self.n_communities), communities)
        inside = self.members @ chosen > 0
        rows = np.flatnonzero(inside | (self.adjacency @ inside > 0))
        return rows, inside[rows]


def crumbs_of(result: CredalPartition) -> Bools:
    """Mark the communities of the small components that have no name, and are a small part."""
    components = result._small_components
    sizes = np.bincount(components + 1, result.membership_matrix().sum(axis=0))
    is_named = np.array([name is not None for name in result.names], bool)
    is_slight = sizes[components + 1] < _LARGEST_CRUMB * len(result.nodes)
    return (components >= 0) & is_slight & ~np.isin(components, components[is_named])


def homes_of(members: sparse.csr_array, labels: Ints, is_counted: Bools) -> tuple[Ints, bool]:
    """Give the community that each node is drawn with, and whether the overlap is heavy."""
    is_bridge = (np.diff(members.indptr) > 1)[is_counted]
    if len(is_bridge) and is_bridge.mean() > _HEAVY_SHARE:
        # A node's communities are about equally probable, so all alike take their largest.
        return row_argmax(members), True
    return labels, False


def contacts_of(
    homes: Ints, members: sparse.csr_array, shares: sparse.csr_array
) -> sparse.csr_array:
    """Add the shares that each two communities' nodes have in the other to the nodes they share."""
    lent = one_hot(homes, members.shape[1]).T @ shares
    # In whole millionths, so that the order of the nodes leaves no trace of rounding.
    contacts = sparse.csr_array(1e6 * (_SHARE_WEIGHT * (lent + lent.T) + members.T @ members))
    contacts.data = np.rint(contacts.data) / 1e6
    return contacts


def _importance(strengths: Floats, is_group: Bools) -> Floats:
    """Scale the groups' strengths down to the members', so that a large one dwarfs nobody."""
    member, group = (strengths[rows].max(initial=0) for rows in (~is_group, is_group))
    return (
        np.where(is_group, strengths * (member / group), strengths)
        if group > member > 0
        else strengths
    )
