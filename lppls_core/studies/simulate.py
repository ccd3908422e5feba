"""Simulated prices with a known answer: planted bubbles, and markets with no bubble."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.signal import lfilter

from ..method.model import lppls

ROWS = 1600  # all that the stated protocol scans
DAILY = 0.01  # the scale of every kind of noise, in ln P
PERSISTENCE = 0.95  # AR(1) coefficient of the persistent noise
NOISES, LEAD_INS = ("white", "persistent"), ("mirrored", "random walk")
MATURITIES = (0.6, 0.8, 0.95)  # (t2 − start) / (tc − start)
CELLS = list(product(NOISES, LEAD_INS, MATURITIES))
MARKETS = ("random walk", "GARCH", "GARCH with leverage")


@dataclass(frozen=True, eq=False)
class Planted:
    prices: np.ndarray
    start: int
    noise: str
    lead_in: str
    maturity: float


def planted(seed: int) -> Planted:
    """A bubble that starts 300 to 1,200 rows before the last. Seeds cycle through `CELLS`.

    Its trend in ln P gains 0.5 to 1.2 by then, like most of the paper's real episodes. A mirrored
    lead-in is the bubble's curve run backwards, with fresh noise. Earlier rows are a random walk.
    """
    noise, lead_in, maturity = CELLS[seed % len(CELLS)]
    rng = np.random.default_rng([1, seed])
    age = int(rng.integers(300, 1201))
    start, tc = ROWS - 1 - age, age / maturity
    m, omega, phase = rng.uniform(0.2, 0.8), rng.uniform(6.5, 12.5), rng.uniform(0, 2 * np.pi)
    b = -rng.uniform(0.5, 1.2) / (tc**m - (tc - age) ** m)
    c = b * m / omega * rng.uniform(0.5, 1.0)  # a damping of 1 to 2
    first = max(start - age, 0) if lead_in == "mirrored" else start
    t = np.abs(np.arange(first, ROWS) - start)
    memory = PERSISTENCE if noise == "persistent" else 0
    errors = lfilter([1], [1, -memory], rng.normal(0, DAILY, 200 + len(t)))[200:]
    curve = lppls(t, tc, m, omega, 8, b, c * np.cos(phase), c * np.sin(phase)) + errors
    walk = curve[0] + rng.normal(0, DAILY, first).cumsum()[::-1]
    return Planted(np.exp(np.concatenate([walk, curve])), start, noise, lead_in, maturity)


def bubble_free(seed: int) -> tuple[np.ndarray, str]:
    """Prices with a steady drift of 0 to 20% a year, and their kind. Seeds cycle through `MARKETS`.

    Both GARCH(1, 1) kinds have Student shocks (6 degrees of freedom) and a persistence of 0.98.
    With leverage (the GJR form), only falls raise the variance.
    """
    kind = MARKETS[seed % len(MARKETS)]
    rng = np.random.default_rng([2, seed])
    drift = rng.uniform(0, 0.2) / 252
    if kind == "random walk":
        returns = rng.standard_normal(ROWS)
    else:
        returns, variance = rng.standard_t(6, 500 + ROWS) / np.sqrt(1.5), 1.0
        for i in range(len(returns)):
            returns[i] *= np.sqrt(variance)
            weight = 0.08 if kind == "GARCH" else 0.16 * (returns[i] < 0)
            variance = 0.02 + weight * returns[i] ** 2 + 0.9 * variance
    return np.exp(7 + np.cumsum(drift + DAILY * returns[-ROWS:])), kind
