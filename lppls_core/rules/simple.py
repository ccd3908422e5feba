"""Two simple rules for the start, which look at the prices and not at the LPPLS fits.

A rule takes ``age`` (t2 − t) and the values ``y``, both running backwards from t2, and the fewest
rows that a bubble may have. It returns the age of the start.
"""

import numpy as np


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


SIMPLE_RULES = {
    "change_point": lambda age, y, fewest: age[change_point(age, y, fewest - 1) - 1],
    "lowest_price": lambda age, y, fewest: age[np.argmin(y)],
}
