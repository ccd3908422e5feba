"""Every rule's date for the same prices, with two established estimators among them."""

from functools import cache

import numpy as np

from lppls_core.prices.dates import Label
from lppls_core.protocol import Protocol
from lppls_core.regularisation import lagrange

from ..evidence.psy import psy_statistic, smallest_window
from ..inception import find_inception
from ..rules.result import Inception
from ..rules.simple import change_point
from ..rules.spans import span_for


def starts(result: Inception, trim: float = 0.1) -> dict[str, Label]:
    """τ by each rule, for the prices of a result of the recommended protocol.

    The paper's rules scan the same span. The two estimators work on ln P, and look for their break
    everywhere but in the first and the last ``trim`` of the rows. Both choices were their best on
    development seeds. The keys are the columns of the committed tables; see `trust.RULES`.
    """
    shortest, longest = span_for(result.prices.index)
    stated = Protocol.stated(shortest=shortest, longest=longest, step=max(longest // 500, 1))
    paper = find_inception(result.prices, result.t2, stated, threads=1)
    windows = paper.windows
    dates = paper.sample.prices.index
    y = paper.starts.log_prices
    origin = lagrange(windows["dt"], windows["chi2_np"], "origin")
    return {
        "likelihood": result.tau,
        "χ²λ (the paper's)": paper.tau,
        "χ²λ through the origin": windows["t1"][origin.position],
        "χ²np": paper.tau_np,
        "change point": dates[-change_point(np.arange(len(y)), y[::-1], shortest)],
        "lowest price": dates[np.argmin(y)],
        **{name: dates[row] for name, row in estimators(y, trim).items()},
    }


def estimators(log_prices: np.ndarray, trim: float = 0.1) -> dict[str, int]:
    """The row of the start by each of the two estimators."""
    return {
        "Harvey–Leybourne–Sollis": harvey_leybourne_sollis(log_prices, trim),
        "Pang–Du–Chong": pang_du_chong(log_prices, trim),
    }


def harvey_leybourne_sollis(y: np.ndarray, trim: float) -> int:
    """The last row of a random walk, after which Δy = a + b × the y before (their Model 1).

    That row leaves the least squared error, among those whose y is below the last one.
    """
    level = y[:-1] - y[-1]
    change = np.diff(y)
    # For each possible break, the regression of the change on the level from that row on.
    count = _sums_onwards(np.ones_like(level))
    sum_level = _sums_onwards(level)
    sum_change = _sums_onwards(change)
    covariation = _sums_onwards(level * change) - sum_level * sum_change / count
    variation = _sums_onwards(level * level) - sum_level**2 / count
    explained = sum_change**2 / count + covariation**2 / np.maximum(variation, 1e-300)
    return _best_break(np.where(level < 0, explained, 0), trim)


def _sums_onwards(values: np.ndarray) -> np.ndarray:
    """For each row, the sum from that row to the last."""
    return np.cumsum(values[::-1])[::-1]


def pang_du_chong(y: np.ndarray, trim: float) -> int:
    """The best row at which to split Δy = b × the y before into two regressions.

    They take their first break for a collapse. A bubble that is under way has none, so it is τ.
    """
    level = y[:-1]
    change = np.diff(y)
    # For each possible break, the sum of squares that each of the two regressions explains.
    squares = np.cumsum(level * level)[:-1]
    products = np.cumsum(level * change)[:-1]
    before = products**2 / squares
    after = (level @ change - products) ** 2 / (level @ level - squares)
    return _best_break(np.append(0, before + after), trim)


def _best_break(explained: np.ndarray, trim: float) -> int:
    least = max(int(np.ceil(trim * len(explained))), 3)
    return least + int(np.argmax(explained[least : len(explained) - least + 1]))


def bsadf(y: np.ndarray) -> np.ndarray:
    """The Phillips–Shi–Yu statistic at each row (first axis), and −∞ before a window is full."""
    rows = y.shape[-1]
    least = smallest_window(rows)
    statistics = np.full((rows, *y.shape[:-1]), -np.inf)
    for end in range(least, rows):
        statistics[end] = psy_statistic(y[..., : end + 1], least)
    return statistics


@cache
def critical_values(rows: int, walks: int = 400) -> tuple[np.ndarray, float]:
    """That statistic's 95% value for a random walk: at each row, and for its maximum (GSADF)."""
    statistics = bsadf(np.random.default_rng(0).standard_normal((walks, rows)).cumsum(axis=1))
    least = smallest_window(rows)
    each = np.full(rows, np.inf)
    each[least:] = np.quantile(statistics[least:], 0.95, axis=1)
    return each, np.quantile(statistics.max(axis=0), 0.95)


def lasting_runs(above: np.ndarray) -> np.ndarray:
    """The first row of each run of at least ln(rows) true values, and the row after its last."""
    runs = np.flatnonzero(np.diff(above, prepend=False, append=False)).reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= np.log(len(above))]
