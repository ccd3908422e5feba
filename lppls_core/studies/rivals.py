"""Established ways to date an explosive episode, to compare with the package's rules."""

from functools import cache

import numpy as np

THINNING = 4  # the search of Harvey, Leybourne and Sollis takes seconds on every row


def estimators(log_prices: np.ndarray) -> dict[str, int]:
    """The start by the two estimators in `pyexuber`, which is GPL and so is no dependency.

    Pang, Du and Chong look for a collapse first. These bubbles have none, so that first break is
    the start. It was also the more accurate of their two breaks on development seeds.
    """
    try:
        import exuber
    except ImportError as error:
        raise ValueError("this study needs pyexuber: pip install pyexuber==0.1.0") from error
    rows = np.arange(len(log_prices))[::-THINNING][::-1]
    return {
        "Harvey–Leybourne–Sollis": rows[
            int(exuber.dating_hls(log_prices[rows]).origination[0]) - 1
        ],
        "Pang–Du–Chong": int(exuber.dating_pdc(log_prices).collapse[0]),
    }


def _smallest_window(rows: int) -> int:
    return int((0.01 + 1.8 / np.sqrt(rows)) * rows)


def bsadf(y: np.ndarray) -> np.ndarray:
    """At each row, the largest Dickey–Fuller t statistic over the windows that end there.

    The regression is Δy on a constant and the previous y, with no further lags. Rows before the
    first full window get −∞.
    """
    x, d, least = y[:-1] - y.mean(), np.diff(y), _smallest_window(len(y))
    sums = np.pad(np.cumsum([np.ones_like(x), x, d, x * x, x * d, d * d], axis=1), [(0, 0), (1, 0)])
    largest = np.full(len(y), -np.inf)
    for end in range(least, len(y)):
        n, sx, sd, xx, xd, dd = sums[:, end, None] - sums[:, : end - least + 1]
        xx, xd, dd = xx - sx * sx / n, xd - sx * sd / n, dd - sd * sd / n
        largest[end] = np.max(xd / np.sqrt((xx * dd - xd * xd) / (n - 2)))
    return largest


@cache
def _critical_values(rows: int, walks: int = 400) -> np.ndarray:
    steps = np.random.default_rng(0).standard_normal((walks, rows))
    statistics = [bsadf(walk) for walk in steps.cumsum(axis=1)]
    return np.quantile(statistics, 0.95, axis=0, method="higher")


def psy_start(log_prices: np.ndarray) -> int | None:
    """The Phillips–Shi–Yu date stamp: the first row of the latest explosive episode, if any.

    An episode is at least ln(rows) rows in which `bsadf` exceeds its simulated 95% value.
    """
    above = bsadf(log_prices) > _critical_values(len(log_prices))
    starts, stops = np.flatnonzero(np.diff(above, prepend=False, append=False)).reshape(-1, 2).T
    lasting = starts[stops - starts >= np.log(len(log_prices))]
    return int(lasting[-1]) if len(lasting) else None
