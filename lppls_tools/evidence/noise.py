"""What prices do without a bubble: drift, a season, momentum and changing volatility."""

from dataclasses import dataclass

import numpy as np

MOST_MOMENTUM = 0.98  # the autocorrelation of the smoothest monthly house prices
LEAST_YEARS = 3  # in fewer, a season cannot be told from a bubble
HARMONICS = 6  # enough for each month to have a drift of its own
DEGREES = 6  # of freedom of the Student law that the weights suit; typical of daily returns


def smooth(values: np.ndarray, width: float) -> np.ndarray:
    """A moving average with Gaussian weights, whose standard deviation is ``width`` rows."""
    reach = int(4 * width)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return np.convolve(np.pad(values, reach, "symmetric"), weights / weights.sum(), "valid")


def local_variance(y: np.ndarray) -> np.ndarray:
    """The variance of the step into each row, from the steps around it. It is never zero."""
    steps = np.diff(y)
    squares = (steps - smooth(steps, 30)) ** 2
    variance = _blend(squares, np.mean(steps**2))
    return np.append(variance, variance[-1])


@dataclass(frozen=True, eq=False)
class SteadyMarket:
    """Returns with no bubble: return = drift + season + u, where u = momentum × last u + shock.

    ``calendar`` has the columns that make up the drift and the ``season``. The ``shocks`` and their
    ``weights`` begin at the second return.
    """

    returns: np.ndarray
    calendar: np.ndarray
    season: np.ndarray
    momentum: float
    shocks: np.ndarray
    weights: np.ndarray

    @classmethod
    def fit(cls, returns: np.ndarray, rows_per_year: float | None) -> "SteadyMarket":
        """Fit by weighted least squares, with as many harmonics of a year as the BIC allows."""
        n, columns = len(returns) - 1, _calendar(len(returns), rows_per_year)
        weights = _weights(_regress(returns, columns, np.ones(n))[1], returns)
        sizes = [*range(1, columns.shape[1], 2), columns.shape[1]]
        fits = {size: _regress(returns, columns[:, :size], weights) for size in sizes}
        size = min(sizes, key=lambda k: (weights @ fits[k][1] ** 2) * n ** (k / n))
        (momentum, shocks), calendar = fits[size], columns[:, :size]
        season = calendar[:, 1:] @ np.linalg.lstsq(calendar, returns, rcond=None)[0][1:]
        return cls(returns, calendar, season, momentum, shocks, _weights(shocks, returns))

    def draw(self, count: int, rng: np.random.Generator, least: float) -> np.ndarray:
        """Imitations of the returns, one to a row, each with the same weighted mean as they have.

        Every shock keeps its size and its date, and gets a random sign, so volatility clusters just
        as in the data. Each imitation draws a momentum that the data allow, from ``least`` upwards.
        """
        n, rho = len(self.shocks), self.momentum
        bias, error = (1 + 3 * rho) / n, np.sqrt((1 - rho**2) / n)  # of a least-squares estimate
        carry = np.clip(rng.normal(rho + bias, error, (count, 1)), least, MOST_MOMENTUM)
        adjusted = self.returns - self.season
        u = np.append(adjusted[0] - adjusted.mean(), self.shocks)
        u = u * (1 - 2 * rng.integers(2, size=(count, n + 1), dtype=np.int8))
        lag = 1
        while lag <= n and np.abs(carry).max() > 1e-6:  # each pass doubles the shocks carried over
            u[:, lag:] += carry * u[:, :-lag]
            lag, carry = 2 * lag, carry**2
        drift = (adjusted[1:] - u[:, 1:]) @ self.weights / self.weights.sum()
        return drift[:, None] + self.season + u


def best_momentum(cross: np.ndarray, square: np.ndarray, least: float) -> np.ndarray:
    """The least-squares momentum, from Σ return × last return and Σ last return²."""
    return np.clip(cross / np.maximum(square, 1e-300), least, MOST_MOMENTUM)


def _calendar(rows: int, rows_per_year: float | None) -> np.ndarray:
    """Columns for a constant, and for a cosine and a sine at each harmonic of the year."""
    if rows_per_year is None or rows < LEAST_YEARS * rows_per_year:
        return np.ones((rows, 1))
    waves = np.arange(min(round(rows_per_year) - 1, 2 * HARMONICS))
    angles = 2 * np.pi * np.arange(rows)[:, None] * (waves // 2 + 1) / rows_per_year
    return np.column_stack([np.ones(rows), np.cos(angles - waves % 2 * np.pi / 2)])


def _regress(
    returns: np.ndarray, calendar: np.ndarray, weights: np.ndarray
) -> tuple[float, np.ndarray]:
    """The momentum, and the shocks that neither it nor the calendar explains."""
    x, pair = calendar[1:], np.column_stack([returns[1:], returns[:-1]])
    weighted = weights * x.T
    now, before = (pair - x @ np.linalg.solve(weighted @ x, weighted @ pair)).T
    momentum = float(best_momentum(weights @ (now * before), weights @ before**2, -MOST_MOMENTUM))
    return momentum, now - momentum * before


def _weights(shocks: np.ndarray, returns: np.ndarray) -> np.ndarray:
    """1 / local variance, and less for an outlier. Signs play no part, so imitations share them."""
    squares = shocks**2
    return 1 / (_blend(squares, squares.mean() + 1e-10 * np.mean(returns**2)) + squares / DEGREES)


def _blend(squares: np.ndarray, overall: float) -> np.ndarray:
    """A variance from the nearest rows, steadied by farther ones and kept above zero."""
    return 0.7 * smooth(squares, 10) + 0.29 * smooth(squares, 80) + 0.01 * overall
