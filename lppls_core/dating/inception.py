"""Date the start of a bubble: scan the nested windows, and let the protocol's rule choose one."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import validation
from ..display import words
from ..evidence.bubble_test import Evidence
from ..method.fit import Fit, fit_of
from ..method.scan import Sample, TooShort, fit_all, take_sample
from ..method.settings import CLOCKS
from ..method.stability import modes
from ..method.window_fits import PARAMETERS, WindowFits
from ..prices.dates import Label
from ..prices.series import as_prices, split_at
from ..rules import rule_named
from ..rules.choice import Choice
from ..rules.spans import span_for
from ..rules.weighed import WeighedScan
from . import released
from .cautions import price_cautions
from .protocol import Protocol, as_protocol

if TYPE_CHECKING:
    from matplotlib.axes import Axes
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
    sample, fits, chosen
        The scanned rows and the fits as arrays, and the position of τ's window among them.
    starts
        The scan with its test and its posterior, which any rule offers.
    choice
        What the protocol's rule returned.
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
    starts: WeighedScan
    choice: Choice

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(released.inception_fields(fields))

    @property
    def answer(self) -> str:
        """In plain words: whether there is a bubble, which way, how large, and since when."""
        return self.choice.answer()

    @property
    def evidence(self) -> Evidence:
        """The test for a bubble, as `assess` runs it by default."""
        return self.starts.evidence

    @property
    def pattern(self) -> str:
        """The move since τ: accelerating, turned, slowed, steady, ordinary or flat."""
        return self.choice.pattern

    @property
    def rise(self) -> float:
        """The price's relative change from τ to t2: 1.0 is a doubling, and a fall is negative."""
        return self.fit.rise

    @property
    def interval(self) -> tuple[Label, Label]:
        """The earliest and the latest start of the posterior's central 90%."""
        return self.starts.interval

    @property
    def posterior(self) -> pd.Series:
        """The probability of each candidate start, earliest first, if there is a bubble."""
        return self.starts.probabilities

    @property
    def modes(self) -> pd.DataFrame:
        """The peak ``tau`` of each separate hump of the posterior, and its ``share``."""
        return self.starts.modes

    @property
    def tc_range(self) -> tuple[Label, Label] | None:
        """A range for tc over the plausible starts, or None if there is no bubble to give one."""
        return self.starts.tc_range

    @property
    def tau_np(self) -> Label:
        """The start that the plain χ²np would choose."""
        return self.starts.tau_np

    @property
    def stability(self) -> pd.Series:
        """τ, by the length of the longest window scanned."""
        ranges = self.choice.ranges
        longest = pd.Index(self.fits.dt[ranges.last], name="longest")
        return self.windows["t1"].iloc[ranges.chosen].set_axis(longest).rename("tau")

    @property
    def persistent_dates(self) -> pd.DataFrame:
        """The dates ``tau`` that recur in `stability`, each with its ``share`` of the ranges."""
        # A τ that only slides along with the longest window gives each date about 6%.
        return self.clusters(self.fits.dt[self.choice.ranges.chosen], least=0.08)

    def clusters(self, lengths: np.ndarray, least: float) -> pd.DataFrame:
        """The starts around which at least the share ``least`` of these lengths gather."""
        dt, share = np.array(modes(lengths, self.choice.ranges.tolerance, least)).T
        return pd.DataFrame({"tau": self.sample.clock.starts(dt), "share": share})

    @property
    def agreement(self) -> float:
        """The share of scans, from half as long as this one upwards, that give about this τ."""
        return self.choice.ranges.agreement(self.chosen)

    @property
    def cautions_by_name(self) -> dict[str, str]:
        """`cautions`, each under the short name that tables use."""
        dates = self.sample.prices.index
        return self.choice.cautions() | price_cautions(self.prices.loc[dates[0] : self.t2], dates)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to doubt this τ, in plain words."""
        return tuple(self.cautions_by_name.values())

    def lines(self) -> words.Lines:
        """The summary without its cautions, as pairs of a name and a text."""
        return self.choice.lines()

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
        } | self.choice.to_dict()

    def plot(self, title: str | None = None) -> "Figure":
        """The price and the fit, above whatever chose τ: the costs, or the posterior."""
        from ..display import plots

        name = title or self.prices.attrs.get("label", self.prices.name)
        return plots.panel_figure(self.draw, self.choice.heading(name))

    def draw(self, upper: "Axes", lower: "Axes", *, past_tc: bool = False) -> None:
        """Draw `plot`'s two halves on these axes.

        The fit stops at tc. ``past_tc`` continues it as the paper does, which draws the mirror
        image of the bubble and is no forecast.
        """
        self.choice.draw(upper, lower, self.prices, past_tc)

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

    A date is returned whether or not there is a bubble: the result's ``answer`` says which.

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
    suited = protocol.suited(past.index)
    try:
        sample = take_sample(past, t2, suited)
    except TooShort as error:
        if protocol.automatic or span_for(past.index)[0] >= Protocol.shortest:
            raise
        hint = "Protocol.recommended() (--protocol recommended) has shorter windows"
        raise TooShort(f"{error}; {hint}") from None
    rule = rule_named(protocol.rule)
    scan = WeighedScan(sample, fit_all(sample, suited, threads), suited, rule.MOST_STARTS)
    lam = scan.regularised.lam  # refuses a scan with too few valid fits, before any rule sees it
    chosen = rule.choose(scan)
    fit = fit_of(sample, scan.fits, chosen, suited)
    return Inception(
        tau=fit.t1,
        t2=fit.t2,
        lam=lam,
        fit=fit,
        windows=scan.windows,
        protocol=suited,
        prices=prices,
        sample=sample,
        fits=scan.fits,
        chosen=chosen,
        starts=scan,
        choice=rule(scan, chosen, fit),
    )
