"""The paper's synthetic bubble: as its Figure 2 draws it, and as its section 4.2.1 builds it."""

from itertools import product

import numpy as np
import pandas as pd

from ..model import lppls
from . import panels

# From functions_lagrange.py in github.com/jgerlach93/AllFunctions, commit 2307f40e, which appears
# to be the first author's code. Its tc is 404.3 on its own clock. Here time is in days from
# DRAWN_START. That date, and which of the two waves is the cosine, are read from the drawing.
DRAWN_START = pd.Timestamp("1911-08-24")
DRAWN = {
    "tc": 504.3,
    "m": 0.748203,
    "omega": 6.226502,
    "A": 1.762818,
    "B": -7.263146e-4,
    "C1": 9.401988e-5,
    "C2": 8.613132e-5,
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
    """The simulated prices that the paper's Figures 2 and 3 draw, with noise of our own.

    Parameters
    ----------
    seed
        The seed of the noise.
    noise
        The standard deviation of the white noise in ln P. The default is the drawing's.

    Returns
    -------
    pandas.Series
        A price on each of 1,200 days. The last 600, from `DRAWN_START`, are the LPPLS model with
        the parameters `DRAWN`. The first 600 are the same points, shrunk and turned upside down.

    Examples
    --------
    >>> str(drawn_bubble(noise=0).idxmax().date())  # the peak is at tc
    '1913-01-09'
    """
    bubble = lppls(np.arange(600), **DRAWN) + np.random.default_rng(seed).normal(0, noise, 600)
    log_price = np.concatenate([2.2834 - 0.33542 * bubble, bubble])
    return pd.Series(np.exp(log_price), pd.date_range("1910-01-01", periods=1200), name="synthetic")


def mirrored_bubble(seed: int = 0, noise: float = 0.03 * 0.03) -> pd.Series:
    """The simulated prices that the paper's text describes (section 4.2.1).

    Parameters
    ----------
    seed
        The seed of the noise.
    noise
        The standard deviation of the white noise in ln P. `NOISE` has the text's two readings.

    Returns
    -------
    pandas.Series
        Two prices a day: 1,100 points of the LPPLS model with `PARAMETERS` after `START`, and
        before it the first 500 of them, mirrored in time.

    Examples
    --------
    >>> prices = mirrored_bubble()
    >>> len(prices[:START]), len(prices[START:])
    (501, 1101)
    """
    t = np.arange(1101)
    log_price = lppls(t, **PARAMETERS) + np.random.default_rng(seed).normal(0, noise, len(t))
    steps = np.arange(-500, 1101)
    dates = START + pd.Index(steps * STEP)
    return pd.Series(np.exp(log_price[np.abs(steps)]), dates, name="synthetic")


def errors(seeds: range, protocols: panels.Protocols | None = None) -> pd.DataFrame:
    """Date `mirrored_bubble` with both costs, for each reading of its noise.

    Parameters
    ----------
    seeds
        One series is simulated for each seed and each reading.
    protocols
        The protocol for each t2. The default is the published one, at the dates of Figure 3.

    Returns
    -------
    pandas.DataFrame
        For each ``noise``, ``seed``, ``t2`` and ``cost``, the ``error``: the number of days from
        the true start to that cost's minimum, which is negative if the estimate is early.
    """
    protocols = protocols or panels.protocols("synthetic", "published")
    rows = []
    for (name, noise), seed in product(NOISE.items(), seeds):
        for t2, result in panels.scan_each(mirrored_bubble(seed, noise), protocols).items():
            for cost, tau in (("χ²np", result.tau_np), ("χ²λ", result.tau)):
                rows.append((name, seed, t2, cost, (tau - START).days))
    return pd.DataFrame(rows, columns=["noise", "seed", "t2", "cost", "error"])
