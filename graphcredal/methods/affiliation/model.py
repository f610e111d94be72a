"""A graph's communities as causes of its edges, and the length of that description."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from graphcredal.methods.affiliation import kernels
from graphcredal.support.arrays import Floats, Ints, entry_rows, incidence

_ROUNDS = 8
# A row this many times the mean is a hub's.
_HUB_RATIO = 20
# The background's first and least share of the edges; with none, any stray edge would need a cause.
_FIRST_NOISE, _LEAST_NOISE = 0.1, 0.005


class Community(NamedTuple):
    """Members in order, and the rate at which it links two of them."""

    members: Ints
    rate: float


#: The community that an offer added, if any, and the nats that it saved.
Outcome: TypeAlias = tuple[Community | None, float]


class Model:
    """Two nodes are linked with chance 1 − exp(−r).

    The rate r sums the background and their shared communities. Each move gives the nats by which
    it shortens `length`.
    """

    def __init__(
        self, adjacency: sparse.csr_array, power: float, least: int, noise: Floats | None = None
    ) -> None:
        size, entries = adjacency.shape[0], adjacency.nnz
        degrees, sources = adjacency.sum(axis=1), entry_rows(adjacency).astype(np.int32)
        self.power, self.least, self.communities = power, least, dict[bytes, Community]()
        # The background has an even part and one by degree. Each is scaled to one edge in all.
        pairs = size * (size - 1) / 2, (degrees.sum() ** 2 - degrees @ degrees) / 2
        self._shapes = 1 / pairs[0], degrees[sources] * degrees[adjacency.indices] / pairs[1]
        self._n_edges = degrees.sum() / 2
        self.noise = np.full(2, _FIRST_NOISE * self._n_edges / 2) if noise is None else noise
        # Nodes of many edges are in many communities, so naming them as members costs less.
        rates, popularity = self._background(), np.sqrt(degrees)
        self.edges = kernels.RatedEdges(
            adjacency.indptr.astype(np.int32),
            adjacency.indices.astype(np.int32),
            sources,
            adjacency.data,
            rates,
            -1 / np.expm1(-rates),
            (degrees / degrees.mean()) ** power,
            np.log(popularity / popularity.mean()),
            _HUB_RATIO * (entries // size + 5),
        )
        self._gains = np.zeros(size)
        lengths = entries, size, size, size, size, 2, entries + 1, size + 1
        self.around = kernels.Neighbourhood(
            np.full(size, -2, np.int32), *(np.zeros(n, np.int32) for n in lengths)
        )

    def __len__(self) -> int:
        return len(self.communities)

    def __iter__(self) -> Iterator[Community]:
        return iter(list(self.communities.values()))

    @property
    def length(self) -> float:
        """The nats that state the communities, and the edges given those."""
        edges, n = self.edges, len(self.edges.scales)
        members, rates = self.members(), np.array([own.rate for own in self])
        sizes, pairs = (
            members.sum(axis=1),
            (members @ edges.scales) ** 2 - members @ edges.scales**2,
        )
        choices = gammaln(n + 1) - gammaln(sizes + 1) - gammaln(n - sizes + 1)
        stated = (choices + np.log(sizes) - members @ edges.favours).sum()
        expected = self.noise.sum() + rates @ (pairs / 2 + kernels.RATE_COST)
        return float(stated + expected - edges.weights @ (edges.rates - np.log(edges.rarities)) / 2)

    def holds(self, community: Community) -> bool:
        """Tell whether no move has replaced a community."""
        return self.communities.get(community.members.tobytes()) is community

    def members(self) -> sparse.csr_array:
        """Give the communities × nodes array of ones."""
        return incidence([own.members.tolist() for own in self], len(self.edges.scales))

    def offer(self, start: Ints, bar: float = 0.0, moves: bool = True) -> Outcome:
        """Grow a community from some nodes, and keep it if it saves `bar`."""
        start, rounds = start.astype(np.int32, copy=False), _ROUNDS * moves
        return self._kept(*kernels.grow(self.edges, self.around, start, rounds, self.least, bar))

    def offers(self, entries: Ints, tries: Ints, bar: float) -> Iterator[Outcome]:
        """Do the same from each unexplained one of `entries` whose source has `tries` left."""
        seeds = kernels.Seeds(entries.astype(np.int32), tries, np.zeros(1, np.int32))
        while seeds.place[0] < len(entries):
            grown = kernels.grow_next(self.edges, self.around, seeds, _ROUNDS, self.least, bar)
            yield self._kept(*grown)

    def add(self, community: Community) -> float:
        """Put a community in as it is."""
        self.communities[community.members.tobytes()] = community
        return kernels.shift(self.edges, self.around, *community)

    def drop(self, community: Community) -> float:
        """Take a community out."""
        del self.communities[community.members.tobytes()]
        return kernels.shift(self.edges, self.around, community.members, -community.rate)

    def log_odds(self, community: Community) -> tuple[Ints, Floats]:
        """List the nodes in and around a community, with the log-odds that each is a member."""
        count = kernels.weigh_members(self.edges, self.around, *community, self._gains)
        return self.around.found[:count].copy(), self._gains[:count].copy()

    def fit_noise(self, steps: int = 2) -> None:
        """Estimate again how many edges each part of the background makes."""
        for _ in range(steps):
            blame = self.edges.weights * self.edges.rarities / 2
            self.set_noise(self.noise * [(blame * shape).sum() for shape in self._shapes])

    def set_noise(self, noise: Floats) -> None:
        """Give the even part of the background, and that by degree, their expected edges."""
        explained = np.maximum(self.edges.rates - self._background(), 0)
        self.noise = np.maximum(noise, _LEAST_NOISE * self._n_edges / 2)
        self.edges.rates[:] = explained + self._background()
        self.edges.rarities[:] = -1 / np.expm1(-self.edges.rates)

    def _kept(self, size: int, rate: float, gain: float) -> Outcome:
        if not size:
            return None, 0.0
        found = Community(np.sort(self.around.found[:size]), rate)
        if found.members.tobytes() in self.communities:
            kernels.shift(self.edges, self.around, found.members, -rate)
            return None, 0.0
        self.communities[found.members.tobytes()] = found
        return found, gain

    def _background(self) -> Floats:
        return self.noise[0] * self._shapes[0] + self.noise[1] * self._shapes[1]
