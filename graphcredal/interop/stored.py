"""Options in the forms that an .h5ad file holds, and back."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from graphcredal.belief.saved_form import decode_value, encode_value

#: The one key of a mapping that holds some other value as JSON text.
_TEXT = "graphcredal_json"
_PLAIN = (str, bool, int, float)


def stored(value: Any) -> Any:
    """Keep a plain value or a list of one type of them, and wrap anything else as text."""
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, list) and len({*map(type, value)}) == 1 and isinstance(value[0], _PLAIN):
        return list(value)
    return {_TEXT: json.dumps(encode_value(value))}


def restored(value: Any) -> Any:
    """Undo `stored`, and what a file makes of it: NumPy's scalars and flat arrays."""
    if isinstance(value, Mapping) and list(value) == [_TEXT]:
        return decode_value(json.loads(value[_TEXT]))
    if isinstance(value, np.generic | np.ndarray) and value.ndim < 2:
        return value.tolist()
    return value
