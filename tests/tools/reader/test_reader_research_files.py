"""The layouts of the data that students of bubbles use, filled with made-up values."""

import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from lppls_tools.reader import frame_closes, read_prices

FAULTS = Path(__file__).parent / "faults"
MONTHS = pd.date_range("1990-01-01", periods=48, freq="MS")
QUARTERS = pd.date_range("1990-01-01", periods=12, freq="QS")
DAYS = pd.bdate_range("2015-01-05", periods=12)


@pytest.fixture
def read(tmp_path):
    def read(*lines, **options):
        (tmp_path / "p.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_prices(tmp_path / "p.csv", **options)

    return read


def rows(dates, pattern="{},{}"):
    return [pattern.format(date, 50 + i) for i, date in enumerate(dates)]


def check(closes, dates):
    assert closes.to_dict() == {date: 50 + i for i, date in enumerate(dates)}


def test_a_real_price_is_not_taken_for_the_index():
    with pytest.raises(ValueError, match=r"'SP500', 'Dividend', 'Real Price'.*--column"):
        read_prices(FAULTS / "real_price.csv")
    assert list(read_prices(FAULTS / "real_price.csv", column="SP500")) == [100, 102, 105, 107]


@pytest.mark.parametrize(
    "header",
    [
        "Date,SP500,Dividend,Earnings,Consumer Price Index,Real Price,Real Dividend,PE10",
        "Date,SP500,Dividend,Real Price,Real Dividend",
        "Date,Gold,Volume,Silver Price",
        "Date,Gold,Inflation Adjusted",
        ",,,Real\nDate,P,Dividend,Price",
        "Date,Close (A),Adj Close (B)",
        "Date,A.Close,B.Adjusted",
    ],
)
def test_a_qualified_price_does_not_hide_another(read, header):
    lines = [header, *rows(DAYS, "{:%Y-%m-%d},{}" + ",7" * (header.split("\n")[-1].count(",") - 1))]
    with pytest.raises(ValueError, match=r"no column is clearly.*--column"):
        read(*lines)
    check(read(*lines, column=2), DAYS)


@pytest.mark.parametrize(
    "header",
    [
        "Date,Gold Price,Open,High,Low,RSI",
        "Date,Price,Dividend,Earnings",
        "Date,Adj Close (A),Close (A)",
        "Date,Close (adjusted),Close (unadjusted)",
        "Date,A.Adjusted,A.Close,RSI",
        "日期,收盘价(前复权),收盘价(元)",
    ],
)
def test_a_qualified_price_without_a_rival_is_taken(read, header):
    check(read(header, *rows(DAYS, "{:%Y-%m-%d},{}" + ",7" * (header.count(",") - 1))), DAYS)


def test_year_dot_month():
    check(read_prices(FAULTS / "year_dot_month.csv"), MONTHS)
    check(read_prices(FAULTS / "year_dot_month.csv", date_format="%Y.%m"), MONTHS)
    check(frame_closes(pd.read_csv(FAULTS / "year_dot_month.csv")), MONTHS)


def test_semicolons_and_decimal_commas():
    closes = read_prices(FAULTS / "semicolon_comma.csv")
    assert list(closes.index) == list(MONTHS)
    assert list(closes[:3]) == [20.21, 20.58, 20.95]


def test_decimal_commas_are_no_separator_under_unknown_dates(read):
    lines = ["Week;Index", "1990 w01 1;2000,25", "1990 w02 1;2001,75"]
    with pytest.raises(ValueError, match="no rows with a date"):
        read(*lines, date_column=1, column=2)
    assert list(read(*lines, date_format="%G w%V %u")) == [2000.25, 2001.75]


def test_a_tall_header_asks_for_a_column():
    with pytest.raises(ValueError, match=r"'S&P Comp. P', .*'Real Price'.*\(--column\)$"):
        read_prices(FAULTS / "tall_header.csv")
    check(read_prices(FAULTS / "tall_header.csv", column="P"), MONTHS[:12])
    assert read_prices(FAULTS / "tall_header.csv", column="Price (column 6)").iloc[0] == 400


def test_a_workbook_like_shiller_s(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["These data come without a warranty."])
    sheet = book.create_sheet("Data")
    sheet.append(["Stock market data"])
    sheet.append([None, "S&P", None, "Date", "Real", "Real"])
    sheet.append(["Date", "P", "D", "Fraction", "Price", "Dividend", "CAPE"])
    for i, month in enumerate(MONTHS):
        fraction = month.year + (month.month - 0.5) / 12
        sheet.append([float(f"{month:%Y.%m}"), 50 + i, 1.5, fraction, 400 + i, 9.5, "NA"])
    sheet.append([None, "The last price is an estimate"])
    book.save(tmp_path / "p.xlsx")
    with pytest.raises(ValueError, match=r"no column is clearly.*--column"):
        read_prices(tmp_path / "p.xlsx")
    check(read_prices(tmp_path / "p.xlsx", column="P"), MONTHS)


def test_dates_across_the_columns():
    with pytest.raises(ValueError, match=r"run across the columns.*'Aville', 'Btown'.*--symbol"):
        read_prices(FAULTS / "dates_across.csv")
    closes = read_prices(FAULTS / "dates_across.csv", symbol="Aville")
    months = pd.date_range("2001-01", periods=4, freq="MS")
    assert closes.to_dict() == dict(zip(months, [100, 101, 103, 106], strict=True))


def test_plain_numbers_across_are_dates_if_their_row_says_so(read):
    prices = ",".join(str(50 + i) for i in range(len(DAYS)))
    check(read("Date," + ",".join(DAYS.strftime("%Y%m%d")), f"ABC,{prices}"), DAYS)


def test_years_across_the_columns(read):
    lines = [
        "Source,A bank",
        "",
        "Name,Code,1989,1990,1991,1992,Note",
        '"Aland, The",AAA,,50,51,52,',
    ]
    years = pd.date_range("1990", periods=3, freq="YS")
    check(read(*lines), years)
    lines.append('"Aland, The",BBB,1,2,3,4,')
    check(read(*lines, symbol="aaa"), years)
    with pytest.raises(ValueError, match=r"several tickers \('AAA', 'BBB'\)"):
        read(*lines, symbol="Aland, The")


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Code,Date,Low,Open,High,Close", "ABC,{:%Y%m%d},1990,1991,1992,{}"),
        ("From,2015-01-05,To,2015-01-20,Saved,2015-02-01\nDate,Close", "{:%Y%m%d},{}"),
        ("Date,1801,1802,1803", "{:%Y%m%d},7,7,{}"),
    ],
)
def test_prices_titles_and_codes_are_not_dates_across(read, header, pattern):
    check(read(header, *rows(DAYS, pattern), column=header.split(",")[-1]), DAYS)


@pytest.mark.parametrize("options", [{}, {"column": "SMB"}, {"date_column": 1}])
def test_returns_are_refused(options):
    with pytest.raises(ValueError, match=r"look like returns, not prices$"):
        read_prices(FAULTS / "returns.csv", **options)


def test_the_one_positive_column_among_returns_is_not_offered(read):
    lines = [f"{month:%Y%m},{i % 5 - 2.5},{1.5 - i % 4},0.4" for i, month in enumerate(MONTHS)]
    with pytest.raises(ValueError, match=r"'Mkt-RF', 'SMB'.*returns, not prices$"):
        read(",Mkt-RF,SMB,RF", *lines)


def test_percentages_are_refused(read):
    with pytest.raises(ValueError, match="percentages, so they look like returns"):
        read("Date,ABC", "2015-01-05,1.5%", "2015-01-06,-0.5%")


def test_crsp_s_codes_are_tickers_though_they_look_like_day_numbers(read):
    lines = ["permno,date,prc", "10001,20141231,7", *rows(DAYS, "10002,{:%Y%m%d},-{}")]
    with pytest.raises(ValueError, match=r"several tickers \('10001', '10002'\)"):
        read(*lines)
    check(read(*lines, symbol="10002"), DAYS)


def test_crsp_s_minus_is_no_sign():
    closes = read_prices(FAULTS / "crsp.csv")
    np.testing.assert_allclose(closes, np.arange(100, 160) / 10)
    assert "minus signs" in closes.attrs["report"]
    assert list(frame_closes(pd.read_csv(FAULTS / "crsp.csv"))) == list(closes)


@pytest.mark.parametrize("form", ["{y}-Q{q}", "{y}q{q}", "Q{q} {y}", "{y}:Q{q}", "{y}m{m}"])
def test_quarters(read, form):
    dates = [form.format(y=day.year, q=day.quarter, m=day.month) for day in QUARTERS]
    check(read("TIME_PERIOD,OBS_VALUE", *rows(dates)), QUARTERS)


def test_halves_are_not_offered_as_repeats_of_a_year(read):
    lines = rows([f"{day.year},{1 + day.month // 7}" for day in QUARTERS[::2]])
    with pytest.raises(ValueError, match="dates are incomplete") as error:
        read("Year,Half,Close", *lines)
    assert "duplicates" not in str(error.value)


def taiwanese(days):
    return [f"{day.year - 1911}/{day:%m/%d}" for day in days]


IN_2008, IN_2010 = (
    pd.bdate_range("2008-01-07", periods=12),
    pd.bdate_range("2010-12-24", periods=12),
)
FRACTIONS = [f"{day.year + (day.month - 1) / 12:.2f}" for day in MONTHS]


@pytest.mark.parametrize(
    ("header", "written", "cause", "date_format", "meant"),
    [
        ("date,close", (DAYS - pd.Timestamp("1960")).days, "Stata's", "stata", DAYS),
        ("date,close", (MONTHS - pd.Timestamp("1960")).days, "Stata's", "stata", MONTHS),
        ("日期,收盤價", taiwanese(IN_2010[:5]), "Taiwan's", "taiwan", IN_2010[:5]),
        ("Date,Close", taiwanese(IN_2008), "Taiwan's", "taiwan", IN_2008),
        ("Date,Close", FRACTIONS, "fractions of a year", "decimal-year", MONTHS),
        ("Date,Close", [f"{d.year}.{d.quarter}" for d in QUARTERS], "quarters", "%Y.%q", QUARTERS),
        ("Date,Close", [f"{d.year}.{d.month}" for d in MONTHS], "months", "%Y.%m", MONTHS),
        ("Date,Close", MONTHS.strftime("%Y:%m"), "no rows with a date", "%Y:%m", MONTHS),
        ("Date,Close", DAYS.strftime("%Y-%d-%m"), "not a valid date", "%Y-%d-%m", DAYS),
    ],
)
def test_date_format_is_the_way_out(read, header, written, cause, date_format, meant):
    with pytest.raises(ValueError, match=rf"{cause}.*--date-format"):
        read(header, *rows(written))
    check(read(header, *rows(written), date_format=date_format), meant)


def test_date_format_with_times_short_years_and_a_lost_zero(read):
    hours = pd.date_range("1955-03-01 09:00", periods=3, freq="h")
    for form, given in (("%Hh %d_%m_%y",) * 2, ("%d_%m_%y %H:%M", "%d_%m_%y")):
        check(read("Date,Close", *rows(hours.strftime(form)), date_format=given), hours)
    check(
        read("Date,Close", *rows(DAYS.strftime("%m%d%y").astype(int)), date_format="%m%d%y"), DAYS
    )


def test_a_date_that_does_not_fit_the_format_is_not_guessed(read):
    with pytest.raises(ValueError, match=r"'2015-01-06' in row 3 is not a valid date$"):
        read("Date,Close", "05.01.2015,50", "2015-01-06,51", date_format="%d.%m.%Y")


def test_old_excel_serials_are_told_from_stata_s_by_the_calendar(read):
    for days in (pd.bdate_range("1929-10-01", periods=9), MONTHS - pd.DateOffset(years=60)):
        check(read("Date,Close", *rows((days - pd.Timestamp("1899-12-30")).days)), days)


def test_taiwan_s_year_99_beside_its_year_100(read):
    check(read("Date,Close", *rows(taiwanese(IN_2010))), IN_2010)


@pytest.mark.parametrize("start", ["2020-01-13", "2020-03-30", "2020-06-01"])
def test_midnight_in_auckland(read, start):
    days = pd.bdate_range(start, periods=10)
    check(read("Date,Close", *rows(days.tz_localize("Pacific/Auckland").tz_convert("UTC"))), days)


def test_a_gulf_close_near_auckland_s_midnight_keeps_its_date(read):
    days = pd.bdate_range("2020-03-22", periods=20, freq="C", weekmask="Sun Mon Tue Wed Thu")
    check(read("Date,Close", *rows(days.strftime("%Y-%m-%dT12:00:00Z"))), days)


def test_a_partly_blank_adjusted_close(read):
    lines = ["Date,Close,Adj Close", *rows(DAYS, "{:%Y-%m-%d},{},")]
    lines[1:9] = [line + "40" for line in lines[1:9]]
    with pytest.raises(ValueError, match=r"'Adj Close' is blank.*'Close' has a price.*--column"):
        read(*lines)
    check(read(*lines, column="Close"), DAYS)


@pytest.mark.parametrize(
    "name", ["log_price", "ln(close)", "LogP", "lnP", "Close (log)", "logSP500"]
)
def test_logarithms_are_warned_of(read, name):
    with pytest.warns(UserWarning, match="prices are expected, not their logarithms"):
        assert read(f"Date,{name}", "2015-01-05,4.5").attrs["column"] == name


@pytest.mark.parametrize("name", ["VOD LN Equity", "LOGI", "LNG", "Analog Close"])
def test_tickers_are_not_logarithms(read, name):
    with warnings.catch_warnings(action="error"):
        assert read(f"Date,{name}", "2015-01-05,4.5").attrs["column"] == name
