from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_trapezoid
from scipy.stats import chi2

from pyport.estimators import rank_likelihood
from tests.estimators.helper import columns, sample

X, EVENT = np.array([0, 1, 0, 2, 1, 3, 2]), np.array([1, 0, 1, 1, 0, 1, 0])
UNTIED, TIED = np.arange(1, 8), np.array([1, 2, 3, 3, 3, 6, 7])


def test_nags_seven_printed_values():
    fit = rank_likelihood(*columns("nag-rats", "group", "time", "event"), gamma=1e-5, tol=1e-5)
    values = [fit.score, fit.score_cov, fit.coef, fit.cov, fit.chi_square, fit.se, fit.z]
    rounded = [round(np.asarray(value).item(), 3) for value in values]
    assert rounded == [4.584, 7.653, 0.599, 0.131, 2.746, 0.361, 1.657]
    assert (fit.df, fit.pvalue) == (1, pytest.approx(chi2.sf(2.745867, 1), rel=1e-6))


@pytest.mark.parametrize(
    ("gamma", "expected"),  # from a separate program, checked against numerical integration
    [
        (0, [2.385714, 2.851224, 2.135714, 3.163724]),
        (0.5, [2.255892, 2.229959, 1.973064, 2.398537]),
        (1, [2.097222, 1.785687, 1.805556, 1.863426]),
    ],
)
def test_scores_and_their_variances_with_and_without_ties(gamma, expected):
    fits = [rank_likelihood(X, y, EVENT, gamma=gamma) for y in (UNTIED, TIED)]
    found = [value.item() for fit in fits for value in (fit.score, fit.score_cov)]
    assert_allclose(found, expected, atol=5e-7, rtol=0)


def test_outputs_for_each_row_are_in_the_callers_order():
    back = slice(None, None, -1)
    fit = rank_likelihood(X[back], UNTIED[back], EVENT[back])
    assert_allclose(fit.row_scores[back], [-3 / 4, 1 / 8, -11 / 24, -1 / 6, 5 / 12, 2 / 9, 11 / 18])
    assert fit.ranks[back].tolist() == [1, 1, 2, 3, 3, 4, 4]
    fit = rank_likelihood(X[back], TIED[back], EVENT[back], gamma=0.5, matrix=True)
    diagonal = (fit.row_derivatives - fit.row_covariance.diagonal())[back]
    expected = [0.140000, 0.101111, 0.308451, 0.308451, 0.283741, 0.419900, 0.329608]
    assert_allclose(diagonal, expected, atol=5e-7)


@pytest.mark.parametrize("gamma", [0.3, 4])
def test_score_and_information_are_derivatives_of_the_integrated_likelihood(gamma):
    # Row 0 is censored before any event, rows 1 to 3 tie, and row 4 is censored in that tie.
    y, event = [0, 1, 1, 1, 1, 2], np.array([0, 1, 1, 1, 0, 1])
    x, z = np.array([3.0, 0, 2, -1, 1, 0.5]), np.linspace(-25, 60, 40_001)

    def log_likelihood(beta):
        survival = np.exp(-np.logaddexp(0, z - beta * x[:, None]) / gamma)
        density = survival / (1 + np.exp(beta * x[:, None] - z)) / gamma
        total = 0
        for first, second, third in permutations([1, 2, 3]):
            mass = np.ones_like(z)
            for factor in (density[first], density[second], density[third] * survival[4]):
                mass = cumulative_trapezoid(mass * factor, z, initial=0)
            total += np.trapezoid(mass * density[5], z) + mass[-1] * survival[5, -1]
        return np.log(total)

    below, at, above = map(log_likelihood, (-1e-3, 0, 1e-3))
    fit = rank_likelihood(x, y, event, gamma=gamma)
    assert fit.score.item() == pytest.approx((above - below) / 2e-3, abs=1e-5)
    assert fit.score_cov.item() == pytest.approx((2 * at - above - below) / 1e-6, abs=1e-5)


def test_several_samples_add_their_scores_and_information():
    x, y, event = sample(0, n=30, p=2, tied=True)
    labels = np.array(["a", "b", "c"] * 10)
    parts = [rank_likelihood(x[labels == k], y[labels == k], event[labels == k]) for k in "abc"]
    fit = rank_likelihood(
        x, np.where(labels == "b", np.exp(y), y), event, samples=labels, matrix=True
    )
    assert_allclose(fit.score, sum(part.score for part in parts))
    assert_allclose(fit.score_cov, sum(part.score_cov for part in parts))
    assert_allclose(fit.coef, np.linalg.solve(fit.score_cov, fit.score))
    assert_allclose(x.T @ (np.diag(fit.row_derivatives) - fit.row_covariance) @ x, fit.score_cov)


def test_a_sample_of_one_row_or_without_events_adds_nothing():
    more = np.r_[X, 9, 1, 5], np.r_[TIED, 1, 2, 3], np.r_[EVENT, 1, 0, 0]
    fit = rank_likelihood(*more, samples=[0] * 7 + [1, 2, 2])
    assert_allclose(fit.coef, rank_likelihood(X, TIED, EVENT).coef)


def test_the_tie_tolerance_is_strict():
    near = np.array([1, 2, 3.01, 3.02, 3, 6, 7])
    assert rank_likelihood(X, near, EVENT, tol=0.05).coef == pytest.approx(1.805556 / 1.863426)
    assert rank_likelihood(X, UNTIED / 10, EVENT, tol=0.1).coef == pytest.approx(
        2.097222 / 1.785687
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("gamma", [0, 1, 1000])
def test_a_hundred_thousand_rows_give_a_standard_normal_z_under_the_null(gamma):
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(2, 100_000))
    fit = rank_likelihood(x, y.round(2), rng.random(100_000) < 0.7, gamma=gamma)
    assert abs(fit.z) < 4
    assert fit.score_cov.item() == pytest.approx((fit.row_scores**2).sum(), rel=0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gamma": -1}, "gamma must be 0 or more"),  # NE_REAL
        ({"gamma": np.nan}, "gamma must be finite"),
        ({"tol": 0}, "tol must be positive"),  # NE_REAL
        ({"tol": 10}, "all the observations are tied"),  # NE_OBSERVATIONS
        ({"X": np.ones(7)}, "is constant"),  # NE_REAL_ARRAY_ELEM_CONS
        ({"X": np.empty((7, 0))}, "X must be one column"),  # NE_INT
        ({"event": EVENT * 2}, "event must be 1"),  # NE_INT_ARRAY_ELEM_CONS
        ({"samples": range(7)}, "largest sample has 1"),  # NE_INT_2
        ({"samples": [0, 1]}, "one label for each"),  # NE_SAMPLE
        ({"samples": [0, 0, 0, 1, 1, 1, np.nan]}, "none missing"),
        ({"samples": X}, "singular or not positive definite"),  # NE_MAT_ILL_DEFINED
        ({"X": [1, 0, 0, 0, 0, 0, 0], "event": [0, 1, 1, 1, 1, 1, 1]}, "singular"),
        ({"X": range(2001), "y": range(2001), "event": None, "matrix": True}, "at most 2,000"),
    ],
)
def test_nags_error_conditions(change, message):
    with pytest.raises(ValueError, match=message):
        rank_likelihood(**{"X": X, "y": UNTIED, "event": EVENT} | change)
