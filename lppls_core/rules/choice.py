"""What a rule returns: the window that it chose, with its own words, cautions, drawing and JSON."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from ..display.words import Lines, moved
from ..method.fit import Fit
from ..method.settings import CLOCKS, SCALES
from ..method.stability import Ranges, vary_range
from ..prices.dates import is_coarse, label_text, like_rows, span_text
from .verdict import answer, pattern
from .weighed import WeighedScan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AT_AN_END = 0.01  # τ this near an end of the scan, as a share of its span, counts as at that end
BEYOND = 0.25  # how far a plot runs past t2, as a share of the longest window


@dataclass(frozen=True, eq=False)
class Choice(ABC):
    """The position of τ's ``window`` in the ``scan``, and that window's ``fit``.

    A rule supplies `WORDS` and `choose`. The other methods present the choice as the paper does,
    and a rule overrides those that do not suit it.
    """

    WORDS: ClassVar[str]  # completes "Chosen by"
    MOST_STARTS: ClassVar[int | None] = 110  # to weigh: enough for an interval, and quick

    scan: WeighedScan
    window: int
    fit: Fit

    @classmethod
    @abstractmethod
    def choose(cls, scan: WeighedScan, stop: int | None = None) -> int:
        """The position of τ's window, had only the first ``stop`` windows been scanned."""

    @cached_property
    def ranges(self) -> Ranges:
        """The same choice in shorter scans."""
        return vary_range(self.scan.fits, partial(self.choose, self.scan))

    @property
    def pattern(self) -> str:
        return pattern(self.scan, self.fit)

    def answer(self) -> str:
        """The result in plain words."""
        earliest, latest = self.scan.interval
        where = "inside" if earliest <= self.fit.t1 <= latest else "outside"
        origin = f" That date is {self.WORDS}, and lies {where} the posterior's interval."
        return answer(self.scan, self.fit) + ("" if self.pattern == "flat" else origin)

    def lines(self) -> Lines:
        """A name and a text for each line of the summary."""
        fit = self.fit
        if "tc" in fit.on_bound:
            tc = "not determined by the data: the fit ran to a limit of the search"
        else:
            tc = label_text(like_rows(fit.tc, fit.prices.index))
        return [
            self._start_line(),
            ("Chosen by", self.WORDS),
            ("End t2", label_text(fit.t2)),
            ("Trend λ", f"{self.scan.regularised.lam:.3g}"),
            ("Shape", self._shape()),
            ("Critical time", tc),
            self._fit_line(),
            self._scan_line(),
        ]

    def _start_line(self) -> tuple[str, str]:
        length, unit = self.scan.fits.dt[self.window], CLOCKS[self.scan.protocol.clock]
        return "Start τ", f"{label_text(self.fit.t1)}, {length} {unit} before t2"

    def _fit_line(self) -> tuple[str, str]:
        """A parameter on a bound is no finding, so its value is left out."""
        fit = self.fit
        m = "m not determined" if "m" in fit.on_bound else f"m = {fit.m:.3g}"
        omega = "ω not determined" if "omega" in fit.on_bound else f"ω = {fit.omega:.3g}"
        rejected = "" if fit.valid else ", which the filter rejects"
        return "Fit", f"{m}, {omega}, B = {fit.B:.3g}, RSS = {fit.rss:.3g}{rejected}"

    def _scan_line(self) -> tuple[str, str]:
        fit, dt, unit = self.fit, self.scan.fits.dt, CLOCKS[self.scan.protocol.clock]
        text = f"{SCALES[fit.protocol.scale]} in {len(dt)} windows of {dt[0]} to {dt[-1]} {unit}"
        if isinstance(fit.t2, pd.Timestamp):
            text += f", reaching {span_text(fit.clock.index[0], fit.t2)} back"
        return "Scan", text

    def _shape(self) -> str:
        fit = self.fit
        change = f"prices {moved(fit.rise)} from τ to t2"
        if fit.shape == "unclear":
            return f"unclear: {change}, but the fit's trend points the other way"
        return f"{fit.kind} bubble (m·B {'<' if fit.rise > 0 else '>'} 0): {change}"

    def cautions(self) -> dict[str, str]:
        """Reasons to doubt the choice, each under a short name."""
        fit, dt, valid = self.fit, self.scan.fits.dt, self.scan.fits.valid
        unit, dates = CLOCKS[fit.protocol.clock], fit.clock.index
        length, (shortest, longest) = dt[self.window], dt[valid][[0, -1]]
        found = {}
        if len(dt) < len(fit.protocol.lengths()):
            found["cut short"] = (
                f"The scan was cut short by the data: it reaches {dt[-1]} {unit} back, "
                f"and not {fit.protocol.longest}."
            )
        if min(length - shortest, longest - length) <= AT_AN_END * (longest - shortest):
            end = "long" if longest - length < length - shortest else "short"
            found["at an end"] = (
                f"τ lies at the {end} end of the scan and may only mark that limit."
            )
        if fit.on_bound:
            found["on a bound"] = (
                f"The chosen fit sits on a search bound ({', '.join(fit.on_bound)}): "
                "the data would prefer a value outside the range."
            )
        if not fit.converged:
            found["not converged"] = "The search for the chosen fit stopped before it converged."
        if valid.mean() < 0.5:
            found["few valid"] = f"Few fits are valid: {valid.sum()} of {len(dt)}."
        if (agreement := self.ranges.agreement(self.window)) < 0.5:
            found["unstable"] = (
                f"τ is unstable: only {agreement:.0%} of the scans whose longest window is "
                f"{longest / 2:.0f} to {longest} {unit} give about this date."
            )
        if is_coarse(dates, years=10):
            found["coarse"] = (
                f"The scan reaches {span_text(dates[0], dates[-1])} back, because the paper's "
                "windows were made for daily prices. Protocol.recommended() (--protocol "
                "recommended) suits its span to the sampling."
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        """What this rule adds to the result's JSON."""
        return {}

    def heading(self, name: Any) -> Any:
        """The words above the plot of the series with this name."""
        return f"{name}: negative bubble" if name and self.fit.shape == "negative" else name

    def draw(self, upper: "Axes", lower: "Axes", prices: pd.Series, past_tc: bool) -> None:
        """The prices and the fit, above the costs of all the windows."""
        from ..display import plots

        fit, windows = self.fit, self.scan.windows
        self._draw_prices(upper, prices)
        self._draw_fit(upper, past_tc)
        if not past_tc and fit.lead <= BEYOND * self.scan.fits.dt[-1] and "tc" not in fit.on_bound:
            plots.mark_tc(upper, fit.tc)
        plots.draw_costs(lower, windows[windows["valid"]])
        label, lam = f"τ, {self.WORDS.removeprefix('the ')}", self.scan.regularised.lam
        plots.mark_dates(upper, lower, fit.t1, self.scan.tau_np, fit.t2, lam, label)

    def _draw_prices(self, ax: "Axes", prices: pd.Series) -> None:
        from ..display import plots

        clock, longest = self.fit.clock, self.scan.fits.dt[-1]
        first, last = clock.starts(np.array([longest]))[0], clock.labels([BEYOND * longest])[0]
        plots.draw_prices(ax, prices.loc[first:last], self.fit.prices.index[-1])

    def _draw_fit(self, ax: "Axes", past_tc: bool) -> None:
        from ..display import plots

        fit, width = self.fit, BEYOND * self.scan.fits.dt[-1]
        reach = width if past_tc else np.clip(fit.lead, 0, width)
        ahead = fit.clock.labels(np.linspace(0, reach, 300))
        with np.errstate(over="ignore"):
            plots.draw_fit(ax, fit.log_prices(fit.prices.index), fit.log_prices(ahead))
