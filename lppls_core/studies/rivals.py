"""Two established ways to date a change of regime, to compare with the paper's."""

from functools import cache

import numpy as np


def change_point(log_prices: np.ndarray, shortest: int = 30) -> int:
    """The row at which two straight lines, fitted by `ruptures`, best take over from each other."""
    try:
        import ruptures
    except ImportError as error:
        raise ValueError("change points need ruptures: install the 'studies' extra") from error
    t = np.linspace(0, 1, len(log_prices))
    signal = np.column_stack([log_prices, t, np.ones_like(t)])
    search = ruptures.Binseg(model="linear", min_size=shortest, jump=1).fit(signal)
    return int(search.predict(n_bkps=1)[0])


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
