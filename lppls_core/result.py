"""The result of a scan: the start τ, the windows behind it, and how it is shown."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from . import summary
from .cautions import price_cautions, scan_cautions
from .display import words
from .fit import Fit
from .prices import attrs
from .prices.dates import Label
from .protocol import Protocol
from .regularisation import Regularised
from .scan import Sample
from .stability import Ranges, best_window, vary_range
from .window_fits import PARAMETERS, WindowFits

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Inception:
    """The result of `find_inception`. Print it, or call its `plot`.

    Attributes
    ----------
    tau, t2 : date
        The bubble's start, which is t1 of the chosen window, and the end of every window.
    lam : float
        λ, in squared units of the fitted series per unit of the protocol's clock.
    windows : pandas.DataFrame
        A row per window, shortest first, with its costs and its fit.
    fit, chosen
        The `Fit` on [τ, t2], and the position of that window in the scan.
    regularised
        The Lagrange step: λ and the costs χ²λ.
    fits, sample
        The fits of all the windows, and the scanned observations, as arrays.
    protocol, prices
        What was asked, and the whole series as given. Only plots use the part after t2.
    """

    CHOSEN_BY: ClassVar[str] = "the minimum of χ²λ"

    fit: Fit
    chosen: int
    regularised: Regularised
    fits: WindowFits
    sample: Sample
    protocol: Protocol
    prices: pd.Series
    tau: Label = field(init=False)
    t2: Label = field(init=False)
    lam: float = field(init=False)
    windows: pd.DataFrame = field(init=False)

    def __post_init__(self) -> None:
        vars(self).update(tau=self.fit.t1, t2=self.fit.t2)  # a frozen class forbids `self.tau =`
        vars(self).update(lam=self.regularised.lam, windows=self._table())

    @property
    def rise(self) -> float:
        """The price's relative change from τ to t2: 1.0 is a doubling, and a fall is negative."""
        return self.fit.rise

    @property
    def tau_np(self) -> Label:
        """The start that the plain χ²np would choose."""
        cheapest = np.nanargmin(self.fits.valid_costs)
        return self.sample.clock.starts(self.fits.dt[[cheapest]])[0]

    def _table(self) -> pd.DataFrame:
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

    def chosen_among(self, count: int) -> int:
        """The position of τ's window, had only the ``count`` shortest windows been scanned."""
        return best_window(self.fits, self.protocol.slope, count)

    @cached_property
    def ranges(self) -> Ranges:
        """The same choice in shorter scans."""
        return vary_range(self.fits, self.chosen_among)

    @property
    def stability(self) -> pd.Series:
        """τ, by the length of the longest window scanned."""
        longest = pd.Index(self.fits.dt[self.ranges.last], name="longest")
        return self.windows["t1"].iloc[self.ranges.chosen].set_axis(longest).rename("tau")

    @cached_property
    def agreement(self) -> float:
        """The share of scans, from half as long as this one upwards, that give about this τ."""
        long = vary_range(self.fits, self.chosen_among, least=0.5)
        distance = np.abs(self.fits.dt[long.chosen] - self.fits.dt[self.chosen])
        return float(np.mean(distance <= long.tolerance))

    @property
    def cautions_by_name(self) -> dict[str, str]:
        """`cautions`, each under the short name that tables use."""
        dates = self.sample.prices.index
        scanned = self.prices.loc[dates[0] : self.t2]
        return self._choice_cautions() | price_cautions(scanned, dates)

    def _choice_cautions(self) -> dict[str, str]:
        return scan_cautions(self.fit, self.fits, self.chosen, self.agreement)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Reasons to doubt this τ, in plain words."""
        return tuple(self.cautions_by_name.values())

    def lines(self) -> words.Lines:
        """The summary without its cautions, as pairs of a name and a text."""
        return summary.lines(self.fit, self.fits.dt, self.chosen, self.lam, self.CHOSEN_BY)

    def summary(self) -> str:
        """The result and its cautions as text."""
        return words.as_text(self.lines(), self.cautions)

    def plot(self, title: str | None = None) -> "Figure":
        """The price and the fit, above whatever chose τ."""
        from .display import plots

        name = title or self.prices.attrs.get(attrs.LABEL, self.prices.name)
        return plots.panel_figure(self.draw, self._heading(name))

    def _heading(self, name: Any) -> Any:
        return f"{name}: negative bubble" if name and self.fit.shape == "negative" else name

    def draw(self, upper: "Axes", lower: "Axes", *, past_tc: bool = False) -> None:
        """Draw `plot`'s two halves on these axes.

        The fit stops at tc. ``past_tc`` continues it as the paper does, which draws the mirror
        image of the bubble and is no forecast.
        """
        from .display import plots

        longest = self.fits.dt[-1]
        plots.draw_prices(upper, self.prices, self.fit, longest)
        plots.draw_fit(upper, self.fit, longest, past_tc)
        if not past_tc:
            plots.mark_tc(upper, self.fit, longest)
        plots.draw_costs(lower, self.windows[self.fits.valid])
        label = f"τ, {self.CHOSEN_BY.removeprefix('the ')}"
        plots.mark_dates(upper, lower, self.tau, self.tau_np, self.t2, self.lam, label)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return words.as_html(self.lines(), self.cautions)
