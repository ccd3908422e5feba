"""The peaks that stand out in a price history, in units of its own volatility."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

# A swing is a random walk's standard deviation over a sixth of a scan, which is about a year of
# daily rows. A short series uses an eighth of its own length instead.
OF_SCAN = 1 / 6
OF_SERIES = 1 / 8
RISE = 2  # swings up to a peak. One swing down ends the rise.


@dataclass(frozen=True)
class Peak:
    """A peak's ``row``, the last row before it that was higher, and the lowest row after it.

    The rows ``since`` and ``trough`` lie within reach, and before the price regains the peak.
    """

    row: int
    since: int
    trough: int
    ongoing: bool


def find_peaks(log_prices: np.ndarray, reach: int) -> list[Peak]:
    """The peaks with a large rise in the ``reach`` rows before, and a fall in as many after.

    The latest rise needs no fall. It is ``ongoing`` until one comes, or its peak grows old.
    """
    from scipy import signal

    rows = len(log_prices)
    horizon = min(OF_SCAN * reach, OF_SERIES * rows)
    swing = np.sqrt(horizon) * _volatility(log_prices, reach)
    y = log_prices - 1e-12 * np.arange(rows)  # of two equal prices, the first is the peak
    found, about = signal.find_peaks(np.append(y, -np.inf), prominence=0, wlen=2 * reach + 1)
    rises = y[found] - y[about["left_bases"]]
    tall = (rises > RISE * swing[found]) & (about["prominences"] > swing[found])
    peaks = []
    for row, base in zip(found[tall], about["right_bases"][tall], strict=True):
        first = max(row - reach, 0)
        trough = row + np.argmin(y[row : base + 1])
        since = first + np.flatnonzero(y[first:row] > y[row]).max(initial=0)
        ongoing = y[row] - y[trough] <= swing[row] and rows - row <= horizon
        peaks.append(Peak(int(row), int(since), int(trough), bool(ongoing)))
    return peaks


def _volatility(log_prices: np.ndarray, reach: int) -> np.ndarray:
    """The standard deviation of a return about each row, and at least that of the whole series.

    It comes from the returns' mean size, which a few violent days sway less than their squares.
    """
    sizes = pd.Series(np.abs(np.diff(log_prices, prepend=log_prices[0])))
    nearby = sizes.rolling(reach, min_periods=1, center=True).mean()
    return np.sqrt(np.pi / 2) * np.maximum(nearby.to_numpy(), sizes.mean())
