"""The test's statistic: how clearly the returns have extra drift in some last stretch.

The equation numbers are those of docs/evidence.md. Every method takes many series of returns at
once, one to a row, since the data and each bootstrap sample go through the same steps.
"""

from typing import NamedTuple

import numpy as np

from .noise import MAX_AUTOCORRELATION, SteadyMarket, bounded_autocorrelation

LENGTH_COUNT = 16  # the lengths of a last stretch are evenly spaced in their logarithm
SHORTEST_SHARE = 1 / 40  # of the returns, within SHORTEST_BOUNDS
SHORTEST_BOUNDS = (3, 20)
LONGEST_SHARE = 0.8
GROWTHS = (0.5, 2)  # e-foldings of the extra drift over the stretch: nearly level, and steep
LENGTH_POWER = 0.75  # a stretch's weight grows with its length, as it stands for more starts
ENDED_ALLOWANCE = 0.5  # standard errors by which chance may favour a move that has ended
ENDED_FACTOR = 2  # the rest counts so many times against the stretch
RSS_FLOOR = 1e-9  # for a regression that fits exactly
# One lag understates how long the returns of house prices stay correlated. An autocorrelation above
# the threshold, even beside a bubble, is therefore raised to the floor: a memory of twelve months.
PERSISTENCE_THRESHOLD = 0.75
PERSISTENCE_FLOOR = np.exp(-1 / 12)


class Products(NamedTuple):
    """Weighted sums of products of a return ("now") and the one before it, net of regressors."""

    now_now: np.ndarray
    now_before: np.ndarray
    before_before: np.ndarray

    def regress(self, least_autocorrelation: float) -> tuple[np.ndarray, np.ndarray]:
        """ρ and the residual sum of squares, when each return is regressed on the one before."""
        rho = bounded_autocorrelation(self.now_before, self.before_before, least_autocorrelation)
        rss = self.now_now - 2 * rho * self.now_before + rho**2 * self.before_before
        return rho, np.maximum(rss, RSS_FLOOR)


class Sums(NamedTuple):
    """All that the statistic needs of each series. Every array has a row for each series.

    Attributes
    ----------
    now_now, now_before, before_before
        The `Products` net of the calendar, in one column.
    excess, lagged_excess
        e of equation 11 for each stretch, and the same of the returns before.
    move
        a of equation 11 for each stretch.
    last_returns, last_lagged
        For each length L, the sum of the last L returns less their season, and of those before.
    """

    now_now: np.ndarray
    now_before: np.ndarray
    before_before: np.ndarray
    excess: np.ndarray
    lagged_excess: np.ndarray
    move: np.ndarray
    last_returns: np.ndarray
    last_lagged: np.ndarray

    @classmethod
    def joined(cls, batches: list["Sums"]) -> "Sums":
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    def without_bubble(self) -> Products:
        """The products for equation 1."""
        return Products(self.now_now, self.now_before, self.before_before)

    def with_bubble(self) -> Products:
        """The products for equation 9, which are also net of each stretch's shape."""
        return Products(
            self.now_now - self.excess**2,
            self.now_before - self.excess * self.lagged_excess,
            self.before_before - self.lagged_excess**2,
        )


def stretch_lengths(m: int) -> np.ndarray:
    """The lengths L that are tried on m returns (8), shortest first."""
    shortest = np.clip(SHORTEST_SHARE * m, *SHORTEST_BOUNDS)
    return np.unique(np.geomspace(shortest, LONGEST_SHARE * m, LENGTH_COUNT).astype(int))


def drift_shape(m: int, length: int, growth: float) -> np.ndarray:
    """g of equation 9: zero before the last stretch, and in it growing to 1 at the last return."""
    shape = np.zeros(m)
    age = np.arange(length)[::-1]
    shape[-length:] = np.exp(-growth * age / length)
    return shape


class Stretches:
    """The last stretches in which a bubble may add drift to a market: each growth at each length.

    Whatever enters a regression is multiplied by the root of its weight, which makes the regression
    an ordinary one.
    """

    def __init__(self, market: SteadyMarket) -> None:
        m, k = market.calendar[1:].shape
        self.market = market
        self.freedom = m - k - 1  # ν
        self.distinct_lengths = stretch_lengths(m)
        self.lengths = np.tile(self.distinct_lengths, len(GROWTHS))  # of each stretch
        self._root_weights = np.sqrt(market.weights)

        # An orthonormal basis of the calendar, (m, k), and the shapes, (m, stretches).
        self._basis = np.linalg.qr(self._root_weights[:, None] * market.calendar[1:])[0]
        shapes = [drift_shape(m, L, growth) for growth in GROWTHS for L in self.distinct_lengths]
        self._shapes = np.transpose(self._root_weights * shapes)
        self._shapes_in_basis = self._basis.T @ self._shapes
        self._season_on_shapes = (self._root_weights * market.season[1:]) @ self._shapes
        self._norms = np.linalg.norm(self._shapes, axis=0)
        net_shapes = self._shapes - np.dot(self._basis, self._shapes_in_basis)
        self._net_norms = np.linalg.norm(net_shapes, axis=0)

    def sums(self, returns: np.ndarray) -> Sums:
        """Reduce returns, of shape (series, n), to the few sums that the later steps need."""
        now, now_in_basis = self._net_of_calendar(returns[:, 1:])
        before, _ = self._net_of_calendar(returns[:, :-1])
        reach = self.distinct_lengths[-1]  # every shape is zero before this
        now_on_shapes = now[:, -reach:] @ self._shapes[-reach:]
        before_on_shapes = before[:, -reach:] @ self._shapes[-reach:]
        # The move keeps the drift, so the calendar's part goes back in, and the season comes out.
        move = now_on_shapes + now_in_basis @ self._shapes_in_basis - self._season_on_shapes
        adjusted = returns - self.market.season
        return Sums(
            now_now=_row_products(now, now),
            now_before=_row_products(now, before),
            before_before=_row_products(before, before),
            excess=now_on_shapes / self._net_norms,
            lagged_excess=before_on_shapes / self._net_norms,
            move=move / self._norms,
            last_returns=self._sums_of_last(adjusted),
            last_lagged=self._sums_of_last(adjusted[:, :-1]),
        )

    def scores(self, sums: Sums, least_autocorrelation: float) -> np.ndarray:
        """Z of equation 13: the signed extra drift in standard errors, (series, stretches)."""
        z = self.z_scores(sums, least_autocorrelation)
        penalty = self.ended_penalty(sums, least_autocorrelation)
        return np.sign(sums.excess) * np.maximum(moving_share(sums) * z - penalty, 0)

    def z_scores(self, sums: Sums, least_autocorrelation: float) -> np.ndarray:
        """z of equation 10: each stretch's likelihood ratio, as a z-score."""
        _, steady_rss = sums.without_bubble().regress(least_autocorrelation)
        _, bubble_rss = sums.with_bubble().regress(least_autocorrelation)
        return np.sqrt(self.freedom * np.log(np.maximum(steady_rss / bubble_rss, 1)))

    def ended_penalty(self, sums: Sums, least_autocorrelation: float) -> np.ndarray:
        """D of equation 12, for a move inside a stretch that is clearer than any that lasts to t2.

        The moves have no weights, since those would hide a violent crash.
        """
        rho, steady_rss = sums.without_bubble().regress(least_autocorrelation)
        error_scale = np.sqrt(steady_rss / self.freedom)
        last_moves = (sums.last_returns - rho * sums.last_lagged) / error_scale
        both = self._lead_of_ended_rises(np.vstack([last_moves, -last_moves]))
        of_rises, of_falls = np.split(np.tile(both, len(GROWTHS)), 2)
        lead = np.where(sums.excess > 0, of_rises, of_falls)
        return ENDED_FACTOR * np.maximum(lead - ENDED_ALLOWANCE, 0)

    def statistic(self, scores: np.ndarray) -> np.ndarray:
        """T of equation 14 for each series: the log of the stretches' mean likelihood ratio."""
        prior = self.lengths**LENGTH_POWER
        log_ratios = scores**2 / 2
        largest = log_ratios.max(axis=1)
        return largest + np.log(np.exp(log_ratios - largest[:, None]) @ prior / prior.sum())

    def _lead_of_ended_rises(self, last_moves: np.ndarray) -> np.ndarray:
        """max ζ(A, B)⁺ − max ζ(A, 0)⁺. Argument and result have a column for each length."""
        # From here a row is a length. The first is the length 0, for the parts that end at t2.
        moves = np.zeros((1 + len(self.distinct_lengths), len(last_moves)))
        moves[1:] = last_moves.T
        variances = np.append(0, self._sums_of_last(1 / self.market.weights))
        best_by_start = np.zeros_like(moves)
        lasting_by_start = np.zeros_like(moves)
        for start in range(1, len(moves)):
            deviations = np.sqrt(variances[start] - variances[:start])
            z_by_end = (moves[start] - moves[:start]) / deviations[:, None]
            best_by_start[start] = z_by_end.max(axis=0)
            lasting_by_start[start] = z_by_end[0]
        clearest = np.maximum.accumulate(best_by_start)[1:]
        clearest_lasting = np.maximum.accumulate(lasting_by_start)[1:]
        return (clearest - clearest_lasting).T

    def _net_of_calendar(self, returns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The residuals and the coefficients of each series' regression on the calendar's basis."""
        residuals = self._root_weights * returns
        coefficients = residuals @ self._basis
        residuals -= np.dot(coefficients, self._basis.T)
        return residuals, coefficients

    def _sums_of_last(self, values: np.ndarray) -> np.ndarray:
        """The sum of the last L values, for each length L along the last axis."""
        firsts = values.shape[-1] - self.distinct_lengths[::-1]
        pieces = np.add.reduceat(values, firsts, axis=-1)
        return pieces[..., ::-1].cumsum(axis=-1)


def least_autocorrelation(observed: Sums) -> float:
    """The lower bound on ρ, from the data's ρ beside the bubble that fits them best."""
    rho, rss = observed.with_bubble().regress(-MAX_AUTOCORRELATION)
    persistent = rho[0, rss.argmin()] > PERSISTENCE_THRESHOLD
    return PERSISTENCE_FLOOR if persistent else -MAX_AUTOCORRELATION


def moving_share(sums: Sums) -> np.ndarray:
    """κ of equation 11: the share of the excess drift that really moves the price.

    Flat prices after a fall beat the average return, and this keeps them from counting as a rise.
    """
    share = np.divide(sums.move, sums.excess, out=np.zeros_like(sums.move), where=sums.excess != 0)
    return np.clip(share, 0, 1)


def _row_products(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Σ a × b along each row, as a column."""
    return np.einsum("st,st->s", a, b)[:, None]
