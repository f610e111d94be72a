"""From a table of edges to a picture, a table of communities, and the reason for each bridge."""

import networkx as nx

import graphcredal as gc

# Your own file goes here. This one says who meets whom, and how often, in Les Misérables.
nx.write_weighted_edgelist(nx.les_miserables_graph(), "edges.csv", delimiter=",")

G = gc.read_graph("edges.csv")
result = gc.detect_communities(G)

communities = gc.describe_communities(G, result)
print(communities)
communities.to_csv("communities.csv")
for bridge in gc.rank_bridges(G, result):
    print(gc.explain(G, result, bridge["node"]).sentence)

gc.write_result(result, "nodes.csv")
gc.draw(G, result).figure.savefig("from_a_csv.png")
