"""One self-contained web page for exploring a result."""

import html
import json
from importlib.resources import files as package_files
from typing import Any

from graphcredal.analysis.ties import Ties
from graphcredal.disk import files
from graphcredal.plot.page_data import page_data

_SCRIPTS = ("state.js", "drawing.js", "pointer.js", "panels.js")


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
        allowed = "allow-scripts allow-downloads"
        return f'<iframe sandbox="{allowed}" style="{style}" srcdoc="{content}"></iframe>'

    def save(self, path: files.PathLike) -> None:
        """Write the page to a file.

        Examples
        --------
        >>> Page("<p>Hello</p>").save("page.html")
        """
        files.write_text(path, self.html)


def explore(G: Any, partition: Any) -> Page:
    """Make an interactive page that needs no network.

    Click a node to see why it is where it is. Pan, zoom and search, sort the communities and the
    bridges, and save the view as an image. Above 5,000 nodes it starts from the map of communities.

    Parameters
    ----------
    G : graph
    partition : CredalPartition or Hierarchy
        With a hierarchy, the page switches between its levels.

    Returns
    -------
    Page

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> explore(G, detect_communities(G, 2)).save("karate.html")
    """
    levels = getattr(partition, "levels", [partition])
    best = levels.index(getattr(partition, "best", partition))
    data = page_data([Ties.for_display(G, level) for level in levels], best)
    folder = package_files(__package__) / "web"
    script = "\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS)
    page = (folder / "page.html").read_text("utf-8").replace("/*SCRIPT*/", script)
    # Without a literal "<", no name can close the script element.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return Page(page.replace("/*DATA*/", text))
