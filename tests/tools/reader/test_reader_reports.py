"""What `read_prices` says: its report, its warning and its refusals."""

import logging
import warnings

import numpy as np
import pandas as pd
import pytest

from lppls_tools.reader import read_prices, tables


def save(folder, content):
    path = folder / "p.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def test_report_accounts_for_every_row(tmp_path, caplog):
    rows = [
        *("My prices", "Date,Close", "2021-03-01,null", "2021-03-02,10", "2021-03-02,10", ""),
        *("2021-03-03,0.25 Dividend", "2021-03-04", ",11", "Date,Close", "2021-03-05,0"),
        *("2021-03-08,#DIV/0!", "2021-03-09,12,a note", "Average,11"),
    ]
    with caplog.at_level(logging.INFO, logger="lppls_core"):
        closes = read_prices(save(tmp_path, "\n".join(rows)))
    report = (
        "Took 'Close': read 9 rows and dropped 7 (1 without a date, 4 without a price, "
        "1 with a zero or negative price, 1 with a repeated date). "
        "Left out 'column 3 (no header)' (text, codes or flags)."
    )
    assert list(closes) == [10, 12]
    account = closes.attrs.pop("account")
    assert (account["rows"], sum(account["rows_left_out"].values())) == (10, 8)
    assert closes.attrs == {"source": "p.csv", "column": "Close", "dropped": 7, "report": report}
    assert caplog.messages == [f"p.csv: {report}"]


def test_two_prices_for_one_date(tmp_path):
    path = save(tmp_path, "Date,Close\n2021-03-02,12\n2021-03-01,10\n2021-03-01,11\n")
    with pytest.raises(ValueError, match=r"2021-03-01 has two prices, 10 in row 3.*--duplicates"):
        read_prices(path)
    assert list(read_prices(path, duplicates="first")) == [10, 12]
    assert list(read_prices(path, duplicates="last")) == [11, 12]


def test_prices_that_start_late_in_a_long_file(tmp_path):
    days = pd.date_range("2001-01-01", periods=3000)
    rows = [f"{day:%Y-%m-%d};5;{'4,5' if i >= 2000 else ''}" for i, day in enumerate(days)]
    path = save(tmp_path, "\n".join(["Date;Close;Adj Close", *rows]))
    with pytest.raises(ValueError, match="'Adj Close' is blank in some of the rows"):
        read_prices(path)
    closes = read_prices(path, column="Adj Close")
    assert closes.to_dict() == dict.fromkeys(days[2000:], 4.5)
    assert closes.attrs["dropped"] == 2000


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Date,Close\n", "no rows with a date and a price"),
        ("Open,Close\n10.5,11.5\n", "no rows with a date and a price"),
        ("<!DOCTYPE html><html>", "HTML or XML"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        ("Date,Volume\n2021-03-01,500\n", "no column is clearly the closing price"),
        ("Date,Open,Prev Close\n2021-03-01,5,6\n", "no column is clearly the closing price"),
        ("Date,Open,Close\n2021-03-01,5,6K\n", "'6K' in column 'Close' is not a number"),
        ("Date,Close\n2021-03-01,999.5\n2021-03-02,1,000.5\n", "row 3 has 3 cells under 2"),
        ("Date;Open;Close\n2021-03-01;;5;6\n", "row 2 has 4 cells under 3"),
        ("Date,Close,Close.1\n2021-03-01,5,6\n", "no column is clearly"),
        ("Date,Open,Cls,Value\n2021-03-01,5,6,9000\n", "no column is clearly"),
        ("Date,Close\n2021-03-01,12,5\n", "row 2 has 3 cells under 2"),
        ("Date Open Close Volume\n2021-03-01 5 6 7\n2021-03-02 6 7\n", "row 3 has 3 cells under 4"),
        ('Date,Close,Note\n2021-03-01,5,"a\n2021-03-02,6,b\n', "line 2 has an unclosed quote"),
        ("Date,Open,Close\n2021-03-01,5,6\nDate,Close,Open\n2021-03-02,6,5\n", "second table"),
        ("Date,Symbol,Close\n2021-03-01,ABC,5\n2021-03-02,XYZ,6\n", "several tickers"),
        ("2021-03-01,5,7,4,6,5.4,90\n2021-03-02,6,8,5,7,6.3,80\n", "not plainly open, high"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(ValueError, match=rf"p\.csv: .*{message}"):
        read_prices(save(tmp_path, content))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "Last"}, "no column 'Last' among 'Date', 'Close'"),
        ({"column": 0}, "no column 0"),
        ({"column": 1}, "holds the dates"),
        ({"date_column": "When"}, "no column of dates 'When'"),
        ({"symbol": "ABC"}, "no ticker 'ABC'"),
        ({"decimal": ";"}, "decimal must be"),
        ({"duplicates": "mean"}, "duplicates must be"),
        ({"date_format": "dd/mm/yyyy"}, "date_format must be a pattern with a year"),
        ({"date_format": "%Y%Y"}, "no dates that can be read"),
        ({"dayfirst": "yes"}, "dayfirst must be"),
        ({"encoding": "nonsense"}, "not valid 'nonsense' text"),
        ({"sheet": 1}, "this is a text file"),
    ],
)
def test_bad_options(tmp_path, options, message):
    with pytest.raises(ValueError, match=message):
        read_prices(save(tmp_path, "Date,Close\n2021-03-01,5\n"), **options)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(ValueError, match="no such file"):
        read_prices(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="a folder"):
        read_prices(tmp_path)


def test_size_limits(tmp_path, monkeypatch):
    path = save(tmp_path, b"\n" * (tables.MAX_ROWS + 1))
    with pytest.raises(ValueError, match="5,000,001 lines, and the limit is 5,000,000"):
        read_prices(path)
    monkeypatch.setattr(tables, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="bytes, and the limit is 1,000"):
        read_prices(path)


def walk(folder, volatility, factor):
    prices = 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, volatility, 100)))
    prices[50:] *= factor * prices[49] / prices[50]
    return save(folder, pd.Series(prices, pd.date_range("2021-01-01", periods=100)).to_csv())


@pytest.mark.parametrize("factor", [1 / 2, 2 / 3, 1 / 7, 10, 1 / 1000])
def test_split_is_warned_of(tmp_path, factor):
    with pytest.warns(UserWarning, match="on 2021-02-20. This may be a split or a rebasing"):
        read_prices(walk(tmp_path, 0.015, factor))


@pytest.mark.parametrize(("volatility", "factor"), [(0.01, 0.78), (0.04, 0.6), (0.25, 2)])
def test_crash_or_wild_market_is_not(tmp_path, volatility, factor):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read_prices(walk(tmp_path, volatility, factor))
    assert caught == []
