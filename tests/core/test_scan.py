"""Which rows each window holds, and what is refused before the search."""

import numpy as np
import pandas as pd
import pytest

import lppls_core as lc

SMALL = lc.Protocol(longest=90, step=20)


def test_the_longest_window_may_begin_at_the_first_price_and_no_earlier(bubble):
    assert list(lc.find_inception(bubble[-91:], None, SMALL).windows["dt"]) == [30, 50, 70, 90]
    assert list(lc.find_inception(bubble[-90:], None, SMALL).windows["dt"]) == [30, 50, 70]


def test_a_calendar_window_holds_both_its_ends(bubble):
    daily = bubble.set_axis(pd.date_range("2020", periods=len(bubble)))
    windows = lc.find_inception(daily, None, SMALL.replace(clock="calendar")).windows
    assert list(windows["n"]) == [31, 51, 71, 91]


@pytest.mark.parametrize(("clock", "t2"), [("rows", "2012-06-01"), ("calendar", "2012-06-03")])
def test_only_a_clock_of_rows_moves_t2_back_from_a_sunday(bubble, clock, t2):
    result = lc.find_inception(bubble, "2012-06-03", SMALL.replace(clock=clock))
    assert result.t2 == pd.Timestamp(t2)


def test_a_window_with_no_fit_holds_no_numbers(bubble):
    bubble.iloc[-40:] = bubble.iloc[-40]
    flat = lc.find_inception(bubble, None, SMALL).windows.iloc[0]
    assert not flat["valid"]
    assert flat[["rss", "chi2_np", "m", "omega", "A", "B"]].isna().all()


def test_no_filter_admits_a_window_with_no_fit(bubble):
    bubble.iloc[-40:] = bubble.iloc[-40]
    windows = lc.find_inception(bubble, None, SMALL.replace(filter=lc.Filter())).windows
    assert list(windows["valid"]) == [False, True, True, True]


def test_one_window_runs_from_t1_to_t2(bubble):
    t1, t2 = bubble.index[[600, 700]]
    fit = lc.fit_window(bubble, t1, t2)
    assert (fit.t1, fit.t2, fit.n) == (t1, t2, 101)
    assert fit.rise == pytest.approx(bubble[t2] / bubble[t1] - 1)
    np.testing.assert_allclose(fit.residuals, np.log(bubble[t1:t2] / fit.predict()), atol=1e-9)
    with pytest.raises(ValueError, match="within the data"):
        lc.fit_window(bubble, "2009-01-01")


def test_the_model_is_the_paper_s_formula_and_its_mirror_image_after_tc():
    # At |tc − t| = e and ω = π/2, the cosine is 0 and the sine is 1.
    values = lc.lppls([5 - np.e, 5 + np.e], tc=5, m=2, omega=np.pi / 2, A=1, B=10, C1=7, C2=3)
    np.testing.assert_allclose(values, 1 + np.e**2 * (10 + 3))


def test_a_prediction_warns_once_any_of_its_dates_is_past_tc():
    fit = lc.fit_window(np.exp(lc.lppls(np.arange(100), 120, 0.5, 8, 6, -0.05, 0.002, 0)))
    with pytest.warns(UserWarning, match="ends at tc"):
        fit.predict([110, 130])


def test_an_m_at_zero_counts_as_on_its_bound():
    falling_power = np.exp(lc.lppls(np.arange(-199, 1), 20, -0.5, 8, 5, 3, 0.05, 0))
    assert "m" in lc.fit_window(falling_power, protocol=lc.Protocol(m=(0, 1))).on_bound


def test_the_lengths_reach_the_longest_and_none_comes_twice():
    assert list(lc.Protocol(longest=50, step=10).lengths()) == [30, 40, 50]
    assert list(lc.Protocol(longest=32, count=10).lengths()) == [30, 31, 32]


def test_truncated_lengths_are_those_of_exact_arithmetic():
    for longest in range(100, 400):
        for count in (7, 50, 60):
            exact = 30 + np.arange(count) * (longest - 30) // (count - 1)
            protocol = lc.Protocol(longest=longest, count=count, truncate=True)
            assert list(protocol.lengths()) == list(exact)


def test_the_shortest_window_has_a_degree_of_freedom_left():
    assert lc.Protocol(dof=20, shortest=21).lengths()[0] == 21
    with pytest.raises(ValueError, match="at least 21"):
        lc.Protocol(dof=20, shortest=20)


def test_tc_is_sought_from_half_a_unit_after_t2_or_from_t1():
    dt = np.array([100])
    protocol = lc.Protocol(tc=(0, 3))
    assert np.ravel(protocol.lead_bounds(dt)).tolist() == [0.5, 300]
    assert np.ravel(protocol.replace(tc_inside=True).lead_bounds(dt)).tolist() == [-100, 300]
