"""The commands."""

from pathlib import Path
from typing import Any

import click

import graphcredal as gc
from graphcredal.api.matrices import cluster_matrix
from graphcredal.api.methods import MEDOID_METHODS
from graphcredal.belief.covers import Cover
from graphcredal.cli import options, sources
from graphcredal.cli.afterwards import diff, split
from graphcredal.cli.classifying import classify
from graphcredal.cli.editing import export, merge, rename, soften
from graphcredal.cli.evidence import load_with_evidence
from graphcredal.cli.exploring import around, profile
from graphcredal.cli.notices import show_waiting
from graphcredal.cli.opening import checked_outputs
from graphcredal.cli.printing import print_json, print_partition
from graphcredal.cli.reading import bridges, describe, explain
from graphcredal.cli.results import found_result, keeps_graph, write_outputs, write_table
from graphcredal.cli.sweeping import sweep
from graphcredal.cli.tracking import track
from graphcredal.given.communities import read_cover
from graphcredal.graph.roster import NO_NODES, Roster
from graphcredal.io.exports import EXTENSIONS, check_result_path
from graphcredal.metrics import cover_scores
from graphcredal.metrics.covers import labelled_notice
from graphcredal.metrics.groups import membership
from graphcredal.metrics.pairs import scores_of_pairs
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.similarity import INDICES, PRECOMPUTED
from graphcredal.support.text import printable
from graphcredal.tables.table import Table


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    result_callback=show_waiting,
)
@click.version_option(gc.__version__)
def commands() -> None:
    """Find overlapping communities, with a mass of belief for every node.

    Example: graphcredal detect karate -c 2 --plot karate.png
    """


_READING = describe, bridges, explain, profile, around
_EDITING = rename, merge, split, soften, export
for command in (*_READING, *_EDITING, classify, diff, track, sweep):
    commands.add_command(command)


@commands.command()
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


@commands.command()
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
    _print_table(hierarchy, plain, as_json)


@commands.command()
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


@commands.command()
@click.argument("source")
@options.count
@options.truth
@options.layout
@click.option(
    "--similarity",
    multiple=True,
    type=click.Choice([*INDICES, PRECOMPUTED]),
    help="Repeatable; all by default.",
)
@click.option(
    "--method",
    multiple=True,
    type=click.Choice(list(MEDOID_METHODS)),
    help="Repeatable; fcmdd and ecmdd by default.",
)
@options.file("--plot", "Draw the scores as bars.")
@options.file("--networks", "Draw the results side by side.")
@options.table_out
@options.as_json
@click.option("--n-jobs", type=int, help="Indices to run at once; -1 for all cores.")
@options.progress
@options.on_graph
@options.tuning
@options.graph_file
def compare(
    source: str,
    truth: str | None,
    layout: str | None,
    similarity: tuple[str, ...],
    method: tuple[str, ...],
    plot: str | None,
    networks: str | None,
    out: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Compare similarity indices and methods on a graph.

    SOURCE is as for detect.

    Example: graphcredal compare books.gml -c 3 --truth value --plot bars.png
    """
    pictures = [(plot, PICTURE_EXTENSIONS), (networks, PICTURE_EXTENSIONS)]
    sources.check_outputs([*pictures, (out, options.TABLE)], [source, truth])
    reading, tuning = sources.part_options(
        {**given, "similarities": similarity or None, "methods": method or None}
    )
    for name in filter(reading.get, ("signed", "directed")):
        raise gc.InputError(f"--{name} needs the block model, which compare does not run.")
    if PRECOMPUTED not in similarity:
        loaded = sources.load_graph(source, reading, attributes=bool(truth))
    elif networks:
        raise gc.InputError("--similarity precomputed has no graph for --networks.")
    else:
        loaded = sources.load_objects(source, reading)
    known = sources.load_truth(truth, loaded.roster, layout=layout) if truth else loaded.truth
    tuning = sources.with_medoids(tuning, loaded.roster.nodes)
    table = gc.compare_similarities(loaded.graph, truth=known, **tuning)
    if out:
        write_table(table, out)
    if plot:
        save_figure(table.plot(), plot)
    if networks:
        save_figure(table.plot_networks(), networks)
    _print_table(table, table.records, as_json)


@commands.command()
@click.argument("result")
@click.argument("truth")
@options.layout
@click.option("--attribute", metavar="NAME", help="The node attribute, if TRUTH is a graph file.")
@options.as_json
def score(result: str, truth: str, as_json: bool, **reading: Any) -> None:
    """Score a result against true communities.

    RESULT is a file that --out wrote; the paper's six scores need .json, which has the masses.
    TRUTH has a community a line, or a node and its label; or it is a data set's name.

    Example: graphcredal score result.json karate
    """
    cover = read_cover(result if result == "-" else Path(result), result)
    found, nodes = cover.result, cover.nodes
    if found is not None:
        true = sources.load_truth(truth, Roster.of_result(found), **reading)
    else:
        cover = sources.as_text(cover)
        true = sources.as_text(sources.load_communities(truth, NO_NODES, **reading)).sets()
    labelled, groups = set().union(*true), cover.sets()
    is_partial = any(group - labelled for group in groups)
    scores = cover_scores(cover, Cover.of_sets(true), labelled if is_partial else None)
    if found is not None and (membership(true, nodes).sum(axis=1) == 1).any():
        scores = scores_of_pairs(found, Cover(nodes, membership(true, nodes), ())) | scores
    _print_table(
        Table([{"score": name, "value": value} for name, value in scores.items()]), scores, as_json
    )
    if is_partial:
        notice = labelled_notice(
            len(labelled), len(labelled.union(nodes if found else (), *groups))
        )
        click.echo(notice, err=as_json)


@commands.command()
@click.option(
    "--out", metavar="DIR", default="figures", help="The folder to write to; figures by default."
)
@options.as_json
def reproduce(out: str, as_json: bool) -> None:
    """Compute every figure and table of the ECMdd paper.

    Example: graphcredal reproduce --out paper
    """
    from graphcredal import paper

    written = [str(path) for path in paper.reproduce(out)]
    if as_json:
        print_json({"written": written})
    else:
        click.echo("\n".join(f"Wrote {printable(path)}" for path in written))


def _print_table(table: Table, plain: Any, as_json: bool) -> None:
    if as_json:
        print_json(plain)
    else:
        click.echo(repr(table))
