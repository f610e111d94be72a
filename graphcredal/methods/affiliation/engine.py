"""One run of the affiliation method."""

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, warn
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.affiliation.masses import confirmed, masses_of
from graphcredal.methods.affiliation.model import Community, Model
from graphcredal.methods.affiliation.search import (
    PRESENCE,
    best_reading,
    chance_length,
    search,
    with_count,
)
from graphcredal.search.runs import Runs
from graphcredal.search.weights import reading_of
from graphcredal.support import compiled
from graphcredal.support.arrays import incidence
from graphcredal.support.workers import working

# Any edge would do as a community of two.
_LEAST_SIZE = 3
# An entry costs about this many times what it costs the block model.
_WORK = 4


def fit(
    graph: SparseGraph, count: int | None, min_size: int, seed: int, progress: bool | None
) -> CredalPartition:
    """Find the communities of a clean graph without isolated nodes."""
    compiled.expect(_WORK * graph.adjacency.nnz)
    least = max(min_size, _LEAST_SIZE)
    with working(progress, "growing") as workers:
        runs = Runs(seed, workers)
        adjacency = best_reading(graph.adjacency, least, runs)
        model, second = search(adjacency, least, runs)
        if not len(model) or chance_length(adjacency) <= model.length:
            outcome = "Every node is an outlier" if count is None else "Chance could explain these"
            warn(
                f"No clear community structure was found: no groups of {least} or more nodes "
                f"explain the edges better than the degrees do. {outcome}."
            )
            for own in model if count is None else ():
                model.drop(own)
        if count is not None:
            with_count(model, count, runs)
        medoids = _medoids(model)
        if count is not None and len(medoids) < count:
            raise InputError(
                f"No way was found to make n_communities={count} dense groups of {least} or more "
                f"nodes; the most was {len(medoids)}. Lower it or min_size, or use another method."
            )
        communities = list(medoids.values())
        members = incidence([own.members.tolist() for own in communities], len(graph))
        stability, matches = confirmed(members, second.members())
        family, masses = masses_of(model, communities, matches)
    return CredalPartition(
        graph.nodes,
        family,
        masses,
        [graph.nodes[row] for row in medoids],
        method="affiliation",
        objective=round(model.length, 6),
        details={
            "power": model.power,
            "rate": [round(own.rate, 6) for own in communities],
            "stability": stability.round(4).tolist(),
            **reading_of(graph.adjacency, adjacency),
            **(PRESENCE if np.ptp(adjacency.data) else {}),
        },
    )


def _medoids(model: Model) -> dict[int, Community]:
    """Give each community a node of its own: a sure member that is in few others.

    Small communities choose first. One whose members all stand for others is left out.
    """
    counts, medoids = model.members().sum(axis=0), dict[int, Community]()
    for own in sorted(model, key=lambda own: len(own.members)):
        nodes, odds = model.log_odds(own)
        ranked = nodes[np.lexsort((nodes, -odds.round(6), counts[nodes]))]
        free = (
            node for node in ranked[np.isin(ranked, own.members)].tolist() if node not in medoids
        )
        if (medoid := next(free, None)) is not None:
            medoids[medoid] = own
    return medoids
