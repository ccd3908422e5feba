"""The test for a bubble: has the price lately moved faster than a steady market would?

docs/evidence.md explains the test, and gives its power and its false alarms.
"""

from dataclasses import dataclass

import numpy as np

from ..validation import number, whole_number
from .noise import SteadyMarket, best_momentum
from .psy import psy_statistic

FEWEST_ROWS = 10
LENGTHS = 16  # of the last stretch, evenly spaced in their logarithm
GROWTHS = (0.5, 2)  # e-foldings of the extra drift over the stretch: nearly level, and steep
PSY_SHARE = 0.1  # of the false alarms, which the Phillips–Shi–Yu statistic may spend
BATCH = 20_000  # returns drawn at a time, few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Evidence:
    """How strongly prices speak for a bubble that is under way at their last row.

    ``p_value`` is the chance that a steady market gives so large a ``statistic``, and
    ``surrogates`` has the statistic of each imitation of one. The stretch that stands out most is
    the last ``rows`` returns, and its ``direction`` is 1 for a rise and −1 for a fall. The
    Phillips–Shi–Yu statistic has its own p-value, from the same imitations.
    """

    p_value: float
    statistic: float
    surrogates: np.ndarray
    direction: int
    rows: int
    psy_statistic: float
    psy_p_value: float


def bubble_test(
    log_prices: np.ndarray, rows_per_year: float | None = None, seed: int = 0, resamples: int = 199
) -> Evidence:
    """Test log prices, oldest first, against a steady market (`noise.SteadyMarket`).

    ``rows_per_year`` lets that market have a yearly season, and is None for undated prices.
    """
    y, resamples = np.asarray(log_prices, float), whole_number("resamples", resamples, 1)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    if y.ndim != 1 or not np.isfinite(y).all():
        raise ValueError("log_prices must be one series of finite numbers")
    if rows_per_year is not None:
        number("rows_per_year", rows_per_year, 0)
    returns, net = np.diff(y), 1 if len(y) < 2 or y[-1] >= y[0] else -1
    if len(y) < FEWEST_ROWS or np.ptp(returns) < 1e-12 * max(np.abs(y).max(), 1):
        return Evidence(1.0, 0.0, np.zeros(resamples), net, len(returns), -np.inf, 1.0)

    # Turning every series to end higher gives a fall the same draws as its mirror image.
    market = SteadyMarket.fit(net * returns, rows_per_year)
    stretches = Stretches(market)
    own = stretches.scores(market.returns[None])[0]
    scores, psy = [_pooled(own[None], stretches.lengths)], [psy_statistic(y[None])]
    for batch in np.array_split(
        np.arange(resamples), min(resamples * len(y) // BATCH + 1, resamples)
    ):
        draws = market.draw(len(batch), rng)
        scores.append(_pooled(stretches.scores(draws), stretches.lengths))
        psy.append(psy_statistic(np.pad(draws, [(0, 0), (1, 0)]).cumsum(axis=1)))
    by_score, by_psy = p_values(np.concatenate(scores)), p_values(np.concatenate(psy))
    statistics = np.log((1 - PSY_SHARE) / by_score + PSY_SHARE / by_psy)
    best = np.abs(own).argmax()
    return Evidence(
        p_value=float(p_values(statistics)[0]),
        statistic=float(statistics[0]),
        surrogates=statistics[1:],
        direction=-net if own[best] < 0 else net,
        rows=int(stretches.lengths[best]),
        psy_statistic=float(psy[0][0]),
        psy_p_value=float(by_psy[0]),
    )


class Stretches:
    """The last stretches in which a bubble may add drift, each with a length and a growth."""

    def __init__(self, market: SteadyMarket) -> None:
        n, self.market, self.root = len(market.shocks), market, np.sqrt(market.weights)
        lengths = np.unique(np.geomspace(np.clip(n / 40, 3, 20), 0.8 * n, LENGTHS).astype(int))
        self.lengths = np.tile(lengths, len(GROWTHS))
        age = np.arange(n)[::-1, None] / self.lengths
        shapes = self.root[:, None] * (age < 1) * np.exp(-np.repeat(GROWTHS, len(lengths)) * age)
        self.basis = np.linalg.qr(self.root[:, None] * market.calendar[1:])[0]
        self.rise = _unit(shapes)
        self.excess = _unit(self._unexplained(shapes.T).T)

    def _unexplained(self, rows: np.ndarray) -> np.ndarray:
        return rows - rows @ self.basis @ self.basis.T

    def scores(self, returns: np.ndarray) -> np.ndarray:
        """For each series (row) and stretch (column), the extra drift in standard errors."""
        now, before = (self._unexplained(self.root * r) for r in (returns[:, 1:], returns[:, :-1]))
        pairs = (now, now), (now, before), (before, before)
        nn, nb, bb = (np.einsum("ij,ij->i", *pair)[:, None] for pair in pairs)
        excess, lagged = now @ self.excess, before @ self.excess
        steady = _misfit(nn, nb, bb)
        bubble = _misfit(nn - excess**2, nb - excess * lagged, bb - lagged**2)
        freedom = now.shape[1] - self.basis.shape[1] - 1
        score = np.sqrt(freedom * np.log(np.maximum(steady / bubble, 1)))
        rise = (self.root * (returns - self.market.season)[:, 1:]) @ self.rise
        real = np.clip(rise / np.where(excess == 0, np.inf, excess), 0, 1)
        return np.sign(excess) * score * real


def _unit(columns: np.ndarray) -> np.ndarray:
    return columns / np.linalg.norm(columns, axis=0)


def _misfit(nn: np.ndarray, nb: np.ndarray, bb: np.ndarray) -> np.ndarray:
    """Σ (now − momentum × before)² at the best momentum, from the sums of their products."""
    momentum = best_momentum(nb, bb)
    return np.maximum(nn - 2 * momentum * nb + momentum**2 * bb, 1e-9)


def _pooled(scores: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The log of the stretches' mean likelihood ratio, in which the longer ones count for more."""
    prior = np.sqrt(lengths) / np.sqrt(lengths).sum()
    return np.logaddexp.reduce(scores**2 / 2 + np.log(prior), axis=-1)


def p_values(statistics: np.ndarray) -> np.ndarray:
    """The p-value of each statistic, where the first is the data's and the rest are imitations'.

    Down to 5% it is the share that are at least as large. Counting cannot go much further, so from
    there it follows an exponential tail, fitted to the largest tenth of the imitations. The power
    law below is that tail, averaged over the error in its scale.
    """
    statistics = np.maximum(statistics, -1e9)
    share = 1 - np.searchsorted(np.sort(statistics), statistics - 1e-9) / len(statistics)
    largest, k = np.sort(statistics[1:])[::-1], len(statistics) // 20
    if k < 2:
        return share
    spread = max(np.sum(largest[: 2 * k] - largest[2 * k]), 0.2 * k)
    beyond = np.maximum(statistics - largest[k - 1], 0)
    tail = k / len(statistics) * (1 + beyond / spread) ** (-2 * k)
    return np.where(beyond > 1e-9, np.maximum(tail, 1e-100), share)
