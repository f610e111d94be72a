"""What a result can say of its communities with no graph at hand."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from graphcredal.belief.base import BasePartition, groups_of
from graphcredal.belief.crumbs import SMALL_COMPONENT, n_components
from graphcredal.belief.given import SOFTENED, preferred
from graphcredal.belief.kinds import (
    OTHER_KIND,
    counted_members,
    counted_noun,
    group_nodes,
)
from graphcredal.belief.meaning import ALL, set_in_words
from graphcredal.belief.naming import name_column, titles
from graphcredal.errors import Caveat
from graphcredal.support.arrays import Node
from graphcredal.support.text import clipped, counted, in_words, printable
from graphcredal.tables.memberships import MEMBER
from graphcredal.tables.table import Table, paragraph

_MOST_ROWS, _MOST_NAMES, _LONGEST_NAME = 12, 8, 40
#: A community with more than this share of the nodes is nearly the whole graph.
GIANT_SHARE = 0.8
#: Chance could explain a community, or a finding about one, whose p-value is above this.
CHANCE_P = 0.05
_MUCH_UNEXPLAINED = 0.15
#: No sentence, table or page names a community that has less mass than this.
FAINT = 0.005
#: The details that say how far each community can be trusted, where the method gives them.
TRUST = ("stability", "p_value")


def community_counts(partition: BasePartition, kind: str | None = None) -> dict[str, list[Any]]:
    """Count each community's nodes of one `kind`, and give their mean plausibility of it."""
    members, others = counted_members(partition, kind), {}
    if groups_of(partition) is not None:
        other = OTHER_KIND[kind or MEMBER]
        others[f"{other}s"] = counted_members(partition, other).sum(axis=0).astype(int).tolist()
    is_core = np.diff(members.indptr) == 1
    is_doubtful = np.array([node in partition.doubtful for node in partition.nodes], bool)
    size, core, doubtful = (
        (members.T @ marked).astype(int) for marked in (np.ones(len(is_core)), is_core, is_doubtful)
    )
    support = members.multiply(partition.plausibility(sparse=True)).sum(axis=0)
    return {
        "community": list(range(partition.n_communities)),
        **name_column(partition, range(partition.n_communities)),
        "size": size.tolist(),
        **others,
        "core": core.tolist(),
        "shared": (size - core).tolist(),
        "doubtful": doubtful.tolist(),
        "confidence": (support / np.maximum(size, 1)).tolist(),
        **trust_columns(partition),
        "joins": list(partition.details.get("joins") or [None] * partition.n_communities),
    }


def kinds_of_doubt(partition: BasePartition, nodes: Iterable[Node]) -> dict[str, list[Node]]:
    """Part some doubtful nodes by whether both their likeliest sets hold one community."""
    placed, open_ = list[Node](), list[Node]()
    for node in nodes:
        first, second = partition.doubtful[node]
        (placed if first & second else open_).append(node)
    return {"In one community, and perhaps in another": placed, "Too little evidence to say": open_}


def trust_columns(partition: BasePartition) -> dict[str, list[float | None]]:
    """Give each community's stability and p-value, if the method found them; None if merged."""
    found = {name: partition.details.get(name) for name in TRUST}
    return {
        name: list(values)
        for name, values in found.items()
        if isinstance(values, list) and len(values) == partition.n_communities
    }


def in_short(record: dict[str, Any]) -> dict[str, str]:
    """Write a community's shares with two digits, and its p-value as a reader expects it."""
    written = {
        name: f"{record[name]:.2f}"
        for name in ("confidence", "stability")
        if record.get(name) is not None
    }
    if (p := record.get("p_value")) is not None:
        written["p_value"] = "<0.001" if p < 0.001 else f"{p:.3f}"
    return written


def method_name(partition: BasePartition) -> str:
    """Name what ran, for ECMdd which form of it, and the options that changed the method."""
    name, medoids = partition.method, partition.params.get("n_medoids")
    if name == "ecmdd" and medoids is not None:
        form = {"all": "all members", 1: "one medoid"}.get(medoids, f"{medoids} medoids")
        name += f" with {form}" + ", from the edges" * (partition.params.get("init") == "edges")
    if choosers := partition.details.get("chosen_by"):
        name += f", because of {in_words(list(map(printable, choosers)))}"
    return name


def notes(
    partition: BasePartition,
    levels: str = "detect_hierarchy",
    affiliation: str = 'method="affiliation"',
) -> Iterator[Caveat]:
    """Yield what a reader should see under a result's summary, with the calls to name."""
    details, members = partition.details, counted_members(partition)
    sizes, placed = members.sum(axis=0), np.count_nonzero(np.diff(members.indptr))
    # Affiliations do not compete for their members.
    if len(sizes) > 1 and sizes.max() > GIANT_SHARE * placed and partition.method != "affiliation":
        yield Caveat(
            "giant",
            f"One community has {sizes.max():,.0f} of the {placed:,} {counted_noun(partition)}s, "
            "so its confidence says little: its members have hardly another to choose.",
        )
    if isinstance(rival := details.get("close_call"), int):
        text = f"A scale with about {counted(rival, 'community')} came close; see {levels}."
        yield Caveat("close_call", text)
    if (counts := details.get("other_levels")) and isinstance(counts, tuple):
        text = f"Other strong levels have {in_words([f'{n:,}' for n in counts])} communities"
        if crumbs := details.get("unsplit_components"):
            rest = in_words([f"{count - crumbs:,}" for count in counts])
            text += f" ({rest} without {counted(crumbs, 'small component')})"
        yield Caveat("other_levels", f"{text}; see {levels}.")
    elif details.get("has_other_levels"):
        yield Caveat("other_levels", f"The graph has other strong levels; see {levels}.")
    if partition.method == SOFTENED and (is_moved := preferred(partition) >= 0).any():
        nodes = counted(int(is_moved.sum()), "node")
        text = f"The graph would move {nodes}; see would_move in the table of nodes."
        yield Caveat("would_move", text)
    if isinstance(share := details.get("unexplained"), float) and share >= _MUCH_UNEXPLAINED:
        text = f"{share:.0%} of the edges lie in dense groups that these miss; try {affiliation}."
        yield Caveat("unexplained", text)


def chance_line(partition: BasePartition) -> list[str]:
    """Give the line, if one is due, that counts the communities which chance could explain."""
    p_values = trust_columns(partition).get("p_value", [])
    tested = [
        p for p, apart in zip(p_values, partition._is_small_component, strict=False) if not apart
    ]
    count = sum(p is not None and p > CHANCE_P for p in tested)
    if not count or len(tested) < 2:
        return []
    return [f"Chance could explain {count:,} of the {len(tested):,} communities (p > {CHANCE_P})."]


def unlisted_line(partition: BasePartition, n_listed: int) -> list[str]:
    """Give the line, if one is due, that counts what a short table of communities leaves out."""
    counts = {
        "more community": int((~partition._is_small_component).sum()) - n_listed,
        SMALL_COMPONENT: n_components(partition._small_components),
    }
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    return [f"… and {in_words(parts)}."] * bool(parts)


def trust_line(details: Mapping[str, Any]) -> list[str]:
    """Give the line, if one is due, that says how far each source of evidence was trusted."""
    trust = [f"{printable(name)} {r:.2f}" for name, r in details.get("reliability", {}).items()]
    return [f"Reliability: {', '.join(trust)}."] if trust else []


def set_names(partition: BasePartition, sets: list[tuple[int, ...]]) -> list[str]:
    """Write each set by its communities' names, or the number of one that has none."""
    names = titles(partition.names)
    return ["|".join(names[k] for k in members) for members in sets]


def named_set(members: Iterable[int], names: list[str], meaning: str) -> str:
    """Write a set by its communities' `titles`, as ``audit and 2`` or as ``audit or 2``."""
    written = [clipped(printable(names[k]), _LONGEST_NAME) for k in sorted(members)]
    return set_in_words(written, meaning)


def several(partition: BasePartition) -> str:
    """Say where the bridges are, after the word "in"."""
    return "several communities" if partition.set_meaning == ALL else "one of several communities"


def overview_html(partition: BasePartition) -> str:
    """Show a result of any size in a few lines of a notebook."""
    columns = community_counts(partition) | {"medoid": partition.medoids}
    order = np.argsort(-np.array(columns["size"]), kind="stable")
    order = order[~partition._is_small_component[order]][:_MOST_ROWS]
    records = [{name: cells[k] for name, cells in columns.items()} for k in order]
    for record in records:
        record |= in_short(record)
        record["medoid"] = clipped(str(record["medoid"]), _LONGEST_NAME)
    groups = set(group_nodes(partition))
    bridges = [node for node in partition.imprecise if node not in groups]
    doubtful = [node for node in partition.doubtful if node not in groups]
    names = titles(partition.names)
    placed = (
        f"{_name(node)} in {named_set(partition.imprecise[node], names, partition.set_meaning)}"
        for node in bridges
    )
    lines = [
        *unlisted_line(partition, len(records)),
        *_listed(f"In {several(partition)}", bridges, placed),
        *(
            line
            for title, nodes in kinds_of_doubt(partition, doubtful).items()
            for line in _listed(title, nodes, map(_name, nodes))
        ),
        *trust_line(partition.details),
        *chance_line(partition),
        *(note.message for note in notes(partition)),
    ]
    title = paragraph(f"{partition.summary()} ({method_name(partition)})")
    return title + Table(records, columns)._repr_html_() + "".join(map(paragraph, lines))


def _name(node: Any) -> str:
    return clipped(str(node), _LONGEST_NAME)


def _listed(title: str, nodes: Collection[Any], texts: Any) -> list[str]:
    more = f", and {len(nodes) - _MOST_NAMES:,} more" * (len(nodes) > _MOST_NAMES)
    return [f"{title}: {', '.join(islice(texts, _MOST_NAMES))}{more}."] * bool(nodes)
