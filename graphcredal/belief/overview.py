"""What a result can say of its communities with no graph at hand."""

from __future__ import annotations

from collections.abc import Collection
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.support.table import Table, paragraph
from graphcredal.support.text import clipped, levels_hint, set_name, trust_line

if TYPE_CHECKING:
    from graphcredal.belief.partition import CredalPartition

_MOST_ROWS, _MOST_NAMES, _LONGEST_NAME = 12, 8, 40


def community_counts(partition: CredalPartition) -> dict[str, list[Any]]:
    """Count each community's members by kind, and give their mean plausibility of it."""
    members = partition.membership_matrix()
    is_core = np.diff(members.indptr) == 1
    is_doubtful = np.array([node in partition.doubtful for node in partition.nodes], bool)
    size, core, doubtful = (
        (members.T @ marked).astype(int) for marked in (np.ones(len(is_core)), is_core, is_doubtful)
    )
    support = members.multiply(partition.plausibility(sparse=True)).sum(axis=0)
    return {
        "community": list(range(partition.n_communities)),
        **({"name": list(partition.names)} if "names" in partition.details else {}),
        "size": size.tolist(),
        "core": core.tolist(),
        "shared": (size - core).tolist(),
        "doubtful": doubtful.tolist(),
        "confidence": (support / np.maximum(size, 1)).tolist(),
    }


def set_names(partition: CredalPartition, sets: list[tuple[int, ...]]) -> list[str]:
    """Write each set by its communities' names, or the number of one that has none."""
    names = [str(k if name is None else name) for k, name in enumerate(partition.names)]
    return ["|".join(names[k] for k in members) for members in sets]


def overview_html(partition: CredalPartition) -> str:
    """Show a result of any size in a few lines of a notebook."""
    columns = community_counts(partition) | {"medoid": partition.medoids}
    order = np.argsort(-np.array(columns["size"]), kind="stable")[:_MOST_ROWS]
    records = [{name: cells[k] for name, cells in columns.items()} for k in order]
    for record in records:
        record["confidence"] = f"{record['confidence']:.2f}"
        record["medoid"] = clipped(str(record["medoid"]), _LONGEST_NAME)
    more = partition.n_communities - len(records)
    imprecise = (f"{_name(node)} in {set_name(own)}" for node, own in partition.imprecise.items())
    notes = [
        *[f"… and {more:,} smaller communities."] * (more > 0),
        *_listed("In several communities", partition.imprecise, imprecise),
        *_listed("Too little evidence to say", partition.doubtful, map(_name, partition.doubtful)),
        *trust_line(partition.details),
        *levels_hint(partition.details, "detect_hierarchy"),
    ]
    title = paragraph(f"{partition.summary()} ({partition.method})")
    return title + Table(records, columns)._repr_html_() + "".join(map(paragraph, notes))


def _name(node: Any) -> str:
    return clipped(str(node), _LONGEST_NAME)


def _listed(title: str, nodes: Collection[Any], texts: Any) -> list[str]:
    more = f", and {len(nodes) - _MOST_NAMES:,} more" * (len(nodes) > _MOST_NAMES)
    return [f"{title}: {', '.join(islice(texts, _MOST_NAMES))}{more}."] * bool(nodes)
