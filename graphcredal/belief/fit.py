"""What a method returns: arrays, with a typed record of what is per node and per community."""

from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.medoids import medoid_rows
from graphcredal.errors import Caveat
from graphcredal.support.arrays import Ints, Node, one_hot


class PerCommunity(TypedDict, total=False):
    """The details that have an entry for each community, and so follow it to a new number."""

    names: list[Any]
    stability: list[float]
    p_value: list[float]
    #: The number of another community, or None.
    joins: list[int | None]
    rate: list[float]
    centers: list[list[float]]
    prototypes: list[list[tuple[Node, float]]]


@dataclass(frozen=True, eq=False)
class Fit:
    """A credal partition of rows, before they get the caller's names."""

    table: MassTable
    #: The row that stands for each community; -1 only among new objects, if it has none of them.
    medoids: Ints
    objective: float = 0.0
    n_iter: int = 0
    converged: bool = True
    #: The options that were left to be fitted to the data.
    params: dict[str, Any] = field(default_factory=dict)
    #: What was found of the run as a whole.
    details: dict[str, Any] = field(default_factory=dict)
    per_community: PerCommunity = field(default_factory=PerCommunity)
    #: Rows × communities, once a graph has given them.
    shares: sparse.csr_array | None = None
    #: Each row's one community, unless that is simply the most probable.
    labels: Ints | None = None
    caveats: tuple[Caveat, ...] = ()
    #: What a set means, unless the method settles that.
    set_meaning: str | None = None

    @classmethod
    def of_outliers(cls, size: int) -> "Fit":
        """Give the fit that has no community."""
        return cls(MassTable.of([()], np.ones((size, 1)), 0), np.zeros(0, int))

    @classmethod
    def of_labels(cls, labels: Ints, adjacency: sparse.csr_array) -> "Fit":
        """Give the fit that is certain of some labels, which run from 0, with -1 for an outlier."""
        count = int(labels.max(initial=-1)) + 1
        table = MassTable.of([(), *zip(range(count))], one_hot(labels + 1, count + 1), count)
        return cls(table, medoid_rows(adjacency, table.members()))

    def with_caveats(self, *caveats: Caveat) -> "Fit":
        """Give a copy that has more to say."""
        return replace(self, caveats=(*self.caveats, *caveats))

    def reordered(self, order: Ints) -> "Fit":
        """List the communities in a new order."""
        if np.array_equal(order, np.arange(len(order))):
            return self
        numbers = np.argsort(order)
        return replace(
            self,
            table=MassTable.in_order(self.table.sets[:, order].sorted_indices(), self.table.masses),
            medoids=self.medoids[order],
            per_community=placed({}, self.per_community, numbers.tolist(), len(order)),
            shares=None if self.shares is None else self.shares[:, order].sorted_indices(),
            labels=None if self.labels is None else np.append(numbers, -1)[self.labels],
        )


def placed(whole: PerCommunity, part: PerCommunity, numbers: list[int], count: int) -> PerCommunity:
    """Write the entries of `part` over those of `whole`, at the new `numbers` of its communities.

    The lists get the length `count`, with None where neither has an entry.
    """
    old: Any = whole
    new: Any = part | {}
    if "joins" in new:
        new["joins"] = [None if other is None else numbers[other] for other in new["joins"]]
    merged: Any = {}
    for name in old | new:
        merged[name] = [*old.get(name, ()), *[None] * count][:count]
        for number, entry in zip(numbers, new.get(name, ()), strict=False):
            merged[name][number] = entry
    return merged
