"""The block model, run with what the caller knows besides the edges."""

from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.informed import fit_informed
from graphcredal.blockmodel.settings import Settings
from graphcredal.errors import InputError
from graphcredal.evidence.given import Given
from graphcredal.evidence.layers import blended, layer_reliabilities, layer_support
from graphcredal.evidence.previous import kept_numbers
from graphcredal.inputs import SparseGraph, as_graph
from graphcredal.pipeline.prepared import PreparedGraph, reordered
from graphcredal.pipeline.sparse import best_level
from graphcredal.support import compiled
from graphcredal.support.arrays import Ints
from graphcredal.support.workers import working


def informed_level(prepared: PreparedGraph, given: Given, settings: Settings) -> CredalPartition:
    """Give the block model's result, with each source's reliability and its say on each node."""
    count, names = settings.n_communities, given.names
    if count is not None and len(names) > count:
        raise InputError(
            f"known has {len(names)} names of communities, but n_communities is {count}."
        )
    reliability: dict[Any, float] = {}
    if given.layers:
        prepared, reliability = _with_layers_blended(prepared, given, settings)
    order = np.append(prepared.rows, np.flatnonzero(np.diff(prepared.graph.adjacency.indptr) == 0))
    graph = prepared.linked if len(order) == len(prepared.rows) else prepared.graph.subgraph(order)
    sources = given.sources(order, graph.adjacency)
    found = fit_informed(graph, sources, settings) if sources else None
    reliability |= {source.name: 0.0 for source in sources}
    if not found and count is not None:
        replace(prepared, given=None).check_count(count)
    result, details = found or (best_level(prepared, settings), {})
    places = np.argsort(order) if found else np.arange(len(order))
    members = result.membership_matrix()[places]
    numbers: Ints = np.argsort(-members.sum(axis=0), kind="stable")
    if given.previous is not None:
        numbers = kept_numbers(given.previous[0], members)
    support = {name: factors[places] for name, factors in details.get("support", {}).items()}
    for kind, layer in given.layers.items():
        support[kind] = layer_support(layer * reliability[kind], result.label_array()[places])
    details["reliability"] = reliability | details.get("reliability", {})
    details["support"] = {name: tuple(factors.tolist()) for name, factors in support.items()}
    params = {"weight": prepared.weight, **settings.params, **given.params}
    return reordered(result, prepared.graph.nodes, places, numbers, params, details)


def _with_layers_blended(
    prepared: PreparedGraph, given: Given, settings: Settings
) -> tuple[PreparedGraph, dict[Any, float]]:
    rows = prepared.rows
    compiled.expect(prepared.graph.adjacency.nnz)
    with working(settings.progress) as workers:
        linked = {kind: layer[rows][:, rows] for kind, layer in given.layers.items()}
        reliability = layer_reliabilities(linked, settings.seed, workers)
    adjacency = blended(list(given.layers.values()), list(reliability.values()))
    graph = as_graph(SparseGraph(prepared.graph.nodes, adjacency))
    return replace(prepared, graph=graph), reliability
