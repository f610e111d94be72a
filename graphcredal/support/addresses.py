"""Names that are addresses, such as those of papers, and so tell a reader little."""

import re
from typing import Any

from graphcredal.support.text import clipped, printable, width_of

_ADDRESS = re.compile(r"[a-z]+://|www\.|(doi|arxiv|urn|pmid|isbn):|10\.\d{4,}/", re.IGNORECASE)


def is_address(name: Any) -> bool:
    """Tell a URL, a DOI or the like."""
    return isinstance(name, str) and _ADDRESS.match(name) is not None


def short_name(name: Any, width: int) -> str:
    """Cut a name to a width. An address keeps its end, since many start alike."""
    text = printable(name)
    if is_address(name) and width_of(text) > width:
        return clipped(text.rstrip("/")[::-1], width)[::-1]
    return clipped(text, width)
