"""Read the price files whose layout is known: our own, and the two pinned snapshots."""

import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from ..beyond import has_tools, tools
from . import attrs

# The encoding of each known layout, and the headers of its dates and its closes.
LAYOUTS = [
    ("utf-8", "date", "close"),  # ours
    ("utf-8", "Date", "Adj Close"),  # Yahoo's, for IBovespa
    ("gbk", "日期", "收盘价"),  # NetEase's, for SSEC
]


def _number(text: str) -> float:
    """Yahoo writes "null" for a day with no price. Unlike pandas, float() restores every bit."""
    return np.nan if text == "null" else float(text)


def read_closes(
    path: Path, encoding: str = "utf-8", date: str = "date", close: str = "close"
) -> pd.Series:
    """The closes in a CSV file, by default a ``date,close`` file written by this package."""
    table = pd.read_csv(path, encoding=encoding, converters={close: _number})
    dates = pd.DatetimeIndex(pd.to_datetime(table[date], format="%Y-%m-%d"), name="date")
    if table.empty:
        raise ValueError("it has no rows")
    return pd.Series(table[close].to_numpy(), dates.as_unit("us"), name="close")


def read_index_file(path: Path, source: str) -> pd.Series:
    """An index's daily closes, oldest first, with their ``source`` in ``attrs``."""
    prices = _in_known_layout(path)
    if prices is None:
        # An index has no splits, so the reader's warning of one would only flag real jumps.
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                prices = tools("reader").read_prices(path)
        except (ImportError, ValueError) as error:
            why = str(error).rstrip(".") if has_tools() else "each row needs a date and a close"
            raise ValueError(f"{path} cannot be read ({why}): put a whole copy there.") from None
    prices.attrs = {attrs.SOURCE: source}
    return prices


def _in_known_layout(path: Path) -> pd.Series | None:
    """None unless the file has one of the `LAYOUTS`, and one positive price for each date."""
    for layout in LAYOUTS:
        with suppress(KeyError, ValueError):
            prices = read_closes(path, *layout).dropna().sort_index()
            dated = prices.index.is_unique and not prices.index.hasnans
            if len(prices) and dated and np.isfinite(prices).all() and prices.min() > 0:
                return prices
    return None
