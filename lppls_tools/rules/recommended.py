"""The recommended rule: τ is the median of the posterior, and the answer leads with the test."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lppls_core import summary
from lppls_core.prices.dates import label_text

from ..display.words import (
    Lines,
    as_records,
    disagree,
    disagreement,
    json_label,
    p_text,
    start_lines,
    test_lines,
)
from ..evidence.levels import STRONG
from .result import Inception
from .weighed import WeighedScan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NEAR = 0.03  # so many of the oldest candidates, as a share of all, are the scan's beginning
# Returns with a larger autocorrelation can raise too many false alarms (docs/evidence.md).
MOST_TRUSTED_AUTOCORRELATION = 0.3
# How often the range for tc held. Tests keep each figure equal to its table.
TC_COVERAGE = 0.91  # the planted tc of simulated bubbles: data/montecarlo/contest.csv
REAL_TC_COVERAGE = 0.52  # the next peak before a fall of 20%: data/markets/quoted.csv


class Likelihood(Inception):
    CHOSEN_BY = "the median of the posterior, by the Bayesian change-point estimator"
    MOST_STARTS = None  # any window may become τ's

    @classmethod
    def choose(cls, scan: WeighedScan, count: int | None = None) -> int:
        return int(scan.window(0.5, count))

    def _origin(self) -> list[str]:
        return []

    def lines(self) -> Lines:
        scan = self.starts
        evidence = scan.evidence
        start = summary.start_text(self.fit, self.fits.dt[self.chosen])
        model = [("Critical time", self._critical_range()), ("Fit", summary.fit_text(self.fit))]
        return [
            ("", self.answer),
            ("Start τ", start if scan.shows_bubble else f"{start}, if there were a bubble"),
            *start_lines(scan.interval, scan.modes),
            ("End t2", label_text(self.fit.t2)),
            *test_lines(evidence.p_value, evidence.psy_statistic, evidence.psy_p_value),
            *self._longer_lines(),
            *(model if scan.shows_bubble else []),
            ("Chosen by", self.CHOSEN_BY),
            ("Scan", summary.scan_text(self.fit, self.fits.dt)),
        ]

    def _longer_lines(self) -> Lines:
        if self.longer is None:
            return []
        text = (
            f"{p_text(self.longer.p_value)} on the prices since {label_text(self.longer.since)}. "
            "This second figure is given because a large move fills most of the scan. It gives "
            "chance a second try, so it does not replace the p-value above"
        )
        return [("Longer test", text)]

    def _critical_range(self) -> str:
        if (ends := self.starts.tc_range) is None:
            return "not determined by the data"
        return (
            f"{' to '.join(map(label_text, ends))}, if this is an LPPLS bubble. It is no forecast "
            f"of a crash: in real daily markets such a range held the next peak in only "
            f"{REAL_TC_COVERAGE:.0%} of cases, against {TC_COVERAGE:.0%} for simulated bubbles"
        )

    def _choice_cautions(self) -> dict[str, str]:
        """τ rests on no single fit, so only what the interval and the p-value hide needs saying."""
        scan = self.starts
        evidence = scan.evidence
        if disagree(evidence.p_value, evidence.psy_p_value):
            return {"tests disagree": disagreement(evidence.p_value, evidence.psy_p_value)}
        if not scan.shows_bubble:
            return {}
        found = {}
        dates = scan.probabilities.index
        if scan.interval[0] <= dates[int(NEAR * len(dates))]:
            found["at an end"] = "The interval begins about where the scan does: τ may be earlier."
        returns = pd.Series(np.diff(scan.log_prices))
        if evidence.p_value > STRONG and returns.autocorr() > MOST_TRUSTED_AUTOCORRELATION:
            found["smooth"] = (
                "These prices are smooth, as house prices are. Chance then gives a p-value like "
                "this one more often than it says, so the evidence is weaker still."
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        scan = self.starts
        evidence = scan.evidence
        return super().to_dict() | {
            "answer": self.answer,
            "pattern": self.pattern,
            "rise": self.fit.rise,
            "direction": evidence.direction,
            "p_value": evidence.p_value,
            "fills_scan": self.fills_scan,
            "longer_p_value": self.longer and self.longer.p_value,
            "longer_since": self.longer and json_label(self.longer.since),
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
