"""Spellings of dates and numbers, read through whole files."""

import datetime

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lppls_tools.reader import read_prices


def read_cells(folder, dates=None, prices=None, header="Date\tClose", **options):
    dates = dates or [f"2021-03-{day + 1:02}" for day in range(len(prices))]
    prices = prices or ["10.5"] * len(dates)
    rows = [f"{date}\t{price}" for date, price in zip(dates, prices, strict=True)]
    (folder / "p.tsv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return read_prices(folder / "p.tsv", **options)


def stamps(text):
    return [pd.Timestamp(stamp) for stamp in text.split("|")]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("01/02/2015|13/02/2015", "2015-02-01|2015-02-13"),
        ("1/2/2015|1/13/2015", "2015-01-02|2015-01-13"),
        ("31/12/99|03/01/00", "1999-12-31|2000-01-03"),
        ("12/30/55|01/03/56", "1955-12-30|1956-01-03"),
        ("15/04/30|15/05/01", "2015-04-30|2015-05-01"),
        ("300415|040515", "2015-04-30|2015-05-04"),
        ("30042015|4052015", "2015-04-30|2015-05-04"),
        ("20150430.0|20150501.0", "2015-04-30|2015-05-01"),
        ("Friday, May 1st, 2015|Mon 4 May 2015", "2015-05-01|2015-05-04"),
        ("01MAY2015|04-May-15|Sept. 1, 2015", "2015-05-01|2015-05-04|2015-09-01"),
        ("2. Mär 2015|1 de mayo de 2015|3 déc. 2015", "2015-03-02|2015-05-01|2015-12-03"),
        ("2015/05/01(金)|2015年5月4日", "2015-05-01|2015-05-04"),
        ("2015-04|2015M05|Jun 2015|07/2015", "2015-04|2015-05|2015-06|2015-07"),
        ("Nov-15|Dec-15|Jan-16", "2015-11|2015-12|2016-01"),
        ("201511|201512", "2015-11|2015-12"),
        ("2015-Q1|2015Q2", "2015-01|2015-04"),
        ("1871.09|1871.1|1871.11", "1871-09|1871-10|1871-11"),
        ("1871|1872", "1871-01-01|1872-01-01"),
        ("1430438400|1430524800000|1430611200000000000", "2015-05-01|2015-05-02|2015-05-03"),
        ("-86400000|0|86400000000|172800000000", "1969-12-31|1970-01-01|1972-09-27|1975-06-24"),
        ("42125.375|42125.41666667", "2015-05-01 09:00|2015-05-01 10:00"),
        ("2015-05-01T00:00:00+09:00|2015-05-04 23:00:00-0500", "2015-05-01|2015-05-04"),
        ("2015-05-01+08:00|2015-05-04Z", "2015-05-01|2015-05-04"),
        ("Fri May 01 2015 00:00:00 GMT+0800 (China Standard Time)", "2015-05-01"),
        ("Fri May 01 16:00:00 EDT 2015", "2015-05-01"),
        ("5/13/2015 12:30 AM|5/13/2015 1:30:15 PM EST", "2015-05-13 00:30|2015-05-13 13:30:15"),
        ("2015-05-01 11-AM|2015-05-01 01-PM", "2015-05-01 11:00|2015-05-01 13:00"),
        ("20150501 093000|201505010931", "2015-05-01 09:30|2015-05-01 09:31"),
        ("20150501T093000Z|20150501T093100Z", "2015-05-01 09:30|2015-05-01 09:31"),
    ],
)
def test_dates(tmp_path, written, meant):
    assert list(read_cells(tmp_path, written.split("|")).index) == stamps(meant)


@pytest.mark.parametrize("times", ["09:30|10:00", "93000|100000", "930|1000", "9:30 AM|10:00 AM"])
def test_time_in_its_own_column(tmp_path, times):
    dates = [f"20150501\t{time}" for time in times.split("|")]
    closes = read_cells(tmp_path, dates, header="Date\tTime\tClose")
    assert list(closes.index) == stamps("2015-05-01 09:30|2015-05-01 10:00")


def test_day_order_is_asked_for(tmp_path):
    dates = ["01/02/2015", "01/03/2015"]
    with pytest.raises(ValueError, match=r"'01/02/2015'.*dayfirst=.*--dayfirst or --monthfirst"):
        read_cells(tmp_path, dates)
    assert list(read_cells(tmp_path, dates, dayfirst=True).index) == stamps("2015-02|2015-03")
    assert list(read_cells(tmp_path, dates, dayfirst=False).index.day) == [2, 3]
    with pytest.raises(ValueError, match="'13/02/2015' contradicts dayfirst=False"):
        read_cells(tmp_path, ["13/02/2015"], dayfirst=False)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y"])
def test_over_a_year_of_months_shows_its_order(tmp_path, form):
    months = pd.date_range("2015-01-01", periods=30, freq="MS")
    assert list(read_cells(tmp_path, list(months.strftime(form))).index) == list(months)


def test_midnight_in_shanghai_as_unix_time(tmp_path):
    days = pd.bdate_range("2015-05-04", periods=10)
    closes = read_cells(tmp_path, [int(day.timestamp()) - 8 * 3600 for day in days])
    assert list(closes.index) == list(days)
    assert "dated the next day" in closes.attrs["report"]


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("13/01/2015|01/14/2015", "mix day first and month first"),
        ("2015-02-27|2015-02-30", "'2015-02-30' in row 3 is not a valid date"),
        ("1 Foo 2015|2 May 2015", "'1 Foo 2015' in row 2 is not a valid date"),
        ("2015-02-26|2015-02-2x|2015-02-28", "'2015-02-2x' in row 3 is not a valid date"),
        ("2015-02-26 25:00|2015-02-27 10:00", "in row 2 is not a valid date"),
        ("May 13|May 14|May 15", "seem to have no year"),
        ("2015-12-01|13/01/2015|2015-02-02|13/02/2015|2015-12-03|13/03/2015", "exchanged"),
        ("2015-02-2x|2015-02-26", "'2015-02-2x' in row 2 is not a valid date"),
        ("1871.04|1871.13", "fractions of a year"),
        ("31/12/19|31/12/20", "year, day or month first"),
    ],
)
def test_bad_dates(tmp_path, written, message):
    with pytest.raises(ValueError, match=message):
        read_cells(tmp_path, written.split("|"))


@pytest.mark.parametrize(
    "written",
    [
        *("123,456.5", "123.456,5", "123 456,5", "123\u202f456,5", "123'456.5", "1,23,456.50"),
        *("$123456.5", "R$ 123.456,50", "123456,5 €", "USD 123456.5", "₹1,23,456.5"),
        *("1.234565E+05", "1,234565e5", "+123456.5", '="123456.5"', "１２３４５６．５"),
    ],
)
def test_numbers(tmp_path, written):
    assert list(read_cells(tmp_path, prices=[written])) == [123456.5]


def test_decimal_mark_is_asked_for(tmp_path):
    prices = ["1.234", "1.250"]
    with pytest.raises(ValueError, match=r"'1.234' may be a decimal.*decimal=.*--decimal"):
        read_cells(tmp_path, prices=prices)
    assert list(read_cells(tmp_path, prices=prices, decimal=".")) == [1.234, 1.25]
    assert list(read_cells(tmp_path, prices=prices, decimal=",")) == [1234, 1250]


def test_decimal_mark_from_other_cells(tmp_path):
    assert list(read_cells(tmp_path, prices=["1.234", "0.999"])) == [1.234, 0.999]
    closes = read_cells(tmp_path, prices=["1.234\t-0,5%"], header="Date\tClose\tChange")
    assert list(closes) == [1234]


@pytest.mark.parametrize(
    ("prices", "options", "message"),
    [
        (["1.5", "1,5"], {}, "mix decimal points"),
        (["1,5"], {"decimal": "."}, "'1,5' in row 2 .* with the decimal mark"),
        (["1.5", "1.6", "1.7K"], {}, "'1.7K' in row 4 of 'Close' is not a number"),
        (["0.1", "-0.2", "-0.1"], {}, "often negative"),
    ],
)
def test_bad_numbers(tmp_path, prices, options, message):
    with pytest.raises(ValueError, match=message):
        read_cells(tmp_path, prices=prices, **options)


@pytest.mark.slow
@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    start=st.dates(datetime.date(1960, 1, 1), datetime.date(2015, 1, 1)),
    count=st.integers(2, 30),
    step=st.sampled_from([1, 7, -1, -7, 30]),
    form=st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%y/%m/%d", "%Y%m%d"]),
    level=st.integers(1, 10**6),
    places=st.integers(0, 4),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_right_or_refused(tmp_path_factory, start, count, step, form, level, places, marks):
    """However a series is spelled, it is never read as another series."""
    days = [pd.Timestamp(start) + pd.Timedelta(days=step * i) for i in range(count)]
    values = [round(level * (1 + i / 777), places) for i in range(count)]
    prices = [f"{value:,.{places}f}".translate(str.maketrans(",.", marks)) for value in values]
    try:
        closes = read_cells(tmp_path_factory.mktemp("p"), [d.strftime(form) for d in days], prices)
    except ValueError as error:
        assert "--dayfirst" in str(error) or "--decimal" in str(error)
    else:
        assert closes.to_dict() == dict(zip(days, values, strict=True))
