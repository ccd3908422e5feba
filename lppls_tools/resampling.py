"""Turn prices into weekly or monthly closes."""

from typing import Any

import numpy as np
import pandas as pd

from lppls_core import validation
from lppls_core.prices.dates import DAY, steps

from .series import as_prices

PERIODS = {"weekly": 7, "monthly": 31}  # the most days in each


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
