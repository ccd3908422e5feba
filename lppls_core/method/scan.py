"""Scan the nested windows: lay them out, fit them all, and find where χ²λ is least."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..engine.search import search
from ..prices.dates import DAY, Label, label_text
from ..prices.series import check_prices
from .clock import Clock
from .regularisation import FEWEST_WINDOWS, Regularised, lagrange, trend
from .settings import CLOCKS, FEWEST_ROWS, Settings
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


def reach(past: pd.Series, t2: Label, protocol: Settings) -> float:
    """The longest window that the data allow."""
    if protocol.clock == "rows":
        return len(past) - 1
    if not isinstance(past.index, pd.DatetimeIndex):
        raise ValueError("the calendar clock needs prices with dates; use clock='rows'")
    return (t2 - past.index[0]) / DAY


def take_sample(
    past: pd.Series, t2: Label, protocol: Settings, fewest: int = FEWEST_WINDOWS
) -> Sample:
    """The rows in the protocol's longest window, or in the longest that the data allow."""
    wanted, available = protocol.lengths(), reach(past, t2, protocol)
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
        t2, age = past.index[-1], np.arange(len(prices), dtype=float)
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
    sample: Sample, protocol: Settings, threads: int | None = None, thorough: bool = True
) -> WindowFits:
    """The best fit of every window, marked valid or not. The last arguments are `search`'s."""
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


@dataclass(frozen=True, eq=False)
class Scan:
    """The fits of all the windows that end at t2, and the Lagrange step on their costs."""

    sample: Sample
    fits: WindowFits
    protocol: Settings

    @cached_property
    def regularised(self) -> Regularised:
        """λ, and the costs χ²λ."""
        return lagrange(self.fits.dt, self.fits.valid_costs, self.protocol.slope)

    def best_window(self, stop: int | None = None) -> int:
        """Where χ²λ is least, among the first ``stop`` windows. That window begins at τ."""
        valid = np.flatnonzero(self.fits.valid[:stop])
        dt, chi2_np = self.fits.dt[valid].astype(float), self.fits.chi2_np[valid]
        lam = trend(dt, chi2_np, self.protocol.slope)
        return int(valid[np.argmin(chi2_np - lam * dt)])

    @property
    def tau_np(self) -> Label:
        """The start that the plain χ²np would choose."""
        return self.windows["t1"].iloc[np.nanargmin(self.fits.valid_costs)]

    @cached_property
    def windows(self) -> pd.DataFrame:
        """A row per window, shortest first."""
        fits, clock = self.fits, self.sample.clock
        return pd.DataFrame(
            {
                "t1": clock.starts(fits.dt),
                **{name: getattr(fits, name) for name in ("dt", "n", "rss", "chi2_np")},
                "chi2_lambda": self.regularised.costs,
                "tc": clock.labels(fits.lead),
                **{name: getattr(fits, name) for name in (*PARAMETERS, "valid", "lead")},
            }
        )
