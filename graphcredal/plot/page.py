"""One self-contained web page for exploring a result."""

import html
import json
from importlib.resources import files as package_files
from typing import Any

from graphcredal.analysis.ties import Ties
from graphcredal.disk import files
from graphcredal.plot.page_data import page_data

# These run as one script, in this order.
_MODULES = (
    *("data", "words", "elements", "clipboard"),
    *("view", "camera", "marks", "room", "names", "drawing", "canvas", "key", "image"),
    *("columns", "tables", "details", "panes", "tip", "matching", "search"),
    *("actions", "pointer", "keyboard", "start"),
)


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
        frame = f'title="Communities" sandbox="{allowed}" style="{style}"'
        return f'<iframe {frame} srcdoc="{content}"></iframe>'

    def save(self, path: files.PathLike) -> None:
        """Write the page to a file.

        Examples
        --------
        >>> Page("<p>Hello</p>").save("page.html")
        """
        files.write_text(path, self.html)


def explore(G: Any, partition: Any) -> Page:
    """Make an interactive page that needs no network.

    Choose a node to see why it is where it is, or a community to list its members. Search, sort
    and copy the tables, and save the view as an image, by mouse, touch or keyboard. Above 5,000
    nodes the page starts from the map of communities.

    Parameters
    ----------
    G : graph
        Its ``name`` is the page's title. Without one, the page goes by the name of its file.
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
    name = getattr(G, "name", "")
    ties = [Ties.for_display(G, level) for level in levels]
    data = page_data(name if isinstance(name, str) else "", ties, best)
    # Without a literal "<", no name can close the script element.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return Page(_template().replace("/*DATA*/", text))


def _template() -> str:
    def read(name: str) -> str:
        return (package_files(__package__) / "web" / name).read_text("utf-8")

    script = "\n".join(['"use strict";', *(read(f"{module}.js") for module in _MODULES)])
    return read("page.html").replace("/*STYLE*/", read("page.css")).replace("/*SCRIPT*/", script)
