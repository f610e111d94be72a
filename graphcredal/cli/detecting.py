"""The commands that find communities."""

from typing import Any

import click

import graphcredal as gc
from graphcredal.api.matrices import cluster_matrix
from graphcredal.api.methods import MEDOID_METHODS
from graphcredal.cli import headings, options, sources
from graphcredal.cli.evidence import load_with_evidence
from graphcredal.cli.opening import checked_outputs
from graphcredal.cli.printing import print_partition, print_table
from graphcredal.cli.results import found_result, keeps_graph, write_outputs, write_table
from graphcredal.io.exports import EXTENSIONS, check_result_path
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.similarity import PRECOMPUTED


@headings.command
@click.argument("source")
@options.network_plot
@options.file("--out", "Save as .json, .csv, .parquet, .graphml, .gexf, .gmt or .txt.")
@options.as_json
@options.detection
def detect(source: str, as_json: bool, **given: Any) -> None:
    """Find the communities of a graph.

    SOURCE is a file, - for standard input, or karate, dolphins, football or polbooks.

    Example: graphcredal detect edges.csv --plot communities.html --out nodes.csv
    """
    out, plot, outlines = checked_outputs(given, [source])
    needs_graph = outlines or keeps_graph(out) or (plot or "").lower().endswith(".html")
    if needs_graph and given["similarity"] == PRECOMPUTED:
        raise gc.InputError(
            "--similarity precomputed has no graph for --outlines, a page or a graph file."
        )
    loaded, tuning = load_with_evidence(
        source, given, attributes=keeps_graph(out), takes_matrix=True
    )
    partition = found_result(loaded, tuning)
    write_outputs(loaded, partition, out, plot, outlines)
    print_partition(partition, as_json, None if loaded.is_matrix else loaded.graph)


@headings.command
@click.argument("source")
@options.file("--plot", "Draw the tree to .png, .pdf or .svg, or write an .html page.")
@options.file("--out", "Save every level as .json, or the table as .csv, .md or .tex.")
@options.file("--tree", "Save node, level, community and parent as .csv or .parquet.")
@options.as_json
@options.block_model
@options.progress
@options.run
@options.nodes
@options.graph_file
def levels(
    source: str, plot: str | None, out: str | None, tree: str | None, as_json: bool, **given: Any
) -> None:
    """List a graph's levels of communities, from coarse to fine.

    SOURCE is as for detect, and 'graphcredal detect --level N' gives one level in full.

    Example: graphcredal levels edges.csv --plot tree.png
    """
    tables = [(out, (".json", *options.TABLE)), (tree, (".csv", ".parquet"))]
    sources.check_outputs([(plot, options.PICTURE_OR_PAGE), *tables], [source])
    reading, tuning = sources.part_options(given)
    G = sources.load_graph(source, reading).graph
    if reading.get("signed"):
        raise gc.InputError("levels takes no negative edges, so leave --signed out.")
    hierarchy = gc.detect_hierarchy(G, **tuning, directed=reading.get("directed", False))
    if tree:
        gc.write_result(hierarchy, tree, G)
    if out and out.lower().endswith(".json"):
        hierarchy.save(out)
    elif out:
        write_table(hierarchy, out)
    if plot and plot.lower().endswith(".html"):
        gc.explore(G, hierarchy).save(plot)
    elif plot:
        save_figure(hierarchy.plot(), plot)
    plain = [
        row | {"default": bool(row["default"]), "parents": hierarchy.parents(row["level"])}
        for row in hierarchy
    ]
    print_table(hierarchy, plain, as_json)


@headings.command
@click.argument("matrix")
@options.count
@click.option(
    "--method", type=click.Choice(list(MEDOID_METHODS)), default="ecmdd", help="ecmdd by default."
)
@options.file("--plot", "Draw the ordered matrix to .png, .pdf or .svg.")
@options.file("--out", "Save as .json, .csv, .gmt or .txt.")
@options.as_json
@options.tuning
@options.text_file
def cluster(
    matrix: str,
    n_communities: int | None,
    method: str,
    plot: str | None,
    out: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Cluster a dissimilarity matrix.

    MATRIX is a CSV or .npy file, - for standard input, or countries, cat_cortex or protein.

    Example: graphcredal cluster countries -c 3 --alpha 0.95 --search swap
    """
    sources.check_outputs([(plot, PICTURE_EXTENSIONS), (out, EXTENSIONS)], [matrix])
    if out:
        check_result_path(out, has_graph=False)
    reading, tuning = sources.part_options(given)
    D = sources.load_matrix(matrix, reading)
    tuning = sources.with_medoids(tuning, getattr(D, "names", None) or range(len(D)), as_rows=True)
    if n_communities is None and isinstance(tuning.get("init"), list):
        n_communities = len(tuning["init"])
    if n_communities is None:
        partition = gc.select_n_communities(
            D, similarity="precomputed", method=method, **tuning
        ).partition
    else:
        partition = cluster_matrix(D, method, tuning | {"n_clusters": n_communities})
    write_outputs(sources.Source(D, None), partition, out, plot)
    print_partition(partition, as_json)
