"""Bring whatever holds a user's prices into one shape, and cut it at t2."""

import datetime
import hashlib
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .reader import frame_closes

Label = Any  # a Timestamp, or a position in a series without dates
LONGEST_CLOSURE = pd.Timedelta(days=10)


def label_text(label: Label) -> str:
    """A date, with the time of day only if it has one."""
    if not isinstance(label, pd.Timestamp):
        return f"{label:.10g}"
    return str(label.date()) if label == label.normalize() else label.isoformat(sep=" ")


def _time_index(index: pd.Index) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) and not pd.api.types.is_numeric_dtype(index):
        try:
            index = pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601"))
        except (TypeError, ValueError):
            raise ValueError(
                f"the index must hold dates (as YYYY-MM-DD if text) or numbers, not {index[0]!r}"
            ) from None
    if index.hasnans:
        raise ValueError("the index has a missing date")
    if not isinstance(index, pd.DatetimeIndex):
        return index
    if index.tz is not None and (local := index.tz_localize(None)).is_normalized:
        index = local  # daily bars keep the exchange's own date
    return index.as_unit("us")


def as_prices(data: Any) -> pd.Series:
    """A sorted float copy of a Series, a DataFrame's closes, or an array (indexed by position)."""
    if isinstance(data, pd.DataFrame):
        data = frame_closes(data) if len(data) else []
    if not isinstance(data, pd.Series):
        if np.ndim(data) != 1:
            given = f"shape {np.shape(data)}" if np.ndim(data) else type(data).__name__
            raise ValueError(
                f"prices must be a Series, a DataFrame or a one-dimensional array, not {given}"
            )
        data = pd.Series(data)
    if data.empty:
        raise ValueError("the price series is empty")
    try:
        values = data.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise ValueError(f"prices must be numbers: {error}") from None
    name = data.attrs.get("source") if data.name == "close" else data.name
    return pd.Series(values, _time_index(data.index), name=name).sort_index(kind="stable")


def named_series(prices: Any) -> Mapping[Any, Any] | None:
    """The series by name, or None if there is just one."""
    if isinstance(prices, pd.DataFrame) and not prices.empty:
        try:
            frame_closes(prices)
            return None
        except ValueError:  # no single column is the price, so each is an asset
            for level in range(prices.columns.nlevels if prices.columns.nlevels == 2 else 0):
                if "Close" in prices.columns.get_level_values(level):  # yfinance, several tickers
                    assets = prices.columns.unique(1 - level)
                    return {name: prices.xs(name, axis=1, level=1 - level) for name in assets}
            pairs = list(prices.items())
    elif isinstance(prices, list | tuple) and prices and isinstance(prices[0], pd.Series):
        names = [getattr(series, "name", None) for series in prices]
        distinct = None not in names and len(set(names)) == len(names)
        pairs = list(zip(names if distinct else range(len(prices)), prices, strict=True))
    elif isinstance(prices, Mapping):
        pairs = list(prices.items())
    else:
        return None
    if not pairs or len({str(name) for name, _ in pairs}) < len(pairs):
        raise ValueError("give at least one series, each under a name of its own")
    return dict(pairs)


def as_label(when: Any, index: pd.Index, name: str) -> Label:
    """``when`` in the index's own terms."""
    if not isinstance(index, pd.DatetimeIndex):
        if not isinstance(when, Real) or not np.isfinite(float(when)):
            raise ValueError(
                f"these prices have no dates, so {name} must be a position, not {when!r}"
            )
        return when
    try:
        stamp = pd.NaT if isinstance(when, Real) else pd.Timestamp(when)
    except (TypeError, ValueError):
        stamp = pd.NaT
    # 01/06/2007 means two things, and a guess would go unnoticed.
    if stamp is pd.NaT or (isinstance(when, str) and re.match(r"\s*\d\d?[-./]\d", when)):
        raise ValueError(f"{name} must be a date such as 2007-06-01, not {when!r}")
    if stamp.tz is not None and index.tz is not None:
        return stamp.tz_convert(index.tz)
    return stamp.tz_localize(index.tz, ambiguous=True, nonexistent="shift_forward")


def last_moment(when: Any, index: pd.Index, name: str) -> Label:
    """As `as_label`, but a date given with no time of day takes in that day's rows."""
    label = as_label(when, index, name)
    whole_day = type(when) is datetime.date or (isinstance(when, str) and ":" not in when)
    if whole_day and label == label.normalize():
        stop = index.searchsorted(label + pd.DateOffset(days=1))
        return max(label, index[stop - 1]) if stop else label
    return label


def split_at(prices: pd.Series, t2: Any) -> tuple[pd.Series, Label]:
    """The checked prices up to t2, and t2 as a label. Missing prices are left out."""
    prices = prices.dropna()
    if prices.empty:
        raise ValueError("the price series is empty: every value is missing")
    index = prices.index
    t2 = index[-1] if t2 is None else last_moment(t2, index, "t2")
    if t2 < index[0] or (t2 > index[-1] and not _is_closure(index, t2)):
        raise ValueError(
            f"t2 = {label_text(t2)} is outside the data, "
            f"which run from {label_text(index[0])} to {label_text(index[-1])}"
        )
    stop = index.searchsorted(t2, side="right")
    return _checked(prices.iloc[:stop]), t2


def _is_closure(index: pd.Index, t2: Label) -> bool:
    """Whether the market may just have been closed from the last row to t2."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return False
    gaps = index[1:] - index[:-1]
    return bool(t2 - index[-1] < min(gaps.max(), max(LONGEST_CLOSURE, gaps.median())))


def _checked(prices: pd.Series) -> pd.Series:
    values = prices.to_numpy()
    if len(bad := np.flatnonzero(~np.isfinite(values) | (values <= 0))):
        raise ValueError(
            f"prices must be positive and finite, but the price at "
            f"{label_text(prices.index[bad[-1]])} is {values[bad[-1]]:g}"
        )
    repeated = prices.index.duplicated()
    if len(clash := np.flatnonzero(repeated[1:] & (values[1:] != values[:-1]))):
        raise ValueError(f"{label_text(prices.index[clash[0]])} has two different prices")
    return prices[~repeated]


def fingerprint(prices: pd.Series) -> str:
    """A short digest of the dates and values, the same on every platform."""
    index = prices.index
    times = index.as_unit("us").asi8 if isinstance(index, pd.DatetimeIndex) else index
    table = np.column_stack([times, prices.fillna(0)]).astype("<f8")
    return hashlib.sha256(table.tobytes()).hexdigest()[:16]
