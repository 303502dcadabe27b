"""Chapter Three's definitions by brute force, in fractions. It shares nothing with the package."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from statistics import NormalDist

import numpy as np


def exact(values):
    return [Fraction(str(value)) for value in values]


def kinds_of(event, censoring="right"):
    sides = [censoring] * len(event) if isinstance(censoring, str) else censoring
    return ["event" if observed else side for observed, side in zip(event, sides, strict=True)]


def definitely_above(z_i, kind_i, z_j, kind_j):
    if kind_i == "left" or kind_j == "right":
        return False
    return z_i > z_j or (z_i == z_j and not kind_i == kind_j == "event")


def eta(x, y, kinds, b):
    rows = [(v - b * u, kind) for u, v, kind in zip(x, y, kinds, strict=True)]
    above = np.array([[definitely_above(*i, *j) for j in rows] for i in rows], dtype=int)
    return above - above.T


def signs(x):
    return np.array([[(u > v) - (u < v) for v in x] for u in x])


def statistic(x, scores):
    return int((signs(x) * scores).sum()) // 2


def null_counts(x, scores):
    """S for every distinct arrangement of x."""
    levels = [sorted(set(x)).index(value) for value in x]
    if max(levels) == 1:
        chosen = combinations(range(len(x)), sum(levels))
        arranged = np.array([[k in ones for k in range(len(x))] for ones in chosen], dtype=int)
    else:
        arranged = np.array(list(set(permutations(levels))))
    chi = np.sign(arranged[:, :, None] - arranged[:, None, :])
    return Counter(((chi * scores).sum(axis=(1, 2)) // 2).tolist())


def tail(x, scores, side):
    counts, s = null_counts(x, scores), statistic(x, scores)
    return Fraction(sum(c for t, c in counts.items() if side * t >= side * s), counts.total())


def variance(x, scores):
    n = len(x)
    (a_rows, a), (b_rows, b) = (
        (int((m.sum(axis=1) ** 2).sum()), int((m * m).sum())) for m in (scores, signs(x))
    )
    cross = Fraction((a_rows - a) * (b_rows - b), n * (n - 1) * (n - 2))
    return cross + Fraction(a * b, 2 * n * (n - 1))


def interval(x, y, kinds, level, method):
    """The estimate and limits, testing every gap from the estimate outward."""
    x, y = exact(x), exact(y)
    pairs = combinations(zip(x, y, strict=True), 2)
    slopes = sorted({(v - w) / (t - u) for (t, v), (u, w) in pairs if t != u})
    inside = [slopes[0] - 1, *((a + b) / 2 for a, b in pairwise(slopes)), slopes[-1] + 1]
    scores = [eta(x, y, kinds, b) for b in inside]
    chi = signs(x)
    s = [int((chi * one).sum()) // 2 for one in scores]
    edges = [-math.inf, *slopes, math.inf]  # gap g runs from edges[g] to edges[g + 1]
    alpha = (1 - Fraction(str(level))) / 2

    def rejected(g):
        if method == "exact":
            return tail(x, scores[g], 1 if s[g] > 0 else -1) <= alpha
        return abs(s[g]) > NormalDist().inv_cdf(1 - alpha) * math.sqrt(variance(x, scores[g]))

    positive = [g for g in reversed(range(len(s))) if s[g] > 0]
    negative = [g for g in range(len(s)) if s[g] < 0]
    last_positive = edges[positive[0] + 1] if positive else -math.inf
    first_negative = edges[negative[0]] if negative else math.inf
    low = next((edges[g + 1] for g in positive if rejected(g)), -math.inf)
    high = next((edges[g] for g in negative if rejected(g)), math.inf)
    return float((last_positive + first_negative) / 2), float(low), float(high)
