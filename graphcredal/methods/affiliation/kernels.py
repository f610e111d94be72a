"""The compiled moves on one community, given the rates that all other causes leave on the edges.

A community first *opens* its members: each entry of theirs goes on a list at its far end. From
then on a node's edges into the community are found without reading the node's other edges.

A community of s of the n nodes, with the rate r, adds r θᵢθⱼ to the rate of two members with the
`scales` θ. It saves Σ w log((exp(R + r θᵢθⱼ) − 1) / (exp R − 1)) nats over its edges, of weight w
and other rates R. It costs r (Σ θᵢθⱼ + ½) + log s + log C(n, s), less its members' `favours`.
"""

import math
from typing import NamedTuple

from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel

#: A community pays for its rate as for this many more absent edges, so no clique's is infinite.
RATE_COST = 0.5
# An edge of a lower rate is less likely than not, and may start a community.
_UNEXPLAINED = 0.7
_UNSEEN, _END = -2, -1
_NEWTON_STEPS = 12
_WORTH_COMPILING = 2000


class RatedEdges(NamedTuple):
    """A graph's entries, and the summed rate of all causes on each."""

    indptr: Ints
    indices: Ints
    sources: Ints
    #: Up to 1: how much of an edge each entry is.
    weights: Floats
    rates: Floats
    #: One over the chance of each edge, which follows from its rate.
    rarities: Floats
    #: For each node: the factor of its edges' rates, and the nats that it saves as a member.
    scales: Floats
    favours: Floats
    #: A longer row is searched and not read, so that a hub costs each community little.
    longest_row: int


class Neighbourhood(NamedTuple):
    """Room for the lists around one community. Between moves it is empty."""

    heads: Ints
    nexts: Ints
    seen: Ints
    hubs: Ints
    is_open: Ints
    is_member: Ints
    #: How many nodes are `seen`, and how many open ones are `hubs`.
    counts: Ints
    inner: Ints
    #: The members that the last move ended with.
    found: Ints


class Seeds(NamedTuple):
    """The entries that may start a community, and how many each node may still try."""

    entries: Ints
    tries: Ints
    #: One number: how many entries have had their turn.
    place: Ints


@kernel.from_entries(_WORTH_COMPILING)
def shift(edges: RatedEdges, around: Neighbourhood, members: Ints, rate: float) -> float:
    """Add a community, or take it out if `rate` is negative, and give the nats that this saves."""
    total = pairs = favour = 0.0
    for node in members:
        around.is_member[node] = 1
        pairs += total * edges.scales[node]
        total, favour = total + edges.scales[node], favour + edges.favours[node]
    count = 0
    for node in members:
        if _degree(edges, node) > edges.longest_row:
            for other in members:
                around.inner[count] = _entry(edges, node, other)
                count += around.inner[count] >= 0
        else:
            for entry in range(edges.indptr[node], edges.indptr[node + 1]):
                around.inner[count] = entry
                count += around.is_member[edges.indices[entry]]
    for node in members:
        around.is_member[node] = 0
    gain = 0.0
    for place in range(count):
        entry = around.inner[place]
        rarity, own = edges.rarities[entry], rate * _scale(edges, entry)
        _raise_rate(edges, entry, own)
        if edges.sources[entry] < edges.indices[entry]:
            gain += edges.weights[entry] * (own + math.log(rarity / edges.rarities[entry]))
    cost = _cost(edges, abs(rate), len(members), pairs) - favour
    return gain - cost if rate > 0 else gain + cost


@kernel.from_entries(_WORTH_COMPILING)
def grow(
    edges: RatedEdges, around: Neighbourhood, start: Ints, rounds: int, least: int, bar: float
) -> tuple[int, float, float]:
    """Move nodes in and out of `start`, and add it if it then saves more nats than `bar`.

    Gives the size, which is 0 if it was not added, the rate and the nats.
    """
    for node in start:
        _join(edges, around, node)
    return _grow(edges, around, rounds, least, bar)


@kernel.from_entries(_WORTH_COMPILING)
def grow_next(
    edges: RatedEdges, around: Neighbourhood, seeds: Seeds, rounds: int, least: int, bar: float
) -> tuple[int, float, float]:
    """Do the same from one unexplained edge after another, until a community is added."""
    while seeds.place[0] < len(seeds.entries):
        entry = seeds.entries[seeds.place[0]]
        seeds.place[0] += 1
        if edges.rates[entry] < _UNEXPLAINED and seeds.tries[edges.sources[entry]] > 0:
            seeds.tries[edges.sources[entry]] -= 1
            if _is_in_triangle(edges, entry):
                _join_triangles(edges, around, entry)
                found = _grow(edges, around, rounds, least, bar)
                if found[0]:
                    return found
    return 0, 0.0, 0.0


@helper
def _grow(
    edges: RatedEdges, around: Neighbourhood, rounds: int, least: int, bar: float
) -> tuple[int, float, float]:
    rate, n_inner = 0.0, 0
    for number in range(rounds + 1):
        n_inner = _list_inner(edges, around)
        rate = _best_rate(edges, around, n_inner)
        if number == rounds or n_inner < 2 or not _move_nodes(edges, around, rate, least):
            break
    gain, size = _gain(edges, around, rate, n_inner), 0
    for place in range(around.counts[0]):
        around.found[size] = around.seen[place]
        size += around.is_member[around.seen[place]]
    if gain > bar and size >= least and n_inner >= size - 1:
        _add(edges, around, rate)
    else:
        size = 0
    _close(around)
    return size, rate, gain


@kernel.from_entries(_WORTH_COMPILING)
def weigh_members(
    edges: RatedEdges, around: Neighbourhood, members: Ints, rate: float, gains: Floats
) -> int:
    """List in `found` the nodes around a community, with what each saves in it; count them."""
    for node in members:
        _join(edges, around, node)
    _add(edges, around, -rate)
    (size, total, _, _), count = _sums(edges, around), 0
    for place in range(around.counts[0]):
        node = around.found[count] = around.seen[place]
        gains[count] = _member_gain(edges, around, node, rate, size, total)
        count += around.is_member[node] or gains[count] > -math.inf
    _add(edges, around, rate)
    _close(around)
    return count


@helper
def _is_in_triangle(edges: RatedEdges, entry: int) -> bool:
    first, second = edges.sources[entry], edges.indices[entry]
    if _degree(edges, first) > _degree(edges, second):
        first, second = second, first
    for other in range(edges.indptr[first], edges.indptr[first + 1]):
        if edges.rates[other] < _UNEXPLAINED and _entry(edges, second, edges.indices[other]) >= 0:
            return True
    return False


@helper
def _degree(edges: RatedEdges, node: int) -> int:
    return edges.indptr[node + 1] - edges.indptr[node]


@helper
def _entry(edges: RatedEdges, row: int, column: int) -> int:
    low, high = edges.indptr[row], edges.indptr[row + 1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if edges.indices[middle] <= column else (low, middle)
    return low if low < high and edges.indices[low] == column else _END


@helper
def _link(around: Neighbourhood, node: int, entry: int) -> None:
    if entry >= 0:
        around.nexts[entry], around.heads[node] = around.heads[node], entry


@helper
def _see(edges: RatedEdges, around: Neighbourhood, node: int) -> None:
    around.heads[node], around.seen[around.counts[0]] = _END, node
    around.counts[0] += 1
    for place in range(around.counts[1]):
        _link(around, node, _entry(edges, around.hubs[place], node))


@helper
def _join(edges: RatedEdges, around: Neighbourhood, node: int) -> None:
    around.is_member[node] = 1
    if around.is_open[node]:
        return
    around.is_open[node] = 1
    if around.heads[node] == _UNSEEN:
        _see(edges, around, node)
    if _degree(edges, node) > edges.longest_row:
        for place in range(around.counts[0]):
            _link(around, around.seen[place], _entry(edges, node, around.seen[place]))
        around.hubs[around.counts[1]] = node
        around.counts[1] += 1
        return
    for entry in range(edges.indptr[node], edges.indptr[node + 1]):
        other = edges.indices[entry]
        if around.heads[other] == _UNSEEN:
            _see(edges, around, other)
        around.nexts[entry], around.heads[other] = around.heads[other], entry


@helper
def _join_triangles(edges: RatedEdges, around: Neighbourhood, entry: int) -> None:
    """Take an edge's ends, and the common neighbours that have an unexplained edge to one."""
    _join(edges, around, edges.sources[entry])
    _join(edges, around, edges.indices[entry])
    count = 0
    for place in range(around.counts[0]):
        first = around.heads[around.seen[place]]
        if first >= 0 and around.nexts[first] >= 0:
            around.found[count] = around.seen[place]
            count += min(edges.rates[first], edges.rates[around.nexts[first]]) < _UNEXPLAINED
    for place in range(count):
        _join(edges, around, around.found[place])


@helper
def _close(around: Neighbourhood) -> None:
    for place in range(around.counts[0]):
        node = around.seen[place]
        around.heads[node], around.is_open[node], around.is_member[node] = _UNSEEN, 0, 0
    around.counts[0] = around.counts[1] = 0


@helper
def _list_inner(edges: RatedEdges, around: Neighbourhood) -> int:
    """List each edge between two members once, and count them."""
    count = 0
    for place in range(around.counts[0]):
        node = around.seen[place]
        entry = around.heads[node] if around.is_member[node] else _END
        while entry >= 0:
            around.inner[count] = entry
            count += around.is_member[edges.sources[entry]] and edges.sources[entry] < node
            entry = around.nexts[entry]
    return count


@helper
def _add(edges: RatedEdges, around: Neighbourhood, rate: float) -> None:
    for place in range(around.counts[0]):
        node = around.seen[place]
        entry = around.heads[node] if around.is_member[node] else _END
        while entry >= 0:
            if around.is_member[edges.sources[entry]]:
                _raise_rate(edges, entry, rate * _scale(edges, entry))
            entry = around.nexts[entry]


@helper
def _raise_rate(edges: RatedEdges, entry: int, rate: float) -> None:
    edges.rates[entry] = max(edges.rates[entry] + rate, 1e-12)
    edges.rarities[entry] = -1 / math.expm1(-edges.rates[entry])


@helper
def _scale(edges: RatedEdges, entry: int) -> float:
    return edges.scales[edges.sources[entry]] * edges.scales[edges.indices[entry]]


@helper
def _sums(edges: RatedEdges, around: Neighbourhood) -> tuple[int, float, float, float]:
    """Give the members' number, their scales' sum, that over their pairs, and their favours."""
    size, total, pairs, favour = 0, 0.0, 0.0, 0.0
    for place in range(around.counts[0]):
        node = around.seen[place]
        if around.is_member[node]:
            pairs += total * edges.scales[node]
            size, total, favour = size + 1, total + edges.scales[node], favour + edges.favours[node]
    return size, total, pairs, favour


@helper
def _best_rate(edges: RatedEdges, around: Neighbourhood, n_inner: int) -> float:
    """Find the likeliest rate, by Newton's method on the logarithm of the likelihood's slope."""
    pairs, present = _sums(edges, around)[2] + RATE_COST, 1e-9
    for place in range(n_inner):
        present += edges.weights[around.inner[place]] * _scale(edges, around.inner[place])
    absent = pairs - present
    rate = math.log(pairs / absent) * n_inner / present
    for _ in range(_NEWTON_STEPS):
        slope, bend, last, odds = 1e-200, 1e-200, -1.0, 0.0
        for place in range(n_inner):
            entry = around.inner[place]
            scale = _scale(edges, entry)
            if scale != last:
                last, odds = scale, math.exp(-rate * scale)
            missed = odds * (1 - 1 / edges.rarities[entry])
            term = edges.weights[entry] * scale * missed / (1 - missed)
            slope, bend = slope + term, bend + term * scale / (1 - missed)
        before, rate = rate, max(rate + math.log(slope / absent) * slope / bend, rate / 4)
        if abs(rate - before) < 0.01 * rate:
            break
    return max(rate, 1e-9)


@helper
def _gain(edges: RatedEdges, around: Neighbourhood, rate: float, n_inner: int) -> float:
    """Give the nats that the members would save, as a community of this rate."""
    size, _, pairs, favour = _sums(edges, around)
    gain = favour - _cost(edges, rate, size, pairs)
    for place in range(n_inner):
        entry = around.inner[place]
        gain += edges.weights[entry] * _log_lift(rate * _scale(edges, entry), edges.rarities[entry])
    return gain


@helper
def _cost(edges: RatedEdges, rate: float, size: int, pairs: float) -> float:
    """Give the nats that name a community, and the edges that it makes likely."""
    n = len(edges.scales)
    choices = math.lgamma(n + 1) - math.lgamma(size + 1) - math.lgamma(n - size + 1)
    return rate * (pairs + RATE_COST) + math.log(size) + choices


@helper
def _log_lift(rate: float, rarity: float) -> float:
    """Give what a further rate adds to the log-odds of an edge."""
    return rate + math.log(rarity - (rarity - 1) * math.exp(-rate))


@helper
def _member_gain(
    edges: RatedEdges, around: Neighbourhood, node: int, rate: float, size: int, total: float
) -> float:
    """Give the nats that a node saves as a member, given the members' number and summed scale."""
    entry, is_member, scale = around.heads[node], around.is_member[node], edges.scales[node]
    others, n_links, product, last, odds = size - is_member, 0, 1.0, -1.0, 0.0
    gain = 0.0
    while entry >= 0:
        if around.is_member[edges.sources[entry]]:
            n_links += 1
            own, rarity = rate * scale * edges.scales[edges.sources[entry]], edges.rarities[entry]
            if own != last:
                last, odds = own, math.exp(-own)
            gain += edges.weights[entry] * own
            # Whole edges share a logarithm, which is the slow step.
            if edges.weights[entry] == 1 and product < 1e200:
                product *= rarity - (rarity - 1) * odds
            else:
                gain += edges.weights[entry] * math.log(rarity - (rarity - 1) * odds)
        entry = around.nexts[entry]
    # One edge proves no membership.
    if n_links < 2:
        return -math.inf
    gain += edges.favours[node] - rate * scale * (total - is_member * scale)
    return gain + math.log(product * others / (len(edges.scales) - others))


@helper
def _move_nodes(edges: RatedEdges, around: Neighbourhood, rate: float, least: int) -> bool:
    """Let each node that has been seen join or leave if that saves nats; tell if any did."""
    (size, total, _, _), moved = _sums(edges, around), False
    for place in range(around.counts[0]):
        node = around.seen[place]
        entry, is_member = around.heads[node], around.is_member[node]
        if not is_member and (entry < 0 or around.nexts[entry] < 0):
            continue
        belongs = _member_gain(edges, around, node, rate, size, total) > 1e-9
        if belongs and not is_member:
            _join(edges, around, node)
            size, total, moved = size + 1, total + edges.scales[node], True
        elif is_member and not belongs and size > least:
            around.is_member[node] = 0
            size, total, moved = size - 1, total - edges.scales[node], True
    return moved
