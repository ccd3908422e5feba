"""Dates as they are given, and the clock that turns them into the model's time."""

import warnings

import numpy as np
import pandas as pd
import pytest

from lppls_core.clock import Clock
from lppls_core.prices.dates import as_label, last_moment, long_gaps
from lppls_core.prices.series import as_prices, fingerprint, split_at

WEEKDAYS = pd.bdate_range("2021-01-04", periods=400)


def counting(dates):
    return pd.Series(np.arange(1.0, len(dates) + 1), dates)


def test_a_clock_of_rows_skips_weekends_before_and_after_its_own_rows():
    clock = Clock(WEEKDAYS[100:300], WEEKDAYS[299], by_rows=True)
    np.testing.assert_allclose(clock.time(WEEKDAYS), np.arange(-299, 101), atol=1e-9)
    assert list(clock.labels(np.arange(-299, 101))) == list(WEEKDAYS)


def test_a_long_closure_is_not_repeated_after_t2():
    known = WEEKDAYS[:300].delete(range(60, 120))
    clock = Clock(known, known[-1], by_rows=True)
    assert list(clock.labels(np.arange(1, 101))) == list(WEEKDAYS[300:])
    np.testing.assert_allclose(clock.time(known), np.arange(1 - len(known), 1))


def test_a_gap_is_long_only_against_the_usual_step():
    months = pd.date_range("2000", periods=40, freq="MS")
    assert list(long_gaps(months.delete(10))) == []
    assert list(long_gaps(months.delete([10, 11]))) == [9]


def test_a_time_in_another_zone_is_the_same_moment():
    hours = pd.date_range("2021-01-04", periods=48, freq="h", tz="Asia/Tokyo")
    assert as_label("2021-01-04 00:00+00:00", hours, "t2") == hours[9]


@pytest.mark.parametrize(("period", "last"), [("2021", "2021-12-31"), ("2021-02", "2021-02-26")])
def test_a_year_or_a_month_as_t2_takes_in_all_its_days(period, last):
    assert last_moment(period, WEEKDAYS, "t2") == pd.Timestamp(last)


def test_a_period_is_dated_by_its_first_day():
    quarters = pd.period_range("2000Q1", periods=2, freq="Q")
    assert list(as_prices(counting(quarters)).index.astype(str)) == ["2000-01-01", "2000-04-01"]


def test_a_missing_date_is_refused():
    with pytest.raises(ValueError, match="missing date"):
        as_prices(counting(WEEKDAYS.insert(3, pd.NaT)))


def test_no_price_is_due_until_the_end_of_the_next_month():
    closes = counting(pd.date_range("2020-01", "2021-03", freq="BME"))  # to Friday, 26 February
    assert split_at(closes, "2021-03-30")[0].equals(closes)
    month_ends = counting(pd.to_datetime(["2020-11-28", "2020-12-28", "2021-01-28", "2021-02-26"]))
    assert split_at(month_ends, "2021-03-30")[0].equals(month_ends)
    with pytest.raises(ValueError, match="outside the data"):
        split_at(closes, "2021-04-15")


def test_a_fingerprint_follows_both_dates_and_prices():
    prices = counting(WEEKDAYS)
    versions = [prices, prices.copy(), 2 * prices, prices.shift(1, freq="D")]
    first, same, *others = map(fingerprint, versions)
    assert first == same and first not in others


@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
def test_an_eastern_midnight_keeps_its_day_in_a_western_zone(zone):
    stamped = counting(WEEKDAYS).tz_localize("Asia/Shanghai").tz_convert(zone)
    assert list(as_prices(stamped).index) == list(WEEKDAYS)


def test_a_market_that_trades_on_sundays_keeps_them():
    days = pd.bdate_range("2021-01-03", periods=40, freq="C", weekmask="Sun Mon Tue Wed Thu")
    closes = (days + pd.Timedelta(hours=17, minutes=30)).tz_localize("Asia/Jerusalem")
    with warnings.catch_warnings(action="error"):
        assert list(as_prices(counting(closes)).index) == list(closes)


def test_times_that_may_be_eastern_midnights_get_a_warning_if_no_weekend_tells():
    every_day = counting(pd.date_range("2021-01-04 16:00", periods=40, tz="UTC"))
    with pytest.warns(UserWarning, match="a day early"):
        assert as_prices(every_day).index[0].day == 4
    with warnings.catch_warnings(action="error"):
        as_prices(every_day.shift(-8, freq="h"))
