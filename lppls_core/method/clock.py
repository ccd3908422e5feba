"""Translate between dates and the model's time, which counts rows or days from t2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..prices.dates import Label

DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, eq=False)
class Clock:
    """Model time t − t2 for the rows up to t2, and for any other date.

    Rows after t2 are not known at t2. A row clock therefore continues by repeating the calendar
    of the last 52 weeks (or as many whole weeks as it has), with its nights and weekends.
    """

    index: pd.Index
    t2: Label
    by_rows: bool

    def time(self, labels: Any) -> np.ndarray:
        """Model time at these dates."""
        days = self._days(labels)
        return _continued(days, *self._knots()) if self.by_rows else days

    def labels(self, time: Any) -> pd.Index:
        """Dates at these model times. A fraction of a row lies between two dates."""
        days = np.asarray(time, dtype=float)
        if self.by_rows:
            known, rows, period, per_period = self._knots()
            days = _continued(days, rows, known, per_period, period)
        if not isinstance(self.index, pd.DatetimeIndex):
            return pd.Index(self.t2 + days)
        gaps = pd.TimedeltaIndex(np.rint(days * 86_400e6).astype("timedelta64[us]"))
        coarse = self.index[-1] - self.index[0] > pd.Timedelta(minutes=len(self.index) - 1.5)
        return self.t2 + (gaps.round("s") if coarse else gaps)

    def starts(self, dt: Any) -> pd.Index:
        """t1 for windows of these whole lengths."""
        return self.index[-1 - np.asarray(dt, dtype=int)] if self.by_rows else self.labels(-dt)

    def _days(self, labels: Any) -> np.ndarray:
        gaps = pd.Index(labels) - self.t2
        return np.asarray(gaps / DAY if isinstance(self.index, pd.DatetimeIndex) else gaps, float)

    def _knots(self) -> tuple[np.ndarray, np.ndarray, float, float]:
        days, rows = self._days(self.index), np.arange(1.0 - len(self.index), 1)
        period = 7 * min(-days[0] // 7, 52) or -days[0]
        return days, rows, period, -float(np.interp(-period, days, rows))


def _continued(
    x: np.ndarray, xs: np.ndarray, ys: np.ndarray, x_period: float, y_period: float
) -> np.ndarray:
    """Interpolate in (xs, ys), which end at (0, 0), repeating their last period outside them."""
    cycles = np.where((x > 0) | (x < xs[0]), np.ceil(x / x_period), 0)
    return np.interp(x - cycles * x_period, xs, ys) + cycles * y_period
