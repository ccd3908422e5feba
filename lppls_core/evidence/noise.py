"""What prices do without a bubble: drift, a season, momentum and changing volatility."""

from dataclasses import dataclass

import numpy as np

MOST_MOMENTUM = 0.98  # the autocorrelation of the smoothest monthly house prices
LEAST_YEARS = 3  # in fewer, a season cannot be told from a bubble
HARMONICS = 6  # enough for each month to have a drift of its own
OWN = 1 / 6


def smooth(values: np.ndarray, width: float) -> np.ndarray:
    """A moving average with Gaussian weights, whose standard deviation is ``width`` rows."""
    reach = int(4 * width)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return np.convolve(np.pad(values, reach, "symmetric"), weights / weights.sum(), "valid")


def local_variance(y: np.ndarray) -> np.ndarray:
    """The variance of the step into each row, from the steps around it. It is never zero."""
    steps = np.diff(y)
    squares = (steps - smooth(steps, 30)) ** 2
    variance = 0.7 * smooth(squares, 10) + 0.29 * smooth(squares, 80) + 0.01 * np.mean(steps**2)
    return np.append(variance, variance[-1])


def seasons(rows: int, rows_per_year: float | None) -> np.ndarray:
    """Columns for a constant, and for a sine and a cosine at each harmonic of the year."""
    if rows_per_year is None or rows < LEAST_YEARS * rows_per_year:
        return np.ones((rows, 1))
    harmonics = np.arange(1, min(round(rows_per_year) // 2, HARMONICS) + 1)
    angles = 2 * np.pi * np.arange(rows)[:, None] * harmonics / rows_per_year
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=-1).reshape(rows, -1)
    return np.column_stack([np.ones(rows), waves[:, : round(rows_per_year) - 1]])


@dataclass(frozen=True, eq=False)
class SteadyMarket:
    """Returns with no bubble: return = drift + season + u, where u = momentum × last u + shock.

    ``shocks`` and ``weights`` (the inverse of the local variance) begin at the second return.
    ``calendar`` has the columns that make up the drift and the ``season``.
    """

    returns: np.ndarray
    calendar: np.ndarray
    season: np.ndarray
    momentum: float
    shocks: np.ndarray
    weights: np.ndarray

    @classmethod
    def fit(cls, returns: np.ndarray, rows_per_year: float | None) -> "SteadyMarket":
        """Fit by weighted least squares, with as much of a season as the BIC allows."""
        n, columns = len(returns) - 1, seasons(len(returns), rows_per_year)
        weights = _weights(_regress(returns, columns, np.ones(n))[1], returns)
        sizes = [*range(1, columns.shape[1], 2), columns.shape[1]]
        fits = {size: _regress(returns, columns[:, :size], weights) for size in sizes}
        size = min(sizes, key=lambda k: (weights @ fits[k][1] ** 2) * n ** (k / n))
        (momentum, shocks), calendar = fits[size], columns[:, :size]
        season = calendar[:, 1:] @ np.linalg.lstsq(calendar, returns)[0][1:]
        return cls(returns, calendar, season, momentum, shocks, _weights(shocks, returns))

    def draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Imitations of the returns, one to a row, each with the same weighted mean as they have.

        Every shock keeps its size and its date, and gets a random sign, so volatility clusters just
        as in the data. Each imitation has its own momentum, among those that the data allow.
        """
        n, rho = len(self.shocks), self.momentum
        bias, error = (1 + 3 * rho) / n, np.sqrt((1 - rho**2) / n)  # of a least-squares estimate
        carry = np.clip(rng.normal(rho + bias, error, (count, 1)), -MOST_MOMENTUM, MOST_MOMENTUM)
        adjusted = self.returns - self.season
        u = np.append(adjusted[0] - adjusted.mean(), self.shocks)
        u = u * (1 - 2 * rng.integers(2, size=(count, n + 1), dtype=np.int8))
        lag = 1
        while lag <= n and np.abs(carry).max() > 1e-6:  # each pass doubles the shocks carried over
            u[:, lag:] += carry * u[:, :-lag]
            lag, carry = 2 * lag, carry**2
        drift = (adjusted[1:] - u[:, 1:]) @ self.weights / self.weights.sum()
        return drift[:, None] + self.season + u


def _regress(
    returns: np.ndarray, calendar: np.ndarray, weights: np.ndarray
) -> tuple[float, np.ndarray]:
    """The momentum, and the shocks that neither it nor the calendar explains."""
    root, pair = np.sqrt(weights), np.column_stack([returns[1:], returns[:-1]])
    fitted = np.linalg.lstsq(root[:, None] * calendar[1:], root[:, None] * pair)[0]
    now, before = (pair - calendar[1:] @ fitted).T
    momentum = float(best_momentum(weights @ (now * before), weights @ before**2))
    return momentum, now - momentum * before


def best_momentum(cross: np.ndarray, square: np.ndarray) -> np.ndarray:
    """The least-squares momentum, from Σ return × last return and Σ last return²."""
    return np.clip(cross / np.maximum(square, 1e-300), -MOST_MOMENTUM, MOST_MOMENTUM)


def _weights(shocks: np.ndarray, returns: np.ndarray) -> np.ndarray:
    """1 / local variance. It ignores the shocks' signs, so it holds for the imitations too."""
    squares = shocks**2
    variance = 0.7 * smooth(squares, 10) + 0.29 * smooth(squares, 80) + 0.01 * squares.mean()
    return 1 / (variance + OWN * squares + 1e-12 * np.mean(returns**2))
