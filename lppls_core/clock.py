"""Translate between dates and the model's time, which counts rows or days from t2."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .prices.dates import DAY, Label, long_gaps

WEEK, WEEKS_REPEATED = 7, 52  # a year of whole weeks holds each holiday once


@dataclass(frozen=True, eq=False)
class Clock:
    """Model time t − t2 for the rows up to t2, and for any other date.

    Rows after t2 are not known at t2. A row clock therefore continues by repeating the calendar
    of the last 52 weeks (or as many whole weeks as it has), with its nights and weekends. A long
    closure does not recur, so if those weeks hold one, the longest unbroken stretch is repeated.
    """

    index: pd.Index
    t2: Label
    by_rows: bool

    def time(self, labels: Any) -> np.ndarray:
        """Model time at these dates."""
        days = self._days(labels)
        return _continued(days, *self._known, *self._calendar) if self.by_rows else days

    def labels(self, time: Any) -> pd.Index:
        """Dates at these model times. A fraction of a row lies between two dates."""
        days = np.asarray(time, dtype=float)
        if self.by_rows:
            days = _continued(days, *self._known[::-1], *self._calendar[::-1])  # rows to days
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

    @cached_property
    def _known(self) -> np.ndarray:
        """Days and rows from t2, for each row."""
        return np.array([self._days(self.index), np.arange(1.0 - len(self.index), 1)])

    @cached_property
    def _calendar(self) -> np.ndarray:
        """Days and rows over the period that is repeated, which ends at (0, 0)."""
        days, rows = self._known
        gaps = long_gaps(self.index)
        # The first and the last day of each stretch between long closures.
        first, last = days[np.append(0, gaps + 1)], days[np.append(gaps, -1)]
        weeks = np.clip((WEEK * (last // WEEK) - first) // WEEK, 0, WEEKS_REPEATED)
        k = len(weeks) - 1 - np.argmax(weeks[::-1])  # the latest of the longest stretches
        if weeks[k]:  # ending on t2's day of the week keeps the weekends in place
            end, period = WEEK * (last[k] // WEEK), WEEK * weeks[k]
        else:
            k = np.argmax(last - first)
            end, period = last[k], last[k] - first[k]
        knots = np.union1d(days[(days > end - period) & (days < end)], [end - period, end])
        return np.array([knots - end, np.interp(knots, days, rows) - np.interp(end, days, rows)])


def _continued(
    x: np.ndarray, rows_x: np.ndarray, rows_y: np.ndarray, cycle_x: np.ndarray, cycle_y: np.ndarray
) -> np.ndarray:
    """Convert x to y, where one is days from t2 and the other is rows from t2.

    Among the known rows, this interpolates. Before and after them, the calendar's cycle repeats.
    Both the rows and the cycle are given as points (x, y) that rise to (0, 0).
    """
    x_per_cycle, y_per_cycle = -cycle_x[0], -cycle_y[0]
    whole_cycles = np.ceil(x / x_per_cycle)  # taking these away brings x into the given cycle
    y_in_cycle = np.interp(x - whole_cycles * x_per_cycle, cycle_x, cycle_y)
    outside = (x > 0) | (x < rows_x[0])
    return np.where(outside, y_in_cycle + whole_cycles * y_per_cycle, np.interp(x, rows_x, rows_y))
