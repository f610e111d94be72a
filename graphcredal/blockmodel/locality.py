"""What is usual around each node of a hard partition."""

from weakref import WeakKeyDictionary

import numpy as np

from graphcredal.blockmodel.state import PRIOR_EDGES, SLOTS, LocalPrior
from graphcredal.structure.level import Level
from graphcredal.support.arrays import Floats, entry_rows
from graphcredal.support.edges import Edges

_SAMPLE_ENTRIES = 50_000
# Overlap alone gives planted graphs a locality of up to 0.2, so less than this counts as none.
_LEAST_LOCALITY = 0.3
# In nats: what full locality must gain, and what the free division among communities costs.
_LOCALITY_COST, _DIVISION_COST = 3.0, 1.75
# The bounds on what a node's number of edges says, in nats. It must not make a bridge by itself.
_DEGREE_EVIDENCE = -9.0, 4.5
_localities: WeakKeyDictionary[Level, float] = WeakKeyDictionary()


def local_prior_of(level: Level) -> LocalPrior:
    """Measure where edges usually go, and how many a member usually has."""
    locality = locality_of(level)
    odds = locality * (_degree_evidence(level) - _DIVISION_COST * np.arange(SLOTS))
    profiles = level.profiles(np.arange(len(level.labels) if locality else 0))
    return LocalPrior(level.labels, Edges.of(profiles).unsigned(), locality, level.mixing, odds)


def locality_of(level: Level) -> float:
    """Find the blend of the neighbours' edges and an even leak that best predicts nodes' edges."""
    if level not in _localities:
        _localities[level] = _best_blend(level)
    return _localities[level]


def _best_blend(level: Level) -> float:
    edges, homes = level.edges, level.labels
    rows = np.arange(0, len(homes), len(edges.indices) // _SAMPLE_ENTRIES + 1)
    peers, own = edges.matrix()[rows], level.profiles(rows).tocoo()
    rest = edges.degrees[peers.indices] - peers.data
    shares = peers.data * np.minimum(1, PRIOR_EDGES / np.maximum(rest, 1e-9))
    owners = entry_rows(peers)
    shares *= homes[peers.indices] == homes[rows][owners]
    heard = np.bincount(owners, shares * rest, len(rows))[own.row]
    echo = np.bincount(owners, shares * peers.data, len(rows))[own.row]
    heeded = np.flatnonzero(np.bincount(peers.indices, shares))
    peers.data = shares
    at_home = own.col == homes[rows][own.row]
    sent = np.maximum(
        (peers[:, heeded] @ level.profiles(heeded))[own.row, own.col] - at_home * echo, 0
    )
    volumes = np.bincount(homes, edges.degrees) / edges.degrees.sum()
    even = level.mixing * volumes[own.col] + at_home * (1 - level.mixing)
    local = (sent + PRIOR_EDGES * even) / (heard + PRIOR_EDGES)
    # Never 1, since some edges go anywhere in every graph.
    blends = np.arange(10) / 10
    likelihoods = np.log(even + blends[:, None] * (local - even)) @ own.data
    best = float(blends[np.argmax(likelihoods - _LOCALITY_COST * blends)])
    return best if best >= _LEAST_LOCALITY else 0.0


def _degree_evidence(level: Level) -> Floats:
    """Compare each node's number of edges with that of one, two or more usual members."""
    logs = np.log(np.diff(level.edges.indptr))
    excess = logs - (np.bincount(level.labels, logs) / level.sizes)[level.labels]
    shifts = np.log(np.arange(1, SLOTS + 1))
    evidence = shifts * (excess[:, None] - shifts / 2) / (excess.var() + 0.01)
    return np.clip(3 * evidence, *_DEGREE_EVIDENCE)
