"""A hard partition of a graph, with the measures that judge it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import entr

from graphcredal.belief.overview import GIANT_SHARE
from graphcredal.graph.edges import Edges
from graphcredal.search.description import Blocks, group_terms, length_of, side_rows
from graphcredal.search.groups import as_labels, inner_counts
from graphcredal.search.merging import merge
from graphcredal.support.arrays import Floats, Ints, one_hot


@dataclass(frozen=True, eq=False)
class HardPartition:
    """Labels for a graph's nodes, from 0 without gaps."""

    edges: Edges
    labels: Ints

    @classmethod
    def of(cls, edges: Edges, labels: Ints) -> "HardPartition":
        """Take labels that may have gaps."""
        return cls(edges, as_labels(labels))

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def sizes(self) -> Ints:
        """The nodes in each community."""
        return np.bincount(self.labels)

    @cached_property
    def entropy(self) -> float:
        """How fine it is: the logarithm of the number of communities, were they equally large."""
        return float(entr(self.sizes / len(self.labels)).sum())

    @cached_property
    def has_giant(self) -> bool:
        """Whether one community has nearly all nodes."""
        return bool(self.sizes.max() > GIANT_SHARE * len(self.labels))

    def profiles(self, rows: Ints) -> sparse.csr_array:
        """Give ascending `rows` × communities: the weight of each node's edges there, in order."""
        adjacency = self.edges.matrix()
        profiles = (adjacency if len(rows) == len(self.labels) else adjacency[rows]) @ self._members
        profiles.sort_indices()
        return profiles

    @cached_property
    def length(self) -> float:
        """The description length in nats, beyond one community; below zero, it is structure."""
        return round(float(length_of(self._terms.sum(axis=1), self._totals)), 6)

    def lengths_within(self, parts: Ints) -> Floats:
        """Give the `length` of each component as if it were alone; `parts` labels those."""
        owners = np.empty(len(self), int)
        owners[self.labels] = parts
        links, counts = np.bincount(parts, np.diff(self.edges.indptr)), self._counts
        sums = [np.bincount(owners, row) for row in counts]
        totals = np.array([sums[2] / 2, links / 2, sums[3], *sums[5:]])
        terms = group_terms(counts, totals[:, owners])
        return length_of(np.array([np.bincount(owners, row) for row in terms]), totals).round(6)

    @cached_property
    def modularity(self) -> float:
        """Newman's modularity."""
        _, inner, expected, *_ = self._terms.sum(axis=1)
        return float((inner - expected) / self._totals[0])

    @cached_property
    def mixing(self) -> float:
        """The share of edges that ignore the communities; some of those land inside by chance."""
        _, inner, expected, *_ = self._terms.sum(axis=1)
        weight = self._totals[0]
        return float(min((max(weight - inner, 0) + 0.5) / (weight - expected + 1), 0.95))

    @cached_property
    def fitted_resolution(self) -> float:
        """The resolution at which modularity is this partition's likelihood (Newman, 2016)."""
        _, inner, expected, *_ = self._terms.sum(axis=1)
        inside = max(inner / expected, 1.0)
        return float((inside - self.mixing) / np.log(inside / self.mixing))

    @cached_property
    def _members(self) -> sparse.csr_array:
        return one_hot(self.labels, len(self))

    @cached_property
    def _counts(self) -> Floats:
        of_nodes = [
            self.edges.degrees,
            None,
            *side_rows(self.edges.net_degrees, self.edges.degrees),
        ]
        sums = [np.bincount(self.labels, values) for values in of_nodes]
        inner = [np.bincount(self.labels, row) for row in inner_counts(self.edges, self.labels)]
        return np.array([inner[0] / 2, inner[1] / 2, *sums])

    @cached_property
    def _totals(self) -> Floats:
        edges = self._counts[2].sum() / 2, len(self.edges.indices) / 2
        return np.array([*edges, len(self.labels), *self._counts[5:].sum(axis=1)])

    @cached_property
    def _terms(self) -> Floats:
        return group_terms(self._counts, self._totals)


def merged(partition: HardPartition, count: int | None = None) -> HardPartition:
    """Merge linked communities while that shortens the description, or else down to `count`."""
    blocks = Blocks.of_nodes(partition.edges.matrix(), partition.edges.net_degrees).grouped(
        partition.labels
    )
    return HardPartition.of(partition.edges, merge(blocks, count)[0][partition.labels])
