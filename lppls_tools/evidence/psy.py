"""The statistic of Phillips, Shi and Yu (2015), the field's standard test for a bubble.

It is equation 19 of docs/evidence.md.
"""

import numpy as np

from .compiled import loop

ROUNDING = 1e-11  # a sum of squares that shrinks by this factor about its mean is only rounding


def smallest_window(rows: int) -> int:
    """The fewest returns in a window, by their rule of thumb for a sample of so many prices."""
    return int((0.01 + 1.8 / np.sqrt(rows)) * rows)


def psy_statistic(log_prices: np.ndarray, least: int | None = None) -> np.ndarray:
    """The largest Dickey–Fuller t statistic over the windows that end at the last price (BSADF).

    Each return is regressed on a constant and the price before it, with no further lags, in every
    window of at least ``least`` returns. Time runs along the last axis. A window in which the price
    or the return never changes has no t statistic, and the result is −∞ if none has one.
    """
    return psy_of_returns(np.diff(log_prices), least)


def psy_of_returns(returns: np.ndarray, least: int | None = None) -> np.ndarray:
    """`psy_statistic`, from the differences of the log prices."""
    count = returns.shape[-1]
    least = least or smallest_window(count + 1)
    series = np.require(returns.reshape(-1, count), float, ["C_CONTIGUOUS", "WRITEABLE"])
    signed_squares = np.empty(len(series))
    _largest_signed_squares(series, int(least), signed_squares)
    statistics = np.sign(signed_squares) * np.sqrt(np.abs(signed_squares))
    return statistics.reshape(returns.shape[:-1])[()]  # one series gives a plain number


@loop
def _largest_signed_squares(returns: np.ndarray, least: int, out: np.ndarray) -> None:
    """The largest t × |t| of each row of returns. It ranks windows as t does, and needs no root.

    A window grows backwards from the last return. In it, r is a return and p is the log price
    before that return, less the last log price.
    """
    count = returns.shape[1]
    for series in range(returns.shape[0]):
        largest = -np.inf
        p = sum_p = sum_r = sum_pp = sum_pr = sum_rr = 0.0
        for size in range(1, count + 1):
            r = returns[series, count - size]
            p -= r
            sum_p += p
            sum_r += r
            sum_pp += p * p
            sum_pr += p * r
            sum_rr += r * r
            # Sums of squares and of products about the means, times the window's size.
            pp = size * sum_pp - sum_p * sum_p
            pr = size * sum_pr - sum_p * sum_r
            rr = size * sum_rr - sum_r * sum_r
            if size >= least and pp > ROUNDING * size * sum_pp and rr > ROUNDING * size * sum_rr:
                unexplained = max(pp * rr - pr * pr, ROUNDING * pp * rr)
                largest = max(largest, (size - 2) * pr * abs(pr) / unexplained)
        out[series] = largest
