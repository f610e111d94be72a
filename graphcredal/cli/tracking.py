"""The command that follows communities through time."""

from typing import Any

import click

import graphcredal as gc
from graphcredal.belief.kinds import counted_rows, group_nodes
from graphcredal.belief.naming import has_names
from graphcredal.cli import options, sources
from graphcredal.cli.evidence import load_snapshots, named_files
from graphcredal.cli.printing import print_json
from graphcredal.cli.results import write_table
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.support.arrays import row_lists
from graphcredal.tables.memberships import GROUP, MEMBER
from graphcredal.tables.table import Table


@click.command()
@click.argument("files", nargs=-1, required=True)
@options.flows_plot
@options.file("--out", "Save each node's ids in each snapshot as .csv.")
@options.file("--events", "Save the events as .csv, .md or .tex.")
@options.as_json
@options.count
@options.block_model
@options.evidence
@options.progress
@options.run
@options.graph_file
def track(
    files: tuple[str, ...],
    plot: str | None,
    out: str | None,
    events: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Follow communities through snapshots of a graph: births, deaths, merges and splits.

    FILES are graph files, in the order of time.

    Example: graphcredal track monday.csv tuesday.csv --plot flows.png
    """
    outputs = [(plot, PICTURE_EXTENSIONS), (out, (".csv",)), (events, options.TABLE)]
    sources.check_outputs(outputs, [*files, *named_files(given)])
    graphs, tuning = load_snapshots(files, given)
    timeline = gc.track_communities(graphs, **tuning)
    groups = list(map(group_nodes, timeline.results))
    if out:
        write_table(_memberships(timeline, any(groups)), out)
    if events:
        write_table(timeline.events, events)
    if plot:
        save_figure(timeline.plot(), plot)
    if as_json:
        communities = [
            [[node for node in result.nodes if node in own] for own in result.communities]
            for result in timeline.results
        ]
        plain: dict[str, Any] = {
            "communities": communities,
            "ids": timeline.ids,
            "events": timeline.events.records,
        }
        if any(map(has_names, timeline.results)):
            plain["names"] = [result.names for result in timeline.results]
        print_json(plain | ({"groups": groups} if any(groups) else {}))
    else:
        click.echo(repr(timeline))


def _memberships(timeline: gc.Timeline, has_groups: bool) -> Table:
    records = [
        {
            "snapshot": snapshot,
            "node": str(node),
            "ids": "|".join(str(ids[k]) for k in own),
            "doubtful": node in result.doubtful,
            "kind": MEMBER if is_member else GROUP,
            "names": "|".join(
                str(ids[k] if result.names[k] is None else result.names[k]) for k in own
            ),
        }
        for snapshot, (result, ids) in enumerate(zip(timeline.results, timeline.ids, strict=True))
        for node, own, is_member in zip(
            result.nodes, row_lists(result.membership_matrix()), counted_rows(result), strict=True
        )
    ]
    columns = ["snapshot", "node", "ids", "doubtful"]
    if has_groups:
        columns.append("kind")
    if any(map(has_names, timeline.results)):
        columns.append("names")
    return Table(records, columns)
