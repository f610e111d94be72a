"""Overlapping communities in graphs, with a mass of belief for every node."""

from graphcredal import datasets, interop, metrics, moved  # noqa: F401
from graphcredal.analysis import (
    describe_communities,
    describe_nodes,
    edge_communities,
    explain,
    rank_bridges,
)
from graphcredal.analysis.community_graph import community_graph
from graphcredal.analysis.merging import merge_communities
from graphcredal.api.around import communities_around
from graphcredal.api.batch import DetectionFailure, detect_many
from graphcredal.api.classification import classify
from graphcredal.api.combine import combine_results
from graphcredal.api.compare import Comparison, compare_similarities
from graphcredal.api.detect import detect_communities
from graphcredal.api.difference import compare_results
from graphcredal.api.grid import Sweep, sweep
from graphcredal.api.hierarchy import Hierarchy, detect_hierarchy
from graphcredal.api.matrices import ecm, ecmdd, fcmdd, mecm
from graphcredal.api.profile import profile_communities
from graphcredal.api.selection import Selection, select_n_communities
from graphcredal.api.snapshots import snapshots
from graphcredal.api.softening import soften
from graphcredal.api.splitting import split_community
from graphcredal.api.timeline import Timeline
from graphcredal.api.tracking import track_communities
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import GraphCredalWarning, InputError
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.io import (
    annotate,
    from_groups,
    read_communities,
    read_graph,
    read_matrix,
    read_sparse,
    to_frame,
    write_result,
)
from graphcredal.plot import (
    community_layout,
    draw,
    draw_masses,
    draw_matrix,
    draw_objects,
    draw_overlaps,
    explore,
)
from graphcredal.similarity import dissimilarity_matrix
from graphcredal.support.version import VERSION

__version__ = VERSION

__all__ = [
    "Comparison",
    "CredalPartition",
    "DetectionFailure",
    "GraphCredalWarning",
    "Hierarchy",
    "InputError",
    "Selection",
    "SparseGraph",
    "Sweep",
    "Timeline",
    "annotate",
    "classify",
    "combine_results",
    "communities_around",
    "community_graph",
    "community_layout",
    "compare_results",
    "compare_similarities",
    "datasets",
    "describe_communities",
    "describe_nodes",
    "detect_communities",
    "detect_hierarchy",
    "detect_many",
    "dissimilarity_matrix",
    "draw",
    "draw_masses",
    "draw_matrix",
    "draw_objects",
    "draw_overlaps",
    "ecm",
    "ecmdd",
    "edge_communities",
    "explain",
    "explore",
    "fcmdd",
    "from_groups",
    "interop",
    "mecm",
    "merge_communities",
    "metrics",
    "profile_communities",
    "rank_bridges",
    "read_communities",
    "read_graph",
    "read_matrix",
    "read_sparse",
    "select_n_communities",
    "snapshots",
    "soften",
    "split_community",
    "sweep",
    "to_frame",
    "track_communities",
    "write_result",
]
