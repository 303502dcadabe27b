"""Loads the two compiled builds of the same Fortran source."""

from importlib import import_module
from typing import Any

try:
    _BUILDS = {name: import_module(f"fortran_ref._{name}").bridge for name in ("single", "double")}
except ImportError as error:
    raise ImportError(
        f"the Fortran reference is not available ({error}); "
        "install gfortran, then install censlope again"
    ) from error


def build(precision: str) -> Any:
    """The module `bridge` of bridge.f90, compiled in that precision."""
    if not isinstance(precision, str) or precision not in _BUILDS:
        raise ValueError(f"precision must be 'single' or 'double', not {precision!r}")
    return _BUILDS[precision]
