"""A short text that changes with a graph's edges, and not with their order or their unit."""

from collections.abc import Sequence
from operator import methodcaller
from zlib import crc32

import numpy as np
from scipy import sparse

from graphcredal.graph.conversion import with_mean_one
from graphcredal.graph.ordering import sort_key
from graphcredal.support.arrays import Ints, Node, blocks, positive_part
from graphcredal.support.threads import in_turns
from graphcredal.tables.matrices import RowOrigin


def scaled_parts(adjacency: sparse.csr_array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Give the positive edges and the negative ones, each with weights of mean one."""
    return with_mean_one(positive_part(adjacency)), with_mean_one(positive_part(-adjacency))


def fingerprint(nodes: Sequence[Node], *parts: sparse.csr_array) -> str:
    """Hash the `scaled_parts`: which nodes are linked, then a hyphen, then how heavily."""
    # As text, since a file cannot tell 5 from "5".
    kinds = set(map(type, nodes))
    if kinds == {int}:
        codes = map(crc32, map(b"%d".__mod__, nodes))
    else:
        texts = map(str if kinds <= {str, int} else node_text, nodes)
        codes = map(crc32, map(methodcaller("encode", "utf-8", "replace"), texts))
    marks, sums = _mixed(np.fromiter(in_turns(codes), np.uint64, len(nodes)) + np.uint64(1)), [0, 0]
    for sign, part in enumerate(parts, start=1):
        for rows in blocks(len(nodes), part.nnz // (len(nodes) or 1) + 1, 1 << 20):
            bounds = part.indptr[rows.start : rows.stop + 1]
            span = slice(bounds[0], bounds[-1])
            pairs = marks[rows].repeat(np.diff(bounds)) * marks[part.indices[span]]
            weights = part.data[span].astype(np.float32).view(np.uint32)
            sums[0] += sign * int(pairs.sum())
            sums[1] += int((pairs * weights).sum())
    return "-".join(f"{total % (1 << 64) >> 16:012x}" for total in sums)


def edge_fingerprint(nodes: Sequence[Node], adjacency: sparse.csr_array) -> str:
    """Hash only which nodes are linked."""
    return fingerprint(nodes, adjacency).partition("-")[0]


def origin_of(nodes: Sequence[Node], adjacency: sparse.csr_array) -> RowOrigin:
    """Record a graph, so that rows in the order of its nodes can be lined up with it later."""
    return {"nodes": tuple(map(node_text, nodes)), "edges": edge_fingerprint(nodes, adjacency)}


def node_text(node: Node) -> str:
    """Write a node in a way that is the same in every process."""
    return str(node if isinstance(node, str | int | np.integer) else sort_key(node))


def _mixed(codes: Ints) -> Ints:
    for _ in range(2):
        codes = codes * np.uint64(0x9E3779B97F4A7C15)
        codes ^= codes >> np.uint64(29)
    return codes | np.uint64(1)
