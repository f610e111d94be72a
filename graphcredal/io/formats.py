"""The formats of graph files, and telling which one a text has."""

import re
from pkgutil import resolve_name
from typing import NamedTuple

from graphcredal.disk.archives import MATLAB_MAGIC
from graphcredal.errors import InputError
from graphcredal.io.foreign import refuse_known_text, refuse_sections
from graphcredal.io.readers import adjacency_list, gmt, metis, parquet, sif, signatures
from graphcredal.tables.dates import has_dated_rows
from graphcredal.tables.delimited import Head, offset_of
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.matrix_layout import is_matrix
from graphcredal.tables.options import FORMAT_OPTIONS, GROUP_OPTIONS, TEXT_OPTIONS, ReadOptions

#: The options that a table with typed columns has a use for.
FRAME_OPTIONS = ("columns", "weight", *GROUP_OPTIONS)

_SIGNED_LENGTH = 100_000
_MATRIX = (*TEXT_OPTIONS, "header")
_LISTS = ("encoding", "delimiter", "skip_rows", "header", "comments")
_PLAIN, _WITH_ATTRIBUTES = ("encoding",), ("encoding", "weight")


class Format(NamedTuple):
    """What to call a format, how to read it, and a pattern that only its files have."""

    title: str
    #: A module of `readers` and its function, which is loaded for the first such file.
    reader: str
    #: Those of `FORMAT_OPTIONS` that it has a use for.
    takes: tuple[str, ...]
    signature: str | None = None
    #: How the files of a binary format start; its reader takes bytes.
    magic: bytes | None = None

    def read(self, source: str | bytes, options: ReadOptions) -> EdgeTable:
        """Read a file of this format."""
        return resolve_name(f"graphcredal.io.readers.{self.reader}")(source, options)


#: Signatures are tried in this order.
FORMATS = {
    "edgelist": Format("an edge list", "edge_list:read_edge_list", FORMAT_OPTIONS),
    "matrix": Format("a matrix", "matrix:read_cross_table", _MATRIX),
    "incidence": Format("an incidence matrix", "matrix:read_cross_table", _MATRIX),
    "adjlist": Format(
        "an adjacency list", "adjacency_list:read_adjacency_list", _LISTS, adjacency_list.SIGNATURE
    ),
    "sif": Format("SIF", "sif:read_sif", (*_LISTS, "weight")),
    "gmt": Format("GMT", "gmt:read_gmt", ("encoding", "delimiter", "skip_rows")),
    "metis": Format("METIS", "metis:read_metis", ("encoding", "skip_rows")),
    "mtx": Format(
        "Matrix Market", "matrix_market:read_matrix_market", _PLAIN, r"(?i)\A\s*+%%?MatrixMarket"
    ),
    "gexf": Format("GEXF", "gexf:read_gexf", _WITH_ATTRIBUTES, r"(?s)\A\s*+(?:<.*?)?<gexf\b"),
    "xgmml": Format("XGMML", "xgmml:read_xgmml", _WITH_ATTRIBUTES, signatures.XGMML),
    "graphml": Format(
        "GraphML",
        "graphml:read_graphml",
        _WITH_ATTRIBUTES,
        r"\A\s*+<(?:\?xml|(?:\w+:)?graphml\b|!)",
    ),
    "json": Format(
        "JSON",
        "json_graphs:read_json",
        _WITH_ATTRIBUTES,
        r'\A\s*+(?:(?://|#|```)[^\n]*+\s*+)?(?:\{\s*+(?:["}]|//)|\[\s*+[\[{])',
    ),
    "dot": Format("DOT", "dot:read_dot", _WITH_ATTRIBUTES, signatures.DOT),
    "dl": Format(
        "UCINET DL", "dl:read_dl", _PLAIN, r"(?i)\A\s*+dl[\s,]++(?:n[rcm]?[\s=,]++\d|format\b)"
    ),
    "pajek": Format(
        "Pajek", "pajek:read_pajek", _PLAIN, r"(?im)^[ \t]*+\*(?:vertices\b|bipartite \d++$)"
    ),
    "gml": Format(
        "GML",
        "gml:read_gml",
        _WITH_ATTRIBUTES,
        r'(?m)^[ \t]*+(?:[A-Za-z]++ (?:"[^"\n]*+"|[\d.]++) ++)*+graph\s*+\[',
    ),
    "gdf": Format("GDF", "gdf:read_gdf", _WITH_ATTRIBUTES, signatures.GDF),
    "parquet": Format("Parquet", "parquet:read_parquet", FRAME_OPTIONS, magic=parquet.MAGIC),
    # Any other zip archive has been unpacked by now.
    "npz": Format("a SciPy matrix", "arrays:read_npz", (), magic=b"PK\3\4"),
    "npy": Format("a NumPy matrix", "arrays:read_npy", (), magic=signatures.NPY_MAGIC),
    "mat": Format("a MATLAB matrix", "matlab:read_matlab", (), magic=MATLAB_MAGIC),
}
#: These say what a table means, and so they apply to binary files too.
_SHAPES = ("edgelist", "matrix", "incidence")


def binary_format(data: bytes) -> str | None:
    """Tell a binary format by its first bytes."""
    return next((name for name, f in FORMATS.items() if f.magic and data.startswith(f.magic)), None)


def signed_format(text: str) -> str | None:
    """Tell a format that has a signature; delimited text has none."""
    start = text[:_SIGNED_LENGTH]
    signed = (n for n, f in FORMATS.items() if f.signature and re.search(f.signature, start))
    return next(signed, None)


def find_format(source: str | bytes, extension: str, options: ReadOptions) -> str:
    """Tell the format by the content, or check the one that is given."""
    given = options.format
    if isinstance(source, str) and not (given and FORMATS[given].magic):
        return given or _text_format(source, extension, options)
    found = binary_format(source) if isinstance(source, bytes) else None
    shapes = _SHAPES if found == "parquet" else _SHAPES[1:]
    if found is None or given not in (None, found, *shapes):
        kind = FORMATS[found].title if found else "text"
        raise InputError(f"this is {kind}, so format={given!r} does not fit. Leave format out.")
    return found


def refuse_unused(format: str, options: ReadOptions) -> None:
    """Refuse an option that the format, or the shape that is given for it, has no use for."""
    for own in (FORMATS[format], FORMATS[options.format or format]):
        options.refuse([name for name in FORMAT_OPTIONS if name not in own.takes], own.title)


def check_frame_options(options: ReadOptions) -> None:
    """Refuse the options that only a file has a use for."""
    unused = [name for name in FORMAT_OPTIONS if name not in FRAME_OPTIONS]
    options.refuse([*unused, "sheet", "member", "max_bytes"], "A data frame")
    if options.format not in (None, *_SHAPES):
        options.refuse(["format"], "A data frame")
    refuse_unused("parquet", options)


def _text_format(text: str, extension: str, options: ReadOptions) -> str:
    """Tell the format of a text. The extension only settles a close call, and names GMT."""
    # With these options, the file is read as the table that they describe.
    if extension == gmt.EXTENSION and not (options.columns or options.asks_for_groups()):
        return "gmt"
    if not options.skip_rows:
        refuse_known_text(text)
    if name := signed_format(text):
        return name
    refuse_sections(text, offset_of(text, options.skip_rows))
    if options.columns or options.names_weights() or options.asks_for_groups():
        return "edgelist"
    if metis.is_metis(text, extension, options):
        return "metis"
    head = Head.of(text, options)
    if is_matrix(head):
        return "matrix"
    if extension not in (".sif", ".adjlist") and has_dated_rows([row.fields for row in head.rows]):
        return "edgelist"
    if sif.is_sif(head, extension):
        return "sif"
    return "adjlist" if adjacency_list.is_adjacency_list(head, extension) else "edgelist"
