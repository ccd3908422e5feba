"""Housing and macro data: periods, tall headers, and tables of many series. All are made up."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.reader import PriceWarning, describe_jumps, files, frame_closes, tables
from lppls_tools.series import as_prices

FAULTS = Path(__file__).parent / "faults"
QUARTERS = pd.date_range("1970-01-01", periods=104, freq="QS")
DAYS = pd.bdate_range("2015-01-05", periods=30)


def refusal(path, **options):
    with pytest.raises(ValueError) as error:
        lt.read_prices(path, **options)
    return str(error.value)


def firsts(found):
    return {name: closes.iloc[0] for name, closes in found.items()}


@pytest.mark.parametrize(
    ("name", "options", "rows", "start", "first", "column"),
    [
        ("yyyyq", {}, 104, "1970-01", 102.41, "Index"),
        ("yyyyq", {"date_format": "%Y%q"}, 104, "1970-01", 102.41, "Index"),
        ("stacked_header", {"column": "Real Price"}, 40, "2000-01", 309.25, "Real Price"),
        ("stacked_header", {"column": "Price"}, 40, "2000-01", 309.25, "Real Price"),
        ("stacked_header", {"column": "P"}, 40, "2000-01", 102.41, "Nominal P"),
        ("stepped_header", {"column": "Fuel"}, 40, "2000-01", 20.0, "Fuel"),
        ("stepped_header", {"column": "Farm"}, 40, "2000-01", 40.0, "Farm"),
        ("stepped_header", {"column": "Grains"}, 40, "2000-01", 80.0, "Grains"),
        ("year_quarter", {"symbol": "AA"}, 24, "1970-01", 103.08, "column 4 (no header)"),
        ("two_keys", {"column": "Value", "symbol": ["REAL", "Q"]}, 24, "1970", 102.6, "Value"),
        ("two_keys", {"symbol": ["a", "real"]}, 6, "1970", 102.41, "Value"),
        ("regions", {"symbol": "Newtown, AA"}, 40, "2000-01", 102.0, "Newtown, AA"),
        ("three_decimals", {}, 40, "2000-01", 102.406, "HOMEIDX"),
        ("bilingual", {}, 40, "2020-01-01", 102.41, "收盘Close"),
    ],
)
def test_the_right_reading(name, options, rows, start, first, column):
    closes = lt.read_prices(FAULTS / f"{name}.csv", **options)
    assert (len(closes), closes.index[0], closes.iloc[0]) == (rows, pd.Timestamp(start), first)
    assert closes.attrs["column"] == column
    if name in ("yyyyq", "year_quarter") or rows == 24:
        assert list(closes.index) == list(QUARTERS[:rows])


@pytest.mark.parametrize(
    ("header", "pattern", "step"),
    [
        ("Year,Quarter,Close", "{0.year},{0.quarter}", "QS"),
        ("qtr,yr,index", "Q{0.quarter},{0.year}", "QS"),
        ("yr,period,index", "{0.year},{0.quarter}", "QS"),
        ("yr,period,index", "{0.year},{0.month}", "MS"),
        ("Year,Period,Value", "{0.year},M{0:%m}", "MS"),
        ("", "{0.year},{0.month}", "MS"),
        ("", "{0.year}{0.quarter}", "QS"),
    ],
)
def test_a_year_beside_its_period(save, header, pattern, step):
    dates = pd.date_range("1990-07-01", periods=14, freq=step)
    lines = [f"{pattern.format(day)},{50.5 + i}" for i, day in enumerate(dates)]
    expected = {day: 50.5 + i for i, day in enumerate(dates)}
    assert lt.read_prices(save(header, *lines, "Source,A bank")).to_dict() == expected


def test_a_frame_s_year_and_quarter():
    frame = pd.DataFrame({"Year": QUARTERS.year, "Quarter": QUARTERS.quarter, "Close": 5.0})
    assert list(frame_closes(frame).index) == list(QUARTERS)


def test_months_and_quarters_share_a_column_of_periods(save):
    months = pd.date_range("1970-01", periods=24, freq="MS")
    lines = [f"monthly,{day.year},{day.month},5.5" for day in months]
    lines += [f"quarterly,{day.year},{day.quarter},6.5" for day in QUARTERS[:8]]
    found = lt.read_many(save("frequency,yr,period,index", *lines))
    assert list(found["monthly"].index) == list(months)
    assert list(found["quarterly"].index) == list(QUARTERS[:8])


@pytest.mark.parametrize(
    ("cells", "offered"),
    [
        ([f"{day.year}.{day.quarter}" for day in QUARTERS[1:13]], {"%Y.%q": "1970-04-01"}),
        ([f"{1990 + m // 12}.{m % 12 + 1}" for m in range(30)], {"%Y.%m": "1990-01-01"}),
        ([f"{1990 + m / 12:.3f}" for m in range(1, 30)], {"decimal-year": "1990-02-01"}),
        ((DAYS - pd.Timestamp("1960")).days, {"stata": "2015-01-05"}),
        (range(20093, 20130), {"excel": "1955-01-04", "stata": "2015-01-05"}),
        ([19703, 19704, 19711], {"%Y%q": "1970-07-01"}),
    ],
)
def test_only_plausible_formats_are_offered_and_each_does_what_it_shows(save, cells, offered):
    path = save("Date,Close", *(f"{cell},5" for cell in cells))
    assert dict(re.findall(r"'(\S+)' makes it ([\d-]+)", refusal(path))) == offered
    for date_format, first in offered.items():
        assert lt.read_prices(path, date_format=date_format).index[0] == pd.Timestamp(first)


def test_a_mistyped_quarter_does_not_turn_the_rest_into_day_numbers(save):
    text = (FAULTS / "yyyyq.csv").read_text()
    assert "'19725' in row 13 is not a valid" in refusal(save(text.replace("19724,", "19725,")))


def test_titles_above_a_stepped_header(save):
    path = save("Indices,in dollars,,,,", "", (FAULTS / "stepped_header.csv").read_text())
    assert lt.read_prices(path, column="Drinks").iloc[0] == 50


@pytest.mark.parametrize("name", ["A\u200cland", "A\xa0 land", "A\\B", "Côte d'Aland"])
def test_odd_names_in_a_hint_can_be_passed_back(save, name):
    wide = (f"Date,{name},B", "2015-01-05,5,6")
    long = ("Date,Ticker,Close", f"2015-01-05,{name},5", "2015-01-05,B,6")
    for lines, keyword in ((wide, "column"), (wide, "symbol"), (long, "symbol")):
        hint = re.search(r"""[ (]['"](.*)['"], 'B'""", refusal(save(*lines)))[1]
        assert list(lt.read_prices(save(*lines), **{keyword: hint})) == [5]


def test_the_question_of_day_or_month_shows_both(save):
    assert "01 February 2015 or 02 January 2015" in refusal(save("Date,Close", "01/02/2015,5"))


@pytest.mark.parametrize("name", ["long_header", "stacked_header", "stepped_header", "tall_header"])
def test_every_column_in_a_hint_can_be_passed_back(name):
    path = FAULTS / f"{name}.csv"
    hints = re.findall("'(.*?)'", refusal(path))
    read = [lt.read_prices(path, column=hint) for hint in hints]
    assert [closes.attrs["column"] for closes in read] == hints
    assert len({closes.iloc[0] for closes in read}) == len(hints) > 1


def test_several_keys_are_asked_for_until_one_series_is_left():
    path = FAULTS / "two_keys.csv"
    assert "('NOMINAL', 'REAL') by ('A', 'Q')" in refusal(path)
    assert re.search(r"\('A', 'Q'\).*repeat --symbol", refusal(path, symbol="REAL"))
    assert "('NOMINAL', 'REAL')" in refusal(path, symbol=["REAL", "NOMINAL", "Q"])


@pytest.mark.parametrize(
    ("name", "options", "meant"),
    [
        ("regions", {"symbol": "Newtown"}, "'Newtown, AA'"),
        ("regions", {"symbol": "town"}, "'Newtown, AA', 'Oldtown, BB'"),
        ("two_keys", {"symbol": "NOMINL"}, "'NOMINAL'"),
        ("two_columns", {"column": "Norht"}, "'North'"),
        ("two_columns", {"symbol": "Suth"}, "'South'"),
    ],
)
def test_a_near_miss_suggests_the_real_names(name, options, meant):
    assert f"did you mean {meant}?" in refusal(FAULTS / f"{name}.csv", **options)


@pytest.mark.parametrize(
    "lines",
    [
        ("Date;Close", "2015-01-05;1.234", "2015-01-06;1.250"),
        ("Date,Close", '2015-01-05,"1.234"', '2015-01-06,"1.250"'),
        ("Date,Close", "2015-01-05,987", "2015-01-06,1.002"),
    ],
)
def test_a_point_that_may_mark_thousands_is_still_asked_about(save, lines):
    assert "--decimal" in refusal(save(*lines))


@pytest.mark.parametrize(
    "header", ["Open Apertura,Close Cierre", "前收盘PrevClose,Close终值", "시가Open,종가Close"]
)
def test_headers_in_two_languages(save, header):
    assert list(lt.read_prices(save(f"Date,{header}", "2015-01-05,4,5"))) == [5]


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("two_columns", {}, {"North": 102.41, "South": 99.6}),
        ("two_columns", {"columns": ["South", 2]}, {"South": 99.6, "North": 102.41}),
        ("two_columns", {"symbols": "South"}, {"South": 99.6}),
        ("regions", {}, {"Newtown, AA": 102, "Oldtown, BB": 103}),
        ("dates_across", {"symbols": [2]}, {"Btown": 200}),
        ("bilingual", {}, {"bilingual.csv": 102.41}),
        ("two_keys", {"symbols": "Q"}, {"NOMINAL / Q": 103.08, "REAL / Q": 102.6}),
        ("two_keys", {"symbols": ["REAL", "A", "Q"]}, {"REAL / A": 102.41, "REAL / Q": 102.6}),
    ],
)
def test_read_many(name, options, expected):
    assert firsts(lt.read_many(FAULTS / f"{name}.csv", **options)) == expected


@pytest.mark.parametrize("name", ["two_columns", "regions", "two_keys", "year_quarter"])
def test_each_of_many_is_what_its_name_gives_alone(name, monkeypatch):
    path, opened = FAULTS / f"{name}.csv", []
    monkeypatch.setattr(files, "open_table", lambda *a: opened.append(a) or tables.open_table(*a))
    found = lt.read_many(path)
    assert len(opened) == 1 < len(found)
    for key, closes in found.items():
        alone = lt.read_prices(path, symbol=key)
        pd.testing.assert_series_equal(closes, alone)
        assert alone.attrs["report"].startswith(closes.attrs["report"])
        assert alone.attrs["account"]["series"] == [key]
        assert as_prices(alone).attrs["label"] == f"{name}.csv: {key}"


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,", {"A": 1.5, "B": 2.5}),
        ("Date,A.Open,A.Close,B.Open,B.Close", {"A.Close": 2.5, "B.Close": 4.5}),
        ("Date,A,LOW,DAY,Volume", {"A": 1.5, "LOW": 2.5, "DAY": 3.5, "Volume": 4.5}),
        ("Date,A,B,B,C", {"A": 1.5, "B (column 3)": 2.5, "B (column 4)": 3.5, "C": 4.5}),
        ("Date,Open,Close,Adj Close,RSI", {"p.csv": 3.5}),
    ],
)
def test_the_assets_of_a_wide_file(save, header, expected):
    assert firsts(lt.read_many(save(header, "2015-01-05,1.5,2.5,3.5,4.5"))) == expected


def test_one_field_of_every_ticker(save):
    path = save("Price,Close,Close,Open,Open", "Ticker,A,B,A,B", "2015-01-05,1,2,3,4")
    assert firsts(lt.read_many(path, columns="Open")) == {"A": 3, "B": 4}


@pytest.mark.parametrize("key", ["id", "RegionID", "area_code"])
def test_a_key_of_numbers(save, key):
    lines = [f"{code},{year},{code + 0.5}" for code in (7, 8) for year in range(1990, 2010)]
    path = save(f"{key},year,hpi", *lines)
    assert firsts(lt.read_many(path)) == {"7": 7.5, "8": 8.5}
    assert "several tickers ('7', '8')" in refusal(path)


def test_tickers_named_like_fields_do_not_make_a_wide_file_one_asset(save):
    names = ["SON", "LOW", *(f"T{i}" for i in range(150))]
    lines = [f"{day:%Y-%m-%d}" + ",5.5" * len(names) for day in pd.bdate_range("2015", periods=70)]
    found = lt.read_many(save(",".join(["Date", *names]), *lines))
    assert {name: len(closes) for name, closes in found.items()} == dict.fromkeys(names, 70)


def test_a_bad_column_does_not_stop_the_rest(save):
    lines = [f"{day:%Y-%m-%d},5,,{'1x' if i == 7 else 6},NA,7" for i, day in enumerate(DAYS)]
    path = save("Date,A,Empty,Typo,Gone,B", *lines)
    found = lt.read_many(path)
    assert (len(found["A"]), len(found["B"])) == (30, 30)
    assert "'1x' in row 9" in str(found["Typo"])
    assert all("no positive prices" in str(found[name]) for name in ("Empty", "Gone"))
    found = lt.read_many(path, columns=["A", "Nope"])
    assert len(found["A"]) == 30 and "no column 'Nope'" in str(found["Nope"])
    with pytest.raises(ValueError, match="no column 'Nope'"):
        lt.read_many(path, columns="Nope")


def test_a_long_table_with_codes_flags_a_footer_and_bad_series(save):
    lands = {"AA": "Aland", "BB": "Bland", "CC": "Cland", "DD": "Dland"}
    lines = [
        f"{day:%Y-%m-%d},{code},{land},{50 + i},{'provisional' * (i % 7 == 0)}"
        for i, day in enumerate(DAYS)
        for code, land in lands.items()
    ]
    lines += ["2015-02-30,BB,Bland,5,", "2015-01-06,CC,Cland,5,provisional", "Source,A bank,2015"]
    path = save("date,code_of_land,land,price,status", *lines)
    found = lt.read_many(path)
    assert list(found) == list(lands.values())
    assert list(found["Aland"]) == list(found["Dland"]) == list(range(50, 80))
    assert "'2015-02-30' in row 122" in str(found["Bland"])
    assert "2015-01-06 has two prices" in str(found["Cland"])
    found = lt.read_many(path, symbols=["DD", "AA", "ZZ"])
    assert (len(found["AA"]), len(found["DD"])) == (30, 30)
    assert "no ticker 'ZZ'" in str(found["ZZ"])


def test_house_prices_by_country_agree_with_pandas():
    path = Path(__file__).parents[4] / "shared" / "bubbles" / "house_prices.csv"
    if not path.exists():
        pytest.skip("the BIS house prices may not be redistributed, and ../shared is absent")
    table = pd.read_csv(
        path, parse_dates=["date"], converters={"price": lambda cell: float(cell or "nan")}
    )
    with warnings.catch_warnings(action="ignore", category=PriceWarning):
        found = lt.read_many(path)
    assert len(found) == table["country"].nunique()
    for country, rows in table[table["price"] > 0].groupby("country"):
        assert found[country].to_dict() == dict(zip(rows["date"], rows["price"], strict=True))


def test_a_caller_can_warn_of_the_jumps_in_its_own_rows_alone():
    with pytest.warns(PriceWarning, match="2021-07"):
        closes = lt.read_prices(FAULTS / "jump_after_t2.csv")
    assert describe_jumps(closes[:"2021-01-04"]) is None


def test_limits_on_columns_and_lines(save):
    cells = np.full(tables.MAX_COLUMNS, ",5")
    assert "50,001 columns, and the limit is 50,000" in refusal(save("2015-01-05" + "".join(cells)))
    assert "characters in a line" in refusal(save("Date,Close", "5" * (tables.MAX_LINE + 1)))
