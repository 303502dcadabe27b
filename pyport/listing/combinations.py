"""Appendix B: when x is 0 or 1, only the places of the ones matter (section 3.5)."""

import itertools

import numpy as np

from .kinds import Integers


def combination_sums(n: int, treated: int) -> Integers:
    """ISUMX: one row for each choice of `treated` (M) places, in the order of loops 500 to 590."""
    return sam(np.array(list(itertools.combinations(range(1, n + 1), treated))), n)


def sam(places: Integers, n: int) -> Integers:
    """SAM for each row: the inner sums of (3.2.5) when the ones stand at `places`."""
    x = np.zeros((len(places), n), dtype=np.int64)  # IX
    np.put_along_axis(x, places - 1, 1, axis=1)
    ones_later = x[:, :0:-1].cumsum(axis=1)[:, ::-1]  # ITOT
    later = np.arange(n - 1, 0, -1)  # J
    sums: Integers = ones_later - x[:, :-1] * later
    return sums
