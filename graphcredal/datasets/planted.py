"""Random graphs with planted overlapping communities."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support.arrays import Floats, Ints, by_group, row_lists
from graphcredal.support.checks import Seed, check_number, check_seed, check_whole, strict_options

_DEGREE_EXPONENT = 2.5
_SIZE_EXPONENT = 1.5
_DEGREE_RANGE = 10


@strict_options
def planted_graph(
    n_nodes: int,
    *,
    mean_degree: float = 15,
    mixing: float = 0.2,
    overlap: float = 0.1,
    memberships: int = 2,
    community_sizes: tuple[int, int] = (30, 150),
    seed: Seed = 0,
    sparse: bool = False,
) -> tuple[Any, list[set[int]]]:
    """Generate a graph with uneven degrees and overlapping communities of uneven sizes.

    Degrees follow a power law over one decade. Each end of an edge picks one of its node's
    communities at random, or none, and is joined to another end that picked the same. Loops and
    repeated edges are dropped, so small dense communities fall short of `mean_degree`.

    Parameters
    ----------
    n_nodes : int
    mean_degree : float
    mixing : float
        The share of edge ends that ignore communities.
    overlap : float
        The share of nodes that are in several communities.
    memberships : int
        How many communities each of those is in.
    community_sizes : (int, int)
        The range of a power law of sizes. All are then scaled a little to fit the nodes.
    seed : int
    sparse : bool
        Return a `SparseGraph`, for graphs too large for NetworkX.

    Returns
    -------
    G : networkx.Graph or SparseGraph
        With the nodes 0 to ``n_nodes - 1``.
    communities : list of set

    Examples
    --------
    >>> G, communities = planted_graph(200, overlap=0.1, community_sizes=(55, 55))
    >>> len(G), [len(community) for community in communities]
    (200, [55, 55, 55, 55])
    """
    n_nodes = check_whole("n_nodes", n_nodes, 2)
    mean_degree = check_number("mean_degree", mean_degree, 1, n_nodes - 1)
    mixing = check_number("mixing", mixing, 0, 1)
    n_overlapping = round(check_number("overlap", overlap, 0, 1) * n_nodes)
    memberships = check_whole("memberships", memberships, 2)
    if np.shape(community_sizes) != (2,):
        raise InputError(f"community_sizes must be (smallest, largest), got {community_sizes!r}.")
    smallest = check_whole("The smallest community size", community_sizes[0], 2)
    largest = check_whole("The largest community size", community_sizes[1], smallest)
    rng = np.random.default_rng(check_seed(seed))

    counts = rng.permutation(np.where(np.arange(n_nodes) < n_overlapping, memberships, 1))
    sizes = _community_sizes(rng, int(counts.sum()), smallest, largest)
    members = _deal(rng, counts, sizes)
    degrees = _power_law(rng, n_nodes, 1, _DEGREE_RANGE, _DEGREE_EXPONENT)
    degrees = (degrees * mean_degree / degrees.mean() + rng.random(n_nodes)).astype(int)
    graph = SparseGraph(range(n_nodes), _wire(rng, members, degrees, mixing))
    communities = [set(rows) for rows in row_lists(members.T.tocsr())]
    return graph if sparse else as_networkx(graph), communities


def _power_law(rng: np.random.Generator, size: int, low: int, high: int, exponent: float) -> Floats:
    power = 1 - exponent
    return rng.uniform(high**power, low**power, size) ** (1 / power)


def _community_sizes(rng: np.random.Generator, seats: int, smallest: int, largest: int) -> Ints:
    ends = np.cumsum(_power_law(rng, seats // smallest + 1, smallest, largest, _SIZE_EXPONENT))
    ends = ends[: np.abs(ends - seats).argmin() + 1]
    return np.diff(np.rint(ends * seats / ends[-1]).astype(int), prepend=0)


def _deal(rng: np.random.Generator, counts: Ints, sizes: Ints) -> sparse.csr_array:
    """Seat each node in `counts` distinct communities; returns nodes × communities."""
    owners = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    seats = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    for _ in range(1000):
        firsts = np.unique(owners * len(sizes) + seats, return_index=True)[1]
        if len(firsts) == len(seats):
            return sparse.csr_array((np.ones(len(seats)), (owners, seats)))
        repeated = np.delete(np.arange(len(seats)), firsts)
        redealt = np.union1d(repeated, rng.integers(len(seats), size=len(repeated)))
        seats[redealt] = rng.permutation(seats[redealt])
    raise InputError(
        f"{len(sizes)} communities are too few to put nodes in {counts.max()} each. "
        "Use more nodes, smaller community_sizes, fewer memberships or less overlap."
    )


def _wire(
    rng: np.random.Generator, members: sparse.csr_array, degrees: Ints, mixing: float
) -> sparse.csr_array:
    n_nodes, n_communities = members.shape
    ends = rng.permutation(np.repeat(np.arange(n_nodes, dtype=np.int32), degrees))
    pools = members.indices[members.indptr[ends] + rng.integers(np.diff(members.indptr)[ends])]
    pools[rng.random(len(ends)) < mixing] = n_communities
    order = by_group(pools)[: len(ends) // 2 * 2]
    ends, pools = ends[order].reshape(-1, 2), pools[order].reshape(-1, 2)
    ends = ends[(pools[:, 0] == pools[:, 1]) & (ends[:, 0] != ends[:, 1])]
    half = sparse.csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), (n_nodes, n_nodes))
    return (half + half.T).sign()
