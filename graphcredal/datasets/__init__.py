"""Example data. Each loader returns the graph or the matrix, and a dict of true labels."""

from graphcredal.datasets.downloads import (
    DownloadError,
    cat_cortex,
    dolphins,
    football,
    polbooks,
    protein,
)
from graphcredal.datasets.planted import planted_graph
from graphcredal.datasets.shipped import countries, karate

GRAPHS = {load.__name__: load for load in (karate, dolphins, football, polbooks)}
MATRICES = {load.__name__: load for load in (countries, cat_cortex, protein)}

__all__ = [
    "DownloadError",
    "cat_cortex",
    "countries",
    "dolphins",
    "football",
    "karate",
    "planted_graph",
    "polbooks",
    "protein",
]
