"""The arrays that the compiled sweeps read and write."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.support.arrays import Bools, Floats, Ints

#: A node is weighed against this many communities, so it can be in as many.
SLOTS = 6
#: The heaviest sets whose masses are kept.
KEPT_SETS = 12
#: Masses below this share of the heaviest are dropped.
NEGLIGIBLE = 1e-3
#: In what is usual around a node, a neighbour counts for at most this many edges, so that no hub
#: speaks for all; so does the even leak.
PRIOR_EDGES = 10.0
#: The number of communities in each subset of the slots, which is given as a bit mask.
SET_SIZES = np.array([subset.bit_count() for subset in range(1 << SLOTS)])


class Memberships(NamedTuple):
    """Each node's probability of a few communities (-1 ends the list), and their totals."""

    communities: Ints
    values: Floats
    volumes: Floats
    sizes: Floats
    #: The community of each node that has only one, and else -1. Most look-ups end here.
    sure: Ints


class LocalPrior(NamedTuple):
    """What is usual around each node, measured once on the hard partition."""

    labels: Ints
    #: Each node's edge weight to each community, with the communities in order.
    profiles: Edges
    #: From 0 to 1: how far a node's edges go where its neighbours' go, and not anywhere alike.
    locality: float
    #: The share of the hard partition's edges that ignore communities.
    mixing: float


class SourceOdds(NamedTuple):
    """What other sources than the edges say."""

    #: Nodes × communities: the log-odds that they add.
    odds: sparse.csr_array
    #: The nodes whose communities are known.
    is_fixed: Bools


class Model(NamedTuple):
    """The parameters of one sweep."""

    mixing: float
    #: How much more evenly than by chance nodes divide their edges; 1 is chance.
    regularity: float
    total_degree: float
    #: By set size, from one community up to the largest set allowed.
    log_size_prior: Floats
    log_popularity: Floats
    #: The `odds` of other sources, with no entry where they say nothing.
    source_odds: Edges


class Beliefs(NamedTuple):
    """Each node's candidate communities, and masses on subsets of them, heaviest first."""

    candidates: Ints
    subsets: Ints
    masses: Floats
    #: The weight of the node's edges that ignore communities.
    noise: Floats


class Estimate(NamedTuple):
    """Every node's masses before any doubt, and the record of the sweeps."""

    beliefs: Beliefs
    #: Nodes × communities: the heaviest sets, once every community is connected.
    members: sparse.csr_array
    #: The rows that are neither known members nor the anchors of a community.
    free_rows: Ints
    #: Nodes × communities: the memberships that another source speaks for.
    favoured: sparse.csr_array | None
    details: dict[str, Any]
    n_iter: int = 0
    converged: bool = True
