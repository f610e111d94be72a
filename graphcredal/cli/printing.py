"""Results as text for a person, or JSON for a program."""

import json
import math
import shutil
from collections.abc import Iterator
from itertools import compress, islice
from typing import Any

import click
import numpy as np

from graphcredal import CredalPartition
from graphcredal.analysis.explanation import Explanation
from graphcredal.analysis.tables import NodeTable, communities_table, listed_names, shares_in_words
from graphcredal.analysis.ties import Ties
from graphcredal.belief.columns import share_dicts
from graphcredal.belief.kinds import counted_noun, counted_rows, group_nodes, kind_column
from graphcredal.belief.naming import titles
from graphcredal.belief.overview import (
    FAINT,
    chance_line,
    community_counts,
    kinds_of_doubt,
    method_name,
    named_set,
    notes,
    several,
    trust_columns,
    trust_line,
    unlisted_line,
)
from graphcredal.support.arrays import Node
from graphcredal.support.text import clipped, counted, printable, set_name, width_of
from graphcredal.tables.memberships import GROUP
from graphcredal.tables.table import Table

_MOST_COMMUNITIES, _MOST_BRIDGES, _MOST_MASSES = 20, 10, 4
_MOST_NAME_LINES, _ROOM_FOR_NAMES = 2, 36
#: What a narrow terminal does without, in this order.
_DISPENSABLE = (
    "density", "core", "edges_in", "edges_out", "conductance", "confidence",
    "doubtful", "shared", "p_value", "joins", "stability"
)  # fmt: skip


def terminal_width() -> int:
    """Give the terminal's width, or a page's where the output goes elsewhere."""
    return max(shutil.get_terminal_size((100, 24)).columns, 30)


def print_json(value: Any) -> None:
    """Print one line of strict JSON, with null for what is not a number."""

    def strict(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: strict(part) for key, part in item.items()}
        if isinstance(item, list):
            return [strict(part) for part in item]
        return None if isinstance(item, float) and not math.isfinite(item) else item

    click.echo(json.dumps(strict(value)))


def print_table(table: Table, plain: Any, as_json: bool) -> None:
    """Print a table whole, or its `plain` form as JSON."""
    if as_json:
        print_json(plain)
    else:
        click.echo(repr(table))


def print_rows(table: Table, as_json: bool) -> None:
    """Print a table with its last column cut to the terminal; an explanation has a sentence too."""
    width = terminal_width()
    if as_json and isinstance(table, Explanation):
        kind = {"kind": table.kind} if table.kind else {}
        print_json({"sentence": table.sentence, **kind, "rows": table.records})
    elif as_json:
        print_json(table.records)
    elif isinstance(table, Explanation):
        click.echo(table.fitted(width))
    else:
        click.echo("\n".join(clipped(line, width) for line in repr(table).split("\n")))


def print_partition(partition: CredalPartition, as_json: bool, G: Any = None) -> None:
    """Print the table of communities and the bridges, and then the members."""
    if as_json:
        print_json(_plain(partition))
        return
    width = terminal_width()
    lines = _lines(partition, None if G is None else Ties.of(G, partition), width)
    click.echo("\n".join(clipped(line, width) for line in lines))


def _plain(partition: CredalPartition) -> dict[str, Any]:
    place = {node: row for row, node in enumerate(partition.nodes)}.__getitem__
    shares = share_dicts(partition.shares(sparse=True)[list(map(place, partition.imprecise))])
    kinds, groups = kind_column(partition), group_nodes(partition)

    def named(node: Node) -> dict[str, Any]:
        return {"node": node} | {name: cells[place(node)] for name, cells in kinds.items()}

    imprecise = [
        {
            **named(node),
            "communities": sorted(members),
            "shares": [{"community": k, "share": share} for k, share in own.items()],
            "masses": [
                {"set": sorted(s), "mass": mass} for s, mass in partition.mass(node).items()
            ],
        }
        for (node, members), own in zip(partition.imprecise.items(), shares, strict=True)
    ]
    return {
        "method": partition.method,
        "params": partition.params,
        "communities": [sorted(community, key=place) for community in partition.communities],
        **({"groups": groups} if groups else {}),
        "medoids": partition.medoids,
        "names": partition.names,
        "reliability": {str(k): v for k, v in partition.details.get("reliability", {}).items()},
        **trust_columns(partition),
        **({"joins": partition.details["joins"]} if "joins" in partition.details else {}),
        "caveats": partition.caveats,
        "imprecise": imprecise,
        "doubtful": [
            {**named(node), "sets": list(map(sorted, sets))}
            for node, sets in partition.doubtful.items()
        ],
        "outliers": sorted(partition.outliers, key=place),
    }


def _lines(partition: CredalPartition, ties: Ties | None, width: int) -> Iterator[str]:
    labels = ties.labels if ties else {}
    table, members, bridges, doubtful = _ranked(partition, ties)
    index = f", {partition.params['similarity']} index" if "similarity" in partition.params else ""
    yield from _wrapped(f"{partition.summary()} ({method_name(partition)}{index})", width)
    hints = notes(partition, "'graphcredal levels'", "--method affiliation")
    trust = [*trust_line(partition.details), *chance_line(partition)]
    for hint in [*trust, *(note.message for note in hints)]:
        yield from _wrapped(hint, width)
    if members:
        yield from ["", *_fitted_table(table, list(members), labels, width)]
    for line in unlisted_line(partition, len(members)):
        yield from _wrapped(f"{line} --out and --json have all.", width)
    if bridges:
        some = f", {_MOST_BRIDGES} of {len(bridges):,}" * (len(bridges) > _MOST_BRIDGES)
        yield from ["", f"Bridges, in {several(partition)}{some}:"]
    shares = ties and list(share_dicts(ties.shares[ties.ranked_bridges[:_MOST_BRIDGES]]))
    for place, node in enumerate(bridges[:_MOST_BRIDGES]):
        heaviest = islice(partition.mass(node).items(), _MOST_MASSES)
        masses = [f"m{set_name(s)}={mass:.3f}" for s, mass in heaviest if mass >= FAINT]
        communities = named_set(
            partition.imprecise[node], titles(partition.names), partition.set_meaning
        )
        start = f"  {printable(labels.get(node, node))} in {communities}:"
        end = f"  ({shares_in_words(shares[place], partition.names)})" if shares else ""
        yield next(_wrapped("  ".join([start, *masses]), width - len(end), "  m")) + end
    counting = compress(partition.nodes, counted_rows(partition))
    outliers = [node for node in counting if node in partition.outliers]
    for title, nodes in (*kinds_of_doubt(partition, doubtful).items(), ("Outliers", outliers)):
        if nodes:
            yield from ["", f"{title} ({len(nodes):,}):", *_names(nodes, labels, width)]
    yield ""
    for number, nodes in members.items():
        medoid = printable(labels.get(partition.medoids[number], partition.medoids[number]))
        name = partition.names[number]
        called = "" if name is None else f" ({printable(name)})"
        size = counted(len(nodes), counted_noun(partition))
        if "groups" in table.columns:
            size += f", {counted(table.records[number]['groups'], GROUP)}"
        yield f"Community {number}{called}: {size}, medoid {medoid}"
        yield from _names(nodes, labels, width)


def _ranked(
    partition: CredalPartition, ties: Ties | None
) -> tuple[Table, dict[int, list[Node]], list[Node], list[Node]]:
    """Give the table, the members, the bridges and the doubtful nodes, most important first."""
    listed = np.flatnonzero(~partition._is_small_component)[:_MOST_COMMUNITIES].tolist()
    if ties:
        members = {k: [ties.nodes[row] for row in ties.ranked_members[k]] for k in listed}
        bridges = [ties.nodes[row] for row in ties.ranked_bridges]
        order = (-ties.strengths).argsort(kind="stable")
        doubtful = [ties.nodes[row] for row in order[(ties.is_doubtful & ties.is_counted)[order]]]
        return communities_table(ties, 5), members, bridges, doubtful
    # With no graph, the surest objects come first.
    sureness = {node: -max(partition.mass(node).values()) for node in partition.nodes}
    nodes = sorted(partition.nodes, key=sureness.__getitem__)
    ranked = [[node for node in nodes if node in own] for own in partition.communities]
    table = NodeTable(community_counts(partition) | {"top_nodes": [m[:5] for m in ranked]}, {})
    members = {k: ranked[k] for k in listed}
    return table, members, [n for n in nodes if n in partition.imprecise], list(partition.doubtful)


def _fitted_table(
    table: Table, listed: list[int], labels: dict[Node, str], width: int
) -> list[str]:
    records = [table.records[k] for k in listed]
    columns = {name: [record[name] for record in records] for name in table.columns}
    if all(other is None for other in columns["joins"]):
        del columns["joins"]
    for name in _DISPENSABLE:
        if repr(NodeTable(columns, labels)).index("top_nodes") + _ROOM_FOR_NAMES > width:
            columns.pop(name, None)
    room = width - repr(NodeTable(columns, labels)).index("top_nodes")
    columns["top_nodes"] = [
        nodes[: len(next(_filled(_written(nodes, labels), room, ", ")))]
        for nodes in columns["top_nodes"]
    ]
    return repr(NodeTable(columns, labels)).split("\n")


def _written(nodes: list[Node], labels: dict[Node, str]) -> list[str]:
    return list(map(printable, listed_names(nodes, labels)))


def _names(nodes: list[Node], labels: dict[Node, str], width: int) -> list[str]:
    filled = _filled(_written(nodes[:width], labels), width - 5, ", ")
    lines = [", ".join(names) for names in islice(filled, _MOST_NAME_LINES + 1)]
    ends = [","] * (len(lines) - 1) + [""]
    if len(lines) > _MOST_NAME_LINES:
        ends[_MOST_NAME_LINES - 1] = ", …"
    return [f"  {line}{end}" for line, end in zip(lines[:_MOST_NAME_LINES], ends, strict=False)]


def _wrapped(text: str, width: int, gap: str = " ") -> Iterator[str]:
    """Break a text at the `gap`, which a name with spaces in it does not have."""
    return map(gap.join, _filled(text.split(gap), width, gap))


def _filled(parts: list[str], width: int, gap: str) -> Iterator[list[str]]:
    """Yield the parts that fit on each line, whole, and at least one if there is any."""
    line = parts[:1]
    for part in parts[1:]:
        if width_of(gap.join([*line, part])) > width:
            yield line
            line = []
        line.append(part)
    yield line
