"""Bring whatever holds a user's prices into one Series, or into several with names."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lppls_core.prices import series

from .reader import Reading, exchange_days, frame_assets, frame_closes


def as_prices(data: Any) -> pd.Series:
    """A sorted float copy of a Series, a DataFrame's closes, or an array (indexed by position)."""
    if isinstance(data := _stacked_as_frame(data), pd.DataFrame):
        data = frame_closes(data) if len(data) else []
    prices = series.as_prices(data)
    if isinstance(prices.index, pd.DatetimeIndex) and str(prices.index.tz) == "UTC":
        prices.index = exchange_days(prices.index)
    known = getattr(data, "attrs", {})
    prices.attrs.update({key: known[key] for key in ("account", "jumps") if key in known})
    return prices


def _stacked_as_frame(data: Any) -> Any:
    """A Series with several levels in its index, such as a date and a name, is a long table."""
    stacked = isinstance(data, pd.Series) and data.index.nlevels > 1
    return data.to_frame(data.name or "price") if stacked else data


def accounts_of(prices: Any) -> list[dict[str, Any]]:
    """The reader's account of each table behind one series, or behind `named_series`' result."""
    if isinstance(prices, Reading):
        return prices.accounts
    if isinstance(prices, pd.DataFrame):
        prices = _read_once(prices)
    given = prices.values() if isinstance(prices, Mapping) else [prices]
    return [data.attrs["account"] for data in given if "account" in getattr(data, "attrs", ())]


def _read_once(data: Any) -> Any:
    """The closes of a frame, or the error that says why it has none. Anything else as it is."""
    try:
        return frame_closes(data) if isinstance(data, pd.DataFrame) and len(data) else data
    except ValueError as error:
        return error


def named_series(prices: Any) -> Mapping[Any, Any] | None:
    """The series by name, or None if there is just one."""
    if isinstance(prices := _stacked_as_frame(prices), pd.DataFrame) and not prices.empty:
        return frame_assets(prices)
    if isinstance(prices, list | tuple) and prices and isinstance(prices[0], pd.Series):
        names = [getattr(series, "name", None) for series in prices]
        distinct = None not in names and len(set(names)) == len(names)
        pairs = list(zip(names if distinct else range(len(prices)), prices, strict=True))
    elif isinstance(prices, Reading):
        return prices
    elif isinstance(prices, Mapping):
        pairs = list(prices.items())
    else:
        return None
    if not pairs or len({str(name) for name, _ in pairs}) < len(pairs):
        raise ValueError("give at least one series, each under a name of its own")
    return {
        str(name) if isinstance(name, tuple) else name: _read_once(data) for name, data in pairs
    }
