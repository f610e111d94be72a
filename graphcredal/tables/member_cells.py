"""Cells that list several names, and the separator that a column of them uses."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from graphcredal.errors import warn

#: No name holds these, so they come before the comma.
_SURE = (";", "|", "\t", "\n")
_LAST_RESORTS = (" & ", " / ", " + ", "、", "，", "；")
_AND = re.compile(r" (?:and|AND) ")
_LAST_AND = re.compile(r",? (?:and|&) (?=[^,]*+$)")
_BRACKETED = re.compile(r"""\[(.*)\]|\{(.*)\}|c?\((['"\d].*)\)""", re.DOTALL)
#: What follows a comma within one name.
_SUFFIX = re.compile(r"(?:Jr|Inc|Ltd|LLC|Corp|PhD|Ph\.D)\.?|(?:Sr|II|III|IV|Co|MD)\.")
#: These are states, elements and numerals too, unless they follow a name of several words.
_SUFFIX_OR_NAME = frozenset(["Sr", "II", "III", "IV", "Co", "MD"])
_INITIALS = re.compile(r"(?:[^\W\d_]\.[ -]?){1,5}")
_SAMPLE_CELLS = 2000
_OTHERS = re.compile(r"et al\.?|others")
_QUOTED = r""""[^"]{0,500}+"|'[^']{0,500}+'"""


def split_cells(cells: Sequence[Any], heading: str) -> list[list[Any]]:
    """List the names in each cell of a column. A cell that is a list already stays one."""
    texts = list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))
    split = _splitter(texts, heading)
    names = {text: split(text) for text in texts}
    for word in [name for own in names.values() for name in own[1:] if _OTHERS.fullmatch(name)][:1]:
        warn(f"{word!r} under {heading!r} is no member, and is left out.")
        names = {text: [n for n in own if not _OTHERS.fullmatch(n)] for text, own in names.items()}
    return [names[cell] if isinstance(cell, str) else _listed(cell) for cell in cells]


def list_separator(cells: Sequence[str]) -> str | None:
    """Give the separator of a column whose cells list names that come again in other cells."""
    texts = set(filter(None, cells))
    for mark in (";", "|", " and ", ","):
        # One comma is as likely to be part of a name.
        if 4 * sum(text.count(mark) > (mark == ",") for text in texts) < max(len(texts), 5):
            continue
        lists = [list(filter(None, map(str.strip, text.split(mark)))) for text in texts]
        firsts, later = {own[0] for own in lists if own}, {n for own in lists for n in own[1:]}
        # The parts of an address or of a code keep their places.
        if 10 * len(firsts & later) >= len(firsts) > 0:
            return mark
    return None


def _listed(cell: Any) -> list[Any]:
    if isinstance(cell, set | frozenset):
        return sorted(cell, key=repr)
    is_list = isinstance(cell, Collection) and not isinstance(cell, bytes)
    names = (cell.tolist() if hasattr(cell, "tolist") else list(cell)) if is_list else [cell]
    return [name for name in names if name is not None and str(name == name) == "True"]


def _splitter(texts: list[str], heading: str) -> Callable[[str], list[str]]:
    """Choose one way to split for a whole column."""
    if texts and all(map(_BRACKETED.fullmatch, texts)):
        return lambda text: _between(text[text.startswith("c") + 1 : -1], ",")
    with_commas = [text for text in texts if "," in text]
    long_lists = sum(len(_between_commas(text)) > 2 for text in with_commas)
    for mark in _SURE:
        marked = sum(mark in text for text in texts)
        if marked and 2 * marked > long_lists:
            _warn_of_commas(texts[:_SAMPLE_CELLS], mark, heading)
            return partial(_between, mark=mark)
    joined = [parts for text in texts if len(parts := _AND.split(text)) > 1]
    # BibTeX writes "Lee, Ann and Chen, Bo", and a sentence "Ann Lee, Bo Chen and Cy Dee".
    is_bibtex = 2 * sum("," in parts[-1] or len(parts) > 2 for parts in joined) > len(joined)
    if joined and (not with_commas or (is_bibtex and 2 * len(joined) > long_lists)):
        return lambda text: _tidied(_AND.split(text))
    if with_commas:
        return _comma_splitter(with_commas, heading)
    for mark in _LAST_RESORTS:
        if any(mark in text for text in texts):
            return partial(_between, mark=mark)
    words = (word for text in texts for word in text.split())
    if all(word.isdecimal() or word.startswith(("#", "@")) or "@" in word for word in words):
        return str.split
    return lambda text: _tidied([text])


def _warn_of_commas(texts: list[str], mark: str, heading: str) -> None:
    """Warn of a cell without the column's `mark`, whose commas part names from other cells."""
    names = {name.strip() for text in texts if mark in text for name in text.split(mark)}
    for text in texts:
        is_other = mark not in text and "," in text and text not in names
        if is_other and not names.isdisjoint(_between_commas(text)):
            warn(
                f"{text!r:.60} under {heading!r} is read as one name, since other cells have "
                f"{mark!r} between theirs. If it is several, use one separator throughout."
            )
            return


def _comma_splitter(with_commas: list[str], heading: str) -> Callable[[str], list[str]]:
    if 2 * sum(bool(_LAST_AND.search(text)) for text in with_commas) > len(with_commas):
        return lambda text: _between_commas(_LAST_AND.sub(",", text, count=1))
    lists = [own for own in map(_between_commas, with_commas) if len(own) > 1]
    # Family names and given names take turns, and keep their places.
    if lists and all(len(own) % 2 == 0 for own in lists):
        firsts, seconds = ({name for own in lists for name in own[k::2]} for k in (0, 1))
        is_worded = all(" " in name or name.isdecimal() for name in firsts)
        has_pairs = any(len(own) == 2 for own in lists)
        if has_pairs and firsts.isdisjoint(seconds) and not is_worded:
            warn(
                f"A pair such as {', '.join(lists[0][:2])!r:.60} under {heading!r} is read as one "
                "name. If it is two, put semicolons between the names."
            )
            return _in_pairs
    return _between_commas


def _in_pairs(text: str) -> list[str]:
    parts = _between_commas(text)
    return [", ".join(parts[place : place + 2]) for place in range(0, len(parts), 2)]


def _between_commas(text: str) -> list[str]:
    """Split at commas, but not within ``Lee, A.`` or ``Acme, Inc.``."""
    names: list[list[str]] = []
    for part in _between(text, ","):
        if names and (
            _SUFFIX.fullmatch(part)
            or (part.isupper() and _INITIALS.fullmatch(part))
            or (part in _SUFFIX_OR_NAME and " " in " ".join(names[-1][:2]))
        ):
            names[-1].append(part)
        else:
            names.append([re.sub(r"^(?:and|&) ", "", part)])
    return list(map(", ".join, names))


def _between(text: str, mark: str) -> list[str]:
    """Split at a mark, except within quotes or parentheses."""
    if len(mark) > 1 or not re.search(r"""["'(]""", text):
        return _tidied(text.split(mark))
    gap = re.escape(mark)
    pattern = rf" *+(?:({_QUOTED}) *+(?={gap}|$)|((?:\([^()]{{0,500}}+\)|[^{gap}])++))"
    return _tidied([quoted[1:-1] or bare for quoted, bare in re.findall(pattern, text)])


def _tidied(names: list[str]) -> list[str]:
    return list(filter(None, map(str.strip, names)))
