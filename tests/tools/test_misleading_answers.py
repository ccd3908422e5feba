"""Inputs on which a plain reading of the fit would mislead. The files are made up."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt

HERE = Path(__file__).parent
QUICK = lt.Protocol(longest=600, step=30)


def lines_of(figure):
    return {line.get_label(): line for line in figure.axes[0].lines}


def test_a_suspension_is_mentioned_and_not_repeated_into_the_future():
    result = lt.find_inception(lt.read_prices(HERE / "suspension.csv"))
    assert result.fit.lead == pytest.approx(5.3, abs=0.05)
    assert abs(result.fit.tc - pd.Timestamp("2017-10-14")) < pd.Timedelta(days=1)
    assert "long gap" in result.cautions_by_name


@pytest.mark.parametrize("rows_after", [1, 4, 60, 255])
@pytest.mark.parametrize(("frequency", "hole"), [("B", 300), ("B", 25), ("h", 200), ("MS", 9)])
def test_no_closure_moves_tc_whatever_its_place(bubble, frequency, hole, rows_after):
    dates = pd.date_range("1950-01-02", periods=1200, freq=frequency)
    kept = dates[: 800 + hole].delete(range(800 - rows_after, 800 - rows_after + hole))
    result = lt.find_inception(bubble.set_axis(kept), protocol=QUICK)
    nearest = 799 + hole + round(result.fit.lead)
    assert dates[nearest - 1] < result.fit.tc < dates[nearest + 1]
    assert "long gap" in result.cautions_by_name
    assert result.fit.clock.time([result.fit.tc]) == pytest.approx(result.fit.lead, abs=1e-3)


def test_holidays_are_no_long_gap(sp500):
    assert "long gap" not in lt.find_inception(sp500, "2002-01-02", QUICK).cautions_by_name


def test_the_plotted_fit_stops_at_tc_and_marks_it():
    result = lt.find_inception(lt.read_prices(HERE / "past_tc.csv"))
    lines = lines_of(result.plot())
    assert abs(result.fit.tc - pd.Timestamp("2015-10-17")) < pd.Timedelta(hours=1)
    assert lines["fit, continued (no forecast)"].get_xdata().max() == result.fit.tc
    assert lines["tc, where the model ends"].get_xdata()[0] == result.fit.tc


def test_predict_mirrors_the_curve_past_tc_and_warns_only_there():
    fit = lt.fit_window(np.exp(lt.lppls(np.arange(300), 320, 0.5, 8, 6, -0.05, 0.002, 0)))
    with warnings.catch_warnings(action="error"):
        before = fit.predict(310).item()
    with pytest.warns(UserWarning, match="model ends at tc"):
        assert fit.predict([300, 330])[330] == pytest.approx(before)


def test_a_tc_on_a_bound_is_given_no_date(sp500):
    result = lt.find_inception(sp500, "2007-06-01")
    assert "not determined" in dict(result.lines())["Critical time"]
    assert "2011" not in result.summary()
    assert "tc" in result.to_dict()["fit"]["on_bound"]


def test_the_words_agree_with_the_prices(sp500):
    result = lt.find_inception(sp500, "2011-03-04")
    assert (result.fit.kind, result.fit.shape) == ("negative", "unclear")
    assert "rose 17%" in result.summary()
    assert "negative" not in result.summary() + result.plot().get_suptitle()


def test_a_scan_of_monthly_prices_says_how_far_it_reaches():
    result = lt.find_inception(lt.read_prices(HERE / "monthly_long.csv"))
    assert "130 years" in result.cautions_by_name["coarse"]
    assert "made for daily prices" in result.cautions_by_name["coarse"]


@pytest.mark.parametrize("name", ["log_price", "ln(Close)", "LogP", "SPX log", "lnprice"])
def test_log_prices_are_told_by_their_name(bubble, name):
    logs = np.log(bubble).rename(name)
    assert "log prices" in lt.find_inception(logs, protocol=QUICK).cautions_by_name


@pytest.mark.parametrize(("name", "scale"), [("LOGI", 0.01), ("Catalog", 0.01), ("VOD LN", 1)])
def test_a_ticker_is_not_taken_for_a_logarithm(bubble, name, scale):
    prices = (scale * bubble).rename(name)
    assert "log prices" not in lt.find_inception(prices, protocol=QUICK).cautions_by_name


def test_a_run_of_equal_prices_at_the_end_is_mentioned(bubble):
    bubble.iloc[-25:] = bubble.iloc[-25]
    for protocol in (QUICK, lt.Protocol.recommended()):
        assert (
            "last 25 prices" in lt.find_inception(bubble, None, protocol).cautions_by_name["stale"]
        )


def test_a_very_short_series_keeps_most_of_its_rows_as_candidate_starts():
    steps = np.random.default_rng(0).normal(0, 0.01, 37) + 0.02 * (np.arange(37) > 22)
    first, last = lt.find_inception(
        np.exp(steps.cumsum()), None, lt.Protocol.recommended()
    ).interval
    assert first <= 22 <= last


@pytest.mark.parametrize("bad", [0, -3, np.inf])
def test_a_bad_price_matters_only_inside_the_scan(sp500, bad):
    early = pd.concat([sp500.mask(sp500.index == "1978-01-10", bad), sp500.iloc[[20]] + 1])
    assert lt.find_inception(early, "2007-06-01").tau == pd.Timestamp("2003-04-22")
    first_row = sp500[:"2007-06-01"].index[-1600]
    with pytest.raises(ValueError, match="must be positive"):
        lt.find_inception(sp500.mask(sp500.index == first_row, bad), "2007-06-01")
    with pytest.raises(ValueError, match="two different prices"):
        lt.find_inception(pd.concat([sp500, sp500[[first_row]] + 1]), "2007-06-01")


def test_a_bad_price_is_a_caution_of_a_series_and_of_a_frame():
    frame = pd.read_csv(HERE / "rules" / "glitch_100x.csv", index_col=0, parse_dates=True)
    for prices in (frame, frame.iloc[:, 0]):
        for result in (lt.diagnose(prices), lt.find_bubbles(prices)):
            assert sum("2021-07-14" in text for text in result.to_dict()["cautions"]) == 1
    assert "jump" not in lt.diagnose(frame, "2021-07-13").cautions_by_name


def test_a_split_matters_only_inside_the_scan(bubble):
    bubble.iloc[:100] *= 2
    assert "split" in lt.diagnose(bubble).cautions_by_name["jump"]
    assert "jump" not in lt.find_inception(bubble, None, QUICK).cautions_by_name
