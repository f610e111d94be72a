"""The compiled Leiden algorithm. Every graph here has positive weights and no self-loops.

A node's *margin* is at most its weight inside its community, less that outside. While that
outweighs the penalty for staying, no move can gain, and the node needs no visit.
"""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.kernels import aggregate
from graphcredal.search.objective import Objective, Totals, add_up, best_move
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel, scratch

# Passes end when no node moves; this bounds them whatever rounding does.
_MOST_PASSES = 20
# Runs of nodes are shuffled and not single ones, so that a large graph is read along its rows.
_MOST_RUNS = 4096
# The communities are aggregated from the nodes again once this share of the degree has moved.
_STALE_SHARE = 0.05


@kernel.from_entries(50_000)
def optimise(
    edges: Edges, resolutions: Floats, is_map_equation: bool, seed: int, start: Ints, found: Ints
) -> None:
    """Fill `found` with one partition after another, for ever lower resolutions.

    The first is one iteration from the labels in `start`. Each other goes on from the communities
    of the one before. An iteration moves, refines and aggregates until no part joins another.
    """
    size, total = len(start), 0.0
    # Each node's community so far, and the part that each of those communities has gone into.
    labels, part_of = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    # The same two things for the nodes of the aggregated graph.
    coarse_labels, parts = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    margins, coarse_margins = scratch(np.zeros(size)), scratch(np.zeros(size))
    order, spare = scratch(np.empty(size, np.uint32)), scratch(np.empty(2 * size + 2, np.uint32))
    slacks, gained = scratch(np.zeros(size)), scratch(np.zeros(size))
    for node in range(size):
        total += edges.degrees[node]
        labels[node], part_of[node], coarse_labels[node] = node, node, start[node]
    n_codes = 2 * size if is_map_equation else 0
    totals = Totals(
        total,
        scratch(np.zeros(2 * size)),
        scratch(np.zeros(2 * len(edges.net_degrees))),
        scratch(np.zeros(2 * size)),
        scratch(np.zeros(n_codes + 1)),
        scratch(np.zeros(n_codes)),
    )
    graph, moved = edges, total
    for step in range(len(resolutions)):
        objective, before = Objective(resolutions[step], is_map_equation), len(graph.degrees)
        while True:
            n_nodes = len(graph.degrees)
            seed = _shuffle(order, spare, n_nodes, seed)
            _move(objective, graph, order, coarse_labels, coarse_margins, slacks, totals, True)
            _refine(objective, graph, order, coarse_labels, parts, gained, totals)
            count = _close_gaps(parts, n_nodes, spare)
            if count == n_nodes:
                break
            _relabel(part_of, before, parts)
            _close_gaps(coarse_labels, n_nodes, spare)
            # No part has a higher number than its first node, so this can be done in place.
            for node in range(n_nodes):
                coarse_labels[parts[node]] = coarse_labels[node]
            graph = aggregate(graph, parts, count, coarse_margins, totals.weight_to)
        _relabel(labels, size, part_of)
        if count < before < size:
            seed = _shuffle(order, spare, size, seed)
            moved += _move(objective, edges, order, labels, margins, slacks, totals, False)
        if count < before and moved > _STALE_SHARE * total and step + 1 < len(resolutions):
            count, moved = _close_gaps(labels, size, spare), 0.0
            graph = aggregate(edges, labels, count, margins, totals.weight_to)
        for node in range(size):
            parts[node], part_of[node], coarse_labels[node] = labels[node], node, node
        _close_gaps(parts, size, spare)
        for node in range(size):
            found[step * size + node] = parts[node]


@helper
def _move(
    objective: Objective,
    edges: Edges,
    order: Ints,
    labels: Ints,
    margins: Floats,
    slacks: Floats,
    totals: Totals,
    visits_all: bool,
) -> float:
    """Move each node to the community that gains most, until none moves; give the degree moved.

    A node's slack is the weight that its neighbours may move before it needs another visit.
    """
    size, moved, penalty = len(edges.degrees), 0.0, objective.resolution / totals.degree
    add_up(objective, edges, labels, totals)
    for node in range(size):
        net = abs(edges.net_degrees[node]) if len(edges.net_degrees) else 0.0
        for_staying = penalty * (edges.degrees[node] + net) * totals.volumes[labels[node]]
        slacks[node] = -1.0 if visits_all else margins[node] - for_staying
    for _ in range(_MOST_PASSES):
        before = moved
        for place in range(size):
            node = order[place]
            if slacks[node] >= 0:
                continue
            old, strength = labels[node], 0.0
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                totals.weight_to[labels[edges.indices[edge]]] += edges.weights[edge]
                strength += edges.weights[edge]
            new, inward, lead = best_move(objective, edges, node, strength, labels, totals)
            margins[node], slacks[node] = 2 * inward - strength, max(lead, 0.0)
            if new != old:
                labels[node] = new
                moved += edges.degrees[node]
                for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                    neighbour, twice = edges.indices[edge], 2 * edges.weights[edge]
                    slacks[neighbour] -= twice * (labels[neighbour] != new)
                    margins[neighbour] -= twice * (labels[neighbour] == old)
        if moved == before:
            break
    return moved


@helper
def _refine(
    objective: Objective,
    edges: Edges,
    order: Ints,
    labels: Ints,
    parts: Ints,
    gained: Floats,
    totals: Totals,
) -> None:
    """Cut each community into connected `parts`: a node that is still alone joins a neighbour's.

    It takes the part with the highest w − γdV / 2m. A part has `gained` the degree of its joiners.
    """
    size, weight_to = len(edges.degrees), totals.weight_to
    # Under the map equation any edge may join two parts, and volume only breaks ties.
    penalty = 1e-12 if objective.is_map_equation else objective.resolution / totals.degree
    for node in range(size):
        parts[node], gained[node] = node, 0.0
    for place in range(size):
        node = order[place]
        if gained[node] > 0:
            continue
        first, last = edges.indptr[node], edges.indptr[node + 1]
        for edge in range(first, last):
            weight_to[parts[edges.indices[edge]]] += edges.weights[edge]
        best, best_gain, degree = node, 0.0, edges.degrees[node]
        for edge in range(first, last):
            part = parts[edges.indices[edge]]
            gain = weight_to[part] - penalty * degree * (edges.degrees[part] + gained[part])
            weight_to[part] = 0.0
            if gain > best_gain and labels[part] == labels[node]:
                best, best_gain = part, gain
        parts[node] = best
        gained[best] += degree


@helper
def _relabel(labels: Ints, size: int, new_labels: Ints) -> None:
    """Rename the first `size` labels. One past all nodes is of a node that left to be alone."""
    for node in range(size):
        if labels[node] < len(new_labels):
            labels[node] = new_labels[labels[node]]


@helper
def _shuffle(order: Ints, runs: Ints, size: int, seed: int) -> int:
    """List the first `size` nodes in a random order, and give the next seed."""
    length = size // _MOST_RUNS + 1
    n_runs = size // length + 1
    for run in range(n_runs):
        seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
        other = (seed * (run + 1)) >> 31
        runs[run] = runs[other]
        runs[other] = run
    filled = 0
    for place in range(n_runs):
        for node in range(runs[place] * length, min((runs[place] + 1) * length, size)):
            order[filled] = node
            filled += 1
    return seed


@helper
def _close_gaps(labels: Ints, size: int, numbers: Ints) -> int:
    """Rename the first `size` labels from 0 as they appear, and count them."""
    count = 0
    for node in range(size):
        numbers[labels[node]] = 0
    for node in range(size):
        if numbers[labels[node]] == 0:
            count += 1
            numbers[labels[node]] = count
        labels[node] = numbers[labels[node]] - 1
    return count
