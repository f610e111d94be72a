"""Which node each numbered row stands for, in a result of a matrix or in another tool's answer."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import entr

from graphcredal.belief.partition import CredalPartition, as_fit, as_partition
from graphcredal.errors import InputError, warn
from graphcredal.graph.fingerprint import edge_fingerprint
from graphcredal.graph.roster import Roster
from graphcredal.support.arrays import Ints, Node, entry_rows
from graphcredal.support.text import nearest_hint
from graphcredal.tables.matrices import RowOrigin

# Two scrambled readings differ by a few nats, and by a small part of what each has.
_CLEAR_FACTOR, _CLEAR_NATS = 2, 5
_NAME_THE_ROWS = "Name the rows, as dissimilarity_matrix(G, named=True) or a data frame does."


def is_of_rows(result: CredalPartition) -> bool:
    """Tell the result of a matrix whose objects are only numbered."""
    if "rows" in result.details:
        return True
    is_of_matrix = "n_clusters" in result.params or result.params.get("similarity") == "precomputed"
    return is_of_matrix and result.nodes == list(range(len(result.nodes)))


def lined_up(result: CredalPartition, roster: Roster) -> CredalPartition:
    """Give a result of numbered rows the nodes that those stand for, and any other as it is."""
    if not is_of_rows(result):
        return result
    if "rows" in result.details:
        return with_nodes(result, nodes_of_origin(result.details["rows"], roster))
    nodes = nodes_of_numbers(result.label_array(), roster, "The result's rows", _NAME_THE_ROWS)
    return with_nodes(result, nodes)


def with_text_matched(result: CredalPartition, roster: Roster) -> CredalPartition:
    """Name a saved result's nodes as the roster does, since a text file cannot tell 5 from "5"."""
    if "rows" in result.details or len(roster.by_text) < len(roster.nodes):
        return result
    return with_nodes(result, [roster.by_text.get(str(node), node) for node in result.nodes])


def with_nodes(result: CredalPartition, nodes: Sequence[Node]) -> CredalPartition:
    """Copy a result, with another name for each of its nodes."""
    if list(nodes) == result.nodes:
        return result
    fit, new = as_fit(result), dict(zip(result.nodes, nodes, strict=True))
    details = {name: own for name, own in fit.details.items() if name != "rows"}
    if "no_evidence" in details:
        details["no_evidence"] = tuple(new.get(node, node) for node in details["no_evidence"])
    lists = fit.per_community.copy()
    if "prototypes" in lists:
        lists["prototypes"] = [
            own and [(new.get(node, node), weight) for node, weight in own]
            for own in lists["prototypes"]
        ]
    return as_partition(replace(fit, details=details, per_community=lists), nodes, result.method)


def partition_rows(partition: CredalPartition, nodes: Sequence[Node]) -> Ints:
    """Find the partition's row for each of a graph's nodes."""
    if isinstance(nodes, list) and nodes == partition.nodes:
        return np.arange(len(nodes))
    rows = {node: row for row, node in enumerate(partition.nodes)}
    try:
        return np.fromiter(map(rows.__getitem__, nodes), np.int64, len(nodes))
    except KeyError as error:
        raise InputError(
            f"The graph's node {error.args[0]!r} is not in the partition. Is it of another graph?"
            + nearest_hint(error.args[0], partition.nodes)
        ) from error


def nodes_of_origin(origin: RowOrigin, roster: Roster) -> Sequence[Node]:
    """Name the rows of a matrix that was made from a graph."""
    texts, numbers = origin["nodes"], range(len(origin["nodes"]))
    if not roster.nodes:
        return numbers
    if texts == roster.texts:
        return roster.nodes
    # Several nodes may be written alike, and then pair up in their order.
    nodes = dict(zip(_distinct(roster.texts), roster.nodes, strict=True))
    by_name = [nodes.get(text, text) for text in _distinct(texts)]
    if roster.origin or roster.edges == origin["edges"]:
        return by_name
    adjacency = roster.adjacency if len(roster.nodes) == len(texts) else None
    if adjacency is not None and edge_fingerprint(texts, adjacency) == origin["edges"]:
        # The same graph, with its nodes renamed.
        return roster.nodes
    n_named, n_numbered = (len(roster.known.intersection(own)) for own in (by_name, numbers))
    if n_named != n_numbered:
        return by_name if n_named > n_numbered else numbers
    if roster.edges or not n_named:
        return by_name
    if any(by_name[row] != row for row in numbers if row in roster.known):
        warn(
            "These numbers could be the matrix's rows or the graph's nodes, which came in another "
            "order. They are taken as rows. For nodes, use dissimilarity_matrix(G, named=True)."
        )
    return numbers


def nodes_of_numbers(labels: Ints, roster: Roster, rows: str, way_out: str) -> Sequence[Node]:
    """Name some `rows` of unknown origin, which have these `labels`, by number or by position."""
    numbers = range(len(labels))
    has_order = roster.is_ordered and len(roster.nodes) == len(labels)
    if not has_order or list(roster.nodes) == list(numbers):
        return numbers
    if roster.known != set(numbers):
        if roster.graph is None:
            warn(f"{rows} are only numbered, and are taken in the order of the nodes. {way_out}")
        return roster.nodes
    if roster.adjacency is not None:
        by_number, by_position = (
            _information(roster.adjacency, own)
            for own in (labels[np.array(roster.nodes, int)], labels)
        )
        if by_position > _CLEAR_FACTOR * by_number + _CLEAR_NATS:
            return roster.nodes
        if by_number > _CLEAR_FACTOR * by_position + _CLEAR_NATS:
            return numbers
    warn_of_numbers(rows, way_out)
    return numbers


def warn_of_numbers(rows: str, way_out: str) -> None:
    """Say that position and name disagree."""
    warn(
        f"{rows} are only numbered, and the nodes are those numbers in another order. Row i is "
        f"taken for node i, and not for the node in place i. {way_out}"
    )


def _distinct(texts: Iterable[str]) -> Iterator[Node]:
    seen = Counter[str]()
    for text in texts:
        yield (text, seen[text]) if seen[text] else text
        seen[text] += 1


def _information(adjacency: sparse.csr_array, labels: Ints) -> float:
    """Sum, over the edges, the nats that the label of one end tells of the other's."""
    if not adjacency.nnz:
        return 0.0
    ends = labels[entry_rows(adjacency)] + 1, labels[adjacency.indices] + 1
    joint = sparse.csr_array((np.full(adjacency.nnz, 1 / adjacency.nnz), ends))
    return float(2 * entr(joint.sum(axis=1)).sum() - entr(joint.data).sum()) * adjacency.nnz / 2
