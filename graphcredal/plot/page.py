"""One self-contained web page for exploring a result."""

import html
import json
from importlib.resources import files as package_files
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.metrics.groups import partition_rows
from graphcredal.plot.layout import MOST_PLACED, discs, positions
from graphcredal.plot.scene import MOST_NODES_IN_VIEW, Scene
from graphcredal.plot.style import palette
from graphcredal.support import files
from graphcredal.support.arrays import entry_rows, row_lists

_MOST_EDGES = 500_000
_MOST_MASSES = 6


class Page:
    """A web page that a notebook shows in place, and that can be saved.

    Attributes
    ----------
    html : str

    Examples
    --------
    >>> Page("<p>Hello</p>")
    <Page of 12 characters; show it in a notebook, or save it>
    """

    def __init__(self, text: str) -> None:
        self.html = text

    def __repr__(self) -> str:
        return f"<Page of {len(self.html):,} characters; show it in a notebook, or save it>"

    def _repr_html_(self) -> str:
        style = "width:100%;height:620px;border:1px solid #ccc"
        content = html.escape(self.html)
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{content}"></iframe>'

    def save(self, path: files.PathLike) -> None:
        """Write the page to a file.

        Examples
        --------
        >>> Page("<p>Hello</p>").save("page.html")
        """
        files.write_text(path, self.html)


def explore(G: Any, partition: CredalPartition) -> Page:
    """Make an interactive page that needs no network.

    Pan and zoom, search for a node, hover for its masses, isolate a community, and sort the
    imprecise nodes. Above 5,000 nodes it starts from the map of communities.

    Parameters
    ----------
    G : graph
    partition : CredalPartition

    Returns
    -------
    Page

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> explore(G, detect_communities(G, 2)).save("karate.html")
    """
    folder = package_files(__package__)
    data = json.dumps(_page_data(Scene.of(G, partition), partition), separators=(",", ":"))
    page = folder.joinpath("page.html").read_text("utf-8")
    page = page.replace("/*SCRIPT*/", folder.joinpath("page.js").read_text("utf-8"))
    # Without a literal "<", no name can close the script element.
    return Page(page.replace("/*DATA*/", data.replace("<", "\\u003c")))


def _page_data(scene: Scene, partition: CredalPartition) -> dict[str, Any]:
    masses = _heaviest(partition.mass_matrix()[partition_rows(partition, scene.nodes)])
    used, mass_sets = np.unique(masses.indices, return_inverse=True)
    step = -(-len(scene.edges) // _MOST_EDGES) or 1
    centres, radii = discs(scene) if len(scene) > MOST_PLACED else (np.zeros((1, 2)), np.zeros(1))
    shared = scene.shared_nodes()
    return {
        "summary": partition.summary() + (f"; one edge in {step} is drawn" if step > 1 else ""),
        "method": partition.method,
        "startAtMap": len(scene) > MOST_NODES_IN_VIEW,
        "names": list(map(str, scene.names)),
        "points": positions(scene).round(2).ravel().tolist(),
        "edges": scene.edges[::step].ravel().tolist(),
        "communities": row_lists(scene.members),
        "medoids": np.flatnonzero(scene.is_medoid).tolist(),
        "colours": palette(scene.n_communities),
        "sets": [sorted(partition.focal_sets[column]) for column in used],
        "massOffsets": masses.indptr.tolist(),
        "massSets": mass_sets.tolist(),
        "massValues": masses.data.round(3).tolist(),
        "discs": np.column_stack([centres, radii])[:-1].round(2).tolist(),
        "shared": np.column_stack([shared.row, shared.col, shared.data]).astype(int).tolist(),
    }


def _heaviest(masses: sparse.csr_array) -> sparse.csr_array:
    """Keep each row's few largest masses, largest first."""
    rows = entry_rows(masses)
    order = np.lexsort((-masses.data, rows))
    order = order[np.arange(len(rows)) - masses.indptr[rows] < _MOST_MASSES]
    indptr = np.concatenate([[0], np.cumsum(np.minimum(np.diff(masses.indptr), _MOST_MASSES))])
    return sparse.csr_array((masses.data[order], masses.indices[order], indptr), shape=masses.shape)
