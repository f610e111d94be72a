"""The compiled loops that list each edge's candidate communities, and divide its weight.

A *slot* is a stored entry of a nodes × communities table: one node's weight in one community.
"""

import math
from typing import NamedTuple

import numpy as np

from graphcredal.support.arrays import TIE, Bools, Floats, Ints
from graphcredal.support.compiled import helper, kernel, scratch

#: An edge whose ends share no community has this many of each end's as its candidates.
MOST_OFFERED = 6


class Slots(NamedTuple):
    """The table's CSR pattern, and the slots of the communities that each node is in."""

    starts: Ints
    communities: Ints
    own_starts: Ints
    own: Ints
    own_communities: Ints


class Block(NamedTuple):
    """Consecutive rows of an adjacency array, and the node that the first one is."""

    indptr: Ints
    indices: Ints
    weights: Floats
    first_node: int


class OpenEdges(NamedTuple):
    """The edges that have several candidates; a candidate is a slot at each end."""

    weights: Floats
    is_shared: Bools
    starts: Ints
    near: Ints
    far: Ints


@kernel.from_entries(25_000)
def list_candidates(
    edges: Block, slots: Slots, n_communities: int, settled: Floats, found: OpenEdges
) -> int:
    """Fill `found` and count its edges. The weight of any other edge is added to `settled`."""
    own_slot = scratch(np.full(n_communities, -1, np.int32))
    n_open = filled = 0
    for row in range(len(edges.indptr) - 1):
        node = edges.first_node + row
        first, last = slots.own_starts[node], slots.own_starts[node + 1]
        for place in range(first, last):
            own_slot[slots.own_communities[place]] = slots.own[place]
        for edge in range(edges.indptr[row], edges.indptr[row + 1]):
            other, start = edges.indices[edge], filled
            other_first, other_last = slots.own_starts[other], slots.own_starts[other + 1]
            # An edge is listed by the end with more communities, so that no hub's are read through.
            if other_last - other_first > last - first:
                continue
            if other_last - other_first == last - first and other < node:
                continue
            for place in range(other_first, other_last):
                mine = own_slot[slots.own_communities[place]]
                found.near[filled], found.far[filled] = max(mine, 0), slots.own[place]
                filled += mine >= 0
            found.is_shared[n_open] = filled > start
            if filled == start:
                filled = _offer(node, other, slots, filled, found.near, found.far)
                filled = _offer(other, node, slots, filled, found.far, found.near)
            if filled == start + 1:
                filled = start
                settled[found.near[start]] += edges.weights[edge]
                settled[found.far[start]] += edges.weights[edge]
            elif filled > start:
                found.weights[n_open] = edges.weights[edge]
                n_open += 1
                found.starts[n_open] = filled
        for place in range(first, last):
            own_slot[slots.own_communities[place]] = -1
    return n_open


@helper
def _offer(host: int, guest: int, slots: Slots, filled: int, at_host: Ints, at_guest: Ints) -> int:
    """Add the host's first communities as candidates, where the guest has a slot for them."""
    first = int(slots.own_starts[host])
    for place in range(first, min(int(slots.own_starts[host + 1]), first + MOST_OFFERED)):
        community = slots.own_communities[place]
        low, high = np.int64(slots.starts[guest]), np.int64(slots.starts[guest + 1])
        while high - low > 1:
            middle = (low + high) // 2
            if slots.communities[middle] <= community:
                low = middle
            else:
                high = middle
        if low < high and slots.communities[low] == community:
            at_host[filled], at_guest[filled] = slots.own[place], low
            filled += 1
    return filled


@kernel.from_entries(25_000)
def divide(edges: OpenEdges, activity: Floats, whole: bool, totals: Floats) -> None:
    """Add each edge's weight to `totals`, in proportion to the product of its ends' `activity`.

    If `whole`, an edge whose ends share its candidates goes to the likeliest, or to those that tie.
    """
    for edge in range(len(edges.weights)):
        first, last = edges.starts[edge], edges.starts[edge + 1]
        total = most = 0.0
        for place in range(first, last):
            odds = activity[edges.near[place]] * activity[edges.far[place]]
            total += odds
            most = max(most, odds)
        least = 0.0
        if whole and edges.is_shared[edge]:
            least, total = most * (1 - TIE), 0.0
            for place in range(first, last):
                odds = activity[edges.near[place]] * activity[edges.far[place]]
                total += odds * (odds >= least)
        unit = edges.weights[edge] / total
        for place in range(first, last):
            odds = activity[edges.near[place]] * activity[edges.far[place]]
            if odds >= least:
                totals[edges.near[place]] += unit * odds
                totals[edges.far[place]] += unit * odds


@kernel.from_entries(15_000)
def set_activity(weights: Floats, communities: Ints, favours: Floats, activity: Floats) -> None:
    """Give each slot favour × x / √V, where x is its weight and V that of its whole community."""
    scales = scratch(np.zeros(len(favours)))
    total = 0.0
    for slot in range(len(weights)):
        scales[communities[slot]] += weights[slot]
        total += weights[slot]
    # As parts of the total and above zero, so that no unit of weight makes a product vanish.
    for community in range(len(favours)):
        if scales[community] > 0:
            root = math.sqrt(scales[community]) * math.sqrt(total)
            scales[community] = favours[community] / root
    for slot in range(len(weights)):
        activity[slot] = weights[slot] * scales[communities[slot]] + 1e-100
