"""A protocol: the settings of a scan, the rule that picks the start, and their presets."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from ..method.filters import Filter
from ..method.settings import Settings
from ..prices.dates import steps
from ..rules import RULES
from ..rules.spans import span_for

_WIDE: dict[str, Any] = {"m": (0.01, 2.0), "omega": (2.0, 25.0)}  # searched before discarding
_OPEN: dict[str, Any] = {"m": (-2.0, 2.0), "omega": (2.0, 40.0), "tc": (0.0, 2.0)}
LIMITS = ("shortest", "longest", "step")
CANDIDATES = 160  # an automatic step leaves at most this many windows
LEAST_RANGE = 3  # an automatic limit leaves the longest window this many times the shortest
FINEST = 12  # an automatic step is at least the shortest window over this


@dataclass(frozen=True, kw_only=True)
class Protocol(Settings):
    """How to date a bubble. The defaults are the protocol stated in the paper's text.

    `Settings` explains the fields of the scan. ``shortest``, ``longest`` and ``step`` may also be
    None, and are then set anew to suit each series.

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
        for name in self.automatic:
            self._set(validation.choice("automatic", name, LIMITS), None)
        self._set("automatic", tuple(name for name in LIMITS if getattr(self, name) is None))
        super().__post_init__()

    def __setstate__(self, stored: dict[str, Any]) -> None:
        """A stored protocol is made anew, so that any field newer than it gets its default."""
        Protocol.__init__(self, **stored)

    @classmethod
    def stated(cls, **changes: Any) -> "Protocol":
        """The protocol of the paper's text, with any `replace` changes."""
        return cls().replace(**changes)

    @classmethod
    def recommended(cls, **changes: Any) -> "Protocol":
        """The likelihood rule, whose windows suit the sampling unless ``changes`` set them."""
        return cls(rule="likelihood", automatic=LIMITS).replace(**changes)

    @classmethod
    def published(cls, longest_days: int = 1600, **changes: Any) -> "Protocol":
        """The protocol behind the paper's figures, whose longest window varies by panel.

        Its bounds are so wide that widening them moves none of the paper's real dates.
        """
        figures = cls(scale="loglog", clock="calendar", count=60, slope="origin", **_OPEN)
        return figures.replace(longest=longest_days).replace(**changes)

    @classmethod
    def confidence(cls, **changes: Any) -> "Protocol":
        """The 126 windows, bounds and filter of the DS LPPLS confidence indicator."""
        search = cls(shortest=125, longest=750, step=5, m=(0, 2), omega=(1, 50), tc=(-0.2, 0.2))
        return search.replace(filter=Filter.confidence()).replace(**changes)

    def replace(
        self, *, tc_inside: bool = False, discard: bool = False, **changes: Any
    ) -> "Protocol":
        """A copy with some attributes changed. A new ``step`` cancels ``count``.

        The two literal readings of the paper's text have shorthands. ``tc_inside`` admits any tc
        from t1 on. ``discard`` searches wide (m 0.01–2, ω 2–25) and then discards the fits outside
        the stated ranges (m 0.1–0.9, ω 6–13).
        """
        implied: dict[str, Any] = {"automatic": ()}  # it follows from the limits
        if "step" in changes:
            implied["count"] = None
        changed = replace(self, **implied | (_WIDE if discard else {}) | changes)
        if discard:
            ranges = replace(changed.filter or Filter(), m=Settings.m, omega=Settings.omega)
            changed = replace(changed, filter=ranges)
        return replace(changed, tc=(-1.0, changed.tc[1])) if tc_inside else changed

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
            automatic=(),
            shortest=self.shortest or max(shortest, self.least_length),
            longest=longest,
            step=self.step or int(np.ceil(max(reach / CANDIDATES, shortest / FINEST))),
        )

    def lengths(self) -> np.ndarray:
        """The window lengths dt, shortest first. An unset limit suits a long daily series."""
        return Settings.lengths(self.suited(pd.RangeIndex(1_000_000)))


def as_protocol(value: Any) -> Protocol:
    """The stated protocol for None, and otherwise the value, checked."""
    if not isinstance(value, Protocol | None):
        raise ValueError(f"expected a Protocol, such as Protocol.stated(), not {value!r}")
    return value or Protocol()
