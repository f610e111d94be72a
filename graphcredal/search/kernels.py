"""The compiled loops that contract, count and compare partitions."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import allocating_helper, helper, kernel, scratch


@helper
def _sort_by_group(labels: Ints, order: Ints, ends: Ints) -> None:
    """List the first nodes group by group, and note in the zeros of `ends` where each ends."""
    for node in range(len(order)):
        ends[labels[node] + 1] += 1
    for group in range(len(ends) - 1):
        ends[group + 1] += ends[group]
    for node in range(len(order)):
        order[ends[labels[node]]] = node
        ends[labels[node]] += 1


@allocating_helper
def aggregate(edges: Edges, labels: Ints, count: int, margins: Floats, weight_to: Floats) -> Edges:
    """Make each of `count` groups one node, which keeps the group's whole degree.

    Each node gets its margin: its weight inside its group, less that outside.
    """
    room = min(len(edges.indices), count * count) + 1
    joined = Edges(
        scratch(np.zeros(count + 1, np.uint32)),
        scratch(np.empty(room, np.uint32)),
        scratch(np.empty(room)),
        scratch(np.zeros(count)),
        scratch(np.zeros(count if len(edges.net_degrees) else 0)),
    )
    order = scratch(np.empty(len(edges.degrees), np.uint32))
    _sort_by_group(labels, order, scratch(np.zeros(count + 1, np.uint32)))
    _aggregate_into(edges, order, labels, margins, weight_to, joined)
    return joined


@kernel.from_entries(200_000)
def contract(edges: Edges, labels: Ints, joined: Edges) -> None:
    """Fill `joined` with the graph that `aggregate` gives."""
    size, count = len(labels), len(joined.degrees)
    order, weight_to = scratch(np.empty(size, np.uint32)), scratch(np.zeros(count))
    _sort_by_group(labels, order, scratch(np.zeros(count + 1, np.uint32)))
    _aggregate_into(edges, order, labels, scratch(np.empty(size)), weight_to, joined)


@helper
def _aggregate_into(
    edges: Edges, order: Ints, labels: Ints, margins: Floats, weight_to: Floats, joined: Edges
) -> None:
    size, filled, first = len(edges.degrees), 0, 0
    for place in range(size):
        node = order[place]
        group = labels[node]
        joined.degrees[group] += edges.degrees[node]
        if len(edges.net_degrees):
            joined.net_degrees[group] += edges.net_degrees[node]
        # A group is listed when its weight is still zero, which must not happen to its own.
        weight_to[group], strength = 1.0, 0.0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            other = labels[edges.indices[edge]]
            joined.indices[filled] = other
            filled += weight_to[other] == 0
            weight_to[other] += edges.weights[edge]
            strength += edges.weights[edge]
        margins[node], weight_to[group] = 2 * (weight_to[group] - 1) - strength, 0.0
        if place + 1 == size or labels[order[place + 1]] != group:
            for entry in range(first, filled):
                joined.weights[entry] = weight_to[joined.indices[entry]]
                weight_to[joined.indices[entry]] = 0.0
            joined.indptr[group + 1] = first = filled


@kernel.from_entries(200_000)
def count_inner(edges: Edges, labels: Ints, inner: Floats) -> None:
    """Add each node's edge weight and edges to nodes with its label to the two rows of `inner`."""
    for node in range(len(labels)):
        weight = links = 0.0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            same = labels[edges.indices[edge]] == labels[node]
            weight += same * edges.weights[edge]
            links += same
        inner[0, node], inner[1, node] = weight, links


@kernel.from_entries(20_000)
def match(labels: Ints, others: Ints, sizes: Floats, matches: Ints, jaccards: Floats) -> None:
    """Give each group the one of `others` that holds most of it, and |A ∩ B| / |A ∪ B|."""
    size, count, first = len(labels), len(matches), 0
    order, ends = scratch(np.empty(size, np.uint32)), scratch(np.zeros(count + 1, np.uint32))
    _sort_by_group(labels, order, ends)
    totals, shared = scratch(np.zeros(size)), scratch(np.zeros(size))
    for node in range(size):
        totals[others[node]] += sizes[node]
    for group in range(count):
        own = most = 0.0
        for place in range(first, ends[group]):
            other = others[order[place]]
            own += sizes[order[place]]
            shared[other] += sizes[order[place]]
            if shared[other] > most:
                matches[group], most = other, shared[other]
        for place in range(first, ends[group]):
            shared[others[order[place]]] = 0.0
        jaccards[group], first = most / max(own + totals[matches[group]] - most, 1.0), ends[group]


@kernel.from_entries(200_000)
def join_pieces(edges: Edges, starts: Ints, communities: Ints, pieces: Ints) -> None:
    """Give the same number to memberships of one community that a path inside it joins."""
    for node in range(len(edges.degrees)):
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            neighbour = edges.indices[edge]
            if neighbour >= node:
                continue
            for other in range(starts[neighbour], starts[neighbour + 1]):
                for own in range(starts[node], starts[node + 1]):
                    if communities[own] == communities[other]:
                        first, second = _root(pieces, pieces[own]), _root(pieces, pieces[other])
                        pieces[max(first, second)] = min(first, second)
    for membership in range(len(pieces)):
        pieces[membership] = pieces[pieces[membership]]


@helper
def _root(parents: Ints, member: int) -> int:
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member
