"""The commands that score results, and those of the paper."""

from pathlib import Path
from typing import Any

import click

import graphcredal as gc
from graphcredal.api.methods import MEDOID_METHODS
from graphcredal.belief.covers import Cover
from graphcredal.cli import headings, options, sources
from graphcredal.cli.printing import print_json, print_table
from graphcredal.cli.results import write_table
from graphcredal.given.communities import read_cover
from graphcredal.graph.roster import NO_NODES, Roster
from graphcredal.metrics import cover_scores
from graphcredal.metrics.covers import labelled_notice
from graphcredal.metrics.groups import membership
from graphcredal.metrics.pairs import scores_of_pairs
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.similarity import INDICES, PRECOMPUTED
from graphcredal.support.text import printable
from graphcredal.tables.table import Table


@headings.command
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
    print_table(table, table.records, as_json)


@headings.command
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
    print_table(
        Table([{"score": name, "value": value} for name, value in scores.items()]), scores, as_json
    )
    if is_partial:
        notice = labelled_notice(
            len(labelled), len(labelled.union(nodes if found else (), *groups))
        )
        click.echo(notice, err=as_json)


@headings.command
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
