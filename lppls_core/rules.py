"""Rules that pick τ among the scanned windows: the paper's, and two that did better in tests."""

import numpy as np

from .regularisation import trend

RULES = {
    "lagrange": "the minimum of χ²λ",
    "change_point": "the best break between two straight lines",
    "lowest_price": "the lowest price",
}


def line_rss(t: np.ndarray, y: np.ndarray) -> np.ndarray:
    """RSS of a straight line through the first 3, 4, ... points."""
    t, y = t - t[0], y - y[0]
    n, st, sy, tt, ty, yy = np.cumsum([np.ones_like(t), t, y, t * t, t * y, y * y], axis=1)[:, 2:]
    return yy - sy * sy / n - (ty - st * sy / n) ** 2 / (tt - st * st / n)


def change_point(age: np.ndarray, y: np.ndarray, least: int) -> int:
    """How many rows lie on the recent side of the best break, with ``least`` or more on each side.

    This is the answer of `ruptures` for one break and a linear cost. Running sums make it fast
    enough to repeat for every range and every surrogate.
    """
    least = max(min(least, len(y) // 2), 3)
    recent, old = line_rss(age, y), line_rss(age[::-1], y[::-1])
    sizes = np.arange(least, len(y) - least + 1)
    return int(sizes[np.argmin(recent[sizes - 3] + old[len(y) - sizes - 3])])


def choose(
    rule: str, slope: str, age: np.ndarray, y: np.ndarray, dt: np.ndarray, costs: np.ndarray
) -> int:
    """The position of τ's window among the valid windows, of lengths ``dt`` and these χ²np."""
    if rule == "lagrange":
        return int(np.argmin(costs - trend(dt.astype(float), costs, slope) * dt))
    fewest, rows = np.searchsorted(age, dt[[0, -1]], side="right")
    if rule == "lowest_price":
        start = age[np.argmin(y[:rows])]
    else:
        start = age[change_point(age[:rows], y[:rows], int(fewest) - 1) - 1]
    return int(np.argmin(np.abs(dt - start)))
