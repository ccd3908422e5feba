"""The test for a bubble: has the price lately moved faster than it did before?

docs/evidence.md gives the equations, and the reason for each constant.
"""

from dataclasses import dataclass

import numpy as np

from lppls_core.validation import number, whole_number

from .bootstrap import p_value, wild_bootstrap
from .noise import SteadyMarket
from .psy import psy_of_returns
from .stretches import Stretches, Sums, least_autocorrelation

FEWEST_PRICES = 10
MOST_RESAMPLES = 1_000_000  # which take about a minute for daily prices
HELD = 5_000  # about so many samples are scored at a time, so that memory does not grow with all
ROUNDING = 1e-12  # returns that differ by less than this share of the log price are all the same
# The least scale of each statistic's exponential tail. A smaller one would overstate the evidence.
TAIL_SCALE = 1.0  # to which that of a log likelihood ratio tends
PSY_TAIL_SCALE = 0.4  # that of the Phillips–Shi–Yu statistic for a random walk


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """How strongly prices speak for a bubble that is under way at their last observation.

    ``p_value`` is the chance that a steady market gives so large a ``statistic``, and
    ``surrogates`` has the statistic of each wild-bootstrap sample of one. The stretch that stands
    out most is the last ``rows`` returns, and its ``direction`` is 1 for a rise and −1 for a fall.
    The Phillips–Shi–Yu statistic has its own p-value, from the same samples.
    """

    p_value: float
    statistic: float
    surrogates: np.ndarray
    direction: int
    rows: int
    psy_statistic: float
    psy_p_value: float

    def __repr__(self) -> str:
        move = "rise" if self.direction > 0 else "fall"
        lines = [
            f"A market with no bubble would score this high with probability {self.p_value:.3g}.",
            "",
            f"p-value        {self.p_value:.3g}, from {len(self.surrogates):,} bootstrap samples",
            f"Statistic      {self.statistic:.2f}",
        ]
        if np.isfinite(self.psy_statistic):  # or else there was nothing to test
            lines += [
                f"Clearest move  a {move} over the last {self.rows:,} observations",
                f"BSADF          {self.psy_statistic:.2f} (p = {self.psy_p_value:.2g}), the "
                "statistic of Phillips, Shi and Yu",
            ]
        return "\n".join(lines)


def bubble_test(
    log_prices: np.ndarray, rows_per_year: float | None = None, seed: int = 0, resamples: int = 199
) -> Evidence:
    """Test log prices, oldest first, against a steady market (`noise.SteadyMarket`).

    ``rows_per_year`` lets that market have a yearly season, and is None for undated prices.
    """
    y = np.asarray(log_prices, float)
    resamples = whole_number("resamples", resamples, 1)
    number("resamples", resamples, most=MOST_RESAMPLES)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    if y.ndim != 1 or not np.isfinite(y).all():
        raise ValueError("log_prices must be one series of finite numbers")
    if rows_per_year is not None:
        number("rows_per_year", rows_per_year, 0)

    # Turning every series to end higher gives a fall the same samples as its mirror image.
    net_direction = 1 if len(y) < 2 or y[-1] >= y[0] else -1
    returns = net_direction * np.diff(y)
    if len(y) < FEWEST_PRICES or np.ptp(returns) < ROUNDING * max(np.abs(y).max(), 1):
        return _no_evidence(resamples, net_direction, len(returns))

    market = SteadyMarket.fit(returns, rows_per_year)
    stretches = Stretches(market)
    observed = stretches.sums(returns[None])
    least = least_autocorrelation(observed)
    scores = stretches.scores(observed, least)
    statistic = float(stretches.statistic(scores)[0])
    own_scores = scores[0].round(9)  # if all are zero, rounding errors must not pick a stretch
    clearest = np.abs(own_scores).argmax()
    psy_statistic = float(psy_of_returns(returns))
    surrogates, psy_surrogates = _bootstrap_statistics(stretches, least, resamples, rng)
    return Evidence(
        p_value=p_value(statistic, surrogates, TAIL_SCALE),
        statistic=statistic,
        surrogates=surrogates,
        direction=-net_direction if own_scores[clearest] < 0 else net_direction,
        rows=int(stretches.lengths[clearest]),
        psy_statistic=psy_statistic,
        psy_p_value=p_value(psy_statistic, psy_surrogates, PSY_TAIL_SCALE),
    )


def _bootstrap_statistics(
    stretches: Stretches, least: float, resamples: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The test's statistic and that of Phillips–Shi–Yu, for each wild-bootstrap sample."""
    market = stretches.market
    sums = []
    statistics = []
    psy_statistics = []
    drawn = scored = 0
    for samples in wild_bootstrap(market, resamples, rng, least):
        sums.append(stretches.sums(samples))
        drawn += len(samples)
        if drawn == resamples or drawn - scored >= HELD:
            statistics.append(stretches.statistic(stretches.scores(Sums.joined(sums), least)))
            sums.clear()
            scored = drawn
        # Phillips–Shi–Yu use no weights, so here a sample gets the data's plain mean return.
        samples += market.returns.mean() - samples.mean(axis=1, keepdims=True)
        psy_statistics.append(psy_of_returns(samples))
    return np.concatenate(statistics), np.concatenate(psy_statistics)


def _no_evidence(resamples: int, direction: int, rows: int) -> Evidence:
    """The answer for too few prices, or for returns that never vary."""
    return Evidence(
        p_value=1.0,
        statistic=0.0,
        surrogates=np.zeros(resamples),
        direction=direction,
        rows=rows,
        psy_statistic=-np.inf,
        psy_p_value=1.0,
    )
