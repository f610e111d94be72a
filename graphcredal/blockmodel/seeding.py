"""The hard partition that the sweeps start from: the shortest description that can be found."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from graphcredal.arrays import Bools, Floats, Ints
from graphcredal.blockmodel.description import MARGIN, Blocks, renumbered
from graphcredal.blockmodel.regroup import (
    forced_split_changes,
    leiden,
    local_split_changes,
    merge,
    split_changes,
    subdivide,
)
from graphcredal.blockmodel.sweeps import Sweeper

# Starts are added, and polished, while together they cover no more matrix entries than this.
_START_BUDGET = 160_000
_MOST_STARTS = 8
_MOVES = 3
_FORCED_MOVES = 15
_MOST_ROUNDS = 6
_LEAST_GAIN = 1e-3
# A community with at most this share of the volume is also split on its own evidence, if that
# saves this many nats.
_SMALL_SHARE = 0.04
_LOCAL_MARGIN = 3.0
_LOCAL_RESOLUTIONS = (0.6, 1.2)
# Up to this many entries, every round revisits every community, not only those just split.
_THOROUGH_ENTRIES = 200_000


class Seed(NamedTuple):
    """A hard partition, and the graph grouped by it."""

    labels: Ints
    blocks: Blocks


@dataclass(frozen=True, eq=False)
class Seeder:
    """Searches hard partitions with Leiden starts, node moves, merges and splits."""

    adjacency: sparse.csr_array
    rng: np.random.Generator
    pool: Executor
    threads: int
    tick: Callable[[str], None]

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
        """Leiden's partitions at several resolutions, best first."""
        # Modularity cannot see communities below √m edges, so larger graphs need more resolution.
        scale = np.sqrt(self.adjacency.nnz)
        if self._effort > 2:
            resolutions = np.geomspace(0.4, max(scale / 12, 2), self._effort).tolist()
            # In a dense graph, only resolutions close to one give neither one group nor dust.
            resolutions[np.abs(np.log(resolutions)).argmin()] = 1.0
        else:
            resolutions = [1.0, max(scale / 50, 2)]
        runs = [self.pool.submit(leiden, self.adjacency, r, self._seed()) for r in resolutions]
        seeds = []
        for run in runs:
            seeds.append(self.grouped(run.result()))
            self.tick("seeding")
        return _ranked(seeds)

    @cached_property
    def best(self) -> Seed:
        """The best partition of any count, or no split where none is worth its description."""
        best = _ranked([self._polish(seed) for seed in self.starts[: self._effort]])[0]
        unsplit = self.components
        margin = MARGIN if len(unsplit.blocks) == 1 else 0
        worthwhile = best.blocks.length < unsplit.blocks.length + margin
        return self._separate(best if worthwhile and best.blocks.modularity > 1e-9 else unsplit)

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

    def _polish(self, seed: Seed) -> Seed:
        """Split, move and merge for as long as the description keeps getting shorter."""
        visited = [seed, self._merge(self._move(seed))]
        untested = np.ones(len(seed.labels), bool)
        for _ in range(_MOST_ROUNDS):
            before = visited[-1]
            chosen = np.bincount(before.labels, untested) > before.blocks.sizes / 2
            split = self._split(before, chosen)
            if self.adjacency.nnz > _THOROUGH_ENTRIES:
                untested = _shrunk(before, split)
            after = self._merge(self._move(split, np.flatnonzero(untested)))
            visited = [_ranked([*visited, split])[0], after]
            self.tick("splitting")
            if after.blocks.length > before.blocks.length - _LEAST_GAIN * abs(before.blocks.length):
                break
        return _ranked(visited)[0]

    def _separate(self, seed: Seed) -> Seed:
        """Split the small communities that have clear communities of their own."""

        def clearly(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
            return local_split_changes(blocks, parts, parents) + _LOCAL_MARGIN

        untested = np.ones(len(seed.labels), bool)
        while untested.any():
            small = seed.blocks.counts[2] <= _SMALL_SHARE * 2 * seed.blocks.totals[0]
            finer = self._split(seed, small & (np.bincount(seed.labels, untested) > 0), clearly)
            seed, untested = finer, _shrunk(seed, finer)
            self.tick("splitting")
        return seed

    def _move(self, seed: Seed, rows: Ints | None = None, *, forced: bool = False) -> Seed:
        """Let nodes choose one community each, by the model's own sweeps."""
        if rows is not None and not len(rows):
            return seed
        sweeper = Sweeper(self.adjacency, seed.labels, self.pool, self.threads)
        sweeper.mixing, sweeper.sizes_matter = seed.blocks.mixing, not forced
        if rows is not None:
            sweeper.unrest[:] = 0
            sweeper.unrest[rows] = np.inf
        for _ in range(_FORCED_MOVES if forced else _MOVES):
            sweeper.sweep(sweeper.restless(), 0, self.rng)
        chosen = sweeper.beliefs.candidates[:, 0]
        return self.grouped(np.where(chosen >= 0, chosen, seed.labels))

    def _merge(self, seed: Seed, count: int | None = None) -> Seed:
        numbers, blocks = merge(seed.blocks, count)
        return Seed(numbers[seed.labels], blocks)

    def _split(
        self,
        seed: Seed,
        chosen: Bools,
        judge: Callable[[Blocks, Blocks, Ints], Floats] = split_changes,
        *,
        wanted: int = 0,
        fineness: float = 1.0,
    ) -> Seed:
        """Make the splits that `judge` finds shorter, or the best that add `wanted` pieces."""

        def cut(resolution: float, leiden_seed: int) -> tuple[Ints, Floats, Ints]:
            finer = subdivide(self.adjacency, seed.labels, chosen, resolution, leiden_seed)
            parents = np.empty(finer.max() + 1, np.int64)
            parents[finer] = seed.labels
            pieces, changes = np.bincount(parents), np.full(len(chosen), np.inf)
            if pieces.max() > 1:
                changes[pieces > 1] = judge(seed.blocks, self.nodes.grouped(finer), parents)[
                    pieces > 1
                ]
            return finer, changes, pieces

        resolutions = [fineness * resolution for resolution in _LOCAL_RESOLUTIONS]
        cuts = self.pool.map(cut, resolutions, [self._seed() for _ in resolutions])
        finer, changes, pieces = map(np.array, zip(*cuts, strict=True))
        which = changes.argmin(axis=0)
        changes, added = changes.min(axis=0), pieces[which, np.arange(len(chosen))] - 1
        accepted = changes < (np.inf if len(seed.blocks) == 1 else 0)
        if wanted:
            order = np.argsort(changes / np.maximum(added, 1), kind="stable")
            accepted[order] = (np.cumsum(added[order]) - added[order] < wanted) & (added[order] > 0)
        if not accepted.any():
            return seed
        size, cut_of = len(seed.labels), which[seed.labels]
        new_labels = (cut_of + 1) * size + finer[cut_of, np.arange(size)]
        return self.grouped(np.where(accepted[seed.labels], new_labels, seed.labels))

    def _resize(self, seed: Seed, count: int) -> Seed:
        fineness = 1.0
        while (wanted := count - len(seed.blocks)) > 0:
            finer = self._split(
                seed, seed.blocks.sizes > 1, forced_split_changes, wanted=wanted, fineness=fineness
            )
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


def _ranked(seeds: list[Seed]) -> list[Seed]:
    """Sort by description length, with partitions that group nothing last."""
    return sorted(seeds, key=lambda s: (s.blocks.modularity <= 1e-9, round(s.blocks.length, 6)))
