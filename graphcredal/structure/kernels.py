"""The compiled loops of the search. Every graph here has positive weights and no self-loops."""

import math

import numpy as np

from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel, scratch
from graphcredal.support.edges import Edges

# Passes end when no node moves; this bounds them whatever rounding does.
_MOST_PASSES = 20


@kernel
def move_nodes(edges: Edges, order: Ints, penalty: float, homes: Ints) -> None:
    """Move each node to the group that gains most, until none moves.

    The gain is in modularity, which `penalty` charges for each pair of edge ends in one group, or
    at a penalty of zero in the map equation. In a two-mode graph only ends on opposite sides
    are charged (Barber, 2007). Groups are numbered below twice the nodes.
    """
    size = len(homes)
    pull, volumes = scratch(np.zeros(2 * size)), scratch(np.zeros(2 * size))
    exits, settled = scratch(np.zeros(2 * size)), scratch(np.zeros(size))
    seen = scratch(np.empty(size + 2, np.int32))
    leans, all_exits = scratch(np.zeros(2 * len(edges.leans))), 0.0
    for node in range(len(edges.leans)):
        leans[homes[node]] += edges.leans[node]
    for node in range(size):
        volumes[homes[node]] += edges.degrees[node]
        if penalty == 0:
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                if homes[edges.indices[edge]] != homes[node]:
                    exits[homes[node]] += edges.weights[edge]
                    all_exits += edges.weights[edge]
    for _ in range(_MOST_PASSES):
        moved = False
        for node in order:
            if settled[node]:
                continue
            # Staying comes first, so that it wins a tie; then a group to be alone in.
            home, degree, outward, n_seen = homes[node], edges.degrees[node], 0.0, 2
            settled[node], seen[0], seen[1] = 1, home, size + node
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                group = homes[edges.indices[edge]]
                if pull[group] == 0:
                    seen[n_seen] = group
                    n_seen += 1
                pull[group] += edges.weights[edge]
                outward += edges.weights[edge]
            volumes[home] -= degree
            lean = edges.leans[node] if len(leans) else 0.0
            if lean:
                leans[home] -= lean
            exits[home] += 2 * pull[home] - outward
            all_exits += 2 * pull[home]
            best, best_gain = home, -math.inf
            for index in range(n_seen):
                group = seen[index]
                if penalty > 0:
                    gain = pull[group] - penalty * degree * volumes[group]
                    if lean:
                        gain += penalty * lean * leans[group]
                else:
                    joined = exits[group] + outward - 2 * pull[group]
                    gain = _code(exits[group], volumes[group])
                    gain -= _code(joined, volumes[group] + degree)
                    gain -= _x_log_x(all_exits - 2 * pull[group])
                if gain > best_gain + 1e-7 * degree:
                    best, best_gain = group, gain
            volumes[best] += degree
            if lean:
                leans[best] += lean
            exits[best] += outward - 2 * pull[best]
            all_exits -= 2 * pull[best]
            for index in range(n_seen):
                pull[seen[index]] = 0.0
            if best != home:
                homes[node], moved = best, True
                for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                    if homes[edges.indices[edge]] != best:
                        settled[edges.indices[edge]] = 0
        if not moved:
            break


@helper
def _code(exits: float, volume: float) -> float:
    return _x_log_x(exits + volume) - 2 * _x_log_x(exits)


@helper
def _x_log_x(x: float) -> float:
    return x * math.log(x) if x > 0 else 0.0


@kernel
def refine(edges: Edges, order: Ints, penalty: float, homes: Ints, parts: Ints) -> None:
    """Let each node that is still alone in `parts` join a neighbour's part in its own group."""
    size = len(homes)
    pull, joiners = scratch(np.zeros(size)), scratch(np.zeros(size))
    seen = scratch(np.empty(size, np.int32))
    for node in order:
        if joiners[node] > 0:
            continue
        n_seen = 0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            if homes[edges.indices[edge]] == homes[node]:
                part = parts[edges.indices[edge]]
                if pull[part] == 0:
                    seen[n_seen] = part
                    n_seen += 1
                pull[part] += edges.weights[edge]
        best_gain, degree = 0.0, edges.degrees[node]
        for index in range(n_seen):
            part = seen[index]
            gain = pull[part] - penalty * degree * (edges.degrees[part] + joiners[part])
            pull[part] = 0.0
            if gain > best_gain:
                parts[node], best_gain = part, gain
        joiners[parts[node]] += degree


@kernel
def contract(edges: Edges, order: Ints, labels: Ints, joined: Edges) -> None:
    """Fill `joined` with the edges between groups; `order` lists the nodes group by group."""
    pull, filled, first = scratch(np.zeros(len(joined.degrees))), 0, 0
    for place in range(len(order)):
        node = order[place]
        group = labels[node]
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            other = labels[edges.indices[edge]]
            if other != group:
                if pull[other] == 0:
                    joined.indices[filled] = other
                    filled += 1
                pull[other] += edges.weights[edge]
        if place + 1 == len(order) or labels[order[place + 1]] != group:
            for entry in range(first, filled):
                joined.weights[entry], pull[joined.indices[entry]] = pull[joined.indices[entry]], 0
            joined.indptr[group + 1] = first = filled


@kernel
def count_inner(edges: Edges, labels: Ints, inner: Floats) -> None:
    """Add each node's edge weight and edges to nodes with its label to the two rows of `inner`."""
    for node in range(len(labels)):
        weight = links = 0.0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            same = labels[edges.indices[edge]] == labels[node]
            weight += same * edges.weights[edge]
            links += same
        inner[0, node], inner[1, node] = weight, links


@kernel
def match(order: Ints, labels: Ints, others: Ints, matches: Ints, shared: Floats) -> None:
    """For each group of `labels`, note the group of `others` that has most of it, and how much."""
    counts, first = scratch(np.zeros(len(others))), 0
    for place in range(len(order)):
        group, other = labels[order[place]], others[order[place]]
        counts[other] += 1
        if counts[other] > shared[group]:
            matches[group], shared[group] = other, counts[other]
        if place + 1 == len(order) or labels[order[place + 1]] != group:
            for earlier in range(first, place + 1):
                counts[others[order[earlier]]] = 0
            first = place + 1
