"""The permutation distribution of S in one gap, and its cutoffs (3.3.4)."""

import numpy as np

from .kinds import Integers, Real, Reals

UNSET = -1


def rank(z: Reals, delta: Integers) -> Integers:
    """RANK: ICENS, the censoring flags in the order of the residuals.

    Equal residuals share a place, and the place that they leave empty is UNSET.
    """
    ranked = np.full(len(z), UNSET)
    ranked[(z[:, None] > z).sum(axis=1)] = delta
    return ranked


def dist(sums: Integers, ranked: Integers) -> Integers:
    """DIST: how often each S of (3.2.5) occurs.

    The listing's cell k, entry k - 1 here, counts S = k - n(n-1)/2. So the least possible S
    has no cell, and is dropped (erratum lost-extreme).
    """
    cells = len(ranked) * (len(ranked) - 1)  # NNN
    return np.bincount(sums @ ranked[:-1] + cells // 2, minlength=cells + 1)[1:]


def lower_cutoff(frequencies: Integers, tail: Real) -> int:
    """Labels 105 to 130: the least S that is accepted."""
    return _cells_to_pass(frequencies, frequencies, tail) - len(frequencies) // 2


def upper_cutoff(frequencies: Integers, tail: Real) -> int:
    """Labels 175 to 200: the greatest S that is accepted.

    The sum starts one cell below the top (erratum lost-extreme).
    """
    return len(frequencies) // 2 - _cells_to_pass(frequencies[-2::-1], frequencies, tail)


def _cells_to_pass(cells: Integers, frequencies: Integers, tail: Real) -> int:
    """K: how many of `cells` it takes for their share of all `frequencies` to exceed `tail`."""
    real = type(tail)
    share = cells.cumsum().astype(real) / real(frequencies.sum())  # KCOU / ITOT
    return int(np.argmax(share > tail)) + 1
