"""The statistic of Phillips, Shi and Yu (2015), the field's standard test for a bubble."""

import numpy as np

ROUNDING = 1e-11  # a sum of squares that shrinks by this factor about its mean is only rounding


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
    x = log_prices[..., -2::-1] - log_prices[..., -1:]  # the price before each return, latest first
    d = log_prices[..., :0:-1] - log_prices[..., -2::-1]
    sx, xx, dd = (term.cumsum(axis=-1)[..., least - 1 :] for term in (x, x * x, d * d))
    # The sums of d and of x·d telescope, because x is 0 at the last row.
    sd, n = -x[..., least - 1 :], np.arange(least, log_prices.shape[-1])
    mean_x, mean_d = sx / n, sd / n
    xd = -0.5 * (sd * sd + dd) - mean_x * sd
    spread_x, spread_d = xx - mean_x * sx, dd - mean_d * sd
    varies = (spread_x > ROUNDING * xx) & (spread_d > ROUNDING * dd)
    misfit = np.maximum(spread_x * spread_d - xd * xd, ROUNDING * spread_x * spread_d)
    with np.errstate(all="ignore"):
        return np.max(xd * np.sqrt((n - 2) / misfit), axis=-1, where=varies, initial=-np.inf)
