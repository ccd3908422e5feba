"""Weekly and monthly closes, and which t2 belong to a row that stands for a whole period."""

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.prices.series import split_at


def counting(dates):
    return pd.Series(np.arange(1.0, len(dates) + 1), dates.as_unit("us"), name="ABC")


@pytest.mark.parametrize(
    ("dates", "period", "last"),
    [
        (pd.bdate_range("2021-01-04", "2021-03-18"), "weekly", "2021-03-12"),
        (pd.bdate_range("2021-01-04", "2021-03-19"), "weekly", "2021-03-19"),
        (pd.date_range("2021-01-04", "2021-03-19"), "weekly", "2021-03-14"),
        (pd.bdate_range("2021-01-04", "2021-03-30"), "monthly", "2021-02-26"),
        (pd.bdate_range("2021-01-04", "2021-07-30"), "monthly", "2021-07-30"),
        (pd.date_range("2021-01-04", "2021-07-30"), "monthly", "2021-06-30"),
        (pd.date_range("2021-01-01", "2021-03-26", freq="W-FRI"), "monthly", "2021-03-26"),
        (pd.date_range("2021-01-01", "2021-06-01", freq="MS"), "monthly", "2021-06-01"),
        (pd.date_range("2021-01-01", "2021-02-28 22:00", freq="h"), "monthly", "2021-01-31 23:00"),
        (
            pd.date_range("2021-01-03", "2021-03-14", freq=pd.offsets.CDay(weekmask="1111001")),
            "weekly",
            "2021-03-11",
        ),
    ],
)
def test_only_finished_periods_are_kept(dates, period, last):
    prices = counting(dates)
    coarse = lt.resample(prices, period)
    assert coarse.index[-1] == pd.Timestamp(last)
    assert coarse.equals(prices[coarse.index]) and coarse.name == "ABC"


@pytest.mark.parametrize(("period", "rule"), [("weekly", "W"), ("monthly", "ME")])
def test_resampling_agrees_with_pandas_and_never_looks_ahead(period, rule):
    prices = counting(pd.bdate_range("2020-01-01", "2021-04-30"))
    whole = lt.resample(prices, period)
    assert list(whole) == list(prices.resample(rule).last())
    for t2 in pd.date_range("2021-01-20", "2021-04-05"):
        known = lt.resample(prices[:t2], period)
        assert split_at(whole, t2)[0].equals(known)
        assert split_at(known, t2)[0].equals(known)


@pytest.mark.parametrize(
    ("prices", "period", "message"),
    [
        (np.arange(1, 50), "weekly", "only prices with dates"),
        (counting(pd.date_range("2020", periods=9, freq="QS")), "monthly", "92 days apart"),
        (counting(pd.date_range("2020", periods=9)), "monthly", "no finished month"),
        (counting(pd.date_range("2020", periods=9)), "daily", "weekly"),
    ],
)
def test_what_cannot_be_resampled(prices, period, message):
    with pytest.raises(ValueError, match=message):
        lt.resample(prices, period)


@pytest.mark.parametrize("period", ["M", "Q", "Y"])
def test_any_day_of_a_period_is_a_t2_for_its_row(period):
    periods = pd.period_range("1970-01-01", periods=40, freq=period)
    prices = counting(periods.to_timestamp())
    for row in (*range(1, 14), 39):
        start, end = periods[row].start_time, periods[row].end_time.normalize()
        for t2 in (start, start + (end - start) / 2, end, str(end.date())):
            assert split_at(prices, t2)[0].index[-1] == start
    with pytest.raises(ValueError, match="outside the data"):
        split_at(prices, (periods[-1] + 1).end_time)
    with pytest.raises(ValueError, match="lies in a gap"):
        split_at(prices.drop(prices.index[20]), periods[20].end_time)


def test_a_row_dated_at_its_quarter_s_end_is_not_used_before_then():
    prices = counting(pd.date_range("1970", periods=40, freq="QE"))
    assert split_at(prices, "1975-12-30")[0].index[-1] == pd.Timestamp("1975-09-30")
