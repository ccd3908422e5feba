"""What a result says and draws is what was computed."""

import re
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import lppls_core as lc
from lppls_core import cautions, summary
from lppls_core.display import plots, style

SMALL = lc.Protocol(longest=600, step=30)


@pytest.fixture(scope="module")
def result(sp500):
    """Some of its fits are discarded, its two minima differ, and it has prices after t2."""
    protocol = lc.Protocol(longest=1500, step=30, slope="origin", filter=lc.Filter(omega=(6, 11)))
    return lc.find_inception(sp500, "2007-06-01", protocol)


def lines_of(ax):
    return {line.get_label(): line for line in ax.lines}


def test_the_table_gives_each_tc_as_a_date_after_t2(result):
    assert (result.windows["tc"] > result.t2).all()
    assert result.windows["tc"][result.chosen] == result.fit.tc


def test_shorter_scans_use_the_protocol_s_slope_and_all_their_windows(result):
    valid = result.windows.query("valid")
    for longest, tau in result.stability.items():
        part = valid[valid["dt"] <= longest]
        assert tau == part["t1"].iloc[lc.lagrange(part["dt"], part["chi2_np"], "origin").position]
    assert list(result.stability.index) == list(valid["dt"][valid["dt"] >= valid["dt"].max() / 5])


def test_agreement_is_the_share_of_the_longer_scans_that_give_about_this_tau(sp500):
    result = lc.find_inception(sp500, "2007-06-01", lc.Protocol(longest=1500, step=30))
    lengths = result.windows.set_index("t1")["dt"]
    chosen = lengths[result.stability.loc[750:]]
    share = ((chosen - lengths[result.tau]).abs() <= 0.025 * 1500).mean()
    assert 0 < result.agreement == pytest.approx(share)


def test_the_summary_states_the_chosen_window_and_the_sign_of_the_fit(bubble):
    for prices, sign in ((bubble, "<"), (1 / bubble, ">")):
        result = lc.find_inception(prices, None, SMALL)
        lines = dict(result.lines())
        assert f"{result.tau.date()}, {result.fit.n - 1} obs" in lines["Start τ"]
        assert f"m·B {sign} 0" in lines["Shape"]
        assert lines["Critical time"].startswith(f"{result.fit.tc.date()},")
        assert "filter" not in lines["Fit"]


def test_the_summary_does_not_pass_off_a_doubtful_fit(bubble):
    fit = lc.fit_window(bubble[-100:])
    assert not re.search(r"\d", summary.critical_time_text(replace(fit, on_bound=("tc",))))
    assert "filter" in summary.fit_text(replace(fit, valid=False))
    assert replace(fit, B=-fit.B).shape == "unclear"


@pytest.mark.parametrize(("chosen", "end"), [(0, "short"), (-1, "long"), (5, None)])
def test_a_tau_at_either_end_of_the_scan_is_pointed_out(bubble, chosen, end):
    result = lc.find_inception(bubble, None, SMALL)
    found = cautions.scan_cautions(result.fit, result.fits, chosen, agreement=1)
    assert f"{end} end" in found["at an end"] if end else "at an end" not in found


@pytest.mark.parametrize(("step", "coarse"), [("MS", True), ("W", True), ("B", False)])
def test_a_scan_of_over_ten_years_of_coarse_prices_is_pointed_out(bubble, step, coarse):
    dates = pd.date_range("1950", periods=len(bubble), freq=step)
    result = lc.find_inception(bubble.set_axis(dates), None, SMALL)
    assert ("coarse" in result.cautions_by_name) == coarse
    years = (dates[-1] - dates[-601]).days / 365.25
    stated = re.search(r"([\d.]+) years", dict(result.lines())["Scan"])[1]
    assert float(stated) == pytest.approx(years, rel=0.03)


def doubts(prices, t2=None):
    return lc.find_inception(prices, t2, SMALL).cautions_by_name


@pytest.mark.parametrize(("equal", "stale"), [(9, False), (10, True)])
def test_ten_equal_prices_are_stale(bubble, equal, stale):
    bubble.iloc[-equal:] = bubble.iloc[-equal]
    assert ("stale" in doubts(bubble)) == stale


def test_the_longest_gap_is_the_one_named(bubble):
    holed = bubble.drop(bubble.index[[*range(400, 420), *range(600, 660)]])
    assert str(bubble.index[599].date()) in doubts(holed)["long gap"]


def test_only_small_values_are_taken_for_logarithms(bubble):
    assert "log prices" in doubts(np.log(bubble).rename("log_price"))
    assert "log prices" not in doubts(bubble.rename("log_price"))


def test_a_flaw_after_t2_raises_no_caution(bubble):
    bubble.iloc[-5] = np.nan
    assert "missing" in doubts(bubble)
    assert "missing" not in doubts(bubble, bubble.index[-10])


def test_the_lower_panel_has_both_costs_of_the_valid_windows_and_both_minima(result):
    valid = result.windows.query("valid")
    assert len(valid) < len(result.windows) and result.tau != result.tau_np
    lines = lines_of(result.plot().axes[1])
    for label, column in (("χ²np", "chi2_np"), ("χ²λ", "chi2_lambda")):
        costs = valid[column]
        np.testing.assert_allclose(lines[label].get_ydata(), (costs - costs.min()) / np.ptp(costs))
        [minimum] = [line for name, line in lines.items() if name.endswith(f"of {label}")]
        assert minimum.get_xdata()[0] == valid["t1"][costs.idxmin()]


def test_the_drawn_fit_stops_at_tc_which_is_marked_only_if_it_was_determined(bubble):
    result = lc.find_inception(bubble, None, SMALL)
    lines = result.plot().axes[0].lines
    [continued] = [line for line in lines if "continued" in line.get_label()]
    [marked] = [line for line in lines if line.get_label().startswith("tc")]
    assert continued.get_xdata().max() == marked.get_xdata()[0] == result.fit.tc
    _, ax = plt.subplots()
    plots.mark_tc(ax, replace(result.fit, on_bound=("tc",)), 600)
    assert not ax.lines


def test_an_axis_of_ln_p_puts_each_label_at_its_price():
    _, ax = plt.subplots()
    ax.semilogy([100, 3000])
    style.ln_axis(ax)
    labels = [float(label.get_text()) for label in ax.get_yticklabels()]
    np.testing.assert_allclose(np.log(ax.get_yticks()), labels)


def test_a_saved_pdf_does_not_depend_on_the_day(tmp_path):
    style.save(plt.figure(), tmp_path / "empty.pdf")
    assert b"CreationDate" not in (tmp_path / "empty.pdf").read_bytes()
