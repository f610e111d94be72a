"""Graphviz's DOT. The libraries for it need a C build, or take minutes on a large graph."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from typing import Any, NamedTuple

from graphcredal.disk.files import check_implied, check_nesting
from graphcredal.errors import InputError, warn
from graphcredal.io.readers.signatures import DOT_GAP
from graphcredal.io.readers.values import number_or_text, show_names
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.options import ReadOptions

_TOKEN = re.compile(
    rf'{DOT_GAP}(?:(--|->|[{{}}\[\];,=:+<])|"((?:[^"\\]++|\\[\s\S])*+)"'
    r"|(-?[\w.\x80-\U0010ffff]++)|(\S|\Z))"
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_ANGLE = re.compile("[<>]")
_NAME, _END = "a name", "the end of the file"
_TEXTS = ("label", "xlabel", "name", "id")


class _Token(NamedTuple):
    kind: str
    text: str
    place: int


def read_dot(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the first graph; nodes are named by their ids."""
    return _Parser(text).graph()


def _tokens(text: str) -> Iterator[_Token]:
    place = 0
    while match := _TOKEN.match(text, place):
        (mark, quoted, bare, other), place = match.groups(), match.end()
        if mark == "<":
            depth, start = 1, place
            while depth and (angle := _ANGLE.search(text, place)):
                depth, place = depth + (1 if angle[0] == "<" else -1), angle.end()
            yield _Token("<" if depth else _NAME, text[start : place - 1], start)
        elif quoted is not None:
            yield _Token(_NAME, quoted.replace("\\\n", "").replace('\\"', '"'), place)
        elif bare:
            yield _Token(bare.lower() if bare.lower() in _KEYWORDS else _NAME, bare, place)
        else:
            yield _Token(mark or other or _END, mark or other, place)


class _Parser:
    """Follows the grammar of the DOT language, a method for each rule."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, _tokens(text)
        self.next = next(self.tokens)
        self.nodes: dict[str, Attributes] = {}
        self.ends: list[str] = []
        self.edges: list[Attributes] = []
        #: The members of each named subgraph, and the defaults that it has set itself.
        self.subgraphs: dict[str, tuple[dict[str, None], dict[str, Attributes]]] = {}
        #: The edges that a later statement can name again.
        self.named: dict[tuple[Any, ...], Attributes] = {}
        self.is_strict = self.is_directed = False
        self.implied = 0

    def graph(self) -> EdgeTable:
        self.is_strict, self.is_directed = self.takes("strict"), self.takes("digraph")
        if not self.is_directed:
            self.expect("graph")
        own: Attributes = {"name": self.name()} if self.next.kind == _NAME else {}
        self.block({"graph": own, "node": {}, "edge": {}}, {}, 1)
        if self.next.kind in _KEYWORDS:
            warn("The file holds more graphs; only the first is read.")
        elif not self.takes(";"):
            self.expect(_END)
        show_names(self.nodes)
        table = EdgeTable.of_records(self.nodes, self.ends, self.edges, self.is_directed)
        return replace(table, graph_data=own, mutual=not self.is_directed)

    def block(
        self, defaults: dict[str, Attributes], local: dict[str, Attributes], depth: int
    ) -> dict[str, None]:
        """Read statements between braces, note the `local` defaults, and give the nodes."""
        check_nesting(depth)
        self.expect("{")
        members: dict[str, None] = {}
        while not self.takes("}"):
            if (kind := self.next.kind) in defaults:
                self.expect(kind)
                defaults[kind] |= (given := self.attributes())
                local.setdefault(kind, {}).update(given)
            elif not (self.takes(";") or self.takes(",")):
                self.statement(defaults, depth, members)
        return members

    def statement(
        self, defaults: dict[str, Attributes], depth: int, members: dict[str, None]
    ) -> None:
        first = self.name() if self.next.kind == _NAME else None
        if first is not None and self.takes("="):
            defaults["graph"][first] = self.name()
            return
        groups = [self.operand(first, defaults, depth)]
        while self.takes("--") or self.takes("->"):
            groups.append(self.operand(None, defaults, depth))
        own = self.attributes()
        for group in groups:
            members |= dict.fromkeys(group)
        if len(groups) == 1 and first is not None:
            self.imply((len(groups[0]) - 1) * len(own))
            for node in groups[0]:
                self.nodes[node] |= own
        for sources, targets in pairwise(groups):
            count = len(sources) * len(targets)
            self.imply(count - 1 + count * len(defaults["edge"]) + (count - 1) * len(own))
            for source, target in product(sources, targets):
                self.edge(source, target, defaults["edge"], own)

    def edge(self, source: str, target: str, defaults: Attributes, own: Attributes) -> None:
        """Make an edge, or add to the one that is named again; only a new one takes defaults."""
        data = defaults | own
        if self.is_strict or "key" in own:
            pair = (source, target) if self.is_directed else sorted((source, target))
            key = (*pair, None if self.is_strict else own["key"])
            if (earlier := self.named.setdefault(key, data)) is not data:
                earlier |= own
                return
        self.ends += source, target
        self.edges.append(data)

    def operand(self, name: str | None, defaults: dict[str, Attributes], depth: int) -> list[str]:
        """Read a subgraph, or nodes between commas, of which the first may be read already."""
        if name is None and self.next.kind != _NAME:
            is_named = self.takes("subgraph") and self.next.kind == _NAME
            members, local = (
                self.subgraphs.setdefault(self.name(), ({}, {})) if is_named else ({}, {})
            )
            inner = {kind: defaults[kind] | local.get(kind, {}) for kind in ("node", "edge")}
            self.imply(len(members) + sum(map(len, inner.values())))
            if not is_named or self.next.kind == "{":
                members |= self.block({"graph": {}, **inner}, local, depth + 1)
            return list(members)
        names: list[str] = []
        while not names or (self.takes(",") and self.next.kind == _NAME):
            names.append(name := self.name() if names or name is None else name)
            while self.takes(":"):
                self.name()
            if name not in self.nodes:
                self.imply(len(defaults["node"]))
                self.nodes[name] = dict(defaults["node"])
        return names

    def attributes(self) -> Attributes:
        found = {}
        while self.takes("["):
            while not self.takes("]"):
                key = self.name()
                value = self.name() if self.takes("=") else "true"
                # Graphviz's own default label stands for the node's id.
                if (key, value) != ("label", r"\N"):
                    found[key] = value if key in _TEXTS else number_or_text(value)
                _ = self.takes(",") or self.takes(";")
        return found

    def name(self) -> str:
        parts = [self.expect(_NAME)]
        while self.takes("+"):
            parts.append(self.expect(_NAME))
        return "".join(parts)

    def takes(self, kind: str) -> bool:
        if found := self.next.kind == kind:
            self.next = next(self.tokens)
        return found

    def expect(self, kind: str) -> str:
        token = self.next
        if not self.takes(kind):
            line = self.text.count("\n", 0, token.place) + 1
            found = repr(token.text[:40]) if token.text else _END
            raise InputError(f"line {line}: this is not valid DOT; expected {kind}, got {found}.")
        return token.text

    def imply(self, count: int) -> None:
        self.implied += max(count, 0)
        check_implied(self.implied - len(self.text), "edges and default values")
