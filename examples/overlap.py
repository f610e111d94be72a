"""The characters of Les Misérables, with those who belong to several circles, and their shares."""

import networkx as nx
from matplotlib import pyplot

import graphcredal as gc

G = nx.les_miserables_graph()
result = gc.detect_communities(G)

# A name for each community, which is found by one of its members.
circles = {
    "Fauchelevent": "Valjean's world",
    "Enjolras": "The barricade",
    "Thenardier": "Thénardier's gang",
    "Cosette": "Marius's family",
    "Myriel": "The bishop's circle",
    "Tholomyes": "Fantine's youth",
    "Champmathieu": "The trial at Arras",
    "MmeBurgon": "The Gorbeau house",
}
result = result.renamed({result.labels[node]: name for node, name in circles.items()})
bridges = gc.rank_bridges(G, result)
print(bridges)

figure = pyplot.figure(figsize=(11.5, 7.4), layout="constrained")
axes = figure.subplot_mosaic("G.;GS;G.", width_ratios=(3, 1), height_ratios=(1, 2.4, 1))

gc.draw(G, result, ax=axes["G"], outlines=True)
colours = [entry.get_markerfacecolor() for entry in axes["G"].get_legend().legend_handles[:8]]

bars, tag = axes["S"], {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.8}
for bridge in bridges:
    start = 0
    for community, share in bridge["shares"].items():
        bar = bars.barh(bridge["node"], share, 0.6, start, color=colours[community], ec="white")
        if share > 0.15:
            bars.bar_label(bar, [f"{share:.0%}"], label_type="center", size=9, bbox=tag)
        start += share
bars.set(title="The shares of each bridge", xticks=[], xlim=(0, 1), frame_on=False)
bars.tick_params(length=0)
bars.invert_yaxis()
figure.savefig("overlap.png", dpi=130)
