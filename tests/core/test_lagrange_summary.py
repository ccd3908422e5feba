"""What the Lagrange step says of any model's costs."""

import numpy as np
import pytest

import lppls_core as lc

LENGTHS = np.arange(10.0, 210, 2)
BREAK_AT_100 = 1 + 0.05 * np.maximum(LENGTHS - 100, 0)


def test_a_clear_break_is_named_with_no_caution():
    best = lc.lagrange(LENGTHS, 1e-4 * BREAK_AT_100)
    assert best.cautions == ()
    assert "100" in repr(best).splitlines()[0]
    assert f"{best.lam:.2e}" in repr(best)


@pytest.mark.parametrize(
    ("costs", "word"),
    [
        (BREAK_AT_100 - 0.1 * LENGTHS, "negative"),
        (np.sqrt(LENGTHS), "at an end"),
        (LENGTHS - 1e-7 * LENGTHS**4, "at an end"),
        (0.1 * LENGTHS + np.cos(2 * np.pi * (LENGTHS - 10) / 100), "not distinct"),
    ],
)
def test_each_doubt_is_raised_alone(costs, word):
    best = lc.lagrange(LENGTHS, costs)
    assert [word in caution for caution in best.cautions] == [True]
    assert word in repr(best)


def test_noise_about_a_line_seldom_has_a_distinct_minimum():
    noises = np.random.default_rng(0).normal(0, 1, (100, len(LENGTHS)))
    doubted = ["distinct" in repr(lc.lagrange(LENGTHS, LENGTHS + noise)) for noise in noises]
    assert np.mean(doubted) > 0.9


def test_the_order_of_the_windows_and_missing_costs_change_nothing():
    order = np.random.default_rng(0).permutation(len(LENGTHS))
    costs = np.where(LENGTHS % 14 == 0, np.nan, BREAK_AT_100)
    best = lc.lagrange(LENGTHS[order], costs[order])
    assert (best.length, best.cautions) == (100, ())
    assert str(np.isfinite(costs).sum()) in repr(best)


def test_the_plot_has_both_costs_and_the_minimum():
    best = lc.lagrange(LENGTHS, BREAK_AT_100)
    plain, regularised, minimum = best.plot().axes[0].lines
    np.testing.assert_allclose(plain.get_xydata(), np.column_stack([LENGTHS, BREAK_AT_100]))
    np.testing.assert_array_equal(regularised.get_ydata(), best.costs)
    assert minimum.get_xdata()[0] == 100
