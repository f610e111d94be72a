"""Cells, in the conventions of scanpy."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.interop import detect_anndata

anndata = pytest.importorskip("anndata")
pytestmark = pytest.mark.filterwarnings("ignore:Only one cell has the label")


@pytest.fixture
def adata():
    """Three types of 12 cells, one cell between the first two, and one without neighbours."""
    G = nx.ring_of_cliques(3, 12)
    G.add_edges_from((36, cell) for cell in range(24))
    G.add_node(37)
    kinds = pd.Categorical(["early"] * 24 + ["late"] * 12 + ["early", None])
    obs = pd.DataFrame({"stage": kinds}, index=[f"cell{n}" for n in G])
    adata = anndata.AnnData(np.zeros((38, 2), "float32"), obs)
    adata.obsp["connectivities"] = sparse.csr_matrix(nx.to_numpy_array(G, dtype="float32"))
    return adata


def test_the_result_is_written_where_scanpy_looks_and_survives_a_file(adata):
    assert detect_anndata(adata, seed=3) is None
    adata.write_h5ad("cells.h5ad")
    again = anndata.read_h5ad("cells.h5ad")
    result = gc.detect_communities(
        adata.obsp["connectivities"], **again.uns["graphcredal"]["params"]
    )
    labels = again.obs["graphcredal"]
    assert list(labels.cat.categories) == ["0", "1", "2", "outlier"]
    assert labels.cat.codes[:36].nunique() == 3
    assert labels.cat.codes[:36].tolist() == np.repeat(labels.cat.codes[:36:12], 12).tolist()
    assert again.obs["graphcredal_status"][-3:].tolist() == ["precise", "imprecise", "outlier"]
    assert labels["cell37"] == "outlier"
    assert again.obs["graphcredal_probability"]["cell36"] == pytest.approx(0.5, abs=0.05)
    memberships = again.obsm["graphcredal"].toarray()
    np.testing.assert_allclose(np.sort(memberships), np.sort(result.plausibility()), atol=0.01)
    assert (memberships[36] > 0.9).sum() == 2
    assert again.obs["graphcredal_share"][-2:].tolist() == pytest.approx([0.5, 0])
    assert sorted(again.obsm["graphcredal_shares"].toarray()[36]) == pytest.approx([0, 0.5, 0.5])


def test_a_restriction_relabels_only_the_chosen_cells_of_a_copy(adata):
    found = detect_anndata(adata, restrict_to=("stage", ["early"]), copy=True)
    assert list(adata.obs) == ["stage"]
    assert list(found.obs["graphcredal_R"].cat.categories) == ["early,0", "early,1", "late"]
    assert found.obs["graphcredal_R"].value_counts()["late"] == 12
    assert found.obsm["graphcredal_R"][24:36].nnz == 0
    found.write_h5ad("cells.h5ad")


def test_the_graph_and_the_sources_are_found_by_their_keys(adata):
    adata.obsp["other"] = adata.obsp.pop("connectivities")
    adata.uns["mine"] = {"connectivities_key": "other"}
    adata.obs["type"] = pd.Categorical(["T", *[None] * 37])
    detect_anndata(adata, key_added="a", neighbors_key="mine", known="type", attributes=["stage"])
    detect_anndata(adata, key_added="b", obsp="other", n_communities=3, known={"cell0": "T"})
    assert adata.obs["a"]["cell5"] == adata.obs["b"]["cell5"] == "T"
    adata.write_h5ad("cells.h5ad")
    for options, cause in [
        ({}, "Run scanpy.pp.neighbors"),
        ({"obsp": "other", "neighbors_key": "mine"}, "only one"),
        ({"obsp": "other", "restrict_to": ("stage", ["erly"])}, "'erly'.*'early'"),
        ({"obsp": "other", "random_state": 0}, "'seed'"),
        ({"neighbors_key": "a"}, "no 'connectivities_key'"),
        ({"obsp": []}, "distinct keys"),
        ({"obsp": ["other", "other"]}, "distinct keys"),
        ({"obsp": ["other", "othr"]}, "no graph 'othr'"),
        ({"obsp": "other", "levels": "yes"}, "levels must be"),
        ({"obsp": "other", "levels": True, "n_communities": 2}, "levels=True.*'n_communities'"),
        ({"obsp": "other", "levels": True, "known": "type"}, "levels=True.*'known'"),
        ({"obsp": "other", "levels": True, "method": "mecm"}, "levels=True.*'method'"),
    ]:
        with pytest.raises(gc.InputError, match=cause):
            detect_anndata(adata, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"obsp": "other", "attributes": ["stage"], "weight": None},
        {"neighbors_key": "mine", "known": {"cell0": "T", "cell20": [7, "B"]}},
        {"restrict_to": ("stage", ["early", "late"]), "seed": 2},
        {"obsp": ("connectivities", "other"), "attributes": ["stage"], "weight": None},
        {"obsp": ["other", "connectivities"], "restrict_to": ("stage", "early"), "weight": "w"},
        {"obsp": ["other"], "levels": True, "restrict_to": ("stage", "early"), "max_size": 8},
        {"neighbors_key": "mine", "levels": True, "seed": None, "method": "auto", "known": None},
        {"restrict_to": ("stage", "early"), "init": ["cell1", "cell13"]},
    ],
)
def test_the_params_repeat_the_run_before_and_after_a_file(adata, options):
    other = nx.to_numpy_array(nx.barbell_graph(19, 0))
    other[18, 19] = other[19, 18] = 50
    adata.obsp["other"], adata.uns["mine"] = other, {"connectivities_key": "other"}
    detect_anndata(adata, key_added="first", **options)
    adata.write_h5ad("cells.h5ad")
    for cells in (adata, anndata.read_h5ad("cells.h5ad")):
        detect_anndata(cells, key_added="second", **cells.uns["first"]["params"])
        assert cells.uns["second"]["graph"] == cells.uns["first"]["graph"]
        for first in cells.obs.filter(like="first"):
            assert cells.obs[first.replace("first", "second")].equals(cells.obs[first])
        assert (cells.obsm["second"] != cells.obsm["first"]).nnz == 0


def test_every_cell_has_a_label_and_old_colours_go(adata):
    adata.uns["graphcredal_colors"] = adata.uns["stage_colors"] = ["#000000", "#ffffff"]
    detect_anndata(adata, known={"cell0": "outlier"})
    labels = adata.obs["graphcredal"]
    assert labels.cat.codes.min() == 0
    assert labels.index[labels == "outlier"].tolist() == ["cell37"]
    assert [key for key in adata.uns if key.endswith("_colors")] == ["stage_colors"]


def cells_of(**graphs):
    count = len(next(iter(graphs.values())))
    adata = anndata.AnnData(np.zeros((count, 1)))
    for key, G in graphs.items():
        adata.obsp[key] = sparse.csr_matrix(nx.to_numpy_array(G, range(count)))
    return adata


def test_each_level_has_a_column_until_the_next_run():
    adata = cells_of(connectivities=nx.ring_of_cliques(3, 12))
    graph = gc.SparseGraph(list(adata.obs_names), sparse.csr_array(adata.obsp["connectivities"]))
    hierarchy = gc.detect_hierarchy(graph, max_size=6)
    found = detect_anndata(adata, levels=True, max_size=6, copy=True)
    assert (list(adata.obs), len(hierarchy.levels)) == ([], 2)
    columns = found.obs[["graphcredal", *found.obs.filter(like="_level_")]]
    for name, level in zip(columns, [hierarchy.best, *hierarchy.levels], strict=True):
        assert columns[name].to_dict() == {cell: str(k) for cell, k in level.labels.items()}
    found.uns["graphcredal_level_1_colors"] = ["#000000"]
    detect_anndata(found)
    assert (list(found.obs.filter(like="_level_")), list(found.uns)) == ([], ["graphcredal"])


@pytest.mark.parametrize("directed", [False, True])
def test_several_graphs_are_layers(directed):
    graphs = {"genes": nx.ring_of_cliques(4, 10), "space": nx.gnm_random_graph(40, 90, 1, directed)}
    adata = cells_of(**graphs)
    G = nx.empty_graph(adata.obs_names, nx.MultiDiGraph if directed else nx.MultiGraph)
    for key, own in graphs.items():
        edges = (own.to_directed() if directed else own).edges
        G.add_edges_from((str(u), str(v), {"kind": key}) for u, v in edges)
    result = gc.detect_communities(G, layers="kind", directed=directed)
    detect_anndata(adata, obsp=list(graphs), directed=directed)
    assert adata.obs["graphcredal"].to_dict() == {c: str(k) for c, k in result.labels.items()}
    trust = adata.uns["graphcredal"]["reliability"]
    assert trust == pytest.approx(result.details["reliability"])
    assert trust["genes"] > 2 * trust["space"]
    for name, value in {
        "levels": True,
        "layers": "x",
        "similarity": "pan",
        "method": "mecm",
    }.items():
        with pytest.raises(gc.InputError, match=f"Several graphs in obsp do not go with {name}"):
            detect_anndata(adata, obsp=list(graphs), **{name: value})


def test_a_restriction_leaves_the_categories_in_natural_order():
    adata = cells_of(connectivities=nx.ring_of_cliques(5, 6))
    adata.obs["old"] = pd.Categorical(np.repeat(["10", "2", "2", "1", "3"], 6))
    detect_anndata(adata, restrict_to=("old", ["2"]), levels=True)
    for key in ("graphcredal_R", "graphcredal_R_level_0"):
        assert list(adata.obs[key].cat.categories) == ["1", "2,0", "2,1", "3", "10"]


def test_a_lone_cell_gets_a_word(adata):
    with pytest.warns(gc.GraphCredalWarning, match="'outlier'.*rank_genes_groups needs groups="):
        detect_anndata(adata)


def test_arrays_with_an_explicit_byte_order(adata):
    detect_anndata(adata, key_added="plain")
    graph = adata.obsp["connectivities"]
    graph.data = graph.data.astype(np.dtype("f8").newbyteorder("<"))
    for name in ("indices", "indptr"):
        setattr(graph, name, getattr(graph, name).astype(np.dtype("i4").newbyteorder("<")))
    detect_anndata(adata)
    assert adata.obs["graphcredal"].equals(adata.obs["plain"])
