"""The marginal likelihood of the prices before a bubble, as any number of straight regimes.

The equation numbers are those of docs/likelihood.md.
"""

import math

import numpy as np

from .priors import MEMORY_IN_LEAD_IN, Z_OF_EARLIER_REGIME, Z_OF_LAST_REGIME, Normal, mirrored
from .segments import Segments, log_marginal, log_sum

MOST_BREAKS = 54  # evenly spaced positions at which a regime may begin


def log_lead_in(
    x: np.ndarray, variance: np.ndarray, starts: np.ndarray, hazard: float
) -> np.ndarray:
    """ln F of equation 10, for a rise and for a fall from each start: (2, starts).

    A regime ends at the rate ``hazard`` for each observation.
    """
    n = len(x) - 1
    spacing = math.ceil(n / MOST_BREAKS)
    breaks = np.arange(0, n, spacing)
    (earlier,) = _log_regimes(x, variance, breaks, breaks, hazard, [Z_OF_EARLIER_REGIME])
    up_to_break = _log_up_to_breaks(earlier, spacing * hazard)

    has_lead_in = starts > 0
    priors = [Z_OF_LAST_REGIME, mirrored(Z_OF_LAST_REGIME)]
    last = _log_regimes(x, variance, breaks, starts[has_lead_in], hazard, priors)
    result = np.zeros((2, len(starts)))
    result[:, has_lead_in] = log_sum(up_to_break[:, None] + last, axis=1)
    return result


def _log_regimes(
    x: np.ndarray,
    variance: np.ndarray,
    breaks: np.ndarray,
    ends: np.ndarray,
    hazard: float,
    priors: list[tuple[Normal, ...]],
) -> np.ndarray:
    """ln R of equation 9, for one regime from each break to each end: (priors, breaks, ends).

    It is −∞ unless the break comes before the end.
    """
    table = np.full((len(priors), len(breaks), len(ends)), -np.inf)
    which_break, which_end = np.nonzero(breaks[:, None] < ends)
    if not len(which_break):
        return table
    regimes = Segments(variance, breaks[which_break], ends[which_end])
    straight_line = np.arange(1.0 - len(x), 1)
    likelihood = regimes.likelihood(x, straight_line[None])
    log_prior = np.log(MEMORY_IN_LEAD_IN)[:, None, None]
    log_survival = -hazard * (regimes.last - regimes.first)
    marginal = log_marginal(likelihood.weighted(log_prior), priors)
    table[:, which_break, which_end] = marginal + log_survival
    return table


def _log_up_to_breaks(log_regimes: np.ndarray, chance_of_break: float) -> np.ndarray:
    """ln Q of equation 10: the prices up to each break, summed over every way to divide them."""
    log_chance = math.log(chance_of_break)
    up_to = np.zeros(len(log_regimes))
    for k in range(1, len(up_to)):
        up_to[k] = log_chance + np.logaddexp.reduce(up_to[:k] + log_regimes[:k, k])
    return up_to
