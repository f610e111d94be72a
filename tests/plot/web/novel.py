"""The graph and the result that most tests of the page look at."""

from functools import cache

import networkx as nx

import graphcredal as gc

LONG = "Mademoiselle Baptistine Myriel, the sister of the bishop"
SPELT = {"Eponine": "Éponine", "MmeThenardier": "Mme-Thénardier", "MlleBaptistine": LONG}
NOVEL = nx.relabel_nodes(nx.les_miserables_graph(), SPELT)
NOVEL.name = "The novel"
NAME = "<b>Students</b> $x$"


@cache
def novel_result():
    return gc.detect_communities(NOVEL).renamed({students(): NAME})


@cache
def students():
    return gc.detect_communities(NOVEL).labels["Enjolras"]
