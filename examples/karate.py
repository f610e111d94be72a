"""The karate club in two communities, with the defaults."""

import graphcredal as gc

G, _ = gc.datasets.karate()

result = gc.detect_communities(G, 2)
print(gc.explain(G, result, 9))
gc.draw(G, result).figure.savefig("karate.png")
