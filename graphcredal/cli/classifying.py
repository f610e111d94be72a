"""The command that gives each node a set of classes."""

import os
from pathlib import Path
from typing import Any

import click

import graphcredal as gc
from graphcredal.cli import headings, options
from graphcredal.cli.evidence import load_with_evidence
from graphcredal.cli.opening import checked_outputs
from graphcredal.cli.printing import print_json
from graphcredal.cli.results import keeps_graph, write_outputs, write_table
from graphcredal.graph.ordering import sort_key
from graphcredal.similarity import PRECOMPUTED


@headings.command
@click.argument("source")
@click.option(
    "--known", metavar="NAME", required=True, help="The node attribute, or a file, with classes."
)
@click.option(
    "--coverage", default=0.9, help="How often a set must hold the true class; 0.9 by default."
)
@click.option("--attributes", metavar="NAMES", help="Node attributes to use, such as town,age.")
@click.option("--similarity", type=click.Choice([PRECOMPUTED]), help="SOURCE has dissimilarities.")
@options.file("--table", "Save each node's classes as .csv, .md or .tex.")
@options.result_outputs
@options.as_json
@options.seed
@options.nodes
@options.graph_file
def classify(source: str, coverage: float, table: str | None, as_json: bool, **given: Any) -> None:
    """Give each node a set of classes that holds its true one with a stated probability.

    SOURCE is as for detect. The known members must be a random sample of the nodes.

    Example: graphcredal classify edges.csv --known members.csv --table classes.csv
    """
    out, plot, outlines = checked_outputs(given, [source], (table, options.TABLE))
    for flag in ("signed", "directed"):
        if given[flag]:
            raise gc.InputError(f"classify takes no --{flag}, so leave it out.")
    known, needs_graph = (
        None,
        outlines or keeps_graph(out) or (plot or "").lower().endswith(".html"),
    )
    if given["similarity"]:
        if needs_graph:
            raise gc.InputError(
                "--similarity precomputed has no graph for --outlines, a page or a graph file."
            )
        if not os.path.isfile(known := given.pop("known")):
            raise gc.InputError(f"There is no file {known}, and a matrix has no attributes.")
    loaded, tuning = load_with_evidence(
        source, given, attributes=keeps_graph(out), takes_matrix=True
    )
    if known:
        tuning["known"] = Path(known)
    found = gc.classify(loaded.graph, coverage=coverage, **tuning)
    if table:
        write_table(found, table)
    write_outputs(loaded, found.result, out, plot, outlines)
    if as_json:
        print_json([row | {"classes": sorted(row["classes"], key=sort_key)} for row in found])
    else:
        click.echo(repr(found).replace("to_csv() has", "--table and --json have"))
