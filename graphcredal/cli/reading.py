"""The commands that read a result against its graph."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

import graphcredal as gc
from graphcredal.belief.lookup import nodes_called
from graphcredal.cli import headings, notices, options, sources
from graphcredal.cli.evidence import load_with_evidence, named_files
from graphcredal.cli.printing import print_rows
from graphcredal.cli.results import (
    as_saved,
    found_result,
    saved_result,
    weight_in_file,
    write_table,
)
from graphcredal.graph.conversion import node_labels
from graphcredal.support.arrays import Node
from graphcredal.support.checks import option_names
from graphcredal.support.text import in_words
from graphcredal.tables.table import Table

_MOST_FITTING = 8


def _table_command(table_of: Callable[..., Table]) -> click.Command:
    """Make a command of a function of a graph, its result and the name of its weights.

    The function's keyword-only arguments are the command's own.
    """

    @headings.command
    @click.argument("source")
    @options.file("--result", "A saved .json result; else it is found now.")
    @options.table_out
    @options.as_json
    @options.detection
    @wraps(table_of)
    def command(
        source: str, result: str | None, out: str | None, as_json: bool, **given: Any
    ) -> None:
        own = {name: given.pop(name) for name in option_names(table_of)}
        sources.check_outputs([(out, options.TABLE)], [source, result, *named_files(given)])
        table = table_of(*_loaded(source, result, given), **own)
        if out:
            write_table(table, out)
        print_rows(table, as_json)

    return command


def _loaded(source: str, result: str | None, given: dict[str, Any]) -> Any:
    loaded, tuning = load_with_evidence(source, as_saved(result, given))
    G = loaded.graph
    if result is None:
        return G, found_result(loaded, tuning), "auto"
    saved = saved_result(result, G, tuning)
    return G, saved, weight_in_file(saved)


@_table_command
@click.option("--each-node", is_flag=True, help="Describe each node instead.")
@options.kind
def describe(
    G: Any, found: gc.CredalPartition, weight: str | None, *, each_node: bool, kind: str | None
) -> Table:
    """Describe each community: its size, how tight and how sure it is, and who leads it.

    SOURCE is as for detect.

    Example: graphcredal describe edges.csv --result result.json --out communities.csv
    """
    table_of = gc.describe_nodes if each_node else gc.describe_communities
    return table_of(G, found, weight=weight, kind=kind)


@_table_command
@click.option(
    "--top",
    type=click.IntRange(0),
    metavar="N",
    help="List the N nodes with most weight outside their main community, bridges or not.",
)
@options.kind
def bridges(
    G: Any, found: gc.CredalPartition, weight: str | None, *, top: int | None, kind: str | None
) -> Table:
    """Rank the nodes that are in several communities.

    SOURCE is as for detect.

    Example: graphcredal bridges edges.csv --out bridges.csv
    """
    return gc.rank_bridges(G, found, top=top, weight=weight, kind=kind)


@_table_command
@click.argument("node")
def explain(G: Any, found: gc.CredalPartition, weight: str | None, *, node: str) -> Table:
    """Say why a node is where it is.

    SOURCE is as for detect, and NODE is a node's name or label. Case, accents, punctuation and
    words may be left out, if only one node then fits.

    Example: graphcredal explain karate 9 -c 2
    """
    return gc.explain(G, found, typed_node(G, node), weight=weight)


def typed_node(G: Any, text: str) -> Node:
    """Find the node that a person typed, and say which it is if its name is spelt otherwise."""
    nodes, labels = {str(own): own for own in G.nodes}, node_labels(G)
    if text in nodes or text in labels.values():
        return nodes.get(text, text)
    names = {own: labels.get(own, own) for own in G.nodes}
    found = nodes_called(text, names) or nodes_called(text, {own: own for own in labels})
    written = [repr(str(names[own])) for own in found]
    if len(found) > 1:
        listed = in_words(written, most=_MOST_FITTING)
        raise gc.InputError(f"{text!r} fits {len(found):,} nodes: {listed}. Give one in full.")
    if not found:
        return text
    notices.tell(f"{text!r} is taken as {written[0]}.")
    return found[0]
