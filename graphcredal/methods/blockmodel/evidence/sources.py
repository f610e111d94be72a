"""From what a caller gave to the sources, and from those to what a result says of them."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.graph.evidence import Evidence
from graphcredal.methods.blockmodel.evidence.attributes import Attribute
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.layers import layer_support
from graphcredal.methods.blockmodel.evidence.previous import Previous
from graphcredal.methods.blockmodel.evidence.signs import Signs
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.methods.blockmodel.evidence.tokens import token_matrix
from graphcredal.support.arrays import Floats, Ints, incidence


def sources_of(evidence: Evidence, order: Ints, adjacency: sparse.csr_array) -> list[Source]:
    """Make the sources for the nodes in some `order`, which the `adjacency` has."""
    rows, sources = order.tolist(), list[Source]()
    if names := evidence.names:
        numbers = {name: number for number, name in enumerate(names)}
        own = [sorted({numbers[name] for name in evidence.known[row]}) for row in rows]
        sources.append(Known(incidence(own, len(names)), names, adjacency))
    for name, values in evidence.attributes.items():
        called = f"{name} (attribute)" if name in (Known.name, Signs.name, "previous") else name
        sources.append(Attribute(called, token_matrix(name, [values[row] for row in rows])))
    if evidence.enmity is not None and evidence.enmity.nnz:
        sources.append(Signs(evidence.enmity[order][:, order]))
    if evidence.previous:
        sources.append(Previous(evidence.previous.members[order], evidence.previous.labels[order]))
    return sources


def source_details(
    evidence: Evidence,
    weighed: dict[Hashable, tuple[float, Floats | None]],
    layer_trust: dict[Hashable, float],
    labels: Ints,
) -> dict[str, Any]:
    """Give each source's reliability, and its support for each node's label.

    Those of all sources but the layers are `weighed` already.
    """
    for kind, layer in evidence.layers.items():
        name = f"{kind} (layer)" if kind in weighed else kind
        weighed[name] = layer_trust[kind], layer_support(layer * layer_trust[kind], labels)
    support = {name: own for name, (_, own) in weighed.items() if own is not None}
    if evidence.names and Known.name in support:
        support[Known.name][evidence.is_known] = np.inf
    return {
        "reliability": {name: reliability for name, (reliability, _) in weighed.items()},
        "support": {name: tuple(factors.tolist()) for name, factors in support.items()},
    }
