"""The Bayesian change-point estimator: the probability of each start, given all the prices.

Each candidate start explains the same prices, as a lead-in followed by a bubble. The equation
numbers are those of docs/likelihood.md.
"""

from dataclasses import dataclass

import numpy as np

from . import priors
from .bubble import FittedCurves, GrowingDrift
from .lead_in import log_lead_in
from .noise import (
    STUDENT_DEGREES,
    SteadyMarket,
    blended_variance,
    moving_average,
    squared_deviations,
)
from .segments import Segments, log_sum

LEVEL = 0.9  # of the credible interval
MONTHLY = 13  # with up to so many observations a year, prices may have inflation
WEEKLY = 53  # and with up to so many, a season
ROUNDING = 1e-9  # a season that leaves only this share of the prices' range is all there is
# A bubble can only inflate the estimate of ρ, so the true one is at most a little higher.
AUTOCORRELATION_MARGIN = 2  # standard errors
PAST_THE_PEAK = 3  # a ρ whose log marginal likelihood is so far below the total ends the sum
COARSE_POWER = 1.3  # sharpens a monthly or coarser posterior, whose 90% would else hold in 96%
MODE_SMOOTHING = 80  # modes are sought in a moving average, of the width candidates / this
VALLEY_DEPTH = 0.5  # a valley is below this share of the highest point on either side


@dataclass(frozen=True, eq=False)
class Posterior:
    """The ``probability`` of each candidate start, latest first, if there is a bubble."""

    probability: np.ndarray

    def quantile(self, share: float | np.ndarray, stop: int | None = None) -> np.ndarray:
        """The candidate that this share of starts is later than, among the first ``stop``."""
        total = np.cumsum(self.probability[:stop])
        return np.searchsorted(total, np.multiply(share, total[-1]))

    def modes(self, least: float = 0.1) -> list[tuple[int, float]]:
        """The peak and probability of each mode with at least this probability, largest first."""
        count = len(self.probability)
        height = moving_average(self.probability, max(count / MODE_SMOOTHING, 1))
        modes = []
        for hump in np.split(np.arange(count), _valley_floors(height)):
            peak = int(hump[height[hump].argmax()])
            probability = float(self.probability[hump].sum())
            if probability >= least:
                modes.append((peak, probability))
        return sorted(modes, key=lambda mode: -mode[1])


def _valley_floors(height: np.ndarray) -> list[int]:
    """The lowest point of each run that lies deep below the highest points on both sides."""
    highest_before = np.maximum.accumulate(height)
    highest_after = np.maximum.accumulate(height[::-1])[::-1]
    in_valley = height < VALLEY_DEPTH * np.minimum(highest_before, highest_after)
    edges = np.flatnonzero(np.diff(in_valley, prepend=False, append=False))
    return [first + height[first:stop].argmin() for first, stop in edges.reshape(-1, 2)]


def start_posterior(
    log_prices: np.ndarray,
    starts: np.ndarray,
    typical_age: float,
    rows_per_year: float | None = None,
    curves: np.ndarray | None = None,
) -> Posterior:
    """The posterior (18) of the start of a bubble that is under way at the last price.

    Parameters
    ----------
    log_prices
        ln P, oldest first.
    starts
        The candidates' positions in ``log_prices``, evenly spaced and latest first.
    typical_age
        A, in observations: the scale of the priors on a bubble's age and on a regime's length.
    rows_per_year
        None for undated prices, which then have neither a season nor inflation.
    curves
        The LPPLS fit from each start, of shape (starts, prices). Its values before the start are
        ignored. Without curves, no bubble is log-periodic.
    """
    coarse = 0 < (rows_per_year or 0) <= MONTHLY
    seasonal = 0 < (rows_per_year or 0) <= WEEKLY
    market = SteadyMarket.fit(np.diff(log_prices), rows_per_year if seasonal else None)
    y = without_season(log_prices, market.season)
    model = ChangePointModel(y, starts, typical_age, coarse, curves)

    most = max(market.autocorrelation + AUTOCORRELATION_MARGIN / np.sqrt(len(y)), 0)
    log_joint = np.full(len(starts), -np.inf)
    for autocorrelation in priors.AUTOCORRELATIONS[most >= priors.AUTOCORRELATIONS][::-1]:
        term = model.log_joint(autocorrelation)
        log_joint = np.logaddexp(log_joint, term)
        if log_sum(term) < log_sum(log_joint) - PAST_THE_PEAK:
            break
    return Posterior(np.exp(log_joint - log_sum(log_joint)))


class ChangePointModel:
    """The prior and the likelihood of each start. The arguments are those of `start_posterior`.

    ``y`` has no season, and ``coarse`` says that its observations are monthly or further apart.
    """

    def __init__(
        self,
        y: np.ndarray,
        starts: np.ndarray,
        typical_age: float,
        coarse: bool = False,
        curves: np.ndarray | None = None,
    ) -> None:
        if starts.min() < 0 or starts.max() >= len(y) - 1:
            raise ValueError(
                f"starts must be positions from 0 to {len(y) - 2}, before the last price"
            )
        self.y = y
        self.n = len(y) - 1
        self.starts = starts
        self.ages = self.n - starts
        self.curves = curves
        self.hazard = 1 / (priors.REGIME_LENGTH * typical_age)
        self.inflation = priors.INFLATION if coarse else priors.NO_INFLATION
        self.power = COARSE_POWER if coarse else 1
        self.growing_drift = GrowingDrift(self.n, starts)
        rise_and_fall = [priors.log_crash_weight(sign * y, starts) for sign in (1, -1)]
        self.log_prior = priors.log_age_prior(self.ages, typical_age) + rise_and_fall

    def log_joint(self, autocorrelation: float = 0) -> np.ndarray:
        """ln J of equation 17: each start's prior × likelihood, for one value of ρ."""
        whitened_y = whitened(self.y, autocorrelation)
        fits = self.whitened_fits(autocorrelation)
        mean_drift = (self.y[-1] - self.y[0]) / self.n
        terms = []
        for share, weight in self.inflation.items():
            inflation = (1 - autocorrelation) * share * mean_drift  # per step, once whitened
            x = whitened_y - inflation * np.arange(self.n + 1)
            variance = step_variance(x)
            lead_in = log_lead_in(x, variance, self.starts, self.hazard)
            bubbles = Segments(variance, self.starts, np.full_like(self.starts, self.n))
            bubble = self.growing_drift.log_marginal(x, bubbles)
            if fits is not None:
                bubble = np.logaddexp(bubble, fits.log_marginal(inflation * self.ages, bubbles))
            terms.append(np.log(weight) + self.log_prior + lead_in + bubble)
        return self.power * log_sum(np.concatenate(terms))

    def whitened_fits(self, autocorrelation: float) -> FittedCurves | None:
        """The LPPLS curves, if there are any, beside y when both are whitened."""
        if (curves := self.curves) is None:
            return None
        errors = whitened(self.y - curves, autocorrelation)
        np.copyto(errors, 0, where=np.arange(self.n + 1) < self.starts[:, None])
        # A curve has no value before its start, so it is whitened there as a series of its own.
        each = np.arange(len(self.starts))
        first_two = curves[each[:, None], self.starts[:, None] + [0, 1]]
        at_start = whitened(first_two, autocorrelation)[:, 0]
        at_t2 = whitened(curves[:, -2:], autocorrelation)[:, 1]
        errors[each, self.starts] = whitened(self.y, autocorrelation)[self.starts] - at_start
        return FittedCurves(errors, changes=at_t2 - at_start)


def without_season(y: np.ndarray, season: np.ndarray) -> np.ndarray:
    """The log prices less the running sum of the returns' season (1), unless it is all there is."""
    adjusted = y - np.append(0, season.cumsum())
    return adjusted if np.ptp(adjusted) > ROUNDING * np.ptp(y) else y


def whitened(y: np.ndarray, autocorrelation: float) -> np.ndarray:
    """y[t] − ρ y[t−1] along the last axis (2). The first step is taken to have come twice."""
    if not autocorrelation:
        return y
    before_first = 2 * y[..., :1] - y[..., 1:2]
    return y - autocorrelation * np.concatenate([before_first, y[..., :-1]], axis=-1)


def step_variance(x: np.ndarray) -> np.ndarray:
    """v of equation 3: the variance of the step into each price.

    It is raised at an outlying step, as in a regression with Student errors. The first price has no
    step, and borrows the local variance of the second.
    """
    steps = np.diff(x)
    squares = squared_deviations(steps)
    local = blended_variance(squares, np.mean(steps**2))
    pooled = STUDENT_DEGREES * np.append(local[0], local) + np.append(0, squares)
    return pooled / (STUDENT_DEGREES + 1)
