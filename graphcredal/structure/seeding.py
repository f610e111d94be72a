"""The hard partition that the sweeps start from: the shortest description that can be found."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from graphcredal.structure.description import MARGIN, Blocks, renumbered
from graphcredal.structure.leiden import leiden, subdivide
from graphcredal.structure.louvain import louvain_levels
from graphcredal.structure.merging import merge
from graphcredal.structure.splitting import (
    Cut,
    Judge,
    forced_split_changes,
    local_split_changes,
    split,
    split_changes,
)
from graphcredal.support.arrays import Bools, Floats, Ints

# Starts are added, and polished, while together they cover no more matrix entries than this.
_START_BUDGET = 160_000
_MOST_STARTS = 8
_MOVES = 3
_FORCED_MOVES = 15
_MOST_ROUNDS = 6
_LEAST_GAIN = 1e-3
# A community with at most this share of the volume is also split on its own evidence.
_SMALL_SHARE = 0.04
_LOCAL_RESOLUTIONS = (0.6, 1.2)
# Up to this many entries, the starts are Leiden's, and every round revisits every community.
_THOROUGH_ENTRIES = 200_000
# Beyond that, a community found whole is cut again only if its size has changed by this share.
_CHANGED_SHARE = 0.1


class Seed(NamedTuple):
    """A hard partition, and the graph grouped by it."""

    labels: Ints
    blocks: Blocks


@dataclass(frozen=True, eq=False)
class Seeder:
    """Searches hard partitions with modularity starts, node moves, merges and splits."""

    adjacency: sparse.csr_array
    rng: np.random.Generator
    pool: Executor
    threads: int
    tick: Callable[[str], None]
    move: Callable[..., Ints]

    @cached_property
    def nodes(self) -> Blocks:
        """The graph, ungrouped."""
        return Blocks.of_nodes(self.adjacency)

    @cached_property
    def components(self) -> Seed:
        """The partition that claims nothing: a community for each component."""
        return self.grouped(connected_components(self.adjacency, connection="strong")[1])

    def grouped(self, labels: Ints) -> Seed:
        """Group the graph by labels, which may have gaps."""
        labels = renumbered(labels)
        return Seed(labels, self.nodes.grouped(labels))

    @cached_property
    def starts(self) -> list[Seed]:
        """Partitions of high modularity at several resolutions, best first."""
        # Modularity cannot see communities below √m edges, so larger graphs need more resolution.
        finest = max(np.sqrt(self.adjacency.nnz) / 12, 2)
        resolutions = np.geomspace(0.4, finest, max(self._effort, 2)).tolist()
        # In a dense graph, only resolutions close to one give neither one group nor dust.
        resolutions[np.abs(np.log(resolutions[:-1])).argmin()] = 1.0
        runs = [self.pool.submit(self._start, r, self._seed()) for r in resolutions]
        seeds = []
        for run in runs:
            seeds.append(run.result())
            self.tick("seeding")
        return sorted(seeds, key=_rank)

    @cached_property
    def best(self) -> Seed:
        """The best partition of any count, or no split where none is worth its description."""
        best = min(map(self._polish, self.starts[: self._effort]), key=_rank)
        unsplit = self.components
        if best.blocks.length >= unsplit.blocks.length and len(unsplit.blocks) == 1:
            # In a sparse graph, a few huge communities only pay off once nodes have long moved.
            halved = self._polish(self._resize(self.starts[0], 2))
            best = halved if halved.blocks.length < unsplit.blocks.length else best
        margin = MARGIN if len(unsplit.blocks) == 1 else 0
        worthwhile = best.blocks.length < unsplit.blocks.length + margin
        return self._separate(best if worthwhile and best.blocks.modularity > 1e-9 else unsplit)

    def promise(self) -> tuple[bool, float]:
        """Rank this reading of the weights among others; a large graph is judged by its starts."""
        return _rank(self.best if self.adjacency.nnz <= _THOROUGH_ENTRIES else self.starts[0])

    def with_count(self, count: int) -> Seed:
        """Merge or split the best partition, and the starts, to exactly `count` communities."""
        if count <= len(self.components.blocks):
            return self.components
        if len(self.best.blocks) == count:
            return self.best
        resized = [self._resize(seed, count) for seed in [self.best, *self.starts[: self._effort]]]
        return min(resized, key=lambda s: round(s.blocks.length + s.blocks.size_savings.sum(), 6))

    @cached_property
    def _effort(self) -> int:
        return int(np.clip(_START_BUDGET // self.adjacency.nnz, 1, _MOST_STARTS))

    @cached_property
    def _whole_sizes(self) -> Floats:
        """For each node, the size of its community when no cut of that was clear; else zero."""
        return np.zeros(len(self.nodes))

    def _start(self, resolution: float, leiden_seed: int) -> Seed:
        if self.adjacency.nnz <= _THOROUGH_ENTRIES:
            return self.grouped(leiden(self.adjacency, resolution, leiden_seed))
        return min((Seed(*level) for level in louvain_levels(self.nodes, resolution)), key=_rank)

    def _polish(self, seed: Seed) -> Seed:
        """Split, move and merge for as long as the description keeps getting shorter."""
        visited = [seed, self._merge(self._move(seed))]
        untested = np.ones(len(seed.labels), bool)
        for _ in range(_MOST_ROUNDS):
            before = visited[-1]
            chosen = np.bincount(before.labels, untested) > before.blocks.sizes / 2
            cuts = self._cuts(before, chosen)
            finer = self._split(before, cuts, split_changes)
            if self.adjacency.nnz > _THOROUGH_ENTRIES:
                untested = _shrunk(before, finer)
                self._note_whole(before, chosen, cuts)
            after = self._merge(self._move(finer, np.flatnonzero(untested)))
            visited = [min([*visited, finer], key=_rank), after]
            self.tick("splitting")
            if after.blocks.length > before.blocks.length - _LEAST_GAIN * abs(before.blocks.length):
                break
        return min(visited, key=_rank)

    def _note_whole(self, seed: Seed, chosen: Bools, cuts: list[Cut]) -> None:
        local = np.min([cut.changes(seed.blocks, local_split_changes) for cut in cuts], axis=0)
        rows = (chosen & (local >= 0))[seed.labels]
        self._whole_sizes[rows] = seed.blocks.sizes[seed.labels[rows]]

    def _separate(self, seed: Seed) -> Seed:
        """Split the small communities that have clear communities of their own."""
        untested = np.abs(self._whole_sizes / seed.blocks.sizes[seed.labels] - 1) > _CHANGED_SHARE
        while untested.any():
            small = seed.blocks.counts[2] <= _SMALL_SHARE * 2 * seed.blocks.totals[0]
            changed = np.bincount(seed.labels, untested) > _CHANGED_SHARE * seed.blocks.sizes
            finer = self._split(seed, self._cuts(seed, small & changed), local_split_changes)
            seed, untested = finer, _shrunk(seed, finer)
            self.tick("splitting")
        return seed

    def _move(self, seed: Seed, rows: Ints | None = None, *, forced: bool = False) -> Seed:
        """Let nodes choose one community each, by the model's own sweeps."""
        if rows is not None and not len(rows):
            return seed
        sweeps = _FORCED_MOVES if forced else _MOVES
        moved = self.move(self.adjacency, seed, rows, sweeps, self.rng, sizes_matter=not forced)
        return self.grouped(moved)

    def _merge(self, seed: Seed, count: int | None = None) -> Seed:
        numbers, blocks = merge(seed.blocks, count)
        return Seed(numbers[seed.labels], blocks)

    def _cuts(self, seed: Seed, chosen: Bools, fineness: float = 1.0) -> list[Cut]:
        runs = [(fineness * resolution, self._seed()) for resolution in _LOCAL_RESOLUTIONS]
        found = subdivide(self.adjacency, seed.labels, chosen, runs, self.pool)
        return list(self.pool.map(partial(Cut.of, self.nodes, seed.labels), found))

    def _split(self, seed: Seed, cuts: list[Cut], judge: Judge, wanted: int = 0) -> Seed:
        labels = split(*seed, cuts, judge, wanted)
        return seed if labels is None else self.grouped(labels)

    def _resize(self, seed: Seed, count: int) -> Seed:
        fineness = 1.0
        while (wanted := count - len(seed.blocks)) > 0:
            cuts = self._cuts(seed, seed.blocks.sizes > 1, fineness)
            finer = self._split(seed, cuts, forced_split_changes, wanted)
            if len(finer.blocks) == len(seed.blocks):
                fineness *= 1.2
            # Past this, Leiden has nothing left to cut along.
            seed = finer if fineness < 100 else self.grouped(np.arange(len(seed.labels)))
        seed = self._merge(seed, count)
        moved = self._move(seed, forced=True)
        self.tick("resizing")
        return moved if len(moved.blocks) == count else seed

    def _seed(self) -> int:
        return int(self.rng.integers(1 << 62))


def _shrunk(before: Seed, after: Seed) -> Bools:
    """Mark the nodes whose community was split."""
    return after.blocks.sizes[after.labels] < before.blocks.sizes[before.labels]


def _rank(seed: Seed) -> tuple[bool, float]:
    """Order by description length, with partitions that group nothing last."""
    return seed.blocks.modularity <= 1e-9, round(seed.blocks.length, 6)
