"""Apply the readings and the rules to the markets, which gives the tables of data/markets/."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from lppls_core.replication import panels

from ...evidence.levels import SIGNIFICANT
from . import episodes, readings
from .sources import Markets

PERIODS = {"daily": "M", "monthly": "Y", "quarterly": "Y"}  # how often each group is tested
WEEK = pd.Timedelta(days=7)
DAY = pd.Timedelta(days=1)
SHUFFLED_DATES = 100  # for each market
SHUFFLED_HISTORIES = 10


def measure(prices: pd.Series, dates: Iterable[pd.Timestamp], daily: bool) -> pd.DataFrame:
    """A row for each date ``t2``: what was known then, and what followed."""
    run_ups = episodes.trailing_return(prices)
    rows = []
    for date in dates:
        past = prices[:date]
        row = {"t2": date, **readings.evidence(past), "run_up": run_ups.asof(date)}
        if daily:
            row |= readings.indicator(past)
        rows.append(row | episodes.outcome(prices, date))
    return pd.DataFrame(rows)


def all_dates(prices: pd.Series, group: str) -> pd.DataFrame:
    return measure(prices, episodes.grid(prices, PERIODS[group]), group == "daily")


def peaks(prices: pd.Series, group: str) -> pd.DataFrame:
    """The peak of each boom and bust."""
    booms = episodes.booms(prices)
    if booms.empty:
        return pd.DataFrame()
    measured = measure(prices, booms["t2"], group == "daily").drop(columns=["t2", "crash", "loss"])
    longer = pd.DataFrame([readings.second_figure(prices[:date]) for date in booms["t2"]])
    return pd.concat([booms.round({"rise": 2, "fall": 2}), measured, longer], axis=1)


def paper_panels(markets: Markets) -> pd.DataFrame:
    """The 12 dates at which the paper takes a bubble to be under way."""
    found = {}
    for series in ("sp500", "ibovespa", "ssec"):
        name = panels.NAMES[series]
        found[name] = measure(markets[name], [t2 for t2, _ in panels.inputs(series)], daily=True)
    return stack(found)


def flags(prices: pd.Series, dates: pd.DataFrame) -> pd.DataFrame:
    """What became of each p ≤ 0.05 among a daily market's `all_dates`, for a rise or a fall."""
    rows = []
    for flag in dates[dates["p_value"] <= SIGNIFICANT].itertuples():
        row = {"t2": flag.t2, "direction": flag.direction, "p_value": flag.p_value}
        if prices.index[-1] >= flag.t2 + WEEK:
            later = readings.evidence(prices[: flag.t2 + WEEK])
            kept = later["p_value"] <= SIGNIFICANT and later["direction"] == flag.direction
            row |= {"later_p_value": later["p_value"], "gone": float(not kept)}
        if flag.direction > 0:
            times = readings.critical_times(prices[: flag.t2])
            row |= {end: times[end] for end in ("range_first", "range_last")}
            row["peak_days"] = (episodes.next_peak(prices, flag.t2) - flag.t2) / DAY
        rows.append(row)
    return pd.DataFrame(rows)


def doubled(prices: pd.Series, dates: pd.DataFrame) -> pd.DataFrame:
    """Those of a daily market's `all_dates` on which it had doubled, with their critical times."""
    return _with_critical_times(prices, dates[dates["run_up"] >= 1].dropna(subset="crash"))


def run_ups(prices: pd.Series, market: pd.Series, firms: pd.Series) -> pd.DataFrame:
    """An industry's run-ups that have two years of later prices."""
    months = episodes.industry_run_ups(prices, market, firms)
    if not months:
        return pd.DataFrame()
    table = measure(prices, months, daily=False).dropna(subset="crash")
    shares = [readings.indicator(prices[:t2], readings.MONTHLY_INDICATOR) for t2 in table["t2"]]
    return _with_critical_times(prices, table.join(pd.DataFrame(shares, table.index)))


def _with_critical_times(prices: pd.Series, table: pd.DataFrame) -> pd.DataFrame:
    times = [readings.critical_times(prices[:date]) for date in table["t2"]]
    return table.join(pd.DataFrame(times, table.index, columns=["tc_days", "paper_tc_days"]))


def shuffled(prices: pd.Series, rng: np.random.Generator) -> pd.DataFrame:
    return pd.DataFrame(shuffled_readings(prices, rng))


def shuffled_readings(prices: pd.Series, rng: np.random.Generator) -> Iterator[dict[str, object]]:
    """The tests on a market's shuffled returns, at a random "date" and at a boom's "peak"."""
    testable = episodes.testable(prices)
    for position in rng.choice(len(testable), SHUFFLED_DATES):
        made_up = episodes.block_shuffle(readings.scanned(prices[: testable[position]]), rng)
        yield {"at": "date", **readings.evidence(made_up)}
    for _ in range(SHUFFLED_HISTORIES):
        made_up = episodes.block_shuffle(prices, rng)
        for peak in episodes.booms(made_up)["t2"]:
            yield {"at": "peak", **readings.evidence(made_up[:peak])}


def stack(tables: dict[str, pd.DataFrame], name: str = "market") -> pd.DataFrame:
    """One table from several, with their keys in a first column of this name."""
    filled = {key: table for key, table in tables.items() if len(table)}
    if not filled:
        return pd.DataFrame()
    return pd.concat(filled, names=[name]).reset_index(name).reset_index(drop=True)


def ranked(table: pd.DataFrame, dates: pd.DataFrame) -> pd.DataFrame:
    """The table with ``run_up`` replaced by its rank: the share of the dates with none larger.

    The ranks serve every comparison, and unlike the returns they cannot give back the prices.
    """
    ranks = np.searchsorted(np.sort(dates["run_up"]), table["run_up"], side="right") / len(dates)
    return table.assign(run_up=ranks).rename(columns={"run_up": "run_up_rank"})
