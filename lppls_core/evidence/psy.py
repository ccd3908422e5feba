"""The statistic of Phillips, Shi and Yu (2015), the field's standard test for a bubble."""

import numpy as np


def smallest_window(rows: int) -> int:
    """The fewest returns in a window, by their rule of thumb for a sample of this many rows."""
    return int((0.01 + 1.8 / np.sqrt(rows)) * rows)


def psy_statistic(log_prices: np.ndarray, least: int | None = None) -> np.ndarray:
    """The largest Dickey–Fuller t statistic over the windows that end at the last row (BSADF).

    Each return is regressed on a constant and the price before it, with no further lags, in every
    window of at least ``least`` returns. Time runs along the last axis. A window in which the price
    or the return never changes has no t statistic, and the result is −∞ if none has one.
    """
    least = least or smallest_window(log_prices.shape[-1])
    backwards = log_prices[..., ::-1]
    returns = backwards[..., :-1] - backwards[..., 1:]
    # Shifting either variable changes no slope, and keeps the running sums small.
    x, d = backwards[..., 1:] - backwards[..., 1:2], returns - returns[..., :1]
    sx, sd, xx, xd, dd = (
        term.cumsum(axis=-1)[..., least - 1 :] for term in (x, d, x * x, x * d, d * d)
    )
    n = np.arange(least, log_prices.shape[-1])
    xx, xd, dd = xx - sx * sx / n, xd - sx * sd / n, dd - sd * sd / n
    varies = (xx > 0) & (dd > 1e-20 * xx / n)  # by more than rounding
    misfit = np.where(varies, np.maximum(xx * dd - xd * xd, 1e-12 * xx * dd), 1)
    return np.where(varies, xd / np.sqrt(misfit / (n - 2)), -np.inf).max(axis=-1)
