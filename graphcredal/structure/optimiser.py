"""The compiled Leiden algorithm. Every graph here has positive weights and no self-loops."""

import math

import numpy as np

from graphcredal.structure.kernels import contracted_copy, sort_by_group
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import allocating_helper, helper, kernel, scratch
from graphcredal.support.edges import Edges

# Passes end when no node moves; this bounds them whatever rounding does.
_MOST_PASSES = 20
# Runs of nodes are shuffled and not single ones, so that a large graph is read along its rows.
_MOST_RUNS = 4096


@kernel
def climb(edges: Edges, resolutions: Floats, seed: int, homes: Ints, rungs: Ints) -> None:
    """Fill `rungs` with one partition after another, for ever lower resolutions.

    The first is an iteration from the groups in `homes`, which it uses up. Each other joins
    communities of the one before, and then lets single nodes move.
    """
    # Numba compiles a helper once for kernels and again for helpers, so only a helper calls them.
    _climb(edges, resolutions, seed, homes, rungs)


@allocating_helper
def _climb(edges: Edges, resolutions: Floats, seed: int, homes: Ints, rungs: Ints) -> None:
    size, total = len(homes), 0.0
    order, joined = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    starts, labels = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    seen, numbers = scratch(np.empty(size + 3, np.uint32)), scratch(np.empty(2 * size, np.uint32))
    pull, leads = scratch(np.zeros(2 * size)), scratch(np.zeros(size))
    for node in range(size):
        total += edges.degrees[node]
        labels[node], starts[node] = node, homes[node]
    groups, count = edges, size
    for rung in range(len(resolutions)):
        penalty, before = resolutions[rung] / total, count
        seed = _iterate(groups, penalty, seed, starts, joined, pull, seen, numbers)
        count = _close_gaps(joined, before, numbers)
        for node in range(size):
            labels[node] = joined[labels[node]]
        is_joined = count < before
        if is_joined and before < size:
            seed = _shuffle(order, seen, size, seed)
            _move_nodes(edges, order, penalty, labels, leads, pull, seen)
            count = _close_gaps(labels, size, numbers)
        for node in range(size):
            rungs[rung * size + node] = labels[node]
        if is_joined and rung + 1 < len(resolutions):
            sort_by_group(labels, size, count, seen, order)
            groups = contracted_copy(edges, order, labels, count, leads, pull)
        for group in range(count):
            starts[group] = group


@allocating_helper
def _iterate(
    edges: Edges,
    penalty: float,
    seed: int,
    homes: Ints,
    labels: Ints,
    pull: Floats,
    seen: Ints,
    numbers: Ints,
) -> int:
    """Fill `labels` by one iteration from the groups in `homes`, and give the next seed.

    Nodes move between groups, each group is cut into connected parts, and the parts move in turn
    as the nodes of a smaller graph, until none joins another. Groups are numbered below twice the
    nodes.
    """
    n_nodes = size = len(edges.degrees)
    order, parts = scratch(np.empty(size, np.uint32)), scratch(np.empty(size, np.uint32))
    leads = scratch(np.zeros(size))
    for node in range(size):
        labels[node] = node
    while True:
        seed = _shuffle(order, seen, size, seed)
        for node in range(size):
            leads[node] = -math.inf
        _move_nodes(edges, order, penalty, homes, leads, pull, seen)
        # Under the map equation any link may join two parts, and volume only breaks ties.
        _refine(edges, order, penalty or 1e-12, homes, parts, pull, seen)
        count = _close_gaps(parts, size, numbers)
        if count == size:
            return seed
        for node in range(n_nodes):
            labels[node] = parts[labels[node]]
        _close_gaps(homes, size, numbers)
        for node in range(size):
            seen[parts[node]] = homes[node]
        for part in range(count):
            homes[part] = seen[part]
        sort_by_group(parts, size, count, seen, order)
        edges, size = contracted_copy(edges, order, parts, count, leads, pull), count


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


@allocating_helper
def _move_nodes(
    edges: Edges,
    order: Ints,
    penalty: float,
    homes: Ints,
    leads: Floats,
    pull: Floats,
    seen: Ints,
) -> None:
    """Move each node to the group that gains most, until none moves.

    The gain is in modularity, which `penalty` charges for each pair of edge ends in one group, or
    at a penalty of zero in the map equation. In a two-mode graph only ends on opposite sides are
    charged (Barber, 2007). A node's lead is at most its weight to its own group less that to any
    other, and spares most nodes a visit.
    """
    size = len(edges.degrees)
    volumes, leans = scratch(np.zeros(2 * size)), scratch(np.zeros(2 * len(edges.leans)))
    exits, all_exits = scratch(np.zeros(2 * size * (penalty == 0))), 0.0
    settled = scratch(np.zeros(size, np.uint32))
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
        for place in range(size):
            node = order[place]
            if settled[node]:
                continue
            home, degree, settled[node] = homes[node], edges.degrees[node], 1
            lean = edges.leans[node] if len(leans) else 0.0
            if leads[node] > penalty * (degree + abs(lean)) * volumes[home] > 0:
                continue
            # Staying comes first, so that it wins a tie; then a group to be alone in.
            seen[0], seen[1], n_seen, outward = home, size + node, 2, 0.0
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                group = homes[edges.indices[edge]]
                # Without a branch, which the processor would often guess wrong.
                seen[n_seen] = group
                n_seen += pull[group] == 0
                pull[group] += edges.weights[edge]
                outward += edges.weights[edge]
            volumes[home] -= degree
            if lean:
                leans[home] -= lean
            if penalty == 0:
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
            if penalty == 0:
                exits[best] += outward - 2 * pull[best]
                all_exits -= 2 * pull[best]
            own, rival, pull[best] = pull[best], 0.0, 0.0
            for index in range(n_seen):
                rival, pull[seen[index]] = max(rival, pull[seen[index]]), 0.0
            leads[node] = own - rival
            if best != home:
                homes[node], moved = best, True
                for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                    neighbour = edges.indices[edge]
                    is_apart = homes[neighbour] != best
                    settled[neighbour] &= not is_apart
                    leads[neighbour] -= 2 * edges.weights[edge] * is_apart
        if not moved:
            break


@helper
def _code(exits: float, volume: float) -> float:
    return _x_log_x(exits + volume) - 2 * _x_log_x(exits)


@helper
def _x_log_x(x: float) -> float:
    return x * math.log(x) if x > 0 else 0.0


@allocating_helper
def _refine(
    edges: Edges, order: Ints, penalty: float, homes: Ints, parts: Ints, pull: Floats, seen: Ints
) -> None:
    """Let each node that is still alone in `parts` join a neighbour's part in its own group."""
    size = len(edges.degrees)
    joiners = scratch(np.zeros(size))
    for node in range(size):
        parts[node] = node
    for place in range(size):
        node = order[place]
        if joiners[node] > 0:
            continue
        n_seen = 0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            part, is_near = parts[edges.indices[edge]], homes[edges.indices[edge]] == homes[node]
            seen[n_seen] = part
            n_seen += is_near & (pull[part] == 0)
            pull[part] += edges.weights[edge] * is_near
        best_gain, degree = 0.0, edges.degrees[node]
        for index in range(n_seen):
            part = seen[index]
            gain = pull[part] - penalty * degree * (edges.degrees[part] + joiners[part])
            pull[part] = 0.0
            if gain > best_gain:
                parts[node], best_gain = part, gain
        joiners[parts[node]] += degree
