"""Established ways to date an explosive episode, to compare with the package's rules."""

from functools import cache

import numpy as np

from ..evidence.psy import psy_statistic, smallest_window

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


def bsadf(y: np.ndarray) -> np.ndarray:
    """The Phillips–Shi–Yu statistic at each row. Rows before the first full window get −∞."""
    least = smallest_window(len(y))
    ends = range(least, len(y))
    return np.append(np.full(least, -np.inf), [psy_statistic(y[: end + 1], least) for end in ends])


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
