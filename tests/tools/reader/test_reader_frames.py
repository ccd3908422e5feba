"""`frame_closes` on the frames that yfinance and pandas users hold."""

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.reader import frame_assets, frame_closes

DAYS = pd.date_range("2021-03-01", periods=3, tz="America/New_York")
CLOSES = [10.0, np.nan, 12.0]


def download(*tickers):
    fields = {"Close": CLOSES, "High": 13.0, "Low": 9.0, "Open": 11.0, "Volume": 100}
    return pd.DataFrame({(f, t): v for f, v in fields.items() for t in tickers}, index=DAYS)


@pytest.mark.parametrize("ticker", ["ABC", "LOW", "C", "^IDX"])
@pytest.mark.parametrize("swap", [False, True])
def test_download_in_either_level_order(ticker, swap):
    frame = download(ticker).swaplevel(axis=1) if swap else download(ticker)
    closes = frame_closes(frame)
    assert list(closes.index) == list(DAYS.tz_localize(None))
    np.testing.assert_array_equal(closes, CLOSES)


@pytest.mark.parametrize(
    "frame",
    [
        download("ABC", "XYZ"),
        download("ABC", "XYZ").swaplevel(axis=1),
        pd.DataFrame({"Ticker": ["ABC", "XYZ"], "Close": [1.0, 2.0]}),
        pd.concat({"ABC": download("Q"), "XYZ": 2 * download("Q")}),
    ],
)
def test_several_tickers_are_named(frame):
    with pytest.raises(ValueError, match=r"several tickers \('ABC', 'XYZ'\)"):
        frame_closes(frame)


def test_adjusted_close_wins_unless_empty():
    frame = pd.DataFrame({"Close": 20.0, "Adj Close": 10.0}, index=DAYS)
    assert frame_closes(frame).attrs["column"] == "Adj Close"
    assert frame_closes(frame.assign(**{"Adj Close": np.nan})).attrs["column"] == "Close"


def test_date_column_becomes_the_index():
    closes = frame_closes(download("ABC").rename_axis("Date").reset_index())
    assert list(closes.index) == list(DAYS.tz_localize(None))


def test_result_is_a_copy():
    frame = pd.DataFrame({"anything": CLOSES}, index=DAYS)
    closes = frame_closes(frame)
    closes.iloc[0] = 99.0
    pd.testing.assert_frame_equal(frame, pd.DataFrame({"anything": CLOSES}, index=DAYS))
    assert frame.attrs == {}


@pytest.mark.parametrize("names", [["a", "b"], ["Open", "Volume"]])
def test_no_clear_column(names):
    with pytest.raises(ValueError, match="no column is clearly the closing price"):
        frame_closes(pd.DataFrame(1.0, index=DAYS, columns=names))


def test_dates_as_text_are_read_as_in_a_file():
    frame = pd.DataFrame({"Date": ["01/02/2021", "13/02/2021"], "Close": [1.0, 2.0]})
    assert list(frame_closes(frame).index) == list(pd.to_datetime(["2021-02-01", "2021-02-13"]))
    with pytest.raises(ValueError, match="day or month first"):
        frame_closes(frame.head(1))


def walks(names, rows=400):
    steps = np.random.default_rng(3).normal(0, 0.01, (rows, len(names)))
    dates = pd.bdate_range("2015-01-01", periods=rows, name="Date")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, names)


@pytest.mark.slow
def test_an_analysis_counts_the_gaps_of_an_adjusted_close_that_the_reader_asks_about():
    frame = walks(["Close"])
    frame["Adj Close"] = 0.9 * frame["Close"]
    frame.iloc[200:240, 1] = np.nan
    result = lt.diagnose(frame)
    assert result.tau == lt.diagnose(frame["Adj Close"]).tau
    assert "a missing price were left out: 40" in result.summary()
    with pytest.raises(ValueError, match="blank in some of the rows"):
        lt.read_prices(frame)


@pytest.mark.slow
def test_two_prices_on_a_date_stop_only_an_analysis_that_uses_them():
    clean = walks(["Close"])
    frame = pd.concat([clean, 1.01 * clean.tail(1)])
    before = clean.index[-2]
    result = lt.diagnose(frame, before)
    assert result.tau == lt.diagnose(clean, before).tau
    with pytest.raises(ValueError, match="2016-07-13 has two different prices"):
        lt.diagnose(frame)
    with pytest.raises(ValueError, match="2016-07-13 has two prices"):
        lt.read_prices(frame)


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        (pd.MultiIndex.from_tuples([("US", "a"), ("UK", "b")]), ["a", "b"]),
        (pd.MultiIndex.from_tuples([("US", "a"), ("US", "b"), ("UK", "c")]), ["a", "b", "c"]),
        (pd.MultiIndex.from_tuples([("A", "Close"), ("B", "Close")]), ["A", "B"]),
        (["ZORB", "ZORB.1"], ["ZORB", "ZORB.1"]),
        (pd.Index([("a", 1), ("b", 2)], tupleize_cols=False), ["('a', 1)", "('b', 2)"]),
    ],
)
def test_series_go_by_the_frames_own_labels(columns, names):
    frame = walks(columns)
    found = frame_assets(frame)
    assert list(found) == names
    np.testing.assert_array_equal(found[names[-1]], frame.iloc[:, -1])


def test_a_column_of_time_may_count_steps_from_zero():
    frame = walks(["price"]).reset_index(drop=True).assign(time=np.arange(0, 800, 2))
    closes = frame_closes(frame)
    assert list(closes.index) == list(frame["time"])
    np.testing.assert_array_equal(closes, frame["price"])


def test_tickers_that_differ_only_in_case_are_two_series_if_they_share_dates():
    panel = walks(["BCpC", "BCPC"])
    long = panel.reset_index().melt("Date", var_name="Ticker", value_name="Close")
    assert list(frame_assets(long)) == ["BCpC", "BCPC"]
    for ticker in panel:
        np.testing.assert_array_equal(lt.read_prices(long, symbol=ticker), panel[ticker])


@pytest.mark.parametrize("computed", [pd.Series.pct_change, lambda close: close.rolling(50).mean()])
def test_columns_computed_from_a_close_do_not_make_a_panel(computed):
    frame = walks(["Close", "rsi", "atr"])
    assert list(frame_assets(frame)) == ["Close", "rsi", "atr"]
    frame["mine"] = computed(frame["Close"])
    assert frame_assets(frame) is None
    left_out = frame_closes(frame).attrs["account"]["left_out"]
    assert left_out == {"not the closing price": ["rsi", "atr", "mine"]}
