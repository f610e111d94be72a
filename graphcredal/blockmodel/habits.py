"""What is usual around each node of a hard partition."""

import numpy as np
from scipy import sparse

from graphcredal.blockmodel.state import SLOTS, VOICE, Habits
from graphcredal.structure.level import Level
from graphcredal.support.arrays import Floats, entry_rows, one_hot
from graphcredal.support.edges import Edges

_SAMPLE_ENTRIES = 50_000
# Overlap alone gives planted graphs a locality of up to 0.2, so less than this counts as none.
_LEAST_LOCALITY = 0.3
# In nats: what full locality must gain, and what the free division among communities costs.
_LOCALITY_COST, _DIVISION_COST = 3.0, 1.5
# The evidence of a node's number of edges is capped at this many nats, and then counted twice.
_MOST_DEGREE_EVIDENCE = 3.0


def habits_of(level: Level, rng: np.random.Generator) -> Habits:
    """Measure where edges usually go, and how many a member usually has."""
    profiles = level.edges.matrix() @ one_hot(level.labels, len(level))
    profiles.sort_indices()
    locality = _locality(level, profiles, rng)
    odds = locality * (2 * _degree_evidence(level) - _DIVISION_COST * np.arange(SLOTS))
    return Habits(level.labels, Edges.of(profiles), locality, level.mixing, odds)


def _locality(level: Level, profiles: sparse.csr_array, rng: np.random.Generator) -> float:
    """Find the blend of the neighbours' habits and an even leak that best predicts nodes' edges."""
    edges, homes = level.edges, level.labels
    rows = np.flatnonzero(rng.random(len(homes)) * len(edges.indices) < _SAMPLE_ENTRIES)
    peers, own = edges.matrix()[rows], profiles[rows].tocoo()
    rest = edges.degrees[peers.indices] - peers.data
    voices = peers.data * np.minimum(1, VOICE / np.maximum(rest, 1e-9))
    owners = entry_rows(peers)
    voices *= homes[peers.indices] == homes[rows][owners]
    heard = np.bincount(owners, voices * rest, len(rows))[own.row]
    echo = np.bincount(owners, voices * peers.data, len(rows))[own.row]
    peers.data = voices
    at_home = own.col == homes[rows][own.row]
    sent = np.maximum((peers @ profiles)[own.row, own.col] - at_home * echo, 0)
    volumes = np.bincount(homes, edges.degrees) / edges.degrees.sum()
    even = level.mixing * volumes[own.col] + at_home * (1 - level.mixing)
    local = (sent + VOICE * even) / (heard + VOICE)
    blends = np.arange(11) / 10
    likelihoods = np.log(even + blends[:, None] * (local - even)) @ own.data
    best = float(blends[np.argmax(likelihoods - _LOCALITY_COST * blends)])
    return best if best >= _LEAST_LOCALITY else 0.0


def _degree_evidence(level: Level) -> Floats:
    """Compare each node's number of edges with that of one, two or more usual members."""
    logs = np.log(np.diff(level.edges.indptr))
    excess = logs - (np.bincount(level.labels, logs) / level.sizes)[level.labels]
    shifts = np.log(np.arange(1, SLOTS + 1))
    evidence = shifts * (excess[:, None] - shifts / 2) / (excess.var() + 0.01)
    return np.clip(evidence, -_MOST_DEGREE_EVIDENCE, _MOST_DEGREE_EVIDENCE)
