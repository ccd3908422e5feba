"""The recommended rule: τ is the median of the posterior, and the answer leads with the test."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lppls_core import summary
from lppls_core.prices.dates import label_text

from ..display.words import Lines, as_records, json_label, test_lines
from .result import Inception
from .verdict import answer
from .weighed import WeighedScan, start_lines

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NEAR = 0.03  # so many of the oldest candidates, as a share of all, are the scan's beginning
# Returns with an autocorrelation above SMOOTH can raise too many false alarms (docs/evidence.md),
# so only a p-value below STRONG is then left to speak for itself.
SMOOTH, STRONG = 0.3, 0.01
TC_COVERAGE = 0.91  # as measured in data/montecarlo/contest.csv; a test keeps the two equal


class Likelihood(Inception):
    CHOSEN_BY = "the median of the posterior, by the likelihood rule"
    MOST_STARTS = None  # any window may become τ's

    @classmethod
    def choose(cls, scan: WeighedScan, count: int | None = None) -> int:
        return int(scan.window(0.5, count))

    @property
    def answer(self) -> str:
        return answer(self.starts, self.fit)

    def lines(self) -> Lines:
        scan, evidence = self.starts, self.starts.evidence
        start = summary.start_text(self.fit, self.fits.dt[self.chosen])
        model = [("Critical time", self._critical_range()), ("Fit", summary.fit_text(self.fit))]
        return [
            ("", self.answer),
            ("Start τ", start if scan.shows_bubble else f"{start}, if there were a bubble"),
            *start_lines(scan.interval, scan.modes),
            ("End t2", label_text(self.fit.t2)),
            *test_lines(evidence.p_value, evidence.psy_statistic, evidence.psy_p_value),
            *(model if scan.shows_bubble else []),
            ("Chosen by", self.CHOSEN_BY),
            ("Scan", summary.scan_text(self.fit, self.fits.dt)),
        ]

    def _critical_range(self) -> str:
        if (ends := self.starts.tc_range) is None:
            return "not determined by the data"
        return (
            f"{' to '.join(map(label_text, ends))}, if this is an LPPLS bubble. Such a range held "
            f"the true time in {TC_COVERAGE:.0%} of simulated ones. It is no forecast of a crash"
        )

    def _choice_cautions(self) -> dict[str, str]:
        """τ rests on no single fit, so only what the interval and the p-value hide needs saying."""
        scan = self.starts
        if not scan.shows_bubble:
            return {}
        found = {}
        dates, returns = scan.probabilities.index, pd.Series(np.diff(scan.log_prices))
        if scan.interval[0] <= dates[int(NEAR * len(dates))]:
            found["at an end"] = "The interval begins about where the scan does: τ may be earlier."
        if scan.evidence.p_value > STRONG and returns.autocorr() > SMOOTH:
            found["smooth"] = (
                "These prices are smooth, as house prices are. Chance then gives a p-value like "
                "this one more often than it says, so take the evidence as weak."
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        scan, evidence = self.starts, self.starts.evidence
        return super().to_dict() | {
            "answer": self.answer,
            "pattern": self.pattern,
            "rise": self.fit.rise,
            "direction": evidence.direction,
            "p_value": evidence.p_value,
            "psy_statistic": json_label(evidence.psy_statistic),
            "psy_p_value": evidence.psy_p_value,
            "interval": [json_label(end) for end in scan.interval],
            "modes": as_records(scan.modes.set_index("tau")),
            "tc_range": (ends := scan.tc_range) and [json_label(end) for end in ends],
            "posterior": as_records(scan.probabilities.to_frame()),
        }

    def _heading(self, name: Any) -> Any:
        return f"{name}\n{self.answer}" if name else self.answer

    def draw(self, upper: "Axes", lower: "Axes", *, past_tc: bool = False) -> None:
        """The prices above the posterior. Only a bubble is drawn with the model's curve."""
        from lppls_core.display.plots import draw_fit, draw_prices

        from ..display.plots import draw_posterior

        longest = self.fits.dt[-1]
        draw_prices(upper, self.prices, self.fit, longest)
        if self.starts.shows_bubble:
            draw_fit(upper, self.fit, longest, past_tc)
        draw_posterior(upper, lower, self.posterior, self.tau, self.interval, self.t2)
