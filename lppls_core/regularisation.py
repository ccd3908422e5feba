"""The Lagrange step (section 2 of the paper), for the costs of any model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import validation

SLOPES = ("intercept", "origin")
FEWEST_WINDOWS = 3  # a line through two costs leaves no minimum


class TooFewFits(ValueError):
    """Too few windows have a valid fit to estimate λ."""


@dataclass(frozen=True, eq=False)
class Regularised:
    """The trend ``lam``, the ``costs`` χ²λ, and their minimum's ``position`` and ``length``."""

    lam: float
    costs: np.ndarray
    position: int
    length: float


def trend(lengths: np.ndarray, costs: np.ndarray, slope: str) -> np.ndarray:
    """Least-squares slope of costs on lengths, along the last axis."""
    x = lengths - lengths.sum() / len(lengths) if slope == "intercept" else lengths
    return (costs * x).sum(axis=-1) / (x * x).sum()


def lagrange(lengths: ArrayLike, costs: ArrayLike, slope: str = "intercept") -> Regularised:
    """Remove the linear trend λ from normalised costs, and find the minimum of χ²np − λ·dt.

    Parameters
    ----------
    lengths
        Window lengths dt, in any order and unit.
    costs
        χ²np = RSS / (dt − p) in each window. NaN marks a window with no valid fit.
    slope
        ``"intercept"`` leaves χ²λ with zero drift, as the paper's text asks. ``"origin"`` fits the
        trend through the origin, as its figures do.
    """
    validation.choice("slope", slope, SLOPES)
    dt, chi2 = np.asarray(lengths, dtype=float), np.asarray(costs, dtype=float)
    if dt.ndim != 1 or dt.shape != chi2.shape:
        raise ValueError(f"need one cost per window length, got shapes {dt.shape} and {chi2.shape}")
    if not np.all(np.isfinite(dt) & (dt > 0)) or np.isinf(chi2).any():
        raise ValueError("lengths must be positive and finite, and costs finite or NaN")
    valid = ~np.isnan(chi2)
    if (usable := len(np.unique(dt[valid]))) < FEWEST_WINDOWS:
        raise TooFewFits(
            f"only {usable} of {len(dt)} window lengths have a valid fit; "
            f"λ needs at least {FEWEST_WINDOWS}"
        )
    lam = float(trend(dt[valid], chi2[valid], slope))
    regularised = chi2 - lam * dt
    best = int(np.nanargmin(regularised))
    return Regularised(lam, regularised, best, float(dt[best]))
