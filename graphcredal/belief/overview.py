"""What a result can say of its communities with no graph at hand."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.support.arrays import Node
from graphcredal.support.table import Table, paragraph
from graphcredal.support.text import clipped, levels_hint, overlap_hint, set_name, trust_line

if TYPE_CHECKING:
    from graphcredal.belief.partition import CredalPartition

_MOST_ROWS, _MOST_NAMES, _LONGEST_NAME = 12, 8, 40
#: A community with more than this share of the nodes is nearly the whole graph.
GIANT_SHARE = 0.8
#: No sentence, table or page names a community that has less mass than this.
FAINT = 0.005
#: The details that say how far each community can be trusted, where the method gives them.
TRUST = ("stability", "p_value")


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
        **trust_columns(partition),
        "joins": list(partition.details.get("joins") or [None] * partition.n_communities),
    }


def renumbered_joins(joins: list[int | None], numbers: list[int]) -> list[int | None]:
    """Give the community that each one joins its new number."""
    return [None if other is None else numbers[other] for other in joins]


def kinds_of_doubt(partition: CredalPartition, nodes: Iterable[Node]) -> dict[str, list[Node]]:
    """Part some doubtful nodes by whether both their likeliest sets hold one community."""
    placed, open_ = list[Node](), list[Node]()
    for node in nodes:
        first, second = partition.doubtful[node]
        (placed if first & second else open_).append(node)
    return {"In one community, and perhaps in another": placed, "Too little evidence to say": open_}


def trust_columns(partition: CredalPartition) -> dict[str, list[float]]:
    """Give each community's stability and p-value, if the method found them."""
    found = {name: partition.details.get(name) for name in TRUST}
    return {
        name: list(values)
        for name, values in found.items()
        if isinstance(values, list) and len(values) == partition.n_communities
    }


def in_short(record: dict[str, Any]) -> dict[str, str]:
    """Write a community's shares with two digits, and its p-value as a reader expects it."""
    written = {name: f"{record[name]:.2f}" for name in record.keys() & {"confidence", "stability"}}
    if (p := record.get("p_value")) is not None:
        written["p_value"] = "<0.001" if p < 0.001 else f"{p:.3f}"
    return written


def method_name(partition: CredalPartition) -> str:
    """Name what ran, and for ECMdd which form of it."""
    medoids = partition.params.get("n_medoids")
    if partition.method != "ecmdd" or medoids is None:
        return partition.method
    form = {"all": "all members", 1: "one medoid"}.get(medoids, f"{medoids} medoids")
    return f"ecmdd with {form}" + ", from the edges" * (partition.params.get("init") == "edges")


def giant_line(partition: CredalPartition) -> list[str]:
    """Give the line, if one is due, that tells of a community with nearly every node."""
    sizes = partition.membership_matrix().sum(axis=0)
    placed = len(partition.nodes) - len(partition.outliers)
    # Affiliations do not compete for their members.
    if len(sizes) < 2 or sizes.max() <= GIANT_SHARE * placed or partition.method == "affiliation":
        return []
    return [
        f"One community has {sizes.max():,.0f} of the {placed:,} nodes, so its confidence says "
        "little: its members have hardly another to choose."
    ]


def hints(
    partition: CredalPartition,
    levels: str = "detect_hierarchy",
    method: str = 'method="affiliation"',
) -> list[str]:
    """Give the lines that a reader should see under a result's summary."""
    details = partition.details
    return [*giant_line(partition), *levels_hint(details, levels), *overlap_hint(details, method)]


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
        record |= in_short(record)
        record["medoid"] = clipped(str(record["medoid"]), _LONGEST_NAME)
    more = partition.n_communities - len(records)
    imprecise = (f"{_name(node)} in {set_name(own)}" for node, own in partition.imprecise.items())
    notes = [
        *[f"… and {more:,} smaller communities."] * (more > 0),
        *_listed("In several communities", partition.imprecise, imprecise),
        *(
            line
            for title, nodes in kinds_of_doubt(partition, partition.doubtful).items()
            for line in _listed(title, nodes, map(_name, nodes))
        ),
        *trust_line(partition.details),
        *hints(partition),
    ]
    title = paragraph(f"{partition.summary()} ({method_name(partition)})")
    return title + Table(records, columns)._repr_html_() + "".join(map(paragraph, notes))


def _name(node: Any) -> str:
    return clipped(str(node), _LONGEST_NAME)


def _listed(title: str, nodes: Collection[Any], texts: Any) -> list[str]:
    more = f", and {len(nodes) - _MOST_NAMES:,} more" * (len(nodes) > _MOST_NAMES)
    return [f"{title}: {', '.join(islice(texts, _MOST_NAMES))}{more}."] * bool(nodes)
