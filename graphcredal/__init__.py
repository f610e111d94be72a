"""Overlapping communities in graphs, with a mass of belief for every node."""

from graphcredal import datasets, interop, metrics
from graphcredal.analysis import (
    describe_communities,
    describe_nodes,
    edge_communities,
    explain,
    rank_bridges,
)
from graphcredal.batch import DetectionFailure, detect_many
from graphcredal.belief.partition import CredalPartition
from graphcredal.clustering.ecm import ecm
from graphcredal.clustering.ecmdd import ecmdd
from graphcredal.clustering.fcmdd import fcmdd
from graphcredal.clustering.mecm import mecm
from graphcredal.compare import Comparison, compare_similarities
from graphcredal.detect import detect_communities
from graphcredal.difference import compare_results
from graphcredal.errors import GraphCredalWarning, InputError
from graphcredal.hierarchy import Hierarchy, detect_hierarchy
from graphcredal.inputs import SparseGraph
from graphcredal.io import (
    annotate,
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
    draw_overlaps,
    explore,
)
from graphcredal.selection import Selection, select_n_communities
from graphcredal.similarity import dissimilarity_matrix
from graphcredal.splitting import split_community
from graphcredal.support.version import VERSION
from graphcredal.timeline import Timeline, track_communities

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
    "Timeline",
    "annotate",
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
    "draw_overlaps",
    "ecm",
    "ecmdd",
    "edge_communities",
    "explain",
    "explore",
    "fcmdd",
    "interop",
    "mecm",
    "metrics",
    "rank_bridges",
    "read_communities",
    "read_graph",
    "read_matrix",
    "read_sparse",
    "select_n_communities",
    "split_community",
    "to_frame",
    "track_communities",
    "write_result",
]
