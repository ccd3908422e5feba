"""Panels whose series or rows are easily lost, joined or misdated. All values are made up."""

import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lppls_tools as lt
from lppls_tools.reader import describe_jumps
from lppls_tools.series import accounts_of, as_prices, named_series

FAULTS = Path(__file__).parent / "faults"
DAYS = pd.bdate_range("2021-01-04", periods=60, name="Date", unit="us")


def walks(*names):
    steps = np.random.default_rng(0).normal(0, 0.01, (len(DAYS), len(names)))
    return pd.DataFrame(50 * np.exp(steps.cumsum(axis=0)), DAYS, list(names)).round(2)


def bars(close):
    opening = close.shift().bfill()
    high, low = np.maximum(opening, close) + 0.1, np.minimum(opening, close) - 0.1
    fields = {
        "Open": opening,
        "High": high,
        "Low": low,
        "Close": close,
        "Volume": 1000 + close // 1,
    }
    return pd.DataFrame(fields).round(2)


def spans(found):
    return {name: (s.count(), f"{s.last_valid_index():%Y-%m-%d}") for name, s in found.items()}


@pytest.fixture
def saved(tmp_path):
    def saved(table, **options):
        table.to_csv(tmp_path / "p.csv", **options)
        return tmp_path / "p.csv"

    return saved


@pytest.mark.parametrize(
    ("file", "names", "rows", "last"),
    [
        ("idaho", "Zorbton, OR|Quillville, ID|Fennel Falls, WA", 60, "2019-12-01"),
        (
            "percent_in_name",
            "Zorbite|Quillium 99.5% pure|Fennel rice 5%|Marlwood",
            60,
            "2019-12-01",
        ),
        ("tickers_low_nav", "ZORB|LOW|NAV|QUIL|FENN", 120, "2021-06-18"),
        ("year_once", "Detached|Flat", 300, "2019-12-01"),
        ("sdmx_flag", "XA|XB|XU12_2031|XD", 48, "2016-10-01"),
        ("long_years", "Zorbia|Quilland", 80, "2020-01-01"),
        ("long_country", "Zorbia|Quilland", 60, "2019-12-01"),
        ("numeric_codes", "900001|900002|900003", 120, "2021-06-18"),
    ],
)
@pytest.mark.filterwarnings("ignore:Could not infer format", "ignore:indexing past")
def test_a_file_and_its_frames_give_every_series(file, names, rows, last):
    path = FAULTS / f"{file}.csv"
    from_file = lt.read_many(path)
    assert spans(from_file) == dict.fromkeys(names.split("|"), (rows, last))
    for options in ({}, {"index_col": 0, "parse_dates": True}, {"index_col": [0, 1]}):
        if file in ("idaho", "percent_in_name", "tickers_low_nav") and options.get("index_col"):
            continue  # The second column holds prices.
        found = named_series(pd.read_csv(path, **options))
        assert list(map(str, found)) == list(from_file)
        assert all(closes.equals(from_file[str(name)]) for name, closes in found.items())


def test_the_account_is_one_line_and_plain_data():
    (account,) = lt.read_many(FAULTS / "sdmx_flag.csv").accounts
    assert account["summary"] == (
        "Read 4 series from all 192 rows of sdmx_flag.csv, told apart by 'geo'. Left out "
        "'DATAFLOW', 'freq', 'unit', 'OBS_FLAG' (text, codes or flags); "
        "'LAST UPDATE' (other dates or times)."
    )
    assert json.loads(json.dumps(account)) == account
    one = lt.read_prices(FAULTS / "sdmx_flag.csv", symbol="XB")
    assert accounts_of(one)[0]["rows_left_out"] == {"of series not asked for": 144}


def test_one_series_is_not_picked_from_a_panel_by_its_name():
    with pytest.raises(ValueError, match="may be several tickers"):
        lt.read_prices(FAULTS / "tickers_low_nav.csv")


@pytest.mark.parametrize("header", [str, str.upper])
def test_bars_are_one_asset_beside_any_number_of_indicators(saved, header):
    indicators = walks("Close", *(f"MA{k}" for k in range(12)))
    table = bars(indicators.pop("Close")).join(indicators).rename(columns=header)
    found = lt.read_many(saved(table))
    assert list(found["p.csv"]) == list(table[header("Close")])
    assert len(found.accounts[0]["left_out"]["not the closing price"]) == 16


def test_assets_named_like_all_the_fields_of_a_bar_are_no_bar(saved):
    panel = walks("OPEN", "HIGH", "LOW", "CLOSE", "ZORB")
    assert list(lt.read_many(saved(panel))) == list(panel)


@pytest.mark.parametrize(
    "pattern", ["{t}_{f}", "{f}_{t}", "{t}.{f}", "{f} ({t})", "('{f}', '{t}')"]
)
@pytest.mark.parametrize("fields", [["Close"], ["Open", "High", "Low", "Close", "Volume"]])
def test_flattened_headers_give_each_ticker_s_close(saved, pattern, fields):
    closes = walks("ZORB", "LOW", "BRK-B")
    columns = {pattern.format(t=t, f=f): bars(closes[t])[f] for t in closes for f in fields}
    expected = {pattern.format(t=t, f="Close"): list(closes[t]) for t in closes}
    for found in (named_series(table := pd.DataFrame(columns)), lt.read_many(saved(table))):
        assert {name: list(series) for name, series in found.items()} == expected
    assert list(lt.read_prices(table, symbol="LOW")) == list(closes["LOW"])


def in_excel(table, path):
    table.to_excel(path.with_suffix(".xlsx"))
    return lt.read_many(path.with_suffix(".xlsx"))


def in_text(table, path, **options):
    table.to_csv(path, **options)
    return lt.read_many(path)


def by_field(panel):
    return pd.concat({name: bars(panel[name]) for name in panel}, axis=1).swaplevel(axis=1)


def stacked(panel):
    return panel.rename_axis(columns="Name").stack().rename("hpi")


@pytest.mark.parametrize(
    "read",
    [
        lambda panel, path: in_text(panel, path, index_label=False),  # as R writes it
        lambda panel, path: in_text(stacked(panel).reset_index().sort_values("hpi"), path),
        lambda panel, path: in_excel(stacked(panel), path),  # which merges each date's cells
        lambda panel, path: in_excel(by_field(panel).sort_index(axis=1), path),
        lambda panel, path: named_series(stacked(panel)),
        lambda panel, path: named_series(panel.T),
    ],
)
def test_other_ways_to_save_a_panel(tmp_path, read):
    panel = walks("Zorbia", "LOW", "Quillville, ID", "XU12_2031", "7203")
    found = read(panel, tmp_path / "p.csv")
    assert {name: closes.to_dict() for name, closes in found.items()} == panel.to_dict()


def test_codes_need_no_known_header(saved):
    table = pd.read_csv(FAULTS / "numeric_codes.csv").rename(columns={"Stkcd": "firm_no"})
    for order in ("firm_no", "Trddt"):
        path = saved(table.sort_values(order, kind="stable"), index=False)
        assert list(lt.read_many(path, columns="Clsprc")) == ["900001", "900002", "900003"]


def test_series_that_share_no_date_are_not_joined_in_silence(saved):
    table = walks("hpi").assign(Country=np.repeat(["Zorbia", "Quilland"], 30))
    assert list(lt.read_many(saved(table))) == ["Zorbia", "Quilland"]
    path = saved(table.rename(columns={"Country": "Name"}))  # as a company that was renamed
    with pytest.warns(UserWarning, match="'Zorbia', 'Quilland' in 'Name' were read as one series"):
        assert len(lt.read_prices(path)) == 60
    assert len(lt.read_prices(path, symbol="Zorbia")) == 30


def test_a_reading_that_would_lose_most_prices_is_refused(saved):
    table = walks("Close").reset_index()
    with pytest.raises(ValueError, match="most of the prices have no date: 48 of 60"):
        lt.read_prices(saved(table.assign(Date=table["Date"][::5]), index=False))


def test_years_that_pandas_saved_with_a_decimal_point(saved):
    assert (
        len(lt.read_many(saved(pd.read_csv(FAULTS / "year_once.csv"), index=False))["Flat"]) == 300
    )


def test_a_flag_does_not_stand_in_for_a_missing_key():
    (error,) = lt.read_many(pd.read_csv(FAULTS / "sdmx_flag.csv").drop(columns="geo")).values()
    assert "this is not one series" in str(error)


def test_a_year_below_its_months_is_not_filled_downwards(saved):
    table = pd.read_csv(FAULTS / "year_once.csv", dtype=str)[::-1]
    with pytest.raises(ValueError, match=r"most of the prices have no date|blank in most rows"):
        lt.read_prices(saved(table, index=False), column="Flat")


def test_the_time_of_the_high_hides_no_repeated_date():
    path = FAULTS / "time_of_high.csv"
    with pytest.raises(ValueError, match="2021-02-15 has two prices"):
        lt.read_prices(path)
    assert lt.read_prices(path, duplicates="last").index.is_normalized


def test_paired_dates_in_a_frame():
    found = named_series(pd.read_csv(FAULTS / "paired_dates.csv"))
    assert spans(found) == {"ZORB": (120, "2019-06-17"), "QUIL": (120, "2021-06-18")}


@pytest.mark.parametrize("names", [("ZORB", "QUIL"), ("QUIL", "ZORB")])
def test_the_end_of_a_short_column_of_dates_is_not_filled(saved, names):
    panel = walks("ZORB", "QUIL")
    own = {"ZORB": panel["ZORB"], "QUIL": panel["QUIL"][40:]}
    table = pd.concat([own[name].reset_index() for name in names], axis=1)
    for name, closes in lt.read_many(saved(table, index=False)).items():
        assert (closes.to_dict(), closes.attrs["dropped"]) == (own[name].to_dict(), 0)


def test_tokyo_s_midnight_in_utc_is_tokyo_s_day():
    frame = pd.read_csv(FAULTS / "utc_midnight.csv", index_col=0, parse_dates=True)
    expected = frame["Tokyo"].tz_convert("Asia/Tokyo").tz_localize(None)
    for closes in (named_series(frame)["Tokyo"], as_prices(frame["Tokyo"])):
        assert closes.to_dict() == expected.to_dict()
    for weekly in (frame[["Tokyo"]][::5], frame["Tokyo"][::5]):
        with pytest.warns(UserWarning, match="15:00 UTC.*a day early"):
            as_prices(weekly)


def test_a_frame_s_hours_keep_their_zone_when_the_clocks_go_back():
    hours = pd.date_range("2021-11-06", periods=60, freq="h", tz="America/New_York")
    assert list(as_prices(walks("Close").set_axis(hours)).index) == list(hours)


def test_a_frame_keeps_its_own_labels_and_needs_no_dates():
    frame = pd.DataFrame(walks(*"abcde").to_numpy(), index=range(100, 160))
    found = named_series(frame)
    assert list(found) == [0, 1, 2, 3, 4]
    assert found[3].to_dict() == frame[3].to_dict()


def regions_over_two_columns():
    prices = walks("NORTH", "WALES") * 1000
    lines = [",NORTH,,WALES,", ",£,INDEX,£,INDEX"]
    return lines + [f"{day:%F},{a},{a / 7},{b},{b / 9}" for day, a, b in prices.itertuples()]


def measures_by_country():
    rows = list(walks("a", "b").itertuples())
    lines = [f"{day:%F},{to},{fro},{a + k},{b + k}" for k, (to, fro) in PAIRS for day, a, b in rows]
    return ["Date,To,From,hpnom,cpi", *lines]


PAIRS = list(enumerate([("A", "A"), ("A", "B / C"), ("B / C", "A"), ("B / C", "")]))


@pytest.mark.parametrize(
    ("lines", "count"), [(regions_over_two_columns, 4), (measures_by_country, 8)]
)
def test_every_name_can_be_passed_back(tmp_path, lines, count):
    (path := tmp_path / "p.csv").write_text("\n".join(lines()), encoding="utf-8")
    found = lt.read_many(path)
    assert len(found) == count
    for name, closes in found.items():
        assert lt.read_prices(path, column=name).equals(closes)
        (alone,) = lt.read_many(path, columns=name).values()
        assert alone.equals(closes)


def test_a_workbook_whose_zip_timestamps_disagree():
    expected = pd.read_excel(FAULTS / "zip_times.xlsx", engine="openpyxl")["Close"]
    assert list(lt.read_prices(FAULTS / "zip_times.xlsx")) == list(expected)
    assert len(expected) == 120


def zipped(table, path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("p.csv", table.to_csv(index=False))


@pytest.mark.parametrize(
    "save",
    [
        zipped,
        lambda table, path: table.to_csv(path, index=False, compression="gzip"),
        lambda table, path: table.to_stata(path),
        lambda table, path: table.to_stata(path, version=118),
        lambda table, path: table.to_json(path, date_format="iso"),
        lambda table, path: table.to_json(path, date_format="iso", orient="split"),
        lambda table, path: table.to_json(path, date_format="iso", orient="table"),
        lambda table, path: table.to_json(path, date_format="iso", orient="records"),
        lambda table, path: table.to_json(path, date_format="iso", orient="records", lines=True),
    ],
)
def test_a_refused_format_comes_with_a_line_of_pandas_that_works(tmp_path, save):
    panel = walks("ZORB", "QUIL")
    save(panel.reset_index(), path := tmp_path / "prices")
    with pytest.raises(ValueError, match="frame = pd") as refusal:
        lt.read_many(path)
    found = named_series(eval(re.search(r"frame = (pd.*\))", str(refusal.value))[1]))
    assert list(found) == list(panel)
    assert found["QUIL"].to_dict() == pytest.approx(panel["QUIL"].to_dict())


def test_parquet_is_recognised(tmp_path):
    (tmp_path / "p").write_bytes(b"PAR1\x15\0")
    with pytest.raises(ValueError, match=r"pd\.read_parquet\("):
        lt.read_prices(tmp_path / "p")


@pytest.mark.parametrize("names", [("茅台", "平安"), ("北京", "上海"), ("万科", "ZORB")])
def test_short_chinese_names_in_gbk(saved, names):
    with pytest.warns(UserWarning, match="guessed to be 'gb18030'"):
        assert tuple(lt.read_many(saved(walks(*names), encoding="gbk"))) == names


def test_korean_names_are_not_taken_for_chinese(saved):
    with pytest.warns(UserWarning, match="guessed to be"):
        found = lt.read_many(saved(walks("삼성전자", "현대자동차"), encoding="cp949"))
    assert list(found) == ["삼성전자", "현대자동차"]


def test_a_stray_byte_does_not_garble_the_other_names(saved):
    path = saved(walks("Zürich", "Genève"))
    path.write_bytes(path.read_bytes() + b"Source: a bank\x92s table\n")
    with pytest.warns(UserWarning, match="guessed to be 'utf-8'"):
        assert list(lt.read_many(path)) == ["Zürich", "Genève"]


def test_a_bad_price_is_named_in_whatever_holds_it():
    frame = pd.read_csv(FAULTS / "glitch_100x.csv", index_col=0, parse_dates=True)
    holed = frame["Close"].mask(frame.index == "2021-07-13").mask(frame.index == "2021-07-15", 0)
    for prices in (frame, frame["Close"], holed):
        assert re.search("6608 on 2021-07-14.*a bad price", describe_jumps(as_prices(prices)))
    row = frame.index.get_loc("2021-07-14")
    assert f"6608 on {row}," in describe_jumps(as_prices(frame["Close"].to_numpy()))
    assert describe_jumps(as_prices([np.nan, -1.0])) is None
