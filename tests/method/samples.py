"""Awkward small samples for the property tests, and larger seeded ones."""

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

LEVELS = st.sampled_from([0.3, 0.5, 0.6, 0.8, 0.9, 0.95])


@st.composite
def samples(draw, largest, smallest=3):
    """x, y, event and censoring: tied, decimal, often coincident, up to nearly all censored."""
    n = draw(st.integers(smallest, largest))

    def rows(elements, **options):
        return draw(st.lists(elements, min_size=n, max_size=n, **options))

    x_levels = draw(st.sampled_from([2, 3, 5, None]))
    x = rows(st.integers(0, x_levels - 1)) if x_levels else rows(st.integers(0, 2 * n), unique=True)
    y = rows(st.integers(-2, draw(st.sampled_from([1, 6, 200]))))
    odds = draw(st.sampled_from([[1], [1, 1, 0], [1, 0], [0, 0, 0, 1]]))
    event = rows(st.sampled_from(odds))
    assume(len(set(x)) > 1 and any(event))
    x_start, x_unit = draw(st.sampled_from([(0, 1), (10, 10), (199900, 100)]))
    y_unit = draw(st.sampled_from([1, 10, 1000]))
    censoring = draw(st.sampled_from(["right", "right", "left", None]))
    return (
        [(x_start + value) / x_unit for value in x],
        [value / y_unit for value in y],
        event,
        censoring or rows(st.sampled_from(["left", "right"])),
    )


def limits(result):
    return result.estimate, result.low, result.high


def shaped(shape, n, seed=0):
    """x, y and event, in shapes that strain a search by interpolation."""
    rng = np.random.default_rng(seed)
    x, noise, event = rng.random(n), rng.normal(size=n), rng.random(n) < 0.6
    y = x + noise
    if shape == "whole":
        x, y = rng.integers(0, 40, n), rng.integers(0, 40, n)
    elif shape == "binary-y":
        y = (noise > 0).astype(int)
    elif shape == "binary-x":
        x = np.arange(n) % 2
    elif shape == "collinear":
        x = np.arange(n)
        y = 3 * x + 1
    elif shape == "nearly-collinear":
        y = x / 3
    elif shape == "heavy-tails":
        x, y = rng.standard_cauchy(n) ** 3, rng.standard_cauchy(n) ** 3
    elif shape == "outlier":
        x[0], y[1] = 1e12, 1e15
    elif shape == "rare-events":
        event = np.arange(n) < 3
    elif shape == "logarithms":
        x, y = rng.integers(20, 60, n), np.log10(rng.integers(1, 50, n))
    else:
        assert shape == "smooth"
    return x, y, event


SHAPES = [
    "smooth",
    "whole",
    "binary-y",
    "binary-x",
    "collinear",
    "nearly-collinear",
    "heavy-tails",
    "outlier",
    "rare-events",
    "logarithms",
]
