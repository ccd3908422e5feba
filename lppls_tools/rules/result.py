"""The paper's result, with a test for a bubble and the posterior of its start."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from lppls_core import result as paper
from lppls_core.fit import fit_of
from lppls_core.prices.dates import Label
from lppls_core.prices.series import split_at
from lppls_core.protocol import CLOCKS
from lppls_core.stability import best_window
from lppls_core.window_fits import PARAMETERS

from ..display.words import json_label
from ..evidence.bubble_test import Evidence
from ..evidence.levels import STRONG
from . import clusters, longer_test, patterns, rule_named, verdict
from .longer_test import LongerTest
from .weighed import WeighedScan

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Inception(paper.Inception):
    """The result of `diagnose` and `find_inception`. `lppls_core.Inception` has further members.

    This class is the paper's rule. Another rule is a subclass that supplies `CHOSEN_BY` and
    `choose`, and overrides whatever else of the paper's summary and plot does not suit it.

    Attributes
    ----------
    starts
        The scan with its test and its posterior, which are computed on first use.
    """

    MOST_STARTS: ClassVar[int | None] = 110  # to weigh: enough for an interval, and quick

    starts: WeighedScan

    @staticmethod
    def of(result: paper.Inception) -> "Inception":
        """The scan of one of the core's results, with the window that its protocol's rule picks."""
        if isinstance(result, Inception):
            return result
        sample, fits, protocol = result.sample, result.fits, result.protocol
        rule = rule_named(protocol.rule)
        scan = WeighedScan(sample, fits, protocol, rule.MOST_STARTS)
        chosen = rule.choose(scan)
        fit = result.fit if chosen == result.chosen else fit_of(sample, fits, chosen, protocol)
        return rule(fit, chosen, result.regularised, fits, sample, protocol, result.prices, scan)

    @classmethod
    def choose(cls, scan: WeighedScan, count: int | None = None) -> int:
        """The position of τ's window, had only the ``count`` shortest windows been scanned."""
        return best_window(scan.fits, scan.protocol.slope, count)

    def chosen_among(self, count: int) -> int:
        return self.choose(self.starts, count)

    @property
    def answer(self) -> str:
        """In plain words: whether there is a bubble, which way, how large, and since when."""
        sentences = [verdict.answer(self.starts, self.fit), *self._origin()]
        if self.fills_scan and not self.starts.shows_bubble:
            sentences.append(verdict.filled_scan("rise" if self.rise > 0 else "fall", self.longer))
        return " ".join(sentences)

    def _origin(self) -> list[str]:
        """A sentence on where τ comes from, since the interval is another rule's."""
        if self.pattern == "flat":
            return []
        earliest, latest = self.interval
        where = "inside" if earliest <= self.tau <= latest else "outside"
        return [f"The start is {self.CHOSEN_BY}, and lies {where} the credible interval."]

    @property
    def pattern(self) -> str:
        """A word for the move since τ, one of `patterns.PATTERNS`."""
        return patterns.pattern(self.starts, self.fit)

    @property
    def fills_scan(self) -> bool:
        """Whether a large move fills most of the scan, which may be why p is above 0.01."""
        if self.evidence.p_value <= STRONG or self.pattern in ("flat", "turned"):
            return False
        return longer_test.fills_scan(np.sign(self.rise) * self.starts.log_prices)

    @cached_property
    def longer(self) -> LongerTest | None:
        """The test on a longer history up to t2, if `fills_scan` and there are earlier prices."""
        if not self.fills_scan:
            return None
        past, _ = split_at(self.prices, self.sample.prices.index[-1])
        return longer_test.longer_test(past, len(self.sample.prices), int(np.sign(self.rise)))

    @property
    def evidence(self) -> Evidence:
        """The test for a bubble, as `assess` runs it by default."""
        return self.starts.evidence

    @property
    def interval(self) -> tuple[Label, Label]:
        """The start's 90% credible interval: the ends of the posterior's central 90%."""
        return self.starts.interval

    @property
    def posterior(self) -> pd.Series:
        """The probability of each candidate start, earliest first, if there is a bubble."""
        return self.starts.probabilities

    @property
    def modes(self) -> pd.DataFrame:
        """Each separate peak ``tau`` of the posterior, and the ``share`` of it that lies there."""
        return self.starts.modes

    @property
    def tc_range(self) -> tuple[Label, Label] | None:
        """A range for tc over the plausible starts, or None if there is no bubble to give one."""
        return self.starts.tc_range

    @property
    def persistent_dates(self) -> pd.DataFrame:
        """The dates ``tau`` that recur in `stability`, each with its ``share`` of the ranges."""
        # A τ that only slides along with the longest window gives each date about 6%.
        return self.clusters(self.fits.dt[self.ranges.chosen], least=0.08)

    def clusters(self, lengths: np.ndarray, least: float) -> pd.DataFrame:
        """The starts around which at least the share ``least`` of these lengths gather."""
        dt, share = np.array(clusters.modes(lengths, self.ranges.tolerance, least)).T
        return pd.DataFrame({"tau": self.sample.clock.starts(dt), "share": share})

    def to_dict(self) -> dict[str, Any]:
        """The result as values that JSON can hold."""
        plain = ("lead", *PARAMETERS, "rss", "n", "kind", "shape", "converged")
        protocol = asdict(self.protocol)
        del protocol["automatic"]  # a result's limits are all set
        return {
            "tau": json_label(self.tau),
            "t2": json_label(self.t2),
            "lambda": self.lam,
            "fit": {
                "tc": json_label(self.fit.tc),
                **{name: getattr(self.fit, name) for name in plain},
                "on_bound": list(self.fit.on_bound),
            },
            "windows": len(self.fits.dt),
            "agreement": self.agreement,
            "cautions": list(self.cautions),
            "protocol": protocol,
        }

    def plot_stability(self) -> "Figure":
        """τ against the longest window scanned."""
        from ..display import stability

        return stability.stability_figure(self.draw_stability)

    def draw_stability(self, ax: "Axes") -> "Axes":
        """Draw `plot_stability` on these axes."""
        from ..display import stability

        starts = self.windows.set_index("dt")["t1"]
        unit = CLOCKS[self.protocol.clock]
        return stability.draw_stability(ax, self.stability, starts, self.persistent_dates, unit)
