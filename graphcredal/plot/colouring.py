"""Which community gets which colour. The result alone decides, so that every picture agrees."""

from collections.abc import Sequence

import numpy as np
import scipy

from graphcredal.belief.kinds import counted_members, counted_rows
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.layout import MOST_PLACED, closeness, placed_discs
from graphcredal.plot.scene import contacts_of, crumbs_of, homes_of
from graphcredal.plot.style import CRUMB, colour_differences, palette
from graphcredal.support.arrays import Bools, Floats, Ints, row_argmax, row_maxima

# This many are all far apart. Beyond the second number, a colour far away is better than a new one.
_CLEAR_COLOURS, _MOST_COLOURS = 7, 14
_NONE = -1
# Too faint on white for the largest community.
_YELLOW = 5


def result_colours(result: CredalPartition) -> list[str]:
    """Colour the communities so that those that are linked or lie side by side differ most."""
    return greyed(_written(_own_numbers(result)), crumbs_of(result))


def level_colours(levels: Sequence[CredalPartition], best: int) -> list[list[str]]:
    """Colour every level: the default one as `draw` does, and the others outwards from it.

    A community shares its colour with the child that has most of its nodes.
    A level repeats no colour while the palette has enough.
    """
    numbers = {best: _own_numbers(levels[best])}
    for place in [*range(best + 1, len(levels)), *range(best - 1, -1, -1)]:
        source = place - 1 if place > best else place + 1
        inherited = _inherited(levels[source], numbers[source], levels[place], place > best)
        numbers[place] = _completed(levels[place], inherited)
    return [greyed(_written(numbers[place]), crumbs_of(own)) for place, own in enumerate(levels)]


def lasting_colours(model: CredalPartition | None, count: int) -> list[str]:
    """Colour `count` ids: a result's communities as `draw` does, and later ones in turn."""
    numbers = [] if model is None else _own_numbers(model).tolist()
    return _written([*numbers, *(k % _MOST_COLOURS for k in range(len(numbers), count))])


def greyed(colours: list[str], crumbs: Bools) -> list[str]:
    """Give the small separate components one grey."""
    marked = set(np.flatnonzero(crumbs).tolist())
    return [CRUMB if k in marked else colour for k, colour in enumerate(colours)]


def told_apart(colours: list[str], listed: Sequence[int]) -> list[str]:
    """Give a new colour to each community of a legend that is grey, or like an earlier one."""
    colours, taken = list(colours), {CRUMB}
    own = {colours[k] for k in listed}
    spare = (colour for colour in palette(len(listed)) if colour not in own)
    for k in listed:
        if colours[k] in taken:
            colours[k] = next(spare)
        taken.add(colours[k])
    return colours


def _written(numbers: Ints | list[int]) -> list[str]:
    colours = palette(max(numbers, default=0) + 1)
    return [colours[number] for number in numbers]


def _own_numbers(result: CredalPartition) -> Ints:
    if result.n_communities <= _CLEAR_COLOURS:
        return np.arange(result.n_communities)
    return _completed(result, np.full(result.n_communities, _NONE))


def _inherited(
    source: CredalPartition, colours: Ints, level: CredalPartition, is_finer: bool
) -> Ints:
    """Hand each colour on once, between a parent and a child, the largest overlaps first."""
    coarse, fine = (source, level) if is_finer else (level, source)
    common = (counted_members(fine).T @ counted_members(coarse)).tocsr()
    parents = row_argmax(common)
    children = np.argsort(-row_maxima(common), kind="stable")
    inherited, is_handed_on = np.full(level.n_communities, _NONE), np.zeros(len(colours), bool)
    may_repeat = level.n_communities > _MOST_COLOURS
    for child in children[parents[children] >= 0]:
        giver, heir = (parents[child], child) if is_finer else (child, parents[child])
        if is_handed_on[giver] or inherited[heir] != _NONE:
            continue
        if may_repeat or colours[giver] not in inherited:
            inherited[heir], is_handed_on[giver] = colours[giver], True
    return inherited


def _completed(result: CredalPartition, given: Ints) -> Ints:
    """Give each community that has none the colour least like its neighbours', largest first."""
    if (given != _NONE).all():
        return given
    members = result.membership_matrix()
    homes, is_heavy = homes_of(members, result.label_array(), counted_rows(result))
    contacts = contacts_of(homes, members, result.shares(sparse=True))
    crumbs = crumbs_of(result)
    sizes = np.bincount(homes[homes >= 0], minlength=len(given)) * ~crumbs
    centres, radii = placed_discs(sizes, contacts)
    # In the order of a legend, whose communities so get a colour each.
    largest = np.argsort(-counted_members(result).sum(axis=0), kind="stable")
    largest = largest[~crumbs[largest]][:MOST_PLACED]
    reaches = np.add.outer(radii[largest], radii[largest]) + 4
    distances = scipy.spatial.distance.cdist(centres[largest], centres[largest])
    near = closeness(contacts, largest) + (reaches / np.maximum(distances, reaches)) ** 4
    np.fill_diagonal(near, 0)
    alike = 1 / (colour_differences(palette(_MOST_COLOURS)) + 0.05) ** 3
    chosen, is_reserved = given.copy(), np.isin(range(_MOST_COLOURS), given)
    # A few inherited colours stay with the heirs alone, who can then be followed by eye.
    is_reserved &= is_reserved.sum() <= _CLEAR_COLOURS
    for place in np.flatnonzero(given[largest] == _NONE):
        numbers = chosen[largest]
        is_set = numbers != _NONE
        clashes = alike[:, numbers[is_set]] @ near[place, is_set]
        uses = np.bincount(numbers[is_set], minlength=_MOST_COLOURS)
        is_open = _open_colours(uses, len(largest), is_heavy, is_reserved)
        chosen[largest[place]] = np.argmin(np.where(is_open, clashes, np.inf))
    chosen[largest] = _swapped(chosen[largest], given[largest] == _NONE, near, alike)
    return np.where(chosen == _NONE, np.arange(len(chosen)) % _MOST_COLOURS, chosen)


def _open_colours(uses: Ints, count: int, is_heavy: bool, is_reserved: Bools) -> Bools:
    """Mark the colours to choose from: the clearest first, and none again while one is unused."""
    for limit in (_CLEAR_COLOURS, count):
        is_unused = (uses == 0) & (np.arange(_MOST_COLOURS) < limit)
        if is_unused.any():
            return is_unused
    # With heavy overlap every community is near every other, so the colours take turns.
    return ~is_reserved & ((uses == uses[~is_reserved].min()) | (not is_heavy))


def _swapped(numbers: Ints, is_free: Bools, near: Floats, alike: Floats) -> Ints:
    """Let two swap colours while that lessens the clashes, since the last got what was left."""
    numbers, is_large = numbers.copy(), np.arange(len(numbers)) < _CLEAR_COLOURS
    for _ in range(is_free.sum()):
        pairs = alike[numbers][:, numbers]
        # How much more each would clash in each other's colour, which that one then gives up.
        clashes = (near @ alike[numbers])[:, numbers]
        rises = clashes - clashes.diagonal()[:, None] + near * (pairs - pairs.diagonal())
        # The largest keep to the clearest colours.
        may_take = is_free[:, None] & ~np.outer(is_large, numbers >= _CLEAR_COLOURS)
        may_take[0, numbers == _YELLOW] = False
        changes = np.where(may_take & may_take.T, rises + rises.T, 0)
        first, second = np.unravel_index(changes.argmin(), changes.shape)
        if changes[first, second] > -1e-6:
            break
        numbers[first], numbers[second] = numbers[second], numbers[first]
    return numbers
