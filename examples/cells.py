"""Cells that lie between two types. Needs the anndata extra."""

import anndata
import numpy as np
from matplotlib import pyplot as plt
from sklearn.neighbors import kneighbors_graph

from graphcredal.interop import detect_anndata

# Three simulated types of cell, and some cells on their way from the first to the second.
rng = np.random.default_rng(0)
types = np.array([[0, 0], [5, 0], [2.5, 7]]) @ np.eye(2, 10)
on_the_way = rng.uniform(0.3, 0.7, (30, 1)) * types[1]
expression = np.vstack([types.repeat(150, axis=0), on_the_way]) + rng.normal(size=(480, 10))
adata = anndata.AnnData(expression)

# With scanpy, sc.pp.neighbors(adata) makes this graph.
nearest = kneighbors_graph(expression, 15)
adata.obsp["connectivities"] = nearest.maximum(nearest.T)

detect_anndata(adata)
print(adata.obs[["graphcredal", "graphcredal_status"]].value_counts(sort=False))

figure, ax = plt.subplots(figsize=(6, 5), layout="constrained")
is_between = adata.obs["graphcredal_status"] == "imprecise"
for label in adata.obs["graphcredal"].cat.categories:
    cells = expression[(adata.obs["graphcredal"] == label) & ~is_between]
    ax.scatter(*cells.T[:2], s=14, label=f"type {label}")
is_unsure = (adata.obs["graphcredal_probability"] < 0.9) & ~is_between
ax.scatter(*expression[is_unsure].T[:2], s=50, c="none", edgecolors="grey", label="less sure")
ax.scatter(*expression[is_between].T[:2], s=50, c="black", label="in two types")
ax.set(xlabel="gene 1", ylabel="gene 2")
ax.legend()
figure.savefig("cells.png")
