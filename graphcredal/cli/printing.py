"""Results as text for a person, or JSON for a program."""

import json
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import click

from graphcredal import CredalPartition
from graphcredal.support.text import counted, levels_hint, printable, set_name

_MOST_LINES = 50
_MOST_NAMES = 40
_MOST_MASSES = 4


def print_json(value: Any) -> None:
    """Print one line of strict JSON, with null for what is not a number."""

    def strict(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: strict(part) for key, part in item.items()}
        if isinstance(item, list):
            return [strict(part) for part in item]
        return None if isinstance(item, float) and not math.isfinite(item) else item

    click.echo(json.dumps(strict(value)))


def print_partition(partition: CredalPartition, as_json: bool, labels: dict[Any, str]) -> None:
    """Print the communities, their medoids, and the imprecise nodes with their masses."""
    place = {node: row for row, node in enumerate(partition.nodes)}.__getitem__
    communities = [sorted(community, key=place) for community in partition.communities]
    outliers = sorted(partition.outliers, key=place)
    if not as_json:
        click.echo("\n".join(_lines(partition, communities, outliers, labels)))
        return
    imprecise = [
        {
            "node": node,
            "communities": sorted(members),
            "masses": [
                {"set": sorted(s), "mass": mass} for s, mass in partition.mass(node).items()
            ],
        }
        for node, members in partition.imprecise.items()
    ]
    found = {"communities": communities, "medoids": partition.medoids, "imprecise": imprecise}
    print_json(
        {"method": partition.method, "params": partition.params, **found, "outliers": outliers}
    )


def _lines(
    partition: CredalPartition,
    communities: list[list[Any]],
    outliers: list[Any],
    labels: dict[Any, str],
) -> Iterator[str]:
    def shown(node: Any) -> str:
        return printable(labels.get(node, node))

    index = f", {partition.params['similarity']} index" if "similarity" in partition.params else ""
    yield f"{partition.summary()} ({partition.method}{index})"
    yield from levels_hint(partition.details, "'graphcredal levels'")
    yield ""
    for number, nodes in enumerate(communities[:_MOST_LINES]):
        medoid = shown(partition.medoids[number])
        yield f"Community {number}: {counted(len(nodes), 'node')}, medoid {medoid}"
        yield f"  {_names(nodes, shown)}"
    yield from _rest(len(communities), "community")
    if partition.imprecise:
        yield "\nImprecise nodes, with their heaviest masses:"
    for node, members in islice(partition.imprecise.items(), _MOST_LINES):
        heaviest = islice(partition.mass(node).items(), _MOST_MASSES)
        masses = "  ".join(f"m{set_name(s)}={mass:.3f}" for s, mass in heaviest if mass >= 0.0005)
        yield f"  {shown(node)} in {set_name(members)}:  {masses}"
    yield from _rest(len(partition.imprecise), "imprecise node")
    if outliers:
        yield f"\nOutliers: {_names(outliers, shown)}"


def _names(nodes: list[Any], shown: Callable[[Any], str]) -> str:
    more = f", and {len(nodes) - _MOST_NAMES:,} more" if len(nodes) > _MOST_NAMES else ""
    names = map(shown, nodes[:_MOST_NAMES])
    return ", ".join(f'"{name}"' if ", " in name else name for name in names) + more


def _rest(count: int, noun: str) -> Iterator[str]:
    if count > _MOST_LINES:
        yield f"These are {_MOST_LINES} of {counted(count, noun)}; --out and --json have all."
