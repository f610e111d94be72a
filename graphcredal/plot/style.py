"""Colours, figures and text, alike in every picture."""

from __future__ import annotations

from functools import cache
from itertools import cycle, islice, product
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.disk import files
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.checks import check_choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, EDGE, OUTLIER = "#1a1a1a", "#8f8f8f", "#d0d0d0"
#: The colour of every small separate component.
CRUMB = "#b0b0b0"
#: The fill of a node that only a tie placed.
UNPLACED = "#ffffff"
#: The opacity of a node that is only a neighbour, and the outline of a doubtful one.
FADED, DASHES = 0.35, (0, (2, 1.6))
#: Keeps a name such as ``$x$`` as it is.
PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
PICTURE_EXTENSIONS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps", ".tif", ".tiff", ".webp")

_DATE_FIELDS = {"pdf": "CreationDate", "svg": "Date"}
_OKABE_ITO = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#0072b2", "#f0e442", "#d55e00"]
# Linear RGB as seen with normal vision, protanopia, deuteranopia and tritanopia
# (Machado, Oliveira and Fernandes, 2009).
_VISIONS = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ]
)
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])


def palette(count: int) -> list[str]:
    """Give Okabe and Ito's colours, then the most distinct ones under any colour blindness."""
    return list(islice(cycle(_OKABE_ITO if count <= len(_OKABE_ITO) else _many_colours()), count))


@cache
def _many_colours() -> list[str]:
    grid = np.array(list(product(range(17, 256, 28), repeat=3)))
    lightness = grid @ _LUMINANCE
    grid = grid[(np.ptp(grid, axis=1) > 60) & (lightness > 55) & (lightness < 220)]
    colours = np.vstack([[_channels(colour) for colour in _OKABE_ITO], grid])
    differences, nearest, chosen = _differences(colours), np.full(len(colours), np.inf), []
    for place in range(len(colours)):
        chosen.append(place if place < len(_OKABE_ITO) else int(nearest.argmax()))
        nearest = np.minimum(nearest, differences[chosen[-1]])
    return ["#" + bytes(colours[row].tolist()).hex() for row in chosen]


def colour_differences(colours: list[str]) -> Floats:
    """Say how well each two colours can be told apart, by whoever finds that hardest."""
    return _differences(np.array(list(map(_channels, colours))))


def _differences(colours: Ints) -> Floats:
    seen = np.clip((colours / 255) ** 2.2 @ _VISIONS.transpose(0, 2, 1), 0, 1) ** (1 / 2.2)
    return np.linalg.norm(seen[:, None] - seen[:, :, None], axis=3).min(axis=0)


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def ink_on(colour: str) -> str:
    """Choose black or white for text on a colour."""
    return INK if _LUMINANCE @ _channels(colour) > 115 else "#ffffff"


def new_figure(
    width: float, height: float, rows: int = 1, columns: int = 1, **options: Any
) -> tuple[Figure, Any]:
    """Open a figure of this many inches, with a flat array of axes."""
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(
        rows, columns, figsize=(width, height), layout="constrained", squeeze=False, **options
    )
    return figure, axes.ravel()


def given_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """Use the caller's axes, or those of a new figure."""
    return new_figure(width, height)[1][0] if ax is None else ax


def save_figure(figure: Any, *paths: files.PathLike) -> None:
    """Write a figure whole, without a date so that equal figures give equal files, and close it."""
    from matplotlib import pyplot

    for path in paths:
        kind = check_choice("extension", files.as_path(path).suffix.lower(), PICTURE_EXTENSIONS)[1:]
        undated = {"metadata": {_DATE_FIELDS[kind]: None}} if kind in _DATE_FIELDS else {}
        # Without a salt, the ids in an SVG file are random.
        with files.writing(path) as stream, pyplot.rc_context({"svg.hashsalt": "graphcredal"}):
            figure.savefig(stream, format=kind, dpi=150, **undated)
        # Laying the figure out again would move the axes a little between formats.
        figure.set_layout_engine("none")
    pyplot.close(figure)
