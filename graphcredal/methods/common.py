"""What every method shares: its first settings, and its last step."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.errors import Caveat
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.shares.nodes import with_shares
from graphcredal.support.arrays import Ints, places_among


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The value of each option in one run. A method's subclass has a field for each of its own.

    A field's default is the option's, and `__post_init__` refuses values that conflict.
    """

    n_communities: int | None = None
    seed: int = 0
    progress: bool | None = None

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run."""
        return {name: value for name, value in vars(self).items() if name != "progress"}


def finish_fit(
    fit: Fit,
    graph: PreparedGraph,
    rows: Ints,
    *,
    order: Ints | None = None,
    labels_by_share: bool = False,
) -> Fit:
    """Extend a fit on some `rows` of the graph to all nodes, and give those their shares.

    The other nodes are outliers. The communities are listed in `order`, or else from the largest.
    A label is the most probable of a node's communities, unless it goes by the largest share.
    """
    fit = fit.reordered(by_size(fit, graph, rows) if order is None else order)
    table = fit.table.at(places_among(rows, len(graph.whole)))
    layers = graph.evidence.all_layers
    adjacency = graph.among(rows).adjacency if layers is None else layers[rows][:, rows]
    fit = replace(fit, table=table, medoids=rows[fit.medoids])
    labels = None if labels_by_share else table.likeliest_own
    return with_shares(fit, adjacency, rows, graph.is_group, labels)


def by_size(fit: Fit, graph: PreparedGraph, rows: Ints) -> Ints:
    """List the communities of a fit on some `rows` from the largest; groups do not count."""
    return np.argsort(-(graph.is_counted[rows] @ fit.table.members()), kind="stable")


def no_structure(reason: str) -> Caveat:
    """Say that chance could explain the edges, with a reason that starts with its punctuation."""
    return Caveat("no_structure", f"No clear community structure was found{reason}")


def like_chance(validation: CrossValidation, outcome: str = "") -> Caveat:
    """Say how little the left-out edges show, and what became of the graph."""
    total, inside, expected, variance = validation.best.tally
    luck = validation.best.least_z * np.sqrt(variance)
    gain, by_chance = np.array([inside - expected, luck]) / (total or 1)
    outcome = outcome or "Chance could explain these communities, so read them with care."
    return no_structure(
        f": on edges that are left out, the best modularity is {max(gain, 0):.2f}, and random "
        f"graphs with the same degrees reach {by_chance:.2f}. {outcome}"
    )
