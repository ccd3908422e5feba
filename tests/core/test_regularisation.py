import numpy as np
import pytest

import lppls_core as lc

DT = np.arange(10.0, 110, 10)
COSTS = 1 + 0.02 * DT - 0.3 * (DT == 60)


def test_the_slope_with_an_intercept_is_polyfit_s_and_leaves_no_drift():
    step = lc.lagrange(DT, COSTS)
    assert step.lam == pytest.approx(np.polyfit(DT, COSTS, 1)[0])
    assert np.polyfit(DT, step.costs, 1)[0] == pytest.approx(0, abs=1e-12)
    assert (step.position, step.length) == (5, 60)


def test_the_slope_through_the_origin_is_lstsq_s():
    expected = np.linalg.lstsq(DT[:, None], COSTS, rcond=None)[0][0]
    assert lc.lagrange(DT, COSTS, "origin").lam == pytest.approx(expected)


def test_order_and_invalid_windows_do_not_matter():
    step = lc.lagrange([*DT[::-1], 500], [*COSTS[::-1], np.nan])
    assert (step.lam, step.length) == (pytest.approx(lc.lagrange(DT, COSTS).lam), 60)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((DT, COSTS[1:]), "one cost per window"),
        ((-DT, COSTS), "positive"),
        ((DT - 10, COSTS), "positive"),
        (([10, 10, 20], [1, 2, 3]), "at least 3"),
        ((DT, COSTS * np.inf), "finite"),
        ((DT[:2], COSTS[:2]), "at least 3"),
        ((DT, COSTS, "median"), "intercept, origin"),
    ],
)
def test_bad_costs_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        lc.lagrange(*arguments)


def test_an_invalid_window_keeps_its_place():
    step = lc.lagrange([5, *DT], [np.nan, *COSTS])
    assert (step.position, step.length) == (6, 60)


def test_the_result_does_not_follow_later_changes_to_the_lengths():
    lengths = DT.copy()
    step = lc.lagrange(lengths, COSTS)
    lengths *= 2
    assert list(step.lengths) == list(DT)
