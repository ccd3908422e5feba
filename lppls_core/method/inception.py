"""Date the start of a bubble: scan the nested windows, then take the Lagrange step."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import validation
from ..display import words
from ..prices.dates import Label
from ..prices.series import as_prices, split_at
from . import summary
from .fit import Fit, fit_of
from .protocol import CLOCKS, Protocol, as_protocol
from .regularisation import lagrange
from .scan import Sample, chosen_window, fit_all, take_sample
from .stability import Ranges, modes, vary_range
from .window_fits import PARAMETERS, WindowFits

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BEYOND = 0.25  # how far a plot runs past t2, as a share of the longest window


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
    sample, fits, chosen
        The scanned rows and the fits as arrays, and the position of τ's window among them.
    """

    tau: Label
    t2: Label
    lam: float
    fit: Fit
    windows: pd.DataFrame
    protocol: Protocol
    prices: pd.Series
    sample: Sample
    fits: WindowFits
    chosen: int

    @property
    def tau_np(self) -> Label:
        """The start that the plain χ²np would choose."""
        return self.windows["t1"].iloc[np.nanargmin(self.fits.valid_costs)]

    @cached_property
    def _ranges(self) -> Ranges:
        return vary_range(self.sample, self.fits, self.protocol)

    @property
    def stability(self) -> pd.Series:
        """τ, by the length of the longest window scanned."""
        longest = pd.Index(self.fits.dt[self._ranges.last], name="longest")
        return self.windows["t1"].iloc[self._ranges.chosen].set_axis(longest).rename("tau")

    @property
    def persistent_dates(self) -> pd.DataFrame:
        """The dates ``tau`` that recur in `stability`, each with its ``share`` of the ranges."""
        # A τ that only slides along with the longest window gives each date about 6%.
        return self.clusters(self.fits.dt[self._ranges.chosen], least=0.08)

    def clusters(self, lengths: np.ndarray, least: float) -> pd.DataFrame:
        """The starts around which at least the share ``least`` of these lengths gather."""
        dt, share = np.array(modes(lengths, self._ranges.tolerance, least)).T
        return pd.DataFrame({"tau": self.sample.clock.starts(dt), "share": share})

    @property
    def agreement(self) -> float:
        """The share of scans, from half as long as this one upwards, that give about this τ."""
        return self._ranges.agreement(self.chosen)

    @property
    def cautions_by_name(self) -> dict[str, str]:
        """`cautions`, each under the short name that tables use."""
        scanned = self.prices.loc[self.sample.prices.index[0] : self.t2]
        doubts = summary.scan_cautions(self.fit, self.fits, self.chosen, self.agreement)
        return doubts | summary.price_cautions(scanned, self.sample.prices.index)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to doubt this τ, in plain words."""
        return tuple(self.cautions_by_name.values())

    def lines(self) -> words.Lines:
        """The summary, without its cautions, as pairs of a name and a text."""
        return summary.lines(self.fit, self.fits, self.chosen, self.lam)

    def summary(self) -> str:
        """The result and its cautions as text."""
        return words.as_text(self.lines(), self.cautions)

    def to_dict(self) -> dict[str, Any]:
        """The result as values that JSON can hold."""
        plain = ("lead", *PARAMETERS, "rss", "n", "kind", "shape", "converged")
        fit = {name: getattr(self.fit, name) for name in plain}
        return {
            "tau": words.json_label(self.tau),
            "t2": words.json_label(self.t2),
            "lambda": self.lam,
            "fit": {
                "tc": words.json_label(self.fit.tc),
                **fit,
                "on_bound": list(self.fit.on_bound),
            },
            "windows": len(self.windows),
            "agreement": self.agreement,
            "cautions": list(self.cautions),
            "protocol": asdict(self.protocol),
        }

    def plot(self, title: str | None = None) -> "Figure":
        """A panel like those of the paper's Figures 3–6."""
        from ..display import plots

        heading = title or self.prices.name
        if heading and self.fit.shape == "negative":
            heading = f"{heading}: negative bubble"
        return plots.panel_figure(self.draw, heading)

    def draw(self, upper: "Axes", lower: "Axes", *, past_tc: bool = False) -> None:
        """Draw `plot`'s two halves, the prices and the costs, on these axes.

        The fit stops at tc. ``past_tc`` continues it as the paper does, which draws the mirror
        image of the bubble and is no forecast.
        """
        from ..display import plots

        fit, clock, width = self.fit, self.sample.clock, BEYOND * self.fits.dt[-1]
        shown = self.prices.loc[self.windows["t1"].iloc[-1] : clock.labels([width])[0]]
        ahead = clock.labels(np.linspace(0, width if past_tc else np.clip(fit.lead, 0, width), 300))
        with np.errstate(over="ignore"):
            plots.draw_fit(upper, shown, fit.log_prices(fit.prices.index), fit.log_prices(ahead))
        if not past_tc and fit.lead <= width and "tc" not in fit.on_bound:
            plots.mark_tc(upper, fit.tc)
        plots.draw_costs(lower, self.windows[self.windows["valid"]])
        marks = (self.tau, self.tau_np, self.t2, self.lam, self.protocol.rule)
        plots.mark_dates(upper, lower, *marks)

    def plot_stability(self) -> "Figure":
        """τ against the longest window scanned."""
        from ..display import plots

        return plots.stability_figure(self.draw_stability)

    def draw_stability(self, ax: "Axes") -> "Axes":
        """Draw `plot_stability` on these axes."""
        from ..display import plots

        starts, unit = self.windows.set_index("dt")["t1"], CLOCKS[self.protocol.clock]
        return plots.draw_stability(ax, self.stability, starts, self.persistent_dates, unit)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return words.as_html(self.lines(), self.cautions)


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
        validation.whole_number("threads", threads, 1)
    prices = as_prices(prices)
    past, t2 = split_at(prices, t2)
    sample = take_sample(past, t2, protocol)
    fits = fit_all(sample, protocol, threads)
    step = lagrange(fits.dt, fits.valid_costs, protocol.slope)
    chosen = chosen_window(sample, fits, protocol)
    windows = pd.DataFrame(
        {
            "t1": sample.clock.starts(fits.dt),
            **{name: getattr(fits, name) for name in ("dt", "n", "rss", "chi2_np")},
            "chi2_lambda": step.costs,
            "tc": sample.clock.labels(fits.lead),
            **{name: getattr(fits, name) for name in (*PARAMETERS, "valid", "lead")},
        }
    )
    fit = fit_of(sample, fits, chosen, protocol)
    return Inception(fit.t1, fit.t2, step.lam, fit, windows, protocol, prices, sample, fits, chosen)
