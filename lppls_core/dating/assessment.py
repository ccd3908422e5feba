"""How far a start date can be trusted: an interval for it, and a test against no bubble.

docs/trust.md explains both. Notebook 08 has their measured coverage, false alarms and power.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import validation, workers
from ..display import words
from ..method.regularisation import FEWEST_WINDOWS
from ..method.scan import Sample, fit_all
from ..method.window_fits import WindowFits
from ..prices.dates import Label, label_text
from ..rules.simple import line_rss
from ..rules.weighed import WeighedScan
from .inception import Inception
from .surrogates import with_bubble, without_bubble

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LEVEL, RESAMPLES = 0.9, 199
MOST_WINDOWS = 110  # data and imitations are both scanned on a grid thinned to this
KEPT = 0.09  # the share of imitations, nearest the data, whose starts make the interval


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """The result of `assess`.

    Attributes
    ----------
    p_value
        How often a series with no bubble scores at least the data's ``statistic``.
    interval
        The earliest and latest start of a 90% interval, which always includes τ.
    starts
        The starts behind the interval: resampled, or evenly spaced quantiles of the posterior.
    modes
        Where those starts cluster: dates ``tau``, each with its ``share``.
    statistic, surrogates
        The share of a straight line's RSS on [τ, t2] that the LPPLS fit removes, in the data and
        in each bubble-free surrogate.
    """

    p_value: float
    interval: tuple[Label, Label]
    starts: pd.Index
    modes: pd.DataFrame
    statistic: float
    surrogates: np.ndarray
    result: Inception

    def lines(self) -> words.Lines:
        """The summary, as pairs of a name and a text."""
        reading = (
            "a random walk with this drift and volatility seldom looks so much like a bubble"
            if self.p_value <= 0.05
            else "these prices cannot be told from a random walk with their drift and volatility"
        )
        modes = (f"{label_text(tau)} ({share:.0%})" for tau, share in self.modes.itertuples(False))
        resampled = [
            ("90% interval", " to ".join(map(label_text, self.interval))),
            ("Likely starts", ", ".join(modes)),
        ]
        starts = (
            self.result.starts.lines() if self.result.protocol.rule == "likelihood" else resampled
        )
        return [*starts, ("p-value", f"{self.p_value:.3f}: {reading}")]

    def summary(self) -> str:
        return words.as_text(self.lines())

    def to_dict(self) -> dict[str, Any]:
        """The verdict as values that JSON can hold."""
        interval = [words.json_label(end) for end in self.interval]
        modes = words.as_records(self.modes.set_index("tau"))
        return {
            "p_value": self.p_value,
            "statistic": self.statistic,
            "interval": interval,
            "modes": modes,
        }

    def plot(self) -> "Figure":
        """The interval and the resampled starts over the price, beside the test."""
        from ..display import plots

        return plots.assessment_figure(self.draw, self.surrogates, self.statistic, self.p_value)

    def draw(self, ax: "Axes") -> "Axes":
        """Draw the left half of `plot` on these axes."""
        from ..display import plots

        prices, tau, rule = self.result.sample.prices, self.result.tau, self.result.protocol.rule
        return plots.draw_interval(ax, prices, tau, self.interval, self.starts, rule)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return words.as_html(self.lines())


class Resampler:
    """Rescans imitations of a result's prices. The data are rescanned on the same thinned grid."""

    def __init__(self, result: Inception, seed: int, jobs: int | None, progress: bool) -> None:
        self.protocol, self.sample = result.protocol, result.sample
        self.choose = result.choice.choose
        self.rng, self.jobs, self.progress = np.random.default_rng(seed), jobs, progress
        if self.protocol.filter is None:  # a filter may leave too few windows to thin
            every = math.ceil(len(self.sample.lengths) / MOST_WINDOWS)
            self.sample = replace(self.sample, lengths=self.sample.lengths[::-every][::-1])
        self.fits = fit_all(self.sample, self.protocol, threads=1)

    def test(self, resamples: int) -> tuple[float, float, np.ndarray]:
        """The p-value, the data's statistic, and that of each surrogate with no bubble."""
        statistic = self._statistic(self.sample, self.fits)
        surrogates = self._run("no-bubble test", [self._surrogate] * resamples)
        return (1 + int((surrogates >= statistic).sum())) / (1 + resamples), statistic, surrogates

    def plausible_lengths(self, resamples: int) -> np.ndarray:
        """Plant bubbles of many lengths, and keep those whose cost curve is most like the data's.

        Half are spread over the whole scan, and the rest lie around the best fifth of those.
        """
        windows = np.flatnonzero(~np.isnan(self.fits.rss))

        def mismatches(label: str, positions: np.ndarray) -> np.ndarray:
            return self._run(label, [partial(self._mismatch, k) for k in windows[positions]])

        tried = np.linspace(0, len(windows) - 1, resamples // 2).round().astype(int)
        mismatch = mismatches("interval, 1 of 2", tried)
        best = tried[np.argsort(mismatch, kind="stable")[: max(len(tried) // 5, 3)]]
        again = np.resize(best, resamples - len(tried))
        again = np.clip(again + self.rng.integers(-2, 3, len(again)), 0, len(windows) - 1)
        mismatch = np.append(mismatch, mismatches("interval, 2 of 2", again))
        nearest = np.argsort(mismatch, kind="stable")[: max(round(KEPT * resamples), 5)]
        return self.sample.lengths[windows[np.append(tried, again)[nearest]]]

    def _run(self, label: str, tasks: Sequence[Callable[..., float]]) -> np.ndarray:
        seeded = [partial(task, self.rng.spawn(1)[0]) for task in tasks]
        done = dict(workers.run(seeded, self.jobs, label if self.progress else None, threads=True))
        return np.array([done[k] for k in range(len(tasks))])

    def _statistic(self, sample: Sample, fits: WindowFits) -> float:
        """0 for a scan that gives no τ, or whose LPPLS fit is no better than a line."""
        if fits.valid.sum() < FEWEST_WINDOWS:
            return 0.0
        k = self.choose(WeighedScan(sample, fits, self.protocol))
        line = line_rss(sample.age, sample.y)[fits.n[k] - 3]
        return float(1 - fits.rss[k] / line) if line > fits.rss[k] else 0.0

    def _surrogate(self, rng: np.random.Generator) -> float:
        sample = replace(self.sample, y=without_bubble(self.sample.y, rng))
        return self._statistic(sample, fit_all(sample, self.protocol, threads=1))

    def _mismatch(self, k: int, rng: np.random.Generator) -> float:
        """How far the cost curve of a series whose bubble is window k's lies from the data's."""
        curve = self.fits.curve(k, self.sample.age[: self.fits.n[k]])
        sample = replace(self.sample, y=with_bubble(self.sample.y, curve, rng))
        rss = fit_all(sample, self.protocol, threads=1).rss
        return float(np.nanmean((np.log(rss + 1e-300) - np.log(self.fits.rss + 1e-300)) ** 2))


def interval_around(result: Inception, lengths: np.ndarray) -> tuple[Label, Label]:
    """The central 90% of the starts with these window lengths, widened if need be to hold τ."""
    late, early = np.quantile(lengths, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    first, last = result.sample.clock.starts(np.array([np.ceil(early), np.floor(late)]))
    return min(first, result.tau), max(last, result.tau)


def assess(
    result: Inception,
    seed: int = 0,
    *,
    resamples: int = RESAMPLES,
    jobs: int | None = None,
    progress: bool = True,
) -> Assessment:
    """A 90% interval for the bubble's start, and a p-value against there being no bubble.

    Each takes ``resamples`` more scans, on ``jobs`` threads (by default all cores). The outcome
    depends on the seed, and not on the threads. A result of the likelihood rule keeps its own
    interval, so only the test is run.
    """
    if not isinstance(result, Inception):
        raise ValueError(
            f"assess takes the result of find_inception, not a {type(result).__name__}"
        )
    resamples = validation.whole_number("resamples", resamples, 19)
    resampler = Resampler(result, validation.whole_number("seed", seed, 0), jobs, progress)
    if result.protocol.rule == "likelihood":
        lengths = result.fits.dt[result.starts.window((np.arange(resamples) + 0.5) / resamples)]
        interval, modes = result.interval, result.modes
    else:
        lengths = resampler.plausible_lengths(resamples)
        interval, modes = interval_around(result, lengths), result.clusters(lengths, least=0.15)
    p_value, statistic, surrogates = resampler.test(resamples)
    return Assessment(
        p_value=p_value,
        interval=interval,
        starts=result.sample.clock.starts(lengths).sort_values(),
        modes=modes,
        statistic=statistic,
        surrogates=surrogates,
        result=result,
    )
