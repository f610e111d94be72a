"""The graph of an AnnData object's cells: one of those in ``obsp``, or several as layers."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
from scipy import sparse

from graphcredal.errors import InputError, InputTypeError
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.sparse_graph import SparseGraph, is_symmetric
from graphcredal.support.text import nearest_hint

#: The edge attribute that holds the key of each edge's graph.
_LAYER = "obsp"


def graph_keys(adata: Any, neighbors_key: str | None, obsp: Any) -> list[str]:
    """Give the keys of the graphs in ``adata.obsp``."""
    if obsp is not None and neighbors_key is not None:
        raise InputError("obsp and neighbors_key both name the graph; give only one.")
    if neighbors_key is not None and neighbors_key not in adata.uns:
        hint = nearest_hint(neighbors_key, adata.uns)
        raise InputError(f"adata.uns has no neighbours under {neighbors_key!r}.{hint}")
    if obsp is None:
        record = adata.uns.get(neighbors_key or "neighbors", {})
        obsp = record.get("connectivities_key") if isinstance(record, Mapping) else None
        # As in scanpy, only the default record may lack it: old files have none.
        if obsp is None and neighbors_key not in (None, "neighbors"):
            raise InputError(
                f"adata.uns[{neighbors_key!r}] has no 'connectivities_key'. Run "
                f"scanpy.pp.neighbors with key_added={neighbors_key!r}, or set obsp to the graph."
            )
        obsp = obsp or "connectivities"
    keys = list(obsp) if isinstance(obsp, list | tuple) else [obsp]
    if not (keys and all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys)):
        raise InputTypeError(f"obsp must be a key or a list of distinct keys, got {obsp!r:.80}.")
    for key in (key for key in keys if key not in adata.obsp):
        hint = nearest_hint(key, adata.obsp)
        raise InputError(f"adata.obsp has no graph {key!r}. Run scanpy.pp.neighbors first.{hint}")
    return keys


def for_layers(options: dict[str, Any], levels: bool) -> dict[str, Any]:
    """Add the option for layers, and refuse by the caller's own names what it excludes."""
    clashes = [name for name in ("layers", "similarity") if options.get(name) is not None]
    if (method := options.get("method", "auto")) not in ("auto", "blockmodel"):
        clashes.append(f"method={method!r}")
    for name in clashes + ["levels"] * levels:
        raise InputError(f"Several graphs in obsp do not go with {name}. Leave one out.")
    return options | {"layers": _LAYER}


def obs_column(obs: Any, name: str) -> Any:
    """Give a column of ``obs``, or name the nearest."""
    if name not in obs:
        raise InputError(f"adata.obs has no column {name!r}.{nearest_hint(name, obs)}")
    return obs[name]


def graph_of_cells(graphs: dict[str, sparse.csr_array], obs: Any, options: dict[str, Any]) -> Any:
    """Name the cells, and give them the columns that the options point to."""
    nodes = list(obs.index) if obs.index.is_unique else range(len(obs))
    if len(graphs) > 1:
        graph = _layered(graphs, nodes, options.get("weight") or "weight")
    else:
        graph = SparseGraph(nodes, *graphs.values())
    names, known = options.get("attributes") or [], options.get("known")
    names = ([names] if isinstance(names, str) else list(names)) + [known] * isinstance(known, str)
    if not names:
        return graph
    G = as_networkx(graph)
    for name in names:
        for node, value in zip(nodes, obs_column(obs, name).tolist(), strict=True):
            G.nodes[node][name] = value
    return G


def _layered(graphs: dict[str, sparse.csr_array], nodes: Sequence[Any], weight: str) -> Any:
    """Join graphs of the same cells; each edge has the key of its own."""
    is_directed = not all(map(is_symmetric, graphs.values()))
    G = nx.empty_graph(nodes, nx.MultiDiGraph if is_directed else nx.MultiGraph)
    for key, graph in graphs.items():
        cells = (graph if is_directed else sparse.triu(graph)).tocoo()
        triples = zip(cells.row.tolist(), cells.col.tolist(), cells.data.tolist(), strict=True)
        G.add_edges_from((nodes[u], nodes[v], {weight: w, _LAYER: key}) for u, v, w in triples if w)
    return G
