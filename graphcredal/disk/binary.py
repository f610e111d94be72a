"""Naming a binary format that is not read."""

import re

from graphcredal.errors import InputError

_STARTS = {
    "an old or a locked Excel file": rb"\xd0\xcf\x11\xe0",
    "a Python pickle (never loaded, since it can run code)": rb"\x80[\x02-\x05][\x95\x8ac(}\]]",
    "a MATLAB 7.3 file (one saved with -v7 is read)": rb"MATLAB 7\.3",
    "an HDF5 file (h5py loads it)": rb"\x89HDF\r\n",
    "an Arrow or Feather file": rb"ARROW1\0|FEA1.*\0",
    "an SQLite database": rb"SQLite format 3\0",
    "R data": rb"X\n\0\0\0[\x02\x03]|RD[XB][23]\n",
    "a Zstandard, LZ4, 7-Zip or RAR archive": rb'\(\xb5/\xfd|\x04"M\x18|7z\xbc\xaf|Rar!\x1a',
    "a PDF document": rb"%PDF-\d",
    "Parquet, MATLAB or NumPy data": rb"PAR1\x15|MATLAB 5\.0|\x93NUMPY|PK\x03\x04.{26}\w+\.npy",
}
#: A member that only the zip archives of another program have.
_OWN_MEMBER = r"content\.xml|xl/workbook\.bin|word/document\.xml|Project_xml|[^/]+/data\.pkl"


def not_read(kind: str) -> str:
    """Give the one message for a format that is not read."""
    return (
        f"this is {kind}, which is not read here. Open it with its own program or library, and "
        "save the edges or the groups as .csv."
    )


def refuse_known_binary(data: bytes) -> None:
    """Refuse bytes that start as a known binary format does."""
    for kind, sign in _STARTS.items():
        if re.match(sign, data[:200], re.DOTALL):
            raise InputError(not_read(kind))


def refuse_known_zip(members: list[str]) -> None:
    """Refuse a zip archive that is another program's own format."""
    if any(map(re.compile(_OWN_MEMBER).fullmatch, members)):
        raise InputError(not_read("a file of OpenDocument, Office, Gephi or PyTorch"))
