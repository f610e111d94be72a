"""The command that follows communities through time."""

from typing import Any

import click

import graphcredal as gc
from graphcredal.api.timeline import MOST_LANES
from graphcredal.belief.kinds import counted_rows, group_nodes
from graphcredal.belief.naming import has_names
from graphcredal.cli import headings, options, sources
from graphcredal.cli.evidence import load_snapshots, named_files
from graphcredal.cli.printing import print_json
from graphcredal.cli.results import write_table
from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.support.arrays import row_lists
from graphcredal.support.checks import check_whole
from graphcredal.tables.memberships import GROUP, MEMBER
from graphcredal.tables.table import Table


@headings.command
@click.argument("files", nargs=-1, required=True)
@click.option("--time", metavar="COLUMN", help="Cut one file by these numbers or dates.")
@click.option("--window", metavar="LENGTH", help="A period: a number, or 10y, 3m, 2w, 1d or 6h.")
@click.option("--step", metavar="LENGTH", help="From one start to the next; less makes overlap.")
@options.flows_plot
@click.option("--top", type=int, default=12, metavar="N", help="The lanes to draw; 12 by default.")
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
    time: str | None,
    window: str | None,
    step: str | None,
    plot: str | None,
    top: int,
    out: str | None,
    events: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Follow communities through snapshots of a graph: births, deaths, merges and splits.

    FILES are graph files in the order of time, or one file with --time.

    Example: graphcredal track matches.csv --time date --window 10y --plot decades.png
    """
    outputs = [(plot, PICTURE_EXTENSIONS), (out, (".csv",)), (events, options.TABLE)]
    sources.check_outputs(outputs, [*files, *named_files(given)])
    check_whole("--top", top, 1, MOST_LANES)
    graphs, tuning = _snapshots(files, time, window, step, given)
    timeline = gc.track_communities(graphs, **tuning)
    groups = list(map(group_nodes, timeline.results))
    if out:
        write_table(_memberships(timeline, any(groups), time is not None), out)
    if events:
        write_table(timeline.events, events)
    if plot:
        save_figure(timeline.plot(top=top), plot)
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
        if time is not None:
            plain["periods"] = timeline.periods
        if any(map(has_names, timeline.results)):
            plain["names"] = [result.names for result in timeline.results]
        print_json(plain | ({"groups": groups} if any(groups) else {}))
    else:
        click.echo(repr(timeline))
        if time is not None:
            click.echo(f"\n{timeline.describe(top=3)!r}")


def _snapshots(
    files: tuple[str, ...],
    time: str | None,
    window: str | None,
    step: str | None,
    given: dict[str, Any],
) -> tuple[Any, dict[str, Any]]:
    """Load a graph from each file, or cut the one file by time; give the method's options too."""
    if time is None:
        if window is not None or step is not None:
            raise InputError("--window and --step need --time, the column to cut by.")
        return load_snapshots(files, given)
    if len(files) > 1:
        raise InputError(f"--time cuts one file, and {len(files)} were given.")
    with holding_warnings() as doubts:
        (G,), tuning = load_snapshots(files, given | {"multigraph": True}, attributes=True)
    # The reader asks whether a column of numbers is a weight, and --time has answered that.
    for doubt in doubts:
        if f"weight={time!r}".casefold() not in doubt.casefold():
            warn(doubt)
    return gc.snapshots(G, time, window, step), tuning


def _memberships(timeline: gc.Timeline, has_groups: bool, has_periods: bool) -> Table:
    periods = timeline.periods
    records = [
        {
            "snapshot": snapshot,
            "period": periods[snapshot],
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
    if has_periods:
        columns.insert(1, "period")
    if has_groups:
        columns.append("kind")
    if any(map(has_names, timeline.results)):
        columns.append("names")
    return Table(records, columns)
