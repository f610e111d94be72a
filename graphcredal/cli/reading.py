"""The commands that read a result against its graph."""

from collections.abc import Callable
from typing import Any

import click

import graphcredal as gc
from graphcredal.cli import options, sources
from graphcredal.cli.evidence import load_with_evidence, named_files
from graphcredal.cli.printing import print_fitted, print_json, terminal_width
from graphcredal.cli.results import as_saved, found_result, saved_result, write_table
from graphcredal.support.table import Table


def _table_command(function: Callable[..., Any]) -> click.Command:
    shared = options.together(
        click.option(
            "--result", metavar="FILE", help="A saved .json result; else it is found now."
        ),
        click.option("--out", metavar="FILE", help="Save the table as .csv or .md."),
        options.as_json,
        options.detection,
    )
    return click.command()(click.argument("source")(shared(function)))


def _loaded(source: str, result: str | None, out: str | None, given: dict[str, Any]) -> Any:
    sources.check_outputs([(out, (".csv", ".md"))], [source, result, *named_files(given)])
    loaded, tuning = load_with_evidence(source, as_saved(result, given))
    G = loaded.graph
    if result is None:
        return G, found_result(G, tuning), "auto"
    # The file's weights are under one name now, whatever they were called then.
    saved = saved_result(result, G, tuning)
    return G, saved, None if saved.params.get("weight", "") is None else "weight"


def _show(table: Table, out: str | None, as_json: bool) -> None:
    if out:
        write_table(table, out)
    if as_json:
        print_json(table.records)
    else:
        print_fitted(table)


@_table_command
@click.option("--each-node", is_flag=True, help="Describe each node instead.")
def describe(
    source: str, each_node: bool, result: str | None, out: str | None, as_json: bool, **given: Any
) -> None:
    """Describe each community: its size, how tight and how sure it is, and who leads it.

    SOURCE is as for detect.

    Example: graphcredal describe edges.csv --result result.json --out communities.csv
    """
    G, found, weight = _loaded(source, result, out, given)
    table_of = gc.describe_nodes if each_node else gc.describe_communities
    _show(table_of(G, found, weight=weight), out, as_json)


@_table_command
@click.option(
    "--top",
    type=click.IntRange(0),
    metavar="N",
    help="List the N nodes with most weight outside their main community, bridges or not.",
)
def bridges(
    source: str, top: int | None, result: str | None, out: str | None, as_json: bool, **given: Any
) -> None:
    """Rank the nodes that are in several communities.

    SOURCE is as for detect.

    Example: graphcredal bridges edges.csv --out bridges.csv
    """
    G, found, weight = _loaded(source, result, out, given)
    _show(gc.rank_bridges(G, found, top=top, weight=weight), out, as_json)


@_table_command
@click.argument("node")
def explain(
    source: str, node: str, result: str | None, out: str | None, as_json: bool, **given: Any
) -> None:
    """Say why a node is where it is.

    SOURCE is as for detect, and NODE is a node's name or label.

    Example: graphcredal explain karate 9 -c 2
    """
    G, found, weight = _loaded(source, result, out, given)
    named = {str(own): own for own in found.nodes}.get(node, node)
    table = gc.explain(G, found, named, weight=weight)
    if out:
        write_table(table, out)
    if as_json:
        print_json({"sentence": table.sentence, "rows": table.records})
    else:
        click.echo(table.fitted(terminal_width()))
