"""Cross-validation on the edges: each fold goes without an eighth of them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.core import Core
from graphcredal.search.held_out import Grouping, Tally, Tests, count_tests
from graphcredal.search.runs import Runs
from graphcredal.support.arrays import Floats, Ints, unsigned

#: The edges are dealt into this many parts. Further folds deal them again.
PARTS = 8
MOST_FOLDS = 16
# The folds together read about this many matrix entries; a large graph needs few folds.
_ALL_ENTRIES = 800_000


def affordable_folds(edges: Edges, most: int = MOST_FOLDS, entries: int = _ALL_ENTRIES) -> int:
    """Count the folds that together read so many `entries`: whole deals, or else an even number."""
    count = int(np.clip(entries // len(edges.indices), 2, most))
    return count // PARTS * PARTS or count // 2 * 2


class Folds:
    """Several copies of a graph's core, each with its own edges left out.

    The copies lie side by side as one graph: fold f has each node at f times their number further
    on. So one array of labels holds a partition of every fold.
    """

    def __init__(self, core: Core, runs: Runs, numbers: range) -> None:
        self.core, self.runs, self.numbers = core, runs, numbers
        self.size, self.count = len(core.sizes), len(numbers)
        edges, firsts = core.edges, {number // PARTS * PARTS for number in numbers}
        self._deals = {first: _dealt(edges, runs.rng("deal", first)) for first in firsts}
        rows = edges.at_rows(np.arange(self.size, dtype=np.int32))
        is_upper = rows < edges.indices
        out = [np.flatnonzero(self._is_out(fold) & is_upper) for fold in numbers]
        shifts = np.repeat(np.arange(self.count) * self.size, list(map(len, out)))
        entries = np.concatenate(out)
        ends = np.column_stack([rows[entries] + shifts, edges.indices[entries] + shifts]).ravel()
        sending = (1 + self.core.sides) / 2 if len(self.core.sides) else np.zeros(self.size)
        self._tests = Tests(unsigned(ends), edges.weights[entries], np.tile(sending, self.count))
        self.sizes = np.tile(self.core.sizes, self.count)
        self._degrees = np.tile(edges.matrix().sum(axis=1), self.count)

    def further(self, start: int, stop: int) -> "Folds":
        """Give the folds with other numbers."""
        return Folds(self.core, self.runs, range(start, stop))

    def partitions(
        self, find: Callable[[Edges, np.random.Generator], Iterable[Ints]]
    ) -> list[Sequence[Ints]]:
        """Let `find` give rows of labels for each fold, and list the folds within each row."""

        def run(fold: int) -> Iterable[Ints]:
            # Degrees stay in proportion, so that a node that lost every edge still has one.
            kept = self.core.edges.only(~self._is_out(fold)).scaled(1 - 1 / PARTS)
            return find(kept, self.runs.rng("fold", fold))

        return list(zip(*self.runs.workers.map("folds", run, self.numbers), strict=True))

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
        sums = self._sums(own, above or self._wholes, below or self._singles, places)
        return Tally(*(sums[0] if owners is None else sums.T))

    def tally_by_fold(self, own: Grouping) -> Tally:
        """Count the left-out edges of each fold apart."""
        return Tally(*self._sums(own, self._wholes, self._singles, self._wholes.labels).T)

    def _sums(self, own: Grouping, above: Grouping, below: Grouping, places: Ints) -> Floats:
        sums = np.zeros((places.max(initial=0) + 1, 4))
        count_tests(self._tests, above, own, below, unsigned(places), sums.ravel())
        # Each deal leaves the same edges out again.
        sums[:, 3] *= max(self.count / PARTS, 1)
        return sums

    def _is_out(self, fold: int) -> np.ndarray:
        return self._deals[fold // PARTS * PARTS] == fold % PARTS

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
