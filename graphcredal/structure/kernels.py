"""The compiled loops that contract, count and compare partitions."""

import numpy as np

from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel, scratch
from graphcredal.support.edges import Edges


@helper
def sort_by_group(labels: Ints, size: int, count: int, starts: Ints, order: Ints) -> None:
    """List the first `size` nodes group by group; `starts` is room for `count` + 1 numbers."""
    for group in range(count + 1):
        starts[group] = 0
    for node in range(size):
        starts[labels[node] + 1] += 1
    for group in range(count):
        starts[group + 1] += starts[group]
    for node in range(size):
        order[starts[labels[node]]] = node
        starts[labels[node]] += 1


@helper
def contract_into(edges: Edges, order: Ints, labels: Ints, pull: Floats, joined: Edges) -> None:
    """Fill `joined` with the groups, which keep their degrees; `pull` is zero before and after."""
    size, filled, first = len(edges.degrees), 0, 0
    for place in range(size):
        node = order[place]
        group = labels[node]
        joined.degrees[group] += edges.degrees[node]
        if len(edges.leans):
            joined.leans[group] += edges.leans[node]
        # Its own group never looks new.
        pull[group] = 1.0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            other = labels[edges.indices[edge]]
            joined.indices[filled] = other
            filled += pull[other] == 0
            pull[other] += edges.weights[edge]
        pull[group] = 0.0
        if place + 1 == size or labels[order[place + 1]] != group:
            for entry in range(first, filled):
                joined.weights[entry], pull[joined.indices[entry]] = (
                    pull[joined.indices[entry]],
                    0.0,
                )
            joined.indptr[group + 1] = first = filled


@kernel
def contract(edges: Edges, labels: Ints, joined: Edges) -> None:
    """Fill `joined` with the edges between groups."""
    size, count = len(labels), len(joined.degrees)
    order = scratch(np.empty(size, np.uint32))
    sort_by_group(labels, size, count, scratch(np.empty(count + 1, np.uint32)), order)
    contract_into(edges, order, labels, scratch(np.zeros(count)), joined)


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
def match(
    order: Ints, sizes: Ints, others: Ints, totals: Ints, matches: Ints, jaccards: Floats
) -> None:
    """Match groups of these `sizes`, listed in `order`, to `others`, whose sizes are `totals`."""
    counts = scratch(np.zeros(len(totals), np.uint32))
    first = 0
    for group in range(len(sizes)):
        most = best = 0
        for place in range(first, first + sizes[group]):
            other = others[order[place]]
            counts[other] += 1
            if counts[other] > most:
                best, most = other, counts[other]
        for place in range(first, first + sizes[group]):
            counts[others[order[place]]] = 0
        first += sizes[group]
        matches[group], jaccards[group] = best, most / max(sizes[group] + totals[best] - most, 1)
