"""Data for the estimators' tests, and the papers' definitions written out pair by pair."""

from itertools import permutations

import numpy as np

from pyport._support import golden


def columns(name, *wanted):
    rows = golden.read_rows(name)
    return [
        np.array([float(row[key].replace("NA", "") or "nan") for row in rows]) for key in wanted
    ]


def stanford(*covariates, complete=True, least_time=1.0):
    """X, log10 time and status. The dissertation's tables count a time of 0.5 as 1."""
    time, status, t5, *x = columns("stanford", "time", "status", "t5", *covariates)
    keep = ~np.isnan(t5) | (not complete)
    return np.column_stack(x)[keep], np.log10(np.maximum(time, least_time))[keep], status[keep]


def sample(seed, n=14, p=1, tied=False):
    """A censored linear model; `tied` makes everything a small whole number."""
    rng = np.random.default_rng(seed)
    x = rng.integers(0, 5, (n, p)).astype(float) if tied else rng.normal(size=(n, p))
    y = x.sum(axis=1) + (rng.integers(0, 5, n) if tied else rng.normal(size=n))
    return x, y, rng.permutation(n) >= 0.3 * n


def curve(values, event, at, strictly_before=False):
    """Kaplan-Meier's product over the distinct event times up to `at`."""
    times = [t for t in set(values[event]) if t < at or (t == at and not strictly_before)]
    return np.prod([1 - (event & (values == t)).sum() / (values >= t).sum() for t in times])


def gaps(x, y):
    """The critical slopes, and a slope inside each gap that they leave."""
    pairs = [(i, j) for i in range(len(x)) for j in range(len(x)) if x[i] > x[j]]
    critical = np.unique(np.round([(y[i] - y[j]) / (x[i] - x[j]) for i, j in pairs], 11))
    return critical, np.r_[critical[0] - 1, (critical[1:] + critical[:-1]) / 2, critical[-1] + 1]


def compatible_rankings(values, kinds):
    """Every ranking that breaks no known order. Kinds: e(vent), r(ight), l(eft), b(oth)."""
    low = [
        -np.inf if k in "lb" else v + 1e-9 * (k == "r") for v, k in zip(values, kinds, strict=True)
    ]
    high = [
        np.inf if k in "rb" else v - 1e-9 * (k == "l") for v, k in zip(values, kinds, strict=True)
    ]
    ranks = np.array(list(permutations(range(len(values)))))
    first, second = np.nonzero(np.less.outer(high, low))
    return ranks[(ranks[:, first] < ranks[:, second]).all(axis=1)]


def mean_signs(rankings):
    return np.sign(rankings[:, :, None] - rankings[:, None, :]).mean(axis=0)
