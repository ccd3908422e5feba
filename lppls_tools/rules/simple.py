"""Two simple rules for the start, which look at the prices and not at the LPPLS fits."""

from abc import ABC, abstractmethod

import numpy as np

from .result import Inception
from .weighed import WeighedScan


class PriceRule(Inception, ABC):
    """A rule that names a row. τ's window is the valid one that begins nearest to it."""

    @staticmethod
    @abstractmethod
    def row(age: np.ndarray, y: np.ndarray, fewest: int) -> int:
        """The start's row, in ``age`` (t2 − t) and ``y``, which run backwards from t2.

        A bubble has at least ``fewest`` rows.
        """

    @classmethod
    def choose(cls, scan: WeighedScan, count: int | None = None) -> int:
        valid = np.flatnonzero(scan.fits.valid[:count])
        fewest, rows = scan.fits.n[valid[[0, -1]]]
        age = scan.sample.age[:rows]
        y = scan.sample.y[:rows]
        start = age[cls.row(age, y, int(fewest))]
        return int(valid[np.argmin(np.abs(scan.fits.dt[valid] - start))])


class LowestPrice(PriceRule):
    CHOSEN_BY = "the lowest price"

    @staticmethod
    def row(age: np.ndarray, y: np.ndarray, fewest: int) -> int:
        return int(np.argmin(y))


class ChangePoint(PriceRule):
    CHOSEN_BY = "the best break between two straight lines"

    @staticmethod
    def row(age: np.ndarray, y: np.ndarray, fewest: int) -> int:
        return change_point(age, y, fewest - 1) - 1


def line_rss(t: np.ndarray, y: np.ndarray) -> np.ndarray:
    """RSS of a straight line through the first 3, 4, ... points."""
    t = t - t[0]
    y = y - y[0]
    count = np.arange(3, len(t) + 1)

    def centred_sums(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.cumsum(a * b)[2:] - np.cumsum(a)[2:] * np.cumsum(b)[2:] / count

    return centred_sums(y, y) - centred_sums(t, y) ** 2 / centred_sums(t, t)


def change_point(age: np.ndarray, y: np.ndarray, least: int) -> int:
    """How many rows lie on the recent side of the best break, with ``least`` or more on each side.

    This is the answer of `ruptures` for one break and a linear cost. Running sums make it fast
    enough to repeat for every range.
    """
    least = max(min(least, len(y) // 2), 3)
    recent = line_rss(age, y)
    old = line_rss(age[::-1], y[::-1])
    sizes = np.arange(least, len(y) - least + 1)
    return int(sizes[np.argmin(recent[sizes - 3] + old[len(y) - sizes - 3])])
