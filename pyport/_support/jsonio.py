"""Strict JSON, in which infinite and undefined numbers travel as "inf", "-inf" and "nan"."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """`value` with arrays as lists, numpy scalars as Python's, and non-finite numbers as text."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def dumps(value: Any, *, indent: int | None = None) -> str:
    """One JSON document; on one line unless `indent` is given."""
    return json.dumps(plain(value), indent=indent, allow_nan=False)
