"""From a graph to an engine's input, and from its result back to the caller's nodes."""

from graphcredal.pipeline.matrix import MATRIX_METHODS, GraphMatrix, method_options, split_options
from graphcredal.pipeline.prepared import PreparedGraph, with_nodes

__all__ = [
    "MATRIX_METHODS",
    "GraphMatrix",
    "PreparedGraph",
    "method_options",
    "split_options",
    "with_nodes",
]
