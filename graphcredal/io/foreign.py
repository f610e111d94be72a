"""Refusing a text of another format, which would otherwise be taken for an edge list."""

import re

from graphcredal.disk.binary import not_read
from graphcredal.errors import InputError
from graphcredal.io.levels import is_infomap_tree

_COMMENTS = r"(?:[ \t]*+(?:(?:#|%|--|//|c |c$).*+)?\n)*+[ \t]*+"
#: How each format starts, below any comments.
_STARTS = {
    "Infomap's multilayer format": r"\*(?i:intra|multilayer|multiplex)\s",
    "Netdraw's VNA": r"\*(?i:(?:node|tie) (?:data|properties))",
    "DIMACS": r"p (?:edges?|col|sp|max|min|asn|tw) ++\d++ ++\d",
    "RDF": r"@prefix \S*: *<|(?:<\w++:[^>\s]++>|_:\S++)[ \t]<\w++:[^>\s]++>[ \t].*\. *\n",
    "JSON Lines": r'\{ ?".*\} *\n\s*+\{ ?"',
    "a bibliography": r"(?:Scopus\n.*+\n+)?@[A-Za-z]++\{|TY  - |PMID- \d|FN .*+\nVR \d",
    "a web page or foreign XML": r"(?:<[?!][^>]*+>\s*+)*+<(?i:gxl|pathway|sbml|rdf:RDF|html)\b",
    "another program's format": r'\(tlp "|LEDA\.GRAPH|>>\w+6<<|@(?:nodes|arcs|edges)\s*?\n'
    r"|@(?i:relation .*+\n\s*+[@%])|(?:graph|flowchart) (?:TD|TB|BT|LR|RL);?\n(?!\s*+\{)",
}
_SECTION = re.compile(r"\n(\*[A-Za-z][\w ]*+|\[[A-Za-z][\w ]*+\])[,;\t]*+\n(?=[^\n*\[])")
_NAMED_SECTION = r"(?i)\n[#% ]*+({}):?[,;\t ]*+\n(?=[^#%])"
_NODES = re.compile(
    _NAMED_SECTION.format("nodes|vertices|actors|(?-i:TYPE|LAYERS|\\w+ ATTRIBUTES)")
)
_EDGES = re.compile(_NAMED_SECTION.format("edges|links|arcs|ties"))
_LENGTH = 100_000
_AS_TABLE = " If it holds a table of edges, set format='edgelist', with skip_rows and columns."


def refuse_known_text(text: str) -> None:
    """Refuse a text that starts as another program's format does."""
    start = text[:_LENGTH]
    for kind, sign in _STARTS.items():
        if re.match(f"(?m){_COMMENTS}(?:{sign})", start):
            raise InputError(not_read(kind) + _AS_TABLE)
    if is_infomap_tree(start):
        raise InputError("this is Infomap's tree of modules. Read it with read_communities.")


def refuse_sections(text: str, offset: int) -> None:
    """Refuse a text that has sections after the `offset`, where one table is expected."""
    start = "\n" + text[offset : offset + _LENGTH]
    found = list(dict.fromkeys(_SECTION.findall(start)))
    # The list of nodes may be long.
    if (nodes := _NODES.search(start, 0, 2000)) and (edges := _EDGES.search(text, offset)):
        found = [nodes[1], edges[1]]
    if len(found) > 1:
        kind = f"a text with sections, such as {found[0]!r:.40} and {found[1]!r:.40}"
        raise InputError(not_read(kind) + _AS_TABLE)
    if _is_trivial_graph_format(start):
        raise InputError(not_read("the Trivial Graph Format") + _AS_TABLE)


def _is_trivial_graph_format(text: str) -> bool:
    """Tell ids with labels, then a line with ``#``, and then edges between those ids."""
    above, mark, below = text.partition("\n#\n")
    if not mark or "#" in above:
        return False
    nodes = [line.split() for line in above.splitlines() if line.strip()]
    ids, labels = {own[0] for own in nodes}, {own[1] for own in nodes if len(own) > 1}
    ends = {name for line in below.splitlines()[:-1] or [below] for name in line.split()[:2]}
    is_labelled = labels.isdisjoint(ids) or all(own[:1] == own[1:] for own in nodes)
    return len(ids) == len(nodes) and bool(ends) and ends <= ids and is_labelled
