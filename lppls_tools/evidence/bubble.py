"""The marginal likelihood of the prices from each start to t2, if they are a bubble.

The equation numbers are those of docs/likelihood.md. Each result has the shape (2, starts), for a
rise and for a fall.
"""

from typing import NamedTuple

import numpy as np

from .priors import (
    GROWTH,
    MEMORY_IN_BUBBLE,
    STRAIGHT_LOG_WEIGHT,
    Z_OF_BUBBLE,
    log_density_of_log,
    mirrored,
)
from .segments import MEMORY, SHOCK_PRECISION, Parabola, Segments, log_marginal, log_sum

# The time scales in which the drift grows e-fold run from that of a steep young bubble to that of a
# nearly straight old one.
SHORTEST_SCALE = 0.5  # times the least age
LONGEST_SCALE = 5  # times the greatest age
SCALE_STEP = 0.45  # in the logarithm to base 2
STRAIGHT_SCALE = 1e9  # a straight line, for prices with next to no noise
# What the LPPLS curve pays for having been fitted (13).
FITTED_PARAMETERS = 6
PENALTY_BASE = 5
PENALTY_FLOOR = 8

RISE_AND_FALL = [Z_OF_BUBBLE, mirrored(Z_OF_BUBBLE)]
LOG_MEMORY_PRIOR = np.log(MEMORY_IN_BUBBLE)[:, None, None]


class GrowingDrift:
    """The trends of equation 11, whose drift grows exponentially, and their prior by start."""

    def __init__(self, n: int, starts: np.ndarray) -> None:
        ages = n - starts
        least = np.log2(SHORTEST_SCALE * ages.min())
        most = np.log2(LONGEST_SCALE * ages.max())
        scales = np.append(2 ** np.arange(least, most, SCALE_STEP), STRAIGHT_SCALE)[:, None]
        self.trends = np.expm1(np.arange(-n, 1) / scales)  # (shapes, prices)
        log_weights = log_density_of_log(ages / scales, GROWTH)  # (shapes, starts)
        log_weights[-1] = STRAIGHT_LOG_WEIGHT
        self.log_prior = LOG_MEMORY_PRIOR + log_weights - log_sum(log_weights)

    def log_marginal(self, x: np.ndarray, bubbles: Segments) -> np.ndarray:
        """ln G of equation 12."""
        likelihood = bubbles.likelihood(x, self.trends)
        return log_marginal(likelihood.weighted(self.log_prior), RISE_AND_FALL)


class FittedCurves(NamedTuple):
    """How a series differs from the LPPLS fit from each start.

    ``errors`` is the series less each fit, of shape (starts, prices) and zero before the start.
    ``changes`` is each fit's change from its start to t2.
    """

    errors: np.ndarray
    changes: np.ndarray

    def log_marginal(self, inflation: np.ndarray, bubbles: Segments) -> np.ndarray:
        """ln H of equation 14, for prices that revert to the fit.

        ``inflation`` is the part of each change that is no part of the bubble.
        """
        ages = bubbles.last - bubbles.first
        log_likelihood = bubbles.log_normaliser - _misfit(self.errors, bubbles) / 2
        height = LOG_MEMORY_PRIOR + log_likelihood - _fitting_penalty(ages)
        z = (self.changes - inflation) / bubbles.walk_deviation
        # As a segment whose z-score was seen with an error of 1, it meets the others' prior.
        ones = np.ones_like(height)
        likelihood = Parabola(height - z**2 / 2, score=z * ones, information=ones)
        return log_marginal(likelihood, RISE_AND_FALL)


def _misfit(errors: np.ndarray, bubbles: Segments) -> np.ndarray:
    """The sum of the squared shocks ε[t] − φ ε[t−1] after each start, each over its variance."""
    weights = 1 / bubbles.variance
    squares = errors**2
    # The error at the start itself is given, and is no shock.
    given = squares[np.arange(len(errors)), bubbles.first] * weights[bubbles.first]
    now_now = squares @ weights - given
    now_before = np.einsum("st,st,t->s", errors[:, 1:], errors[:, :-1], weights[1:])
    before_before = squares[:, :-1] @ weights[1:]
    return SHOCK_PRECISION * (now_now - 2 * MEMORY * now_before + MEMORY**2 * before_before)


def _fitting_penalty(ages: np.ndarray) -> np.ndarray:
    """Equation 13. As in the BIC, each fitted parameter costs half the log of its precision.

    That precision grows with the number of times that the noise reverts to the curve.
    """
    reversions = ages * (1 - MEMORY) / 2
    return PENALTY_BASE + FITTED_PARAMETERS / 2 * np.log(PENALTY_FLOOR + reversions**2)
