"""Five committees that share most of their members, found again from who sits with whom."""

import networkx as nx
from matplotlib import pyplot

import graphcredal as gc

committees = [
    range(10),
    range(6, 16),
    range(12, 22),
    [0, 1, 2, 18, 19, 20, 21, 22, 23],
    [3, 4, 7, 8, 13, 14, 19, 23],
]
G = nx.compose_all(nx.complete_graph(members) for members in committees)

result = gc.detect_communities(G, method="affiliation")
print(gc.describe_communities(G, result))

figure, (left, right) = pyplot.subplots(
    1, 2, figsize=(11, 5), width_ratios=(4, 3), layout="constrained"
)
gc.draw_overlaps(result, ax=right)
gc.draw(G, result, ax=left)
figure.savefig("affiliation.png")
