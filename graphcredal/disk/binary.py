"""Naming a binary format that is not read, with a way to convert it."""

import re

from graphcredal.errors import InputError

_AS_CSV = "and save the edges as .csv"
_UNPACK = "Unpack it first"
_AS_GRAPH = "It is read as a graph, but not here. Save it as .csv"
_KINDS = {
    rb"\xd0\xcf\x11\xe0": ("an old or a locked Excel file", "Save it as plain .xlsx or .csv"),
    rb"\x80[\x02-\x05][\x95\x8ac(}\]]": (
        "a Python pickle, which is never loaded, since it can run code",
        "If you trust it, load it yourself and pass the graph",
    ),
    rb"MATLAB 7\.3": ("a MATLAB 7.3 file", "Save it again with save(file, 'A', '-v7')"),
    rb"\x89HDF\r\n": ("an HDF5 file, such as .h5 or .h5ad", f"Load it with h5py, {_AS_CSV}"),
    rb"ARROW1\0|FEA1.*\0": (
        "an Arrow or Feather file",
        "Pass the table from pyarrow.feather.read_table, or save it as Parquet",
    ),
    rb"SQLite format 3\0": ("an SQLite database", f"Open it with sqlite3, {_AS_CSV}"),
    rb"X\n\0\0\0[\x02\x03]|RD[XB][23]\n": ("R data", f"Load it in R, {_AS_CSV} with write.csv"),
    rb"\xe2\x9b\xbe gt": ("a graph-tool file", "Load it with graph-tool, and save it as GraphML"),
    rb"<stata_dta>": ("a Stata file", f"Load it with pandas.read_stata, {_AS_CSV}"),
    rb"\$FL[23]@": ("an SPSS file", f"Load it with pandas.read_spss, {_AS_CSV}"),
    rb"Obj\x01": ("an Avro file", f"Load it with polars.read_avro, {_AS_CSV}"),
    rb"ORC[^\0]{0,60}\0\0": ("an ORC file", f"Load it with pandas.read_orc, {_AS_CSV}"),
    rb"\x28\xb5\x2f\xfd": ("packed with Zstandard", _UNPACK),
    rb"\x04\x22\x4d\x18": ("packed with LZ4", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", _UNPACK),
    rb"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    rb"%PDF-\d": ("a PDF document", "Export the data behind it as .csv"),
    rb"\x89PNG\r\n|\xff\xd8\xff": ("a picture", "Export the data behind it as .csv"),
    rb"PAR1\x15": ("a Parquet file", _AS_GRAPH),
    rb"MATLAB 5\.0 MAT": ("a MATLAB file", _AS_GRAPH),
    rb"\x93NUMPY|PK\x03\x04.{26}\w+\.npy": ("a NumPy file", _AS_GRAPH),
}
#: Zip archives of other programs, by a member that only they have.
_ZIPPED = {
    r"content\.xml": ("an OpenDocument spreadsheet", "Save it as .xlsx or .csv"),
    r"xl/workbook\.bin": ("a binary Excel workbook", "Save it as .xlsx or .csv"),
    r"word/document\.xml": ("a Word document", "Copy its table to a spreadsheet"),
    r"Project_xml": ("a Gephi project", "Export its graph from Gephi as GEXF"),
    r"[^/]+/data\.pkl": ("a PyTorch file", f"Load it with torch.load, {_AS_CSV}"),
}


def refuse_known_binary(data: bytes) -> None:
    """Refuse bytes that start as a known binary format does."""
    for sign, (kind, way_out) in _KINDS.items():
        if re.match(sign, data[:200], re.DOTALL):
            raise InputError(f"this is {kind}. {way_out}.")


def refuse_known_zip(members: list[str]) -> None:
    """Refuse a zip archive that is another program's own format."""
    for sign, (kind, way_out) in _ZIPPED.items():
        if any(map(re.compile(sign).fullmatch, members)):
            raise InputError(f"this is {kind}, which is not read. {way_out}.")
