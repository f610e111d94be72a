"""The communities of a timeline, each over all the snapshots that have it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nlargest
from typing import Any

from graphcredal.analysis.lineage import hard_sizes
from graphcredal.belief.kinds import counted_rows
from graphcredal.belief.partition import CredalPartition
from graphcredal.support.arrays import Floats, Node


@dataclass
class Lasting:
    """One id: its size in each snapshot that has it, and how long each node was in it."""

    id: int
    name: Any = None
    sizes: dict[int, int] = field(default_factory=dict)
    #: Whether it is a small separate component in every one of them.
    is_crumb: bool = True
    service: Counter[Node] = field(default_factory=Counter)
    weights: Counter[Node] = field(default_factory=Counter)

    def top_nodes(self, count: int) -> list[Node]:
        """List the nodes that were longest in it; among equals, those with most weight inside."""
        return nlargest(
            count, self.service, lambda node: (self.service[node], round(self.weights[node], 12))
        )


def lasting_communities(
    results: Sequence[CredalPartition], ids: list[list[int]], weights: Mapping[int, Floats]
) -> list[Lasting]:
    """List all but the crumbs: first those that outlast a snapshot, and the largest sums of sizes.

    `weights` may give, for a snapshot, each node's edge weight inside its community.
    """
    found: dict[int, Lasting] = {}
    for snapshot, (result, own_ids) in enumerate(zip(results, ids, strict=True)):
        own = [found.setdefault(number, Lasting(number)) for number in own_ids]
        facts = zip(result.names, hard_sizes(result), result._is_small_component, strict=True)
        for community, (name, size, is_crumb) in zip(own, facts, strict=True):
            community.sizes[snapshot] = int(size)
            community.is_crumb &= bool(is_crumb)
            if name is not None:
                community.name = name
        medoids, labels = set(result.medoids), result.label_array()
        inside = weights.get(snapshot, [node in medoids for node in result.nodes])
        is_placed = counted_rows(result) & (labels >= 0)
        for row in is_placed.nonzero()[0].tolist():
            own[labels[row]].service[result.nodes[row]] += 1
            own[labels[row]].weights[result.nodes[row]] += inside[row]
    kept = (community for community in found.values() if not community.is_crumb)
    return sorted(kept, key=lambda own: (len(own.sizes) == 1, -sum(own.sizes.values()), own.id))
