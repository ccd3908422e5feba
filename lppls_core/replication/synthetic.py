"""The paper's synthetic bubble: as its Figure 2 draws it, and as its section 4.2.1 builds it."""

import numpy as np
import pandas as pd

from ..model import lppls

# Measured from the drawing. Time is in days from DRAWN_START.
DRAWN_START = pd.Timestamp("1911-08-24")
DRAWN = {
    "tc": 504.43,
    "m": 0.749,
    "omega": 6.241,
    "A": 1.76278,
    "B": -7.2e-4,
    "C1": 8.67e-5,
    "C2": 9.39e-5,
}

# Given in the text. Time is in steps from START.
START = pd.Timestamp("1911-07-01")
STEP = pd.Timedelta(hours=12)  # 1,100 points reach January 1913 only at two a day
PARAMETERS = {
    "tc": 1194,
    "m": 0.44,
    "omega": 6.5,
    "A": 1.8259,
    "B": -0.0094,
    "C1": -1e-4,
    "C2": 5e-4,
}
NOISE = {"0.03 × 0.03": 0.03 * 0.03, "0.03": 0.03}  # the two readings of "σ ε(t)"


def drawn_bubble(seed: int = 0, noise: float = 0.001) -> pd.Series:
    """Simulated prices: 600 days of bubble from `DRAWN_START`, after the same days upside down."""
    bubble = lppls(np.arange(600), **DRAWN) + np.random.default_rng(seed).normal(0, noise, 600)
    log_price = np.concatenate([2.2834 - 0.33542 * bubble, bubble])
    return pd.Series(np.exp(log_price), pd.date_range("1910-01-01", periods=1200), name="synthetic")


def mirrored_bubble(seed: int = 0, noise: float = 0.03 * 0.03) -> pd.Series:
    """Simulated prices: 1,100 points of bubble after `START`, and 500 mirrored before it."""
    t = np.arange(1101)
    log_price = lppls(t, **PARAMETERS) + np.random.default_rng(seed).normal(0, noise, len(t))
    steps = np.arange(-500, 1101)
    dates = START + pd.Index(steps * STEP)
    return pd.Series(np.exp(log_price[np.abs(steps)]), dates, name="synthetic")
