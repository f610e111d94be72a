"""Teams over five months: two merge, one splits, and newcomers form another."""

import networkx as nx
import numpy as np

import graphcredal as gc


def contacts(teams, seed):
    """Make up one month's graph."""
    chances = np.where(teams[:, None] == teams, 0.4, 0.01)
    return nx.from_numpy_array(
        np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1)
    )


first = np.repeat([0, 1, 2, 3], [50, 40, 30, 20])
merged = np.where(first == 3, 2, first)
split = np.concatenate([[4] * 22, merged[22:]])
grown = np.concatenate([split, [5] * 25])
months = [contacts(teams, seed) for seed, teams in enumerate([first, first, merged, split, grown])]

timeline = gc.track_communities(dict(zip(["Jan", "Feb", "Mar", "Apr", "May"], months, strict=True)))
print(timeline)
timeline.plot().savefig("through_time.png")
