"""Date the start of a bubble: scan the nested windows, then take the Lagrange step."""

from dataclasses import asdict, dataclass
from functools import cached_property, partial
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
from .scan import Sample, chosen_window, fit_all, take_sample, weigh_starts
from .stability import Ranges, modes, vary_range
from .starts import Starts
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
    starts
        What lies behind `interval`, `posterior`, `modes` and `tc_range`, which only the likelihood
        rule has. With another rule it is None.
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
    starts: Starts | None = None

    @property
    def _weighed(self) -> Starts:
        if self.starts is None:
            raise AttributeError(
                f"the rule {self.protocol.rule!r} gives no posterior: "
                "use Protocol.recommended(), or assess(result) for an interval"
            )
        return self.starts

    @property
    def interval(self) -> tuple[Label, Label]:
        """The earliest and the latest start of the posterior's central 90%."""
        return self._weighed.interval

    @property
    def posterior(self) -> pd.Series:
        """The probability of each candidate start, earliest first, if there is a bubble."""
        return self._weighed.probabilities

    @property
    def modes(self) -> pd.DataFrame:
        """The peak ``tau`` of each separate hump of the posterior, and its ``share``."""
        return self._weighed.modes

    @property
    def tc_range(self) -> tuple[Label, Label] | None:
        """A range for tc over the plausible starts, or None if the data do not determine it."""
        return self._weighed.tc_range

    @property
    def tau_np(self) -> Label:
        """The start that the plain χ²np would choose."""
        return self.windows["t1"].iloc[np.nanargmin(self.fits.valid_costs)]

    @cached_property
    def _ranges(self) -> Ranges:
        if starts := self.starts:
            return vary_range(self.fits, lambda stop: int(starts.window(0.5, stop)))
        return vary_range(self.fits, partial(chosen_window, self.sample, self.fits, self.protocol))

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
        doubts |= summary.price_cautions(scanned, self.sample.prices.index)
        if self.starts is None:
            return doubts
        # The interval replaces the first, τ rests on no single fit, and the span suits the rows.
        moot = ("unstable", "on a bound", "coarse")
        return self.starts.doubts | {name: doubts[name] for name in doubts if name not in moot}

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to doubt this τ, in plain words."""
        return tuple(self.cautions_by_name.values())

    def lines(self) -> words.Lines:
        """The summary as pairs of a name and a text, with only the cautions that come first."""
        return summary.lines(self.fit, self.fits, self.chosen, self.lam, self.starts)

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
            "protocol": {k: v for k, v in asdict(self.protocol).items() if k != "automatic"},
        } | (self.starts.to_dict() if self.starts else {})

    def plot(self, title: str | None = None) -> "Figure":
        """The price and the fit, above the posterior or, as in the paper's figures, the costs."""
        from ..display import plots

        heading = title or self.prices.name
        if heading and self.fit.shape == "negative":
            heading = f"{heading}: negative bubble"
        return plots.panel_figure(self.draw, heading)

    def draw(self, upper: "Axes", lower: "Axes", *, past_tc: bool = False) -> None:
        """Draw `plot`'s two halves, the prices and what chose τ, on these axes.

        The fit stops at tc. ``past_tc`` continues it as the paper does, which draws the mirror
        image of the bubble and is no forecast.
        """
        from ..display import plots

        fit, clock, width = self.fit, self.sample.clock, BEYOND * self.fits.dt[-1]
        shown = self.prices.loc[self.windows["t1"].iloc[-1] : clock.labels([width])[0]]
        ahead = clock.labels(np.linspace(0, width if past_tc else np.clip(fit.lead, 0, width), 300))
        with np.errstate(over="ignore"):
            plots.draw_fit(upper, shown, fit.log_prices(fit.prices.index), fit.log_prices(ahead))
        if self.starts:
            plots.draw_posterior(upper, lower, self.posterior, self.tau, self.interval, self.t2)
            return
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
        By default the paper's, `Protocol.stated`. On your own prices, use `Protocol.recommended`.
    threads
        By default ``NUMBA_NUM_THREADS``, or else all cores. The result does not depend on it.
    """
    protocol = as_protocol(protocol)
    if threads is not None:
        validation.whole_number("threads", threads, 1)
    prices = as_prices(prices)
    past, t2 = split_at(prices, t2)
    protocol = protocol.suited(past.index)
    sample = take_sample(past, t2, protocol)
    fits = fit_all(sample, protocol, threads)
    step = lagrange(fits.dt, fits.valid_costs, protocol.slope)
    weighed = protocol.rule == "likelihood"
    starts = Starts(weigh_starts(sample, fits), sample, fits, protocol) if weighed else None
    chosen = int(starts.window(0.5)) if starts else chosen_window(sample, fits, protocol)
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
    scan = (sample, fits, chosen, starts)
    return Inception(fit.t1, fit.t2, step.lam, fit, windows, protocol, prices, *scan)
