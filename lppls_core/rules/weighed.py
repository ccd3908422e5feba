"""A scan, with the probability of each of its starts. That is the same under any rule."""

from functools import cached_property

import numpy as np
import pandas as pd

from ..display.words import Lines
from ..evidence.posterior import LEVEL, Posterior, posterior
from ..method.scan import Scan
from ..prices.dates import Label, label_text, like_rows
from .spans import span_for

TAILS = np.array([1 - LEVEL, 1 + LEVEL]) / 2
LEAST_ODDS = 1 / 5  # of a bubble against none, below which nothing stands out
TC_MARGIN = 2  # the fits' range of tc − t2 is widened by this factor at each end


class WeighedScan(Scan):
    @cached_property
    def weights(self) -> Posterior:
        """The posterior over the valid windows."""
        sample, fits = self.sample, self.fits
        valid, rows = np.flatnonzero(fits.valid), len(sample.y)
        # A third of the usual span, so that a somewhat longer or shorter scan has the same prior.
        typical = np.clip(span_for(sample.prices.index)[1] / 3, rows / 5, rows / 2)

        def curve(k: int) -> np.ndarray:
            return fits.curve(valid[k], sample.age[: fits.n[valid[k]]])

        return posterior(sample.y, fits.n[valid] - 1, curve, typical)

    def window(self, share: float | np.ndarray, stop: int | None = None) -> np.ndarray:
        """The window that this share of the posterior's starts is later than."""
        stop = self.fits.valid[:stop].sum()
        return np.flatnonzero(self.fits.valid)[self.weights.quantile(share, stop)]

    @property
    def probabilities(self) -> pd.Series:
        dates = self.sample.clock.starts(self.fits.dt[self.fits.valid]).rename("start")
        return pd.Series(self.weights.probability, dates, name="probability").iloc[::-1]

    @property
    def _lengths(self) -> np.ndarray:
        """The interval's ends as window lengths. A candidate stands for half a step either way."""
        dt = self.fits.dt
        return np.clip(dt[self.window(TAILS)] + (dt[1] - dt[0]) // 2 * np.array([-1, 1]), 0, dt[-1])

    @property
    def interval(self) -> tuple[Label, Label]:
        last, first = self.sample.clock.starts(self._lengths)
        return first, last

    @property
    def modes(self) -> pd.DataFrame:
        dates = self.probabilities.index[::-1]
        peaks = [(dates[k], share) for k, share in self.weights.modes()]
        return pd.DataFrame(peaks, columns=["tau", "share"])

    @property
    def tc_range(self) -> tuple[Label, Label] | None:
        """The central 90% of the windows' tc, weighted by the posterior, and then widened.

        None if nothing stands out, or if that range reaches the far limit of the search.
        """
        lead, dt = self.fits.lead[self.fits.valid], self.fits.dt[self.fits.valid]
        at_limit = np.isclose(lead, self.protocol.lead_bounds(dt)[1])
        if self.weights.probability[at_limit].sum() > TAILS[0] or "no bubble" in self.doubts:
            return None
        order = np.argsort(lead)
        soon, late = lead[order[np.searchsorted(self.weights.probability[order].cumsum(), TAILS)]]
        ends = [min(soon, soon / TC_MARGIN), max(late, late * TC_MARGIN)]
        first, last = self.sample.clock.labels(np.array([np.floor(ends[0]), np.ceil(ends[1])]))
        dates = self.sample.prices.index
        return like_rows(first, dates), like_rows(last, dates)

    @property
    def doubts(self) -> dict[str, str]:
        """What a reader must know before reading the date, by a short name."""
        found, covered = {}, min(np.ptp(self._lengths) / np.ptp(self.fits.dt), 1)
        if self.weights.log_odds < np.log(LEAST_ODDS):
            found["no bubble"] = (
                "No rise or fall stands out from the noise. The dates below say only where a "
                "bubble would have started if there were one."
            )
        if covered > 0.5:
            found["diffuse"] = (
                f"The posterior is diffuse: its 90% interval covers {covered:.0%} of the scan, "
                "so these prices do not pin the start down."
            )
        return found

    def lines(self) -> Lines:
        """The interval and, if there are several, the modes."""
        modes = [f"{label_text(tau)} ({share:.0%})" for tau, share in self.modes.itertuples(False)]
        several = [("Several modes", ", ".join(modes))] if len(modes) > 1 else []
        return [("90% interval", " to ".join(map(label_text, self.interval))), *several]


Starts = WeighedScan  # the name under which release 78c4db8 pickled it
