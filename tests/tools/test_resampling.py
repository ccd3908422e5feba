"""Weekly and monthly closes, and which t2 belong to a row that stands for a whole period."""

import re

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_core.prices.series import split_at
from lppls_tools.reader import describe_jumps
from lppls_tools.series import as_prices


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


def test_a_split_is_sought_in_the_rows_as_read():
    for seed in range(10):
        moves = np.random.default_rng(seed).normal(0, 0.015, 600)
        moves[300] = np.log(2 / 3)
        prices = pd.Series(np.exp(moves.cumsum()), pd.bdate_range("2020-01-01", periods=600))
        monthly = as_prices(lt.resample(prices, "monthly"))
        assert re.search(f"{prices.index[300]:%Y-%m-%d}.*split", describe_jumps(monthly))
        assert describe_jumps(monthly[: prices.index[299]]) is None


@pytest.mark.parametrize(("day", "named"), [("2021-02-12", True), ("2021-02-10", False)])
def test_a_bad_price_matters_only_if_it_closes_a_period(day, named):
    prices = 100 + counting(pd.bdate_range("2021-01-04", periods=90))
    prices[day] *= 100
    assert (day in str(describe_jumps(lt.resample(prices, "weekly")))) == named


@pytest.mark.parametrize("weeks", [("1111001", "1111100"), ("1111100", "1111001")])
def test_a_later_trading_week_changes_no_earlier_close(weeks):
    before = pd.bdate_range("2020-01-06", "2021-12-23", freq="C", weekmask=weeks[0])
    after = pd.bdate_range("2022-01-03", "2023-12-31", freq="C", weekmask=weeks[1])
    prices = counting(before.append(after))
    early = lt.resample(prices[before], "weekly")
    assert len(set(early.index.day_of_week)) == 1
    assert lt.resample(prices, "weekly")[: early.index[-1]].equals(early)


def test_two_prices_on_one_date_are_refused_and_an_exact_repeat_is_not():
    prices = counting(pd.bdate_range("2021-01-04", periods=30))
    with pytest.raises(ValueError, match="2021-01-05 has two different prices"):
        lt.resample(pd.concat([prices, 2 * prices[1:2]]), "weekly")
    assert len(lt.resample(pd.concat([prices, prices[1:2]]), "weekly")) == 6
