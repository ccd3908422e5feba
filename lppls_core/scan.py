"""Scan the nested windows that end at t2 (section 4.2): lay them out, and fit them all."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from . import validation
from .clock import Clock
from .prices.dates import DAY, Label, label_text
from .prices.series import check_prices
from .protocol import CLOCKS, FEWEST_ROWS, Protocol
from .regularisation import FEWEST_WINDOWS
from .window_fits import PARAMETERS, WindowFits


class TooShort(ValueError):
    """The series does not reach back as far as the shortest windows."""


@dataclass(frozen=True, eq=False)
class Sample:
    """What a scan sees. ``age`` (t2 − t) and ``y`` (the fitted series) run backwards from t2."""

    prices: pd.Series
    clock: Clock
    age: np.ndarray
    y: np.ndarray
    lengths: np.ndarray


def reach(past: pd.Series, t2: Label, protocol: Protocol) -> float:
    """The longest window that the data allow."""
    if protocol.clock == "rows":
        return len(past) - 1
    if not isinstance(past.index, pd.DatetimeIndex):
        raise ValueError("the calendar clock needs prices with dates; use clock='rows'")
    return (t2 - past.index[0]) / DAY


def take_sample(
    past: pd.Series, t2: Label, protocol: Protocol, fewest: int = FEWEST_WINDOWS
) -> Sample:
    """The rows in the protocol's longest window, or in the longest that the data allow."""
    wanted = protocol.lengths()
    available = reach(past, t2, protocol)
    if len(wanted) < fewest:
        raise ValueError(f"the protocol has {len(wanted)} window lengths; λ needs {fewest}")
    lengths = wanted[wanted <= available]
    if len(lengths) < fewest:
        raise TooShort(
            f"the series is too short: it reaches {available:g} {CLOCKS[protocol.clock]} back from "
            f"t2 = {label_text(t2)}, and the scan needs at least {wanted[fewest - 1]}"
        )
    if protocol.clock == "rows":
        prices = past.iloc[-1 - lengths[-1] :]
        t2 = past.index[-1]
        age = np.arange(len(prices), dtype=float)
    else:
        prices = past[past.index >= t2 - lengths[-1] * DAY]
        age = np.asarray((t2 - prices.index[::-1]) / DAY)
    if len(prices) < FEWEST_ROWS:
        raise ValueError(f"the series is too short: the longest window has {len(prices)} rows")
    check_prices(past.iloc[past.index.searchsorted(prices.index[0]) :])
    if prices.min() == prices.max():
        raise ValueError(
            f"the prices are constant ({prices.iloc[0]:g}), so there is nothing to fit"
        )
    if protocol.scale == "loglog" and prices.min() <= 1:
        raise ValueError(
            f"ln ln P needs prices above 1, but the price at {label_text(prices.idxmin())} is "
            f"{prices.min():g}; use scale='log'"
        )
    clock = Clock(prices.index, t2, protocol.clock == "rows")
    return Sample(prices, clock, age, protocol.from_prices(prices.to_numpy()[::-1]), lengths)


def fit_all(
    sample: Sample, protocol: Protocol, threads: int | None = None, thorough: bool = True
) -> WindowFits:
    """The best fit of every window, marked valid or not. The last arguments are `search`'s."""
    from .engine.search import search  # Numba is slow to load, so only a fit asks for it

    if threads is not None:
        validation.whole_number("threads", threads, 1)
    age, y, dt = sample.age, sample.y, sample.lengths
    n = np.searchsorted(age, dt, side="right")
    bounds = (protocol.lead_bounds(dt), protocol.m, protocol.omega)
    found = search(age, y, np.maximum(n, FEWEST_ROWS), *bounds, threads, thorough)
    moved = np.maximum.accumulate(y != y[0])[n - 1]
    valid = (n >= FEWEST_ROWS) & moved & np.isfinite(found["rss"])
    for name in ("rss", "lead", *PARAMETERS):
        found[name][~valid] = np.nan
    fits = WindowFits(dt=dt, n=n, chi2_np=found["rss"] / (dt - protocol.dof), valid=valid, **found)
    if protocol.filter is None:
        return fits

    def price_errors(k: int) -> np.ndarray:
        model = protocol.to_log_prices(fits.curve(k, age[: n[k]]))
        return np.abs(np.expm1(protocol.to_log_prices(y[: n[k]]) - model))

    return replace(fits, valid=protocol.filter.admits(fits, price_errors))
