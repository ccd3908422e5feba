"""Date the start of a bubble: scan the nested windows, then take the Lagrange step."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import checks, report
from .fit import Fit, fit_of
from .labels import Label
from .protocol import Protocol, as_protocol
from .regularisation import lagrange
from .scan import PARAMETERS, Fits, Sample, chosen_window, fit_all, take_sample, valid_costs
from .series import as_prices, split_at
from .stability import Ranges, modes, vary_range

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Inception:
    """The result of `find_inception`.

    Attributes
    ----------
    tau
        The bubble's start: t1 of the chosen window.
    lam
        λ, in squared units of the fitted series per unit of the protocol's clock.
    fit
        The fit on [τ, t2].
    windows
        A row per window, shortest first.
    prices
        The whole series as given. Only plots use the part after t2.
    """

    tau: Label
    t2: Label
    lam: float
    fit: Fit
    windows: pd.DataFrame
    protocol: Protocol
    prices: pd.Series
    _sample: Sample
    _fits: Fits
    _chosen: int

    @property
    def tau_np(self) -> Label:
        """The start that the plain χ²np would choose."""
        return self.windows["t1"].iloc[np.nanargmin(valid_costs(self._fits))]

    @cached_property
    def _ranges(self) -> Ranges:
        return vary_range(self._sample, self._fits, self.protocol)

    @property
    def stability(self) -> pd.Series:
        """τ, by the length of the longest window scanned."""
        longest = pd.Index(self._fits["dt"][self._ranges.last], name="longest")
        return self.windows["t1"].iloc[self._ranges.chosen].set_axis(longest).rename("tau")

    @property
    def persistent_dates(self) -> pd.DataFrame:
        """The dates ``tau`` that recur in `stability`, each with its ``share`` of the ranges."""
        # A τ that only slides along with the longest window gives each date about 6%.
        return self._modes(self._fits["dt"][self._ranges.chosen], least=0.08)

    def _modes(self, lengths: np.ndarray, least: float) -> pd.DataFrame:
        dt, share = np.array(modes(lengths, self._ranges.tolerance, least)).T
        return pd.DataFrame({"tau": self._sample.clock.starts(dt), "share": share})

    @property
    def agreement(self) -> float:
        """The share of scans, from half as long as this one upwards, that give about this τ."""
        return self._ranges.agreement(self._chosen)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to doubt this τ, in plain words."""
        return tuple(report.cautions(self).values())

    def summary(self) -> str:
        """The result and its cautions as text."""
        return report.as_text(report.describe(self), self.cautions)

    def to_dict(self) -> dict[str, Any]:
        """The result as values that JSON can hold."""
        return report.as_json(self)

    def plot(self, title: str | None = None) -> "Figure":
        """A panel like those of the paper's Figures 3–6."""
        from . import plots

        return plots.inception_figure(self, title)

    def plot_stability(self) -> "Figure":
        """τ against the longest window scanned."""
        from . import plots

        return plots.stability_figure(self)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return report.as_html(report.describe(self), self.cautions)


def find_inception(
    prices: Any, t2: Any = None, protocol: Protocol | None = None, *, threads: int | None = None
) -> Inception:
    """Find the start τ of the bubble that is under way at t2, using no later price.

    A date is returned whether or not there is a bubble: read the result's ``cautions``, and see
    `assess`.

    Parameters
    ----------
    prices
        A Series of prices (not log prices) at any sampling, a yfinance DataFrame, or a plain
        array, whose dates are then positions.
    t2
        The pseudo present, by default the last row. A clock of rows moves it back to a row.
    protocol
        By default `Protocol.stated`.
    threads
        By default ``NUMBA_NUM_THREADS``, or else all cores. The result does not depend on it.
    """
    protocol = as_protocol(protocol)
    if threads is not None:
        checks.whole_number("threads", threads, 1)
    prices = as_prices(prices)
    past, t2 = split_at(prices, t2)
    sample = take_sample(past, t2, protocol)
    fits = fit_all(sample, protocol, threads)
    step = lagrange(fits["dt"], valid_costs(fits), protocol.slope)
    chosen = chosen_window(sample, fits, protocol)
    windows = pd.DataFrame(
        {
            "t1": sample.clock.starts(fits["dt"]),
            **{name: fits[name] for name in ("dt", "n", "rss", "chi2_np")},
            "chi2_lambda": step.costs,
            "tc": sample.clock.labels(fits["lead"]),
            **{name: fits[name] for name in (*PARAMETERS, "valid", "lead")},
        }
    )
    fit = fit_of(sample, fits, chosen, protocol)
    return Inception(fit.t1, fit.t2, step.lam, fit, windows, protocol, prices, sample, fits, chosen)
