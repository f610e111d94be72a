"""The commands that ask what the communities are, and which ones hold a node."""

from datetime import date
from typing import Any

import click

import graphcredal as gc
from graphcredal.analysis.enrichment import CORRECTIONS
from graphcredal.api.profile import striking_names
from graphcredal.cli import headings, options, sources
from graphcredal.cli.evidence import load_with_evidence, named_files
from graphcredal.cli.notices import tell
from graphcredal.cli.printing import print_json, print_rows
from graphcredal.cli.reading import typed_node
from graphcredal.cli.results import (
    WITH_NAMES,
    as_saved,
    drop_added_rows,
    saved_levels,
    saved_result,
    write_renamed,
    write_table,
)
from graphcredal.graph.rows import with_text_matched
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.support.text import counted


@headings.command
@click.argument("source")
@click.argument("result")
@click.argument("names", nargs=-1, metavar="[ATTRIBUTE]...")
@click.option("--top", type=int, default=3, metavar="N", help="Values to list; 3 by default.")
@click.option("--categories", metavar="NAMES", help="Attributes whose numbers are codes: a,b.")
@options.file("--sets", "Named sets of nodes to test, such as the genes of each process, as GMT.")
@click.option(
    "--correction",
    type=click.Choice(CORRECTIONS),
    default="holm",
    help="For the many tests: holm by default, or fdr for the false discovery rate.",
)
@options.file("--named", "Save RESULT with communities named by their most striking values.")
@options.kind
@options.saved_level
@options.file("--plot", "Draw to .png, .pdf or .svg.")
@options.table_out
@options.as_json
@options.nodes
@options.graph_file
def profile(
    source: str,
    result: str,
    names: tuple[str, ...],
    top: int,
    categories: str | None,
    sets: str | None,
    correction: str,
    named: str | None,
    kind: str | None,
    plot: str | None,
    out: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Say what sets each community apart, by the nodes' attributes or by named sets.

    SOURCE is as for detect, and RESULT is a saved .json result. Each ATTRIBUTE is in the graph's
    file or in --nodes; without any, all are used, or none with --sets.

    Example: graphcredal profile edges.csv result.json town age --nodes people.csv --plot dots.png
    """
    outputs = [(plot, PICTURE_EXTENSIONS), (out, options.TABLE), (named, WITH_NAMES)]
    sources.check_outputs(outputs, [source, result, sets, *named_files(given)])
    loaded, tuning = load_with_evidence(source, as_saved(result, given), attributes=True)
    found = saved_result(result, loaded.graph, tuning)
    drop_added_rows(loaded.graph, found)
    coded = [name.strip() for name in categories.split(",")] if categories else []
    table = gc.profile_communities(
        loaded.graph,
        found,
        names or None,
        top=top,
        categories=coded,
        kind=kind,
        sets=sets,
        correction=correction,
    )
    if named:
        changes = striking_names(table, found.names)
        write_renamed(result, given["level"], changes, named)
        tell(f"Named {len(changes):,} of {counted(found.n_communities, 'community')} in {named}.")
    if out:
        write_table(table, out)
    if plot:
        save_figure(table.plot(), plot)
    if as_json:
        for note in table._notes:
            tell(note)
        print_json([{name: _plain(cell) for name, cell in row.items()} for row in table])
    else:
        click.echo(repr(table))


def _plain(cell: Any) -> Any:
    return cell.isoformat() if isinstance(cell, date) else cell


@headings.command
@click.argument("source")
@click.argument("node")
@options.file("--result", "Saved levels, or a saved result; else the levels are found now.")
@options.table_out
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with each row's members.")
@options.seed
@options.nodes
@options.graph_file
def around(
    source: str, node: str, result: str | None, out: str | None, as_json: bool, **given: Any
) -> None:
    """List the communities that hold one node, from its small circle to its large region.

    SOURCE is as for detect, and NODE is a node's name or label.

    Example: graphcredal around karate 9
    """
    sources.check_outputs([(out, options.TABLE)], [source, result, *named_files(given)])
    loaded, tuning = load_with_evidence(source, as_saved(result, given))
    G = loaded.graph
    if result is None:
        if "signed" in tuning:
            raise gc.InputError("--signed needs a --result that was found with it.")
    elif (saved := saved_levels(result)) is None:
        tuning = {"levels": saved_result(result, G, tuning)}
        drop_added_rows(G, tuning["levels"])
    elif "seed" in tuning:
        raise gc.InputError("--result is a finished result, so leave --seed out.")
    else:
        levels = [with_text_matched(own, loaded.roster) for own in saved.levels]
        drop_added_rows(G, levels[0])
        tuning = {"levels": gc.Hierarchy(levels, saved.stability, saved.levels.index(saved.best))}
    table = gc.communities_around(G, typed_node(G, node), **tuning)
    if out:
        write_table(table, out)
    if as_json:
        members = ([own for own in G.nodes if own in group] for group in table.members)
        print_json([row | {"members": own} for row, own in zip(table, members, strict=True)])
    else:
        print_rows(table, False)
