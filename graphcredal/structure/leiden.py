"""The Leiden algorithm, for modularity at any resolution and for the map equation."""

import numpy as np

from graphcredal.structure.groups import as_labels
from graphcredal.structure.optimiser import iterate
from graphcredal.support.arrays import Ints, unsigned
from graphcredal.support.edges import Edges

#: Stands for the map equation in place of a resolution: it sets its own scale.
MAP_EQUATION = 0.0


def leiden(
    edges: Edges, resolution: float, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Label the nodes by one iteration of the algorithm; every group is connected."""
    labels = np.empty(len(edges.degrees), np.int32)
    homes = np.arange(len(labels), dtype=np.int32) if start is None else as_labels(start)
    seed = int(rng.integers(1 << 31))
    iterate(edges.unsigned(), float(resolution), seed, unsigned(homes), unsigned(labels))
    return labels
