"""Reading a dissimilarity matrix from delimited text or a NumPy file."""

import numpy as np

from graphcredal.disk import files
from graphcredal.errors import InputError
from graphcredal.io.content import read_content
from graphcredal.io.readers.arrays import npy_array
from graphcredal.io.readers.signatures import NPY_MAGIC
from graphcredal.support.arrays import Floats
from graphcredal.support.checks import strict_options
from graphcredal.tables.delimited import Head
from graphcredal.tables.dissimilarity_layout import dissimilarities_in
from graphcredal.tables.matrices import NamedMatrix, named_matrix, square_from_condensed
from graphcredal.tables.options import TEXT_OPTIONS, ReadOptions


@strict_options
def read_matrix(
    path: files.PathLike,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_rows: int = 0,
    sheet: str | int | None = None,
    member: str | None = None,
    max_bytes: int = files.MAX_BYTES,
) -> NamedMatrix:
    r"""Read a square matrix: text or Excel, whole or a triangle, named or not; or ``.npy``.

    Parameters
    ----------
    path, encoding, delimiter, decimal, skip_rows, sheet, member, max_bytes
        As for `read_graph`.

    Returns
    -------
    ndarray
        With the attribute ``names``, a list or None. Results on it speak in those names.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("D.csv").write_text(",a,b\na,0\nb,3,0\n")
    >>> D = read_matrix("D.csv")
    >>> D.names, D.tolist()
    (['a', 'b'], [[0.0, 3.0], [3.0, 0.0]])
    """
    # At this point, the local names are the arguments.
    given = {name: value for name, value in locals().items() if name != "path"}
    options = ReadOptions(**given).checked()
    with files.naming(path):
        content = read_content(path, options)
        content.warn_of_unread(options)
        if content.data.startswith(NPY_MAGIC):
            options.refuse(TEXT_OPTIONS, "a NumPy matrix")
            names, matrix = None, _from_npy(content.data)
        else:
            head = Head.of(content.text(encoding), content.settled(options))
            names, matrix = dissimilarities_in(head)
    # A triangle is often saved with zeros for the other half.
    if not np.triu(matrix, 1).any() or not np.tril(matrix, -1).any():
        matrix = matrix + matrix.T - np.diag(matrix.diagonal())
    return named_matrix(matrix, names)


def _from_npy(data: bytes) -> Floats:
    matrix = npy_array(data).astype(float)
    if matrix.ndim == 1:
        return square_from_condensed(matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a dissimilarity matrix must be square, got shape {matrix.shape}.")
    return matrix
