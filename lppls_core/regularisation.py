"""The Lagrange step (section 2 of the paper), for the costs of any model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import validation
from .display import costs as display

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SLOPES = ("intercept", "origin")
FEWEST_WINDOWS = 3  # a line through two costs leaves no minimum


class TooFewFits(ValueError):
    """Too few windows have a valid fit to estimate λ."""


@dataclass(frozen=True, eq=False, repr=False)
class Regularised:
    """The result of `lagrange`. Print it, or call its `plot`.

    Attributes
    ----------
    lam : float
        The trend λ, in units of the cost per unit of length.
    costs : numpy.ndarray
        χ²λ for each window, in the order given.
    position, length
        The position among them, and the length, of the window in which χ²λ is least.
    lengths : numpy.ndarray
        The length of each window.
    """

    lam: float
    costs: np.ndarray
    position: int
    length: float
    lengths: np.ndarray

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to doubt this minimum, in plain words."""
        return display.cautions(self.lengths, self.costs, self.lam, self.position)

    def plot(self) -> "Figure":
        """χ²np, and χ²λ with its minimum, against the window's length."""
        from .display import cost_plot

        return cost_plot.costs_figure(self.lengths, self.costs, self.lam, self.length)

    def __repr__(self) -> str:
        return display.summary(self.lengths, self.costs, self.lam, self.position)


def trend(lengths: np.ndarray, costs: np.ndarray, slope: str) -> np.ndarray:
    """Least-squares slope of costs on lengths, along the last axis."""
    validation.choice("slope", slope, SLOPES)
    x = lengths - lengths.sum() / len(lengths) if slope == "intercept" else lengths
    return (costs * x).sum(axis=-1) / (x * x).sum()


def regularise(dt: np.ndarray, chi2_np: np.ndarray, slope: str) -> Regularised:
    """`lagrange`, for arrays that have been checked."""
    valid = np.flatnonzero(~np.isnan(chi2_np))
    lam = float(trend(dt[valid], chi2_np[valid], slope))
    chi2_lambda = chi2_np - lam * dt
    best = int(valid[chi2_lambda[valid].argmin()])
    return Regularised(lam, chi2_lambda, best, float(dt[best]), dt)


def lagrange(lengths: ArrayLike, costs: ArrayLike, slope: str = "intercept") -> Regularised:
    """Choose among nested windows: remove the linear trend λ from their costs, and take the least.

    A short window is easily overfitted, so its cost is low, and the plain minimum favours it. This
    step works on the costs of any model.

    Parameters
    ----------
    lengths : array of shape (windows,)
        The windows' lengths dt, in any order and unit.
    costs : array of shape (windows,)
        χ²np = RSS / (dt − p) in each window, for a model with p parameters and the residual sum of
        squares RSS (the paper's equation 1). NaN marks a window with no valid fit.
    slope : {"intercept", "origin"}
        ``"intercept"`` leaves χ²λ with zero drift, as the paper's text asks. ``"origin"`` fits the
        trend through the origin, as its figures do.

    Returns
    -------
    Regularised
        The trend ``lam``, the ``costs`` χ²λ, and the ``position`` and ``length`` of their minimum.

    Notes
    -----
    λ is the least-squares slope of χ²np on dt, and::

        χ²λ = χ²np − λ dt      (the paper's equation 10)

    The paper's equation 4 has the opposite sign, but its figures and its script use this one.

    References
    ----------
    Demos, G. and Sornette, D. (2017), arXiv:1707.07162, section 2.

    Examples
    --------
    The cost jumps once a window is longer than 30, and so reaches into another regime:

    >>> best = lagrange([10, 20, 30, 40, 50], [1.0, 1.1, 1.2, 3.0, 4.0])
    >>> best.length, round(best.lam, 3)
    (30.0, 0.079)
    """
    dt = np.array(lengths, dtype=float)
    chi2_np = np.asarray(costs, dtype=float)
    if dt.ndim != 1 or dt.shape != chi2_np.shape:
        raise ValueError(f"need one cost per window length, got shapes {dt.shape}, {chi2_np.shape}")
    if not np.all(np.isfinite(dt) & (dt > 0)) or np.isinf(chi2_np).any():
        raise ValueError("lengths must be positive and finite, and costs finite or NaN")
    if (usable := len(np.unique(dt[~np.isnan(chi2_np)]))) < FEWEST_WINDOWS:
        raise TooFewFits(
            f"only {usable} of {len(dt)} window lengths have a valid fit; "
            f"λ needs at least {FEWEST_WINDOWS}"
        )
    return regularise(dt, chi2_np, slope)
