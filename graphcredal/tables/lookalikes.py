"""Names that are distinct to a program and the same to a person."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any

from graphcredal.errors import warn

# R and Excel write a round id as 1e+05, and pandas writes 7.0 in a column with gaps.
_RESPELT = re.compile(r"(?m)^[1-9](?:(?:\.[0-9]{1,15})?[eE]\+[01][0-9]|[0-9]{0,15}+\.0)$")
# A float holds 15 digits, and Excel shows six of a number that has twelve.
_ROUNDED = re.compile(
    r"(?m)^[1-9](?:(?:\.[0-9]{1,17})?[eE]\+(?:1[6-9]|2[0-9])|[.,][0-9]{2,14}E\+1[1-5])$"
)


def warn_of_rounded_ids(names: str) -> None:
    """Warn of a name, among those on these lines, that is a long id written as a float."""
    if "+" in names and (found := _ROUNDED.search(names)):
        warn(
            f"The name {found[0]!r} looks like a long id that was rounded, so nodes may be split "
            "or merged. Export the ids again, as text."
        )


def warn_of_lookalikes(names: Collection[Any], kind: str, *, fold_case: bool = False) -> None:
    """Warn of two names that differ only in how a letter, space or number is written.

    Names of one or two letters may differ in case on purpose, unless `fold_case`.
    """
    texts = [name for name in names if isinstance(name, str)]
    joined = "\n".join(texts)
    warn_of_rounded_ids(joined)
    if "+" in joined or ".0" in joined:
        known = set(texts)
        for name in _RESPELT.findall(joined):
            if float(name).is_integer() and (number := f"{float(name):.0f}") in known:
                warn(f"The {kind} {name!a} and {number!a} may be one, but are kept apart.")
                break
    if joined.isascii():
        lower = joined.lower()
        if lower == joined or len(set(lower.split("\n"))) == len(texts):
            return
    seen: dict[str, str] = {}
    for name in texts:
        plain = unicodedata.normalize("NFKC", name)
        first = seen.setdefault(plain.casefold() if fold_case or len(plain) > 2 else plain, name)
        if first != name:
            warn(f"The {kind} {first!a} and {name!a} look alike, but are kept apart.")
            return
