"""Apply a protocol: lay out its windows, fit them all, and mark the valid fits."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..engine.search import search
from ..evidence import posterior as likelihood
from ..prices.dates import DAY, Label, label_text
from ..prices.series import check_prices
from ..rules.simple import SIMPLE_RULES
from .clock import Clock
from .protocol import CLOCKS, Protocol, span_for
from .regularisation import FEWEST_WINDOWS, trend
from .window_fits import PARAMETERS, WindowFits

FEWEST_ROWS = 9  # two more than the model has parameters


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
    wanted, available = protocol.lengths(), reach(past, t2, protocol)
    if len(wanted) < fewest:
        raise ValueError(f"the protocol has {len(wanted)} window lengths; λ needs {fewest}")
    lengths = wanted[wanted <= available]
    if len(lengths) < fewest:
        coarse = protocol.rule != "likelihood" and span_for(past.index)[0] < Protocol.shortest
        raise ValueError(
            f"the series is too short: it reaches {available:g} {CLOCKS[protocol.clock]} back from "
            f"t2 = {label_text(t2)}, and the scan needs at least {wanted[fewest - 1]}"
            + "; Protocol.recommended() (--protocol recommended) has shorter windows"
            * coarse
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
    sample: Sample, protocol: Protocol, threads: int | None = None, thorough: bool = True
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


def weigh_starts(sample: Sample, fits: WindowFits) -> likelihood.Posterior:
    """The likelihood rule's posterior over the valid windows."""
    valid, rows = np.flatnonzero(fits.valid), len(sample.y)
    # A third of the recommended span, so that a somewhat longer or shorter scan has the same prior.
    typical = np.clip(span_for(sample.prices.index)[1] / 3, rows / 5, rows / 2)

    def curve(k: int) -> np.ndarray:
        return fits.curve(valid[k], sample.age[: fits.n[valid[k]]])

    return likelihood.posterior(sample.y, fits.n[valid] - 1, curve, typical)


def chosen_window(
    sample: Sample, fits: WindowFits, protocol: Protocol, stop: int | None = None
) -> int:
    """The position of τ's window, for a scan of the first ``stop`` windows (by default all)."""
    valid = np.flatnonzero(fits.valid[:stop])
    dt, costs = fits.dt[valid], fits.chi2_np[valid]
    if protocol.rule == "lagrange":
        return int(valid[np.argmin(costs - trend(dt.astype(float), costs, protocol.slope) * dt)])
    if protocol.rule == "likelihood":
        return int(valid[weigh_starts(sample, fits).quantile(0.5, len(valid))])
    fewest, rows = fits.n[valid[[0, -1]]]
    start = SIMPLE_RULES[protocol.rule](sample.age[:rows], sample.y[:rows], int(fewest))
    return int(valid[np.argmin(np.abs(dt - start))])
