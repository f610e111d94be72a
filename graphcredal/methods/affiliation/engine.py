"""One run of the affiliation method."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.belief.mass_table import MassTable
from graphcredal.errors import InputError
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.affiliation.masses import confirmed, masses_of
from graphcredal.methods.affiliation.model import Community, Model
from graphcredal.methods.affiliation.search import (
    PRESENCE,
    best_presence,
    chance_length,
    search,
    with_count,
)
from graphcredal.methods.common import Settings, finish_fit, no_structure
from graphcredal.search.runs import Runs
from graphcredal.search.weights import reading_of
from graphcredal.support.arrays import incidence
from graphcredal.support.workers import working

# Any edge would do as a community of two.
_LEAST_SIZE = 3


@dataclass(frozen=True, kw_only=True)
class AffiliationSettings(Settings):
    """The options of the affiliation method."""

    min_size: int = 1

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run. No other of them would choose this method."""
        return super().params | {"method": "affiliation"}


def find_affiliations(graph: PreparedGraph, settings: AffiliationSettings) -> Fit:
    """Search for the shortest description, and weigh each membership in it."""
    if not len(graph.rows):
        return Fit.of_outliers(len(graph.whole))
    count, least = settings.n_communities, max(settings.min_size, _LEAST_SIZE)
    given, caveats = graph.linked.adjacency, []
    with working(given.nnz, settings.progress, "growing") as workers:
        runs = Runs(settings.seed, workers)
        adjacency = best_presence(given, least, runs)
        model, second = search(adjacency, least, runs)
        if not len(model) or chance_length(adjacency) <= model.length:
            outcome = "Every node is an outlier" if count is None else "Chance could explain these"
            reason = f"no groups of {least} or more nodes explain the edges better than the degrees"
            caveats.append(no_structure(f": {reason} do. {outcome}."))
            if count is None:
                for own in model:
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
        members = incidence([own.members.tolist() for own in communities], len(graph.rows))
        stability, matches = confirmed(members, second.members())
        table = MassTable.of(*masses_of(model, communities, matches), len(communities))
    details = {"power": model.power, **reading_of(given, adjacency)}
    fit = Fit(
        table,
        np.array(list(medoids), int),
        round(model.length, 6),
        details=details | PRESENCE if np.ptp(adjacency.data) else details,
        per_community={
            "rate": [round(own.rate, 6) for own in communities],
            "stability": stability.round(4).tolist(),
        },
        caveats=tuple(caveats),
    )
    return finish_fit(fit, graph, graph.rows, labels_by_share=True)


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
