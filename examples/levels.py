"""Teams within departments: every level of a graph, as a tree and as a page."""

import networkx as nx
import numpy as np

import graphcredal as gc

department = np.arange(24) // 6
chances = np.where(department[:, None] == department, 0.08, 0.002) + 0.82 * np.eye(24)
G = nx.stochastic_block_model([12] * 24, chances, seed=1)

hierarchy = gc.detect_hierarchy(G)
print(hierarchy)
print("The department of each team:", hierarchy.parents(1))

gc.explore(G, hierarchy).save("levels.html")
hierarchy.plot().savefig("levels.png")
