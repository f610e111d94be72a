"""From the names on a command line to graphs, matrices, truths and safe output paths."""

import csv
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import graphcredal as gc
from graphcredal.belief.covers import Cover
from graphcredal.belief.kinds import counted_rows
from graphcredal.cli.notices import tell
from graphcredal.disk import files
from graphcredal.errors import InputError, warn
from graphcredal.given.communities import read_cover
from graphcredal.given.files import FileOptions
from graphcredal.graph.roster import Roster
from graphcredal.io.attributes import with_names
from graphcredal.io.graphs import read_graph, read_table
from graphcredal.io.node_table import read_node_table
from graphcredal.methods.medoids.starts import STARTS
from graphcredal.support.arrays import Node
from graphcredal.support.checks import check_choice, option_names
from graphcredal.support.progress import reporting
from graphcredal.support.text import counted
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.memberships import is_of_groups
from graphcredal.tables.options import FORMAT_OPTIONS, ReadOptions

_FILE_OPTIONS = (*FORMAT_OPTIONS, "format", "sheet", "member", "max_bytes")


def part_options(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part the options that were given into the reader's and the method's."""
    given = {name: value for name, value in given.items() if value is not None}
    reading = {name: given.pop(name) for name in option_names(read_graph) if name in given}
    if reading.get("weight", "").lower() == "none":
        reading["weight"] = None
    if "nodes" in reading or os.path.isfile(given.get("known", "")):
        reading["has_table"] = True
    return reading, given


class Source(NamedTuple):
    """A graph to work on, the truth that comes with it, and its file's table, if any."""

    graph: Any
    truth: Any
    table: EdgeTable | None = None
    #: The known members that have no edge.
    added: Sequence[Node] = ()

    @property
    def is_matrix(self) -> bool:
        """Whether dissimilarities stand in place of the graph."""
        return isinstance(self.graph, np.ndarray)

    @property
    def roster(self) -> Roster:
        """The nodes, or the objects of a matrix."""
        if self.is_matrix:
            return Roster(getattr(self.graph, "names", None) or range(len(self.graph)))
        return Roster.of_graph(self.graph)

    def for_export(self) -> Any:
        """Give the graph with all that its file had, directions and repeated edges included."""
        if self.table is None:
            return self.graph
        graph = self.table.as_written()
        graph.add_nodes_from((node, self.graph.nodes[node]) for node in self.added)
        return graph


def load_graph(source: str, reading: dict[str, Any], *, attributes: bool = False) -> Source:
    """Load a file or a built-in graph; a file's `attributes` are kept if asked for."""
    if not _is_file(source):
        return _built_in_graph(source, ReadOptions(**reading))
    with reporting(None, "reading"):
        found = read_table(source, ReadOptions(**reading, attributes=attributes))
        summary = found.summary()
    tell(f"Read {_called(source)} as {summary}.")
    is_named = any("label" in data for data in found.table.node_data)
    needs_nodes = is_named or is_of_groups(found.table.node_data)
    if attributes or needs_nodes or found.has_node_table or found.options.multigraph:
        return Source(found.graph(), None, found.table)
    return Source(found.sparse(), None)


def _built_in_graph(name: str, options: ReadOptions) -> Source:
    G, truth = _built_in(name, gc.datasets.GRAPHS)
    options.refuse(_FILE_OPTIONS, f"The data set {name}")
    if options.weight is None:
        for *_, data in G.edges(data=True):
            data.pop("weight", None)
    if options.nodes is not None:
        G.add_nodes_from(read_node_table(options.nodes, G, options).items())
    if options.node_names is not None:
        table = EdgeTable.of_records(dict(G.nodes(data=True)), [], ())
        # The data sets that come from files are named by their labels.
        table = replace(table, is_labelled=all(isinstance(node, str) for node in G))
        with files.naming(name):
            names = dict(zip(G, with_names(table, options.node_names).nodes, strict=True))
        G, truth = nx.relabel_nodes(G, names), {names[node]: own for node, own in truth.items()}
    return Source(G.to_directed() if options.directed else G, truth)


def load_objects(source: str, reading: dict[str, Any]) -> Source:
    """Load dissimilarities, in place of a graph."""
    for flag in sorted(reading.keys() - set(option_names(gc.read_matrix)) - {"has_table"}):
        raise InputError(f"--{flag.replace('_', '-')} needs a graph, and precomputed has none.")
    truth = None if _is_file(source) else _built_in(source, gc.datasets.MATRICES)[1]
    return Source(load_matrix(source, reading), truth)


def load_matrix(source: str, reading: dict[str, Any]) -> Any:
    """Load a file or a built-in matrix."""
    if not _is_file(source):
        D, _ = _built_in(source, gc.datasets.MATRICES)
        ReadOptions(**reading).refuse(_FILE_OPTIONS, f"The data set {source}")
        return D
    D = gc.read_matrix(source, **reading)
    names = "with" if D.names else "without"
    tell(
        f"Read {_called(source)} as dissimilarities of {counted(len(D), 'object')}, {names} names."
    )
    return D


def _called(source: str) -> str:
    return "standard input" if source == "-" else source


def load_communities(name: str, roster: Roster, **reading: str | None) -> Cover:
    """Load a file, a node attribute, or the truth of a data set."""
    given: Any = name
    if not _is_file(name):
        unused = [flag for flag, value in reading.items() if value not in (None, "communities")]
        if unused:
            raise InputError(f"{name} is no file, and has no use for --{unused[0]}. Leave it out.")
        if not isinstance(roster.graph, nx.Graph) or name in _data_sets() or "." in name:
            truth = _built_in(name, _data_sets())[1]
            given = {roster.by_text.get(str(node), str(node)): own for node, own in truth.items()}
    elif name != "-":
        given = Path(name)
    return read_cover(
        given, name, roster, FileOptions(reading.get("layout"), reading.get("attribute"))
    )


def load_truth(name: str, roster: Roster, **reading: str | None) -> list[set[Node]]:
    """Load communities, without the nodes that the roster lacks."""
    return known_sets(load_communities(name, roster, **reading), name, roster)


def known_sets(cover: Cover, name: str, roster: Roster) -> list[set[Node]]:
    """List the members that the roster has, and warn of the others."""
    groups = cover.sets()
    known = [group & roster.known for group in groups]
    if not any(known):
        example = next(iter(roster.by_text), "")
        raise InputError(f"No node of {name} is among the nodes, named like {example!r}.")
    if absent := set(map(str, set().union(*groups) - roster.known)):
        warn(f"Left out {counted(len(absent), 'unknown node')} of {name}, such as {min(absent)!r}.")
    return known


def as_text(cover: Cover) -> Cover:
    """Write the nodes that count as text, since a file cannot tell 5 from "5"."""
    if cover.result is None:
        return cover._replace(nodes=list(map(str, cover.nodes)))
    texts = Roster.of_result(cover.result).texts if "rows" in cover.result.details else cover.nodes
    rows = np.flatnonzero(counted_rows(cover.result)).tolist()
    return Cover([str(texts[row]) for row in rows], cover.members[rows], cover.labels)


def with_medoids(
    options: dict[str, Any], nodes: Sequence[Node], *, as_rows: bool = False
) -> dict[str, Any]:
    """Turn ``--init 5,33`` into nodes, or into their rows."""
    starts = STARTS if as_rows else ("edges", *STARTS)
    if options.get("init", "pam") in starts:
        return options
    rows = {str(node): row for row, node in enumerate(nodes)}
    names = [name.strip() for name in next(csv.reader([options["init"]]))]
    for name in names:
        if name not in rows:
            raise InputError(
                f"--init has {name!r}, which is neither a node nor one of {', '.join(starts)}."
            )
    return {**options, "init": [rows[name] if as_rows else nodes[rows[name]] for name in names]}


def check_outputs(
    outputs: Iterable[tuple[str | None, Sequence[str]]], inputs: Iterable[str | None]
) -> None:
    """Before any work, refuse an output that cannot be written or would replace another file."""
    sources = [
        os.stat(name) if name != "-" else _stdin_stat()
        for name in inputs
        if name and _is_file(name)
    ]
    earlier: list[str] = []
    for path, extensions in outputs:
        if path is None:
            continue
        target = files.check_output(path)
        if target.exists() and any(s and os.path.samestat(s, target.stat()) for s in sources):
            raise InputError(
                f"{path} is an input, and will not be written over. Name another file."
            )
        check_choice("extension", target.suffix.lower(), extensions)
        for other in earlier:
            if files.is_same_file(other, path):
                raise InputError(f"{other} and {path} are the same file. Give each output its own.")
        earlier.append(path)


def _stdin_stat() -> os.stat_result | None:
    try:
        return os.fstat(0)
    except OSError:
        return None


def _is_file(name: str) -> bool:
    # A folder named like a data set, such as one made for its results, must not hide it.
    return name == "-" or (
        os.path.exists(name) and not (os.path.isdir(name) and name in _data_sets())
    )


def _data_sets() -> dict[str, Any]:
    return {**gc.datasets.GRAPHS, **gc.datasets.MATRICES}


def _built_in(name: str, loaders: dict[str, Any]) -> tuple[Any, Any]:
    if name in loaders:
        return loaders[name]()
    if name in _data_sets():
        kind, command = ("graph", "detect") if name in gc.datasets.GRAPHS else ("matrix", "cluster")
        raise InputError(f"{name} is a {kind}; use 'graphcredal {command} {name}'.")
    raise InputError(
        f"There is no file {name}, and it is none of the data sets {', '.join(loaders)}."
    )
