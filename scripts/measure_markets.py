"""Measure the test for a bubble, and its rivals, on real markets.

    python scripts/measure_markets.py ../shared

This writes the tables in data/markets/ that notebook 12 reads. The README there defines them, and
lists the files that the folder must hold. IBovespa and SSEC are found as for the notebooks.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from lppls_core.replication import store
from lppls_tools.studies.markets import scoring, sources, tables

DIGITS = 4  # significant ones, which keeps the tables small


def measure_group(markets: sources.Markets, group: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of all dates and of peaks, with the run-ups not yet ranked."""
    print(f"Testing {len(markets)} {group} markets", flush=True)
    dates = {name: tables.all_dates(prices, group) for name, prices in markets.items()}
    peaks = {name: tables.peaks(prices, group) for name, prices in markets.items()}
    return tables.stack(dates), tables.stack(peaks)


def follow_daily(markets: sources.Markets, dates: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The tables that only the daily markets have."""
    print("Following their flags, and shuffling their returns", flush=True)
    flags = {}
    doubled = {}
    shuffled = {}
    for seed, (name, prices) in enumerate(markets.items()):
        own = dates[dates["market"] == name].drop(columns="market")
        flags[name] = tables.flags(prices, own)
        doubled[name] = tables.doubled(prices, own)
        shuffled[name] = tables.shuffled(prices, np.random.default_rng(seed))
    return {
        "flags": tables.stack(flags),
        "quoted": scoring.quoted(tables.stack(flags)),
        "doubled": tables.ranked(tables.stack(doubled), dates),
        "panels": tables.ranked(tables.paper_panels(markets), dates),
        "shuffled": tables.stack(shuffled),
    }


def industry_run_ups(folder: Path) -> pd.DataFrame:
    market = sources.whole_market(folder)
    firms = sources.firms(folder)
    found = {
        name: tables.run_ups(prices, market, firms[name])
        for name, prices in sources.industries(folder).items()
    }
    table = tables.stack(found)
    return tables.ranked(table, table)


def measure(folder: Path) -> dict[str, pd.DataFrame]:
    """Every table, by its name."""
    sources.check(folder)
    groups = {
        "daily": sources.daily(folder),
        "monthly": sources.monthly(folder),
        "quarterly": sources.quarterly(folder),
    }
    found = {"run_ups": industry_run_ups(folder)}
    all_peaks = {}
    for group, markets in groups.items():
        dates, peaks = measure_group(markets, group)
        found[f"{group}_dates"] = tables.ranked(dates, dates)
        if len(peaks):
            all_peaks[group] = tables.ranked(peaks, dates)
        if group == "daily":
            found |= follow_daily(markets, dates)
    return found | {"peaks": tables.stack(all_peaks, "group")}


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """The table with fewer digits in each column that does not count days."""
    inexact = [name for name in table.select_dtypes(float) if (table[name] % 1 > 0).any()]
    return table.assign(**table[inexact].map(lambda value: float(f"{value:.{DIGITS}g}")))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    try:
        found = measure(parser.parse_args(arguments).folder)
    except ValueError as error:
        parser.error(str(error))
    for name, table in found.items():
        store.save_table(f"markets/{name}", rounded(table), store.root())
    print(f"Wrote {len(found)} tables to data/markets/")


if __name__ == "__main__":
    main()
