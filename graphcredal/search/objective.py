"""What the optimiser improves: modularity at some resolution, or the map equation.

It asks two things of an objective: `add_up` the communities, and find a node's `best_move`.

In the formulas, a node has the degree d and the net degree n. A community has the volume V, which
sums its members' degrees, and likewise the net degree N. The node's edges to it weigh w, and all
degrees sum to 2m.
"""

import math
from typing import NamedTuple

from graphcredal.graph.edges import Edges
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, inlined_helper

# A gain must exceed another by this share of the node's degree, so that rounding decides nothing.
_TIE = 1e-7


class Objective(NamedTuple):
    """Modularity at a resolution γ, unless it is the map equation, which sets its own scale."""

    resolution: float
    is_map_equation: bool = False


MODULARITY = Objective(1.0)
MAP_EQUATION = Objective(0.0, is_map_equation=True)


class Totals(NamedTuple):
    """The sums of each community. Node i may leave for the empty one numbered i + nodes."""

    #: 2m.
    degree: float
    volumes: Floats
    net_degrees: Floats
    #: w, for the node in hand. It is zero between nodes.
    weight_to: Floats
    #: For the map equation: the weight that leaves each, with their sum last, and its `_code`.
    exits: Floats
    codes: Floats


@helper
def add_up(objective: Objective, edges: Edges, labels: Ints, totals: Totals) -> None:
    """Fill the `totals` of some labels."""
    exits, n_communities = totals.exits, 2 * len(edges.degrees)
    for community in range(n_communities):
        totals.volumes[community] = 0.0
        if len(edges.net_degrees):
            totals.net_degrees[community] = 0.0
    for node in range(len(edges.degrees)):
        totals.volumes[labels[node]] += edges.degrees[node]
        if len(edges.net_degrees):
            totals.net_degrees[labels[node]] += edges.net_degrees[node]
    if not objective.is_map_equation:
        return
    exits[-1] = 0.0
    for community in range(n_communities):
        exits[community] = 0.0
    for node in range(len(edges.degrees)):
        leaving = 0.0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            leaving += edges.weights[edge] * (labels[edges.indices[edge]] != labels[node])
        exits[labels[node]] += leaving
        exits[-1] += leaving
    for community in range(n_communities):
        totals.codes[community] = _code(exits[community], totals.volumes[community])


@inlined_helper
def best_move(
    objective: Objective, edges: Edges, node: int, strength: float, labels: Ints, totals: Totals
) -> tuple[int, float, float]:
    """Put a node where it gains most; give that community, its w, and its lead over the next.

    `totals.weight_to` must be filled, with the sum `strength`, and is left empty.
    """
    totals.volumes[labels[node]] -= edges.degrees[node]
    if objective.is_map_equation:
        move = _by_map_equation(edges, node, strength, labels, totals)
    else:
        move = _by_modularity(edges, node, objective.resolution / totals.degree, labels, totals)
    totals.volumes[move[0]] += edges.degrees[node]
    return move


@inlined_helper
def _by_modularity(
    edges: Edges, node: int, penalty: float, labels: Ints, totals: Totals
) -> tuple[int, float, float]:
    """Maximise the gain w − (γ / 2m)(dV − nN), where `penalty` is γ / 2m.

    With net degrees, that is the modularity of Leicht and Newman (2008), or of Barber (2007).
    """
    volumes, net_degrees, weight_to = totals.volumes, totals.net_degrees, totals.weight_to
    charge, tie = penalty * edges.degrees[node], _TIE * edges.degrees[node]
    net = edges.net_degrees[node] if len(net_degrees) else 0.0
    best = labels[node]
    inward, weight_to[best] = weight_to[best], 0.0
    best_gain, next_gain = inward - charge * volumes[best], 0.0
    if net:
        net_degrees[best] -= net
        best_gain += penalty * net * net_degrees[best]
    if best_gain < -tie:
        best, best_gain, inward = len(edges.degrees) + node, 0.0, 0.0
    # Reading the row again is quicker than listing its communities. A repeat has no weight left.
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        community = labels[edges.indices[edge]]
        weight, weight_to[community] = weight_to[community], 0.0
        gain = weight - charge * volumes[community]
        if net:
            gain += penalty * net * net_degrees[community]
        if gain > next_gain:
            next_gain = min(gain, best_gain)
            if gain > best_gain + tie:
                best, best_gain, inward = community, gain, weight
    if net:
        net_degrees[best] += net
    return best, inward, best_gain - next_gain


@helper
def _by_map_equation(
    edges: Edges, node: int, strength: float, labels: Ints, totals: Totals
) -> tuple[int, float, float]:
    """Minimise f(Σq) + Σ [f(q + V) − 2 f(q)] over the communities (Rosvall and Bergstrom, 2008).

    Here f(x) = x log x, and q is the weight that leaves a community. The lead is given as a weight.
    """
    volumes, weight_to, exits, codes = totals.volumes, totals.weight_to, totals.exits, totals.codes
    best, alone, degree = labels[node], len(edges.degrees) + node, edges.degrees[node]
    inward, weight_to[best] = weight_to[best], 0.0
    exits[best] += 2 * inward - strength
    exits[-1] += 2 * inward
    codes[best] = _code(exits[best], volumes[best])
    last_weight, index_code = inward, _x_log_x(exits[-1] - 2 * inward)
    best_code = _code(exits[best] + strength - 2 * inward, volumes[best] + degree)
    best_gain = codes[best] - best_code - index_code
    code = _code(exits[alone] + strength, volumes[alone] + degree)
    next_gain = codes[alone] - code - _x_log_x(exits[-1])
    if next_gain > best_gain + _TIE * degree:
        best, inward, best_code, best_gain, next_gain = alone, 0.0, code, next_gain, best_gain
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        community = labels[edges.indices[edge]]
        weight, weight_to[community] = weight_to[community], 0.0
        if weight > 0:
            if weight != last_weight:
                last_weight, index_code = weight, _x_log_x(exits[-1] - 2 * weight)
            code = _code(exits[community] + strength - 2 * weight, volumes[community] + degree)
            gain = codes[community] - code - index_code
            next_gain = max(next_gain, min(gain, best_gain))
            if gain > best_gain + _TIE * degree:
                best, inward, best_code, best_gain = community, weight, code, gain
    exits[best] += strength - 2 * inward
    exits[-1] -= 2 * inward
    codes[best] = best_code
    return best, inward, (best_gain - next_gain) / (2 * math.log(2 + abs(exits[-1])))


@helper
def _code(exits: float, volume: float) -> float:
    return _x_log_x(exits + volume) - 2 * _x_log_x(exits)


@helper
def _x_log_x(x: float) -> float:
    return x * math.log(x) if x > 0 else 0.0
