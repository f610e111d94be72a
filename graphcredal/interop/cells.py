"""Communities of the cells of an AnnData object, in the conventions of ``scanpy.tl.leiden``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.api.detect import detect_communities
from graphcredal.belief.columns import node_columns
from graphcredal.belief.naming import titles
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, import_extra
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.interop.stored import restored, stored
from graphcredal.support.arrays import Ints, one_hot
from graphcredal.support.text import nearest_hint

_KEY, _OUTLIER = "graphcredal", "outlier"


def detect_anndata(
    adata: Any,
    *,
    key_added: str = _KEY,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    copy: bool = False,
    **options: Any,
) -> Any:
    """Cluster cells on their graph of neighbours, and say which lie between two types.

    Parameters
    ----------
    adata : AnnData
    key_added : str
    neighbors_key : str, optional
        Use the graph that ``adata.uns[neighbors_key]`` names. By default, that of ``"neighbors"``,
        or else ``obsp["connectivities"]``.
    obsp : str, optional
        Use ``adata.obsp[obsp]`` instead.
    restrict_to : (str, list of str), optional
        A column of ``obs`` and some of its categories. Only those cells are clustered, and get
        labels such as ``"3,0"``; the others keep theirs. The default key then ends in ``_R``.
    copy : bool
        Return a copy, and leave `adata` as it is.
    **options
        As for `detect_communities`. ``known`` and ``attributes`` may name columns of ``obs``, and
        the nodes are the ``obs_names``.

    Returns
    -------
    AnnData or None
        None unless `copy`. ``obs[key_added]`` is each cell's label, as a
        category of text, or ``"outlier"``. Beside it, ``key_added + "_status"`` says
        precise, imprecise or outlier, and ``key_added + "_probability"`` and ``key_added +
        "_share"`` are the label's. ``obsm[key_added]`` is a sparse array with each cell's
        membership of each community, and ``obsm[key_added + "_shares"]`` one with its shares.
        ``detect_anndata(adata, **adata.uns[key_added]["params"])`` repeats the run; only
        ``previous`` is not recorded. Colours that were stored for earlier labels are dropped.

    Examples
    --------
    >>> import anndata
    >>> import networkx as nx
    >>> adata = anndata.AnnData(np.zeros((12, 1)))
    >>> adata.obsp["connectivities"] = nx.to_numpy_array(nx.barbell_graph(6, 0))
    >>> detect_anndata(adata)
    >>> adata.obs["graphcredal"].value_counts().to_dict()
    {'0': 6, '1': 6}
    """
    if not isinstance(adata, import_extra("anndata", "anndata").AnnData):
        raise InputTypeError(f"Expected an AnnData object, got a {type(adata).__name__}.")
    options = {name: restored(value) for name, value in options.items()}
    restrict_to = restored(restrict_to)
    graph, rows = sparse.csr_array(_graph(adata, neighbors_key, obsp)), np.arange(adata.n_obs)
    labels, prefix = np.full(adata.n_obs, None, object), ""
    if restrict_to is not None:
        restrict_to = _restriction(restrict_to)
        rows, labels, prefix = _restricted(adata.obs, *restrict_to)
        graph, key_added = graph[rows][:, rows], key_added + "_R" * (key_added == _KEY)
    result = detect_communities(_with_columns(graph, adata.obs.iloc[rows], options), **options)
    adata = adata.copy() if copy else adata
    _write(adata, key_added, result, rows, labels, prefix)
    place = {"neighbors_key": neighbors_key, "obsp": obsp, "restrict_to": restrict_to}
    adata.uns[key_added] = _record(result, place)
    return adata if copy else None


def _graph(adata: Any, neighbors_key: str | None, obsp: str | None) -> Any:
    if obsp is not None and neighbors_key is not None:
        raise InputError("obsp and neighbors_key both name the graph; give only one.")
    if neighbors_key is not None and neighbors_key not in adata.uns:
        hint = nearest_hint(neighbors_key, adata.uns)
        raise InputError(f"adata.uns has no neighbours under {neighbors_key!r}.{hint}")
    record = adata.uns.get(neighbors_key or "neighbors", {})
    key = obsp or record.get("connectivities_key", "connectivities")
    if key not in adata.obsp:
        hint = nearest_hint(key, adata.obsp)
        raise InputError(f"adata.obsp has no graph {key!r}. Run scanpy.pp.neighbors first.{hint}")
    return adata.obsp[key]


def _restriction(restrict_to: Any) -> tuple[str, list[str]]:
    """Give the name of the column, and the chosen categories as text."""
    if not isinstance(restrict_to, tuple | list) or len(restrict_to) != 2:
        raise InputTypeError("restrict_to must be a column of obs and a list of its categories.")
    name, chosen = restrict_to
    return name, [str(own) for own in ([chosen] if np.isscalar(chosen) else chosen)]


def _restricted(obs: Any, name: str, chosen: Sequence[str]) -> tuple[Ints, Any, str]:
    """Give the chosen cells' rows, all cells' labels so far, and what the new ones start with."""
    column = _column(obs, name)
    labels = np.where(column.isna(), None, column.astype(str).to_numpy(object))  # type: ignore[call-overload]
    for own in set(chosen) - set(labels):
        hint = nearest_hint(own, set(labels) - {None})
        raise InputError(f"No cell has {own!r} in obs[{name!r}].{hint}")
    return np.flatnonzero(np.isin(labels, chosen)), labels, "-".join(chosen) + ","


def _column(obs: Any, name: str) -> Any:
    if name not in obs:
        raise InputError(f"adata.obs has no column {name!r}.{nearest_hint(name, obs)}")
    return obs[name]


def _with_columns(adjacency: sparse.csr_array, obs: Any, options: dict[str, Any]) -> Any:
    """Name the cells, and give them the columns that the options point to."""
    graph = SparseGraph(list(obs.index) if obs.index.is_unique else range(len(obs)), adjacency)
    names, known = options.get("attributes") or [], options.get("known")
    names = ([names] if isinstance(names, str) else list(names)) + [known] * isinstance(known, str)
    if not names:
        return graph
    G = as_networkx(graph)
    for name in names:
        for node, value in zip(graph.nodes, _column(obs, name).tolist(), strict=True):
            G.nodes[node][name] = value
    return G


def _write(
    adata: Any, key: str, result: CredalPartition, rows: Ints, labels: Any, prefix: str
) -> None:
    import pandas

    columns = node_columns(result)
    names = [prefix + title for title in titles(result.names)]
    # scanpy's PAGA cannot take a missing label.
    outliers = [prefix + _OUTLIER] if result.outliers else []
    if len({*names, *outliers}) < len(names) + len(outliers):
        names = [f"{prefix}{k}" for k in range(len(names))]
    names += outliers
    labels[rows] = np.array(names, object)[columns["community"]]
    earlier = sorted(set(labels) - {None, *names}, key=lambda text: (len(text), text))
    status = np.full(adata.n_obs, None, object)
    status[rows] = columns["status"]
    adata.obs[key] = pandas.Categorical(labels, names + earlier)
    adata.obs[key + "_status"] = pandas.Categorical(status, ["precise", "imprecise", "outlier"])
    for name in ("probability", "share"):
        values = np.full(adata.n_obs, np.nan)
        values[rows] = columns[name]
        adata.obs[f"{key}_{name}"] = values
    placing = one_hot(rows, adata.n_obs).T
    # Older releases of AnnData take only SciPy's matrices.
    adata.obsm[key] = sparse.csr_matrix(placing @ result.plausibility(sparse=True))
    adata.obsm[key + "_shares"] = sparse.csr_matrix(placing @ result.shares(sparse=True))
    for name in (key, key + "_status"):
        adata.uns.pop(name + "_colors", None)


def _record(result: CredalPartition, place: dict[str, Any]) -> dict[str, Any]:
    """Give the arguments that repeat a run, with the version and the graph's fingerprint."""
    given = result.params | place | {"method": result.method}
    # None is the default of every option but the weight.
    params = {k: stored(v) for k, v in given.items() if v is not None or k == "weight"}
    origin = {name: result.details[name] for name in ("version", "graph")}
    return {"params": params, **origin}
