"""Bring whatever holds a user's prices into one Series, or into several with names."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.series import as_prices as as_prices  # release 609cdab had it here

from .reader import Reading, frame_assets, frame_closes
from .reader.frames import as_pandas


def closes_in(table: Any) -> Any:
    """The closes of the one asset in a table, for the core's `as_prices`.

    A Series counts as a table of one column here, so that its index is read as a frame's is.
    """
    table = _as_frame(table.to_frame("price") if _is_flat(table) else table)
    if not isinstance(table, pd.DataFrame):
        return table
    return frame_closes(table) if len(table) else []


def _is_flat(data: Any) -> bool:
    return isinstance(data, pd.Series) and data.index.nlevels == 1


def _as_frame(data: Any) -> Any:
    """A pandas frame for any table, such as a Series with a date and a name in its index."""
    stacked = isinstance(data, pd.Series) and data.index.nlevels > 1
    return data.to_frame(data.name or "price") if stacked else as_pandas(data)


def accounts_of(prices: Any) -> list[dict[str, Any]]:
    """The reader's account of each table behind one series, or behind `named_series`' result."""
    if isinstance(prices, Reading):
        return prices.accounts
    prices = _read_once(prices)
    given = prices.values() if isinstance(prices, Mapping) else [prices]
    return [
        data.attrs[attrs.ACCOUNT] for data in given if attrs.ACCOUNT in getattr(data, "attrs", ())
    ]


def _read_once(data: Any) -> Any:
    """The closes of a frame, or the error that says why it has none. Anything else as it is."""
    data = as_pandas(data)
    try:
        return frame_closes(data) if isinstance(data, pd.DataFrame) and len(data) else data
    except ValueError as error:
        return error


def named_series(prices: Any) -> Mapping[Any, Any] | None:
    """The series by name, or None if there is just one."""
    if isinstance(prices := _as_frame(prices), pd.DataFrame) and not prices.empty:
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
