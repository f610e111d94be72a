"""Attribute values of any kind, as sets of tokens that nodes can share."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, incidence, is_missing

_NUMBER_BINS, _VECTOR_BINS, _VECTOR_AXES = 8, 4, 8


def token_matrix(name: str, values: Sequence[Any]) -> sparse.csr_array:
    """Give nodes × tokens, without the tokens that only one node has."""
    present = [row for row, value in enumerate(values) if not is_missing(value)]
    given = [values[row] for row in present]
    tokens: list[Any] = [()] * len(values)
    for row, own in zip(present, _tokens(name, given), strict=True):
        tokens[row] = own
    numbers: dict[Hashable, int] = {}
    try:
        rows = [[numbers.setdefault(token, len(numbers)) for token in own] for own in tokens]
    except TypeError as error:
        raise InputError(f"The attribute {name!r} holds values that cannot be compared.") from error
    matrix = incidence(rows, len(numbers))
    return matrix[:, np.flatnonzero(matrix.sum(axis=0) > 1)]


def _tokens(name: str, values: list[Any]) -> Iterable[Any]:
    kinds = set(map(type, values))
    if all(issubclass(kind, Real) for kind in kinds):
        numbers = np.array(values, float)
        bins = _bins(numbers, _NUMBER_BINS).tolist()
        # Whole numbers may be codes, and then only equal ones are alike.
        is_coded = (numbers == numbers.round()).all()
        if is_coded and len(np.unique(numbers)) <= 2 * _NUMBER_BINS:
            return zip(numbers.tolist())
        return zip(map(str, bins), numbers.tolist(), strict=True) if is_coded else zip(bins)
    if all(issubclass(kind, list | tuple | np.ndarray) for kind in kinds):
        vectors = _as_vectors(name, values)
        if vectors is not None:
            return _vector_tokens(vectors)
    if kinds == {str}:
        return zip(values)
    return [
        sorted(dict.fromkeys(value), key=repr) if _is_several(value) else [value]
        for value in values
    ]


def _is_several(value: Any) -> bool:
    return isinstance(value, set | frozenset | list | tuple | np.ndarray | Mapping)


def _as_vectors(name: str, values: list[Any]) -> Floats | None:
    """Give equally long lists of numbers as an array; any other lists are tags."""
    if len(set(map(len, values))) == 1 and (array := np.array(values, object)).ndim == 2:
        return array.astype(float) if all(isinstance(x, Real) for x in array.flat) else None
    if any(isinstance(x, float) and not x.is_integer() for value in values for x in value):
        raise InputError(f"The vectors in the attribute {name!r} differ in length.")
    return None


def _vector_tokens(vectors: Floats) -> Iterable[Any]:
    is_finite = np.isfinite(vectors)
    if (vectors[is_finite] >= 0).all() and (vectors == 0).mean() > 0.5:
        return [np.flatnonzero(row > 0).tolist() for row in vectors]
    vectors = np.where(is_finite, vectors, 0)
    vectors = (vectors - vectors.sum(axis=0) / np.maximum(is_finite.sum(axis=0), 1)) * is_finite
    if vectors.shape[1] > _VECTOR_AXES:
        vectors = vectors / (vectors.std(axis=0) + 1e-300)
        vectors = vectors @ np.linalg.eigh(vectors.T @ vectors)[1][:, -_VECTOR_AXES:]
    bins = [
        _bins(axis, _VECTOR_BINS) + place * _VECTOR_BINS for place, axis in enumerate(vectors.T)
    ]
    return np.transpose(bins).reshape(len(vectors), -1).tolist()


def _bins(numbers: Floats, count: int) -> np.ndarray:
    """Sort numbers into equally full ranges; equal values share one."""
    return np.searchsorted(np.sort(numbers), numbers) * count // len(numbers)
