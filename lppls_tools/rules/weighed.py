"""A scan, with what its prices say under any rule: whether there is a bubble, and since when."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lppls_core.engine import NEAREST
from lppls_core.prices.dates import Label, label_text, like_rows
from lppls_core.protocol import Protocol
from lppls_core.scan import Sample
from lppls_core.window_fits import WindowFits

from ..display.words import SIGNIFICANT, Lines
from ..evidence.bubble_test import Evidence, bubble_test
from ..evidence.posterior import LEVEL, Posterior, start_posterior
from .spans import rows_per_year, span_for

TAILS = np.array([1 - LEVEL, 1 + LEVEL]) / 2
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
        """ln P of the scanned rows, oldest first."""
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
        return int(np.ceil(len(self.fits.dt) / (self.most_starts or len(self.fits.dt))))

    @property
    def candidates(self) -> np.ndarray:
        """The windows that have a fit. A filter judges fits and not dates, so it removes none."""
        return np.flatnonzero(np.isfinite(self.fits.rss))[:: -self._stride][::-1]

    @cached_property
    def weights(self) -> Posterior:
        """The posterior over the `candidates`."""
        count = len(self.log_prices)
        starts = count - self.fits.n[self.candidates]
        return start_posterior(
            self.log_prices, starts, self.typical_age, self.rows_per_year, self._curves()
        )

    @property
    def typical_age(self) -> float:
        """A third of the usual span, so that a scan of about that length has the same prior."""
        count = len(self.log_prices)
        _, usual_span = span_for(self.sample.prices.index)
        return float(np.clip(usual_span / 3, count / 5, count / 2))

    def _curves(self) -> np.ndarray:
        """Each candidate's LPPLS fit as ln P, of shape (candidates, prices), and zero before it."""
        windows = self.candidates
        curves = np.zeros((len(windows), len(self.log_prices)))
        ages = self.sample.age[::-1].copy()
        for curve, window in zip(curves, windows, strict=True):
            count = self.fits.n[window]
            fitted = _lppls_curve(self.fits, window, ages[-count:])
            curve[-count:] = self.protocol.to_log_prices(fitted)
        return curves

    def window(self, share: float | np.ndarray, stop: int | None = None) -> np.ndarray:
        """The window that this share of the posterior's starts is later than."""
        windows = self.candidates
        among = None if stop is None else int(np.searchsorted(windows, stop))
        return windows[self.weights.quantile(share, among)]

    @property
    def probabilities(self) -> pd.Series:
        dates = self.sample.clock.starts(self.fits.dt[self.candidates]).rename("start")
        return pd.Series(self.weights.probability, dates, name="probability").iloc[::-1]

    @property
    def interval(self) -> tuple[Label, Label]:
        """The posterior's central 90%, with any unweighed windows beside it and half a step."""
        dt = self.fits.dt
        step = dt[1] - dt[0]
        margin = (self._stride - 1) * step + step // 2
        lengths = np.clip(dt[self.window(TAILS)] + [-margin, margin], 0, dt[-1])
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
        lead, dt = self.fits.lead[self.candidates], self.fits.dt[self.candidates]
        at_limit = np.isclose(lead, self.protocol.lead_bounds(dt)[1])
        if self.weights.probability[at_limit].sum() > TAILS[0] or not self.shows_bubble:
            return None
        order = np.argsort(lead)
        soon, late = lead[order[np.searchsorted(self.weights.probability[order].cumsum(), TAILS)]]
        ends = [min(soon, soon / TC_MARGIN), max(late, late * TC_MARGIN)]
        first, last = self.sample.clock.labels(np.array([np.floor(ends[0]), np.ceil(ends[1])]))
        dates = self.sample.prices.index
        return like_rows(first, dates), like_rows(last, dates)


def _lppls_curve(fits: WindowFits, window: int, ages: np.ndarray) -> np.ndarray:
    """`WindowFits.curve`, with one cosine for its two waves, which takes half the time."""
    log_distance = np.log(np.maximum(np.abs(fits.lead[window] + ages), NEAREST))
    amplitude = math.hypot(fits.C1[window], fits.C2[window])
    phase = math.atan2(fits.C2[window], fits.C1[window])
    wave = amplitude * np.cos(fits.omega[window] * log_distance - phase)
    return fits.A[window] + np.exp(fits.m[window] * log_distance) * (fits.B[window] + wave)


def start_lines(interval: tuple[Label, Label], modes: pd.DataFrame) -> Lines:
    """The summary's lines for the interval and, if there are several, the modes."""
    humps = [f"{label_text(tau)} ({share:.0%})" for tau, share in modes.itertuples(False)]
    several = [("Several modes", ", ".join(humps))] if len(humps) > 1 else []
    return [("90% interval", " to ".join(map(label_text, interval))), *several]


def compile_loops() -> None:
    """Compile the loops of the test and the posterior, or load them, so that workers need not."""
    log_prices = np.cos(np.arange(12.0) ** 2)
    bubble_test(log_prices, resamples=1)
    start_posterior(log_prices, np.array([6, 3]), typical_age=4)
