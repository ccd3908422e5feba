"""The recommended rule: the probability of each start, given all the rows of the scan.

Each candidate start explains the same rows, as a lead-in followed by a bubble. Both are made of
stretches, in which the log price is a trend plus AR(1) noise. The size of a trend is integrated out
exactly, and its shape and the noise's memory are summed over grids. docs/likelihood.md explains it.

Arrays run backwards from t2, so a row's position is its age. A *rise* is a stretch's change of
trend in standard deviations of a random walk over the same rows, so nothing here has a unit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .noise import local_variance, smooth

LEVEL = 0.9
# The priors below are judgements, adjusted on simulated bubbles with seeds below 1,000.
# The AR(1) coefficients tried, from a random walk to white noise, and their prior weights.
MEMORIES = np.array([1 - 1e-7, 0.99, 0.97, 0.92, 0.7, 0])
IN_BUBBLE = np.log([0.6, 0.14, 0.12, 0.08, 0.03, 0.03])
IN_LEAD_IN = np.log([0.8, 0.06, 0.06, 0.04, 0.02, 0.02])
# Priors on the rise are mixtures of normal laws, with a row of (weight, mean, deviation) for each.
BUBBLE = np.array([(0.6, 3.5, 1.2), (0.33, 6.5, 2.2), (0.06, 16, 6), (0.01, 60, 50)])
ANY_REGIME = np.array([(0.5, 0, 0.5), (0.42, 0, 2.5), (0.07, 0, 10), (0.01, 0, 60)])
# A rise just before the bubble would be part of it, so that regime is mostly calm or falling.
LAST_REGIME = np.array([(0.7, 0, 0.5), (0.25, -2.5, 1.25), (0.05, 2.5, 1.25)])
CALM = np.array([(1, 0, 1)])  # the latest regime, if there is no bubble
GROWTH, GROWTH_SPREAD = 1.3, 0.65  # the median and log spread of the drift's e-foldings
AGE_SPREAD = 0.7  # of the logarithm of a bubble's age
REGIME = 0.6  # the mean length of a lead-in's regime, over the typical age of a bubble
CRASH = 0.7  # a setback of this share of the net rise halves a start's probability
BREAKS = 54  # rows at which the lead-in may change regime


@dataclass(frozen=True, eq=False)
class Posterior:
    """The ``probability`` of each candidate start, latest first, given that there is a bubble.

    ``log_odds`` is the log Bayes factor of a bubble against prices that end in a calm regime.
    """

    probability: np.ndarray
    log_odds: float

    def quantile(self, share: float | np.ndarray, stop: int | None = None) -> np.ndarray:
        """The candidate that this share of starts is later than, among the first ``stop``."""
        total = np.cumsum(self.probability[:stop])
        return np.searchsorted(total, np.multiply(share, total[-1]))

    def modes(self, least: float = 0.1) -> list[tuple[int, float]]:
        """The peak and probability of each hump that deep valleys set apart, largest first."""
        height = smooth(self.probability, max(len(self.probability) / 80, 1))
        sides = np.maximum.accumulate(height), np.maximum.accumulate(height[::-1])[::-1]
        in_valley = height < 0.5 * np.minimum(*sides)
        valleys = np.flatnonzero(np.diff(in_valley, prepend=False, append=False)).reshape(-1, 2)
        humps = np.split(np.arange(len(height)), [a + height[a:b].argmin() for a, b in valleys])
        found = [(int(k[height[k].argmax()]), float(self.probability[k].sum())) for k in humps]
        return sorted((mode for mode in found if mode[1] >= least), key=lambda mode: -mode[1])


def posterior(
    y: np.ndarray, ages: np.ndarray, curve: Callable[[int], np.ndarray], typical: float
) -> Posterior:
    """Weigh the starts that lie ``ages`` rows back, evenly spaced and latest first.

    ``curve(k)`` is the LPPLS fit to ``y[: ages[k] + 1]``. ``typical`` is the median age of a bubble
    in rows, before the prices are seen.
    """
    variance = local_variance(y)
    *lead_ins, no_bubble = _lead_ins(y, variance, ages, 1 / (REGIME * typical))
    bubbles = np.logaddexp(
        _accelerating(y, variance, ages), _log_periodic(y, variance, ages, curve)
    )
    prior = -0.5 * (np.log(ages / typical) / AGE_SPREAD) ** 2 - np.log(ages)
    prior -= np.log(2) + _log_sum(prior)  # half for a rise and half for a fall
    joint = prior + lead_ins + bubbles + [_unbroken(y, ages), _unbroken(-y, ages)]
    evidence = _log_sum(joint.ravel())
    return Posterior(np.exp(joint - evidence).sum(axis=0), float(evidence - no_bubble))


def _log_sum(terms: np.ndarray) -> np.ndarray:
    """ln Σ exp, over the first axis."""
    top = np.maximum(terms.max(axis=0), -1e300)
    return top + np.log(np.exp(np.maximum(terms - top, -50)).sum(axis=0))


def _between(values: np.ndarray, new: np.ndarray, old: np.ndarray) -> np.ndarray:
    """Sums along the last axis, from each row ``new`` up to but not including ``old``."""
    totals = np.zeros(values.shape)
    np.cumsum(values[..., :-1], axis=-1, out=totals[..., 1:])
    return totals.take(old, axis=-1) - totals.take(new, axis=-1)


def _stretches(
    y: np.ndarray, variance: np.ndarray, trend: np.ndarray, new: np.ndarray, old: np.ndarray
) -> np.ndarray:
    """The log likelihood of the rows after ``old`` up to ``new``, as a parabola in the rise.

    In a stretch, y = level + size × trend + noise, and noise = memory × the noise before + shock.
    That is a weighted regression of y's shocks on those of the level and of the trend. The level
    is integrated out, which leaves height + score × rise − information × rise² / 2. Those three
    are returned, each by memory, trend (a row of ``trend``) and stretch.
    """
    memory = MEMORIES[:, None, None]
    pull = 1 - memory
    # The steps of AR(1) noise have this many times the variance of its shocks.
    step_to_shock = 2 / (1 + memory)
    # The noise at ``old`` has its stationary variance, that of a shock over 1 − memory².
    first_weight = (1 - memory**2) / variance[old]
    series = {"y": y[None] - y[0], "trend": trend, "level": np.ones((1, len(y)))}
    before = {name: np.roll(x, -1, axis=-1) for name, x in series.items()}
    step = {name: x - before[name] for name, x in series.items()}

    def product(a: str, b: str) -> np.ndarray:
        """Σ shock of a × shock of b / variance, where shock = step + pull × the row before.

        Multiplied out, it needs three running sums, which then serve every memory.
        """
        steps = _between(step[a] * step[b] / variance, new, old)
        mixed = _between((step[a] * before[b] + before[a] * step[b]) / variance, new, old)
        befores = _between(before[a] * before[b] / variance, new, old)
        first = first_weight * (series[a][:, old] * series[b][:, old])
        return step_to_shock * (first + steps + pull * (mixed + pull * befores))

    # Integrating the level out takes from each product the part that the level explains.
    level_level, level_y, level_trend = (product("level", b) for b in ("level", "y", "trend"))
    y_y = product("y", "y") - level_y**2 / level_level
    y_trend = product("y", "trend") - level_y * level_trend / level_level
    trend_trend = np.maximum(product("trend", "trend") - level_trend**2 / level_level, 0)

    log_precisions = (old - new) * np.log(step_to_shock) - _between(np.log(variance), new, old)
    height = 0.5 * (log_precisions + np.log(step_to_shock * first_weight / level_level) - y_y)
    size_per_rise = np.sqrt(_between(variance, new, old)) / (trend[:, new] - trend[:, old])
    score, information = size_per_rise * y_trend, size_per_rise**2 * trend_trend
    return np.array(np.broadcast_arrays(height, score, information))


def _evidence(stretches: np.ndarray, prior: np.ndarray, sign: int = 1) -> np.ndarray:
    """The log likelihood, averaged over a prior on sign × rise and summed over the grids.

    A normal likelihood times a normal prior is normal again, so completing the square gives the
    average exactly.
    """
    height, score, information = stretches.reshape(3, -1, stretches.shape[-1])
    weight, mean, deviation = (prior * [1, sign, 1]).T[:, :, None, None]
    precision = information + 1 / deviation**2  # of the rise, once the prices are seen
    square = (score + mean / deviation**2) ** 2 / precision - np.log(precision)
    terms = height + square / 2 + (np.log(weight / deviation) - (mean / deviation) ** 2 / 2)
    return _log_sum(terms.reshape(-1, terms.shape[-1]))


def _lead_ins(
    y: np.ndarray, variance: np.ndarray, ages: np.ndarray, hazard: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """The evidence of the rows before each start of a rise, and of a fall; and of no bubble.

    A lead-in is any number of straight regimes, each of which ends at the rate ``hazard`` a row.
    A recursion from the oldest row sums over all the ways to divide it.
    """
    last = len(y) - 1
    spacing = -(-last // BREAKS)
    breaks = np.arange(last, 0, -spacing)

    def regimes(ends: np.ndarray, *priors: tuple[np.ndarray, int]) -> np.ndarray:
        """For each prior, the evidence of one regime from each break (row) to each end (column)."""
        i, j = np.nonzero(breaks[:, None] > ends)
        fits = _stretches(y, variance, -np.arange(last + 1.0)[None], ends[j], breaks[i])
        fits[0] += IN_LEAD_IN[:, None, None] - (breaks[i] - ends[j]) * hazard
        table = np.full((len(priors), len(breaks), len(ends)), -np.inf)
        table[:, i, j] = [_evidence(fits, *prior) for prior in priors]
        return table

    (earlier,), so_far = regimes(breaks, (ANY_REGIME, 1)), np.zeros((len(breaks), 1))
    for k in range(1, len(breaks)):
        so_far[k] = np.logaddexp.reduce(so_far[:, 0] + earlier[:, k]) + np.log(spacing * hazard)
    rise, fall = (
        np.where(ages < last, _log_sum(so_far + table), 0)
        for table in regimes(ages, (LAST_REGIME, 1), (LAST_REGIME, -1))
    )
    return rise, fall, _log_sum(so_far + regimes(np.zeros(1, int), (CALM, 1))[0]).item()


def _accelerating(y: np.ndarray, variance: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """The evidence of a rise and of a fall from each start, whose drift grows exponentially."""
    scales = 2 ** np.arange(np.log2(ages[0] / 2), np.log2(5 * ages[-1]), 0.45)
    scales = np.append(scales, 1e9)[:, None]  # a straight line, for prices with next to no noise
    fits = _stretches(y, variance, np.expm1(-np.arange(len(y)) / scales), 0 * ages, ages)
    shapes = -0.5 * (np.log(ages / scales / GROWTH) / GROWTH_SPREAD) ** 2
    shapes[-1] = -9
    fits[0] += IN_BUBBLE[:, None, None] + shapes - _log_sum(shapes)
    return np.array([_evidence(fits, BUBBLE, sign) for sign in (1, -1)])


def _log_periodic(
    y: np.ndarray, variance: np.ndarray, ages: np.ndarray, curve: Callable[[int], np.ndarray]
) -> np.ndarray:
    """The same for prices that revert to the LPPLS fit.

    Its parameters were fitted and not averaged over, so it pays a price like that of the BIC: half
    the log of each one's precision, which grows with the number of times that the noise reverts.
    """
    sums, weight = np.empty((4, len(ages))), 1 / variance
    for k, age in enumerate(ages):
        trend = curve(k)
        errors = y[: age + 1] - trend
        now, before, w = errors[:-1], errors[1:], weight[:age]
        sums[:, k] = w @ now**2, w @ (now * before), w @ before**2, trend[0] - trend[-1]
    phi = MEMORIES[:, None]
    misfit = 2 * (sums[0] - 2 * phi * sums[1] + phi**2 * sums[2]) / (1 + phi)
    scale = ages * np.log(2 / (1 + phi)) - _between(np.log(variance), 0 * ages, ages)
    price = 5 + 3 * np.log(8 + (ages * (1 - phi) / 2) ** 2)
    fit = _log_sum(IN_BUBBLE[:, None] + 0.5 * (scale - misfit) - price)
    rise = sums[3] / np.sqrt(_between(variance, 0 * ages, ages))
    observed = np.array([fit - rise**2 / 2, rise, np.ones_like(rise)])
    return np.array([_evidence(observed, BUBBLE, sign) for sign in (1, -1)])


def _unbroken(y: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """A log weight against each start whose rise a crash has interrupted, or that is no rise."""
    setback = np.maximum.accumulate(y - np.minimum.accumulate(y))[ages]
    rise = np.maximum(y[0] - y[ages], 0.1 * setback + 1e-12)
    return -np.log1p((setback / rise / CRASH) ** 6)
