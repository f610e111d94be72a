"""The karate club with the defaults, and with the parameters of the ECMdd paper."""

import graphcredal as gc

G, factions = gc.datasets.karate()

result = gc.detect_communities(G, 2)
print(gc.explain(G, result, 9))
gc.draw(G, result).figure.savefig("karate.png")

published = gc.detect_communities(G, init=[5, 33], alpha=0.05, delta=100)
print(sorted(published.imprecise), gc.metrics.pair_scores(published, factions))
gc.draw(G, published).figure.savefig("karate_as_published.png")
