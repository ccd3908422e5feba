"""The paper's result, with a test for a bubble and the posterior of its start."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

import pandas as pd

from lppls_core import result as paper
from lppls_core.prices.dates import Label
from lppls_core.stability import best_window

from ..evidence.bubble_test import Evidence
from . import verdict
from .weighed import WeighedScan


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

    starts: WeighedScan = field()  # without `field`, the core's forwarding would be its default

    @classmethod
    def of(cls, result: Any) -> "Inception":
        """The result itself, or this package's view of one that the core gave."""
        if isinstance(result, Inception):
            return result
        values = {each.name: getattr(result, each.name) for each in fields(result)}
        scan = WeighedScan(result.sample, result.fits, result.protocol, cls.MOST_STARTS)
        return cls(**values, starts=scan)

    @classmethod
    def choose(cls, scan: WeighedScan, count: int | None = None) -> int:
        """The position of τ's window, had only the ``count`` shortest windows been scanned."""
        return best_window(scan.fits, scan.protocol.slope, count)

    def chosen_among(self, count: int) -> int:
        return self.choose(self.starts, count)

    @property
    def answer(self) -> str:
        """In plain words: whether there is a bubble, which way, how large, and since when."""
        earliest, latest = self.interval
        where = "inside" if earliest <= self.tau <= latest else "outside"
        origin = f" That date is {self.CHOSEN_BY}, and lies {where} the posterior's interval."
        return verdict.answer(self.starts, self.fit) + ("" if self.pattern == "flat" else origin)

    @property
    def pattern(self) -> str:
        """A word for the move since τ; see `verdict.pattern`."""
        return verdict.pattern(self.starts, self.fit)

    @property
    def evidence(self) -> Evidence:
        """The test for a bubble, as `assess` runs it by default."""
        return self.starts.evidence

    @property
    def interval(self) -> tuple[Label, Label]:
        """The earliest and the latest start of the posterior's central 90%."""
        return self.starts.interval

    @property
    def posterior(self) -> pd.Series:
        """The probability of each candidate start, earliest first, if there is a bubble."""
        return self.starts.probabilities

    @property
    def modes(self) -> pd.DataFrame:
        """The peak ``tau`` of each separate hump of the posterior, and its ``share``."""
        return self.starts.modes

    @property
    def tc_range(self) -> tuple[Label, Label] | None:
        """A range for tc over the plausible starts, or None if there is no bubble to give one."""
        return self.starts.tc_range
