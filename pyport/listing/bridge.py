"""Each routine on its own, taking and returning plain lists. Places and items count from 1."""

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as given
from . import combinations, distribution, permutations, responses, steps, variance
from .generator import RandomStream
from .kinds import Integers, Reals, kind

_LARGEST_N = 200


def rndmf(count: int) -> list[float]:
    """The first `count` draws of a run."""
    count = given.whole_number("count", count, 1, 1_000_000)
    return list(RandomStream(np.float32).rndmf(count).tolist())


def fix_up(
    x: ArrayLike, y: ArrayLike, delta: ArrayLike, *, precision: str = "single"
) -> list[float]:
    """COMMENT 1: y with coincident points nudged apart."""
    (x, y), delta = _points(1, precision, delta, x=x, y=y)
    return list(responses.fix_up(x, y, delta, RandomStream(kind(precision)))[0].tolist())


def switch(k: int, j: int, arrangement: ArrayLike) -> list[int]:
    """SWITCH: the travelling item steps right, into place `k` of the last `j` - 1."""
    items = _items(arrangement, 1)
    j = given.whole_number("j", j, 2, len(items) + 1)
    permutations.switch(given.whole_number("k", k, 1, j - 1), j, items)
    return items


def shunt(j: int, arrangement: ArrayLike) -> list[int]:
    """SHUNT: `j` items slide one step right, over the last."""
    items = _items(arrangement, 2)
    permutations.shunt(given.whole_number("j", j, 1, len(items) - 1), items)
    return items


def xcalc(arrangement: ArrayLike, x: ArrayLike, *, precision: str = "single") -> list[int]:
    """XCALC: one row of ISUMX, the inner sums of (3.2.5) with x in that arrangement."""
    x = given.vector("x", x, kind(precision))
    items = given.whole_numbers("arrangement", arrangement, 1, len(x))
    given.common_length((2, _LARGEST_N), arrangement=items, x=x)
    return list(permutations.xcalc(items[None], x)[0].tolist())


def sam(places: ArrayLike, n: int) -> list[int]:
    """SAM: one row of ISUMX when x is 1 at `places` and 0 at the rest of the `n`."""
    n = given.whole_number("n", n, 2, _LARGEST_N)
    places = given.whole_numbers("places", places, 1, n)
    given.common_length((1, n), places=places)
    return list(combinations.sam(places[None], n)[0].tolist())


def order(
    slopes: ArrayLike, changes: ArrayLike, *, precision: str = "single"
) -> tuple[list[float], list[int]]:
    """ORDER: the slopes sorted, and the changes moved with them."""
    slopes = given.vector("slopes", slopes, kind(precision))
    changes = given.whole_numbers("changes", changes, 1 - 2**31, 2**31 - 1)
    given.common_length((1, 20_000), slopes=slopes, changes=changes)
    slopes, changes = steps.order(slopes, changes)
    return slopes.tolist(), changes.tolist()


def comp(x: ArrayLike, z: ArrayLike, delta: ArrayLike, *, precision: str = "single") -> int:
    """COMP: S of (3.2.3) at residuals `z`."""
    (x, z), delta = _points(1, precision, delta, x=x, z=z)
    return steps.comp(x, z, delta)


def rank(z: ArrayLike, delta: ArrayLike, *, precision: str = "single") -> list[int]:
    """RANK: ICENS, the censoring flags in the order of the residuals `z`."""
    (z,), delta = _points(1, precision, delta, z=z)
    ranked: list[int] = distribution.rank(z, delta).tolist()
    if distribution.UNSET in ranked:
        raise ValueError("z has equal residuals, for which RANK leaves ICENS unset")
    return ranked


def dist(sums: ArrayLike, ranked: ArrayLike) -> list[int]:
    """DIST: IF, whose k-th cell counts the rows of ISUMX that give S = k - n(n-1)/2."""
    ranked = given.whole_numbers("ranked", ranked, 0, 1)
    n = given.common_length((2, _LARGEST_N), ranked=ranked)
    sums = given.whole_numbers("sums", sums, 1 - n, n - 1, ndim=2)
    if sums.shape[1] != n - 1 or sums.size == 0 or (abs(sums) + np.arange(n - 1) >= n).any():
        raise ValueError("sums must be rows from xcalc or sam, for as many points as ranked has")
    return list(distribution.dist(sums, ranked).tolist())


def coef(x: ArrayLike, *, precision: str = "single") -> tuple[float, float]:
    """COEF: the two factors of (3.4.2) that depend on x alone."""
    x = given.vector("x", x, kind(precision))
    given.common_length((3, _LARGEST_N), x=x)
    coef1, coef2 = variance.coef(x)
    return float(coef1), float(coef2)


def var(
    z: ArrayLike,
    delta: ArrayLike,
    coef1: float,
    coef2: float,
    normal: float,
    *,
    precision: str = "single",
) -> tuple[float, float]:
    """VAR: the cutoff `normal` standard deviations below zero, and the variance (3.4.2)."""
    (z,), delta = _points(3, precision, delta, z=z)
    real = kind(precision)
    factors = given.scalar("coef1", coef1, real), given.scalar("coef2", coef2, real)
    with np.errstate(all="ignore"):
        cutoff, spread, _ = variance.var(z, delta, *factors, given.scalar("normal", normal, real))
    if np.isnan(spread) or spread < 0:
        raise ValueError("coef1 and coef2 give a negative variance; take them from coef")
    return float(cutoff), float(spread)


def _points(
    fewest: int, precision: str, delta: ArrayLike, **columns: ArrayLike
) -> tuple[list[Reals], Integers]:
    reals = {name: given.vector(name, column, kind(precision)) for name, column in columns.items()}
    flags = given.whole_numbers("delta", delta, 0, 1)
    given.common_length((fewest, _LARGEST_N), **reals, delta=flags)
    return list(reals.values()), flags


def _items(arrangement: ArrayLike, fewest: int) -> list[int]:
    items = given.whole_numbers("arrangement", arrangement, 0, _LARGEST_N)
    given.common_length((fewest, _LARGEST_N), arrangement=items)
    return list(items.tolist())
