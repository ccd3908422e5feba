"""Tables that look as if they could be read one way, and must not be read so silently."""

import numpy as np
import pandas as pd
import pytest

from lppls_tools.reader import frame_assets, frame_closes, read_prices

DAYS = pd.bdate_range("2020-01-13", periods=300).as_unit("us")
CLOSES = np.arange(100.5, 400.5)


def read(tmp_path, **columns):
    pd.DataFrame(columns).to_csv(tmp_path / "prices.csv", index=False)
    return read_prices(tmp_path / "prices.csv")


@pytest.mark.parametrize("name", ["SON", "NAV", "Gold Price"])
def test_an_asset_named_like_a_price_does_not_hide_the_others(tmp_path, name):
    assets = {"AAA": CLOSES, "BBB": CLOSES, name: CLOSES}
    with pytest.raises(ValueError, match="several tickers"):
        read(tmp_path, Date=DAYS, **assets)
    assert list(frame_assets(pd.DataFrame(assets, DAYS))) == list(assets)


def test_a_title_between_two_tables_draws_a_warning(tmp_path):
    text = "AAA\nDate,Close\n2020-01-13,10\n\nBBB\nDate,Close\n2020-01-14,11\n"
    (tmp_path / "two.csv").write_text(text)
    with pytest.warns(UserWarning, match="'BBB' in row 5 interrupts"):
        assert list(read_prices(tmp_path / "two.csv")) == [10, 11]


def test_an_adjustment_factor_is_no_price(tmp_path):
    assert read(tmp_path, Date=DAYS, Close=CLOSES, Adj=1.0).attrs["column"] == "Close"


@pytest.mark.parametrize(("zone", "hour"), [("Europe/London", 0), ("Australia/Sydney", 10)])
def test_utc_stamps_on_both_sides_of_midnight_keep_the_exchange_s_date(tmp_path, zone, hour):
    stamps = (DAYS + pd.Timedelta(hours=hour)).tz_localize(zone).tz_convert("UTC")
    assert list(read(tmp_path, Date=stamps, Close=CLOSES).index) == list(DAYS)


def test_thai_years(tmp_path):
    written = [f"{day:%d/%m}/{day.year + 543}" for day in DAYS]
    assert list(read(tmp_path, Date=written, Close=CLOSES).index) == list(DAYS)


@pytest.mark.parametrize(
    "dates",
    [
        {"When": DAYS.strftime("%Y-%m-%d")},
        {"When": DAYS},
        {"When": DAYS.date},
        {"When": DAYS.to_period("D")},
        {"Year": DAYS.year, "Month": DAYS.month, "Day": DAYS.day},
        {"Date": DAYS.strftime("%Y-%m-%d"), "Time": "09:00"},
        {"Date": DAYS, "Time": "09:00"},
    ],
)
def test_a_frame_s_dates_are_found(dates):
    assert list(frame_closes(pd.DataFrame({**dates, "Close": CLOSES})).index) == list(DAYS)


def test_a_count_of_steps_is_no_date():
    assert frame_closes(pd.DataFrame({"time": range(71, 371), "Close": CLOSES})).index[0] == 71


def test_wide_and_long_frames_split_by_asset_and_bars_do_not():
    wide = pd.DataFrame({"Date": DAYS, "A": CLOSES, "B": 2 * CLOSES})
    for frame in (wide, wide.melt("Date", var_name="ticker", value_name="Close")):
        assets = dict(frame_assets(frame))
        assert list(assets) == ["A", "B"]
        assert frame_closes(pd.DataFrame(assets["B"])).to_dict() == dict(
            zip(DAYS, 2 * CLOSES, strict=True)
        )
    with pytest.raises(ValueError, match="no column is clearly"):
        frame_assets(pd.DataFrame(dict.fromkeys(["Open", "High", "Low"], CLOSES), DAYS))
