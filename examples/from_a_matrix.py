"""Cluster objects that have no graph, only a dissimilarity for each pair."""

import graphcredal as gc

D, _ = gc.datasets.countries()  # or gc.read_matrix("dissimilarities.csv")

result = gc.ecmdd(D, 3, alpha=0.95, search="swap")
for medoid, members in zip(result.medoids, result.communities, strict=True):
    print(f"Around {medoid}: {', '.join(sorted(members))}")
print("Too close to call:", list(result.doubtful))

gc.draw_matrix(D, result).figure.savefig("from_a_matrix.png")
