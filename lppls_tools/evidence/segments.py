"""The marginal likelihood of a segment, in which the log price is a trend plus AR(1) noise.

The equation numbers are those of docs/likelihood.md. The segment from ``first`` to ``last``
explains the prices after ``first``, up to and including ``last``. Many segments are handled at
once, along the last axis. The axis before it is for the trend's shape, and the one before that for
the noise's memory φ.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lppls_core.engine.arithmetic import exp

from .compiled import loop
from .priors import MEMORIES, Normal

MEMORY = MEMORIES[:, None, None]  # φ, along its axis
SHOCK_PRECISION = 2 / (1 + MEMORY)  # λ: the variance of the noise's steps over that of its shocks
NEGLIGIBLE = 50  # a term whose log is so far below the largest adds nothing to a sum
LEAST_EXPONENT = -600  # the engine's exponential needs a bound, and a sum stays above zero


class Parabola(NamedTuple):
    """The log likelihood of a z-score θ (7): height + score × θ − information × θ² / 2.

    Those are C, S and I. Each array has the shape (memories, shapes, segments).
    """

    height: np.ndarray
    score: np.ndarray
    information: np.ndarray

    def weighted(self, log_prior: np.ndarray) -> "Parabola":
        """The likelihood times the prior of each memory and shape."""
        return Parabola(self.height + log_prior, self.score, self.information)


class Segments:
    """Segments from each position in ``first`` to the matching one in ``last``.

    Attributes
    ----------
    variance
        v, that of the step into each price of the whole series.
    walk_deviation
        The standard deviation of a random walk over each segment, which is the unit of θ (4).
    log_normaliser
        Half the sum of the log precisions of each segment's shocks: (memories, 1, segments).
    """

    def __init__(self, variance: np.ndarray, first: np.ndarray, last: np.ndarray) -> None:
        self.variance = variance
        self.first = first
        self.last = last
        # Unsigned positions spare the compiled loop its checks for negative ones.
        self._ends = first.astype(np.uintp), last.astype(np.uintp)
        self.walk_deviation = np.sqrt(self._total(variance))
        log_variances = self._total(np.log(variance))
        self.log_normaliser = ((last - first) * np.log(SHOCK_PRECISION) - log_variances) / 2

    def likelihood(self, x: np.ndarray, trends: np.ndarray) -> Parabola:
        """Equation 7 for the series x = level + size × trend + noise, with each row of trends."""
        data = x[None] - x[-1]  # any level would do, and this one loses the fewest digits
        level = np.ones_like(data)
        level_level = self.product(level, level)
        data_level = self.product(data, level)
        trend_level = self.product(trends, level)

        # Integrating the level out takes from each product the part that the level explains (6).
        trend_on_level = trend_level / level_level
        data_data = self.product(data, data) - data_level**2 / level_level
        trend_data = self.product(trends, data) - data_level * trend_on_level
        trend_trend = self.product(trends, trends) - trend_level * trend_on_level

        opening_precision = SHOCK_PRECISION * (1 - MEMORY**2) / self.variance[self.first]  # ω
        change = trends.take(self.last, axis=1) - trends.take(self.first, axis=1)
        size_per_z = self.walk_deviation / change  # u
        return Parabola(
            height=self.log_normaliser + (np.log(opening_precision / level_level) - data_data) / 2,
            score=size_per_z * trend_data,
            information=size_per_z**2 * np.maximum(trend_trend, 0),
        )

    def product(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """⟨a, b⟩ of equation 5. ``a`` is (shapes, prices), and ``b`` has as many rows, or one."""
        products = np.empty((len(MEMORIES), len(a), len(self.first)))
        after = np.zeros(len(self.variance))
        _products(a, b, 1 / self.variance, MEMORIES, *self._ends, after, products)
        return products

    def _total(self, values: np.ndarray) -> np.ndarray:
        """The sum over each segment of values that have one entry for each price."""
        running = values.cumsum()
        return running[self.last] - running[self.first]


@loop
def _products(
    a: np.ndarray,
    b: np.ndarray,
    weights: np.ndarray,
    memories: np.ndarray,
    first: np.ndarray,
    last: np.ndarray,
    after: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill ``out`` with equation 5. ``after[t]`` is room for the sum over the steps after t."""
    for memory in range(len(memories)):
        phi = memories[memory]
        shock_precision = 2 / (1 + phi)
        for shape in range(len(a)):
            other = shape % len(b)  # a single row of b serves every shape
            total = 0.0
            for t in range(len(weights) - 1, 0, -1):
                a_shock = a[shape, t] - phi * a[shape, t - 1]
                b_shock = b[other, t] - phi * b[other, t - 1]
                total += weights[t] * a_shock * b_shock
                after[t - 1] = total
            for segment in range(len(first)):
                s = first[segment]
                # At a segment's first price, the noise has its stationary distribution.
                opening = (1 - phi * phi) * weights[s] * a[shape, s] * b[other, s]
                steps = after[s] - after[last[segment]]
                out[memory, shape, segment] = shock_precision * (opening + steps)


def log_marginal(likelihood: Parabola, priors: Sequence[tuple[Normal, ...]]) -> np.ndarray:
    """Average the likelihood over each prior on θ (8), and sum it over the memories and shapes.

    The result has the shape (priors, segments). A normal distribution that is part of several
    priors is worked out only once.
    """
    normals = sorted({(mean, deviation) for prior in priors for _, mean, deviation in prior})
    weights = np.zeros((len(priors), len(normals)))
    for row, prior in zip(weights, priors, strict=True):
        for weight, mean, deviation in prior:
            row[normals.index((mean, deviation))] += weight

    count = likelihood.height.shape[-1]
    height, score, information = (np.ascontiguousarray(a).reshape(-1, count) for a in likelihood)
    log_unit = np.full(count, -np.inf)
    averages = np.zeros((len(normals), count))
    _normal_averages(height, score, information, np.array(normals, float), log_unit, averages)
    return log_unit + np.log(weights @ averages)


@loop
def _normal_averages(
    height: np.ndarray,
    score: np.ndarray,
    information: np.ndarray,
    normals: np.ndarray,
    log_unit: np.ndarray,
    averages: np.ndarray,
) -> None:
    """Add equation 8 to ``averages[normal, segment]``, for each row of the parabola's arrays.

    A normal likelihood times a normal prior is normal again, so the average is exact. So that it
    cannot overflow, a first sweep finds each segment's largest exponent, which is its ``log_unit``.
    """
    for sweep in range(2):
        for normal in range(len(normals)):
            mean = normals[normal, 0]
            deviation = normals[normal, 1]
            prior_precision = 1 / (deviation * deviation)
            for row in range(len(height)):
                for segment in range(len(log_unit)):
                    precision = information[row, segment] + prior_precision
                    shifted_score = score[row, segment] + mean * prior_precision
                    square = shifted_score * shifted_score / precision
                    exponent = height[row, segment] + (square - mean * mean * prior_precision) / 2
                    if sweep == 0:
                        log_unit[segment] = max(log_unit[segment], exponent)
                    else:
                        term = exp(max(exponent - log_unit[segment], LEAST_EXPONENT))
                        averages[normal, segment] += term / (deviation * math.sqrt(precision))


def log_sum(log_terms: np.ndarray, axis: int = 0) -> np.ndarray:
    """ln Σ exp along an axis that has a finite term. SciPy's takes long to import, and to call."""
    largest = log_terms.max(axis=axis, keepdims=True)
    exponents = log_terms - largest
    terms = np.exp(exponents, out=np.zeros(exponents.shape), where=exponents > -NEGLIGIBLE)
    return largest.squeeze(axis) + np.log(terms.sum(axis=axis))
