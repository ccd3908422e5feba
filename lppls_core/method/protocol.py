"""Every choice that a scan depends on, as one immutable value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from ..prices.dates import steps
from ..rules import RULES
from .filters import Filter
from .regularisation import SLOPES

SCALES = {"log": "ln P", "loglog": "ln ln P"}
CLOCKS = {"rows": "rows", "calendar": "calendar days"}
TC_GAP = 0.5  # a critical time after t2 lies at least this far after it
LONGEST_ALLOWED = 10_000_000
_WIDE: dict[str, Any] = {"m": (0.01, 2.0), "omega": (2.0, 25.0)}  # searched before discarding
_OPEN: dict[str, Any] = {"m": (-2.0, 2.0), "omega": (2.0, 40.0), "tc": (0.0, 2.0)}
# The recommended shortest and longest window in rows, for rows up to so many days apart: within a
# day, daily (6 years of trading days), weekly (10 years), monthly (20), quarterly (30) and yearly.
SPANS = {0.7: (48, 2400), 4: (30, 1600), 20: (13, 520), 60: (12, 240), 200: (9, 120), 1e9: (9, 60)}
CANDIDATES = 160  # the recommended step leaves at most this many windows
SUITABLE = ("shortest", "longest", "step")


def span_for(dates: pd.Index) -> tuple[int, int]:
    """The entry of `SPANS` for the latest of these rows. Rows without dates count as daily."""
    dated = isinstance(dates, pd.DatetimeIndex) and len(dates) > 1
    apart = np.median(steps(dates[-50:])) if dated else 1
    return next(span for most, span in SPANS.items() if apart <= most)


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """How to scan. The defaults are the protocol stated in the paper's text.

    Attributes
    ----------
    scale
        What is fitted: ``"log"`` (ln P) or ``"loglog"`` (ln ln P).
    clock
        The unit of time: ``"rows"`` (trading days, for daily prices) or ``"calendar"`` (days).
    shortest, longest
        Limits of the window length dt = t2 − t1, in that unit.
    step, count
        Lengths go up in steps of ``step``, unless ``count`` asks for so many evenly spaced ones.
    dof
        The p of χ²np = RSS / (dt − p).
    slope
        λ is the slope of χ²np on dt, with an ``"intercept"`` or through the ``"origin"``.
    m, omega
        Search bounds. A negative m lets the price itself diverge at tc.
    tc
        Search bounds on (tc − t2) / dt. A lower bound of 0 means half a unit after t2, and a
        negative one admits a critical time inside the window.
    filter
        Marks fits invalid. Invalid fits take no part in λ or τ.
    rule
        What picks τ's window: the paper's ``"lagrange"``, the recommended ``"likelihood"``,
        ``"change_point"`` or ``"lowest_price"``.
    automatic
        Which of ``shortest``, ``longest`` and ``step`` are set anew to suit each series.
    """

    scale: str = "log"
    clock: str = "rows"
    shortest: int = 30
    longest: int = 1600
    step: int = 3
    count: int | None = None
    dof: int = 8
    slope: str = "intercept"
    m: tuple[float, float] = (0.1, 0.9)
    omega: tuple[float, float] = (6.0, 13.0)
    tc: tuple[float, float] = (0.0, 1.0)
    filter: Filter | None = None
    rule: str = "lagrange"
    automatic: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        validation.choice("scale", self.scale, SCALES)
        validation.choice("clock", self.clock, CLOCKS)
        validation.choice("slope", self.slope, SLOPES)
        validation.choice("rule", self.rule, RULES)
        dof = validation.whole_number("dof", self.dof, 0)
        shortest = validation.whole_number("shortest", self.shortest, max(dof, 8) + 1)
        for name in self.automatic:
            validation.choice("automatic", name, SUITABLE)
        plain = {
            "automatic": tuple(self.automatic),
            "dof": dof,
            "shortest": shortest,
            "longest": validation.whole_number("longest", self.longest, shortest),
            "step": validation.whole_number("step", self.step, 1),
            "count": None
            if self.count is None
            else validation.whole_number("count", self.count, 2),
            "m": validation.interval("m", self.m, -10, 10),
            "omega": validation.interval("omega", self.omega, 0.1, 200),
            "tc": validation.interval("tc", self.tc, -1, 1000),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)
        validation.number("longest", self.longest, most=LONGEST_ALLOWED)
        if self.tc[1] * shortest < TC_GAP:
            raise ValueError(f"tc must reach at least {TC_GAP} past t2, which {self.tc} does not")
        if not isinstance(self.filter, Filter | None):
            raise ValueError(f"filter must be a Filter or None, not {self.filter!r}")

    @classmethod
    def stated(cls, **changes: Any) -> "Protocol":
        """The protocol of the paper's text, with any `replace` changes."""
        return cls().replace(**changes)

    @classmethod
    def recommended(cls, **changes: Any) -> "Protocol":
        """The likelihood rule, whose windows suit the sampling unless ``changes`` set them."""
        return cls(rule="likelihood", step=10, automatic=SUITABLE).replace(**changes)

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
        implied: dict[str, Any] = {"count": None} if "step" in changes else {}
        implied["automatic"] = tuple(name for name in self.automatic if name not in changes)
        if "shortest" in implied["automatic"] and "longest" in changes:
            longest = validation.whole_number("longest", changes["longest"], 9)
            implied["shortest"] = min(self.shortest, max(longest // 3, 9))
        changed = replace(self, **implied | (_WIDE if discard else {}) | changes)
        if discard:
            ranges = replace(changed.filter or Filter(), m=Protocol.m, omega=Protocol.omega)
            changed = replace(changed, filter=ranges)
        return replace(changed, tc=(-1.0, changed.tc[1])) if tc_inside else changed

    def suited(self, dates: pd.Index) -> "Protocol":
        """A copy whose ``automatic`` attributes are fixed, for rows with these dates up to t2."""
        if not self.automatic:
            return self
        by_days = self.clock == "calendar" and len(dates) > 1
        row = steps(dates[-50:]).mean() if by_days else 1
        shortest, longest = (round(rows * row) for rows in span_for(dates))
        longest = max(longest, 3 * self.shortest) if "shortest" not in self.automatic else longest
        longest = longest if "longest" in self.automatic else self.longest
        reach = min(longest, len(dates) * row)
        shortest = min(shortest, int(reach // 3))
        suitable: dict[str, Any] = {
            "shortest": max(shortest, self.dof + 1, 9),
            "longest": longest,
            "step": int(np.ceil(max(reach / CANDIDATES, shortest / 12))),
        }
        return replace(self, automatic=(), **{name: suitable[name] for name in self.automatic})

    def lengths(self) -> np.ndarray:
        """The window lengths dt, shortest first."""
        if self.count is None:
            return np.arange(self.shortest, self.longest + 1, self.step)
        return np.unique(np.rint(np.linspace(self.shortest, self.longest, self.count)).astype(int))

    def lead_bounds(self, dt: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Search bounds on tc − t2 for windows of length dt."""
        low = self.tc[0] * dt
        return low if self.tc[0] < 0 else np.maximum(low, TC_GAP), self.tc[1] * dt

    def from_prices(self, prices: np.ndarray) -> np.ndarray:
        """Prices on the fitted scale."""
        # On a reversed view NumPy picks a vector or a scalar log by where the array happens to lie
        # in memory, and the two differ in the last bit.
        prices = np.ascontiguousarray(prices)
        return np.log(np.log(prices)) if self.scale == "loglog" else np.log(prices)

    def to_log_prices(self, values: np.ndarray) -> np.ndarray:
        """ln P, from values on the fitted scale."""
        return np.exp(values) if self.scale == "loglog" else values


def as_protocol(value: Any) -> Protocol:
    """The stated protocol for None, and otherwise the value, checked."""
    if not isinstance(value, Protocol | None):
        raise ValueError(f"expected a Protocol, such as Protocol.stated(), not {value!r}")
    return value or Protocol()
