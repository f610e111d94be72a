"""Cells, in the conventions of scanpy."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.interop import detect_anndata

anndata = pytest.importorskip("anndata")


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
    ]:
        with pytest.raises(gc.InputError, match=cause):
            detect_anndata(adata, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"obsp": "other", "attributes": ["stage"], "weight": None},
        {"neighbors_key": "mine", "known": {"cell0": "T", "cell20": [7, "B"]}},
        {"restrict_to": ("stage", ["early", "late"]), "seed": 2},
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
        assert cells.obs["second"].tolist() == cells.obs["first"].tolist()
        assert (cells.obsm["second"] != cells.obsm["first"]).nnz == 0


def test_every_cell_has_a_label_and_old_colours_go(adata):
    adata.uns["graphcredal_colors"] = adata.uns["stage_colors"] = ["#000000", "#ffffff"]
    detect_anndata(adata, known={"cell0": "outlier"})
    labels = adata.obs["graphcredal"]
    assert labels.cat.codes.min() == 0
    assert labels.index[labels == "outlier"].tolist() == ["cell37"]
    assert [key for key in adata.uns if key.endswith("_colors")] == ["stage_colors"]
