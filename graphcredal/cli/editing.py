"""The commands that make a result one's own: rename, merge and export it, or bring one in."""

import os
from pathlib import Path
from typing import Any

import click
import networkx as nx

import graphcredal as gc
from graphcredal.analysis.tables import NodeTable
from graphcredal.belief.naming import namesakes
from graphcredal.belief.overview import community_counts
from graphcredal.cli import headings, options, sources
from graphcredal.cli.evidence import load_with_evidence
from graphcredal.cli.opening import checked_outputs, opened
from graphcredal.cli.printing import print_partition, print_rows
from graphcredal.cli.results import (
    WITH_NAMES,
    chosen_communities,
    keeps_graph,
    load_result,
    weight_in_file,
    write_outputs,
    write_renamed,
)
from graphcredal.disk import files
from graphcredal.errors import warn_of
from graphcredal.given.communities import read_cover
from graphcredal.given.files import FileOptions
from graphcredal.support.text import printable

_GRAPH_WRITERS = {".graphml": nx.write_graphml, ".gexf": nx.write_gexf}


@headings.command
@click.argument("result")
@click.argument("names", nargs=-1, required=True, metavar="COMMUNITY=NAME...")
@options.saved_level
@click.option("--out", metavar="FILE", required=True, help="Save as .json, .csv, .parquet or .gmt.")
@options.as_json
def rename(result: str, names: tuple[str, ...], level: int | None, out: str, as_json: bool) -> None:
    """Give communities names, which every later table, picture and export shows.

    RESULT is a saved .json result. COMMUNITY is a number or a present name, and an empty NAME takes
    a name away. Of saved levels, the others are kept as they are.

    Example: graphcredal rename result.json "0=US government" 1=Television --out named.json
    """
    sources.check_outputs([(out, WITH_NAMES)], [result])
    old, changes = load_result(result, level), {}
    communities = chosen_communities(old, (text.partition("=")[0] for text in names))
    for chosen, text in zip(communities, names, strict=True):
        community, sign, name = text.partition("=")
        if not sign:
            raise gc.InputError(f"{text!r} gives no name. Write COMMUNITY=NAME, such as 0=Finance.")
        if chosen in changes:
            raise gc.InputError(f"Community {community} is given two names.")
        changes[chosen] = name or None
    warn_of(namesakes(old, changes))
    named = old.renamed(changes)
    write_renamed(result, level, changes, out)
    counts = community_counts(named)
    shown = {name: counts[name] for name in ("community", "name", "size") if name in counts}
    print_rows(NodeTable(shown | {"medoid": list(map(str, named.medoids))}, {}), as_json)


@headings.command
@click.argument("source")
@click.argument("result")
@click.argument("communities", nargs=-1, required=True)
@options.saved_level
@options.result_outputs
@options.as_json
@options.nodes
@options.graph_file
def merge(
    source: str, result: str, communities: tuple[str, ...], as_json: bool, **given: Any
) -> None:
    """Make one community of several. The first keeps its number and its name.

    SOURCE is as for detect, RESULT is a saved .json result, and COMMUNITIES are numbers or names.

    Example: graphcredal merge edges.csv result.json 2 5 --out merged.json
    """
    loaded, whole, written = opened(source, result, given)
    merged = gc.merge_communities(loaded.graph, whole, chosen_communities(whole, communities))
    write_outputs(loaded, merged, *written)
    print_partition(merged, as_json, loaded.graph)


@headings.command
@click.argument("source")
@click.argument("result")
@options.saved_level
@options.result_outputs
@options.file("--community-graph", "Save the graph of the communities as .graphml or .gexf.")
@options.nodes
@options.graph_file
def export(source: str, result: str, community_graph: str | None, **given: Any) -> None:
    """Write a saved result for another program, or as a picture or a page.

    SOURCE is as for detect, and RESULT is a saved .json result.

    Example: graphcredal export edges.csv named.json --out named.gexf --plot page.html
    """
    if not (community_graph or given["out"] or given["plot"]):
        raise gc.InputError("Say what to write, with --out, --plot or --community-graph.")
    further = (community_graph, tuple(_GRAPH_WRITERS))
    loaded, found, (out, plot, outlines) = opened(source, result, given, further)
    write_outputs(loaded, found, out, plot, outlines)
    if community_graph:
        graph = gc.community_graph(loaded.graph, found, weight=weight_in_file(found))
        with files.writing(community_graph) as stream:
            _GRAPH_WRITERS[files.as_path(community_graph).suffix.lower()](graph, stream)
    for path in filter(None, (out, plot, community_graph)):
        click.echo(f"Wrote {printable(path)}")


@headings.command
@click.argument("source")
@click.argument("labels")
@options.layout
@click.option("--attribute", metavar="NAME", help="The column of LABELS that has the communities.")
@options.result_outputs
@options.as_json
@options.flags("overlap", "progress")
@options.seed
@options.nodes
@options.graph_file
def soften(
    source: str,
    labels: str,
    layout: str | None,
    attribute: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Say how sure the graph is of communities from any tool, and who lies between them.

    SOURCE is as for detect. LABELS is a node attribute, or a file with a node and its label on
    each line, or with a community on each. Nodes that it leaves out are placed.

    Example: graphcredal soften edges.csv leiden.csv --out nodes.csv
    """
    is_file = labels == "-" or os.path.isfile(labels)
    out, plot, outlines = checked_outputs(given, [source, labels])
    loaded, tuning = load_with_evidence(source, given, attributes=keeps_graph(out) or not is_file)
    if "signed" in tuning:
        raise gc.InputError("soften takes no negative edges, so leave --signed out.")
    if not is_file and not nx.get_node_attributes(loaded.graph, labels):
        raise gc.InputError(f"There is no file {labels}, and no node has such an attribute.")
    if not is_file and (layout or attribute):
        raise gc.InputError(f"{labels} is a node attribute, so leave --layout and --attribute out.")
    given_as = Path(labels) if is_file and labels != "-" else labels
    found = read_cover(given_as, labels, loaded.roster, FileOptions(layout, attribute))
    weight = "weight" if found.result is None else weight_in_file(found.result)
    softened = gc.soften(loaded.graph, found, weight=weight, **tuning)
    write_outputs(loaded, softened, out, plot, outlines)
    print_partition(softened, as_json, loaded.graph)
