"""Names as a picture can show them: short, and in fonts that have their letters."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any

from graphcredal.errors import warn
from graphcredal.support.addresses import short_name


def label_of(node: Any, longest: int = 28) -> str:
    """Shorten a name to what a picture has room for."""
    return short_name(node, longest)


def in_two_lines(title: str) -> str:
    """Break a title between the two names that it lists."""
    mark = ";" if "; " in title else ","
    return title.replace(f"{mark} ", f"{mark}\n", 1)


def lettered(nodes: Iterable[Any], longest: int = 28) -> tuple[list[str], list[str]]:
    """Give each node's label, and the font families to draw them in.

    A letter that no installed font has becomes a box, with one warning for all of them.
    """
    from matplotlib import font_manager, rcParams

    labels, families = [label_of(node, longest) for node in nodes], list(rcParams["font.family"])
    missing = set(map(ord, "".join(labels)))
    for family in families:
        missing -= _letters(font_manager.findfont(font_manager.FontProperties(family=[family])))
    while missing:
        family, letters = max(_installed().items(), key=lambda font: len(missing & font[1]))
        if not missing & letters:
            warn(
                "Some names have letters that no installed font has, and show boxes. "
                "Install a font for their script, such as Noto Sans CJK."
            )
            return [label.translate(dict.fromkeys(missing, "□")) for label in labels], families
        families.append(family)
        missing -= letters
    return labels, families


@cache
def _installed() -> dict[str, frozenset[int]]:
    """Give the letters of each family, also of those installed since Matplotlib last looked."""
    from matplotlib import font_manager

    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # Last Resort claims every letter, and draws a placeholder for each.
    names = {
        font.name
        for font in manager.ttflist
        if font.weight == 400 and font.style == "normal" and not font.name.startswith("Last Resort")
    }
    ordered = sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, name))
    return {n: _letters(manager.findfont(font_manager.FontProperties(family=[n]))) for n in ordered}


@cache
def _letters(path: str) -> frozenset[int]:
    from matplotlib import font_manager

    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
