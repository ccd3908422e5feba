"""However a frame holds its dates and prices, it gives what the clean Series and the file do."""

from pathlib import Path

import pandas as pd
import pytest

import lppls_core as lc
import lppls_tools as lt
from lppls_core.prices.series import as_prices
from lppls_tools.reader import files
from lppls_tools.series import accounts_of, named_series

PLAIN = Path(__file__).parent / "faults" / "plain.csv"
CLEAN = pd.read_csv(PLAIN, index_col="Date", parse_dates=True)["Close"]
TOKYO = CLEAN.tz_localize("Asia/Tokyo")


def check(data):
    assert as_prices(data).to_dict() == lt.read_prices(data).to_dict() == CLEAN.to_dict()


def arrow_backed():
    pytest.importorskip("pyarrow")
    return pd.read_csv(PLAIN, engine="pyarrow", dtype_backend="pyarrow")


def test_arrow_backed_frames():
    pa = pytest.importorskip("pyarrow")
    frame = arrow_backed()
    zoned = pd.ArrowDtype(pa.timestamp("ns", "Asia/Tokyo"))
    check(frame)
    check(frame.set_index("Date"))
    check(pa.Table.from_pandas(frame))
    check(frame.astype({"Date": pd.ArrowDtype(pa.string())}))
    check(TOKYO.reset_index().astype({"Date": zoned}))
    assert as_prices(frame.set_index("Date")["Close"]).to_dict() == CLEAN.to_dict()


def test_an_arrow_backed_panel_with_gaps():
    frame = arrow_backed()
    long = pd.concat([frame.assign(Ticker=name) for name in "AB"], ignore_index=True)
    long.loc[3, "Close"] = long.loc[4, "Date"] = None
    found = named_series(long.convert_dtypes(dtype_backend="pyarrow"))
    assert found["A"].dropna().to_dict() == CLEAN.drop(CLEAN.index[3:5]).to_dict()
    assert found["B"].to_dict() == CLEAN.to_dict()


@pytest.mark.parametrize("parse", [True, False])
def test_polars_frames(parse):
    polars = pytest.importorskip("polars")
    frame = polars.read_csv(PLAIN, try_parse_dates=parse)
    check(frame)
    assert accounts_of(frame)[0]["rows"] == 90
    assert named_series({"one": frame})["one"].to_dict() == CLEAN.to_dict()
    assert list(named_series(frame.rename({"Close": "A"}).with_columns(B="A"))) == ["A", "B"]


def test_a_polars_frame_keeps_its_zone_and_is_not_converted_through_pyarrow(monkeypatch):
    polars = pytest.importorskip("polars")
    days = polars.col("Date").cast(polars.Datetime).dt.replace_time_zone("America/New_York")
    frame = polars.read_csv(PLAIN, try_parse_dates=True).with_columns(
        days + polars.duration(hours=21)
    )
    monkeypatch.delattr(polars.DataFrame, "to_pandas")
    monkeypatch.delattr(polars.DataFrame, "to_arrow")
    check(frame)


def test_dates_and_a_last_timestamp():
    labels = [*CLEAN.index.date[:-1], pd.Timestamp("2021-05-07 14:32", tz="America/New_York")]
    closes = CLEAN.set_axis(pd.Index(labels, name="date"))
    assert as_prices(closes).to_dict() == CLEAN.to_dict()
    check(closes.to_frame())
    check(pd.concat({"ZORB": closes.to_frame()}, names=["symbol"]))


@pytest.mark.parametrize(
    "zone", ["UTC", "America/New_York", "Europe/London", "America/Los_Angeles"]
)
def test_tokyo_s_midnights_in_another_zone(tmp_path, zone):
    closes = TOKYO.tz_convert(zone)
    closes.to_csv(tmp_path / "p.csv")
    assert as_prices(closes).to_dict() == lt.read_prices(tmp_path / "p.csv").to_dict()
    check(closes.to_frame())
    with pytest.warns(UserWarning, match="a day early"):
        as_prices(closes[::5].to_frame())


@pytest.mark.parametrize(
    "hold",
    [
        lambda closes: closes.to_frame(),
        lambda closes: closes.reset_index().convert_dtypes(),
        lambda closes: closes.reset_index().astype({"Date": str}),
        lambda closes: closes.to_frame().set_axis(closes.index.date),
        lambda closes: closes.to_frame().to_period("D"),
        lambda closes: closes.to_frame().assign(Volume=7, Ticker="ZORB")[::-1],
        lambda closes: closes.to_frame().assign(tags=[["a", "b"]] * len(closes)),
    ],
)
def test_a_clean_frame_s_rows_are_never_written_as_text(monkeypatch, hold):
    monkeypatch.delattr(files, "find_layout")
    monkeypatch.setattr("lppls_tools.reader.row_dates.parse_dates", None)
    check(hold(CLEAN))


def test_reading_leaves_a_panel_as_it_was():
    panel = pd.DataFrame({"A": CLEAN} | {f"S{k}": CLEAN + k for k in range(30)})
    closes = named_series(panel)["A"]
    assert closes.to_dict() == CLEAN.to_dict()
    closes.iloc[0] = 1.0
    assert panel["A"].equals(CLEAN)


def test_a_frame_s_exchanged_days_and_months_are_refused_as_its_file_s_are():
    swapped = [
        day.replace(month=day.day, day=day.month) if day.day <= 12 else day for day in CLEAN.index
    ]
    with pytest.raises(ValueError, match="day and month seem to be exchanged"):
        as_prices(CLEAN.set_axis(swapped).to_frame())


@pytest.mark.slow
def test_the_core_takes_other_libraries_frames():
    polars = pytest.importorskip("polars")
    expected = lc.find_inception(CLEAN)
    for frame in (arrow_backed(), polars.read_csv(PLAIN, try_parse_dates=True)):
        result = lc.find_inception(frame)
        assert (result.tau, result.lam) == (expected.tau, expected.lam)
