"""The block model, run on a graph."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.engine import fit, fit_levels
from graphcredal.blockmodel.settings import Settings
from graphcredal.errors import InputError, warn
from graphcredal.inputs import SparseGraph, components_for
from graphcredal.pipeline.prepared import PreparedGraph
from graphcredal.support.arrays import Ints


def best_level(prepared: PreparedGraph, settings: Settings) -> CredalPartition:
    """Give the block model's result."""
    graph, served = _served(prepared, settings)
    if not len(graph):
        return prepared.all_outliers("blockmodel", settings.params)
    return prepared.expand(fit(graph, settings), served, settings.params)


def all_levels(
    prepared: PreparedGraph, settings: Settings
) -> tuple[list[CredalPartition], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one."""
    graph, served = _served(prepared, settings)
    if not len(graph):
        return [prepared.all_outliers("blockmodel", settings.params)], [1.0], 0
    levels, stabilities, best = fit_levels(graph, settings)
    return [prepared.expand(level, served, settings.params) for level in levels], stabilities, best


def _served(prepared: PreparedGraph, settings: Settings) -> tuple[SparseGraph, Ints]:
    """Give the components that get a community, and their rows among the linked nodes."""
    graph, served = prepared.linked, np.arange(len(prepared.rows))
    if settings.min_size > 2 and len(graph):
        component = connected_components(graph.adjacency, connection="strong")[1]
        sizes = np.bincount(component)
        served = np.flatnonzero(sizes[component] >= settings.min_size)
        graph = graph.subgraph(served)
        if not len(graph) and settings.n_communities is None:
            warn(
                f"Every node is an outlier, since the largest component has {sizes.max():,} nodes "
                f"and min_size is {settings.min_size:,}."
            )
    if (count := settings.n_communities) is not None:
        if count * settings.min_size > len(graph):
            raise InputError(
                f"n_communities={count} with min_size={settings.min_size} needs more than the "
                f"{len(graph):,} nodes in components of that size. Lower one of the two."
            )
        kept = np.flatnonzero(components_for(graph.adjacency, count) >= 0)
        graph, served = graph if len(kept) == len(graph) else graph.subgraph(kept), served[kept]
    return graph, served
