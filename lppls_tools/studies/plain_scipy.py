"""The published protocol redone with NumPy and SciPy alone, as a check of the compiled search.

This module imports nothing from the project. It lays out its own windows, and finds its own λ.
"""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.stats import qmc

DESCENTS = 3  # from the best guesses in each window


def residuals(point: np.ndarray, age: np.ndarray, y: np.ndarray) -> np.ndarray:
    """What the best A, B, C1 and C2 leave of y, at the point (ln(tc − t2), m, ω)."""
    log_lead, m, omega = point
    log_time = np.log1p(age / np.exp(log_lead))  # ln(tc − t), less a constant
    wave = np.exp((m + 1j * omega) * log_time)
    design = np.column_stack([np.ones_like(y), np.abs(wave), wave.real, wave.imag])
    design /= np.abs(design).max(axis=0)
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


def scan(prices: pd.Series, t2: pd.Timestamp, longest_days: int, guesses: int) -> pd.Series:
    """χ²np by the window's length dt.

    Each window tries so many quasi-random guesses within the bounds, and descends from the best
    few and from the fit of the next shorter window. It then descends from the next longer one's.
    """
    lengths = np.linspace(30, longest_days, 60).astype(int)
    sampler = qmc.Halton(3, scramble=False)
    best: dict[int, tuple[float, np.ndarray]] = {}  # the RSS and the point, by dt
    previous: list[np.ndarray] = []
    for dt in [*lengths, *lengths[::-1]]:
        window = prices[t2 - pd.Timedelta(days=dt) : t2]
        age = (t2 - window.index).days.to_numpy()
        y = np.log(np.log(window.to_numpy()))
        low = np.array([np.log(0.5), -10, 1])
        high = np.array([np.log(20 * dt), 10, 60])
        starts = [np.clip(point, low, high) for point in previous]
        if dt not in best:
            tried = qmc.scale(sampler.random(guesses), low, high)
            costs = [np.sum(residuals(point, age, y) ** 2) for point in tried]
            starts += list(tried[np.argsort(costs)[:DESCENTS]])
        for start in starts:
            fit = least_squares(
                residuals, start, bounds=(low, high), args=(age, y), ftol=1e-4, gtol=None
            )
            if dt not in best or 2 * fit.cost < best[dt][0]:
                best[dt] = (2 * fit.cost, fit.x)
        previous = [best[dt][1]]
    return pd.Series({dt: rss / dt for dt, (rss, _) in best.items()})


def start_and_trend(costs: pd.Series, t2: pd.Timestamp) -> tuple[pd.Timestamp, float]:
    """τ and λ, from the costs that `scan` returns."""
    dt = costs.index.to_numpy()
    lam = float(dt @ costs / (dt @ dt))
    return t2 - pd.Timedelta(days=(costs - lam * dt).idxmin()), lam
