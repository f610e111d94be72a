"""A few huge communities in a sparse graph, where moving single nodes only finds noise."""

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import as_labels, contracted
from graphcredal.search.leiden import leiden
from graphcredal.search.objective import MODULARITY, Objective
from graphcredal.support.arrays import Ints

_SIGNALS, _STEPS = 8, 80
#: Below 1, where cutting noise into pieces pays as well as the faint communities do.
FAINT_OBJECTIVE = Objective(0.75)


def diffused(edges: Edges, rng: np.random.Generator) -> Ints:
    """Let random signals spread until only the slowest patterns are left, and start from those."""
    signals = rng.normal(size=(len(edges.degrees), _SIGNALS))
    # Without the mean degree, dangling trees would be the slowest patterns.
    damping = edges.at_rows(edges.degrees + edges.degrees.mean())
    spread = edges._replace(weights=edges.weights / damping).matrix()
    step = spread + sparse.eye_array(len(signals), format="csr") / 4
    parts = edges.degrees / edges.degrees.sum()
    # So few steps leave the signals well within the range of a float, with no need to rescale.
    for _ in range(_STEPS):
        signals = step @ signals
        signals -= parts @ signals
    start = _merged(edges, (signals / (signals.std(axis=0) + 1e-100)).argmax(axis=1), rng)
    return _merged(edges, leiden(edges, FAINT_OBJECTIVE, rng, start), rng)[None]


def _merged(edges: Edges, labels: Ints, rng: np.random.Generator) -> Ints:
    labels = as_labels(labels)
    return leiden(contracted(edges, labels), MODULARITY, rng)[labels]
