"""The paper's three steps: a similarity index, evidential c-medoids, and a picture."""

import graphcredal as gc

G, factions = gc.datasets.karate()

D = gc.dissimilarity_matrix(G, "signal", named=True)
result = gc.ecmdd(D, 2, init=[5, 33], alpha=0.05, delta=100)
gc.draw(G, result).figure.savefig("three_steps.png", dpi=150)

print(sorted(result.imprecise), gc.metrics.pair_scores(result, factions))
