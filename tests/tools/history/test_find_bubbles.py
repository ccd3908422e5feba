import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import lppls_tools as lt
from lppls_tools.history import episodes
from lppls_tools.history.largest import largest, with_names
from lppls_tools.history.peaks import find_peaks

SHARED = Path(__file__).parents[4] / "shared"


def market(rows, booms, freq="B", deviation=0.01, seed=0):
    """A random walk with, for each (start, peak, gain), a quickening rise that is half lost."""
    returns = np.random.default_rng(seed).normal(0, deviation, rows)
    for start, peak, gain in booms:
        growing = np.geomspace(1, 4, peak - start)
        returns[start + 1 : peak + 1] += gain * growing / growing.sum()
        crash = (peak - start) // 6
        returns[peak + 1 : peak + 1 + crash] -= gain / 2 / crash
    return pd.Series(np.exp(5 + returns.cumsum()), pd.date_range("1950", periods=rows, freq=freq))


def bubbles(history):
    return history.table[history.table["p_value"] <= 0.05]


@pytest.fixture(scope="module")
def two():
    """A finished bubble, and one that is under way at the last row."""
    return lt.find_bubbles(market(3001, [(900, 1400, 1.5), (2600, 3000, 1.5)]))


def test_planted_bubbles_are_found_and_dated(two):
    table, rows = bubbles(two), two.prices.index.get_indexer
    assert rows(table["peak"]) == pytest.approx([1400, 3000], abs=15)
    assert (rows(table["tau_earliest"]) <= [900, 2600]).all()
    assert (rows(table["tau_latest"]) >= [900, 2600]).all()
    assert list(table["ongoing"]) == [False, True]
    at = {name: two.prices[table[name]].to_numpy() for name in ("tau", "peak")}
    assert table["rise"].to_numpy() == pytest.approx(at["peak"] / at["tau"] - 1)
    assert table["fall"].iloc[0] == pytest.approx(
        two.prices.iloc[1400:2600].min() / at["peak"][0] - 1
    )


def test_the_p_value_is_that_of_the_peak_made_larger_for_hindsight(two):
    first = bubbles(two).iloc[0]
    alone = lt.find_inception(two.prices, first["peak"], lt.Protocol.recommended()).evidence
    assert first["peak_p_value"] == pytest.approx(alone.p_value, rel=0.5)
    assert first["p_value"] > 5 * first["peak_p_value"]


def test_the_result_speaks_draws_and_serialises(two):
    first = bubbles(two).iloc[0]
    opening = two.answer.partition(". ")[0]
    sizes = f"up {first['rise']:.0%}[^)]*down {-first['fall']:.0%}"
    assert re.search(rf"booms.*1950-01-02.*{first['peak']:%Y-%m-%d} \({sizes}", opening)
    closing = two.answer.rpartition(". ")[2]
    finished, current = bubbles(two)["peak"].dt.date
    assert re.search(f"is evidence.*rises.*{finished}[^(]*{current}.*under way", closing)
    assert two.summary().startswith(opening[:40]) and "no signal" in two.summary()
    records = json.loads(json.dumps(two.to_dict(), allow_nan=False))["episodes"]
    assert [e["peak"] for e in records] == list(two.table["peak"].dt.strftime("%Y-%m-%d"))
    upper = two.plot().axes[0]
    assert {"1955", "1961"} <= {text.get_text() for text in upper.texts}
    assert upper.get_yscale() == "log"
    assert list(upper.lines[0].get_ydata()) == list(two.prices)


def test_the_correction_is_sidak_s_for_five_tries_to_each_tested_length(two):
    last = two.table.iloc[-1]
    tries = 5 * 3001 / 1600
    assert last["p_value"] == pytest.approx(tries * last["peak_p_value"], rel=1e-3, abs=0)


def test_the_evidence_of_a_fall_certifies_no_rise(two, monkeypatch):
    test = episodes.bubble_test
    monkeypatch.setattr(episodes, "bubble_test", lambda *given: replace(test(*given), direction=-1))
    table = lt.find_bubbles(two.prices).table
    assert list(table["peak"]) == list(two.table["peak"])
    assert (table[["peak_p_value", "p_value"]] == 1).all(axis=None)


@pytest.mark.parametrize(
    ("up", "down", "listed"), [(2.1, 1.1, True), (1.9, 1.1, False), (2.1, 0.9, False)]
)
def test_a_peak_needs_two_swings_up_and_one_down(up, down, listed):
    """Every step is ±1, and the horizon is 1200 / 6 rows, so a swing is √(200 π / 2) steps."""
    swing = np.sqrt(200 * np.pi / 2)
    zigzag = np.tile([1, -1], 500)
    rise = np.r_[zigzag, np.ones(round(up * swing))]
    steps = np.r_[rise, -np.ones(round(down * swing)), zigzag, np.ones(100)]
    rows = [peak.row for peak in find_peaks(steps.cumsum(), 1200)]
    assert (len(rise) - 1 in rows) == listed


def test_the_largest_episodes_count_the_bust_and_tell_each_story_once():
    rows = [(0, 10, 1.0, -0.1), (20, 30, 0.5, -0.6), (40, 48, 1.1, -0.2), (41, 50, 1.2, -0.2)]
    table = pd.DataFrame(rows, columns=["tau", "peak", "rise", "fall"]).assign(direction="rise")
    assert list(largest(table, "rise", 3)["peak"]) == [30, 50, 10]
    assert list(largest(table, "rise", 1)["peak"]) == [30]
    mirrored = table.assign(direction="fall", **(1 / (1 + table[["rise", "fall"]]) - 1))
    assert list(largest(mirrored, "fall", 3)["peak"]) == [30, 50, 10]


def test_peaks_in_one_year_are_named_by_their_months():
    table = pd.DataFrame({"peak": pd.to_datetime(["2013-04-09", "2013-12-04"])})
    decade = pd.to_datetime(["2010-01-01", "2020-01-01"])
    assert list(with_names(table, decade)["name"]) == ["Apr 2013", "Dec 2013"]
    assert list(with_names(table[:1], decade)["name"]) == ["2013"]
    assert list(with_names(table[:1], pd.Index(table["peak"]))["name"]) == ["Apr 2013"]


@pytest.mark.slow
def test_a_century_of_the_dow_opens_with_1929():
    if not (path := SHARED / "markets" / "dow.csv").exists():
        pytest.skip("the Dow cannot be redistributed")
    history = lt.find_bubbles(lt.read_prices(path))
    assert re.search(r"1929-09-03\D+281%\D+89%", history.answer[:120])
    assert re.search(r"no evidence\D+1929\D+0\.095", history.answer)
    assert re.search(r"earlier prices\D+0\.0033\D+1929", history.answer)
    assert re.search(r"10 of 29\D+0\.05", history.answer)
    assert "no evidence" in history.answer.rpartition("correction")[2]
    labels = history.plot().axes[0].texts
    assert {"1929", "1987", "2000", "2007"} <= {label.get_text() for label in labels}
    boxes = [Text.get_window_extent(label) for label in labels]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)


def test_a_fall_is_the_mirror_image_of_a_rise_and_is_listed_only_on_request(two):
    history = lt.find_bubbles(1 / two.prices, falling=True)
    assert "large moves" in history.answer and "in the falls to" in history.answer
    table = bubbles(history)
    table = table[table["direction"] == "fall"]
    assert list(table["peak"]) == list(bubbles(two)["peak"])
    assert list(table["p_value"]) == pytest.approx(list(bubbles(two)["p_value"]))
    assert (table["rise"] < 0).all() and table["fall"].iloc[0] > 0
    assert set(lt.find_bubbles(1 / two.prices).table["direction"]) == {"rise"}


def test_the_protocol_moves_only_the_starts(two):
    table = lt.find_bubbles(two.prices, protocol=lt.Protocol.stated()).table
    assert table[["peak", "p_value"]].equals(two.table[["peak", "p_value"]])
    assert not table["tau"].equals(two.table["tau"])


def test_a_start_outside_its_interval_is_pointed_out(sp500, two):
    history = lt.find_bubbles(sp500["1992":"1999"], protocol=lt.Protocol.stated())
    assert (history.table["tau"] > history.table["tau_latest"]).any()
    assert "outside its interval" in history.cautions[-1]
    assert len(two.cautions) == 1


def test_a_short_bubble_lies_within_a_long_one():
    history = lt.find_bubbles(market(2400, [(900, 2000, 2.2), (1400, 1500, 0.7)], seed=1))
    rows = history.prices.index.get_indexer(history.table["peak"])
    inner, outer = (history.table.iloc[np.abs(rows - peak).argmin()] for peak in (1500, 2000))
    assert inner["within"] == outer.name != inner.name and pd.isna(outer["within"])


@pytest.mark.parametrize(
    ("freq", "rows", "start", "peak", "gain", "deviation"),
    [
        ("h", 30_000, 12_000, 20_000, 3, 0.005),
        ("B", 252, 120, 160, 3, 0.04),
        ("MS", 600, 300, 380, 2.5, 0.04),
        ("YS", 120, 60, 78, 3, 0.08),
    ],
)
def test_every_sampling_works_untuned(freq, rows, start, peak, gain, deviation):
    prices = market(rows, [(start, peak, gain)], freq, deviation)
    (found,) = bubbles(lt.find_bubbles(prices)).itertuples()
    assert prices.index.get_loc(found.peak) == pytest.approx(peak, abs=(peak - start) / 15)
    assert found.tau_earliest <= prices.index[start] <= found.tau_latest


@pytest.mark.slow
def test_random_walks_have_rises_but_seldom_a_bubble():
    histories = [lt.find_bubbles(market(500, [], "MS", 0.04, seed)) for seed in range(10)]
    assert sum(len(history.table) for history in histories) >= 10
    assert sum("no evidence" in history.answer[-30:] for history in histories) >= 8
    assert sum(len(bubbles(history)) > 0 for history in histories) <= 2  # 1% to 5% are expected


def test_constant_prices_give_an_empty_table_that_still_draws(two):
    history = lt.find_bubbles(np.ones(100))
    assert history.table.empty and list(history.table) == list(two.table)
    assert "no rise stands out" in history.answer and len(history.plot().axes) == 2


def test_a_double_top_is_one_peak():
    y = np.interp(np.arange(400), [0, 200, 205, 210, 399], [0, 2, 1.99, 2, 0])
    assert [peak.row for peak in find_peaks(y, 1600)] == [200]


def test_bad_prices_are_named_and_what_is_left_out_is_said():
    with pytest.raises(ValueError, match=r"too short\D+8\b"):
        lt.find_bubbles(np.arange(1.0, 9))
    with pytest.raises(ValueError, match="at 50 is -1"):
        lt.find_bubbles(np.r_[np.ones(50), -1, 2])
    history = lt.find_bubbles(np.r_[0, 0, 1, 3, 9, np.ones(60)])
    assert re.search("zeros before 2 .*left out", history.cautions[-2])
    assert re.search("move to 4 .*left out", history.cautions[-1])
    with pytest.raises(ValueError, match=r"calendar clock.*dates"):
        lt.find_bubbles(np.arange(1.0, 99), protocol=lt.Protocol(clock="calendar"))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*jumps")
@pytest.mark.parametrize(
    ("file", "months"),
    [
        (None, ["1987-08", "2000-03", "2007-10"]),
        ("prices/ssec.csv", ["2007-10", "2009-08", "2015-06"]),
        ("bubbles/bitcoin.csv", ["2013-04", "2013-12", "2017-12"]),
        ("bubbles/gold_monthly.csv", ["1980-01", "2011-09"]),
    ],
)
def test_the_famous_peaks_are_listed_in_a_short_table(sp500, file, months):
    if file and not (SHARED / file).exists():
        pytest.skip(f"{file} cannot be redistributed")
    prices = lt.read_prices(SHARED / file) if file else sp500
    table = lt.find_bubbles(prices).table
    assert set(months) <= set(table["peak"].dt.strftime("%Y-%m"))
    assert (table["rise"] > 0).all()
    years = (prices.index[-1] - prices.index[0]).days / 365.25
    assert len(table) <= np.ceil(years / (2 if "bitcoin" in str(file) else 3))


@pytest.mark.parametrize(("rows_since", "ongoing"), [(150, True), (250, False)])
def test_a_peak_that_no_fall_has_ended_is_ongoing_only_until_it_grows_old(rows_since, ongoing):
    """The horizon is 1200 / 6 rows."""
    steps = np.r_[np.tile([1, -1], 800), np.ones(60), np.resize([-1, 1], rows_since)]
    (peak,) = find_peaks(steps.cumsum(), 1200)
    assert peak.ongoing == ongoing


def test_an_episode_lies_only_within_one_that_goes_the_same_way():
    """A rally to row 50 interrupts a long fall, and so does a shorter fall."""
    moves = [("fall", 10, 30), ("rise", 30, 50), ("fall", 0, 90)]
    rows = [
        {"direction": way, "peak": peak} | dict.fromkeys(["tau", "tau_earliest", "tau_latest"], tau)
        for way, tau, peak in moves
    ]
    within = episodes._table(rows, pd.RangeIndex(100))["within"]
    assert list(within.fillna(0)) == [3, 0, 0]
