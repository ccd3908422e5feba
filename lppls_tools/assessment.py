"""Whether there is a bubble, and how far its start can be trusted, for a result of any rule.

docs/evidence.md explains the test, and docs/likelihood.md the posterior behind the interval.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lppls_core import validation
from lppls_core.prices.dates import Label
from lppls_core.result import Inception as AnyInception

from .display import words
from .rules.recommended import Likelihood
from .rules.result import Inception

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """The result of `assess`.

    Attributes
    ----------
    p_value
        How often a series with no bubble scores at least the data's ``statistic``.
    interval
        The start's 90% credible interval: the ends of the posterior's central 90%.
    starts
        Evenly spaced quantiles of the posterior.
    modes
        The posterior's separate peaks ``tau``, each with the ``share`` of it that lies there.
    statistic, surrogates
        The test's statistic in the data, and in each wild-bootstrap sample, which has no bubble.
    psy_statistic, psy_p_value
        The statistic of Phillips, Shi and Yu at t2, and its own p-value. A stored assessment that
        lacks them has NaN.
    """

    p_value: float
    interval: tuple[Label, Label]
    starts: pd.Index
    modes: pd.DataFrame
    statistic: float
    surrogates: np.ndarray
    result: AnyInception
    psy_statistic: float = np.nan
    psy_p_value: float = np.nan

    def lines(self) -> words.Lines:
        """The summary, as pairs of a name and a text."""
        lines = [
            *words.test_lines(self.p_value, self.psy_statistic, self.psy_p_value),
            *words.start_lines(self.interval, self.modes),
        ]
        if not self.interval[0] <= self.result.tau <= self.interval[1]:
            lines.append(("Caution", "τ lies outside the interval, so it is an unlikely start."))
        if words.disagree(self.p_value, self.psy_p_value):
            lines.append(("Caution", words.disagreement(self.p_value, self.psy_p_value)))
        return lines

    def summary(self) -> str:
        return words.as_text(self.lines())

    def to_dict(self) -> dict[str, Any]:
        """The verdict as values that JSON can hold."""
        interval = [words.json_label(end) for end in self.interval]
        modes = words.as_records(self.modes.set_index("tau"))
        return {
            "p_value": self.p_value,
            "statistic": self.statistic,
            "psy_statistic": words.json_label(self.psy_statistic),
            "psy_p_value": words.json_label(self.psy_p_value),
            "interval": interval,
            "modes": modes,
        }

    def plot(self) -> "Figure":
        """The credible interval and the posterior over the price, beside the test."""
        from .display import plots

        return plots.assessment_figure(self.draw, self.surrogates, self.statistic, self.p_value)

    def draw(self, ax: "Axes") -> "Axes":
        """Draw the left half of `plot` on these axes."""
        from .display import plots

        prices = self.result.sample.prices
        colour = plots.PURPLE if isinstance(self.result, Likelihood) else plots.RED
        return plots.draw_interval(ax, prices, self.result.tau, self.interval, self.starts, colour)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return words.as_html(self.lines())


def assess(
    result: AnyInception,
    seed: int = 0,
    *,
    resamples: int = 199,
    jobs: int | None = None,
    progress: bool = True,
) -> Assessment:
    """A p-value against there being no bubble, and a 90% credible interval for its start.

    The paper's rule gives a date for any prices. This says whether there is a bubble to date, and
    how uncertain its start is. Neither figure is part of the paper.

    Parameters
    ----------
    result
        What `find_inception` or `diagnose` returned, under any protocol.
    seed
        Draws the bootstrap samples. The same seed always gives the same p-value.
    resamples
        The number of wild-bootstrap samples, from 19 to 1,000,000. Each is the scanned returns with
        a constant drift, and with a random sign for each shock, so it has no bubble.
    jobs, progress
        These have no effect, since the test is too quick to need them.

    Returns
    -------
    Assessment
        Print it, plot it, or read its ``p_value`` and its ``interval``, which is a pair of dates.

    Notes
    -----
    The statistic T measures how clearly the latest returns outpace the earlier ones. If R − 1 of
    the N samples score at least as high as the data, then p = R / (N + 1). Below 0.05, p comes from
    an exponential tail that is fitted to the highest scores. These are equations 14, 17 and 18 of
    docs/evidence.md. The interval is the central 90% of the posterior of docs/likelihood.md, so it
    does not depend on the seed, and the paper's τ may lie outside it.

    References
    ----------
    Phillips, Shi and Yu (2015), "Testing for multiple bubbles: historical episodes of exuberance
    and collapse in the S&P 500", International Economic Review 56, for ``psy_statistic``.

    Examples
    --------
    A simulated random walk begins to rise at observation 300.

    >>> import numpy as np
    >>> import lppls_tools as lt
    >>> drift = np.repeat([0, 0.005], [300, 200])
    >>> returns = np.random.default_rng(0).normal(drift, 0.01)
    >>> verdict = lt.assess(lt.find_inception(np.exp(returns.cumsum())))
    >>> verdict.p_value < 0.01
    True
    >>> earliest, latest = verdict.interval
    >>> bool(earliest <= 300 <= latest)
    True
    """
    if not isinstance(result, AnyInception):
        raise ValueError(
            f"assess takes the result of find_inception, not a {type(result).__name__}"
        )
    resamples = validation.whole_number("resamples", resamples, 19)
    scan = Inception.of(result).starts
    evidence = scan.test(seed, resamples)
    windows = scan.window((np.arange(resamples) + 0.5) / resamples)
    return Assessment(
        p_value=evidence.p_value,
        interval=scan.interval,
        starts=result.sample.clock.starts(result.fits.dt[windows]).sort_values(),
        modes=scan.modes,
        statistic=evidence.statistic,
        surrogates=evidence.surrogates,
        result=result,
        psy_statistic=evidence.psy_statistic,
        psy_p_value=evidence.psy_p_value,
    )
