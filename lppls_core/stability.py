"""How τ moves with the longest window scanned.

A shorter scan is a prefix of a longer one, so only the trend has to be refitted.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .regularisation import FEWEST_WINDOWS, regularise
from .window_fits import WindowFits

SAME_DATE = 0.025  # starts this close, as a share of the longest window, count as one date
MOST_RANGES = 400


@dataclass(frozen=True, eq=False)
class Ranges:
    """For scans that stop at each of the windows ``last``: the window ``chosen`` as τ."""

    dt: np.ndarray
    last: np.ndarray
    chosen: np.ndarray

    @property
    def tolerance(self) -> float:
        return SAME_DATE * float(self.dt[self.last[-1]])


def best_window(fits: WindowFits, slope: str, count: int | None = None) -> int:
    """Where χ²λ is least among the ``count`` shortest windows, with λ fitted to them alone."""
    return regularise(fits.dt[:count], fits.valid_costs[:count], slope).position


def vary_range(fits: WindowFits, choose: Callable[[int], int], least: float = 0) -> Ranges:
    """Choose τ anew with the longest window from a fifth of its length upwards.

    ``choose(k)`` is τ's window among the first k. ``least`` skips scans below that share in length.
    """
    dt = fits.dt
    valid = np.flatnonzero(fits.valid)
    first = max(int(np.searchsorted(dt[valid], dt[valid[-1]] / 5)), FEWEST_WINDOWS - 1)
    last = valid[np.unique(np.linspace(first, len(valid) - 1, MOST_RANGES).round().astype(int))]
    last = last[dt[last] >= least * dt[last[-1]]]
    return Ranges(dt, last, np.array([choose(k + 1) for k in last]))
