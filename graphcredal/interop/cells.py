"""Communities of the cells of an AnnData object, in the conventions of ``scanpy.tl.leiden``."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.api.detect import detect_communities
from graphcredal.api.hierarchy import detect_hierarchy
from graphcredal.api.options import LevelOptions, options_of
from graphcredal.belief.columns import node_columns
from graphcredal.belief.naming import titles
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, import_extra, warn
from graphcredal.interop.cell_graphs import for_layers, graph_keys, graph_of_cells, obs_column
from graphcredal.interop.stored import restored, stored
from graphcredal.support.arrays import Ints, one_hot
from graphcredal.support.checks import check_flag, check_options
from graphcredal.support.text import nearest_hint

_KEY, _OUTLIER = "graphcredal", "outlier"
_LEVEL_OPTIONS = (*options_of(LevelOptions), "weight", "seed")


def detect_anndata(
    adata: Any,
    *,
    key_added: str = _KEY,
    neighbors_key: str | None = None,
    obsp: str | Sequence[str] | None = None,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    levels: bool = False,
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
    obsp : str or list of str, optional
        Use ``adata.obsp[obsp]`` instead. Several graphs are layers, each trusted as far as it
        follows the communities; ``adata.uns[key_added]["reliability"]`` says how far.
    restrict_to : (str, list of str), optional
        A column of ``obs`` and some of its categories. Only those cells are clustered, and get
        labels such as ``"3,0"``; the others keep theirs. The default key then ends in ``_R``.
    levels : bool
        Also write the labels of each level, from coarse to fine, to ``obs[key_added +
        "_level_0"]`` and so on. This takes one graph, and the options of `detect_hierarchy`.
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
        ``previous`` is not recorded. An earlier run's colours and levels are dropped.

    Examples
    --------
    >>> import anndata
    >>> import networkx as nx
    >>> adata = anndata.AnnData(np.zeros((12, 1)))
    >>> adata.obsp["connectivities"] = nx.to_numpy_array(nx.barbell_graph(6, 0))
    >>> detect_anndata(adata, levels=True)
    >>> adata.obs["graphcredal_level_0"].value_counts().to_dict()
    {'0': 6, '1': 6}
    """
    if not isinstance(adata, import_extra("anndata", "anndata").AnnData):
        raise InputTypeError(f"Expected an AnnData object, got a {type(adata).__name__}.")
    options = {name: restored(value) for name, value in options.items()}
    obsp, restrict_to = restored(obsp), restored(restrict_to)
    keys, levels = graph_keys(adata, neighbors_key, obsp), check_flag("levels", levels)
    if len(keys) > 1:
        options = for_layers(options, levels)
    graphs, rows = {key: sparse.csr_array(adata.obsp[key]) for key in keys}, np.arange(adata.n_obs)
    earlier, prefix = np.full(adata.n_obs, None, object), ""
    if restrict_to is not None:
        restrict_to = _restriction(restrict_to)
        rows, earlier, prefix = _restricted(adata.obs, *restrict_to)
        graphs = {key: graph[rows][:, rows] for key, graph in graphs.items()}
        key_added += "_R" * (key_added == _KEY)
    G = graph_of_cells(graphs, adata.obs.iloc[rows], options)
    result, found, params = _detected(G, levels, options)
    labelled = {key_added: result} | {f"{key_added}_level_{k}": own for k, own in enumerate(found)}
    columns = {key: _labels(own, rows, earlier, prefix) for key, own in labelled.items()}
    _warn_of_lone_cells(columns)
    adata = adata.copy() if copy else adata
    _drop_earlier_run(adata, key_added)
    for key, column in columns.items():
        adata.obs[key] = column
    _write_beliefs(adata, key_added, result, rows)
    params |= {"neighbors_key": neighbors_key, "restrict_to": restrict_to}
    params |= {"obsp": keys if len(keys) > 1 else obsp and keys[0], "layers": None}
    adata.uns[key_added] = _record(result, params, len(found))
    return adata if copy else None


def _detected(
    G: Any, levels: bool, options: dict[str, Any]
) -> tuple[CredalPartition, list[CredalPartition], dict[str, Any]]:
    """Give the result, the levels if they are wanted, and the options that repeat both."""
    if not levels:
        result = detect_communities(G, **options)
        return result, [], result.params | {"method": result.method}
    own = {
        name: value
        for name, value in options.items()
        if (value is not None or name == "weight")
        and not (name == "method" and value in ("auto", "blockmodel"))
    }
    check_options(own, _LEVEL_OPTIONS, "detect_anndata with levels=True")
    hierarchy = detect_hierarchy(G, **own)
    own.pop("progress", None)
    # Only the finest level records the limit on size.
    params = own | {name: hierarchy.best.params[name] for name in ("weight", "seed")}
    return hierarchy.best, hierarchy.levels, params | {"levels": True}


def _restriction(restrict_to: Any) -> tuple[str, list[str]]:
    """Give the name of the column, and the chosen categories as text."""
    if not isinstance(restrict_to, tuple | list) or len(restrict_to) != 2:
        raise InputTypeError("restrict_to must be a column of obs and a list of its categories.")
    name, chosen = restrict_to
    return name, [str(own) for own in ([chosen] if np.isscalar(chosen) else chosen)]


def _restricted(obs: Any, name: str, chosen: Sequence[str]) -> tuple[Ints, Any, str]:
    """Give the chosen cells' rows, all cells' labels so far, and what the new ones start with."""
    column = obs_column(obs, name)
    labels = np.where(column.isna(), None, column.astype(str).to_numpy(object))  # type: ignore[call-overload]
    for own in set(chosen) - set(labels):
        hint = nearest_hint(own, set(labels) - {None})
        raise InputError(f"No cell has {own!r} in obs[{name!r}].{hint}")
    return np.flatnonzero(np.isin(labels, chosen)), labels, "-".join(chosen) + ","


def _labels(result: CredalPartition, rows: Ints, earlier: Any, prefix: str) -> Any:
    """Give the chosen cells their labels, and leave the others their `earlier` ones."""
    import pandas

    names = [prefix + title for title in titles(result.names)]
    # scanpy's PAGA cannot take a missing label.
    outliers = [prefix + _OUTLIER] if result.outliers else []
    if len({*names, *outliers}) < len(names) + len(outliers):
        names = [f"{prefix}{k}" for k in range(len(names))]
    names += outliers
    labels = earlier.copy()
    labels[rows] = np.array(names, object)[result.label_array()]
    if prefix:
        names = sorted({*names, *labels} - {None}, key=_natural_place)
    return pandas.Categorical(labels, names)


def _natural_place(text: str) -> list[Any]:
    """Sort 2 before 10, as scanpy does."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"([0-9]+)", text))]


def _warn_of_lone_cells(columns: dict[str, Any]) -> None:
    for key, labels in columns.items():
        if lone := [name for name, count in labels.value_counts().items() if count == 1]:
            warn(
                f"Only one cell has the label {lone[0]!r} in obs[{key!r}], so "
                "scanpy.tl.rank_genes_groups needs groups= with the labels of two or more."
            )
            return


def _drop_earlier_run(adata: Any, key: str) -> None:
    """Drop the levels and the colours, which would not fit the new labels."""
    record = adata.uns.get(key)
    count = record.get("n_levels", 0) if isinstance(record, Mapping) else 0
    levels = [f"{key}_level_{k}" for k in range(count)]
    for name in filter(adata.obs.__contains__, levels):
        del adata.obs[name]
    for name in (key, key + "_status", *levels):
        adata.uns.pop(name + "_colors", None)


def _write_beliefs(adata: Any, key: str, result: CredalPartition, rows: Ints) -> None:
    import pandas

    columns = node_columns(result)
    status = np.full(adata.n_obs, None, object)
    status[rows] = columns["status"]
    adata.obs[key + "_status"] = pandas.Categorical(status, ["precise", "imprecise", "outlier"])
    for name in ("probability", "share"):
        values = np.full(adata.n_obs, np.nan)
        values[rows] = columns[name]
        adata.obs[f"{key}_{name}"] = values
    placing = one_hot(rows, adata.n_obs).T
    # Older releases of AnnData take only SciPy's matrices.
    adata.obsm[key] = sparse.csr_matrix(placing @ result.plausibility(sparse=True))
    adata.obsm[key + "_shares"] = sparse.csr_matrix(placing @ result.shares(sparse=True))


def _record(result: CredalPartition, given: dict[str, Any], n_levels: int) -> dict[str, Any]:
    """Give the arguments that repeat a run, with the version and the graph's fingerprint."""
    # None is the default of every option but the weight.
    params = {k: stored(v) for k, v in given.items() if v is not None or k == "weight"}
    record = {"params": params} | {name: result.details[name] for name in ("version", "graph")}
    if n_levels:
        record["n_levels"] = n_levels
    if trust := result.details.get("reliability"):
        # A key in an .h5ad file must be text without a slash.
        record["reliability"] = {str(k).replace("/", "_"): float(r) for k, r in trust.items()}
    return record
