"""A few huge communities in a sparse graph, where moving single nodes only finds noise."""

import numpy as np

from graphcredal.structure.leiden import leiden
from graphcredal.structure.level import Level, merged
from graphcredal.structure.terrain import Terrain

_SIGNALS, _STEPS = 8, 40


def diffused(terrain: Terrain) -> Level:
    """Let random signals spread until only the slowest patterns are left, and start from those."""
    edges, rng = terrain.edges, terrain.rng("diffusion")
    adjacency, signals = edges.matrix(), rng.normal(size=(len(edges.degrees), _SIGNALS))
    # Without the mean degree, dangling trees would be the slowest patterns.
    damping = (edges.degrees + edges.degrees.mean())[:, None]
    for _ in range(_STEPS):
        signals = adjacency @ signals / damping + signals / 4
        signals -= edges.degrees @ signals / edges.degrees.sum()
        signals /= np.maximum(np.abs(signals).max(axis=0), 1e-100)
    start = merged(Level.of(edges, (signals / (signals.std(axis=0) + 1e-100)).argmax(axis=1)))
    return merged(Level.of(edges, leiden(edges, start.resolution, rng, start.labels)))
