"""The answer in words. The files beside this one are made up."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import lppls_tools as lt
from lppls_tools.display import words

HERE = Path(__file__).parent


def dated(prices):
    return lt.find_inception(prices, None, lt.Protocol.recommended())


def walk(drifts, rows, seed=0):
    drift = np.repeat(drifts, rows)
    return np.exp(np.cumsum(drift + np.random.default_rng(seed).normal(0, 0.01, len(drift))))


def heading(result):
    return " ".join(result.plot().get_suptitle().split())


@pytest.mark.parametrize(
    ("sign", "found", "move"), [(1, "of a bubble", "rose"), (-1, "of a negative bubble", "fell")]
)
def test_a_bubble_s_answer_says_which_way_how_large_and_since_when(sign, found, move):
    result = dated(walk([0, 0.002, 0.005], [500, 150, 150]) ** sign)
    earliest, latest = result.interval
    size = f"{move} {abs(result.rise):.0%} since {result.tau}"
    assert result.answer.startswith(f"There is evidence {found} (p < 0.001): prices {size}")
    assert f"{earliest} to {latest}" in result.answer
    assert (result.pattern, result.cautions) == ("accelerating", ())
    assert " ".join(result.summary().split()).startswith(result.answer)
    assert heading(result) == result.answer == result.to_dict()["answer"]


def test_a_large_steady_rise_is_no_bubble_but_is_not_denied():
    result = dated(walk([0.002], [800]))
    assert (result.pattern, result.tc_range) == ("steady", None)
    assert result.answer.startswith("There is no evidence of a bubble")
    assert "a large rise" in result.answer
    assert {"Critical time", "Fit"}.isdisjoint(dict(result.lines()))


def test_steady_growth_is_seldom_said_to_have_slowed():
    patterns = [dated(walk([0.002], [300], seed)).pattern for seed in range(30)]
    assert patterns.count("steady") >= 18
    assert patterns.count("slowed") <= 3


def test_a_boom_that_has_slowed_is_called_so():
    result = dated(lt.read_prices(HERE / "boom_then_slower.csv"))
    assert "prices rose" in result.answer
    assert "but the rise has slowed." in result.answer


@pytest.mark.parametrize(
    ("sign", "words"), [(1, "fell 33% from their peak"), (-1, "rose 50% from their low")]
)
def test_a_crash_is_not_called_a_slowdown(sp500, sign, words):
    result = dated(sp500[:"1987-10-19"] ** sign)
    assert result.pattern == "turned"
    assert result.answer.endswith(f"but {words} of 1987-08-25.")


def test_a_peg_that_was_moved_is_not_said_to_have_stood_still():
    result = dated(np.repeat([20.0, 20.1, 20.0, 26, 35], [50, 50, 100, 12, 5]))
    assert f"in a few steps it rose {result.rise:.0%}" in result.answer


def test_a_pegged_price_is_no_bubble_in_the_plot_either():
    result = dated(lt.read_prices(HERE / "pegged.csv"))
    assert (result.pattern, result.evidence.p_value > 0.05) == ("flat", True)
    assert "no evidence of a bubble" in heading(result)
    assert "the price is flat or pegged" in heading(result)
    assert "negative" not in result.summary().lower()
    assert not any("fit" in line.get_label() for line in result.plot().axes[0].lines)


def test_a_parameter_on_a_bound_is_not_printed_as_a_finding(sp500, bubble):
    result = lt.find_inception(sp500, "1997-06-01")
    assert "m" in result.fit.on_bound
    assert dict(result.lines())["Fit"].startswith("m not determined")
    assert dict(dated(bubble).lines())["Fit"].startswith("m = 0.")


def test_an_interval_that_reaches_the_first_row_is_the_one_caution(bubble):
    assert list(dated(bubble[350:]).cautions_by_name) == ["at an end"]


def test_weak_evidence_in_smooth_prices_gets_a_caution():
    """Noise on top of strong momentum is where the test raises too many false alarms."""
    draws = np.random.default_rng(0).normal(0, 0.002, (25, 2, 120))
    results = [dated(np.exp(np.cumsum(lfilter([1], [1, -0.95], a) + 2 * b))) for a, b in draws]
    weak = [0.01 < result.evidence.p_value <= 0.05 for result in results]
    assert any(weak)
    assert ["smooth" in result.cautions_by_name for result in results] == weak


@pytest.mark.parametrize(
    ("p_value", "text"), [(0.05, "p = 0.05"), (0.0502, "p = 0.0502"), (1e-7, "p < 0.001")]
)
def test_rounding_never_moves_a_p_value_across_the_level(p_value, text):
    assert words.p_text(p_value) == text
