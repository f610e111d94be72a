"""Splits of communities, judged by description length."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from graphcredal.structure.description import Blocks, group_terms, length_of
from graphcredal.support.arrays import Floats, Ints, entry_rows, one_hot

#: From communities, their parts and each part's community, to each community's change in length.
Judge: TypeAlias = Callable[[Blocks, Blocks, Ints], Floats]

#: The nats that a split must save on a community's own evidence.
LOCAL_MARGIN = 3.0


class Cut(NamedTuple):
    """One way to cut each community: each node's part, each part's community, and the parts."""

    finer: Ints
    parents: Ints
    parts: Blocks | None

    @classmethod
    def of(cls, nodes: Blocks, labels: Ints, finer: Ints) -> "Cut":
        """Group the graph by `finer`, unless that cuts nothing."""
        parents = np.empty(finer.max() + 1, np.int64)
        parents[finer] = labels
        return cls(finer, parents, nodes.grouped(finer) if finer.max() > labels.max() else None)

    def changes(self, blocks: Blocks, judge: Judge) -> Floats:
        """Give each community's change in length; infinite where it is not cut."""
        if self.parts is None:
            return np.full(len(blocks), np.inf)
        changes = judge(blocks, self.parts, self.parents)
        return np.where(np.bincount(self.parents) > 1, changes, np.inf)


def split(
    labels: Ints, blocks: Blocks, cuts: list[Cut], judge: Judge, wanted: int = 0
) -> Ints | None:
    """Make the splits that `judge` finds shorter, or the best that add `wanted` communities.

    Returns labels with gaps, or None if nothing is split.
    """
    changes = np.array([cut.changes(blocks, judge) for cut in cuts])
    which, changes = changes.argmin(axis=0), changes.min(axis=0)
    accepted = changes < (np.inf if len(blocks) == 1 else 0)
    if wanted:
        added = np.choose(which, [np.bincount(cut.parents) for cut in cuts]) - 1
        order = np.argsort(changes / np.maximum(added, 1), kind="stable")
        accepted[order] = (np.cumsum(added[order]) - added[order] < wanted) & (added[order] > 0)
    if not accepted.any():
        return None
    finer = (which[labels] + 1) * len(labels) + np.choose(which[labels], [c.finer for c in cuts])
    return np.where(accepted[labels], finer, labels)


def split_changes(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
    """For each community: how the graph's description changes if it is cut into its `parts`."""
    return blocks.change(blocks.terms, parts.terms @ one_hot(parents, len(blocks)))


def forced_split_changes(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
    """For each community: the likelihood lost if it is cut; see `Blocks.size_savings`."""
    sizes = np.bincount(parents, parts.size_savings) - blocks.size_savings
    return split_changes(blocks, parts, parents) + sizes


def local_split_changes(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
    """For each community: how its description changes if it is cut, were it the whole graph.

    Next to a large sparse graph, any few edges between two small groups look like a reason to
    join them. Next to the groups' own density, they do not.
    """
    rows = entry_rows(parts.weights)
    siblings = parents[rows] == parents[parts.weights.indices]
    counts, totals = parts.counts.copy(), blocks.counts[[0, 1, 3]]
    counts[2] = np.bincount(rows[siblings], parts.weights.data[siblings], len(parts))
    sums = group_terms(counts, totals[:, parents]) @ one_hot(parents, len(blocks))
    return np.where(sums[1] > sums[2], length_of(sums, totals) + LOCAL_MARGIN, np.inf)
