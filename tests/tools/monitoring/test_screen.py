"""`screen` on simulated series."""

import re

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.display.monitoring import screen_figure
from lppls_tools.monitoring import describe_screen, screening

DATES = pd.bdate_range("2018-01-01", periods=400)
QUIET = {"jobs": 1, "progress": False}


def walk(seed, bubble=0.0):
    """A random walk, plus a move of this size in ln P that accelerates from row 250."""
    late = np.maximum(np.arange(400) - 250, 0) / 149
    noise = np.random.default_rng(seed).normal(0, 0.01, 400).cumsum()
    return pd.Series(100 * np.exp(noise + bubble * (late + late**3) / 2), DATES)


MANY = {"a": walk(0), "down": walk(1, -1.2), "b": walk(2), "up": walk(3, 1.5), "c": walk(9)}


@pytest.fixture(scope="module")
def table():
    return lt.screen(MANY, **QUIET)


def test_planted_bubbles_come_first_with_their_direction_and_start(table):
    assert dict(table["direction"][:2]) == {"up": "rise", "down": "fall"}
    assert list(table["direction"] == "rise") == list(table["rise"] > 0)
    assert table["p_value"].is_monotonic_increasing
    assert list(table["q_value"] <= 0.05) == [True, True, False, False, False]
    assert table.loc["up", "p_value"] < 0.05 / 1000  # it would stand out among 1,000 series
    assert (abs(table["tau"][:2] - DATES[250]) < pd.Timedelta(days=110)).all()


def test_a_row_is_what_find_inception_and_monitor_give(table):
    result, row = lt.find_inception(MANY["up"], None, lt.Protocol.recommended()), table.loc["up"]
    assert (row["tau"], row["tau_earliest"], row["tau_latest"]) == (result.tau, *result.interval)
    assert row["rise"] == pytest.approx(MANY["up"].iloc[-1] / MANY["up"][result.tau] - 1)
    assert (row["duration"], row["p_value"]) == (
        (DATES[-1] - result.tau).days,
        result.evidence.p_value,
    )
    with pytest.warns(UserWarning, match="ceiling"):
        followed = lt.monitor(MANY["up"], DATES[-1], **QUIET)
    assert row["confidence_pos"] == followed["confidence_pos"].iloc[0]


def test_q_values_follow_benjamini_and_hochberg(table):
    ranked = table["p_value"] * len(table) / np.arange(1, len(table) + 1)
    assert list(table["q_value"]) == pytest.approx(list(ranked[::-1].cummin()[::-1]))


@pytest.mark.slow
def test_a_frame_and_two_processes_give_the_same_table(table):
    pd.testing.assert_frame_equal(lt.screen(pd.DataFrame(MANY), jobs=2), table, check_exact=True)


def test_later_prices_change_nothing_and_the_protocol_is_used():
    stated, up = lt.Protocol.stated(), MANY["up"]
    cut = lt.screen({"up": up[:"2019-06-07"]}, protocol=stated, **QUIET)
    on_sunday = lt.screen(up.rename("up"), "2019-06-09", protocol=stated, **QUIET)
    pd.testing.assert_frame_equal(cut, on_sunday, check_exact=True)
    assert cut.loc["up", "tau"] == lt.find_inception(up, "2019-06-07").tau


FAULTY = {
    "unread": (ValueError("no such file"), "no such file"),
    "negative": (-walk(5), "must be positive"),
    "text": (pd.Series("x", DATES), "must be numbers"),
    "nothing": (None, "must be a Series"),
    "blank": (walk(5) * np.nan, "every value is missing"),
    "short": (walk(5)[-20:], "too short"),
    "one row": (walk(5)[-1:], "too short"),
    "delisted": (walk(5)[:-40], "stale.*last price"),
    "halted": (walk(5).mask(DATES[-15] < DATES).ffill(), "stale.*not moved"),
    "pegged": (walk(5) * 0 + 1, "not moved"),
    "undated": (walk(5).to_numpy(), "no dates"),
    "future": (walk(5).shift(36500, freq="D"), "too short"),
}


def test_faulty_series_are_reported_and_change_nothing_for_the_rest(table):
    with pytest.warns(UserWarning, match="unread: no such file.*2 more"):
        mixed = lt.screen({name: data for name, (data, _) in FAULTY.items()} | MANY, **QUIET)
    pd.testing.assert_frame_equal(mixed, table, check_exact=True)
    assert list(mixed.attrs["failures"]) == list(FAULTY)
    for name, (_, reason) in FAULTY.items():
        assert re.search(reason, mixed.attrs["failures"][name])
    assert re.match("12 series.*; short, one row: [^;]*too short", describe_screen(mixed)[1][-1])


def test_an_unforeseen_error_stops_only_its_own_series(monkeypatch):
    row = screening._row
    monkeypatch.setattr(screening, "_row", lambda p, o: {}["x"] if p.max() < 1 else row(p, o))
    with pytest.warns(UserWarning, match="odd: KeyError"):
        assert list(lt.screen({"odd": 1 / walk(0), "a": walk(0)}, **QUIET).index) == ["a"]


def test_it_is_an_error_if_nothing_is_left():
    with pytest.raises(ValueError, match=r"^no series.* a: .*stale"):
        lt.screen({"a": walk(0)}, "2021-01-01", **QUIET)
    with pytest.raises(ValueError, match="t2 must be a date"):
        lt.screen(MANY, "soon", **QUIET)


def test_each_series_is_judged_by_its_own_calendar():
    quarters = pd.date_range(end="2019-04-01", periods=80, freq="QS")
    hours = pd.date_range(end="2019-07-12 15:00", periods=400, freq="h", tz="Asia/Tokyo")
    many = {"quarterly": walk(6)[:80].set_axis(quarters), "hourly": walk(7).set_axis(hours)}
    many |= {
        "late": walk(8)[:-3],
        "frozen": many["quarterly"].mask(quarters > quarters[-6]).ffill(),
    }
    with pytest.warns(UserWarning, match="frozen: .*stale"):
        table = lt.screen(many, **QUIET)
    assert dict(table["t2"]) == {"quarterly": quarters[-1], "hourly": hours[-1], "late": DATES[-4]}
    assert np.isnan(table.loc["quarterly", "confidence_pos"])
    assert re.search(r"oldest\D+2019-04-01", " ".join(describe_screen(table)[1]))
    assert len(screen_figure(table).axes[0].get_yticklabels()) == 3


def test_series_without_dates_end_at_their_own_last_rows():
    table = lt.screen({"long": walk(0).to_numpy(), "short": walk(2).to_numpy()[:99]}, **QUIET)
    assert dict(table["t2"]) == {"long": 399, "short": 98}
    assert (table["duration"] == table["t2"] - table["tau"]).all()
    assert describe_screen(table)[0].startswith("At 399,")


def test_the_answer_is_one_sentence_and_warns_of_chance(table):
    table = table.assign(cautions="", explanation="", pattern="accelerating")
    table = table.assign(p_value=[1e-4, 1e-3, 0.1, 0.5, 0.9], q_value=[5e-4, 0.01, 0.2, 0.6, 0.9])
    answer, cautions = describe_screen(table)
    assert re.search(r"2019-07-12.*is evidence\D+2 of 5 series", answer)
    assert "up (an accelerating rise; +" in answer
    assert "down (an accelerating fall; -" in answer
    assert len(cautions) == 1 and re.search("5 series.*indicator", cautions[0])
    answer, cautions = describe_screen(table.assign(q_value=0.2))
    assert "in none of 5 series" in answer
    assert re.match("2 other series.*alone", cautions[0])


def test_the_plot_shows_the_strongest_and_keeps_names_as_text(table):
    figure = screen_figure(table.rename(index=lambda name: f"${name}_$"), most=3)
    figure.canvas.draw()
    names = [label.get_text() for label in figure.axes[0].get_yticklabels()]
    assert names == [f"${name}_$" for name in table.index[:3]]
