"""A scan, with what its prices say under any rule: whether there is a bubble, and since when."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lppls_core.prices.dates import Label, like_rows
from lppls_core.protocol import Protocol
from lppls_core.scan import Sample
from lppls_core.window_fits import WindowFits

from ..evidence.bubble_test import Evidence, bubble_test
from ..evidence.curves import PARAMETERS, lppls_curves
from ..evidence.levels import SIGNIFICANT
from ..evidence.posterior import LEVEL, Posterior, start_posterior
from .spans import rows_per_year, span_for

TAILS = np.array([1 - LEVEL, 1 + LEVEL]) / 2  # the quantiles at the credible interval's ends
TC_MARGIN = 2  # the fits' range of tc − t2 is widened by this factor at each end


@dataclass(frozen=True, eq=False)
class WeighedScan:
    """The test, and the posterior of at most ``most_starts`` starts, are computed on first use."""

    sample: Sample
    fits: WindowFits
    protocol: Protocol
    most_starts: int | None = None

    @cached_property
    def log_prices(self) -> np.ndarray:
        """ln P of the scanned observations, oldest first."""
        return np.log(np.ascontiguousarray(self.sample.prices))

    @cached_property
    def rows_per_year(self) -> float | None:
        return rows_per_year(self.sample.prices.index)

    def test(self, seed: int, resamples: int) -> Evidence:
        return bubble_test(self.log_prices, self.rows_per_year, seed, resamples)

    @cached_property
    def evidence(self) -> Evidence:
        """The test at a fixed seed, so that the same prices always get the same answer."""
        return bubble_test(self.log_prices, self.rows_per_year)

    @property
    def shows_bubble(self) -> bool:
        return self.evidence.p_value <= SIGNIFICANT

    @property
    def _stride(self) -> int:
        """One window in so many is a candidate."""
        windows = len(self.fits.dt)
        return math.ceil(windows / (self.most_starts or windows))

    @property
    def candidates(self) -> np.ndarray:
        """The windows whose starts are weighed, shortest first.

        A window needs a fit. A filter judges fits and not dates, so it removes none. The stride is
        counted from the longest window, so that the oldest start is always among them.
        """
        fitted = np.flatnonzero(np.isfinite(self.fits.rss))
        return fitted[:: -self._stride][::-1]

    @property
    def typical_age(self) -> float:
        """A third of the usual span, so that a scan of about that length has the same prior."""
        count = len(self.log_prices)
        _, usual_span = span_for(self.sample.prices.index)
        return float(np.clip(usual_span / 3, count / 5, count / 2))

    @cached_property
    def weights(self) -> Posterior:
        """The posterior over the `candidates`."""
        windows = self.candidates
        starts = len(self.log_prices) - self.fits.n[windows]
        parameters = np.column_stack([getattr(self.fits, name)[windows] for name in PARAMETERS])
        fitted = lppls_curves(self.sample.age[::-1], starts, parameters)
        curves = self.protocol.to_log_prices(fitted)
        return start_posterior(
            self.log_prices, starts, self.typical_age, self.rows_per_year, curves
        )

    def window(self, share: float | np.ndarray, stop: int | None = None) -> np.ndarray:
        """The window that this share of the posterior is later than, among the first ``stop``."""
        windows = self.candidates
        among = None if stop is None else int(np.searchsorted(windows, stop))
        return windows[self.weights.quantile(share, among)]

    @property
    def probabilities(self) -> pd.Series:
        """The posterior by date, oldest first."""
        dates = self.sample.clock.starts(self.fits.dt[self.candidates]).rename("start")
        return pd.Series(self.weights.probability, dates, name="probability").iloc[::-1]

    @property
    def interval(self) -> tuple[Label, Label]:
        """The 90% credible interval, with any skipped windows beside it and half a step."""
        dt = self.fits.dt
        step = dt[1] - dt[0]
        margin = (self._stride - 1) * step + step // 2
        shortest, longest = dt[self.window(TAILS)]
        lengths = np.clip([shortest - margin, longest + margin], 0, dt[-1])
        latest, earliest = self.sample.clock.starts(lengths)
        return earliest, latest

    @property
    def modes(self) -> pd.DataFrame:
        dates = self.probabilities.index[::-1]
        peaks = [(dates[k], share) for k, share in self.weights.modes()]
        return pd.DataFrame(peaks, columns=["tau", "share"])

    @property
    def tc_range(self) -> tuple[Label, Label] | None:
        """The central 90% of the windows' tc, weighted by the posterior, and then widened.

        None without evidence of a bubble, or if that range reaches the far limit of the search.
        """
        probability = self.weights.probability
        leads = self.fits.lead[self.candidates]
        _, far_limits = self.protocol.lead_bounds(self.fits.dt[self.candidates])
        at_limit = np.isclose(leads, far_limits)
        if probability[at_limit].sum() > TAILS[0] or not self.shows_bubble:
            return None
        order = np.argsort(leads)
        soon, late = leads[order][np.searchsorted(probability[order].cumsum(), TAILS)]
        # A lead is negative if tc precedes t2, and the margin must not then narrow the range.
        soonest = np.floor(min(soon, soon / TC_MARGIN))
        latest = np.ceil(max(late, late * TC_MARGIN))
        first, last = self.sample.clock.labels(np.array([soonest, latest]))
        dates = self.sample.prices.index
        return like_rows(first, dates), like_rows(last, dates)


def compile_loops() -> None:
    """Compile the loops of the test and the posterior, or load them, so that workers need not."""
    log_prices = np.cos(np.arange(12.0) ** 2)
    starts = np.array([6, 3])
    curves = lppls_curves(np.arange(12.0), starts, np.ones((2, len(PARAMETERS))))
    start_posterior(log_prices, starts, typical_age=4, curves=curves)
    bubble_test(log_prices, resamples=1)
