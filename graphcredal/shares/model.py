"""The model behind shares: each edge arises in one community (Ball, Karrer and Newman, 2011).

An edge between i and j arises in community k with odds x(i, k) x(j, k) / V(k). Here x(i, k) is the
weight of i's edges that arise in k, and V(k) is the sum of that over all nodes. Each follows from
the other, so they are found in turns.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.shares import kernels
from graphcredal.shares.kernels import MOST_OFFERED, Block, OpenEdges, Slots
from graphcredal.support.arrays import (
    Bools,
    Floats,
    Ints,
    among_largest,
    entry_rows,
    narrow,
    normalised,
    unsigned,
)
from graphcredal.support.workers import Workers, working

_ROUNDS = 4
# Without a cover to keep to, shares settle slowly. A large graph gets fewer rounds, which together
# read about so many candidates.
_MOST_FREE_ROUNDS, _ALL_CANDIDATES = 20, 15_000_000
# An edge may then arise in this many communities around each end, those that it has most weight to.
_MOST_AROUND = 12
# Where the rounds start: a node's activity in a community that it is not in, next to a member's.
_GUEST = 1e-6
# From this many entries on, two threads take half of the graph each.
_ENTRIES_FOR_THREADS = 400_000


class Division(NamedTuple):
    """How the edges divide among the communities."""

    #: Nodes × communities: the weight of the node's edges that arise there.
    weights: sparse.csr_array
    open_edges: list[OpenEdges]
    #: For each entry of `weights`: the factor that the node gave to the odds of the last round.
    activity: Floats
    #: For each entry: the node's weight to the community's members; infinite if it is one itself.
    ties: Floats

    def edge_chances(self) -> tuple[Ints, sparse.csr_array]:
        """Give the two ends of the open edges, and edges × communities: each one's chances."""
        owners, ends, chances = entry_rows(self.weights), [], []
        for edges in self.open_edges:
            firsts = edges.starts[:-1]
            odds = self.activity[edges.near] * self.activity[edges.far]
            parts = odds, self.weights.indices[edges.near], edges.starts.astype(np.int64)
            chances.append(sparse.csr_array(parts, (len(firsts), self.weights.shape[1])))
            ends.append(owners[np.array([edges.near[firsts], edges.far[firsts]])])
        return np.hstack(ends), normalised(sparse.vstack(chances, format="csr"))


def divided(adjacency: sparse.csr_array, members: sparse.csr_array) -> Division:
    """Give each edge to one of the communities that hold both its ends.

    An edge whose ends share none is divided among those of either end.
    """
    with working(adjacency.nnz, progress=False) as workers:
        fit = _Fit(adjacency, members, workers)
        fit.list_edges(fit.is_member)
        # A small community explains a given pair better. Without that, a team's edges would drift
        # to the department that holds it. So the odds start at 1 / size², and keep 1 / √size.
        sizes = np.maximum(members.sum(axis=0), 1)
        start = np.where(fit.is_member, 1, _GUEST) / sizes[fit.table.indices]
        return fit.run(start, sizes**-0.25, _ROUNDS, whole=True)


def divided_freely(adjacency: sparse.csr_array, members: sparse.csr_array) -> Division:
    """Start from `members`, and let each edge arise in any community around both its ends."""
    with working(adjacency.nnz, progress=False) as workers:
        fit = _Fit(adjacency, members, workers)
        fit.list_edges(fit.is_member | among_largest(fit.table, _MOST_AROUND))
        affordable = _ALL_CANDIDATES // (1 + sum(len(edges.near) for edges in fit.open_edges))
        rounds = min(max(affordable, _ROUNDS), _MOST_FREE_ROUNDS)
        start = np.where(fit.is_member, 1.0, _GUEST)
        return fit.run(start, np.ones(members.shape[1]), rounds, whole=False)


class _Fit:
    """The slots of one graph, and the edges that have a choice among them."""

    def __init__(
        self, adjacency: sparse.csr_array, members: sparse.csr_array, workers: Workers
    ) -> None:
        self._adjacency, self._workers = adjacency, workers
        # The graph's size decides the blocks, so that the sums are the same at any thread count.
        halves = [int(adjacency.indptr.searchsorted(adjacency.nnz // 2))]
        cuts = halves if adjacency.nnz >= _ENTRIES_FOR_THREADS else []
        self._blocks = list(pairwise([0, *cuts, adjacency.shape[0]]))
        members = narrow(members.sorted_indices())
        offered = members.copy()
        ranks = np.arange(members.nnz) - members.indptr[entry_rows(members)]
        offered.data[ranks >= MOST_OFFERED] = 0
        offered.eliminate_zeros()

        def around(rows: tuple[int, int]) -> sparse.csr_array:
            ties = _rows_of(adjacency, *rows) @ offered
            ties.sort_indices()
            return ties + _rows_of(members, *rows) * np.inf

        #: Each node's weight to the communities of its neighbours, and infinity in its own.
        self.table = sparse.csr_array(sparse.vstack(self._each(around, self._blocks), format="csr"))
        self.is_member = np.isinf(self.table.data)

    def list_edges(self, is_own: Bools) -> None:
        """List each edge's candidates, given the slots of the communities that a node is in."""
        table, own = self.table, np.flatnonzero(is_own)
        own_starts = np.searchsorted(own, table.indptr)
        arrays = table.indptr, table.indices, own_starts, own, table.indices[own]
        slots, room = Slots(*map(unsigned, arrays)), self._most_candidates(np.diff(own_starts)) + 1

        def listed(rows: tuple[int, int]) -> tuple[Floats, OpenEdges]:
            block, settled = _rows_of(self._adjacency, *rows), np.zeros(table.nnz)
            edges = Block(unsigned(block.indptr), unsigned(block.indices), block.data, rows[0])
            # The part of these that is never filled takes no memory.
            found = OpenEdges(
                np.empty(block.nnz + 1),
                np.empty(block.nnz + 1, bool),
                np.zeros(block.nnz + 1, np.uint32),
                np.empty(room, np.uint32),
                np.empty(room, np.uint32),
            )
            count = kernels.list_candidates(edges, slots, table.shape[1], settled, found)
            filled = found.starts[count]
            by_edge = found.weights[:count], found.is_shared[:count], found.starts[: count + 1]
            return settled, OpenEdges(*by_edge, found.near[:filled], found.far[:filled])

        settled, open_edges = zip(*self._each(listed, self._blocks), strict=True)
        #: Each slot's weight from the edges that have one candidate.
        self._settled, self.open_edges = sum(settled[1:], settled[0]), list(open_edges)

    def run(self, activity: Floats, favours: Floats, rounds: int, *, whole: bool) -> Division:
        """Go round from some `activity`, with each community's times its entry of `favours`.

        If `whole`, the last round gives an edge wholly to a community that holds both its ends.
        """
        table = self.table
        totals = np.empty((len(self.open_edges), table.nnz))
        weights = self._divide(activity, False, totals)
        for number in range(1, rounds + 1):
            kernels.set_activity(weights, unsigned(table.indices), favours, activity)
            weights = self._divide(activity, whole and number == rounds, totals)
        by_node = sparse.csr_array((weights, table.indices, table.indptr), table.shape)
        return Division(by_node, self.open_edges, activity, table.data)

    def _divide(self, activity: Floats, whole: bool, totals: Floats) -> Floats:
        def add(block: int) -> None:
            totals[block] = 0 if block else self._settled
            kernels.divide(self.open_edges[block], activity, whole, totals[block])

        self._each(add, range(len(totals)))
        for other in totals[1:]:
            totals[0] += other
        return totals[0]

    def _each(self, function: Callable[[Any], Any], tasks: Any) -> list[Any]:
        return self._workers.map("shares", function, tasks)

    def _most_candidates(self, counts: Ints) -> int:
        """Bound the candidates of all edges, given the number of each node's communities."""
        links, wide = np.diff(self._adjacency.indptr), np.flatnonzero(counts > MOST_OFFERED)
        among = self._adjacency[wide][:, wide]
        shared = np.minimum(counts[wide][entry_rows(among)], counts[wide][among.indices]).sum()
        return int(links @ np.minimum(counts, MOST_OFFERED) + shared // 2)


def _rows_of(matrix: sparse.csr_array, start: int, stop: int) -> sparse.csr_array:
    """Give consecutive rows without the copy that SciPy makes, which may take gigabytes."""
    span = slice(matrix.indptr[start], matrix.indptr[stop])
    block = sparse.csr_array((stop - start, matrix.shape[1]))
    block.data, block.indices = matrix.data[span], matrix.indices[span]
    block.indptr = matrix.indptr[start : stop + 1] - matrix.indptr[start]
    return block
