"""The answer in words. The files beside this one are made up."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import lppls_tools as lt
from lppls_tools.display import words
from lppls_tools.rules.recommended import REAL_TC_COVERAGE

HERE = Path(__file__).parent
ROOT = HERE.parents[2]


def dated(prices):
    return lt.find_inception(prices, None, lt.Protocol.recommended())


def walk(drifts, rows, seed=0):
    drift = np.repeat(drifts, rows)
    return np.exp(np.cumsum(drift + np.random.default_rng(seed).normal(0, 0.01, len(drift))))


def finding(result):
    """How strong the answer calls the evidence, and of what."""
    return re.search("(no |weak )?evidence of a (negative )?bubble", result.answer[:60])[0]


def heading(result):
    return " ".join(result.plot().get_suptitle().split())


@pytest.mark.parametrize(
    ("sign", "found", "move"), [(1, "of a bubble", "rose"), (-1, "of a negative bubble", "fell")]
)
def test_a_bubble_s_answer_says_which_way_how_large_and_since_when(sign, found, move):
    result = dated(walk([0, 0.002, 0.005], [500, 150, 150]) ** sign)
    earliest, latest = result.interval
    size = f"{move} {abs(result.rise):.0%} since {result.tau}"
    assert finding(result) == f"evidence {found}"
    assert "p < 0.001" in result.answer and size in result.answer
    assert f"{earliest} to {latest}" in result.answer
    assert (result.pattern, result.cautions) == ("accelerating", ())
    assert " ".join(result.summary().split()).startswith(result.answer)
    assert heading(result) == result.answer == result.to_dict()["answer"]


def test_a_rise_that_jumps_to_a_steady_pace_is_only_faster():
    result = dated(walk([0, 0.004], [500, 300]))
    assert result.pattern == "faster"
    assert "faster than before" in result.answer
    assert "accelerat" not in result.summary()


def test_a_rise_whose_drift_falls_all_the_way_is_not_accelerating():
    result = dated(lt.read_prices(HERE / "slowing.csv"))
    assert result.pattern == "faster"
    assert "accelerat" not in result.summary()


def test_a_rebound_is_a_recovery_and_is_not_called_a_bubble():
    prices = lt.read_prices(HERE / "recovery.csv")
    result = dated(prices)
    assert (result.pattern, result.evidence.p_value <= 0.05) == ("recovery", True)
    below = 1 - prices.iloc[-1] / prices.max()
    assert re.search(rf"{below:.0%} below\D+{prices.idxmax():%Y-%m-%d}", result.answer)
    assert "bubble" not in result.answer and "accelerat" not in result.answer
    assert dated(1 / prices).pattern != "recovery"  # a fall regains nothing


@pytest.mark.parametrize(("lost", "pattern"), [(0.74, "recovery"), (0.6, "faster")])
def test_a_recovery_spends_two_thirds_of_its_rise_on_lost_ground(lost, pattern):
    drift = np.repeat([0, -lost / 100, 1 / 300], [300, 100, 300])
    noise = np.random.default_rng(0).normal(0, 0.001, len(drift))
    assert dated(np.exp(np.cumsum(drift + noise))).pattern == pattern


def test_a_recovery_that_clearly_accelerates_is_still_evidence_of_a_bubble(bubble):
    result = dated(bubble)
    assert result.pattern == "recovery"
    assert finding(result) == "evidence of a bubble"
    assert "accelerating recovery" in result.answer


def test_a_p_value_above_one_percent_reads_as_weak(sp500):
    result = lt.diagnose(sp500, "2007-06-01")
    assert 0.01 < result.evidence.p_value <= 0.05
    assert finding(result) == "weak evidence of a bubble"
    assert "weak evidence" in dict(result.lines())["p-value"]
    levels = [words.strength(p_value) for p_value in (0.01, 0.0101, 0.05, 0.0501)]
    assert levels == ["evidence", "weak evidence", "weak evidence", "no evidence"]


def test_the_range_for_tc_quotes_its_coverage_on_real_prices(bubble):
    measured = pd.read_csv(ROOT / "data/markets/quoted.csv", index_col="measure")["share"]
    assert round(measured["tc_range holds the peak"], 2) == REAL_TC_COVERAGE
    assert f"only {REAL_TC_COVERAGE:.0%} of cases" in dict(dated(bubble).lines())["Critical time"]


def test_a_large_steady_rise_is_no_bubble_but_is_not_denied():
    result = dated(walk([0.002], [800]))
    assert (result.pattern, result.tc_range) == ("steady", None)
    assert finding(result) == "no evidence of a bubble"
    assert "a large rise" in result.answer
    assert {"Critical time", "Fit"}.isdisjoint(dict(result.lines()))


@pytest.mark.slow
def test_steady_growth_is_seldom_said_to_have_slowed():
    patterns = [dated(walk([0.002], [300], seed)).pattern for seed in range(30)]
    assert patterns.count("steady") >= 18
    assert patterns.count("slowed") <= 3


def test_a_boom_that_has_slowed_is_called_so():
    result = dated(lt.read_prices(HERE / "boom_then_slower.csv"))
    assert "prices rose" in result.answer
    assert result.pattern == "slowed" and "has slowed" in result.answer


@pytest.mark.parametrize(("sign", "words"), [(1, "fell 33%.*peak"), (-1, "rose 50%.*low")])
def test_a_crash_is_not_called_a_slowdown(sp500, sign, words):
    result = dated(sp500[:"1987-10-19"] ** sign)
    assert result.pattern == "turned"
    assert re.search(rf"{words}\D+1987-08-25", result.answer)


def test_a_peg_that_was_moved_is_not_said_to_have_stood_still():
    result = dated(np.repeat([20.0, 20.1, 20.0, 26, 35], [50, 50, 100, 12, 5]))
    assert "steps" in result.answer and f"rose {result.rise:.0%}" in result.answer


def test_a_pegged_price_is_no_bubble_in_the_plot_either():
    result = dated(lt.read_prices(HERE / "pegged.csv"))
    assert (result.pattern, result.evidence.p_value > 0.05) == ("flat", True)
    assert "no evidence of a bubble" in heading(result)
    assert "pegged" in heading(result)
    assert "negative" not in result.summary().lower()
    assert not any("fit" in line.get_label() for line in result.plot().axes[0].lines)


def test_a_parameter_on_a_bound_is_not_printed_as_a_finding(sp500, bubble):
    result = lt.find_inception(sp500, "1997-06-01")
    assert "m" in result.fit.on_bound
    assert dict(result.lines())["Fit"].startswith("m not determined")
    assert dict(dated(bubble).lines())["Fit"].startswith("m = 0.")


def test_an_interval_that_reaches_the_first_row_is_the_one_caution(bubble):
    assert list(dated(bubble[350:]).cautions_by_name) == ["at an end"]


@pytest.mark.slow
def test_weak_evidence_in_smooth_prices_gets_a_caution():
    """Noise on top of strong momentum is where the test raises too many false alarms."""
    draws = np.random.default_rng(0).normal(0, 0.002, (25, 2, 120))
    results = [dated(np.exp(np.cumsum(lfilter([1], [1, -0.95], a) + 2 * b))) for a, b in draws]
    weak = [0.01 < result.evidence.p_value <= 0.05 for result in results]
    assert any(weak)
    assert ["smooth" in result.cautions_by_name for result in results] == weak


@pytest.mark.parametrize(
    ("p_value", "text"),
    [(0.05, "p = 0.05"), (0.0502, "p = 0.0502"), (0.01002, "p = 0.01002"), (1e-7, "p < 0.001")],
)
def test_rounding_never_moves_a_p_value_across_the_level(p_value, text):
    assert words.p_text(p_value) == text
