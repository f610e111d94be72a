"""The compiled moves on one community, given the rates that all other causes leave on the edges.

A community first *opens* its members: each entry of theirs goes on a list at its far end. From
then on a node's edges into the community are found without reading the node's other edges.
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


class Field(NamedTuple):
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


class View(NamedTuple):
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


@kernel
def shift(field: Field, view: View, members: Ints, rate: float) -> float:
    """Add a community, or take it out if `rate` is negative, and give the nats that this saves."""
    total = pairs = favour = 0.0
    for node in members:
        view.is_member[node] = 1
        pairs += total * field.scales[node]
        total, favour = total + field.scales[node], favour + field.favours[node]
    count = 0
    for node in members:
        if _degree(field, node) > field.longest_row:
            for other in members:
                view.inner[count] = _entry(field, node, other)
                count += view.inner[count] >= 0
        else:
            for entry in range(field.indptr[node], field.indptr[node + 1]):
                view.inner[count] = entry
                count += view.is_member[field.indices[entry]]
    for node in members:
        view.is_member[node] = 0
    gain = 0.0
    for place in range(count):
        entry = view.inner[place]
        rarity, own = field.rarities[entry], rate * _scale(field, entry)
        _raise_rate(field, entry, own)
        if field.sources[entry] < field.indices[entry]:
            gain += field.weights[entry] * (own + math.log(rarity / field.rarities[entry]))
    cost = _cost(field, abs(rate), len(members), pairs) - favour
    return gain - cost if rate > 0 else gain + cost


@kernel
def grow(
    field: Field, view: View, start: Ints, rounds: int, least: int, bar: float
) -> tuple[int, float, float]:
    """Move nodes in and out of `start`, and add it if it then saves more nats than `bar`.

    Gives the size, which is 0 if it was not added, the rate and the nats.
    """
    for node in start:
        _join(field, view, node)
    return _grow(field, view, rounds, least, bar)


@kernel
def grow_next(
    field: Field, view: View, seeds: Seeds, rounds: int, least: int, bar: float
) -> tuple[int, float, float]:
    """Do the same from one unexplained edge after another, until a community is added."""
    while seeds.place[0] < len(seeds.entries):
        entry = seeds.entries[seeds.place[0]]
        seeds.place[0] += 1
        if field.rates[entry] < _UNEXPLAINED and seeds.tries[field.sources[entry]] > 0:
            seeds.tries[field.sources[entry]] -= 1
            if _is_in_triangle(field, entry):
                _join_triangles(field, view, entry)
                found = _grow(field, view, rounds, least, bar)
                if found[0]:
                    return found
    return 0, 0.0, 0.0


@helper
def _grow(
    field: Field, view: View, rounds: int, least: int, bar: float
) -> tuple[int, float, float]:
    rate, n_inner = 0.0, 0
    for number in range(rounds + 1):
        n_inner = _list_inner(field, view)
        rate = _best_rate(field, view, n_inner)
        if number == rounds or n_inner < 2 or not _move_nodes(field, view, rate, least):
            break
    gain, size = _gain(field, view, rate, n_inner), 0
    for place in range(view.counts[0]):
        view.found[size] = view.seen[place]
        size += view.is_member[view.seen[place]]
    if gain > bar and size >= least and n_inner >= size - 1:
        _add(field, view, rate)
    else:
        size = 0
    _close(view)
    return size, rate, gain


@kernel
def weigh_members(field: Field, view: View, members: Ints, rate: float, gains: Floats) -> int:
    """List in `found` the nodes around a community, with what each saves in it; count them."""
    for node in members:
        _join(field, view, node)
    _add(field, view, -rate)
    (size, total, _, _), count = _sums(field, view), 0
    for place in range(view.counts[0]):
        node = view.found[count] = view.seen[place]
        gains[count] = _member_gain(field, view, node, rate, size, total)
        count += view.is_member[node] or gains[count] > -math.inf
    _add(field, view, rate)
    _close(view)
    return count


@helper
def _is_in_triangle(field: Field, entry: int) -> bool:
    first, second = field.sources[entry], field.indices[entry]
    if _degree(field, first) > _degree(field, second):
        first, second = second, first
    for other in range(field.indptr[first], field.indptr[first + 1]):
        if field.rates[other] < _UNEXPLAINED and _entry(field, second, field.indices[other]) >= 0:
            return True
    return False


@helper
def _degree(field: Field, node: int) -> int:
    return field.indptr[node + 1] - field.indptr[node]


@helper
def _entry(field: Field, row: int, column: int) -> int:
    low, high = field.indptr[row], field.indptr[row + 1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if field.indices[middle] <= column else (low, middle)
    return low if low < high and field.indices[low] == column else _END


@helper
def _link(view: View, node: int, entry: int) -> None:
    if entry >= 0:
        view.nexts[entry], view.heads[node] = view.heads[node], entry


@helper
def _see(field: Field, view: View, node: int) -> None:
    view.heads[node], view.seen[view.counts[0]] = _END, node
    view.counts[0] += 1
    for place in range(view.counts[1]):
        _link(view, node, _entry(field, view.hubs[place], node))


@helper
def _join(field: Field, view: View, node: int) -> None:
    view.is_member[node] = 1
    if view.is_open[node]:
        return
    view.is_open[node] = 1
    if view.heads[node] == _UNSEEN:
        _see(field, view, node)
    if _degree(field, node) > field.longest_row:
        for place in range(view.counts[0]):
            _link(view, view.seen[place], _entry(field, node, view.seen[place]))
        view.hubs[view.counts[1]] = node
        view.counts[1] += 1
        return
    for entry in range(field.indptr[node], field.indptr[node + 1]):
        other = field.indices[entry]
        if view.heads[other] == _UNSEEN:
            _see(field, view, other)
        view.nexts[entry], view.heads[other] = view.heads[other], entry


@helper
def _join_triangles(field: Field, view: View, entry: int) -> None:
    """Take an edge's ends, and the common neighbours that have an unexplained edge to one."""
    _join(field, view, field.sources[entry])
    _join(field, view, field.indices[entry])
    count = 0
    for place in range(view.counts[0]):
        first = view.heads[view.seen[place]]
        if first >= 0 and view.nexts[first] >= 0:
            view.found[count] = view.seen[place]
            count += min(field.rates[first], field.rates[view.nexts[first]]) < _UNEXPLAINED
    for place in range(count):
        _join(field, view, view.found[place])


@helper
def _close(view: View) -> None:
    for place in range(view.counts[0]):
        node = view.seen[place]
        view.heads[node], view.is_open[node], view.is_member[node] = _UNSEEN, 0, 0
    view.counts[0] = view.counts[1] = 0


@helper
def _list_inner(field: Field, view: View) -> int:
    """List each edge between two members once, and count them."""
    count = 0
    for place in range(view.counts[0]):
        node = view.seen[place]
        entry = view.heads[node] if view.is_member[node] else _END
        while entry >= 0:
            view.inner[count] = entry
            count += view.is_member[field.sources[entry]] and field.sources[entry] < node
            entry = view.nexts[entry]
    return count


@helper
def _add(field: Field, view: View, rate: float) -> None:
    for place in range(view.counts[0]):
        node = view.seen[place]
        entry = view.heads[node] if view.is_member[node] else _END
        while entry >= 0:
            if view.is_member[field.sources[entry]]:
                _raise_rate(field, entry, rate * _scale(field, entry))
            entry = view.nexts[entry]


@helper
def _raise_rate(field: Field, entry: int, rate: float) -> None:
    field.rates[entry] = max(field.rates[entry] + rate, 1e-12)
    field.rarities[entry] = -1 / math.expm1(-field.rates[entry])


@helper
def _scale(field: Field, entry: int) -> float:
    return field.scales[field.sources[entry]] * field.scales[field.indices[entry]]


@helper
def _sums(field: Field, view: View) -> tuple[int, float, float, float]:
    """Give the members' number, their scales' sum, that over their pairs, and their favours."""
    size, total, pairs, favour = 0, 0.0, 0.0, 0.0
    for place in range(view.counts[0]):
        node = view.seen[place]
        if view.is_member[node]:
            pairs += total * field.scales[node]
            size, total, favour = size + 1, total + field.scales[node], favour + field.favours[node]
    return size, total, pairs, favour


@helper
def _best_rate(field: Field, view: View, n_inner: int) -> float:
    """Find the likeliest rate, by Newton's method on the logarithm of the likelihood's slope."""
    pairs, present = _sums(field, view)[2] + RATE_COST, 1e-9
    for place in range(n_inner):
        present += field.weights[view.inner[place]] * _scale(field, view.inner[place])
    absent = pairs - present
    rate = math.log(pairs / absent) * n_inner / present
    for _ in range(_NEWTON_STEPS):
        slope, bend, last, odds = 1e-200, 1e-200, -1.0, 0.0
        for place in range(n_inner):
            entry = view.inner[place]
            scale = _scale(field, entry)
            if scale != last:
                last, odds = scale, math.exp(-rate * scale)
            missed = odds * (1 - 1 / field.rarities[entry])
            term = field.weights[entry] * scale * missed / (1 - missed)
            slope, bend = slope + term, bend + term * scale / (1 - missed)
        before, rate = rate, max(rate + math.log(slope / absent) * slope / bend, rate / 4)
        if abs(rate - before) < 0.01 * rate:
            break
    return max(rate, 1e-9)


@helper
def _gain(field: Field, view: View, rate: float, n_inner: int) -> float:
    """Give the nats that the members would save, as a community of this rate."""
    size, _, pairs, favour = _sums(field, view)
    gain = favour - _cost(field, rate, size, pairs)
    for place in range(n_inner):
        entry = view.inner[place]
        gain += field.weights[entry] * _log_lift(rate * _scale(field, entry), field.rarities[entry])
    return gain


@helper
def _cost(field: Field, rate: float, size: int, pairs: float) -> float:
    """Give the nats that name a community, and the edges that it makes likely."""
    n = len(field.scales)
    choices = math.lgamma(n + 1) - math.lgamma(size + 1) - math.lgamma(n - size + 1)
    return rate * (pairs + RATE_COST) + math.log(size) + choices


@helper
def _log_lift(rate: float, rarity: float) -> float:
    """Give what a further rate adds to the log-odds of an edge."""
    return rate + math.log(rarity - (rarity - 1) * math.exp(-rate))


@helper
def _member_gain(
    field: Field, view: View, node: int, rate: float, size: int, total: float
) -> float:
    """Give the nats that a node saves as a member, given the members' number and summed scale."""
    entry, is_member, scale = view.heads[node], view.is_member[node], field.scales[node]
    others, n_links, product, last, odds = size - is_member, 0, 1.0, -1.0, 0.0
    gain = 0.0
    while entry >= 0:
        if view.is_member[field.sources[entry]]:
            n_links += 1
            own, rarity = rate * scale * field.scales[field.sources[entry]], field.rarities[entry]
            if own != last:
                last, odds = own, math.exp(-own)
            gain += field.weights[entry] * own
            # Whole edges share a logarithm, which is the slow step.
            if field.weights[entry] == 1 and product < 1e200:
                product *= rarity - (rarity - 1) * odds
            else:
                gain += field.weights[entry] * math.log(rarity - (rarity - 1) * odds)
        entry = view.nexts[entry]
    # One edge proves no membership.
    if n_links < 2:
        return -math.inf
    gain += field.favours[node] - rate * scale * (total - is_member * scale)
    return gain + math.log(product * others / (len(field.scales) - others))


@helper
def _move_nodes(field: Field, view: View, rate: float, least: int) -> bool:
    """Let each node that has been seen join or leave if that saves nats; tell if any did."""
    (size, total, _, _), moved = _sums(field, view), False
    for place in range(view.counts[0]):
        node = view.seen[place]
        entry, is_member = view.heads[node], view.is_member[node]
        if not is_member and (entry < 0 or view.nexts[entry] < 0):
            continue
        belongs = _member_gain(field, view, node, rate, size, total) > 1e-9
        if belongs and not is_member:
            _join(field, view, node)
            size, total, moved = size + 1, total + field.scales[node], True
        elif is_member and not belongs and size > least:
            view.is_member[node] = 0
            size, total, moved = size - 1, total - field.scales[node], True
    return moved
