"""Vendors' layouts, filled with invented prices: the same three closes in every file."""

import datetime

import openpyxl
import pandas as pd
import pytest

from lppls_tools.reader import read_prices

CLOSES = pd.Series(
    [1210.5, 1222.25, 1218.75],
    pd.DatetimeIndex(["2021-03-15", "2021-03-16", "2021-03-17"], name="date").as_unit("us"),
    name="close",
)

# Each layout is a header, the pattern of a row, and the column that should be taken. In a row,
# d is the date, u its Unix time, s its Excel serial, n its number, c the close, and k the close
# with a decimal comma.
LAYOUTS = {
    "stooq": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>",
        "ABC.US,D,{d:%Y%m%d},000000,1200,1300,1100,{c},500,0",
        "<CLOSE>",
    ),
    "stooq polish": ("Data,Otwarcie,Zamkniecie,Wolumen", "{d:%F},1200,{c},500", "Zamkniecie"),
    "metatrader 5": ("<DATE>\t<OPEN>\t<CLOSE>\t<SPREAD>", "{d:%Y.%m.%d}\t1200\t{c}\t2", "<CLOSE>"),
    "tradingview": ("time,open,close,Volume MA", "{u},1200,{c},NaN", "close"),
    "tradingview iso": ("time,open,close", "{d:%F}T09:30:00+08:00,1200,{c}", "close"),
    "bloomberg": (
        "Security,ABC Index\nStart Date,3/15/2021 0:00\nPeriod,D\n\nDate,PX_LAST,PX_VOLUME",
        "{d:%m/%d/%Y},{c},500",
        "PX_LAST",
    ),
    "refinitiv": (
        "ABC Price History\nVolume,1200,1300\n\nExchange Date,Close,Net,%Chg",
        '{d:%d-%b-%Y},"{c:,}",-1.5,+0.2%',
        "Close",
    ),
    "wsj": ("Date, Open, Close", "{d:%m/%d/%y}, 1200, {c}", "Close"),
    "coinmarketcap": (
        "timeOpen;timeClose;timeHigh;name;open;close;marketCap;timestamp",
        '"{d:%F}T00:00:00.000Z";"{d:%F}T23:59:59.999Z";"{d:%F}T03:00:00.000Z";"27";1200;{c};9e9;'
        '"{d:%F}T23:59:59.999Z"',
        "close",
    ),
    "coingecko": ("snapped_at,price,market_cap", "{d:%F} 00:00:00 UTC,{c},9000", "price"),
    "kraken": ("", "{u},1215,1300,1100,{c},3{n}.5,12", "column 5 (no header)"),
    "binance": (
        "",
        "{u}000000,1215,1300,1100,{c},{n}7.5,{u}999999,90000,12,1,2,0",
        "column 5 (no header)",
    ),
    "alpha vantage": (
        "date,1. open,4. close,5. adjusted close,7. dividend amount",
        "{d:%F},1200,1300,{c},0",
        "5. adjusted close",
    ),
    "tiingo": ("date,close,adjClose,adjHigh,splitFactor", "{d:%F},1300,{c},1400,1", "adjClose"),
    "polygon": ("v,o,c,h,l,t", "500,1200,{c},1300,1100,{u}000", "c"),
    "nse": (
        "Symbol,Series,Date,Prev Close,Last Price,Close Price,Turnover",
        'ABC,EQ,{d:%d-%b-%Y},1200,1201,"{c:,}","1,23,45,678.00"',
        "Close Price",
    ),
    "euronext": (
        '"Historical Data"\n"From 2021-03-15 to 2021-03-17"\nXX0000000001\nDate;Last;Close',
        "{d:%d/%m/%Y};1200;{c};",
        "Close",
    ),
    "ariva": ("Datum;Erster;Schlusskurs;Stuecke", "{d:%d.%m.%y};1.200,00;{k};500", "Schlusskurs"),
    "finam": ("<DATE>;<TIME>;<CLOSE>", "{d:%Y%m%d};000000;{c}", "<CLOSE>"),
    "tushare": (
        ",ts_code,trade_date,close,pre_close",
        "{n},000009.SZ,{d:%Y%m%d},{c},1200",
        "close",
    ),
    "bundesbank": (
        '"";SERIES.D;SERIES.D_FLAGS\n"";A long title;\nEinheit;EUR;\nStand vom;18.03.2021 15:00;',
        "{d:%F};{k};",
        "SERIES.D",
    ),
    "ecb": ('"DATE","TIME PERIOD","Rate (X.D)"', '"{d:%F}","{d:%d %b %Y}","{c}"', "Rate (X.D)"),
    "quantmod": ('"ABC.Close" "ABC.Adjusted"', '"{d:%F}" 1300 {c}', "ABC.Adjusted"),
    "r row names": ("Date,Open,Close", "{n},{d:%F},1200,{c}", "Close"),
    "ticker above": ("Ticker,ABC,ABC\nPrice,Open,Close\nDate,,", "{d:%F},1200,{c}", "Close"),
    "units below": ("Date,Open,Close\n,USD,USD", "{d:%F},1200,{c}", "Close"),
    "dated title": ("2021-03-18,1300\nDate,Close", "{d:%F},{c}", "Close"),
    "serials": ("Date,Close", "{s},{c}", "Close"),
    "bare serials": ("", "{s},{c}", "column 2 (no header)"),
    "declared separator": ("sep=^\nDate^Close", "{d:%F}^{k}", "Close"),
    "pipes": ("DATE|CLOSE (€)", "{d:%F}|{k} €", "CLOSE (€)"),
    "aligned": ("Date          Adj Close", "{d:%b %d, %Y}  {c:,}", "Adj Close"),
    "quoted lines": ('"Date,""Close"""', '"{d:%F},""{c:,}"""', "Close"),
    "index": (",Date,ABC", "{n},{d:%F},{c}", "ABC"),
    "index, no header": ("", "{n},{d:%F},{c}", "column 3 (no header)"),
    "price first": ("Close,Date", "{c},{d:%F}", "Close"),
    "split date": ("Year,Month,Day,Close", "{d.year},{d.month},{d.day},{c}", "Close"),
    "split date, 2": ("Year,Month,Date,Close", "{d.year},{d:%b},{d.day},{c}", "Close"),
    "empty adjusted": ("Date,Close,Adj Close", "{d:%F},{c},null", "Close"),
    "expiry": ("Expiry,Date,Close", "2021-06-18,{d:%F},{c}", "Close"),
}


def text_of(header, pattern):
    lines = [header] if header else []
    for n, (day, close) in enumerate(CLOSES.items()):
        fields = {"u": int(day.timestamp()), "s": 44270 + n, "k": str(close).replace(".", ",")}
        lines.append(pattern.replace("%F", "%Y-%m-%d").format(d=day, n=n, c=close, **fields))
    return "\n".join(lines) + "\n"


def check(path, column, /, **options):
    closes = read_prices(path, **options)
    pd.testing.assert_series_equal(closes, CLOSES, check_exact=True)
    assert closes.attrs["column"] == column


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("footer", ["", "\n\nSource: an exchange, 2021\n"])
def test_layout(tmp_path, name, footer):
    header, pattern, column = LAYOUTS[name]
    (tmp_path / "p.csv").write_text(text_of(header, pattern) + footer, encoding="utf-8")
    check(tmp_path / "p.csv", column)


@pytest.mark.parametrize(
    ("encoding", "header", "date"),
    [
        ("utf-8-sig", "Date,Open,Close", "{d:%F}"),
        ("utf-16", "Date,Open,Close", "{d:%F}"),
        ("utf-16-le", "Date,Open,Close", "{d:%F}"),
        ("utf-16-be", "Date,Open,Close", "{d:%F}"),
        ("utf-32", "Date,Open,Close", "{d:%F}"),
        ("gbk", "日期,开盘,收盘", "{d.year}年{d.month}月{d.day}日"),
        ("cp950", "日期,開盤價,收盤價", "110/03/{d.day}"),
        ("cp932", "日付,終値,調整後終値*", "{d.year}/{d.month}/{d.day}"),
        ("cp949", "일자,시가,종가", "{d.year}. {d.month}. {d.day}."),
        ("cp1251", "Дата,Откр.,Цена", "{d.day} марта 2021 г."),
        ("cp1250", "Data,Otwarcie,Zamknięcie", "{d:%F}"),
        ("cp1254", "Tarih,Açılış,KAPANIŞ", "{d:%d.%m.%Y}"),
        ("cp1252", "Date,Ouverture,Clôture", "{d.day} mars 2021"),
    ],
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encoding_and_line_end(tmp_path, encoding, header, date, newline):
    text = text_of(header, date + ",1200,{c}").replace("\n", newline)
    (tmp_path / "p.csv").write_bytes(text.encode(encoding))
    check(tmp_path / "p.csv", header.split(",")[-1])


@pytest.mark.parametrize(
    ("header", "pattern", "options", "column"),
    [
        ("Date,ABC,C", "{d:%F},5,{c}", {"symbol": "c"}, "C"),
        ("Date,ABC,LOW", "{d:%F},5,{c}", {"symbol": "LOW"}, "LOW"),
        ("Date,ABC.Close,XYZ.Close", "{d:%F},5,{c}", {"symbol": "XYZ"}, "XYZ.Close"),
        ("Price,Close,Close\nTicker,ABC,XYZ", "{d:%F},5,{c}", {"symbol": "XYZ"}, "Close"),
        (",ABC,,XYZ,\nDate,Open,Close,Open,Close", "{d:%F},5,6,7,{c}", {"symbol": "XYZ"}, "Close"),
        (
            "ABC Index,,,XYZ Index,\nDate,PX_LAST,,Date,PX_LAST",
            "{d:2020-%m-%d},5,,{d:%F},{c}",
            {"symbol": "XYZ"},
            "PX_LAST",
        ),
        ("Date,Ticker,Close", "{d:%F},ABC,5\n{d:%F},XYZ,{c}", {"symbol": "XYZ"}, "Close"),
        ("", "ABC,{d:%F},5\nXYZ,{d:%F},{c}", {"symbol": "XYZ"}, "column 3 (no header)"),
        ("Date,a,b", "{d:%F},5,{c}", {"column": "B"}, "b"),
        ("Date,a,b", "{d:%F},5,{c}", {"column": "3"}, "b"),
        ("", "{d:%F},5,{c}", {"column": 3}, "column 3 (no header)"),
        ("", "{d:%F},{c},1300,1100,{o}", {"column": 2}, "column 2 (no header)"),
    ],
)
def test_option_settles_what_its_message_asks(tmp_path, header, pattern, options, column):
    pattern = pattern.replace("{o}", "12{n}0")
    (tmp_path / "p.csv").write_text(text_of(header, pattern))
    (keyword,) = options
    with pytest.raises(ValueError, match=rf"{keyword}=.*\(--{keyword}\)"):
        read_prices(tmp_path / "p.csv")
    check(tmp_path / "p.csv", column, **options)


@pytest.mark.parametrize("date_column", ["settled", 2, "2"])
def test_date_column_option(tmp_path, date_column):
    (tmp_path / "p.csv").write_text(text_of("Date,Settled,Close", "{d:2020-%m-%d},{d:%F},{c}"))
    check(tmp_path / "p.csv", "Close", date_column=date_column)


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def test_workbook_with_cover_sheet_margin_and_text_cells(tmp_path):
    rows = [
        [],
        [None, "Prices"],
        [None, "Date", "Close"],
        [None, datetime.date(2021, 3, 15), 1210.5],
        [None, "16.03.2021", "1.222,25"],
        [None, 44272, 1218.75],
    ]
    save_workbook(tmp_path / "p.xlsx", cover=[["Saved", datetime.date(2021, 4, 1)]], data=rows)
    check(tmp_path / "p.xlsx", "Close")
    check(tmp_path / "p.xlsx", "Close", column=3)


def test_workbook_numbers_and_times_are_not_ambiguous(tmp_path):
    day = datetime.date(2021, 3, 1)
    rows = [["Date", "Time", "Close"], *([day, datetime.time(h), 1.234] for h in (9, 10))]
    save_workbook(tmp_path / "p.xlsx", data=rows)
    assert read_prices(tmp_path / "p.xlsx").to_dict() == {
        pd.Timestamp("2021-03-01 09:00"): 1.234,
        pd.Timestamp("2021-03-01 10:00"): 1.234,
    }


def test_several_sheets(tmp_path):
    rows = [["Date", "Close"], *CLOSES.items()]
    save_workbook(tmp_path / "p.xlsx", abc=rows[:3], xyz=rows)
    with pytest.raises(ValueError, match=r"several sheets.*'abc', 'xyz'.*--sheet"):
        read_prices(tmp_path / "p.xlsx")
    check(tmp_path / "p.xlsx", "Close", sheet="XYZ")
    check(tmp_path / "p.xlsx", "Close", sheet="3")
    with pytest.raises(ValueError, match="no sheet 'other'"):
        read_prices(tmp_path / "p.xlsx", sheet="other")
