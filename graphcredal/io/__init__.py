"""Files in, and results out."""

from graphcredal.io.communities import read_communities
from graphcredal.io.exports import annotate, to_frame, write_result
from graphcredal.io.graphs import read_graph, read_sparse
from graphcredal.io.matrices import read_matrix
from graphcredal.io.memberships import from_groups

__all__ = [
    "annotate",
    "from_groups",
    "read_communities",
    "read_graph",
    "read_matrix",
    "read_sparse",
    "to_frame",
    "write_result",
]
