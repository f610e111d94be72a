"""MATLAB's ``.mat``, versions 5 to 7.

SciPy's own reader allocates whatever a file claims, and can crash the process on a damaged one.
"""

import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from graphcredal.disk.archives import CHUNK, CUT_SHORT, check_size, naming_damage
from graphcredal.disk.files import check_nesting
from graphcredal.errors import InputError, warn
from graphcredal.io.readers.arrays import array_table, check_shape, compressed
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.options import ReadOptions

_HEADER_BYTES, _MOST_FIELDS = 128, 10_000
# The codes of the types of elements, and of the classes of arrays.
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_ARRAY, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _DENSE = 2, 5, range(6, 16)
_LOGICAL, _COMPLEX, _BYTES = 0x200, 0x800, 2
_DAMAGE = (ValueError, LookupError, struct.error, zlib.error)
_USUAL_NAMES = ("a", "adj", "adjacency", "network", "problem.a")

_Element = tuple[int, memoryview]


class _Matrix(NamedTuple):
    shape: tuple[int, ...]
    is_sparse: bool
    elements: list[_Element]


def read_matlab(data: bytes, options: ReadOptions) -> EdgeTable:
    """Read the file's matrix, which may be a field of a struct; nodes are named from 1."""
    file = _File(data, options.max_bytes)
    with naming_damage(CUT_SHORT.format("MATLAB"), _DAMAGE):
        matrices = dict(file.matrices())
        shape, is_sparse, elements = matrices[_chosen(matrices, options.member)]
        size, parts = check_shape(shape), list(map(file.numbers, elements))
        if is_sparse:
            rows, starts, values = parts
            count = int(starts[-1])
            matrix = compressed("csc", (values[:count], rows[:count], starts), size)
        else:
            matrix = parts[0].reshape(size, order="F")
    return array_table(matrix, 1, options)


def _chosen(matrices: dict[str, _Matrix], wanted: str | None) -> str:
    """Pick the matrix that is asked for, the only square one, or one with a usual name."""
    tables = [name for name, matrix in matrices.items() if min(matrix.shape) > 1]
    found = [name for name in tables if len(set(matrices[name].shape)) == 1] or tables
    usual = [name for name in tables if name.lower() in _USUAL_NAMES]
    if wanted in matrices:
        return str(wanted)
    if wanted is None and len(usual or found) == 1:
        if others := [name for name in found if name not in (usual or found)]:
            listed = f"{', '.join(others):.300}"
            warn(f"The matrix {usual[0]} is read, and not {listed}. Set member for another.")
        return (usual or found)[0]
    if not tables:
        raise InputError("this MATLAB file holds no matrix of real numbers, outside cell arrays.")
    raise InputError(f"the file holds {', '.join(tables):.300}. Set member to the one to read.")


class _File:
    """Walks through the tagged elements, without copying them."""

    def __init__(self, data: bytes, max_bytes: int) -> None:
        self.body, self.max_bytes = memoryview(data)[_HEADER_BYTES:], max_bytes
        self.order = ">" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"MI" else "<"
        self.unpacked = 0

    def matrices(self) -> Iterator[tuple[str, _Matrix]]:
        for kind, body in self.elements(self.body):
            if kind == _COMPRESSED:
                self.measure(body)
        for kind, body in self.elements(self.body):
            if kind == _COMPRESSED:
                kind, body = next(self.elements(memoryview(zlib.decompress(body))), (0, body))
            if kind == _ARRAY:
                yield from self.within(body, "", 1)

    def measure(self, packed: memoryview) -> None:
        """Unpack and keep nothing, so that a file that unpacks too far costs no memory."""
        stream, step = zlib.decompressobj(), CHUNK >> 10
        for start in range(0, len(packed), step):
            self.unpacked += len(stream.decompress(packed[start : start + step]))
            check_size(self.unpacked, self.max_bytes)

    def within(self, body: memoryview, field: str, depth: int) -> Iterator[tuple[str, _Matrix]]:
        check_nesting(depth)
        if not body:
            return
        flags, *rest = islice(self.elements(body), _MOST_FIELDS)
        code = int(self.numbers(flags)[0])
        kind = code & 0xFF
        if code & _COMPLEX or kind not in (_STRUCT, _SPARSE, *_DENSE):
            return
        shape, name = tuple(self.numbers(rest[0]).tolist()), field or _text(rest[1][1])
        if kind == _SPARSE and code & _LOGICAL and len(rest[4][1]) < len(rest[2][1]):
            # MATLAB writes a byte for each of these values, and tags them as doubles.
            rest[4] = _BYTES, rest[4][1]
        if kind != _STRUCT and len(shape) == 2 and name:
            yield name, _Matrix(shape, kind == _SPARSE, rest[2:])
        elif kind == _STRUCT and shape == (1, 1):
            width, names = int(self.numbers(rest[2])[0]), rest[3][1]
            for place, (_, inner) in enumerate(rest[4:]):
                own = _text(names[place * width : (place + 1) * width])
                yield from self.within(inner, f"{name}.{own}", depth + 1)

    def elements(self, data: memoryview) -> Iterator[_Element]:
        place = 0
        while place < len(data):
            kind, size = struct.unpack_from(self.order + "II", data, place)
            if kind >> 16:
                # Up to four bytes share a word with their tag.
                yield kind & 0xFFFF, data[place + 4 : place + 4 + min(kind >> 16, 4)]
                size = 0
            elif not kind or place + 8 + size > len(data):
                raise ValueError("an element has no type, or runs past the end")
            else:
                yield kind, data[place + 8 : place + 8 + size]
            place += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def numbers(self, element: _Element) -> np.ndarray:
        return np.frombuffer(element[1], self.order + _TYPES[element[0]])


def _text(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode("latin-1")
