"""Each routine alone: against a hand calculation or brute force, and one side against the other."""

import inspect
import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fortran_ref
from pyport import listing
from tests.method import oracle


def test_both_sides_offer_the_same_functions():
    assert fortran_ref.__all__ == listing.__all__
    for name in listing.__all__:
        signatures = [inspect.signature(getattr(side, name)) for side in (fortran_ref, listing)]
        assert signatures[0] == signatures[1]


def test_rndmf_is_the_stated_generator(side):
    states = (35637 * pow(16807, k, 2**31 - 1) % (2**31 - 1) for k in range(1, 1001))
    assert side.rndmf(1000) == [state // 128 / 2**24 for state in states]


def test_switch_and_shunt_walk_through_every_permutation(side):
    def sweep(item, arrangement):
        arrangement[4 - item] = item
        for place in range(1, item + 1):
            arrangement[:] = side.switch(place, item + 1, arrangement)
            yield from sweep(item + 1, arrangement) if item < 4 else [tuple(arrangement)]
        arrangement[:] = side.shunt(item - 1, arrangement)

    found = list(sweep(2, [0, 0, 0, 1]))
    assert found[:5] == [(4, 3, 2, 1), (3, 4, 2, 1), (3, 2, 4, 1), (3, 2, 1, 4), (4, 2, 3, 1)]
    assert sorted(found) == list(itertools.permutations([1, 2, 3, 4]))


def test_small_routines_by_hand(side):
    assert side.xcalc([3, 1, 4, 2], [10, 20, 20, 40]) == [0, 2, -1]
    assert side.sam([1, 3], 4) == side.xcalc([1, 2, 3, 4], [1, 0, 1, 0]) == [-2, 1, -1]
    assert side.rank([0.5, -1, 2], [1, 0, 0]) == [0, 1, 0]
    # The first 2 is swapped behind the second, which a stable sort would not do.
    assert side.order([2, 2, 1], [0, 1, 2]) == ([1, 2, 2], [2, 1, 0])
    # S = 3, 1, -1 and -3 at n = 3; the last has no cell.
    assert side.dist([[2, 1], [0, 1], [0, -1], [-2, -1]], [1, 1, 1]) == [0, 1, 0, 1, 0, 1]
    nudge = (side.rndmf(1)[0] + 0.1) / 10000
    assert side.fix_up([1, 1, 2], [5, 5, 5], [0, 1, 1], precision="double") == [5 + nudge, 5, 5]


@st.composite
def columns(draw):
    n = draw(st.integers(3, 9))
    x, z, delta = (draw(st.lists(st.integers(0, top), min_size=n, max_size=n)) for top in (4, 5, 1))
    return x, z, delta


@given(columns())
def test_comp_and_var_follow_their_equations(data):
    x, z, delta = data
    kinds = oracle.kinds_of(delta)
    tied = oracle.eta(x, z, kinds, 0)
    parted = [Fraction(2 * value + 1 - flag, 2) for value, flag in zip(z, delta, strict=True)]
    for side in (fortran_ref, listing):
        assert side.comp(x, z, delta) == oracle.statistic(x, tied)
        # VAR is right only while no event ties with a censored value (erratum tie-sign).
        factors = side.coef(x, precision="double")
        cutoff, variance = side.var(parted, delta, *factors, 2, precision="double")
        assert variance == pytest.approx(float(oracle.variance(x, tied)), abs=1e-12)
        assert cutoff == -2 * np.sqrt(variance)


@given(columns(), st.sampled_from(["single", "double"]))
def test_the_sides_give_the_same_bits(data, precision):
    x, z, delta = np.array(data[0]) / 7, np.array(data[1]) / 3, data[2]
    results = [
        (
            side.coef(x, precision=precision),
            side.var(z, delta, 0.3, 0.7, 1.96, precision=precision),
            side.order(z, range(len(z)), precision=precision),
            side.fix_up(x, z, delta, precision=precision),
        )
        for side in (fortran_ref, listing)
    ]
    assert repr(results[0]) == repr(results[1])


@pytest.mark.parametrize(
    ("routine", "arguments", "message"),
    [
        ("xcalc", ([1, 2, 9], [1, 2, 3]), "arrangement must be"),
        ("sam", ([0], 4), "places must be"),
        ("switch", (3, 3, [1, 2, 3]), "k must be"),
        ("switch", (1, 9, [1, 2, 3]), "j must be"),
        ("shunt", (3, [1, 2, 3]), "j must be"),
        ("dist", ([[2, 2]], [1, 1, 1]), "sums must be rows"),
        ("dist", ([[1]], [1, 1, 1]), "sums must be rows"),
        ("rank", ([1, 1, 2], [1, 0, 1]), "ICENS unset"),
        ("order", ([], []), "size n"),
        ("coef", ([1, 2],), "size n"),
        ("var", ([1, 2, 3], [1, 1, 1], -9, 0, 2), "negative variance"),
        ("comp", ([1, 2], [1], [1, 1]), "equal lengths"),
        ("rndmf", (0,), "count must be"),
    ],
)
def test_arguments_that_would_leave_an_array_are_refused(side, routine, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(side, routine)(*arguments)
