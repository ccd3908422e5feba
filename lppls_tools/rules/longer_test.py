"""A second p-value, for a move that fills the scan.

The test compares the latest prices with the earlier ones in the scan. If those rose as well, even a
great boom may not stand out. The same test on a longer history then gives a second figure.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lppls_core.prices.dates import Label

from ..evidence.bubble_test import bubble_test
from . import moves
from .spans import rows_per_year

EACH_HALF = 0.2  # the least share of the move that each half of the scan must hold
SCANS = 4  # the longer history is at most this many scans long,
LEAST_ADDED = 0.1  # and must add this share of one


@dataclass(frozen=True)
class LongerTest:
    """The test's ``p_value`` on the prices from ``since`` to t2."""

    p_value: float
    since: Label


def fills_scan(rising: np.ndarray) -> bool:
    """Whether these log prices end in a large rise that spans both their halves."""
    middle = len(rising) // 2
    move = rising[int(rising[: middle + 1].argmin()) :]
    gains = np.array([rising[middle] - move[0], move[-1] - rising[middle]])
    spread_out = gains.min() > EACH_HALF * gains.sum()
    return bool(spread_out) and moves.is_large(move) and not moves.has_turned(move)


def longer_test(past: pd.Series, scanned: int, direction: int) -> LongerTest | None:
    """Test the last ``scanned`` prices together with earlier ones, or None if those are too few.

    Only a move in this ``direction`` counts as evidence. Nothing has checked the earlier prices,
    so they are used only back to the latest that is unusable.
    """
    prices = past.iloc[-SCANS * scanned :]
    unusable = ~np.isfinite(prices) | (prices <= 0) | prices.index.duplicated()
    prices = prices.iloc[np.flatnonzero(unusable).max(initial=-1) + 1 :]
    if len(prices) < (1 + LEAST_ADDED) * scanned:
        return None
    evidence = bubble_test(np.log(prices.to_numpy()), rows_per_year(prices.index))
    p_value = evidence.p_value if evidence.direction == direction else 1.0
    return LongerTest(p_value, prices.index[0])
