"""The priors of the change-point estimator. The equation numbers are those of docs/likelihood.md.

The mixtures are judgements, adjusted on simulated bubbles with seeds below 1,000.
"""

from typing import NamedTuple

import numpy as np


class Normal(NamedTuple):
    """One component of a mixture of normal distributions."""

    weight: float
    mean: float
    deviation: float


class LogNormal(NamedTuple):
    """One component of a mixture of log-normal distributions. ``spread`` is that of the log."""

    weight: float
    median: float
    spread: float


# The noise's AR(1) coefficient φ, from a random walk to white noise, and the weight of each value.
MEMORIES = np.array([1 - 1e-7, 0.99, 0.97, 0.92, 0.7, 0])
MEMORY_IN_BUBBLE = np.array([0.6, 0.14, 0.12, 0.08, 0.03, 0.03])
MEMORY_IN_LEAD_IN = np.array([0.8, 0.06, 0.06, 0.04, 0.02, 0.02])

# The z-score θ of a segment's trend, if the bubble is a rise. For a fall they are mirrored.
Z_OF_BUBBLE = (
    Normal(0.45, 3.5, 1.2),
    Normal(0.45, 6.5, 2.2),
    Normal(0.09, 16, 6),
    Normal(0.01, 60, 50),
)
# A rise just before the bubble would be part of it, so the last regime is mostly calm or falling.
Z_OF_LAST_REGIME = (Normal(0.72, 0, 0.5), Normal(0.27, -2.5, 1.25), Normal(0.01, 2.5, 1.25))
Z_OF_EARLIER_REGIME = (
    Normal(0.5, 0, 0.5),
    Normal(0.42, 0, 2.5),
    Normal(0.07, 0, 10),
    Normal(0.01, 0, 60),
)

# ln (a bubble's last drift / its first drift). The second component allows for steep bubbles.
GROWTH = (LogNormal(0.88, 1.05, 0.45), LogNormal(0.12, 5.5, 0.3))
STRAIGHT_LOG_WEIGHT = -9  # a straight bubble is so rare that it counts only if nothing else fits
# A bubble's age over the typical age. The second component allows for young bubbles.
AGE = (LogNormal(0.92, 1.35, 0.7), LogNormal(0.08, 0.17, 0.6))
REGIME_LENGTH = 0.6  # the mean length of a lead-in's regime, over the typical age

# The returns' AR(1) coefficient ρ. The values are equally likely, and crowd where the likelihood
# changes fastest.
AUTOCORRELATIONS = np.array([0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.87, 0.92, 0.96])
# Over decades, much of the mean drift may be inflation, which lead-in and bubble have in common.
INFLATION = {0.0: 0.6, 0.7: 0.4}  # that share η of the mean drift, and its weight
NO_INFLATION = {0.0: 1.0}

CRASH = 0.7  # a drawdown of this share of the net rise halves a start's probability
CRASH_POWER = 6  # how abruptly the probability falls there
MAX_DRAWDOWN_RATIO = 10  # of the drawdown to the net rise, which may be zero or negative


def mirrored(mixture: tuple[Normal, ...]) -> tuple[Normal, ...]:
    """The prior for a fall, from that for a rise."""
    return tuple(Normal(weight, -mean, deviation) for weight, mean, deviation in mixture)


def log_density_of_log(x: np.ndarray, mixture: tuple[LogNormal, ...]) -> np.ndarray:
    """ln h of equation 11: the log density of ln x under the mixture, but for a constant."""
    components = [
        np.log(weight / spread) - (np.log(x / median) / spread) ** 2 / 2
        for weight, median, spread in mixture
    ]
    return np.logaddexp.reduce(components)


def log_age_prior(ages: np.ndarray, typical_age: float) -> np.ndarray:
    """The log prior of each of a bubble's evenly spaced ages (15), but for a constant."""
    return log_density_of_log(ages / typical_age, AGE) - np.log(ages)


def log_crash_weight(y: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """A log weight (16) against each start whose rise a crash has interrupted, or that is none."""
    lowest_later = np.minimum.accumulate(y[::-1])[::-1]
    fall_from_here = y - lowest_later
    drawdown = np.maximum.accumulate(fall_from_here[::-1])[::-1][starts]
    net_rise = np.maximum(y[-1] - y[starts], drawdown / MAX_DRAWDOWN_RATIO + 1e-12)
    return -np.log1p((drawdown / net_rise / CRASH) ** CRASH_POWER)
