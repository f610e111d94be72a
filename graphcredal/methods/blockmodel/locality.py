"""What is usual around each node of a hard partition."""

from weakref import WeakKeyDictionary

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.state import PRIOR_EDGES, LocalPrior
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import entry_rows

_SAMPLE_ENTRIES = 50_000
# Overlap alone gives planted graphs a locality of up to 0.2, so less than this counts as none.
_LEAST_LOCALITY = 0.3
# In nats: what full locality must gain.
_LOCALITY_COST = 3.0
_localities: WeakKeyDictionary[HardPartition, float] = WeakKeyDictionary()


def local_prior_of(partition: HardPartition) -> LocalPrior:
    """Measure where edges usually go."""
    locality = locality_of(partition)
    profiles = partition.profiles(np.arange(len(partition.labels) if locality else 0))
    return LocalPrior(partition.labels, Edges.of(profiles).unsigned(), locality, partition.mixing)


def locality_of(partition: HardPartition) -> float:
    """Find the blend of the neighbours' edges and an even leak that best predicts nodes' edges."""
    if partition not in _localities:
        _localities[partition] = _best_blend(partition)
    return _localities[partition]


def _best_blend(partition: HardPartition) -> float:
    edges, labels = partition.edges, partition.labels
    rows = np.arange(0, len(labels), len(edges.indices) // _SAMPLE_ENTRIES + 1)
    peers, own = edges.matrix()[rows], partition.profiles(rows).tocoo()
    rest = edges.degrees[peers.indices] - peers.data
    shares = peers.data * np.minimum(1, PRIOR_EDGES / np.maximum(rest, 1e-9))
    owners = entry_rows(peers)
    shares *= labels[peers.indices] == labels[rows][owners]
    n_counted = np.bincount(owners, shares * rest, len(rows))[own.row]
    to_node = np.bincount(owners, shares * peers.data, len(rows))[own.row]
    counted = np.flatnonzero(np.bincount(peers.indices, shares))
    peers.data = shares
    is_own = own.col == labels[rows][own.row]
    sent = np.maximum(
        (peers[:, counted] @ partition.profiles(counted))[own.row, own.col] - is_own * to_node, 0
    )
    volumes = np.bincount(labels, edges.degrees) / edges.degrees.sum()
    even = partition.mixing * volumes[own.col] + is_own * (1 - partition.mixing)
    local = (sent + PRIOR_EDGES * even) / (n_counted + PRIOR_EDGES)
    # Never 1, since some edges go anywhere in every graph.
    blends = np.arange(10) / 10
    likelihoods = np.log(even + blends[:, None] * (local - even)) @ own.data
    best = float(blends[np.argmax(likelihoods - _LOCALITY_COST * blends)])
    return best if best >= _LEAST_LOCALITY else 0.0
