"""A command's graph, with the other evidence that its options point to."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import networkx as nx

from graphcredal.api.hierarchy import Hierarchy
from graphcredal.belief import saved_form
from graphcredal.belief.covers import Cover, one_level
from graphcredal.cli import sources
from graphcredal.cli.results import checked_call, saved_result
from graphcredal.disk import files
from graphcredal.errors import InputError, warn_of
from graphcredal.given.communities import read_cover
from graphcredal.given.files import FileOptions
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.evidence import names_by_node
from graphcredal.graph.roster import Roster
from graphcredal.io.node_table import read_node_table
from graphcredal.similarity import PRECOMPUTED
from graphcredal.support.arrays import Node
from graphcredal.tables.memberships import MEMBER, is_of_groups, with_kind
from graphcredal.tables.options import ReadOptions


def named_files(given: dict[str, Any]) -> list[str]:
    """List the further inputs, which no output may replace."""
    names = (given.get(option) or "" for option in ("nodes", "known", "previous"))
    return list(filter(os.path.isfile, names))


def load_with_evidence(
    source: str, given: dict[str, Any], *, attributes: bool = False, takes_matrix: bool = False
) -> tuple[sources.Source, dict[str, Any]]:
    """Load a graph, and give the options of `detect_communities` for it."""
    reading, tuning = _parted(given)
    if tuning.get("similarity") == PRECOMPUTED:
        if not takes_matrix:
            raise InputError("This command needs a graph, so leave --similarity precomputed out.")
        return sources.load_objects(source, reading), tuning
    loaded = sources.load_graph(source, reading, attributes=attributes or _needs_attributes(given))
    if os.path.isfile(tuning.get("known", "")):
        G = as_networkx(loaded.graph)
        tuning["known"] = _known(tuning["known"], Roster.of_graph(G), reading)
        added = [node for node in tuning["known"] if node not in G]
        G.add_nodes_from(added, **(with_kind({}, MEMBER) if is_of_groups(G.nodes.values()) else {}))
        loaded = loaded._replace(graph=G, added=added)
    if "previous" in tuning:
        tuning["previous"] = _previous(tuning["previous"], loaded.graph)
    return loaded, tuning


def load_snapshots(
    names: Sequence[str], given: dict[str, Any], *, attributes: bool = False
) -> tuple[list[Any], dict[str, Any]]:
    """Load graphs that share their tables, which add no node to any of them."""
    reading, tuning = _parted(given)
    table = reading.pop("nodes", None)
    # The name of a sheet or member, which each snapshot then has for itself.
    if table and not os.path.exists(table):
        reading["nodes"], table = table, None
    attributes |= _needs_attributes(given)
    graphs = [
        sources.load_graph(name, reading | {"adds_nodes": False}, attributes=attributes).graph
        for name in names
    ]
    nodes = dict.fromkeys(node for G in graphs for node in G.nodes)
    if table:
        rows = read_node_table(table, nodes, ReadOptions(**reading))
        graphs = list(map(as_networkx, graphs))
        for G in graphs:
            kinds = dict(G.nodes(data="kind")) if is_of_groups(G.nodes.values()) else {}
            nx.set_node_attributes(G, rows)
            nx.set_node_attributes(G, {n: with_kind(G.nodes[n], kind) for n, kind in kinds.items()})
    if os.path.isfile(tuning.get("known", "")):
        known = _known(tuning["known"], Roster(list(nodes)), reading)
        tuning["known"] = {node: own for node, own in known.items() if node in nodes}
    if "previous" in tuning:
        tuning["previous"] = _previous(tuning["previous"], graphs[0])
    return graphs, tuning


def _parted(given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    reading, tuning = sources.part_options(given)
    if "attributes" in tuning:
        tuning["attributes"] = [name.strip() for name in tuning["attributes"].split(",")]
    tuning |= {name: True for name in ("signed", "directed") if reading.get(name)}
    if "layers" in tuning:
        reading["multigraph"] = True
    checked_call(tuning)
    return reading, tuning


def _needs_attributes(given: dict[str, Any]) -> bool:
    """Tell whether the graph's own file has to bring attributes, which costs time and memory."""
    of_nodes = given.get("attributes") or (
        given.get("known") and not os.path.isfile(given["known"])
    )
    return bool(given.get("layers") or (of_nodes and not given.get("nodes")))


def _known(path: str, roster: Roster, reading: dict[str, Any]) -> dict[Node, Any]:
    cover = read_cover(Path(path), path, roster, FileOptions(table=ReadOptions(**reading)))
    named = names_by_node(cover)
    return {node: own[0] if len(own) == 1 else own for node, own in named.items() if own}


def _previous(path: str, G: Any) -> Any:
    """Load a saved result whole, and any other tool's file in terms of the graph's nodes."""
    with files.naming(path):
        data = files.read_bytes(path)
    if saved_form.LEVELS_FORMAT.encode() in data[:200]:
        warn_of(one_level(Hierarchy.load(path))[1])
    if any(mark.encode() in data for mark in (saved_form.FORMAT, saved_form.LEVELS_FORMAT)):
        return saved_result(path, G, {})
    roster = Roster.of_graph(G)
    cover = sources.load_communities(path, roster)
    groups = sources.known_sets(cover, path, roster)
    kept = [number for number, group in enumerate(groups) if group]
    names = [cover.names[number] for number in kept] if cover.names else ()
    return Cover.of_sets([groups[number] for number in kept])._replace(names=names)
