"""A screen shows each series' doubts, and its words claim no more than its numbers."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import lppls_tools as lt
from lppls_tools.display.monitoring import screen_figure
from lppls_tools.monitoring import describe_screen, screening

QUIET = {"jobs": 1, "progress": False}
DATES = pd.bdate_range("2018-01-01", periods=400)


def series(*corners, seed=0):
    """A random walk about straight lines in ln P, through these pairs of a row and a level."""
    noise = np.random.default_rng(seed).normal(0, 0.005, 400).cumsum()
    return pd.Series(
        100 * np.exp(noise + np.interp(range(400), *zip(*corners, strict=True))), DATES
    )


BOOM = series((0, 0), (280, 0), (399, 0.8))


@pytest.fixture(scope="module")
def table():
    rebound = series((0, 0), (150, 0), (280, -0.8), (399, -0.1), seed=1)
    gap = BOOM.drop(DATES[100:160])
    return lt.screen({"boom": BOOM, "rebound": rebound, "gap": gap}, **QUIET)


def test_a_row_has_the_pattern_and_the_cautions_of_diagnose(table):
    result = lt.diagnose(BOOM.drop(DATES[100:160]))
    assert table.loc["gap", "pattern"] == result.pattern
    assert table.loc["gap", "cautions"] == "long gap"
    assert table.loc["gap", "explanation"] == result.cautions_by_name["long gap"]
    assert f"gap (long gap): {result.cautions[0]}" in describe_screen(table)[1]


def test_a_rebound_passes_the_test_and_is_not_called_a_bubble(table):
    assert (table["q_value"] <= 0.01).all()
    assert tuple(table.loc["rebound", ["pattern", "cautions"]]) == ("recovery", "rebound")
    found, _, rebounds = describe_screen(table)[0].partition(". ")
    assert ("in 2 of 3 series" in found, "rebound" in found) == (True, False)
    assert re.search("recovery.* in rebound", rebounds)
    assert "a recovery from a fall" in screen_figure(table).axes[0].get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("q_values", "strength", "found", "weak_among_them"),
    [
        ([0.001, 0.01], "evidence", 2, []),
        ([0.001, 0.05], "evidence", 2, ["1"]),
        ([0.011, 0.051], "weak evidence", 1, []),
    ],
)
def test_weak_evidence_reads_as_weak(table, q_values, strength, found, weak_among_them):
    answer, _ = describe_screen(table.loc[["boom", "gap"]].assign(q_value=q_values))
    opening, _, rest = answer.partition(". ")
    assert re.search(rf"is {strength}\D+{found} of 2 series", opening)
    assert re.findall(r"(\d+)\D+weak\D+0\.01", rest) == weak_among_them
    assert bool(rest) == bool(weak_among_them)


def test_one_bad_price_in_a_frame_is_named_by_its_date():
    frame = pd.DataFrame({"clean": BOOM, "spoilt": BOOM.mask(DATES[350] == DATES, 100 * BOOM)})
    date = str(DATES[350].date())
    with pytest.warns(UserWarning, match=f"^spoilt: .* on {date}"):
        table = lt.screen(frame, **QUIET)
    assert dict(table["cautions"].str.contains("jump")) == {"clean": False, "spoilt": True}
    assert date in describe_screen(table)[1][0]
    with pytest.warns(UserWarning, match=f"^spoilt: .* on {date}"):
        lt.monitor(frame, DATES[-1], indicator=lt.Protocol.confidence(longest=150), **QUIET)


def test_smooth_prices_with_weak_evidence_get_their_caution():
    returns = lfilter([1], [1, -0.8], np.random.default_rng(21).normal(0, 0.003, 120))
    returns[90:] += 0.012
    months = pd.date_range("2000-01-01", periods=120, freq="MS")
    prices = pd.Series(100 * np.exp(returns.cumsum()), months)
    answer, cautions = describe_screen(lt.screen({"houses": prices}, **QUIET))
    assert ("weak evidence" in answer, "caution: smooth" in answer) == (True, True)
    assert cautions[0] == f"houses (smooth): {lt.diagnose(prices).cautions_by_name['smooth']}"


def test_a_rise_that_fills_the_scan_is_not_passed_over_in_silence():
    table = lt.screen({"trend": series((0, 0), (399, 1.5))}, **QUIET)
    assert (table["p_value"].item() > 0.05, table["cautions"].item()) == (True, "fills scan")


def test_of_equal_p_values_the_larger_move_comes_first_and_then_the_order_given(monkeypatch):
    # A halving is as large as a doubling, so a fall of 60% is larger than a rise of 120%.
    given = {"small": 0.1, "twin b": 1.2, "fall": -0.6, "twin a": 1.2, "large": 3.0, "best": 0.01}
    rises = iter(given.values())
    values_of = screening.values_of

    def with_ties(result):
        rise = next(rises)
        return values_of(result) | {"rise": rise, "p_value": 0.1 if rise == 0.01 else 0.2}

    monkeypatch.setattr(screening, "values_of", with_ties)
    table = lt.screen(dict.fromkeys(given, BOOM[-70:]), **QUIET)
    assert list(table.index) == ["best", "large", "fall", "twin b", "twin a", "small"]


def test_a_table_stored_by_a_release_can_still_be_described_and_drawn(table):
    stored = table.drop(columns=["pattern", "explanation"])
    assert "boom (a rise; +" in describe_screen(stored)[0]
    assert len(screen_figure(stored).axes[0].get_yticklabels()) == 3


def test_the_direction_is_that_of_the_evidence_and_not_of_the_move_since_tau():
    down_then_up = series((0, 1.2), (300, 0), (399, 0.7))
    early_start = lt.Protocol.stated(shortest=380, longest=399)
    row = lt.screen(down_then_up, protocol=early_start, **QUIET).iloc[0]
    assert (row["p_value"] <= 0.01, row["rise"] < 0) == (True, True)
    assert (row["direction"], row["pattern"]) == ("rise", "turned")
