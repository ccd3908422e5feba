"""Whether a rise speeds up as it goes, which the test for a bubble does not ask.

The returns of an accelerating rise trend upwards. But so do those of a steady rise whose start τ
was put too early, since its first returns then belong to the calm before it. So one of two things
must hold as well. Either a gradually growing drift explains the returns better than one jump to a
constant drift, whatever its date, or the trend is clear even without the rise's first quarter.

The constants were set on simulated prices. `studies.patterns` measures the rule on other ones.
"""

from dataclasses import dataclass

import numpy as np

from ..evidence.noise import SteadyMarket

LEAST_TREND = 1.282  # the z-score that chance exceeds one time in ten
CLEAR_TREND = 2.326  # and one time in a hundred
PLAIN_TREND = 5.0  # that of a rise which the test does not flag, and yet is called accelerating
LATE = 0.75  # the share of the rise that is left without its first quarter
STARTS = 39  # dates at which the drift may have begun to change, evenly spaced
YOUNGEST, OLDEST = 0.1, 1.5  # their ages, as multiples of τ's
GROWTHS = (1.5, 2.5, 3.5)  # ln (last drift / first drift) of an exponentially growing drift
MOST_AUTOCORRELATION = 0.95


def accelerates(
    returns: np.ndarray, age: int, rows_per_year: float | None, least_trend: float = LEAST_TREND
) -> bool:
    """Whether the last ``age`` of these log returns, oldest first, measurably speed up."""
    regression = Regression.of(returns, age, rows_per_year)
    if regression.trend(age) <= least_trend:
        return False
    clear_late = regression.trend(int(LATE * age)) > CLEAR_TREND
    return clear_late or _log_odds_of_growth(regression, age) > 0


@dataclass(frozen=True, eq=False)
class Regression:
    """Weighted least squares of returns with AR(1) errors, on a constant and a shape of the drift.

    ``news`` is each return less ``autocorrelation`` × the one before, and ``precision`` is the
    inverse of its variance. Both begin at the second return.
    """

    news: np.ndarray
    precision: np.ndarray
    autocorrelation: float

    @classmethod
    def of(cls, returns: np.ndarray, age: int, rows_per_year: float | None) -> "Regression":
        """Measure the noise about a drift that is constant until τ, and a parabola from then on."""
        market = SteadyMarket.fit(returns, rows_per_year)
        adjusted = returns - market.season
        ages = np.arange(len(returns))[::-1] / age
        since_tau = [(ages < 1) * ages**power for power in range(3)]
        drifts = np.column_stack([np.ones(len(returns)), *since_tau])
        errors = adjusted - drifts @ np.linalg.lstsq(drifts, adjusted, rcond=None)[0]

        now, before = errors[1:], errors[:-1]
        slope = market.weights @ (now * before) / max(market.weights @ before**2, 1e-12)
        autocorrelation = float(np.clip(slope, -MOST_AUTOCORRELATION, MOST_AUTOCORRELATION))
        shocks = now - autocorrelation * before
        scale = max(np.mean(market.weights * shocks**2), 1e-12)  # prices may have no noise at all
        news = adjusted[1:] - autocorrelation * adjusted[:-1]
        return cls(news, market.weights / scale, autocorrelation)

    def trend(self, count: int) -> float:
        """The z-score of a straight upward trend in the last ``count`` returns."""
        return float(self.z_scores(np.arange(count + 1)[None], count)[0])

    def z_scores(self, shapes: np.ndarray, count: int) -> np.ndarray:
        """Each shape's coefficient over its standard error, in the last ``count`` returns.

        ``shapes`` has a row for each shape, and a column for each of the latest returns.
        """
        count = min(count, len(self.news))
        news = self.news[-count:]
        precision = self.precision[-count:]
        whitened = shapes[:, -count:] - self.autocorrelation * shapes[:, -count - 1 : -1]
        centred = whitened - np.average(whitened, axis=1, weights=precision, keepdims=True)
        information = np.maximum(centred**2 @ precision, 1e-12)
        return centred @ (precision * news) / np.sqrt(information)


def _log_odds_of_growth(regression: Regression, age: int) -> float:
    """ln (mean likelihood of a drift that grows / mean likelihood of one that jumps once)."""
    count = min(int(OLDEST * age), len(regression.news))
    starts = np.linspace(YOUNGEST * age, count, STARTS, endpoint=False)
    # For each start (row) and return (column), the share of the rise's time that is still to come.
    to_come = np.arange(count + 1)[::-1] / starts[:, None]
    begun = (to_come < 1).astype(float)
    growing = [begun * np.exp(-growth * to_come) for growth in GROWTHS]
    growing.append(begun * (1 - to_come))  # a drift that grows from nothing, in a straight line

    def log_mean_likelihood(shapes: np.ndarray) -> float:
        z_scores = np.maximum(regression.z_scores(shapes, count), 0)
        return float(np.logaddexp.reduce(z_scores**2 / 2) - np.log(len(shapes)))

    return log_mean_likelihood(np.vstack(growing)) - log_mean_likelihood(begun)
