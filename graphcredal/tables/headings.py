"""What the headings of a table of edges mean, in a file or in a data frame."""

import re
from collections.abc import Collection, Iterator, Sequence

from graphcredal.errors import InputError, warn

_AFFIX = r"(?:node|vertex)?(?:id|name)?"
_SOURCE = re.compile(rf"(?:source|src|from|origin|start|sender|ego|head|subject){_AFFIX}")
_TARGET = re.compile(
    rf"(?:target|tgt|dst|dest|destination|to|end|receiver|recipient|alter|tail|object){_AFFIX}"
)
_WEIGHTS = (
    *("weight", "weights", "edgeweight", "w", "value"),
    *("strength", "count", "score", "combinedscore"),
)
#: The words in which the headings of two ends may differ, as in ``origin_town``.
_OPPOSITES = (
    *(("origin", "destination"), ("origin", "dest"), ("orig", "dest")),
    *(("source", "target"), ("src", "dst")),
    *(("send", "receive"), ("sender", "receiver"), ("sender", "recipient")),
)
_COUNTED = re.compile(r"([a-z]{2,})([1a])(id|name|label|symbol)?")
#: What else comes in such pairs.
_NO_NAME = re.compile(r".*(?:date|time|year|type|kind|weight|degree|lat|lon|lng|itude)|[xy]")
_NO_END = ("weight", "t", "time", "timestamp", "date", "datetime")
_TIME = re.compile(r"(?:.*(?:[\W_]|(?=[A-Z])))?(?i:date|day|year|time|timestamp|datetime)")
_IDENTIFIER = re.compile(r"(?:edge|row|link)?(?:id|index|key|no|number)?|unnamed\d*")
_KEYED = r"(?:e?s)?(?:id|name|no|number|code|key)?s?"
_MEMBER = re.compile(
    r"(?:person|people|member|user|author|actor|cast|director|student|pupil|employee|player"
    r"|participant|attendee|customer|legislator|inventor|developer|contributor|character"
    rf"|individual){_KEYED}"
)
_GROUP = re.compile(
    r"(?:group|committee|board|club|team|paper|article|publication|title|movie|film|event|meeting"
    r"|project|course|class|company|companies|firm|organi[sz]ation|bill|patent|repo|repository"
    rf"|scene|session|thread|basket|hyperedge){_KEYED}"
)


def plain(heading: str) -> str:
    """Drop case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", heading).lower()


def is_source(heading: str) -> bool:
    """Tell a usual word for an edge's first end."""
    return bool(_SOURCE.fullmatch(plain(heading)))


def is_weight(heading: str) -> bool:
    """Tell a usual word for a weight."""
    return plain(heading) in _WEIGHTS or plain(heading).startswith("weight")


def is_time(heading: str) -> bool:
    """Tell a heading such as ``year`` or ``match_date``, but not ``candidate``."""
    return bool(_TIME.fullmatch(heading.lower() if heading.isupper() else heading))


def is_identifier(heading: str) -> bool:
    """Tell a usual word for the number of a row."""
    return bool(_IDENTIFIER.fullmatch(plain(heading)))


def is_member(heading: str) -> bool:
    """Tell a usual word for those who are in groups."""
    return bool(_MEMBER.fullmatch(plain(heading)))


def is_group(heading: str) -> bool:
    """Tell a usual word for a group."""
    return bool(_GROUP.fullmatch(plain(heading)))


def find_column(headings: Sequence[str], wanted: str | int) -> int | None:
    """Find a column by its heading, in any spelling, or else by its number from 1."""
    names, text = [plain(heading) for heading in headings], str(wanted)
    if text in headings:
        return headings.index(text)
    if plain(text) and plain(text) in names:
        return names.index(plain(text))
    is_number = re.fullmatch(r"[1-9][0-9]{0,3}", text) and int(text) <= len(headings)
    return int(text) - 1 if is_number else None


def has_headings(fields: Sequence[str], wanted: Sequence[str]) -> bool:
    """Tell a row with all the `wanted` headings, each of which may be several with commas."""
    return all(
        find_column(fields, text) is not None
        or all(find_column(fields, part.strip()) is not None for part in text.split(","))
        for text in wanted
    )


def is_opposite_pair(headings: Sequence[str], pair: tuple[int, int]) -> bool:
    """Tell twins such as ``origin_town`` and ``destination_town``."""
    first, second = (plain(headings[column]) for column in pair)
    return not is_source(first) and second in _opposites(first)


def is_measure(heading: str) -> bool:
    """Tell the heading of a time, a place's coordinate or another property, which is no name."""
    return bool(_NO_NAME.fullmatch(plain(heading)))


def is_series(headings: Sequence[str]) -> bool:
    """Tell three or more headings such as ``club1, club2, club3``."""
    return len(headings) > 2 and len({_stem(plain(heading)) for heading in headings}) == 1


def _stem(name: str) -> str:
    return re.sub(r"\d+$|.$", "", name, count=1)


def named_ends(
    headings: Sequence[str], wanted: Sequence[str | int] | None = None
) -> tuple[int, int] | None:
    """Find the two `wanted` columns, or else the first two that the headings name as the ends."""
    if not wanted:
        return next(end_pairs(headings), None)
    names = [plain(heading) for heading in headings]
    first, second = (plain(str(name)) for name in wanted)
    return (names.index(first), names.index(second)) if {first, second} <= set(names) else None


def end_pairs(headings: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Yield the pair of usual words for the ends, or else each pair of twin headings."""
    names = [plain(heading) for heading in headings]
    sources = [column for column, name in enumerate(names) if _SOURCE.fullmatch(name)]
    targets = [column for column, name in enumerate(names) if _TARGET.fullmatch(name)]
    if sources and targets:
        # Gephi also has Start and End, for times, and a mail has a Subject.
        source = min(sources, key=lambda column: names[column] in ("start", "subject"))
        yield source, min(targets, key=lambda column: names[column] in ("end", "object"))
        return
    stems = list(map(_stem, names))
    for column, name in enumerate(names[:100]):
        twins = list(_opposites(name))
        if counted := _COUNTED.fullmatch(name):
            stem, mark, rest = counted.groups("")
            is_pair = f"{stem}3{rest}" not in names if rest else stems.count(stem) == 2
            if is_pair:
                twins.append(stem + {"1": "2", "a": "b"}[mark] + rest)
        yield from [(column, names.index(twin)) for twin in twins if twin in names][:1]


def _opposites(name: str) -> Iterator[str]:
    # After a noun, as in ``valid_from``, these two mark a range.
    for first, second in (*_OPPOSITES, ("from", "to")):
        if name.startswith(first) and not _NO_NAME.fullmatch(rest := name.removeprefix(first)):
            yield second + rest
    for first, second in _OPPOSITES:
        if name.endswith(first) and not _NO_NAME.fullmatch(rest := name.removesuffix(first)):
            yield rest + second


def first_two(headings: Sequence[str]) -> tuple[int, int]:
    """Take the first two columns as the ends, passing over weights and times."""
    names = [plain(heading) for heading in headings]
    for passed in (_NO_END, _NO_END[:1]):
        others = [column for column, name in enumerate(names) if name not in passed]
        if len(others) > 1 and not (passed is _NO_END and names[others[1]] in _WEIGHTS):
            return others[0], others[1]
    raise InputError(f"the header {', '.join(headings)!r:.80} has no two ends for an edge.")


def weight_column(
    headings: Sequence[str], ends: Collection[int], numeric: Collection[int], weight: str | None
) -> int | None:
    """Find the weights; if none is asked for or named so, warn of the `numeric` columns."""
    if weight is None:
        return None
    names = ["" if column in ends else plain(heading) for column, heading in enumerate(headings)]
    if weight != "auto":
        if not plain(weight) or plain(weight) not in names:
            raise InputError(
                f"there is no column {weight!r}; the header has {', '.join(headings):.300}."
            )
        return names.index(plain(weight))
    for name in (*_WEIGHTS, *filter(is_weight, names)):
        if name in names:
            return names.index(name)
    ignored = [headings[c] for c in numeric if not _IDENTIFIER.fullmatch(names[c])][:10]
    if len(ignored) == 1:
        warn(f"The column {ignored[0]!r} is no weight; if it should be, set weight={ignored[0]!r}.")
    elif ignored:
        warn(
            f"The columns {', '.join(map(repr, ignored))} hold numbers, but every row counts as "
            f"one edge. To use one of them, set for instance weight={ignored[0]!r}."
        )
    return None
