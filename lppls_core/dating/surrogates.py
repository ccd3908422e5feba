"""Two kinds of imitation of a series: with no bubble, and with a bubble from a given start.

Series run backwards from t2, on the fitted scale.
"""

import numpy as np

AR_ORDER = 5
BLOCK = 60  # rows


def without_bubble(y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A random walk with y's drift, whose steps are y's own about that drift, with random signs.

    Every step keeps its size and its date, so volatility clusters exactly as in the data.
    """
    steps = np.diff(y)
    drift = steps.mean()
    return y[0] + np.append(0, drift + (steps - drift) * rng.choice([-1, 1], len(steps))).cumsum()


def with_bubble(y: np.ndarray, curve: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The fitted ``curve`` plus new residuals in the latest rows, and a new lead-in before them."""
    n = len(curve)
    bubble = curve + _like_residuals(y[:n] - curve, rng)
    pool = np.diff(y[n - 1 :] if len(y) - n > 2 * BLOCK else y)
    starts = rng.integers(len(pool), size=(len(y) - n) // BLOCK + 1)
    steps = pool.take(starts[:, None] + np.arange(BLOCK), mode="wrap").ravel()[: len(y) - n]
    return np.concatenate([bubble, bubble[-1] + steps.cumsum()])


def _like_residuals(residuals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Residuals with the same autocorrelation: a fitted autoregression, fed resampled shocks."""
    from scipy.linalg import solve_toeplitz
    from scipy.signal import lfilter

    n, burn_in = len(residuals), 300
    moments = np.array([(residuals[k:] * residuals[: n - k]).sum() for k in range(AR_ORDER + 1)])
    if moments[0] == 0:
        return residuals
    polynomial = np.append(1, -solve_toeplitz(moments[:-1], moments[1:]))  # Yule–Walker
    shocks = lfilter(polynomial, [1], residuals)[AR_ORDER:]
    return lfilter([1], polynomial, rng.choice(shocks - shocks.mean(), burn_in + n))[burn_in:]
