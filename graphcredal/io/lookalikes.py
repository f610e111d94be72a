"""Names that are distinct to a program and the same to a person."""

import unicodedata
from collections.abc import Collection
from typing import Any

from graphcredal.errors import warn


def warn_of_lookalikes(names: Collection[Any], kind: str, *, fold_case: bool = False) -> None:
    """Warn of two names that differ only in how a letter or a space is encoded, or in case."""
    texts = [name for name in names if isinstance(name, str)]
    if not fold_case and all(map(str.isascii, texts)):
        return
    seen: dict[str, str] = {}
    for name in texts:
        plain = unicodedata.normalize("NFKC", name)
        first = seen.setdefault(plain.casefold() if fold_case else plain, name)
        if first != name:
            warn(f"The {kind} {first!a} and {name!a} look alike, but are kept apart.")
            return
