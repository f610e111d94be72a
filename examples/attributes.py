"""A noisy graph with a useful attribute, a useless one, and two known members."""

import networkx as nx
import numpy as np

import graphcredal as gc

G, rng = nx.planted_partition_graph(3, 40, 0.16, 0.04, seed=2), np.random.default_rng(0)
for data in G.nodes.values():
    floor = data["block"] if rng.random() < 0.8 else rng.integers(3)
    data.update(floor=f"floor {floor}", shoe_size=rng.normal(41, 3))

result = gc.detect_communities(
    G, attributes=["floor", "shoe_size"], known={0: "sales", 40: "legal"}
)
print(result.details["reliability"])
print(gc.describe_communities(G, result))
print(gc.explain(G, result, 7).sentence)
gc.draw(G, result).figure.savefig("attributes.png")
