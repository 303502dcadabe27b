"""What the programs do to y before any slope is formed."""

import math

import numpy as np

from .generator import RandomStream
from .kinds import Integers, Reals


def fix_up(x: Reals, y: Reals, delta: Integers, stream: RandomStream) -> tuple[Reals, bool]:
    """COMMENT 1: part coincident points, so that (3.2.5) may assume distinct residuals.

    An event moves down and a censored value up, which keeps their known order.
    Also tells whether any two points coincided.
    """
    y = y.copy()
    nudged = False
    for i in range(len(x) - 1):
        if ((x[i + 1 :] == x[i]) & (y[i + 1 :] == y[i])).any():
            nudge = (stream.rndmf(1)[0] + 0.1) / 10000
            y[i] = y[i] - nudge if delta[i] == 1 else y[i] + nudge
            nudged = True
    return y, nudged


def logarithm(y: Reals) -> Reals:
    """LOG10, taken in double precision and rounded once. numpy's differs from the C library's."""
    return np.array([math.log10(value) for value in y.tolist()], dtype=y.dtype)
