"""Dates as users give them and read them. In a series without dates, a label is a position."""

import datetime
import re
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

Label = Any  # a Timestamp or a number
DAY = pd.Timedelta(days=1)
LONGEST_CLOSURE = 21 * DAY  # no market's holidays last longer


def steps(index: pd.Index) -> np.ndarray:
    """The time from each row to the next: in days, or in the units of an index of numbers."""
    if isinstance(index, pd.DatetimeIndex):
        return np.diff(index.asi8) / (DAY / pd.Timedelta(1, index.unit))
    return np.diff(index).astype(float)


def long_gaps(index: pd.Index) -> np.ndarray:
    """Positions of the rows after which the series stops for longer than its calendar explains."""
    gaps = steps(index)
    holidays = LONGEST_CLOSURE.days
    usual = np.median(gaps)
    if not isinstance(index, pd.DatetimeIndex):
        return np.flatnonzero(gaps > holidays * usual)
    return np.flatnonzero(gaps > (max(holidays, 2.5 * usual) if usual > 0.9 else 5))


def is_coarse(index: pd.Index, years: int) -> bool:
    """Whether these are dates a week or so apart, or more, that span over this many years."""
    dated = isinstance(index, pd.DatetimeIndex) and len(index) > 1
    return dated and np.median(steps(index)) > 4 and index[-1] - index[0] > 365 * years * DAY


def like_rows(label: Label, index: pd.Index) -> Label:
    """The label without its time of day, if the rows have none."""
    return label.normalize() if getattr(index, "is_normalized", False) else label


def span_text(first: pd.Timestamp, last: pd.Timestamp) -> str:
    """The time between two dates, in years, days or hours."""
    days = (last - first) / DAY
    if days > 700:
        return f"{days / 365.25:.{1 if days < 7300 else 0}f} years"
    return f"{days:.0f} days" if days > 2 else f"{24 * days:.2g} hours"


def label_text(label: Label) -> str:
    """A date, with the time of day only if it has one."""
    if not isinstance(label, pd.Timestamp):
        return f"{label:.17g}"
    return str(label.date()) if label == label.normalize() else label.isoformat(sep=" ")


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
    if stamp is pd.NaT or (isinstance(when, str) and re.match(r"\s*\d\d?[-./ ]\d", when)):
        raise ValueError(f"{name} must be a date such as 2007-06-01, not {when!r}")
    if stamp.tz is not None and index.tz is not None:
        return stamp.tz_convert(index.tz)
    return stamp.tz_localize(index.tz, ambiguous=True, nonexistent="shift_forward")


def last_moment(when: Any, index: pd.Index, name: str) -> Label:
    """As `as_label`, but a day, month or year given as such takes in all of its rows."""
    label = as_label(when, index, name)
    if type(when) is datetime.date or (isinstance(when, str) and when not in ("now", "today")):
        period = pd.Period(when) if isinstance(when, str) else pd.Period(when, "D")
        if period.freqstr[0] in "DMQY":
            stop = index.searchsorted(as_label((period + 1).start_time, index, name))
            return max(label, index[stop - 1]) if stop else label
    return label
