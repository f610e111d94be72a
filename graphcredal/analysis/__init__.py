"""Reading a result against its graph: the communities, the bridges, and why."""

from graphcredal.analysis.edges import edge_communities
from graphcredal.analysis.explanation import Explanation, explain
from graphcredal.analysis.tables import describe_communities, describe_nodes, rank_bridges

__all__ = [
    "Explanation",
    "describe_communities",
    "describe_nodes",
    "edge_communities",
    "explain",
    "rank_bridges",
]
