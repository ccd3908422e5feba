"""What the sampling implies: how far back to look for a bubble's start, and a year's length."""

import numpy as np
import pandas as pd

from lppls_core.prices.dates import long_gaps, steps

# The shortest and the longest window, in observations that are up to so many days apart: within a
# day, daily (6 years of trading days), weekly (10 years), monthly (20), quarterly (30) and yearly.
SPANS = {0.7: (48, 2400), 4: (30, 1600), 20: (13, 520), 60: (12, 240), 200: (9, 120), 1e9: (9, 60)}


def span_for(dates: pd.Index) -> tuple[int, int]:
    """The entry of `SPANS` for the latest observations. Those without dates count as daily."""
    dated = isinstance(dates, pd.DatetimeIndex) and len(dates) > 1
    apart = np.median(steps(dates[-50:])) if dated else 1
    return next(span for most, span in SPANS.items() if apart <= most)


def rows_per_year(dates: pd.Index) -> float | None:
    """How many observations a year has, long closures aside. None if they have no dates."""
    if not isinstance(dates, pd.DatetimeIndex):
        return None
    return 365.25 / float(np.delete(steps(dates), long_gaps(dates)).mean())
