"""Bring a Series or an array of prices into one shape, and cut it at t2."""

import datetime
import hashlib
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..beyond import tools
from . import attrs
from .dates import DAY, LONGEST_CLOSURE, Label, label_text, last_moment
from .zones import doubt_of_zone, exchange_days

DIGEST_DIGITS = 16


def _time_index(index: pd.Index) -> pd.Index:
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if index.dtype == object and any(type(label) is datetime.date for label in index):
        index = pd.Index([str(label)[:10] for label in index])  # a day under way may have a time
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
        return index.astype(np.int64) if index.dtype.kind == "u" else index
    return (index if index.tz is None else _daily_without_zone(index)).as_unit("us")


def _daily_without_zone(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Daily bars take the exchange's own date. Other times keep their zone."""
    if (local := times.tz_localize(None)).is_normalized:
        return local
    if (days := exchange_days(times)) is not None:
        return days.rename("date")
    if doubt := doubt_of_zone(times):
        warnings.warn(doubt, stacklevel=5)
    return times


def _needs_the_reader(data: Any) -> bool:
    """Whether this is a table of any library, or a Series in quarters such as "1995-T1"."""
    if not isinstance(data, pd.Series):
        return hasattr(data, "columns")
    is_text = data.index.inferred_type == "string"
    return data.index.nlevels > 1 or (is_text and data.index.str.contains("[QT][1-4]$").all())


def as_prices(data: Any) -> pd.Series:
    """A sorted float copy of a Series, a table's closes, or an array (indexed by position)."""
    if _needs_the_reader(data):
        data = tools("series").closes_in(data)
    if not isinstance(data, pd.Series):
        if np.ndim(data) != 1:
            given = f"shape {np.shape(data)}" if np.ndim(data) else type(data).__name__
            raise ValueError(
                f"prices must be a Series, a DataFrame or a one-dimensional array, not {given}"
            )
        data = pd.Series(data)
    if data.empty:
        raise ValueError("the price series is empty")
    if data.dtype.kind in "Mmb":
        raise ValueError(f"prices must be numbers, not {data.dtype}")
    try:
        values = data.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise ValueError(f"prices must be numbers: {error}") from None
    source = data.attrs.get(attrs.SOURCE)
    name = source if data.name == "close" else data.name
    prices = pd.Series(values, _time_index(data.index), name=name, copy=False)
    if not prices.index.is_monotonic_increasing:
        prices = prices.sort_index(kind="stable")
    prices.attrs = {
        key: data.attrs[key] for key in (attrs.ACCOUNT, attrs.JUMPS) if key in data.attrs
    }
    prices.attrs[attrs.COLUMN] = data.attrs.get(attrs.COLUMN, data.name)
    prices.attrs[attrs.LABEL] = data.attrs.get(attrs.LABEL, name) if name == source else name
    return prices


def split_at(prices: pd.Series, t2: Any) -> tuple[pd.Series, Label]:
    """The prices up to t2, less missing ones and exact repeats, and t2 as a label."""
    prices = prices.dropna()
    prices.attrs.pop(attrs.ACCOUNT, None)  # or pandas would copy all of it at every later step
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
    long_after = isinstance(index, pd.DatetimeIndex) and t2 - index[stop - 1] > LONGEST_CLOSURE
    if long_after and not _is_closure(index[:stop], t2):
        last = label_text(index[stop - 1])
        raise ValueError(f"t2 = {label_text(t2)} lies in a gap of the data, which stop at {last}")
    past = prices.iloc[:stop]
    if index.is_unique:
        return past, t2
    return past[~(past.index.duplicated() & past.eq(past.shift()).to_numpy())], t2


def _is_closure(index: pd.Index, t2: Label) -> bool:
    """Whether the market may just have been closed from the last row to t2, or no row was due."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return False
    gaps = index[1:] - index[:-1]
    if gaps.median() >= 28 * DAY:
        due = index[-1] + pd.DateOffset(months=round(gaps.median() / DAY / 30.4))
        # Rows dated late in their month are those of its last trading day.
        if t2 < (due + pd.offsets.MonthEnd(0) if index[-1].day > 24 else due):
            return True
    return bool(t2 - index[-1] < min(gaps.max(), max(LONGEST_CLOSURE, gaps.median())))


def check_prices(prices: pd.Series) -> None:
    """Refuse a price with no logarithm, or a date with two prices."""
    values = prices.to_numpy()
    if len(bad := np.flatnonzero(~np.isfinite(values) | (values <= 0))):
        raise ValueError(
            f"prices must be positive and finite, but the price at "
            f"{label_text(prices.index[bad[-1]])} is {values[bad[-1]]:g}"
        )
    if len(clash := prices.index[prices.index.duplicated()]):
        raise ValueError(f"{label_text(clash[-1])} has two different prices")


def as_pairs(prices: pd.Series) -> np.ndarray:
    """Rows of a time and a price, whose bytes are the same on every platform."""
    index = prices.index
    times = index.as_unit("us").asi8 if isinstance(index, pd.DatetimeIndex) else index
    return np.column_stack([times, prices.fillna(0)]).astype("<f8", order="C")


def fingerprint(prices: pd.Series | np.ndarray) -> str:
    """A short digest of the dates and values, which may come `as_pairs`."""
    pairs = as_pairs(prices) if isinstance(prices, pd.Series) else prices
    return hashlib.sha256(pairs.data).hexdigest()[:DIGEST_DIGITS]
