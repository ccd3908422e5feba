"""Every choice that a scan depends on: as the paper's text states it, and as its figures show."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from . import validation
from .filters import Filter
from .regularisation import SLOPES
from .released import ReleasedProtocol

SCALES = {"log": "ln P", "loglog": "ln ln P"}
CLOCKS = {"rows": "observations", "calendar": "calendar days"}
TC_GAP = 0.5  # a critical time after t2 lies at least this far after it
FEWEST_ROWS = 9  # two more than the model has parameters
ROUNDING_ERROR = 1e-8  # a length this little below a whole number is that number
LONGEST_ALLOWED = 10_000_000
# The search's bounds before fits are discarded, and those that reproduce the paper's figures.
WIDE_BOUNDS: dict[str, Any] = {"m": (0.01, 2.0), "omega": (2.0, 25.0)}
OPEN_BOUNDS: dict[str, Any] = {"m": (-10.0, 10.0), "omega": (1.0, 60.0), "tc": (0.0, 20.0)}


@dataclass(frozen=True, kw_only=True, eq=False)
class Protocol(ReleasedProtocol):
    """How to scan. The defaults are those stated in the paper's text.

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
        Marks fits invalid. Invalid fits take no part in λ or in the minimum of χ²λ.
    """

    scale: str = "log"
    clock: str = "rows"
    shortest: int = 30
    longest: int = 1600
    step: int = 3
    count: int | None = None
    truncate: bool = False
    dof: int = 8
    slope: str = "intercept"
    m: tuple[float, float] = (0.1, 0.9)
    omega: tuple[float, float] = (6.0, 13.0)
    tc: tuple[float, float] = (0.0, 1.0)
    filter: Filter | None = None

    def __post_init__(self) -> None:
        validation.choice("scale", self.scale, SCALES)
        validation.choice("clock", self.clock, CLOCKS)
        validation.choice("slope", self.slope, SLOPES)
        self._set("dof", validation.whole_number("dof", self.dof, 0))
        self._check_size("shortest", self.least_length)
        self._check_size("longest", self.shortest or self.least_length)
        self._check_size("step", 1)
        self._check_size("count", 2)
        self._set("m", validation.interval("m", self.m, -10, 10))
        self._set("omega", validation.interval("omega", self.omega, 0.1, 200))
        self._set("tc", validation.interval("tc", self.tc, -1, 1000))
        if self.shortest and self.tc[1] * self.shortest < TC_GAP:
            raise ValueError(f"tc must reach at least {TC_GAP} past t2, which {self.tc} does not")
        if not isinstance(self.filter, Filter | None):
            raise ValueError(f"filter must be a Filter or None, not {self.filter!r}")

    @classmethod
    def stated(cls, **changes: Any) -> Self:
        """The protocol of the paper's text, with any `replace` changes."""
        return cls().replace(**changes)

    @classmethod
    def published(cls, longest_days: int = 1600, **changes: Any) -> Self:
        """The protocol behind the paper's figures, whose longest window varies by panel.

        Its bounds are so wide that widening them moves none of the paper's real dates.
        """
        figures = cls(scale="loglog", clock="calendar", count=60, truncate=True, dof=0, slope="origin")
        return figures.replace(longest=longest_days, **OPEN_BOUNDS).replace(**changes)

    def replace(self, *, tc_inside: bool = False, discard: bool = False, **changes: Any) -> Self:
        """A copy with some attributes changed. A new ``step`` cancels ``count``.

        The two literal readings of the paper's text have shorthands. ``tc_inside`` admits any tc
        from t1 on. ``discard`` searches wide (m 0.01–2, ω 2–25) and then discards the fits outside
        the stated ranges (m 0.1–0.9, ω 6–13).
        """
        implied: dict[str, Any] = {"count": None} if "step" in changes else {}
        if discard:
            implied |= WIDE_BOUNDS
        changed = replace(self, **implied | changes)
        if discard:
            ranges = replace(changed.filter or Filter(), m=Protocol.m, omega=Protocol.omega)
            changed = replace(changed, filter=ranges)
        if tc_inside:
            changed = replace(changed, tc=(-1.0, changed.tc[1]))
        return changed

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _check_size(self, name: str, least: int) -> None:
        if (size := getattr(self, name)) is not None:
            self._set(name, validation.whole_number(name, size, least))
            validation.number(name, size, most=LONGEST_ALLOWED)

    @property
    def least_length(self) -> int:
        """The shortest window that has both a fit and a cost."""
        return max(self.dof + 1, FEWEST_ROWS)

    def lengths(self) -> np.ndarray:
        """The window lengths dt, shortest first."""
        if self.count is None:
            return np.arange(self.shortest, self.longest + 1, self.step)
        even = np.linspace(self.shortest, self.longest, self.count)
        whole = np.floor(even + ROUNDING_ERROR) if self.truncate else np.rint(even)
        return np.unique(whole.astype(int))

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
