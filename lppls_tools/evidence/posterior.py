"""The recommended rule: the probability of each start, given all the rows of the scan.

Each candidate start explains the same rows, as a lead-in followed by a bubble. Both are made of
stretches, in which the log price is a trend plus AR(1) noise. The size of a trend is integrated out
exactly. Its shape, the noise's memory and the returns' momentum are summed over grids.
docs/likelihood.md explains it.

Arrays run backwards from t2, so a row's position is its age. A *rise* is a stretch's change of
trend in standard deviations of a random walk over the same rows, so nothing here has a unit.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .noise import SteadyMarket, local_variance, smooth

LEVEL = 0.9
# The priors below are judgements, adjusted on simulated bubbles with seeds below 1,000.
# The AR(1) coefficients tried, from a random walk to white noise, and their prior weights.
MEMORIES = np.array([1 - 1e-7, 0.99, 0.97, 0.92, 0.7, 0])
IN_BUBBLE = np.log([0.6, 0.14, 0.12, 0.08, 0.03, 0.03])
IN_LEAD_IN = np.log([0.8, 0.06, 0.06, 0.04, 0.02, 0.02])
# Priors on the rise are mixtures of normal laws, with a row of (weight, mean, deviation) for each.
BUBBLE = np.array([(0.45, 3.5, 1.2), (0.45, 6.5, 2.2), (0.09, 16, 6), (0.01, 60, 50)])
ANY_REGIME = np.array([(0.5, 0, 0.5), (0.42, 0, 2.5), (0.07, 0, 10), (0.01, 0, 60)])
# A rise just before the bubble would be part of it, so that regime is mostly calm or falling.
LAST_REGIME = np.array([(0.72, 0, 0.5), (0.27, -2.5, 1.25), (0.01, 2.5, 1.25)])
# These two are mixtures of log-normal laws, with a row of (weight, median, log spread) for each.
# The second rows allow for steep bubbles and for young ones.
GROWTH = np.array([(0.88, 1.05, 0.45), (0.12, 5.5, 0.3)])  # ln (last drift / first drift)
AGE = np.array([(0.92, 1.35, 0.7), (0.08, 0.17, 0.6)])  # over the typical age
TAILS = 6  # the shocks' degrees of freedom under Student's law, as is usual for daily returns
REGIME = 0.6  # the mean length of a lead-in's regime, over the typical age of a bubble
CRASH = 0.7  # a setback of this share of the net rise halves a start's probability
# The returns' autocorrelations tried, all equally likely. They crowd where the evidence is sharp.
MOMENTA = np.array([0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.87, 0.92, 0.96])
NEGLIGIBLE = 3  # a momentum whose log evidence is so far below the others' ends the sum
# Over decades, much of a price's mean drift may be inflation, which lead-in and bubble share.
INFLATION = [(0.6, 0.0), (0.4, 0.7)]  # the prior weight, and that share of the mean drift
SHARPER = 1.3  # a power on such prices' posterior, whose 90% interval would else hold in 96%
MONTHLY, WEEKLY = 13, 53  # up to so many rows a year, prices may have inflation, and a season
BREAKS = 54  # rows at which the lead-in may change regime


@dataclass(frozen=True, eq=False)
class Posterior:
    """The ``probability`` of each candidate start, latest first, if there is a bubble."""

    probability: np.ndarray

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
    y: np.ndarray,
    ages: np.ndarray,
    typical: float,
    rows_per_year: float | None = None,
    curve: Callable[[int], np.ndarray] | None = None,
) -> Posterior:
    """Weigh the starts that lie ``ages`` rows back in ``y`` = ln P, evenly spaced and latest first.

    ``typical`` is the age in rows that one expects of a bubble, before the prices are seen.
    ``curve(k)`` is the LPPLS fit to ``y[: ages[k] + 1]``. Without it no trend is log-periodic.
    """
    coarse, seasonal = (0 < (rows_per_year or 0) <= most for most in (MONTHLY, WEEKLY))
    market = SteadyMarket.fit(np.diff(y[::-1]), rows_per_year if seasonal else None)
    adjusted = y - np.append(0, market.season.cumsum())[::-1]
    y = adjusted if np.ptp(adjusted) > 1e-9 * np.ptp(y) else y  # unless the season is all there is
    # A bubble only inflates a steady market's momentum, so two standard errors more is the most.
    most = max(market.momentum + 2 / np.sqrt(len(y)), 0)
    curves = [curve(k) for k in range(len(ages))] if curve else []
    terms: list[np.ndarray] = []
    for momentum in MOMENTA[most >= MOMENTA][::-1]:
        terms.append(log_joint(y, ages, typical, momentum, coarse, curves))
        if _log_sum(terms[-1]) < _log_sum(np.ravel(terms)) - NEGLIGIBLE:
            break  # the evidence has passed its peak
    joint = _log_sum(np.array(terms))
    return Posterior(np.exp(joint - _log_sum(joint)))


def log_joint(
    y: np.ndarray,
    ages: np.ndarray,
    typical: float,
    momentum: float = 0,
    coarse: bool = False,
    curves: Sequence[np.ndarray] = (),
) -> np.ndarray:
    """ln (prior × likelihood) of each start, if each return repeats ``momentum`` of the last."""
    prior = _log_normals(ages / typical, AGE) - np.log(ages)
    prior, terms = prior + np.array([_unbroken(y, ages), _unbroken(-y, ages)]), []
    for weight, share in INFLATION if coarse else [(1, 0)]:
        inflation = share * np.linspace(y[0] - y[-1], 0, len(y))
        news = whitened(y - inflation, momentum)
        variance = _shock_variance(news)
        bubbles = _accelerating(news, variance, ages)
        if curves:
            trends = [whitened(curve - inflation[: len(curve)], momentum) for curve in curves]
            bubbles = np.logaddexp(bubbles, _log_periodic(news, variance, ages, trends))
        lead_ins = _lead_ins(news, variance, ages, 1 / (REGIME * typical))
        terms.append(np.log(weight) + prior + lead_ins + bubbles)
    return _log_sum(np.concatenate(terms)) * (SHARPER if coarse else 1)


def whitened(y: np.ndarray, momentum: float) -> np.ndarray:
    """The series whose steps are y's, less ``momentum`` × the step before. The oldest repeats."""
    return y - momentum * np.append(y[1:], 2 * y[-1] - y[-2]) if momentum else y


def _shock_variance(y: np.ndarray) -> np.ndarray:
    """The local variance, raised at outlying steps as in a regression with Student errors."""
    steps = np.diff(y)
    squares = np.append(steps - smooth(steps, 30), 0) ** 2
    return (TAILS * local_variance(y) + squares) / (TAILS + 1)


def _log_sum(terms: np.ndarray) -> np.ndarray:
    """ln Σ exp, over the first axis."""
    top = np.maximum(terms.max(axis=0), -1e300)
    return top + np.log(np.exp(np.maximum(terms - top, -50)).sum(axis=0))


def _log_normals(x: np.ndarray, mixture: np.ndarray) -> np.ndarray:
    """The log density of ln x under a mixture of log-normal laws, but for a constant."""
    laws = [np.log(w / spread) - (np.log(x / mid) / spread) ** 2 / 2 for w, mid, spread in mixture]
    return _log_sum(np.array(laws))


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
    height, score, information = stretches
    weight, mean, deviation = (prior * [1, sign, 1]).T[:, :, None, None, None]
    precision = information + 1 / deviation**2  # of the rise, once the prices are seen
    square = (score + mean / deviation**2) ** 2 / precision - np.log(precision)
    terms = height + square / 2 + (np.log(weight / deviation) - (mean / deviation) ** 2 / 2)
    return _log_sum(terms.reshape(np.prod(terms.shape[:-1]), terms.shape[-1]))


def _lead_ins(y: np.ndarray, variance: np.ndarray, ages: np.ndarray, hazard: float) -> np.ndarray:
    """The evidence of the rows before each start of a rise, and of a fall.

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
    latest = regimes(ages, (LAST_REGIME, 1), (LAST_REGIME, -1))
    return np.where(ages < last, [_log_sum(so_far + table) for table in latest], 0)


def _accelerating(y: np.ndarray, variance: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """The evidence of a rise and of a fall from each start, whose drift grows exponentially."""
    # Rows in which the drift grows e-fold, from a steep young bubble to a nearly straight old one.
    scales = 2 ** np.arange(np.log2(ages[0] / 2), np.log2(5 * ages[-1]), 0.45)
    scales = np.append(scales, 1e9)[:, None]  # a straight line, for prices with next to no noise
    fits = _stretches(y, variance, np.expm1(-np.arange(len(y)) / scales), 0 * ages, ages)
    shapes = _log_normals(ages / scales, GROWTH)
    shapes[-1] = -9  # so rare that it counts only where nothing else fits
    fits[0] += IN_BUBBLE[:, None, None] + shapes - _log_sum(shapes)
    return np.array([_evidence(fits, BUBBLE, sign) for sign in (1, -1)])


def _log_periodic(
    y: np.ndarray, variance: np.ndarray, ages: np.ndarray, curves: list[np.ndarray]
) -> np.ndarray:
    """The same for prices that revert to the LPPLS fit.

    Its parameters were fitted and not averaged over, so it pays a price like that of the BIC: half
    the log of each one's precision, which grows with the number of times that the noise reverts.
    """
    sums, weight = np.empty((4, len(ages))), 1 / variance
    for k, (age, trend) in enumerate(zip(ages, curves, strict=True)):
        errors = y[: age + 1] - trend
        now, before, w = errors[:-1], errors[1:], weight[:age]
        sums[:, k] = w @ now**2, w @ (now * before), w @ before**2, trend[0] - trend[-1]
    (now_now, now_before, before_before, change), memory = sums, MEMORIES[:, None]
    step_to_shock = 2 / (1 + memory)
    misfit = step_to_shock * (now_now - 2 * memory * now_before + memory**2 * before_before)
    log_precisions = ages * np.log(step_to_shock) - _between(np.log(variance), 0 * ages, ages)
    price = 5 + 3 * np.log(8 + (ages * (1 - memory) / 2) ** 2)  # 3 for six parameters; 5, 8 tuned
    fit = _log_sum(IN_BUBBLE[:, None] + 0.5 * (log_precisions - misfit) - price)
    rise = change / np.sqrt(_between(variance, 0 * ages, ages))
    # As a stretch whose rise was seen with an error of 1, it meets the same prior as the others.
    observed = np.array([fit - rise**2 / 2, rise, np.ones_like(rise)])
    return np.array([_evidence(observed, BUBBLE, sign) for sign in (1, -1)])


def _unbroken(y: np.ndarray, ages: np.ndarray) -> np.ndarray:
    """A log weight against each start whose rise a crash has interrupted, or that is no rise."""
    setback = np.maximum.accumulate(y - np.minimum.accumulate(y))[ages]
    rise = np.maximum(y[0] - y[ages], 0.1 * setback + 1e-12)
    return -np.log1p((setback / rise / CRASH) ** 6)
