"""Simulated prices with a known answer: a bubble that starts at a planted row.

The committed tables in data/montecarlo/ depend on the order in which random numbers are drawn here.
"""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from lppls_core.model import lppls

ROWS = 1600  # all that the stated protocol scans
TRADING_DAYS = 252  # in a year
DAILY = 0.01  # the scale of every kind of noise, in ln P

# The idealised bubbles of `planted`.
PERSISTENCE = 0.95  # AR(1) coefficient of the persistent noise
NOISES = ("white", "persistent")
LEAD_INS = ("mirrored", "random walk")
MATURITIES = (0.6, 0.8, 0.95)  # (t2 − start) / (tc − start)
CELLS = list(product(NOISES, LEAD_INS, MATURITIES))

# The families of `realistic`. The recommended rule was developed without the last kind of bubble.
BUBBLES = ("LPPLS, reverting", "LPPLS, random walk", "growing drift", "explosive AR(1)")
FAMILIES = list(product(BUBBLES, ("flat", "drifting", "mirrored", "earlier crash")))
AGES = (200, 1200)  # the limits of a start's distance from the last row

UNUSUAL = {  # the limits of the age, and of the trend's rise in ln P
    "young": ((40, 160), (0.2, 0.6)),
    "very old": ((1250, 1450), (0.5, 1.5)),
    "steep": (AGES, (0.5, 1.5)),
}
STEEP_GROWTH = 400  # a steep bubble's last drift over its first

# For each sampling of house prices: rows a year, rows, and the standard deviation of a return.
SAMPLINGS = {"monthly": (12, 241, 0.005), "quarterly": (4, 121, 0.015)}
# Sampling, autocorrelation and kind. The recommended rule was developed without the last kind.
HOUSING = list(product(SAMPLINGS, (0.0, 0.6, 0.9), ("plain", "seasonal", "averaged")))

FREEDOM = 6  # the degrees of freedom of shocks from Student's t distribution
STUDENT_DEVIATION = np.sqrt(FREEDOM / (FREEDOM - 2))


class Planted(SimpleNamespace):
    """``prices``, the row of the bubble's ``start``, and the labels of the series' family.

    A daily bubble's ``tc`` is a row, or NaN for a kind that has no critical time.
    """


def realistic(seed: int) -> Planted:
    """Simulate 1,600 daily prices that end in a bubble, whose start is known.

    The bubble is 200 to 1,200 trading days old, and its trend gains 0.5 to 1.5 in ln P. The shocks
    come in calm and stormy spells (`garch`). Notebook 10 describes the sixteen families.

    Parameters
    ----------
    seed
        It draws the series, and consecutive seeds cycle through the `FAMILIES`.

    Returns
    -------
    Planted
        The ``prices``, the position of the bubble's ``start`` among them, and the kinds of
        ``bubble`` and ``lead_in``.

    Examples
    --------
    >>> series = realistic(72)
    >>> len(series.prices), series.bubble, series.lead_in
    (1600, 'growing drift', 'flat')
    """
    rng = np.random.default_rng([3, seed])
    bubble, lead_in = FAMILIES[seed % len(FAMILIES)]
    age = int(rng.integers(AGES[0], AGES[1] + 1))
    rise = rng.uniform(0.5, 1.5)
    return _daily(rng, bubble, lead_in, age, rise)


def unusual(seed: int) -> Planted:
    """A bubble that is younger, older or steeper than those of `realistic`."""
    rng = np.random.default_rng([4, seed])
    kind = list(UNUSUAL)[seed % len(UNUSUAL)]
    bubble, lead_in = FAMILIES[seed // len(UNUSUAL) % len(FAMILIES)]
    ages, rises = UNUSUAL[kind]
    age = int(rng.integers(*ages, endpoint=True))
    rise = rng.uniform(*rises)
    series = _daily(rng, "steep" if kind == "steep" else bubble, lead_in, age, rise)
    return Planted(kind=kind, **vars(series))


def _daily(rng: np.random.Generator, bubble: str, lead_in: str, age: int, rise: float) -> Planted:
    start = ROWS - 1 - age
    volatility = rng.uniform(0.008, 0.014)
    shocks = volatility * garch(rng)
    trend, path, tc = _bubble(rng, bubble, rise, np.append(0, shocks[-age:]))
    before = np.cumsum(_lead_in_drift(rng, lead_in, start, trend) + shocks[:start])
    prices = np.exp(7 + np.concatenate([[0], before, before[-1] + path[1:]]))
    return Planted(prices=prices, start=start, bubble=bubble, lead_in=lead_in, tc=start + tc)


def _bubble(
    rng: np.random.Generator, kind: str, rise: float, shocks: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """The trend of ln P from the start on, the same with these shocks, and tc or else NaN."""
    age = len(shocks) - 1
    t = np.linspace(0, 1, age + 1)
    if kind == "explosive AR(1)":  # in the price, which is held above a tenth of its first value
        trend = rise * t
        price = np.exp(trend) + _autoregression(shocks, np.exp(rise / age))
        return trend, np.log(np.maximum(price, 0.1)), np.nan
    if kind in ("growing drift", "steep"):
        growth = np.log(STEEP_GROWTH) if kind == "steep" else rng.uniform(1, 3)
        trend = rise * np.expm1(growth * t) / np.expm1(growth)
        return trend, trend + shocks.cumsum(), np.nan
    trend, tc = _lppls_trend(rng, age, rise)
    persistence = rng.uniform(0.9, 0.98) if kind == "LPPLS, reverting" else 1
    return trend, trend + _autoregression(shocks, persistence), tc


def housing(seed: int, inflation: float = 0) -> Planted:
    """A boom over the last 15% to 70% of smooth prices. Seeds cycle through `HOUSING`.

    The returns are AR(1) about a drift, and the label ``momentum`` is their autocorrelation. A
    seasonal index adds a yearly wave to them. An averaged one is the mean of the last three rows,
    as repeat-sales indices are, and has sampling noise.
    """
    rng = np.random.default_rng([5, seed])
    sampling, autocorrelation, kind = HOUSING[seed % len(HOUSING)]
    yearly, rows, deviation = SAMPLINGS[sampling]
    age = int(rows * rng.uniform(0.15, 0.7))
    rise = rng.uniform(0.4, 1.2)

    growing = np.exp(rng.uniform(0.5, 3) * np.linspace(0, 1, age))
    boom = np.diff(_lppls_trend(rng, age, 1)[0]) if rng.random() < 0.5 else growing / growing.sum()
    lead_in = np.full(rows - age, rng.uniform(-0.03, 0.02) / yearly)
    drift = np.append(lead_in, rise * boom)

    burn_in = 100
    scale = deviation * np.sqrt(1 - autocorrelation**2)
    shocks = scale * rng.standard_t(FREEDOM, burn_in + rows) / STUDENT_DEVIATION
    returns = drift + inflation / yearly + _autoregression(shocks, autocorrelation)[burn_in:]
    if kind == "seasonal":
        returns += 1.5 * deviation * np.sin(2 * np.pi * (np.arange(rows) / yearly + rng.random()))
    y = returns.cumsum()
    if kind == "averaged":
        y = lfilter(np.ones(3) / 3, 1, y) + rng.normal(0, deviation / 5, rows)

    dates = pd.date_range("1990", periods=rows, freq=f"{12 // yearly}MS")
    prices = pd.Series(100 * np.exp(y), dates)
    family = {"sampling": sampling, "momentum": autocorrelation, "kind": kind}
    return Planted(prices=prices, start=rows - 1 - age, **family)


def planted(seed: int) -> Planted:
    """An exact LPPLS curve that starts 300 to 1,200 rows before the last. Seeds cycle `CELLS`.

    Its trend in ln P gains 0.5 to 1.2 by then, like most of the paper's real episodes. A mirrored
    lead-in is the bubble's curve run backwards, with fresh noise. Earlier rows are a random walk.
    """
    rng = np.random.default_rng([1, seed])
    noise, lead_in, maturity = CELLS[seed % len(CELLS)]
    age = int(rng.integers(300, 1201))
    start = ROWS - 1 - age

    tc = age / maturity
    m = rng.uniform(0.2, 0.8)
    omega = rng.uniform(6.5, 12.5)
    phase = rng.uniform(0, 2 * np.pi)
    b = -rng.uniform(0.5, 1.2) / (tc**m - (tc - age) ** m)
    c = b * m / omega * rng.uniform(0.5, 1.0)  # a damping of 1 to 2

    first = max(start - age, 0) if lead_in == "mirrored" else start
    t = np.abs(np.arange(first, ROWS) - start)
    burn_in = 200
    shocks = rng.normal(0, DAILY, burn_in + len(t))
    errors = _autoregression(shocks, PERSISTENCE if noise == "persistent" else 0)[burn_in:]
    curve = lppls(t, tc, m, omega, 8, b, c * np.cos(phase), c * np.sin(phase)) + errors
    walk = curve[0] + rng.normal(0, DAILY, first).cumsum()[::-1]
    prices = np.exp(np.concatenate([walk, curve]))
    return Planted(prices=prices, start=start, noise=noise, lead_in=lead_in, maturity=maturity)


def garch(rng: np.random.Generator, leverage: bool = False) -> np.ndarray:
    """`ROWS` GARCH(1, 1) returns of variance 1, with Student shocks and a persistence of 0.98.

    With leverage (the GJR form), only falls raise the variance.
    """
    burn_in = 500
    returns = rng.standard_t(FREEDOM, burn_in + ROWS) / STUDENT_DEVIATION
    variance = 1.0
    for i in range(len(returns)):
        returns[i] *= np.sqrt(variance)
        weight = 0.16 * (returns[i] < 0) if leverage else 0.08
        variance = 0.02 + weight * returns[i] ** 2 + 0.9 * variance
    return returns[burn_in:]


def _autoregression(shocks: np.ndarray, coefficient: float) -> np.ndarray:
    """The AR(1) series in which each value is ``coefficient`` times the last, plus its shock."""
    return lfilter([1], [1, -coefficient], shocks)


def _lppls_trend(rng: np.random.Generator, rows: int, rise: float) -> tuple[np.ndarray, float]:
    """A curve from 0 to ``rise`` that has run 70% to 97% of its life, and its critical time."""
    tc = rows / rng.uniform(0.7, 0.97)
    m = rng.uniform(0.2, 0.8)
    omega = rng.uniform(6.5, 12.5)
    amplitude = m / omega * rng.uniform(0.5, 1)  # a damping of 1 to 2
    c = amplitude * np.exp(2j * np.pi * rng.random())
    curve = lppls(np.arange(rows + 1), tc, m, omega, 0, -1, c.real, c.imag)
    return rise * (curve - curve[0]) / (curve[-1] - curve[0]), tc


def _lead_in_drift(rng: np.random.Generator, kind: str, rows: int, trend: np.ndarray) -> np.ndarray:
    """The expected log return in each row before a bubble with this trend."""
    if kind == "earlier crash":  # a bubble, the loss of most of its gain, and then a rest
        gain = rng.uniform(0.4, 1)
        falling_rows = int(rng.integers(30, rows // 4))
        rising_rows = int(rng.integers(200, 600))
        climb = np.diff(_lppls_trend(rng, rising_rows, gain)[0])
        crash = np.full(falling_rows, -gain * rng.uniform(0.6, 1) / falling_rows)
        rest = np.zeros(rng.integers(rows // 3))
        latest = np.concatenate([climb, crash, rest])
    elif kind == "drifting":
        latest = np.full(rows, rng.uniform(-0.15, 0.1) / TRADING_DAYS)
    elif kind == "mirrored":
        latest = -np.diff(trend)[::-1]
    else:
        latest = np.zeros(rows)
    return np.append(np.zeros(rows), latest)[-rows:]
