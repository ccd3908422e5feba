"""What prices do without a bubble: a drift, a season, autocorrelation and changing volatility.

The equation numbers are those of docs/evidence.md.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

MAX_AUTOCORRELATION = 0.98  # that of the smoothest monthly house prices
LEAST_YEARS = 3  # in fewer, a season cannot be told from a bubble
HARMONICS = 6  # enough for each month to have a drift of its own
STUDENT_DEGREES = 6  # of freedom of the shocks' distribution; typical of daily returns
# A local variance blends a near and a far moving average, of these widths, with the overall mean.
NEAR_WIDTH = 10
FAR_WIDTH = 80
NEAR_SHARE = 0.7
FAR_SHARE = 0.29
OVERALL_SHARE = 0.01
DRIFT_WIDTH = 30  # of the moving average from which `local_variance` measures deviations
KERNEL_REACH = 4  # a moving average is cut off at so many widths
VARIANCE_FLOOR = 1e-10  # times the mean squared return, for a model that fits exactly


def moving_average(values: np.ndarray, width: float) -> np.ndarray:
    """The Gaussian moving average of equation 3. The series is mirrored at both ends."""
    kernel = _gaussian_kernel(width)
    reach = len(kernel) // 2
    there_and_back = np.concatenate([values, values[::-1]])
    padded = there_and_back.take(np.arange(-reach, len(values) + reach), mode="wrap")
    return np.convolve(padded, kernel, "valid")


@lru_cache(maxsize=8)
def _gaussian_kernel(width: float) -> np.ndarray:
    reach = int(KERNEL_REACH * width)
    heights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return heights / heights.sum()


def blended_variance(squares: np.ndarray, overall: float) -> np.ndarray:
    """A variance from the nearest squares, steadied by farther ones and kept above zero (4)."""
    near = moving_average(squares, NEAR_WIDTH)
    far = moving_average(squares, FAR_WIDTH)
    return NEAR_SHARE * near + FAR_SHARE * far + OVERALL_SHARE * overall


def squared_deviations(returns: np.ndarray) -> np.ndarray:
    """The square of each return's distance from the local drift."""
    return (returns - moving_average(returns, DRIFT_WIDTH)) ** 2


def local_variance(y: np.ndarray) -> np.ndarray:
    """The variance of the return that follows each log price. The last one is a repeat."""
    returns = np.diff(y)
    variance = blended_variance(squared_deviations(returns), np.mean(returns**2))
    return np.append(variance, variance[-1])


@dataclass(frozen=True, eq=False)
class SteadyMarket:
    """The null model (1), fitted to n returns.

    Attributes
    ----------
    returns, season
        r and s, of shape (n,).
    calendar
        The k regressors c that the BIC kept, of shape (n, k).
    autocorrelation
        ρ, the AR(1) coefficient of the returns.
    shocks, weights
        ε and w, of shape (n − 1,), since the first return has none before it.
    """

    returns: np.ndarray
    calendar: np.ndarray
    season: np.ndarray
    autocorrelation: float
    shocks: np.ndarray
    weights: np.ndarray

    @classmethod
    def fit(cls, returns: np.ndarray, rows_per_year: float | None) -> "SteadyMarket":
        """Fit by weighted least squares, with as many harmonics of a year as the BIC allows."""
        full_calendar = calendar_columns(len(returns), rows_per_year)
        _, first_shocks = _regress(returns, full_calendar, np.ones(len(returns) - 1))
        first_weights = shock_weights(first_shocks, returns)
        calendar = _chosen_by_bic(returns, full_calendar, first_weights)
        autocorrelation, shocks = _regress(returns, calendar, first_weights)
        weights = shock_weights(shocks, returns)
        return cls(returns, calendar, _season(returns, calendar), autocorrelation, shocks, weights)


def calendar_columns(count: int, rows_per_year: float | None) -> np.ndarray:
    """A constant, and a cosine and a sine at each harmonic of the year (2), for so many returns."""
    columns = [np.ones(count)]
    if rows_per_year is not None and count >= LEAST_YEARS * rows_per_year:
        waves = min(round(rows_per_year) - 1, 2 * HARMONICS)
        for wave in range(waves):
            harmonic = wave // 2 + 1
            angle = 2 * np.pi * np.arange(count) * harmonic / rows_per_year
            columns.append(np.sin(angle) if wave % 2 else np.cos(angle))
    return np.array(columns).T


def shock_weights(shocks: np.ndarray, returns: np.ndarray) -> np.ndarray:
    """One over the local variance, and less for an outlier (5).

    The shocks' signs play no part, so these weights also suit every wild-bootstrap sample.
    """
    squares = shocks**2
    overall = squares.mean() + VARIANCE_FLOOR * np.mean(returns**2)
    return 1 / (blended_variance(squares, overall) + squares / STUDENT_DEGREES)


def bounded_autocorrelation(
    now_before: np.ndarray, before_before: np.ndarray, least: float = -MAX_AUTOCORRELATION
) -> np.ndarray:
    """The least-squares ρ within its bounds, from Σ r[t] r[t−1] and Σ r[t−1]²."""
    unbounded = now_before / np.maximum(before_before, 1e-300)
    return np.minimum(np.maximum(unbounded, least), MAX_AUTOCORRELATION)


def _regress(
    returns: np.ndarray, calendar: np.ndarray, weights: np.ndarray
) -> tuple[float, np.ndarray]:
    """The autocorrelation and the shocks of equation 1, by weighted least squares.

    The calendar is first taken out of each return and of the one before it (Frisch–Waugh–Lovell),
    which leaves a regression with one coefficient, so that it is easy to keep within bounds.
    """
    regressors = calendar[1:].T
    pairs = np.array([returns[1:], returns[:-1]])
    weighted = weights * regressors
    coefficients = np.linalg.solve(weighted @ regressors.T, weighted @ pairs.T)
    now, before = pairs - np.dot(coefficients.T, regressors)
    autocorrelation = float(bounded_autocorrelation(weights @ (now * before), weights @ before**2))
    return autocorrelation, now - autocorrelation * before


def _chosen_by_bic(returns: np.ndarray, calendar: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The first k columns of the calendar, where k minimises the BIC (6)."""
    m = len(weights)

    def criterion(k: int) -> float:
        """exp(BIC / m), which unlike the BIC is finite for an exact fit."""
        _, shocks = _regress(returns, calendar[:, :k], weights)
        return weights @ shocks**2 * m ** (k / m)

    most = calendar.shape[1]
    if most == 1:
        return calendar
    whole_harmonics = range(1, most, 2)
    return calendar[:, : min([*whole_harmonics, most], key=criterion)]


def _season(returns: np.ndarray, calendar: np.ndarray) -> np.ndarray:
    """The waves' part of the ordinary regression of the returns on the calendar (7)."""
    coefficients = np.linalg.lstsq(calendar, returns, rcond=None)[0]
    return calendar[:, 1:] @ coefficients[1:]
