"""The saved forms of a credal partition and of a hierarchy: versioned JSON.

Saved results must open in every later release. To change the layout, raise its version, keep
reading the older ones, and add a sample file of the new one to the tests.
"""

import json
import math
from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from graphcredal.disk.files import parse_json
from graphcredal.errors import InputError, InputTypeError

FORMAT = "graphcredal.CredalPartition"
#: Version 2 adds dates, 3 shares and labels, 4 caveats, and 5 null for a medoid and a meaning of
#: sets that the method does not imply. A result gets the lowest that holds it.
VERSION = 5
LEVELS_FORMAT = "graphcredal.Hierarchy"
LEVELS_VERSION = 1
RUN_FIELDS = {
    "method": str,
    "params": dict,
    "objective": float | int,
    "n_iter": int,
    "converged": bool,
    "details": dict,
}
#: A sparse array is saved as three lists: where each row starts, the columns and the values.
_MASS_FIELDS = "mass_offsets", "mass_sets", "mass_values"
_SHARE_FIELDS = "share_offsets", "share_communities", "share_values"


def dumps(parts: dict[str, Any]) -> str:
    """Turn the arguments of `CredalPartition` into JSON, one field a line."""
    return _lines(_document(parts))


def loads(text: str) -> dict[str, Any]:
    """Turn saved JSON back into the arguments of `CredalPartition`."""
    return _read(parse_json(text), FORMAT, VERSION, _read_parts)


def dumps_levels(levels: list[dict[str, Any]], stability: list[float], best: int) -> str:
    """Turn a hierarchy into JSON, in which each level is a saved result of its own."""
    head = {"format": LEVELS_FORMAT, "version": LEVELS_VERSION}
    return _lines(
        head | {"best": best, "stability": stability, "levels": [*map(_document, levels)]}
    )


def loads_levels(text: str) -> tuple[list[dict[str, Any]], list[float], int]:
    """Turn saved JSON back into the arguments of `dumps_levels`."""

    def read(document: dict[str, Any]) -> Any:
        levels = [_read(level, FORMAT, VERSION, _read_parts) for level in document["levels"]]
        return levels, list(document["stability"]), document["best"]

    return _read(parse_json(text), LEVELS_FORMAT, LEVELS_VERSION, read)


def _document(parts: dict[str, Any]) -> dict[str, Any]:
    tags = set[str]()
    # The record may name a source by any object, whose text will do.
    fields = {name: _encode(parts[name], tags, str) for name in RUN_FIELDS}
    fields |= {name: _encode(parts[name], tags) for name in ("medoids", "nodes")}
    fields["focal_sets"] = parts["focal_sets"]
    fields |= _sparse_fields(parts["masses"], _MASS_FIELDS)
    version = 2 if tags else 1
    if "shares" in parts:
        version, fields = 3, fields | _sparse_fields(parts["shares"], _SHARE_FIELDS)
    if "labels" in parts:
        version, fields = 3, fields | {"labels": parts["labels"]}
    if "caveats" in parts:
        version, fields = 4, fields | {"caveats": parts["caveats"]}
    if "set_meaning" in parts:
        version, fields = 5, fields | {"set_meaning": parts["set_meaning"]}
    if None in parts["medoids"]:
        version = 5
    return {"format": FORMAT, "version": version, **fields}


def _sparse_fields(matrix: csr_array, names: tuple[str, str, str]) -> dict[str, list[Any]]:
    arrays = matrix.indptr, matrix.indices, matrix.data
    return {name: array.tolist() for name, array in zip(names, arrays, strict=True)}


def _lines(document: dict[str, Any]) -> str:
    fields = (f'"{name}": {json.dumps(value, default=int)}' for name, value in document.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _read(document: Any, kind: str, newest: int, read: Callable[[dict[str, Any]], Any]) -> Any:
    """Check a document's format and version, and name any damage that `read` meets."""
    found = document.get("format") if isinstance(document, dict) else None
    if found not in (FORMAT, LEVELS_FORMAT):
        raise InputError("this is not a saved graphcredal result.")
    if found != kind:
        name = found.removeprefix("graphcredal.")
        raise InputError(f"this is a saved {name}; open it with {name}.load.")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f"the saved result is damaged: its version is {version!r}.")
    if version > newest:
        raise InputError(
            f"this result has format version {version}, newer than the {newest} that this "
            "release reads. Upgrade graphcredal to open it."
        )
    try:
        return read(document)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"the saved result is damaged: {error} is missing or unknown.") from error
    except (TypeError, ValueError, OverflowError, AttributeError) as error:
        raise InputError(f"the saved result is damaged: {error}.") from error


def _read_parts(document: dict[str, Any]) -> dict[str, Any]:
    parts = {}
    for name, kind in {**RUN_FIELDS, "nodes": list, "medoids": list}.items():
        parts[name] = decode_value(document[name])
        if not isinstance(parts[name], kind):  # type: ignore[arg-type]
            raise TypeError(f"{name} has the wrong type")
    hash((*parts["nodes"], *parts["medoids"], float(parts["objective"])))
    sets = [_whole_numbers(members, "focal_sets") for members in document["focal_sets"]]
    size, count = len(parts["nodes"]), len(parts["medoids"])
    parts |= {"focal_sets": sets, "masses": _read_sparse(document, _MASS_FIELDS, size, len(sets))}
    if document.keys() & _SHARE_FIELDS:
        parts["shares"] = _read_sparse(document, _SHARE_FIELDS, size, count)
    if "labels" in document:
        parts["labels"] = _whole_numbers(document["labels"], "labels")
    parts["set_meaning"] = document.get("set_meaning")
    parts["caveats"] = document.get("caveats", [])
    if not isinstance(parts["caveats"], list) or not set(map(type, parts["caveats"])) <= {str}:
        raise TypeError("caveats must list codes")
    return parts


def _read_sparse(
    document: dict[str, Any], names: tuple[str, str, str], height: int, width: int
) -> csr_array:
    offsets, columns = (np.array(_whole_numbers(document[n], n), np.int64) for n in names[:2])
    values = np.array(document[names[2]], float)
    # SciPy trusts these arrays, and reads out of bounds where they are wrong.
    if offsets[-1:].tolist() != [len(columns)] or (np.diff(offsets) < 0).any():
        raise ValueError(f"{names[0]} does not fit {names[1]}")
    if ((columns < 0) | (columns >= width)).any():
        raise ValueError(f"{names[1]} names one that is not listed")
    return csr_array((values, columns, offsets), shape=(height, width))


def _whole_numbers(values: Any, name: str) -> list[int]:
    if not isinstance(values, list) or not set(map(type, values)) <= {int}:
        raise TypeError(f"{name} must list whole numbers")
    return values


def encode_value(value: Any) -> Any:
    """Give any value in a form that JSON holds; what has no such form becomes its text."""
    return _encode(value, set(), str)


def _encode(value: Any, newer_tags: set[str], otherwise: Callable[[Any], str] | None = None) -> Any:
    """Tag what JSON has no type for, as an object with one key; note the tags of version 2."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or isinstance(value, int | str | float):
        return value
    encode = partial(_encode, newer_tags=newer_tags, otherwise=otherwise)
    if isinstance(value, list):
        return list(map(encode, value))
    if isinstance(value, tuple):
        return {"tuple": list(map(encode, value))}
    if isinstance(value, frozenset):
        return {"frozenset": sorted(map(encode, value), key=repr)}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    if isinstance(value, dict):
        return {"dict": [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, date):
        newer_tags.add(tag := "datetime" if isinstance(value, datetime) else "date")
        return {tag: value.isoformat()}
    if otherwise:
        return otherwise(value)
    raise InputTypeError(
        f"Cannot save {value!r}, a {type(value).__name__}. Nodes must be numbers, strings, bytes, "
        "dates, or tuples or frozensets of those; relabel them with networkx.relabel_nodes."
    )


def decode_value(value: Any) -> Any:
    """Undo `encode_value`."""
    if isinstance(value, list):
        return [decode_value(item) for item in value]
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    return _TAGS[tag](decode_value(content))


_TAGS: dict[str, Any] = {
    "float": float,
    "tuple": tuple,
    "frozenset": frozenset,
    "bytes": bytes.fromhex,
    "dict": dict,
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
}
