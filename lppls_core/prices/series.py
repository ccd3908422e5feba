"""Bring whatever holds a user's prices into one shape, and cut it at t2."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from .dates import DAY, LONGEST_CLOSURE, Label, label_text, last_moment, steps
from .reader import frame_assets, frame_closes

PERIODS = {"weekly": 7, "monthly": 31}  # the most days in each
DIGEST_DIGITS = 16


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
        return index.astype(np.int64) if index.dtype.kind == "u" else index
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
    if data.dtype.kind in "Mmb":
        raise ValueError(f"prices must be numbers, not {data.dtype}")
    try:
        values = data.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise ValueError(f"prices must be numbers: {error}") from None
    name = data.attrs.get("source") if data.name == "close" else data.name
    prices = pd.Series(values, _time_index(data.index), name=name).sort_index(kind="stable")
    prices.attrs["column"] = data.attrs.get("column", data.name)
    prices.attrs["label"] = (
        data.attrs.get("label", name) if name == data.attrs.get("source") else name
    )
    return prices


def resample(prices: Any, period: str) -> pd.Series:
    """The last price of each finished week or month; ``period`` is "weekly" or "monthly".

    A row keeps the date on which its price was set, so a t2 inside a period sees only the periods
    before it. The last period is finished if the next row would fall after it.
    """
    validation.choice("period", period, PERIODS)
    rows = as_prices(prices).dropna()
    if not isinstance(rows.index, pd.DatetimeIndex) or len(rows) < 2:
        raise ValueError("only prices with dates, and at least two of them, can be resampled")
    dates, step = rows.index.tz_localize(None), np.median(steps(rows.index))
    if step > PERIODS[period]:
        raise ValueError(f"the rows are {step:.0f} days apart, so they cannot be made {period}")
    weekdays = set(dates[dates > dates[-1] - 365 * DAY].day_of_week)
    following = dates[-1] + (np.ceil(step) if step > 1 else step) * DAY
    while step <= 1 and following.day_of_week not in weekdays:
        following += DAY
    week = "W-SAT" if 6 in weekdays and 5 not in weekdays else "W-SUN"  # some open on Sundays
    periods = dates.insert(len(dates), following).to_period(week if period == "weekly" else "M")
    if not (ends := periods[1:] != periods[:-1]).any():
        raise ValueError(f"the prices span no finished {period.removesuffix('ly')}")
    kept = rows[ends]
    if isinstance(prices, pd.Series):
        kept.name, kept.attrs = prices.name, dict(prices.attrs)
    if "report" in kept.attrs:
        kept.attrs["report"] += f" Resampled to {len(kept):,} {period} closes."
    return kept


def named_series(prices: Any) -> Mapping[Any, Any] | None:
    """The series by name, or None if there is just one."""
    if isinstance(prices, pd.DataFrame) and not prices.empty:
        if (pairs := frame_assets(prices)) is None:
            return None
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
    return {str(name) if isinstance(name, tuple) else name: data for name, data in pairs}


def split_at(prices: pd.Series, t2: Any) -> tuple[pd.Series, Label]:
    """The prices up to t2, less missing ones and exact repeats, and t2 as a label."""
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
    long_after = isinstance(index, pd.DatetimeIndex) and t2 - index[stop - 1] > LONGEST_CLOSURE
    if long_after and not _is_closure(index[:stop], t2):
        last = label_text(index[stop - 1])
        raise ValueError(f"t2 = {label_text(t2)} lies in a gap of the data, which stop at {last}")
    past = prices.iloc[:stop]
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
