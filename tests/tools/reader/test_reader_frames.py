"""`frame_closes` on the frames that yfinance and pandas users hold."""

import numpy as np
import pandas as pd
import pytest

from lppls_tools.reader import frame_closes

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
    with pytest.raises(ValueError, match=r"blank in some.*column=\.\.\. to read_prices"):
        frame_closes(frame.assign(**{"Adj Close": CLOSES}))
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
