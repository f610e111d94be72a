"""A command's graph, with the other evidence that its options point to."""

import os
from typing import Any

import networkx as nx

from graphcredal.cli import sources
from graphcredal.cli.results import saved_result
from graphcredal.inputs import as_networkx
from graphcredal.inputs.signs import allowing_signs
from graphcredal.io.node_table import read_node_table


def named_files(given: dict[str, Any]) -> list[str]:
    """List the further inputs, which no output may replace."""
    names = (given.get(option) or "" for option in ("nodes", "known", "previous"))
    return list(filter(os.path.isfile, names))


def load_with_evidence(
    source: str, given: dict[str, Any], *, attributes: bool = False
) -> tuple[sources.Source, dict[str, Any]]:
    """Load a graph, and give the options of `detect_communities` for it."""
    reading, tuning = sources.part_options(given)
    tables = [tuning.pop("nodes")] if "nodes" in tuning else []
    if "attributes" in tuning:
        tuning["attributes"] = [name.strip() for name in tuning["attributes"].split(",")]
    if reading.get("signed"):
        tuning["signed"] = True
    needs_attributes = bool(tuning.keys() & {"attributes", "known", "layers"}) and not tables
    loaded = sources.load_graph(
        source, reading, attributes=attributes or needs_attributes or "layers" in tuning
    )
    G = loaded.for_export() if "layers" in tuning else loaded.graph
    if tables or "known" in tuning:
        with allowing_signs("signed" in tuning):
            G = as_networkx(G)
    added: dict[Any, dict[str, Any]] = _rows(tables[0], G) if tables else {}
    if os.path.isfile(tuning.get("known", "")):
        rows = _rows(tuning["known"], G)
        heading = next((list(row)[-1] for row in rows.values() if row), None)
        tuning["known"] = {node: row.get(heading or "") for node, row in rows.items()}
        added = {node: {} for node in rows} | added
    if added:
        G.add_nodes_from(added.items())
    if "previous" in tuning:
        tuning["previous"] = saved_result(tuning["previous"], G, {})
    return loaded._replace(graph=G, added=added), tuning


def _rows(path: str, G: nx.Graph) -> dict[Any, dict[str, Any]]:
    by_text = {str(node): node for node in G}
    return {by_text.get(name, name): row for name, row in read_node_table(path, by_text).items()}
