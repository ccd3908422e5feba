"""Simulated prices with a known answer: a bubble that starts at a planted row, or none."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from lppls_core.model import lppls

ROWS = 1600  # all that the stated protocol scans
DAILY = 0.01  # the scale of every kind of noise, in ln P
PERSISTENCE = 0.95  # AR(1) coefficient of the persistent noise
NOISES, LEAD_INS = ("white", "persistent"), ("mirrored", "random walk")
MATURITIES = (0.6, 0.8, 0.95)  # (t2 − start) / (tc − start)
CELLS = list(product(NOISES, LEAD_INS, MATURITIES))
MARKETS = ("random walk", "GARCH", "GARCH with leverage")
# The likelihood rule was developed without the last kind of bubble.
BUBBLES = ("LPPLS, reverting", "LPPLS, random walk", "growing drift", "explosive AR(1)")
FAMILIES = list(product(BUBBLES, ("flat", "drifting", "mirrored", "earlier crash")))
AGES = (200, 1200)  # the limits of a start's distance from the last row, in those families
UNUSUAL = {  # the limits of the age and of the rise; a steep bubble's drift grows 400-fold
    "young": ((40, 160), (0.2, 0.6)),
    "very old": ((1250, 1450), (0.5, 1.5)),
    "steep": (AGES, (0.5, 1.5)),
}
# For each sampling of house prices: rows a year, rows, and the deviation of a return.
SAMPLINGS = {"monthly": (12, 241, 0.005), "quarterly": (4, 121, 0.015)}
# The likelihood rule was developed without the averaged index.
HOUSING = list(product(SAMPLINGS, (0.0, 0.6, 0.9), ("plain", "seasonal", "averaged")))


class Planted(SimpleNamespace):
    """``prices``, the row of the bubble's ``start``, and the labels of the series' family.

    A daily bubble's ``tc`` is a row, or NaN for a kind that has no critical time.
    """


Realistic = Planted  # its name in release 78c4db8


def realistic(seed: int) -> Planted:
    """A bubble whose trend gains 0.5 to 1.5 in ln P, amid GARCH noise. Seeds cycle `FAMILIES`."""
    rng = np.random.default_rng([3, seed])
    age, rise = int(rng.integers(AGES[0], AGES[1] + 1)), rng.uniform(0.5, 1.5)
    return _daily(rng, *FAMILIES[seed % len(FAMILIES)], age, rise)


def unusual(seed: int) -> Planted:
    """A bubble that is younger, older or steeper than those of `realistic`."""
    kind = list(UNUSUAL)[seed % len(UNUSUAL)]
    bubble, lead_in = FAMILIES[seed // len(UNUSUAL) % len(FAMILIES)]
    rng, (ages, rises) = np.random.default_rng([4, seed]), UNUSUAL[kind]
    age, rise = int(rng.integers(*ages, endpoint=True)), rng.uniform(*rises)
    series = _daily(rng, "steep" if kind == "steep" else bubble, lead_in, age, rise)
    return Planted(kind=kind, **vars(series))


def _daily(rng: np.random.Generator, bubble: str, lead_in: str, age: int, rise: float) -> Planted:
    start, tc, t = ROWS - 1 - age, np.nan, np.linspace(0, 1, age + 1)
    shocks = rng.uniform(0.008, 0.014) * garch(rng)
    later = np.append(0, shocks[-age:])
    if bubble == "explosive AR(1)":  # in the price, which is held above a tenth of its first value
        trend = rise * t
        price = np.exp(trend) + lfilter([1], [1, -np.exp(rise / age)], later)
        path = np.log(np.maximum(price, 0.1))
    elif bubble in ("growing drift", "steep"):
        growth = np.log(400) if bubble == "steep" else rng.uniform(1, 3)
        trend = rise * np.expm1(growth * t) / np.expm1(growth)
        path = trend + later.cumsum()
    else:
        trend, tc = _lppls_trend(rng, age, rise)
        memory = rng.uniform(0.9, 0.98) if bubble == "LPPLS, reverting" else 1
        path = trend + lfilter([1], [1, -memory], later)
    before = np.cumsum(_lead_in_drift(rng, lead_in, start, trend) + shocks[:start])
    prices = np.exp(7 + np.concatenate([[0], before, before[-1] + path[1:]]))
    return Planted(prices=prices, start=start, bubble=bubble, lead_in=lead_in, tc=start + tc)


def housing(seed: int, inflation: float = 0) -> Planted:
    """A boom over the last 15% to 70% of smooth prices. Seeds cycle through `HOUSING`.

    The returns are AR(1) about a drift. A seasonal index adds a yearly wave to them. An averaged
    one is the mean of the last three rows, as repeat-sales indices are, and has sampling noise.
    """
    sampling, momentum, kind = HOUSING[seed % len(HOUSING)]
    rng, (yearly, rows, deviation) = np.random.default_rng([5, seed]), SAMPLINGS[sampling]
    age, rise = int(rows * rng.uniform(0.15, 0.7)), rng.uniform(0.4, 1.2)
    growing = np.exp(rng.uniform(0.5, 3) * np.linspace(0, 1, age))
    boom = np.diff(_lppls_trend(rng, age, 1)[0]) if rng.random() < 0.5 else growing / growing.sum()
    drift = np.append(np.full(rows - age, rng.uniform(-0.03, 0.02) / yearly), rise * boom)
    shocks = deviation * np.sqrt(1 - momentum**2) * rng.standard_t(6, 100 + rows) / np.sqrt(1.5)
    returns = drift + inflation / yearly + lfilter([1], [1, -momentum], shocks)[100:]
    if kind == "seasonal":
        returns += 1.5 * deviation * np.sin(2 * np.pi * (np.arange(rows) / yearly + rng.random()))
    y = returns.cumsum()
    if kind == "averaged":
        y = lfilter(np.ones(3) / 3, 1, y) + rng.normal(0, deviation / 5, rows)
    prices = pd.Series(100 * np.exp(y), pd.date_range("1990", None, rows, f"{12 // yearly}MS"))
    family = {"sampling": sampling, "momentum": momentum, "kind": kind}
    return Planted(prices=prices, start=rows - 1 - age, **family)


def _lppls_trend(rng: np.random.Generator, rows: int, rise: float) -> tuple[np.ndarray, float]:
    """A curve from 0 to ``rise`` that has run 70% to 97% of its life, and its critical time."""
    tc, m, omega = rows / rng.uniform(0.7, 0.97), rng.uniform(0.2, 0.8), rng.uniform(6.5, 12.5)
    c = m / omega * rng.uniform(0.5, 1) * np.exp(2j * np.pi * rng.random())  # a damping of 1 to 2
    curve = lppls(np.arange(rows + 1), tc, m, omega, 0, -1, c.real, c.imag)
    return rise * (curve - curve[0]) / (curve[-1] - curve[0]), tc


def _lead_in_drift(rng: np.random.Generator, kind: str, rows: int, trend: np.ndarray) -> np.ndarray:
    """The expected step of ln P in each row before a bubble with this trend."""
    if kind == "earlier crash":  # a bubble, the loss of most of its gain, and then a rest
        gain, fall = rng.uniform(0.4, 1), int(rng.integers(30, rows // 4))
        climb = np.diff(_lppls_trend(rng, int(rng.integers(200, 600)), gain)[0])
        crash = np.full(fall, -gain * rng.uniform(0.6, 1) / fall)
        latest = np.concatenate([climb, crash, np.zeros(rng.integers(rows // 3))])
    elif kind == "drifting":
        latest = np.full(rows, rng.uniform(-0.15, 0.1) / 252)
    else:
        latest = -np.diff(trend)[::-1] if kind == "mirrored" else np.zeros(1)
    return np.append(np.zeros(rows), latest)[-rows:]


def garch(rng: np.random.Generator, leverage: bool = False) -> np.ndarray:
    """`ROWS` GARCH(1, 1) returns of variance 1, with Student shocks and a persistence of 0.98.

    With leverage (the GJR form), only falls raise the variance.
    """
    returns, variance = rng.standard_t(6, 500 + ROWS) / np.sqrt(1.5), 1.0
    for i in range(len(returns)):
        returns[i] *= np.sqrt(variance)
        weight = 0.16 * (returns[i] < 0) if leverage else 0.08
        variance = 0.02 + weight * returns[i] ** 2 + 0.9 * variance
    return returns[-ROWS:]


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
    prices = np.exp(np.concatenate([walk, curve]))
    return Planted(prices=prices, start=start, noise=noise, lead_in=lead_in, maturity=maturity)


def bubble_free(seed: int) -> tuple[np.ndarray, str]:
    """Prices with a steady drift of 0 to 20% a year, and their kind. Seeds cycle `MARKETS`."""
    kind, rng = MARKETS[seed % len(MARKETS)], np.random.default_rng([2, seed])
    drift = rng.uniform(0, 0.2) / 252
    returns = rng.standard_normal(ROWS) if kind == "random walk" else garch(rng, "leverage" in kind)
    return np.exp(7 + np.cumsum(drift + DAILY * returns)), kind
