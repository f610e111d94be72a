"""Naming a format of text that is not read, so that it is never taken for an edge list."""

import re

from graphcredal.errors import InputError
from graphcredal.io.levels import is_infomap_tree

_BY_GEPHI = "Open it in Gephi, and export it as GEXF"
_BY_CYTOSCAPE = "Open it in Cytoscape, and export it as CX or GraphML"
_AS_PAPERS = "Export the records as .csv, and set member_lists to the column of the authors"
_AS_CSV = "Save its edges alone as .csv"
_XML = r"\s*+(?:<[?!][^>]*+>\s*+)*+<"
_COMMENTS = r"(?:[ \t]*+(?:(?:#|%|--|//).*+)?\n)*+"
#: How each format starts, what it is called, and the way out.
_STARTS = {
    rf"(?i){_COMMENTS}\*intra\s": (
        "Infomap's multilayer format",
        "If it has no other section, set format='edgelist', skip_rows to pass the line *Intra, "
        "and columns=(2, 3) for the ends",
    ),
    rf"(?i){_COMMENTS}\*(?:multilayer|multiplex)\s": (
        "Infomap's multilayer format",
        "Set format='edgelist', skip_rows to pass the line with the star, and columns=(2, 4) for "
        "the ends",
    ),
    r"(?i)\s*+\*(?:node|tie) (?:data|properties)": ("Netdraw's VNA", _BY_GEPHI),
    r'\s*+\(tlp "': ("Tulip's TLP", _BY_GEPHI),
    rf"{_COMMENTS}LEDA\.GRAPH": ("a LEDA graph", "Load it with networkx.read_leda"),
    r"(?:c(?: .*+)?\n|\n)*+p (?:edge|edges|col|sp|max|min|asn|tw) ++\d++ ++\d": (
        "DIMACS",
        "Keep the lines of the edges alone, and set columns=(2, 3)",
    ),
    rf"{_COMMENTS}@(?:nodes|arcs|edges)\s*?\n": ("LEMON's LGF", _AS_CSV),
    rf"(?i){_COMMENTS}@relation .*+\n{_COMMENTS}@attribute": ("Weka's ARFF", _AS_CSV),
    rf"{_COMMENTS}(?:@prefix \S*: *<|<https?://[^>\s]++> <https?://[^>\s]++> .* \.\n)": (
        "RDF",
        f"Load it with rdflib. {_AS_CSV}",
    ),
    r">>(?:graph|sparse)6<<": ("graph6 or sparse6", "Load it with networkx.read_graph6"),
    r"\s*+(?:graph|flowchart) (?:TD|TB|BT|LR|RL);?\n(?!\s*+\{)": ("a Mermaid diagram", _AS_CSV),
    rf"(?:Scopus\n.*+\n)?{_COMMENTS}@[A-Za-z]++\{{": ("BibTeX", _AS_PAPERS),
    r"\s*+TY  - ": ("RIS", _AS_PAPERS),
    r"\s*+PMID- \d": ("PubMed's MEDLINE format", _AS_PAPERS),
    r"FN .*+\nVR \d": ("Web of Science's plain text", _AS_PAPERS),
    rf"{_XML}gxl\b": ("GXL", "Convert it with Graphviz's gxl2gv"),
    rf"{_XML}pathway\b": ("KEGG's KGML", _BY_CYTOSCAPE),
    rf"{_XML}sbml\b": ("SBML", _BY_CYTOSCAPE),
    rf"{_XML}rdf:RDF\b": ("RDF, such as BioPAX", _BY_CYTOSCAPE),
    rf"(?i){_XML}html\b": ("a web page", "Download the data file that it links to"),
}
_MULTINET = re.compile(
    r"(?m)^#(?:TYPE|LAYERS|ACTORS|(?:ACTOR|NODE|VERTEX|EDGE) ATTRIBUTES) *\n[^#]"
)
_SECTION = re.compile(r"\n(\*[A-Za-z][\w ]*+|\[[A-Za-z][\w ]*+\])[,;\t]*+\n(?=[^\n*\[])")
_NAMED_SECTION = r"(?i)\n[#% ]*+({}):?[,;\t ]*+\n(?=[^#%])"
_NODES = re.compile(_NAMED_SECTION.format("nodes|vertices|actors"))
_EDGES = re.compile(_NAMED_SECTION.format("edges|links|arcs|ties"))
_LENGTH = 100_000


def refuse_known_text(text: str) -> None:
    """Refuse a text that starts as another program's format does."""
    start = text[:_LENGTH]
    for sign, (kind, way_out) in _STARTS.items():
        if re.match(sign, start):
            raise InputError(f"this is {kind}, which is not read. {way_out}.")
    if is_infomap_tree(start):
        raise InputError("this is Infomap's tree of modules. Read it with read_communities.")


def refuse_sections(text: str, offset: int) -> None:
    """Refuse a text that has sections after the `offset`, where one table is expected."""
    start = "\n" + text[offset : offset + _LENGTH]
    if "\n#" in start and _MULTINET.search(start) and text.find("\n#EDGES", offset) >= 0:
        raise InputError(
            "this is multinet's MPX, which is not read. Save the rows below #EDGES as a file of "
            "their own, with the header source,target,layer."
        )
    if _is_trivial_graph_format(start):
        raise InputError(
            "this is the Trivial Graph Format, which is not read. Save it from yEd as GraphML, or "
            "set skip_rows to pass the line with #."
        )
    sections = list(dict.fromkeys(_SECTION.findall(start)))
    # The list of nodes may be long.
    if (nodes := _NODES.search(start, 0, 2000)) and (edges := _EDGES.search(text, offset)):
        sections = [nodes[1], edges[1]]
    if len(sections) > 1:
        raise InputError(
            f"the text has sections, such as {sections[0]!r:.40} and {sections[1]!r:.40}, of a "
            f"format that is not read. {_AS_CSV}, or set format='edgelist' if it is one table."
        )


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
