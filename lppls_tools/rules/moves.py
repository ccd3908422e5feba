"""Measure a move in log prices, oldest first. A fall is measured upside down, as a rise."""

import numpy as np

STANDS_OUT = 1.5  # a move of fewer standard deviations of a random walk is an ordinary swing
SHARP_DRAWDOWN = 0.15  # a move has turned once a sharp drawdown takes this share of its gain,
SLOW_DRAWDOWN = 1 / 3  # and a large one once any drawdown takes this share
LATELY = (0.1, 0.25, 0.5)  # the last stretches whose pace is judged, as shares of the whole move
SLOWER = 0.5  # a move has slowed if its last stretch gained under this share of its best one,
CLEARLY = 2.5  # and less by this many standard deviations, which also make a drawdown sharp


def is_large(rising: np.ndarray) -> bool:
    """Whether the gain up to the peak is more than a random walk would usually make."""
    peak = int(rising.argmax())
    gain = rising[peak] - rising[0]
    return bool(gain >= STANDS_OUT * _deviation(rising) * np.sqrt(peak))


def has_turned(rising: np.ndarray) -> bool:
    """Whether the drawdown, which is the loss since the peak, has ended the move."""
    peak = int(rising.argmax())
    gain = rising[peak] - rising[0]
    drawdown = rising[peak] - rising[-1]
    sharp = drawdown > CLEARLY * _deviation(rising) * np.sqrt(len(rising) - 1 - peak)
    if sharp and drawdown > SHARP_DRAWDOWN * gain:
        return True
    return is_large(rising) and bool(drawdown > SLOW_DRAWDOWN * gain)


def has_slowed(rising: np.ndarray, rows_per_year: float | None) -> bool:
    """Whether the move's last stretch gained clearly less than its best stretch of that length."""
    noise = np.diff(rising, 2).std() / np.sqrt(2)  # of a return, whatever the trend does
    year = round(rows_per_year or 0)
    for share in LATELY:
        rows = max(int(share * len(rising)), 3)
        if 1 < year <= 12:  # in whole years, a season is no change of pace
            rows = year * max(round(rows / year), 1)
        gains = rising[rows:] - rising[:-rows]
        if len(gains) > 1 and gains[-1] < SLOWER * gains.max():
            shortfall = gains.max() - gains[-1]
            if shortfall > CLEARLY * noise * np.sqrt(2 * rows):
                return True
    return False


def _deviation(log_prices: np.ndarray) -> float:
    """The standard deviation of a return, from their mean size, which one crash sways little."""
    return float(np.sqrt(np.pi / 2) * np.abs(np.diff(log_prices)).mean())
