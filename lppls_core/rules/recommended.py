"""The recommended rule: τ is the median of the posterior."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from ..display.words import Lines, as_records, json_label
from ..prices.dates import label_text
from .choice import Choice
from .weighed import WeighedScan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TC_COVERAGE = 0.92  # as measured in data/montecarlo/contest.csv; a test keeps the two equal


class Likelihood(Choice):
    WORDS = "the median of the posterior, by the likelihood rule"

    @classmethod
    def choose(cls, scan: WeighedScan, stop: int | None = None) -> int:
        return int(scan.window(0.5, stop))

    def lines(self) -> Lines:
        fit, scan = self.fit, self.scan
        return [
            *(("Caution", doubt) for doubt in scan.doubts.values()),
            self._start_line(),
            *scan.lines(),
            ("Chosen by", self.WORDS),
            ("End t2", label_text(fit.t2)),
            ("Shape", self._shape()),
            ("Critical time", self._critical_range()),
            ("Fit", f"m = {fit.m:.3g}, ω = {fit.omega:.3g}, B = {fit.B:.3g}, RSS = {fit.rss:.3g}"),
            self._scan_line(),
        ]

    def _critical_range(self) -> str:
        if (ends := self.scan.tc_range) is None:
            return "not determined by the data"
        return (
            f"{' to '.join(map(label_text, ends))}, if this is an LPPLS bubble. Such a range held "
            f"the true time in {TC_COVERAGE:.0%} of simulated ones. It is no forecast of a crash"
        )

    def cautions(self) -> dict[str, str]:
        # The interval replaces the first, τ rests on no single fit, and the span suits the rows.
        moot = ("unstable", "on a bound", "coarse")
        return self.scan.doubts | {k: v for k, v in super().cautions().items() if k not in moot}

    def to_dict(self) -> dict[str, Any]:
        scan = self.scan
        return {
            "interval": [json_label(end) for end in scan.interval],
            "modes": as_records(scan.modes.set_index("tau")),
            "tc_range": (ends := scan.tc_range) and [json_label(end) for end in ends],
            "posterior": as_records(scan.probabilities.to_frame()),
        }

    def draw(self, upper: "Axes", lower: "Axes", prices: pd.Series, past_tc: bool) -> None:
        """The prices and the fit, above the posterior."""
        from ..display import plots

        fit, scan = self.fit, self.scan
        self._draw_fit(upper, prices, past_tc)
        plots.draw_posterior(upper, lower, scan.probabilities, fit.t1, scan.interval, fit.t2)
