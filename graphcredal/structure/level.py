"""A hard partition of a graph, with the measures that judge it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import entr, xlogy

from graphcredal.structure.description import Blocks, group_terms, length_of
from graphcredal.structure.groups import as_labels, inner_counts
from graphcredal.structure.merging import merge
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.edges import Edges


@dataclass(frozen=True, eq=False)
class Level:
    """Labels for a graph's nodes, from 0 without gaps, and the resolution that found them."""

    edges: Edges
    labels: Ints
    resolution: float

    @classmethod
    def of(cls, edges: Edges, labels: Ints) -> "Level":
        """Take labels that no run found, and may have gaps, at the resolution that fits them."""
        labels = as_labels(labels)
        return cls(edges, labels, cls(edges, labels, 1.0).fitted_resolution)

    def measured(self, groups: Edges | None = None) -> "Level":
        """Read the edges, or the contracted `groups`, now and not when a measure is asked for."""
        # Not through the property, whose lock would let only one thread in at a time.
        vars(self)["_counts"] = self._count(groups)
        return self

    def at(self, resolution: float) -> "Level":
        """Give the same partition as found at another resolution, with what is known of it."""
        level = Level(self.edges, self.labels, resolution)
        vars(level).update(vars(self), resolution=resolution)
        return level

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
    def is_dust(self) -> bool:
        """Whether most nodes are alone or in a pair."""
        return bool(2 * self.sizes[self.sizes <= 2].sum() > len(self.labels))

    @cached_property
    def has_giant(self) -> bool:
        """Whether one community has nearly all nodes."""
        return bool(self.sizes.max() > 0.8 * len(self.labels))

    @cached_property
    def length(self) -> float:
        """The description length in nats, beyond one community; below zero, it is structure."""
        return round(float(length_of(self._terms.sum(axis=1), self._totals)), 6)

    @cached_property
    def gain(self) -> float:
        """The log-likelihood gained on one community, before the labels are paid for."""
        _, inner, expected, *_ = self._terms
        outer = max(self._totals[0] - inner.sum(), 0)
        between = xlogy(outer, outer / max(self._totals[0] - expected.sum(), 1e-9))
        return float(xlogy(inner, inner / expected).sum() + between)

    @cached_property
    def map_length(self) -> float:
        """The map equation beyond one community, in nats, for a walk of one step for each edge."""
        inner, _, volumes = self._counts[:3] / (2 * self._totals[0])
        exits = np.maximum(volumes - 2 * inner, 0)
        codes = xlogy(exits + volumes, exits + volumes) - 2 * xlogy(exits, exits)
        return float((xlogy(exits.sum(), exits.sum()) + codes.sum()) * self._totals[0])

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
        return float(min((weight - inner + 0.5) / (weight - expected + 1), 0.95))

    @cached_property
    def fitted_resolution(self) -> float:
        """The resolution at which modularity is this partition's likelihood (Newman, 2016)."""
        _, inner, expected, *_ = self._terms.sum(axis=1)
        inside = max(inner / expected, 1.0)
        return float((inside - self.mixing) / np.log(inside / self.mixing))

    @cached_property
    def _counts(self) -> Floats:
        return self._count()

    def _count(self, groups: Edges | None = None) -> Floats:
        leans = self.edges.leans
        of_nodes = [self.edges.degrees, None, *([leans, np.sign(leans)] if len(leans) else [])]
        sums = [np.bincount(self.labels, values) for values in of_nodes]
        if groups is None:
            inner = [np.bincount(self.labels, row) for row in inner_counts(self.edges, self.labels)]
        else:
            inner = [groups.degrees - groups.matrix().sum(axis=1)] * 2
        return np.array([inner[0] / 2, inner[1] / 2, *sums])

    @cached_property
    def _totals(self) -> Floats:
        edges = self._counts[2].sum() / 2, len(self.edges.indices) / 2
        return np.array([*edges, len(self.labels), *self._counts[5:].sum(axis=1)])

    @cached_property
    def _terms(self) -> Floats:
        return group_terms(self._counts, self._totals)


def merged(level: Level, count: int | None = None) -> Level:
    """Merge linked communities while that shortens the description, or else down to `count`."""
    blocks = Blocks.of_nodes(level.edges.matrix(), level.edges.leans).grouped(level.labels)
    return Level.of(level.edges, merge(blocks, count)[0][level.labels])
