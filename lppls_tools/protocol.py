"""The paper's protocol, with a choice of rule and with limits that suit each series."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lppls_core import protocol as paper
from lppls_core import validation
from lppls_core.filters import Filter
from lppls_core.prices.dates import steps

from .rules import RULES
from .rules.spans import span_for

LIMITS = ("shortest", "longest", "step")
CANDIDATES = 160  # an automatic step leaves at most this many windows
LEAST_RANGE = 3  # an automatic limit leaves the longest window this many times the shortest
FINEST = 12  # an automatic step is at least the shortest window over this


class Derived(tuple[str, ...]):
    """The ``automatic`` that a protocol worked out from its own limits.

    `dataclasses.replace` hands it on to the copy, where it must not undo a limit that was just set.
    """


@dataclass(frozen=True, kw_only=True, eq=False)
class Protocol(paper.Protocol):
    """How to date a bubble. The defaults are the protocol stated in the paper's text.

    `lppls_core.Protocol` explains the fields of the scan. Here ``shortest``, ``longest`` and
    ``step`` may also be None, and are then set anew to suit each series.

    Attributes
    ----------
    rule
        What picks τ's window: the paper's ``"lagrange"``, the recommended ``"likelihood"``,
        ``"change_point"`` or ``"lowest_price"``.
    automatic
        The names of the limits that are None. To pass a name here is to pass None for it.
    """

    rule: str = "lagrange"
    automatic: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        validation.choice("rule", self.rule, RULES)
        if not isinstance(self.automatic, Derived):
            for name in self.automatic:
                self._set(validation.choice("automatic", name, LIMITS), None)
        unset = [name for name in LIMITS if getattr(self, name) is None]
        self._set("automatic", Derived(unset) if unset else ())
        super().__post_init__()

    @classmethod
    def recommended(cls, **changes: Any) -> "Protocol":
        """The Bayesian change-point rule, whose windows suit the sampling unless you set them."""
        return cls(rule="likelihood", automatic=LIMITS).replace(**changes)

    @classmethod
    def confidence(cls, **changes: Any) -> "Protocol":
        """The 126 windows, bounds and filter of the DS LPPLS confidence indicator."""
        search = cls(shortest=125, longest=750, step=5, m=(0, 2), omega=(1, 50), tc=(-0.2, 0.2))
        return search.replace(filter=Filter.confidence()).replace(**changes)

    def suited(self, dates: pd.Index) -> "Protocol":
        """A copy with every limit set, for rows with these dates up to t2."""
        if not self.automatic:
            return self
        by_days = self.clock == "calendar" and len(dates) > 1
        row = steps(dates[-50:]).mean() if by_days else 1
        shortest, longest = (round(rows * row) for rows in span_for(dates))
        longest = self.longest or max(longest, LEAST_RANGE * (self.shortest or 0))
        reach = min(longest, len(dates) * row)
        shortest = min(shortest, int(reach // LEAST_RANGE))
        return replace(
            self,
            shortest=self.shortest or max(shortest, self.least_length),
            longest=longest,
            step=self.step or int(np.ceil(max(reach / CANDIDATES, shortest / FINEST))),
        )

    def lengths(self) -> np.ndarray:
        """The window lengths dt, shortest first. An unset limit suits a long daily series."""
        return paper.Protocol.lengths(self.suited(pd.RangeIndex(1_000_000)))


def as_protocol(value: Any) -> Protocol:
    """The stated protocol for None, and otherwise the value, checked. It may be the core's."""
    protocol = paper.as_protocol(value)
    return protocol if isinstance(protocol, Protocol) else Protocol(**vars(protocol))
