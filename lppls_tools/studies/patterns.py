"""How often the answer says "accelerating" of simulated rises whose shape is known.

Each of `SHAPES` is planted in each of `SETTINGS`, and `montecarlo` runs the study. The rule was
developed on other seeds, with normally distributed shocks and no dates, and never on GARCH noise,
on a season or after an earlier boom. Of the shapes in `HELD_OUT`, it saw only one nearly noiseless
LPPLS curve.

A second study, of `climbing` prices, asks how often the words fit a speed-up that anyone can see.
"""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from lppls_core.model import lppls

from ..inception import diagnose
from . import simulate
from .detection import Row

SHAPES = {  # each shape of the rise, and the kind of rise that it is
    "exponential drift": "accelerating",
    "linear drift": "accelerating",
    "power law": "accelerating",
    "LPPLS": "accelerating",
    "constant drift": "steady",
    "falling drift": "slowing",
    "decaying drift": "slowing",
    "full rebound": "rebound",
    "partial rebound": "rebound",
}
HELD_OUT = ("power law", "LPPLS", "decaying drift", "partial rebound")
SETTINGS = ("plain", "daily", "monthly")
LEAD_INS = ("flat", "drifting", "falling", "earlier crash")
CELLS = list(product(SETTINGS, SHAPES))
EACH = 100  # series in a cell
PLAIN_VOLATILITY = 0.16  # a year
PLAIN_AGE = 500
MONTHS = 241
CLIMBS: dict[str, Callable[[np.ndarray], np.ndarray]] = {  # the growth rate's path from 0 to 1
    "straight line": lambda time: time,
    "square root": np.sqrt,
    "parabola": np.square,
    "one step": lambda time: np.heaviside(time - 0.5, 0),
}


def planted(seed: int) -> tuple[pd.Series, Row]:
    """Prices that end in a rise, and what was planted in them. Seeds cycle through `CELLS`.

    The plain setting is a flat random walk, which then rises 2.5-fold or rebounds from a halving.
    In the others, the rise is 3.5 to 9 standard deviations of a random walk of its length.
    """
    setting, shape = CELLS[seed % len(CELLS)]
    rng = np.random.default_rng([11, seed])
    rebound = SHAPES[shape] == "rebound"
    noise, deviation = _noise(rng, setting)
    if setting == "plain":
        age = PLAIN_AGE
        gain = np.log(2 if rebound else 2.5)
        lead_in = "flat"
    else:
        age = int(len(noise) * rng.uniform(0.1, 0.6))
        gain = rng.uniform(3.5, 9) * deviation * np.sqrt(age)
        lead_in = str(rng.choice(LEAD_INS))
    if rebound:
        lead_in = "crash"
    before = _lead_in(rng, lead_in, len(noise) - age, gain)
    if shape == "partial rebound":
        gain *= rng.uniform(0.6, 0.9)
    steps = _steps(rng, shape, age)
    returns = noise + np.append(before, gain * steps / steps.sum())
    dates = pd.date_range("2000", periods=len(noise), freq="MS" if setting == "monthly" else "B")
    design = {"setting": setting, "kind": SHAPES[shape], "shape": shape, "lead_in": lead_in}
    return pd.Series(100 * np.exp(returns.cumsum()), dates), design | {"age": age}


def _noise(rng: np.random.Generator, setting: str) -> tuple[np.ndarray, float]:
    """Returns with no drift, and the standard deviation per root of time of their long sums."""
    if setting == "plain":
        deviation = PLAIN_VOLATILITY / np.sqrt(252)
        return rng.normal(0, deviation, simulate.ROWS), deviation
    shocks = simulate.garch(rng, bool(rng.integers(2)))
    if setting == "daily":
        deviation = rng.uniform(0.1, 0.5) / np.sqrt(252)
        return deviation * shocks, deviation
    deviation = rng.uniform(0.03, 0.2) / np.sqrt(12)
    autocorrelation = rng.choice([0, 0.3, 0.7])
    returns = lfilter([1 - autocorrelation], [1, -autocorrelation], shocks)[-MONTHS:]
    season = rng.choice([0, 0.5]) * np.sin(2 * np.pi * (np.arange(MONTHS) / 12 + rng.random()))
    return deviation * (returns + season), deviation


def _steps(rng: np.random.Generator, shape: str, age: int) -> np.ndarray:
    """The expected return in each row of the rise, up to a factor."""
    time = (np.arange(age) + 0.5) / age
    if shape == "exponential drift":
        return np.exp(rng.uniform(1.5, 3.5) * time)
    if shape == "linear drift":
        return time
    if shape == "falling drift":
        return 1 - rng.uniform(0.6, 1) * time
    if shape == "decaying drift":
        return np.exp(-rng.uniform(1, 2.5) * time)
    if shape in ("power law", "LPPLS"):
        tc = age / rng.uniform(0.9, 0.99)
        m = rng.uniform(0.2, 0.6)
        omega = rng.uniform(6.5, 12.5)
        size = m / omega * rng.uniform(0.5, 1) if shape == "LPPLS" else 0  # a damping of 1 to 2
        wave = size * np.exp(2j * np.pi * rng.random())
        return np.diff(lppls(np.arange(age + 1), tc, m, omega, 0, -1, wave.real, wave.imag))
    return np.ones(age)


def _lead_in(rng: np.random.Generator, kind: str, rows: int, gain: float) -> np.ndarray:
    """The expected return in each row before a rise of this size in ln P."""
    drift = np.zeros(rows)
    fall = int(rows * rng.uniform(0.1, 0.25))
    if kind == "crash":
        drift[-fall:] = -gain / fall
    elif kind == "earlier crash":  # a boom of a third of the size, its bust, and then a rest
        drift[: 2 * fall] = gain / 3 / (2 * fall)
        drift[2 * fall : 3 * fall] = -gain / 3 / fall
    elif kind != "flat":
        drift[:] = (1 if kind == "drifting" else -1) * rng.uniform(0.1, 0.3) * gain / rows
    return drift


def climbing(seed: int) -> tuple[pd.Series, Row]:
    """Monthly prices whose growth rate climbs from 1% to between 10% and 60%, or their inverse.

    There are 60 to 100 of them, and the noise of a return is 1% to 10% of the last growth rate.
    Seeds cycle through `CLIMBS`.
    """
    rng = np.random.default_rng([12, seed])
    shape = list(CLIMBS)[seed % len(CLIMBS)]
    months = int(rng.integers(60, 101))
    last = rng.uniform(0.1, 0.6)
    growth = 0.01 + (last - 0.01) * CLIMBS[shape](np.linspace(0, 1, months))
    returns = rng.normal(np.log1p(growth), last * 10 ** rng.uniform(-2, -1))
    sign = int(rng.choice([1, -1]))
    dates = pd.date_range("2000", periods=months, freq="MS")
    return pd.Series(100 * np.exp(sign * returns.cumsum()), dates), {"shape": shape, "sign": sign}


def measure(seed: int, draw: Callable[[int], tuple[pd.Series, Row]] = planted) -> Row:
    prices, design = draw(seed)
    result = diagnose(prices)
    found = {
        "p_value": float(f"{result.evidence.p_value:.3g}"),
        "pattern": result.pattern,
        "says_accelerating": "accelerating" in result.answer,
    }
    return {"seed": seed} | design | found


STUDIES: dict[str, tuple[Callable[[int], Row], int]] = {
    "patterns": (measure, EACH * len(CELLS)),
    "climbs": (partial(measure, draw=climbing), EACH * len(CLIMBS)),
}
