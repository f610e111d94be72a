"""The description length of a hard partition: the criterion that decides how many communities."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from graphcredal.support.arrays import Floats, Ints, one_hot

#: A split may be this many nats longer than no split and still be reported, since a small graph
#: can hardly pay for its labels.
MARGIN = 10.0
#: Small random graphs have splits about 10 nats longer than none; Karate's factions are 5 longer.
WEAK_LENGTH = 6.0
#: A tiny random graph hardly ever has a split whose description is as short as this.
CHANCE_LENGTH = 4.0


@dataclass(frozen=True, eq=False)
class Blocks:
    """A graph with its nodes grouped: the weight and the edges between groups, and their sizes."""

    weights: sparse.csr_array
    links: sparse.csr_array
    sizes: Floats
    #: The rows of `side_rows`, summed by group.
    surpluses: Floats

    @classmethod
    def of_nodes(
        cls, adjacency: sparse.csr_array, net_degrees: Sequence[float] | Floats = ()
    ) -> "Blocks":
        """Put each node in a group of its own."""
        links = adjacency if (adjacency.data == 1).all() else adjacency.sign()
        size = adjacency.shape[0]
        rows = side_rows(np.asarray(net_degrees), adjacency.sum(axis=1)) if len(net_degrees) else []
        return cls(adjacency, links, np.ones(size), np.reshape(rows, (len(rows), size)))

    def __len__(self) -> int:
        return len(self.sizes)

    def grouped(self, labels: Ints) -> "Blocks":
        """Join the groups that have the same label; labels run from 0 without gaps."""
        count = int(labels.max()) + 1
        gather = one_hot(labels, count).T.tocsr()
        columns = labels.astype(np.int32)

        def joined(matrix: sparse.csr_array) -> sparse.csr_array:
            parts = matrix.data, columns[matrix.indices], matrix.indptr
            return gather @ sparse.csr_array(parts, shape=(len(self), count))

        weights = joined(self.weights)
        links = weights if self.links is self.weights else joined(self.links)
        return Blocks(weights, links, gather @ self.sizes, (gather @ self.surpluses.T).T)

    @cached_property
    def counts(self) -> Floats:
        """For each group: inner weight, inner edges, volume and size."""
        inner = self.weights.diagonal() / 2, self.links.diagonal() / 2
        return np.array([*inner, self.weights.sum(axis=1), self.sizes, *self.surpluses])

    @cached_property
    def totals(self) -> Floats:
        """The graph's weight, edges and nodes."""
        edges = self.weights.data.sum() / 2, self.links.data.sum() / 2
        return np.array([*edges, self.sizes.sum(), *self.surpluses[1:].sum(axis=1)])

    @cached_property
    def terms(self) -> Floats:
        """Each group's `group_terms`."""
        return group_terms(self.counts, self.totals)

    @cached_property
    def length(self) -> float:
        """The nats that this grouping takes beyond no grouping; below zero, it is structure."""
        return float(length_of(self.terms.sum(axis=1), self.totals))

    @cached_property
    def size_savings(self) -> Floats:
        """What each group's size saves on the labels.

        Adding it back leaves the likelihood, which is the fair judge at a given count: the
        shortest way to state one more community is to make it a single node.
        """
        return gammaln(self.sizes + 1)

    def change(self, old_terms: Floats, new_terms: Floats) -> Floats:
        """For each column: how the length changes when the new terms replace the old."""
        sums = self.terms.sum(axis=1, keepdims=True) - old_terms + new_terms
        return length_of(sums, self.totals) - self.length


def side_rows(net_degrees: Floats, degrees: Floats) -> list[Floats]:
    """List each node's net degree, if any; and its side too, if every edge joins two modes."""
    if not len(net_degrees):
        return []
    return (
        [net_degrees, np.sign(net_degrees)]
        if np.allclose(np.abs(net_degrees), degrees, 1e-9, 0)
        else [net_degrees]
    )


def group_terms(counts: Floats, totals: Floats) -> Floats:
    """Give each group's part of the six sums from which `length_of` finds the length."""
    inner, links, volume, size, *by_side = counts
    net = by_side[0] if by_side else 0
    expected = np.maximum((volume**2 - net**2) / np.maximum(4 * totals[0], 1e-100), 1e-200)
    pairs = _pairs(size, *by_side[1:])
    saved = xlogy(inner, inner / expected) + _simple_graph_gain(links, pairs) + gammaln(size + 1)
    return np.array([saved, inner, expected, links, pairs, np.ones(len(size))])


def length_of(sums: Floats, totals: Floats) -> Any:
    """Give the cost of the labels and edge counts, less the likelihood that they buy.

    The likelihood is that of a degree-corrected planted partition with a density for each group.
    """
    saved, inner, expected, links, pairs, count = sums
    weight, all_links, n, *surplus = totals
    outer, all_pairs = np.maximum(weight - inner, 0), _pairs(n, *surplus)
    labels = gammaln(n + 1) + _log_choose(n - 1, count - 1) - gammaln(count + 1)
    edge_counts = _log_choose(inner + count - 1, count - 1) + np.log1p(weight) * (count > 1)
    between = xlogy(outer, outer / np.maximum(weight - expected, 1e-9))
    between += _simple_graph_gain(all_links - links, all_pairs - pairs)
    return labels + edge_counts - saved - between + _simple_graph_gain(all_links, all_pairs)


def _pairs(size: Any, surplus: Any = None) -> Any:
    """Count the pairs that could be linked; with two modes, one side has a `surplus` of nodes."""
    return size * (size - 1) / 2 if surplus is None else (size**2 - surplus**2) / 4


def _simple_graph_gain(links: Any, pairs: Any) -> Any:
    """Give what a Bernoulli likelihood gains on a Poisson one, which underrates dense groups."""
    absent = np.maximum(pairs - links, 0)
    return links + xlogy(absent, absent / np.maximum(pairs, 1))


def _log_choose(n: Any, k: Any) -> Any:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)


def renumbered(labels: Ints) -> Ints:
    """Close the gaps in labels, and keep their order."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
