"""Which community gets which colour."""

import numpy as np
import scipy

from graphcredal.plot.layout import MOST_PLACED, discs
from graphcredal.plot.scene import Scene
from graphcredal.plot.style import colour_differences, palette

# This many are all far apart. Beyond the second number, a colour far away is better than a new one.
_CLEAR_COLOURS, _MOST_COLOURS = 7, 14


def community_colours(scene: Scene) -> list[str]:
    """Colour the communities so that those that are linked or lie side by side differ most."""
    count = scene.n_communities
    if count <= _CLEAR_COLOURS:
        return palette(count)
    colours = palette(min(count, _MOST_COLOURS))
    alike = 1 / (colour_differences(colours) + 0.05) ** 3
    centres, radii = discs(scene)
    largest = np.argsort(-radii, kind="stable")[:MOST_PLACED]
    reaches = np.add.outer(radii[largest], radii[largest]) + 4
    distances = np.maximum(
        scipy.spatial.distance.cdist(centres[largest], centres[largest]), reaches
    )
    near = scene.closeness(largest) + (reaches / distances) ** 4
    chosen, uses = np.arange(count) % len(colours), np.zeros(len(colours))
    for place, community in enumerate(largest):
        # The first are the clearest, and none comes again while another is unused.
        clashes = alike[:, chosen[largest[:place]]] @ near[place, :place]
        clashes[_CLEAR_COLOURS:] += np.inf if place < _CLEAR_COLOURS else 0
        # With heavy overlap every community is near every other, so the colours take turns.
        is_spent = (uses > uses.min()) & (uses.min() == 0 or scene.is_heavy)
        chosen[community] = np.argmin(np.where(is_spent, np.inf, clashes))
        uses[chosen[community]] += 1
    return [colours[number] for number in chosen]
