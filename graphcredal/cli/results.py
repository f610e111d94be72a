"""Finding or loading the result that a command works on, and saving its tables."""

import csv
from collections.abc import Collection, Iterable
from typing import Any

import networkx as nx

import graphcredal as gc
from graphcredal.api.hierarchy import check_level
from graphcredal.api.options import LevelOptions, options_of
from graphcredal.api.plan import Call
from graphcredal.belief import saved_form
from graphcredal.cli import sources
from graphcredal.disk import files
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import with_text_matched
from graphcredal.methods.medoids.starts import STARTS
from graphcredal.plot.style import save_figure
from graphcredal.support.progress import reporting
from graphcredal.tables.table import Table

#: The exports that need no graph, and that keep the names of communities.
WITH_NAMES = (".json", ".csv", ".parquet", ".gmt")


def checked_call(tuning: dict[str, Any]) -> Call:
    """Refuse flags that conflict, which needs no graph."""
    options = {name: value for name, value in tuning.items() if name != "level"}
    if options.get("init", "pam") not in ("edges", *STARTS):
        options["init"] = next(csv.reader([options["init"]]))
    return Call.of(**options)


def found_result(loaded: sources.Source, tuning: dict[str, Any]) -> gc.CredalPartition:
    """Detect communities, at the level that is asked for, if any."""
    G = loaded.graph
    if (level := tuning.pop("level", None)) is None:
        return gc.detect_communities(G, **sources.with_medoids(tuning, loaded.roster.nodes))
    asked = checked_call(tuning).asked | (tuning.keys() & {"n_communities"})
    if tuning.get("method") not in (None, "auto", "blockmodel"):
        asked |= {"method"}
    own = [*options_of(LevelOptions), "seed"]
    _refuse(asked.difference(own), "--level picks one of the block model's levels")
    levels = gc.detect_hierarchy(G, **{name: tuning[name] for name in own if name in tuning}).levels
    found = levels[check_level(level, len(levels))]
    largest = max(map(len, found.communities), default=0)
    if largest > tuning.get("max_size", largest):
        raise gc.InputError(
            f"level {level} has a community of {largest:,} nodes, since --max-size only cuts the "
            f"finest, which is --level {len(levels) - 1}. Take that, or leave one of the two out."
        )
    return found


def as_saved(path: str | None, given: dict[str, Any]) -> dict[str, Any]:
    """Read a graph with the signs and directions that a saved result was found with."""
    if path is None:
        return given
    params = load_result(path, given.get("level")).params
    return given | {name: True for name in ("signed", "directed") if params.get(name)}


def saved_result(path: str, G: Any, tuning: dict[str, Any]) -> gc.CredalPartition:
    """Load a result, or a level of saved ones, and name its nodes as the graph does."""
    level = tuning.pop("level", None)
    # These also say how to read the graph.
    _refuse(tuning.keys() - {"signed", "directed"}, "--result is a finished result")
    return with_text_matched(load_result(path, level), Roster.of_graph(G))


def drop_added_rows(G: Any, result: gc.CredalPartition) -> None:
    """Take out the nodes that only a table added, which a finished result knows nothing of."""
    if isinstance(G, nx.Graph):
        known = set(map(str, result.nodes)).union(Roster.of_result(result).texts)
        G.remove_nodes_from([node for node in nx.isolates(G) if str(node) not in known])


def load_result(path: str, level: int | None) -> gc.CredalPartition:
    """Load a result, or one of saved levels."""
    hierarchy = saved_levels(path)
    if hierarchy is None:
        if level is not None:
            raise gc.InputError(
                f"{path} is a saved CredalPartition, which has no levels; leave --level out."
            )
        return gc.CredalPartition.load(path)
    levels = hierarchy.levels
    return hierarchy.best if level is None else levels[check_level(level, len(levels))]


def saved_levels(path: str) -> gc.Hierarchy | None:
    """Load saved levels, or give None if the file is a result of one level."""
    with files.naming(path):
        data = files.read_bytes(path)
        if b"graphcredal." not in data:
            raise gc.InputError("this is no saved result. Only --out with .json keeps the masses.")
    return gc.Hierarchy.load(path) if saved_form.LEVELS_FORMAT.encode() in data[:200] else None


def write_renamed(path: str, level: int | None, changes: dict[Any, Any], out: str) -> None:
    """Save a result with new names. Of saved levels, the others are kept where `out` holds them."""
    hierarchy = saved_levels(path)
    if hierarchy is None or out.lower().endswith(".gmt"):
        gc.write_result(load_result(path, level).renamed(changes), out)
    else:
        gc.write_result(hierarchy.renamed(changes, level), out)


def chosen_communities(result: gc.CredalPartition, texts: Iterable[str]) -> list[int | str]:
    """Read each community as its number, unless only a name fits."""
    names = set(map(str, result.names))

    def is_number(text: str) -> bool:
        return text.isdecimal() and (int(text) < result.n_communities or text not in names)

    return [int(text) if is_number(text) else text for text in texts]


def weight_in_file(result: gc.CredalPartition) -> str | None:
    """Name the weights of a graph that was just read, whatever they were called for a result."""
    return None if result.params.get("weight", "") is None else "weight"


def keeps_graph(out: str | None) -> bool:
    """Tell an output that holds the graph, with all its attributes."""
    return (out or "").lower().endswith((".graphml", ".gexf"))


def write_outputs(
    loaded: sources.Source,
    result: gc.CredalPartition,
    out: str | None,
    plot: str | None,
    outlines: bool = False,
) -> None:
    """Save a result, and draw it."""
    if loaded.is_matrix:
        return _write_for_matrix(loaded.graph, result, out, plot)
    if out:
        with reporting(None, "writing"):
            G = loaded.for_export() if keeps_graph(out) else loaded.graph
            if G is not loaded.graph:
                drop_added_rows(G, result)
            gc.write_result(result, out, G)
    if plot and plot.lower().endswith(".html"):
        gc.explore(loaded.graph, result).save(plot)
    elif plot:
        save_figure(gc.draw(loaded.graph, result, outlines=outlines).figure, plot)


def _write_for_matrix(
    D: Any, result: gc.CredalPartition, out: str | None, plot: str | None
) -> None:
    if out:
        gc.write_result(result, out)
    if plot:
        save_figure(gc.draw_matrix(D, result).figure, plot)


def write_table(table: Table, path: str) -> None:
    """Save a table as CSV, LaTeX or Markdown."""
    if path.lower().endswith(".csv"):
        table.to_csv(path)
    elif path.lower().endswith(".tex"):
        files.write_text(path, table.to_latex() + "\n")
    else:
        files.write_text(path, table.to_markdown() + "\n")


def _refuse(names: Collection[str], reason: str) -> None:
    if names:
        raise gc.InputError(f"{reason}, so leave --{min(names).replace('_', '-')} out.")
