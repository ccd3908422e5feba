"""The test for a bubble: has the price lately moved faster than a steady market would?

docs/evidence.md explains the test, and gives its power and its false alarms.
"""

from dataclasses import dataclass

import numpy as np

from lppls_core.validation import number, whole_number

from .noise import MOST_MOMENTUM, SteadyMarket, best_momentum
from .psy import psy_statistic

FEWEST_ROWS = 10
LENGTHS = 16  # of the last stretch, evenly spaced in their logarithm
GROWTHS = (0.5, 2)  # e-foldings of the extra drift over the stretch: nearly level, and steep
# One lag understates how long house prices keep their momentum. Returns whose autocorrelation is
# above SMOOTH even beside a bubble are therefore given at least a memory of a year of months.
SMOOTH, LASTING = 0.75, np.exp(-1 / 12)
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
    least = LASTING if stretches.momentum() > SMOOTH else -MOST_MOMENTUM
    own = stretches.scores(market.returns[None], least)
    pooled, psy, batch = [stretches.pool(own)], [psy_statistic(y[None])], BATCH // len(y) + 1
    for done in range(0, resamples, batch):
        draws = market.draw(min(batch, resamples - done), rng, least)
        pooled.append(stretches.pool(stretches.scores(draws, least)))
        draws += market.returns.mean() - draws.mean(axis=1, keepdims=True)  # PSY has no weights
        psy.append(psy_statistic(np.hstack([0 * draws[:, :1], draws.cumsum(axis=1)])))
    statistics, best = np.concatenate(pooled), np.abs(own[0]).argmax()
    return Evidence(
        p_value=p_value(statistics),
        statistic=float(statistics[0]),
        surrogates=statistics[1:],
        direction=-net if own[0, best] < 0 else net,
        rows=int(stretches.lengths[best]),
        psy_statistic=float(psy[0][0]),
        psy_p_value=p_value(np.concatenate(psy), 0.4),  # the scale of its tail for a random walk
    )


class Stretches:
    """The last stretches in which a bubble may add drift, each with a length and a growth.

    Rows are scaled by the root of their weight, which makes every regression an ordinary one.
    """

    def __init__(self, market: SteadyMarket) -> None:
        n, self.market, self.root = len(market.shocks), market, np.sqrt(market.weights)
        knots = np.unique(np.geomspace(np.clip(n / 40, 3, 20), 0.8 * n, LENGTHS).astype(int))
        self.lengths = np.tile(knots, len(GROWTHS))
        age = np.arange(n)[::-1, None] / self.lengths
        shapes = self.root[:, None] * (age < 1) * np.exp(-np.repeat(GROWTHS, len(knots)) * age)
        self.basis = np.linalg.qr(self.root[:, None] * market.calendar[1:])[0]
        excess = self._unexplained(shapes.T).T
        self.excess = np.pad(excess / np.linalg.norm(excess, axis=0), [(0, 0), (1, 0)])
        self.rise = self.root[:, None] * shapes / np.linalg.norm(shapes, axis=0)
        self.levels = 1.0 * (np.arange(n)[::-1, None] < np.append(0, knots))
        variance = 1 / market.weights @ self.levels
        between = variance - variance[:, None]  # by the end (row) and the start (column) of a rise
        self.deviations = np.sqrt(np.where(between > 0, between, np.inf))

    def momentum(self) -> float:
        """The data's momentum, beside the bubble that fits them best."""
        _, misfits, momenta = self._regress(self.market.returns[None], -MOST_MOMENTUM)
        return float(momenta[0, misfits.argmin()])

    def scores(self, returns: np.ndarray, least: float) -> np.ndarray:
        """For each series (row) and stretch (column), the signed extra drift in standard errors.

        Only drift that moves the price counts, so that a calm after a fall is no rise, and a move
        that has ended counts for less. The momentum is at least ``least``.
        """
        excess, misfits, momenta = self._regress(returns, least)
        excess, steady, bubbles = excess[:, 1:], misfits[:, :1], misfits[:, 1:]
        freedom = len(self.root) - self.basis.shape[1] - 1
        score = np.sqrt(freedom * np.log(np.maximum(steady / bubbles, 1)))
        adjusted = returns - self.market.season
        real = np.clip(adjusted[:, 1:] @ self.rise / np.where(excess == 0, np.inf, excess), 0, 1)
        moves = adjusted[:, 1:] - momenta[:, :1] * adjusted[:, :-1]
        sums = moves @ self.levels / np.sqrt(steady / freedom)
        ended = np.where(excess > 0, self._ended(sums), self._ended(-sums))
        return np.sign(excess) * np.maximum(score * real - ended, 0)

    def pool(self, scores: np.ndarray) -> np.ndarray:
        """The log of the stretches' mean likelihood ratio, in which longer ones count for more."""
        prior = self.lengths**0.75
        return np.logaddexp.reduce(scores**2 / 2 + np.log(prior / prior.sum()), axis=1)

    def _unexplained(self, rows: np.ndarray) -> np.ndarray:
        return rows - np.dot(rows @ self.basis, self.basis.T)

    def _regress(self, returns: np.ndarray, least: float) -> tuple[np.ndarray, ...]:
        """Regress each return on the calendar, the return before it and a stretch's shape.

        This gives the excess along the shape, the misfit and the momentum. Their first column is
        for no stretch at all.
        """
        now, before = (self._unexplained(self.root * r) for r in (returns[:, 1:], returns[:, :-1]))
        excess, lagged = now @ self.excess, before @ self.excess
        total = np.einsum("ij,ij->i", now, now)[:, None] - excess**2
        cross = np.einsum("ij,ij->i", now, before)[:, None] - excess * lagged
        square = np.einsum("ij,ij->i", before, before)[:, None] - lagged**2
        momenta = best_momentum(cross, square, least)
        return excess, np.maximum(total - 2 * momenta * cross + momenta**2 * square, 1e-9), momenta

    def _ended(self, sums: np.ndarray) -> np.ndarray:
        """The penalty on each stretch, if a rise inside it is clearer than any that lasts to t2.

        ``sums`` add up the moves from t2 back to each length, without the weights, which would hide
        a violent crash. Half a standard error is left to chance, and the rest counts twice.
        """
        rises = (sums[:, None] - sums[..., None]) / self.deviations
        clearest = np.maximum.accumulate(rises, axis=2)[..., 1:]
        return np.tile(2 * np.maximum(clearest.max(axis=1) - clearest[:, 0] - 0.5, 0), len(GROWTHS))


def p_value(statistics: np.ndarray, least_scale: float = 1) -> float:
    """The p-value of the first statistic, which is the data's, among those of the imitations.

    Down to 5% it is the share that are at least as large. Counting cannot go much further, so from
    there it follows an exponential tail, whose scale is fitted to the largest tenth. For a log
    likelihood ratio that scale tends to 1, and a smaller one would overstate the evidence.
    """
    own, largest, top = statistics[0], np.sort(statistics[1:])[::-1], len(statistics) // 20
    rank = 1 + np.sum(largest >= own - 1e-9)
    if rank > top or np.isinf(largest[2 * top]):
        return float(rank / len(statistics))
    scale = max(np.mean(largest[: 2 * top] - largest[2 * top]), least_scale)
    return float(top / len(statistics) * np.exp(-min((own - largest[top - 1]) / scale, 200)))
