"""The commands that go on from a result: split a community, and compare two results."""

import os
from itertools import islice
from typing import Any

import click

import graphcredal as gc
from graphcredal.belief.covers import Cover
from graphcredal.cli import headings, options, sources
from graphcredal.cli.opening import opened
from graphcredal.cli.printing import print_json, print_partition
from graphcredal.cli.results import (
    chosen_communities,
    write_outputs,
    write_table,
)
from graphcredal.given.communities import read_cover
from graphcredal.graph.roster import NO_NODES, Roster
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.support.text import printable

_MOST_MOVED = 20


@headings.command
@click.argument("source")
@click.argument("result")
@click.argument("community")
@options.count
@options.saved_level
@options.result_outputs
@options.as_json
@options.nodes
@options.graph_file
def split(
    source: str, result: str, community: str, n_communities: int | None, as_json: bool, **given: Any
) -> None:
    """Find the communities inside one community, and leave the others as they are.

    SOURCE is as for detect, RESULT is a saved .json result, and COMMUNITY is a number or a name.

    Example: graphcredal split edges.csv result.json 3 --out finer.json
    """
    loaded, whole, written = opened(source, result, given)
    (chosen,) = chosen_communities(whole, [community])
    finer = gc.split_community(loaded.graph, whole, chosen, n_communities)
    write_outputs(loaded, finer, *written)
    print_partition(finer, as_json, loaded.graph)


@headings.command
@click.argument("first")
@click.argument("second")
@options.layout
@options.flows_plot
@options.table_out
@options.as_json
def diff(
    first: str, second: str, layout: str | None, plot: str | None, out: str | None, as_json: bool
) -> None:
    """Say which community of one result became which of another, and which nodes moved.

    FIRST and SECOND are files that --out wrote, another tool's labels, or a data set's name.

    Example: graphcredal diff result.json leiden.csv --plot change.png
    """
    sources.check_outputs([(plot, PICTURE_EXTENSIONS), (out, options.TABLE)], [first, second])
    one, other = (
        sources.load_communities(
            name, NO_NODES, layout=layout if os.path.isfile(name) or name == "-" else None
        )
        for name in (first, second)
    )
    table = gc.compare_results(_by_name(one, other), _by_name(other, one))
    if out:
        write_table(table, out)
    if plot:
        save_figure(table.plot(), plot)
    if as_json:
        moved = [{"node": node, "first": a, "second": b} for node, (a, b) in table.moved.items()]
        print_json({"matches": table.records, "scores": table.scores, "moved": moved})
        return
    click.echo(repr(table))
    for node, ends in islice(table.moved.items(), _MOST_MOVED):
        before, after = (", ".join(map(str, own)) or "none" for own in ends)
        click.echo(printable(f"  {node}: from {before} to {after}"))
    if len(table.moved) > _MOST_MOVED:
        click.echo(f"  … and {len(table.moved) - _MOST_MOVED:,} more; --json has all.")


def _by_name(cover: Cover, other: Cover) -> Cover:
    """Name the nodes as text. Beside a result of a graph's matrix, a file may give its rows."""
    if cover.result is None and other.result is not None and "rows" in other.result.details:
        roster = Roster.of_result(other.result)
        nodes = [roster.by_text.get(str(node), node) for node in cover.nodes]
        rows = read_cover(cover._replace(nodes=nodes), "The file", roster).nodes
        texts = dict(zip(roster.nodes, roster.texts, strict=True))
        cover = cover._replace(nodes=[texts.get(row, row) for row in rows])
    return sources.as_text(cover)
