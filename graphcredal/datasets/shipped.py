"""The data sets that ship with the package."""

import csv
from pathlib import Path

import networkx as nx

from graphcredal.io import read_matrix
from graphcredal.tables.matrices import NamedMatrix

# A wheel has the files beside this module; a checkout has them at its top level.
_INSTALLED = Path(__file__).with_name("bundled")
_FOLDER = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[2] / "datasets"


def karate() -> tuple[nx.Graph, dict[int, str]]:
    """Load Zachary's Karate Club as the paper has it: unweighted, with members 1 to 34.

    Returns
    -------
    G : networkx.Graph
    truth : dict
        Each member's faction, 16 to 18; also the node attribute ``faction``.

    Examples
    --------
    >>> G, truth = karate()
    >>> G.number_of_edges(), truth[9]
    (78, 'Officer')
    """
    truth = {int(member): faction for member, faction in _rows("karate_factions.csv")}
    G = nx.Graph()
    G.add_nodes_from((member, {"faction": faction}) for member, faction in truth.items())
    G.add_edges_from((int(source), int(target)) for source, target in _rows("karate.csv"))
    return G, truth


def countries() -> tuple[NamedMatrix, dict[str, str]]:
    """Load the dissimilarities among twelve countries, from Kaufman and Rousseeuw.

    Returns
    -------
    D : ndarray
        With the countries in ``D.names``.
    truth : dict
        Western, Developing or Communist.

    Examples
    --------
    >>> D, truth = countries()
    >>> D.shape, truth["Egypt"]
    ((12, 12), 'Developing')
    """
    return read_matrix(_FOLDER / "countries.csv"), dict(_rows("countries_groups.csv"))


def _rows(name: str) -> list[tuple[str, str]]:
    lines = (_FOLDER / name).read_text("utf-8").splitlines()[1:]
    return [(first, second) for first, second in csv.reader(lines)]
