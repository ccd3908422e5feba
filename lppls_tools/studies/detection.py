"""The power and the false alarms of the test for a bubble, beside Phillips–Shi–Yu's.

Each study maps a seed to a row, and `montecarlo` runs them.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import ttest_1samp

from ..evidence.bootstrap import p_value
from ..evidence.bubble_test import TAIL_SCALE, bubble_test
from ..evidence.psy import psy_statistic
from . import simulate

Row = dict[str, Any]

# Observations a year, observations, and the standard deviation of a return.
SAMPLINGS = {
    "daily": (252, simulate.ROWS, 0.01),
    "short daily": (252, 60, 0.01),
    "monthly": (12, 240, 0.006),
    "quarterly": (4, 80, 0.015),
    "yearly": (1, 25, 0.05),
}
MARKETS = ("steady drift", "GARCH", "GARCH with leverage", "volatility jump", "fall, then flat")
# In these released names of markets, "momentum" is the returns' autocorrelation.
AUTOCORRELATIONS = {
    "momentum 0.6": 0.6,
    "momentum 0.9": 0.9,
    "momentum 0.95": 0.95,
    "noisy momentum": 0.9,
}
NULLS = [(kind, sampling) for kind in (*MARKETS, *AUTOCORRELATIONS) for sampling in SAMPLINGS]
NULLS += [("season", sampling) for sampling in ("daily", "monthly", "quarterly")]
NULLS += [("flat, fall, flat", sampling) for sampling in ("daily", "monthly", "quarterly")]


def no_bubble(kind: str, sampling: str, seed: int) -> np.ndarray:
    """Log prices with no bubble at the last row, and a drift of up to 20% a year unless flat."""
    rng = np.random.default_rng([6, seed])
    yearly, rows, deviation = SAMPLINGS[sampling]
    rho = AUTOCORRELATIONS.get(kind, 0)
    noise = lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal(200 + rows))[200:]
    drift = rng.uniform(0, 0.2) / yearly
    if "GARCH" in kind:
        noise = simulate.garch(rng, "leverage" in kind)[:rows]
    elif kind == "volatility jump":
        noise[int(rows * rng.uniform(0.3, 0.9)) :] *= rng.choice([1 / 3, 3])
    elif kind == "noisy momentum":
        noise += rng.normal(0, 0.5, rows)
    elif kind == "season":  # a yearly swing of 1.5 yearly standard deviations, and a strong month
        phase = (np.arange(rows) / yearly + rng.random()) % 1
        noise += (5 * np.sin(2 * np.pi * phase) + 5 * (phase < 1 / 12)) / np.sqrt(yearly)
    elif "fall" in kind:  # of 1 to 3 standard deviations of the whole series
        end = int(rows * rng.uniform(0.5, 0.87))
        start = 0 if kind == "fall, then flat" else end - int(rows * rng.uniform(0.04, 0.3))
        drift = 0
        size = rng.uniform(1, 3) * np.sqrt(rows)
        noise[start:end] -= size / (end - start)
    return np.cumsum(drift + deviation * noise)


def _verdicts(y: np.ndarray, yearly: float | None, seed: int) -> Row:
    """The three p-values. The trivial one asks only whether the last half rose or fell."""
    evidence = bubble_test(y, yearly, seed)
    trivial = ttest_1samp(np.diff(y[len(y) // 2 :]), 0).pvalue
    return {"p_value": evidence.p_value, "psy_p_value": evidence.psy_p_value, "trivial_p": trivial}


def false_alarms(seed: int, series: int = 500) -> Row:
    """How many of many series of one of the `NULLS` each test flags, and how many of p are tiny."""
    kind, sampling = NULLS[seed % len(NULLS)]
    seeds = range(seed * series, (seed + 1) * series)
    yearly = SAMPLINGS[sampling][0]
    p = pd.DataFrame([_verdicts(no_bubble(kind, sampling, k), yearly, k) for k in seeds])
    flagged = dict(zip(("test", "psy", "trivial"), (p <= 0.05).sum(), strict=True))
    tail = {f"below_1e-{k}": (p["p_value"] <= 10.0**-k).sum() for k in (2, 3, 4)}
    return {"seed": seed, "kind": kind, "sampling": sampling, "series": series} | flagged | tail


def tail(seed: int, draws: int = 100_000) -> Row:
    """How many further bootstrap samples get a tiny p-value, judged by the first 199."""
    kind = MARKETS[seed % 4]
    statistics = bubble_test(no_bubble(kind, "monthly", seed), 12, seed, 199 + draws).surrogates
    largest = np.sort(statistics[199:])[-draws // 20 :]
    p = np.array([p_value(own, statistics[:199], TAIL_SCALE) for own in largest])
    counts = {f"below_1e-{k}": (p <= 10.0**-k).sum() for k in (2, 3, 4, 5)}
    return {"seed": seed, "kind": kind, "draws": draws} | counts


def power(seed: int) -> Row:
    """The p-values of a bubble in one of the 16 families."""
    bubble = simulate.realistic(seed)
    design = {"seed": seed, "bubble": bubble.bubble, "lead_in": bubble.lead_in}
    return design | _verdicts(np.log(bubble.prices), 252, seed)


def power_elsewhere(seed: int) -> Row:
    """The same for kinds of bubble on which the test was not developed."""
    number, source = divmod(seed, 5)
    yearly = SAMPLINGS["daily"][0]
    if source < 3:
        bubble = simulate.unusual(3 * number + source)
        prices = bubble.prices
        kind = bubble.kind
    elif source == 3:
        prices = simulate.planted(number).prices
        kind = "idealised"
    else:
        sampling = simulate.HOUSING[number % len(simulate.HOUSING)][0]
        prices = simulate.housing(number).prices.to_numpy()
        kind = f"{sampling} house prices"
        yearly = SAMPLINGS[sampling][0]
    return {"seed": seed, "kind": kind} | _verdicts(np.log(prices), yearly, seed)


def beside_exuber(seed: int) -> Row:
    """The Phillips–Shi–Yu statistic at the last row, by this package and by `pyexuber`."""
    y = np.log(simulate.realistic(seed).prices[-(50 + seed % 40 * 10) :])
    theirs = import_module("exuber").radf(y).bsadf[-1, 0]
    return {"seed": seed, "rows": len(y), "ours": float(psy_statistic(y)), "pyexuber": theirs}


STUDIES: dict[str, tuple[Callable[[int], Row], int]] = {
    "test_power": (power, 2400),
    "test_power_elsewhere": (power_elsewhere, 900),
    "test_false_alarms": (false_alarms, len(NULLS)),
    "test_tail": (tail, 20),
    "test_exuber": (beside_exuber, 40),
}
