"""Turn prices into weekly or monthly closes."""

from typing import Any

import numpy as np
import pandas as pd

from lppls_core import validation
from lppls_core.prices import attrs
from lppls_core.prices.dates import DAY, label_text, steps
from lppls_core.prices.jumps import find_jumps
from lppls_core.prices.series import as_prices

PERIODS = {"weekly": 7, "monthly": 31}  # the most days in each
SATURDAY_MEMORY = 14 * DAY  # so that one missing Saturday does not move the end of a week


def resample(prices: Any, period: str) -> pd.Series:
    """The last price of each finished week or month; ``period`` is "weekly" or "monthly".

    A row keeps the date on which its price was set, so a t2 inside a period sees only the periods
    before it. The last period is finished if the next row would fall after it.
    """
    validation.choice("period", period, PERIODS)
    rows = as_prices(prices).dropna()
    rows = rows[~(rows.index.duplicated() & rows.eq(rows.shift()).to_numpy())]
    if not isinstance(rows.index, pd.DatetimeIndex) or len(rows) < 2:
        raise ValueError("only prices with dates, and at least two of them, can be resampled")
    if len(clashes := rows.index[rows.index.duplicated()]):
        raise ValueError(f"{label_text(clashes[-1])} has two different prices")
    dates = rows.index.tz_localize(None)
    step = np.median(steps(rows.index))
    if step > PERIODS[period]:
        raise ValueError(f"the rows are {step:.0f} days apart, so they cannot be made {period}")
    if not (ends := _period_ends(dates, step, period)).any():
        raise ValueError(f"the prices span no finished {period.removesuffix('ly')}")
    kept = rows[ends]
    if isinstance(prices, pd.Series):
        kept.name, kept.attrs = prices.name, dict(prices.attrs)
    if attrs.REPORT in kept.attrs:
        kept.attrs[attrs.REPORT] += f" Resampled to {len(kept):,} {period} closes."
    kept.attrs[attrs.JUMPS] = _jumps_that_matter(rows, kept)
    return kept


def _period_ends(dates: pd.DatetimeIndex, step: float, period: str) -> np.ndarray:
    """Mark the rows that close a period. For the last row, that depends on when the next is due."""
    weekdays = set(dates[dates > dates[-1] - 365 * DAY].day_of_week)
    following = dates[-1] + (np.ceil(step) if step > 1 else step) * DAY
    while step <= 1 and following.day_of_week not in weekdays:
        following += DAY
    dates = dates.insert(len(dates), following)
    if period == "weekly":
        dates = dates.where(~_opens_its_week(dates), dates + DAY)
    periods = dates.to_period("W-SUN" if period == "weekly" else "M")
    return periods[1:] != periods[:-1]


def _opens_its_week(dates: pd.DatetimeIndex) -> np.ndarray:
    """Mark the rows of a Sunday that follows a closed Saturday, as in Tel Aviv or in futures.

    Only earlier rows are consulted, so a later change of the trading week changes nothing here.
    """
    days = dates.normalize()
    sundays = days.day_of_week == 6
    last_saturday = pd.Series(days.where(days.day_of_week == 5)).ffill()
    trades_on_saturdays = (days - pd.DatetimeIndex(last_saturday)) < SATURDAY_MEMORY
    return sundays & ~trades_on_saturdays


def _jumps_that_matter(rows: pd.Series, kept: pd.Series) -> list[Any]:
    """The jumps of the rows as read, less any single bad price that closes no period."""
    jumps = rows.attrs[attrs.JUMPS] if attrs.JUMPS in rows.attrs else find_jumps(rows)
    closing = set(map(label_text, kept.index))
    return [(when, *prices, back) for when, *prices, back in jumps if when in closing or not back]
