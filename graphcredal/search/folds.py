"""Cross-validation on the edges: each fold goes without an eighth of them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.core import Core
from graphcredal.search.held_out import Grouping, Tally, Tests, count_tests
from graphcredal.search.runs import Runs
from graphcredal.support.arrays import Ints, unsigned

#: The edges are dealt into this many parts. Further folds deal them again.
PARTS = 8
MOST_FOLDS = 16
# The folds together read about this many matrix entries; a large graph needs few folds.
_ALL_ENTRIES = 800_000


class Folds:
    """Several copies of a graph's core, each with its own edges left out.

    The copies lie side by side as one graph: fold f has each node at f times their number further
    on. So one array of labels holds a partition of every fold.
    """

    def __init__(self, edges: Edges, runs: Runs, most: int) -> None:
        self.core, self.runs = Core.of(edges), runs
        core, self.size = self.core.edges, len(self.core.sizes)
        count = int(np.clip(_ALL_ENTRIES // len(edges.indices), 2, most))
        self.count = count // PARTS * PARTS or count // 2 * 2
        self._deals = [_dealt(core, runs.rng("deal", at)) for at in range(0, self.count, PARTS)]
        rows = core.at_rows(np.arange(self.size, dtype=np.int32))
        is_upper = rows < core.indices
        out = [np.flatnonzero(self._is_out(fold) & is_upper) for fold in range(self.count)]
        shifts = np.repeat(np.arange(self.count) * self.size, list(map(len, out)))
        entries = np.concatenate(out)
        ends = np.column_stack([rows[entries] + shifts, core.indices[entries] + shifts]).ravel()
        sending = (1 + self.core.sides) / 2 if len(self.core.sides) else np.zeros(self.size)
        self._tests = Tests(unsigned(ends), core.weights[entries], np.tile(sending, self.count))
        self.sizes = np.tile(self.core.sizes, self.count)
        self._degrees = np.tile(core.matrix().sum(axis=1), self.count)

    def partitions(
        self, find: Callable[[Edges, np.random.Generator], Iterable[Ints]]
    ) -> list[Sequence[Ints]]:
        """Let `find` give rows of labels for each fold, and list the folds within each row."""

        def run(fold: int) -> Iterable[Ints]:
            # Degrees stay in proportion, so that a node that lost every edge still has one.
            kept = self.core.edges.only(~self._is_out(fold)).scaled(1 - 1 / PARTS)
            return find(kept, self.runs.rng("fold", fold))

        return list(zip(*self.runs.workers.map("folds", run, range(self.count)), strict=True))

    def joined(self, partitions: Sequence[Ints]) -> Ints:
        """Give one array of labels for a partition of each fold."""
        labels = np.array(partitions, np.int32)
        counts = labels.max(axis=1, keepdims=True) + 1
        labels += counts.cumsum(axis=0, dtype=np.int32) - counts
        return labels.ravel()

    def grouping(self, labels: Ints) -> Grouping:
        """Add up the degree that a node could link to in each community."""
        if not len(self.core.sides):
            return Grouping(unsigned(labels), np.bincount(labels, self._degrees).repeat(2))
        sent = self._degrees * self._tests.sending
        volumes = [np.bincount(labels, own) for own in (sent, self._degrees - sent)]
        return Grouping(unsigned(labels), np.column_stack(volumes).ravel())

    def tally(
        self,
        own: Grouping,
        above: Grouping | None = None,
        below: Grouping | None = None,
        owners: Ints | None = None,
    ) -> Tally:
        """Count the left-out edges that fall inside communities: all, or by their ends' `owners`.

        Given a coarser and a finer partition, only edges count that lie inside a community
        `above` and between two `below`: those are what a partition between them claims to explain.
        """
        places = np.zeros(0, int) if owners is None else np.tile(owners, self.count)
        sums = np.zeros((places.max(initial=0) + 1, 4))
        above, below = above or self._wholes, below or self._singles
        count_tests(self._tests, above, own, below, unsigned(places), sums.ravel())
        # Each deal leaves the same edges out again.
        sums[:, 3] *= max(self.count / PARTS, 1)
        return Tally(*(sums[0] if owners is None else sums.T))

    def _is_out(self, fold: int) -> np.ndarray:
        return self._deals[fold // PARTS] == fold % PARTS

    @cached_property
    def _wholes(self) -> Grouping:
        return self.grouping(np.arange(self.count).repeat(self.size))

    @cached_property
    def _singles(self) -> Grouping:
        return self.grouping(np.arange(self.count * self.size))


def _dealt(edges: Edges, rng: np.random.Generator) -> Ints:
    """Give each entry a random part, the same in both directions of an edge."""
    draws = rng.integers(1 << 32, size=len(edges.degrees), dtype=np.uint32) | np.uint32(1)
    products = edges.at_rows(draws) * draws[edges.indices]
    # Even parts, since on a small graph an empty or a double one would upset the folds.
    sample = np.sort(products[:: len(products) // 4096 + 1])
    cuts = sample[np.arange(1, PARTS) * len(sample) // PARTS] if len(sample) else sample
    return sum((products >= cut for cut in cuts), np.zeros(len(products), np.uint8))
