"""The committed tables of data/markets/, against samples that are computed anew."""

from itertools import islice
from pathlib import Path

import measure_markets
import numpy as np
import pandas as pd
import pytest

from lppls_core.replication import store
from lppls_tools.studies.markets import episodes, scoring, sources, tables

ROOT = Path(__file__).parents[3]
SHARED = ROOT.parent / "shared"


@pytest.fixture
def folder(shared_prices):
    if not (SHARED / "markets").is_dir():
        pytest.skip("the prices of the real markets cannot be redistributed")
    return SHARED


def committed(name, market):
    table = store.read_table(f"markets/{name}")
    return table[table["market"] == market].drop(columns="market")


def assert_same(fresh, stored):
    """Every column of the fresh rows but the run-up, to the four digits that are stored."""
    fresh = fresh.drop(columns="run_up", errors="ignore").reset_index(drop=True)
    stored = stored[fresh.columns].reset_index(drop=True)
    assert len(stored) > 0
    pd.testing.assert_frame_equal(fresh, stored, check_dtype=False, rtol=1e-3, atol=0)


@pytest.mark.slow
def test_the_s_and_p_500_s_dates_peak_and_flags(sp500):
    dates = committed("daily_dates", "S&P 500")
    assert list(dates["t2"]) == list(episodes.grid(sp500, "M"))
    sample = dates.iloc[[0, 61, 78, 200, 320, -1]]
    fresh = tables.measure(sp500, sample["t2"], daily=True)
    assert_same(fresh, sample)
    assert list(fresh["run_up"].rank()) == list(sample["run_up_rank"].rank())
    assert_same(tables.peaks(sp500, "daily"), committed("peaks", "S&P 500"))
    flags = committed("flags", "S&P 500")
    assert_same(tables.flags(sp500, fresh), flags[flags["t2"].isin(sample["t2"])])


def test_the_s_and_p_500_s_first_shuffled_dates(sp500):
    fresh = islice(tables.shuffled_readings(sp500, np.random.default_rng(0)), 3)
    assert_same(pd.DataFrame(fresh), committed("shuffled", "S&P 500").head(3))


@pytest.mark.parametrize("group", ["daily", "monthly", "quarterly"])
@pytest.mark.slow
def test_every_boom_and_a_sample_of_dates_in_the_other_markets(folder, group):
    markets = getattr(sources, group)(folder)
    dates = store.read_table(f"markets/{group}_dates")
    assert set(dates["market"]) == set(markets)
    for market, sample in dates.sample(6, random_state=0).groupby("market"):
        assert_same(tables.measure(markets[market], sample["t2"], group == "daily"), sample)
    booms = [(name, t2) for name, prices in markets.items() for t2 in episodes.booms(prices)["t2"]]
    peaks = store.read_table("markets/peaks").query("group == @group")
    assert booms == list(zip(peaks["market"], peaks["t2"], strict=True))


@pytest.mark.slow
def test_the_paper_s_panels_and_two_doubled_dates(folder):
    markets = sources.daily(folder)
    assert_same(tables.paper_panels(markets), store.read_table("markets/panels"))
    sample = committed("doubled", "Dow").head(2)
    fresh = tables.measure(markets["Dow"], sample["t2"], daily=True)
    assert_same(tables.doubled(markets["Dow"], fresh), sample)


def test_the_run_ups_of_software(folder):
    prices = sources.industries(folder)["Softw"]
    fresh = tables.run_ups(prices, sources.whole_market(folder), sources.firms(folder)["Softw"])
    assert_same(fresh, committed("run_ups", "Softw"))


def test_the_quoted_shares_follow_from_the_flags_and_the_flags_from_the_dates():
    flags = store.read_table("markets/flags")
    assert_same(scoring.quoted(flags), store.read_table("markets/quoted"))
    significant = store.read_table("markets/daily_dates").query("p_value <= 0.05")
    assert_same(flags[["market", "t2", "direction", "p_value"]], significant)


def test_every_column_is_described_and_none_holds_prices_or_returns():
    readme = (ROOT / "data/markets/README.md").read_text(encoding="utf-8")
    files = [file for file in ROOT.glob("data/markets/*.csv") if file.stem != "quoted"]
    columns = {column for file in files for column in pd.read_csv(file, nrows=0)}
    assert {column for column in columns if f"`{column}`" not in readme} == {"group", "market"}
    assert "run_up" not in columns


def test_the_script_names_the_files_that_its_folder_lacks(tmp_path, capsys):
    (tmp_path / "markets").mkdir()
    (tmp_path / "markets/dow.csv").touch()
    with pytest.raises(SystemExit):
        measure_markets.main([str(tmp_path)])
    assert "lacks markets/oil.csv, bubbles/bitcoin.csv" in capsys.readouterr().err
