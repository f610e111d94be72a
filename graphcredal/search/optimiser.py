"""The compiled Leiden algorithm. Every graph here has positive weights and no self-loops."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.kernels import contracted_copy, sort_by_group
from graphcredal.search.moving import Groups, move_nodes
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel, scratch

# Runs of nodes are shuffled and not single ones, so that a large graph is read along its rows.
_MOST_RUNS = 4096
# The graph of the groups is drawn from the nodes again once this share of the degree has moved.
_STALE_SHARE = 0.05


@kernel
def optimise(edges: Edges, resolutions: Floats, seed: int, homes: Ints, scales: Ints) -> None:
    """Fill `scales` with one partition after another, for ever lower resolutions.

    The first is an iteration from the groups in `homes`, which it uses up. Each other joins
    communities of the one before, and then lets single nodes move. In an iteration, nodes move
    between groups, each group is cut into connected parts, and the parts move in turn as the nodes
    of a smaller graph, until none joins another.
    """
    # One long function, since numba optimises a helper's code again in each one above it.
    size, total, n_codes = len(homes), 0.0, 2 * len(homes) * (resolutions[0] == 0)
    order, joined = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    parts, labels = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    starts, spare = scratch(np.empty(size, np.uint32)), scratch(np.empty(2 * size + 2, np.uint32))
    leads, part_leads = scratch(np.zeros(size)), scratch(np.zeros(size))
    groups = Groups(
        scratch(np.zeros(2 * size)),
        scratch(np.zeros(2 * len(edges.net_degrees))),
        scratch(np.zeros(2 * size)),
        scratch(np.zeros(size)),
        scratch(np.zeros(n_codes + 1)),
        scratch(np.zeros(n_codes)),
    )
    for node in range(size):
        total += edges.degrees[node]
        labels[node], starts[node], joined[node] = node, homes[node], node
    communities, count, stale = edges, size, total
    for scale in range(len(resolutions)):
        penalty, before, graph = resolutions[scale] / total, count, communities
        while True:
            n_nodes, seed = count, _shuffle(order, spare, count, seed)
            move_nodes(graph, order, penalty, starts, part_leads, True, groups)
            # Under the map equation any link may join two parts, and volume only breaks ties.
            _refine(graph, order, penalty or 1e-12, starts, parts, groups)
            count = _close_gaps(parts, n_nodes, spare)
            if count == n_nodes:
                break
            _follow(joined, before, parts, size)
            _close_gaps(starts, n_nodes, spare)
            _inherit(starts, n_nodes, parts)
            sort_by_group(parts, n_nodes, count, spare, order)
            graph = contracted_copy(graph, order, parts, count, part_leads, groups.pull)
        _follow(labels, size, joined, size)
        if count < before < size:
            seed = _shuffle(order, spare, size, seed)
            stale += move_nodes(edges, order, penalty, labels, leads, False, groups)
        communities = graph
        if count < before and stale > _STALE_SHARE * total and scale + 1 < len(resolutions):
            count, stale = _close_gaps(labels, size, spare), 0.0
            sort_by_group(labels, size, count, spare, order)
            communities = contracted_copy(edges, order, labels, count, leads, groups.pull)
        for node in range(size):
            parts[node], starts[node], joined[node] = labels[node], node, node
        _close_gaps(parts, size, spare)
        for node in range(size):
            scales[scale * size + node] = parts[node]


@helper
def _follow(labels: Ints, size: int, new_labels: Ints, bound: int) -> None:
    """Rename the first `size` labels. One from `bound` on is of a node that left to be alone."""
    for node in range(size):
        if labels[node] < bound:
            labels[node] = new_labels[labels[node]]


@helper
def _inherit(homes: Ints, size: int, parts: Ints) -> None:
    """Give each part the home of its nodes. No part has a higher number than its first node."""
    for node in range(size):
        homes[parts[node]] = homes[node]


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


@helper
def _refine(
    edges: Edges, order: Ints, penalty: float, homes: Ints, parts: Ints, groups: Groups
) -> None:
    """Let each node that is still alone in `parts` join a neighbour's part in its own group."""
    size, joiners, pull = len(edges.degrees), groups.volumes, groups.pull
    for node in range(size):
        parts[node], joiners[node] = node, 0.0
    for place in range(size):
        node = order[place]
        if joiners[node] > 0:
            continue
        first, last = edges.indptr[node], edges.indptr[node + 1]
        for edge in range(first, last):
            pull[parts[edges.indices[edge]]] += edges.weights[edge]
        best, best_gain, degree = node, 0.0, edges.degrees[node]
        for edge in range(first, last):
            part = parts[edges.indices[edge]]
            gain = pull[part] - penalty * degree * (edges.degrees[part] + joiners[part])
            pull[part] = 0.0
            if gain > best_gain and homes[part] == homes[node]:
                best, best_gain = part, gain
        parts[node] = best
        joiners[best] += degree
