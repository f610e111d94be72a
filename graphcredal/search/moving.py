"""The compiled step that takes most of the search: single nodes move between groups."""

import math
from typing import NamedTuple

from graphcredal.graph.edges import Edges
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper

# Passes end when no node moves; this bounds them whatever rounding does.
_MOST_PASSES = 20
# A gain must exceed another by this share of the node's degree, so that rounding decides nothing.
_TIE = 1e-7


class Groups(NamedTuple):
    """Room for the sums of each group, of which there may be twice as many as nodes."""

    volumes: Floats
    net_degrees: Floats
    #: The weight from the node in hand to each group. It is zero between nodes.
    pull: Floats
    #: For each node: the weight that its neighbours may move before it needs another visit.
    slacks: Floats
    #: For the map equation: the weight that leaves, with the total last, and each group's `_code`.
    exits: Floats
    codes: Floats


@helper
def move_nodes(
    edges: Edges,
    order: Ints,
    penalty: float,
    homes: Ints,
    leads: Floats,
    visits_all: bool,
    groups: Groups,
) -> float:
    """Move each node to the group that gains most, until none moves; give the degree that moved.

    The gain is in modularity, which `penalty` charges for each pair of edge ends in one group, or
    at a penalty of zero in the map equation. A node that is best alone gets the group of its own
    number past the last node. Its lead is at most its weight inside its group less that outside.
    Unless this `visits_all`, the `leads` spare most nodes a visit.
    """
    size, moved = len(edges.degrees), 0.0
    volumes, pull, slacks = groups.volumes, groups.pull, groups.slacks
    _add_up(edges, penalty, homes, groups)
    for node in range(size):
        reach = edges.degrees[node] + (
            abs(edges.net_degrees[node]) if len(edges.net_degrees) else 0.0
        )
        slacks[node] = -1.0 if visits_all else leads[node] - penalty * reach * volumes[homes[node]]
    for _ in range(_MOST_PASSES):
        before = moved
        for place in range(size):
            node = order[place]
            if slacks[node] >= 0:
                continue
            home, outward = homes[node], 0.0
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                pull[homes[edges.indices[edge]]] += edges.weights[edge]
                outward += edges.weights[edge]
            volumes[home] -= edges.degrees[node]
            if penalty > 0:
                best, inward, slack = _by_modularity(edges, node, penalty, homes, groups)
            else:
                best, inward, slack = _by_map_equation(edges, node, outward, homes, groups)
            volumes[best] += edges.degrees[node]
            leads[node], slacks[node] = 2 * inward - outward, max(slack, 0.0)
            if best != home:
                homes[node], moved = best, moved + edges.degrees[node]
                for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                    neighbour, twice = edges.indices[edge], 2 * edges.weights[edge]
                    slacks[neighbour] -= twice * (homes[neighbour] != best)
                    leads[neighbour] -= twice * (homes[neighbour] == home)
        if moved == before:
            break
    return moved


@helper
def _add_up(edges: Edges, penalty: float, homes: Ints, groups: Groups) -> None:
    exits, n_groups = groups.exits, 2 * len(edges.degrees)
    exits[-1] = 0.0
    for group in range(n_groups):
        groups.volumes[group] = 0.0
        if len(edges.net_degrees):
            groups.net_degrees[group] = 0.0
        if penalty == 0:
            exits[group] = 0.0
    for node in range(len(edges.degrees)):
        groups.volumes[homes[node]] += edges.degrees[node]
        if len(edges.net_degrees):
            groups.net_degrees[homes[node]] += edges.net_degrees[node]
        if penalty == 0:
            leaving = 0.0
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                leaving += edges.weights[edge] * (homes[edges.indices[edge]] != homes[node])
            exits[homes[node]] += leaving
            exits[-1] += leaving
    for group in range(n_groups * (penalty == 0)):
        groups.codes[group] = _code(exits[group], groups.volumes[group])


@helper
def _by_modularity(
    edges: Edges, node: int, penalty: float, homes: Ints, groups: Groups
) -> tuple[int, float, float]:
    """Give a node's best group, its weight to that, and its advantage over the next best.

    In a two-mode graph only ends on opposite sides are charged (Barber, 2007).
    """
    volumes, net_degrees, pull = groups.volumes, groups.net_degrees, groups.pull
    best, charge, tie = homes[node], penalty * edges.degrees[node], _TIE * edges.degrees[node]
    lean = edges.net_degrees[node] if len(net_degrees) else 0.0
    inward, pull[best] = pull[best], 0.0
    best_gain, next_gain = inward - charge * volumes[best], 0.0
    if lean:
        net_degrees[best] -= lean
        best_gain += penalty * lean * net_degrees[best]
    if best_gain < -tie:
        best, best_gain, inward = len(edges.degrees) + node, 0.0, 0.0
    # Reading the row again is quicker than listing its groups. A repeat has no pull left.
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        group = homes[edges.indices[edge]]
        weight, pull[group] = pull[group], 0.0
        gain = weight - charge * volumes[group]
        if lean:
            gain += penalty * lean * net_degrees[group]
        if gain > next_gain:
            next_gain = min(gain, best_gain)
            if gain > best_gain + tie:
                best, best_gain, inward = group, gain, weight
    if lean:
        net_degrees[best] += lean
    return best, inward, best_gain - next_gain


@helper
def _by_map_equation(
    edges: Edges, node: int, outward: float, homes: Ints, groups: Groups
) -> tuple[int, float, float]:
    """Give the same under the map equation, with the advantage as a weight."""
    volumes, pull = groups.volumes, groups.pull
    best, degree, exits, codes = homes[node], edges.degrees[node], groups.exits, groups.codes
    inward, pull[best] = pull[best], 0.0
    exits[best] += 2 * inward - outward
    exits[-1] += 2 * inward
    codes[best] = _code(exits[best], volumes[best])
    known, shared = inward, _x_log_x(exits[-1] - 2 * inward)
    best_code = _code(exits[best] + outward - 2 * inward, volumes[best] + degree)
    best_gain, alone = codes[best] - best_code - shared, len(edges.degrees) + node
    code = _code(exits[alone] + outward, volumes[alone] + degree)
    next_gain = codes[alone] - code - _x_log_x(exits[-1])
    if next_gain > best_gain + _TIE * degree:
        best, inward, best_code, best_gain, next_gain = alone, 0.0, code, next_gain, best_gain
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        group = homes[edges.indices[edge]]
        weight, pull[group] = pull[group], 0.0
        if weight > 0:
            if weight != known:
                known, shared = weight, _x_log_x(exits[-1] - 2 * weight)
            code = _code(exits[group] + outward - 2 * weight, volumes[group] + degree)
            gain = codes[group] - code - shared
            next_gain = max(next_gain, min(gain, best_gain))
            if gain > best_gain + _TIE * degree:
                best, inward, best_code, best_gain = group, weight, code, gain
    exits[best] += outward - 2 * inward
    exits[-1] -= 2 * inward
    codes[best] = best_code
    return best, inward, (best_gain - next_gain) / (2 * math.log(2 + abs(exits[-1])))


@helper
def _code(exits: float, volume: float) -> float:
    return _x_log_x(exits + volume) - 2 * _x_log_x(exits)


@helper
def _x_log_x(x: float) -> float:
    return x * math.log(x) if x > 0 else 0.0
