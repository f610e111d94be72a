"""One community has one colour, in every picture and on every level."""

from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex

import graphcredal as gc
from graphcredal.plot.colouring import level_colours, result_colours
from tests.plot.test_emphasis import marks


def hard_result(labels):
    """Make a result of the nodes 0, 1, ... that is sure of these labels."""
    _, medoids, labels = np.unique(labels, return_index=True, return_inverse=True)
    sets = [{k} for k in range(len(medoids))]
    return gc.CredalPartition(range(len(labels)), sets, np.eye(len(sets))[labels], medoids.tolist())


def nested_levels(counts, seed):
    """Cut 200 nodes ever more finely."""
    cuts = np.random.default_rng(seed).permutation(np.arange(1, 200))
    return [
        hard_result(np.searchsorted(np.sort(cuts[: n - 1]), range(200), "right")) for n in counts
    ]


@pytest.mark.parametrize("seed", range(8))
def test_levels_hand_their_colours_on_and_repeat_none_without_need(seed):
    levels, best = nested_levels([3, 9, 14, 30], seed), seed % 4
    colours = level_colours(levels, best)
    assert colours[best] == result_colours(levels[best])
    assert [len(set(own)) for own in colours] == [3, 9, 14, 14]
    for above, below in pairwise(range(4)):
        for k, members in enumerate(levels[above].communities):
            parts = Counter(levels[below].labels[node] for node in members)
            heir = min(parts, key=lambda part: (-parts[part], part))
            wanted = colours[below][heir]
            # Two heirs of one colour cannot both pass it up to a level that has enough.
            is_taken = colours[below].count(wanted) > 1 and wanted in colours[above]
            assert colours[above][k] == wanted or (above < best and is_taken)


def test_the_tree_has_the_colours_of_the_drawn_default_level():
    levels, G = nested_levels([3, 9, 20], 0), nx.path_graph(200)
    pos = {node: divmod(node, 15) for node in G}
    fills = marks(gc.draw(G, levels[1], pos=pos, labels=False))
    tree = gc.Hierarchy(levels, [1, 1, 1], 1).plot().axes[0]
    bars = [list(map(to_hex, own.get_facecolor())) for own in tree.collections]
    assert bars[1] == [fills[pos[medoid]][1] for medoid in levels[1].medoids]
    assert bars == level_colours(levels, 1)
