"""Which rows the test sees at a peak."""

import numpy as np
import pandas as pd

from ..rules.spans import rows_per_year, span_for

YEARS = 4  # the least reach, which rows within a day get by thinning


def reach_of(dates: pd.Index) -> int:
    """How many rows the test looks back from a peak."""
    return max(span_for(dates)[1], int(YEARS * (rows_per_year(dates) or 0)))


def thinned(prices: pd.Series, first: int, last: int) -> tuple[pd.Series, int]:
    """The prices up to row ``last``, and how many of them there are from row ``first`` on.

    They are thinned evenly, if that is needed for the latter to fit into one scan.
    """
    steps = last - max(first, 0)
    stride = int(np.ceil(steps / span_for(prices.index)[1]))
    return prices.iloc[last::-stride].iloc[::-1], 1 + steps // stride


def scan_of(prices: pd.Series, first: int, last: int) -> pd.Series:
    """The rows from ``first`` to ``last``, thinned to fit into one scan."""
    past, scanned = thinned(prices, first, last)
    return past.iloc[-scanned:]
