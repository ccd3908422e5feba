"""Read the markets of the study. Their files are other people's, and stay where they are."""

import io
import warnings
from pathlib import Path

import pandas as pd

from lppls_core.replication import panels

from ...reader import PriceWarning, read_prices

Markets = dict[str, pd.Series]

DAILY_FILES = {"Dow": "markets/dow.csv", "Oil": "markets/oil.csv", "Bitcoin": "bubbles/bitcoin.csv"}
INDUSTRIES = "markets/industries.csv"
FACTORS = "markets/factors.csv"
GOLD = "bubbles/gold_monthly.csv"
HOUSES = "bubbles/house_prices.csv"
GOLD_FLOATS = "1968"  # before then its price was fixed by law


def check(folder: Path) -> None:
    """Name every missing file at once, before minutes are spent on the others."""
    needed = [*DAILY_FILES.values(), INDUSTRIES, FACTORS, GOLD, HOUSES]
    if missing := [name for name in needed if not (folder / name).is_file()]:
        raise ValueError(f"{folder} lacks {', '.join(missing)}: see data/markets/README.md")


def daily(folder: Path) -> Markets:
    markets = {panels.NAMES[name]: panels.load(name) for name in ("sp500", "ibovespa", "ssec")}
    with warnings.catch_warnings():
        # Oil in April 2020 and Bitcoin in its first years jump as a split would, and are no splits.
        warnings.simplefilter("ignore", PriceWarning)
        return markets | {name: read_prices(folder / file) for name, file in DAILY_FILES.items()}


def monthly(folder: Path) -> Markets:
    return industries(folder) | {"Gold bullion": read_prices(folder / GOLD).loc[GOLD_FLOATS:]}


def quarterly(folder: Path) -> Markets:
    table = pd.read_csv(folder / HOUSES, index_col="date", parse_dates=True)
    return {str(name): rows["price"].dropna() for name, rows in table.groupby("country")}


def industries(folder: Path) -> Markets:
    """The value of each industry with its dividends reinvested. "Other" is no industry."""
    returns = french_table(folder / INDUSTRIES, "Average Value Weighted Returns -- Monthly")
    return {name: compound(returns[name]) for name in returns.columns.drop("Other")}


def firms(folder: Path) -> pd.DataFrame:
    """The number of firms by month (row) and industry (column)."""
    return french_table(folder / INDUSTRIES, "Number of Firms in Portfolios")


def whole_market(folder: Path) -> pd.Series:
    """The value of all US shares with their dividends reinvested."""
    factors = french_table(folder / FACTORS)
    return compound(factors["Mkt-RF"] + factors["RF"])


def french_table(path: Path, title: str = "") -> pd.DataFrame:
    """The first monthly table after this title, in a file of Kenneth French's data library.

    A month is dated by its first day, and a missing value is NaN.
    """
    text = path.read_text(encoding="utf-8")
    if title not in text:
        raise ValueError(f"{path} has no table called {title!r}")
    header = text.index("\n,", text.index(title))
    block = text[header:].split("\n\n")[0]
    table = pd.read_csv(io.StringIO(block), index_col=0, skipinitialspace=True, na_values=[-99.99])
    months = pd.to_datetime(table.index.astype(str), format="%Y%m")
    return table.set_axis(months).rename(columns=str.strip)


def compound(percent: pd.Series) -> pd.Series:
    """The value of 100 invested after the last missing return."""
    missing_later = percent.isna()[::-1].cummax()[::-1]
    return 100 * (1 + percent[~missing_later] / 100).cumprod()
