"""Streaming through XML with expat, with entities and deep nesting refused."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias
from xml.parsers import expat

from graphcredal.disk.archives import CHUNK
from graphcredal.disk.files import MAX_NESTING, check_nesting
from graphcredal.errors import InputError

#: Takes an element's attributes. It may return a function, to be given the element's own text.
Handler: TypeAlias = Callable[[dict[str, str]], Callable[[str], Any] | None]

_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")


def safe_parser(handlers: Mapping[str, Handler] | None = None) -> Any:
    """Make a parser that calls the handler of each element's name, whatever its prefix."""
    handler_of = (handlers or {}).get
    endings: list[tuple[Callable[[str], Any], int] | None] = []
    texts: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        handler = handler_of(tag.rpartition(":")[2] if ":" in tag else tag)
        ending = handler(attributes) if handler else None
        if ending:
            endings.append((ending, len(texts)))
        else:
            endings.append(None)
        if len(endings) > MAX_NESTING:
            check_nesting(len(endings))

    def end(tag: str) -> None:
        if entry := endings.pop():
            ending, first = entry
            text = "".join(texts[first:])
            del texts[first:]
            ending(text)

    def collect(text: str) -> None:
        if endings and endings[-1]:
            texts.append(text)

    def refuse_entity(*_: Any) -> None:
        raise InputError("the XML declares entities, which are not expanded. Remove its DOCTYPE.")

    parser = expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = collect
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    return parser


def stream_xml(text: str, name: str, handlers: Mapping[str, Handler]) -> None:
    """Feed decoded text to the `handlers`; an attribute that one misses is a KeyError there."""
    parser = safe_parser(handlers)
    # The text is decoded already, so the encoding that it declares no longer holds.
    declaration = _DECLARATION.match(text)
    start = declaration.end() if declaration else 0
    try:
        parser.Parse("\n" * text.count("\n", 0, start), False)
        for place in range(start, len(text), CHUNK):
            parser.Parse(text[place : place + CHUNK].encode(errors="replace"), False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(f"this is not valid XML ({error}).") from error
    except KeyError as error:
        raise InputError(
            f"line {parser.CurrentLineNumber}: this is not valid {name}; {error!s:.60} is missing."
        ) from error
