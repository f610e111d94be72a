"""The part of a graph on which edges can be left out."""

from typing import NamedTuple

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import as_labels, contracted
from graphcredal.support.arrays import Floats, Ints


class Core(NamedTuple):
    """A graph with each leaf folded into its neighbour: nothing could predict a leaf's edge."""

    edges: Edges
    #: Each node's place in the core, and how many nodes each place stands for.
    places: Ints
    sizes: Floats
    #: The `Edges.sides` of each place's host.
    sides: Floats

    @classmethod
    def of(cls, edges: Edges) -> "Core":
        """Fold the leaves in."""
        nodes, is_leaf = np.arange(len(edges.degrees)), np.diff(edges.indptr) == 1
        if not is_leaf.any():
            return cls(edges, nodes, np.ones(len(nodes)), edges.sides)
        hosts = nodes.copy()
        hosts[is_leaf] = edges.indices[edges.indptr[:-1][is_leaf]]
        # Two leaves that form a component would only swap.
        hosts = np.where(is_leaf[hosts], np.minimum(hosts, nodes), hosts)
        places = as_labels(hosts)
        sides = edges.sides[hosts == nodes] if len(edges.net_degrees) else edges.net_degrees
        return cls(contracted(edges, places), places, np.bincount(places).astype(float), sides)
