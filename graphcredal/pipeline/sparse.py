"""The block model, run on a graph and on what the caller knows besides its edges."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from graphcredal.belief.partition import CredalPartition, amended
from graphcredal.errors import InputError, warn
from graphcredal.graph.conversion import as_graph
from graphcredal.graph.ordering import components_for
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.engine import fit, fit_levels, posed
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.layers import (
    blended,
    layer_reliabilities,
    layer_support,
)
from graphcredal.methods.blockmodel.evidence.previous import kept_numbers
from graphcredal.methods.blockmodel.settings import Settings
from graphcredal.pipeline.prepared import PreparedGraph, by_size
from graphcredal.support import compiled
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.workers import working


def best_level(prepared: PreparedGraph, settings: Settings) -> CredalPartition:
    """Give the block model's result, with each source's reliability and its say on each node."""
    given, count, untrusted = prepared.given, settings.n_communities, None
    if count is not None and len(given.names) > count:
        raise InputError(
            f"known has {len(given.names)} names of communities, but n_communities is {count}."
        )
    whole, params = prepared.graph, settings.params | given.params
    prepared, trust = _with_layers_blended(prepared, settings)
    rows = served = _served(prepared, settings)
    if given:
        # Only a source can place the other nodes. They come last, linked ones first.
        isolated = np.flatnonzero(np.diff(prepared.graph.adjacency.indptr) == 0)
        rows = np.concatenate([served, prepared.rows[~np.isin(prepared.rows, served)], isolated])
    if not len(rows):
        return prepared.all_outliers("blockmodel", params)
    graph = prepared.among(rows)
    sources = given.sources(rows, graph.adjacency)
    if not all(trust.values()):
        is_bare = np.diff(graph.adjacency.indptr) == 0
        untrusted = (whole.subgraph(rows).adjacency * is_bare[:, None]).tocsr()
        untrusted.eliminate_zeros()
    with posed(graph, len(served), settings, sources, _sides(prepared, rows)) as problem:
        inner, finding = fit(problem, untrusted)
    # The folds of a large graph take the room that the shares need next.
    del problem
    if not given:
        return prepared.expand(inner, rows, params)
    places, order = prepared.places(rows), by_size(inner)
    if given.previous is not None:
        order = kept_numbers(given.previous[0], inner.membership_matrix()[places])
    result = prepared.expand(inner, rows, params, order)
    # What a source says of a node is said of its label, which follows from the shares.
    labels = result.label_array()
    reliability: dict[Hashable, float] = {source.name: 0.0 for source in sources}
    support: dict[Hashable, Floats] = {}
    if finding:
        inner_labels = np.append(order, -1)[labels[rows]]
        for source, testimony in zip(sources, finding.testimonies, strict=True):
            reliability[source.name] = testimony.reliability
            support[source.name] = finding.support(testimony, inner_labels)[places]
        if given.names:
            support[Known.name][given.is_known] = np.inf
    for kind, layer in given.layers.items():
        name = f"{kind} (layer)" if kind in reliability else kind
        reliability[name] = trust[kind]
        support[name] = layer_support(layer * trust[kind], labels)
    said = {name: tuple(factors.tolist()) for name, factors in support.items()}
    return amended(result, details=result.details | {"reliability": reliability, "support": said})


def all_levels(
    prepared: PreparedGraph, settings: Settings
) -> tuple[list[CredalPartition], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one."""
    rows = _served(prepared, settings)
    if not len(rows):
        return [prepared.all_outliers("blockmodel", settings.params)], [1.0], 0
    with posed(prepared.among(rows), len(rows), settings, [], _sides(prepared, rows)) as problem:
        levels, stabilities, best = fit_levels(problem)
    # The limit on size is the finest level's alone.
    params = [replace(settings, max_size=None).params] * (len(levels) - 1) + [settings.params]
    return list(map(prepared.expand, levels, [rows] * len(levels), params)), stabilities, best


def _sides(prepared: PreparedGraph, rows: Ints) -> Floats | None:
    return None if prepared.given.sides is None else prepared.given.sides[rows]


def _served(prepared: PreparedGraph, settings: Settings) -> Ints:
    """List the graph's rows in the components to which the edges can give a community."""
    graph, rows, count = prepared.linked, prepared.rows, settings.n_communities
    if settings.min_size > 2 and len(graph):
        component = connected_components(graph.adjacency, connection="strong")[1]
        sizes = np.bincount(component)
        kept = np.flatnonzero(sizes[component] >= settings.min_size)
        graph, rows = graph.subgraph(kept), rows[kept]
        if not len(graph) and count is None and not prepared.given:
            warn(
                f"Every node is an outlier, since the largest component has {sizes.max():,} nodes "
                f"and min_size is {settings.min_size:,}."
            )
    if count is None:
        return rows
    if count * settings.min_size > len(prepared.graph if prepared.given else graph):
        raise InputError(
            f"n_communities={count} with min_size={settings.min_size} needs more than the "
            f"{len(graph):,} nodes in components of that size. Lower one of the two."
        )
    rows = rows[components_for(graph.adjacency, count) >= 0] if len(rows) else rows
    if settings.max_size and count * settings.max_size < len(rows):
        raise InputError(
            f"n_communities={count} with max_size={settings.max_size} has no room for "
            f"{len(rows):,} nodes. Raise one of the two."
        )
    return rows


def _with_layers_blended(
    prepared: PreparedGraph, settings: Settings
) -> tuple[PreparedGraph, dict[Hashable, Any]]:
    if not (layers := prepared.given.layers):
        return prepared, {}
    rows = prepared.rows
    compiled.expect(prepared.graph.adjacency.nnz)
    with working(settings.progress) as workers:
        linked = {kind: layer[rows][:, rows] for kind, layer in layers.items()}
        trust = layer_reliabilities(linked, settings.seed, workers)
    adjacency = blended(list(layers.values()), list(trust.values()))
    return replace(prepared, graph=as_graph(SparseGraph(prepared.graph.nodes, adjacency))), trust
