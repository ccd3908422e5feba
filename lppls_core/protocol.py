"""Every choice that a scan depends on: as the paper's text states it, and as its figures show."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from . import validation
from .beyond import tools
from .filters import Filter
from .regularisation import SLOPES

SCALES = {"log": "ln P", "loglog": "ln ln P"}
CLOCKS = {"rows": "observations", "calendar": "calendar days"}
TC_GAP = 0.5  # a critical time after t2 lies at least this far after it
FEWEST_ROWS = 9  # two more than the model has parameters
ROUNDING_ERROR = 1e-8  # a length this little below a whole number is that number
LONGEST_ALLOWED = 10_000_000
# The search's bounds before fits are discarded, and those that reproduce the paper's figures.
WIDE_BOUNDS: dict[str, Any] = {"m": (0.01, 2.0), "omega": (2.0, 25.0)}
OPEN_BOUNDS: dict[str, Any] = {"m": (-10.0, 10.0), "omega": (1.0, 60.0), "tc": (0.0, 20.0)}


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """Every choice that a scan depends on. The defaults are those stated in the paper's text.

    A scan fits the model in windows [t1, t2] of many lengths dt = t2 − t1. Start from `stated` or
    `published`, and change what you need with `replace`.

    Parameters
    ----------
    scale : {"log", "loglog"}
        What is fitted: ln P or ln ln P.
    clock : {"rows", "calendar"}
        The unit of time: observations (trading days, for daily prices) or calendar days.
    shortest, longest : int
        Limits of the window length dt, in that unit.
    step, count : int
        Lengths go up in steps of ``step``, unless ``count`` asks for so many evenly spaced ones.
    truncate : bool
        Whether those ``count`` lengths are cut down to whole numbers, or rounded to the nearest.
    dof : int
        The p of χ²np = RSS / (dt − p), the paper's equation 1.
    slope : {"intercept", "origin"}
        λ is the slope of χ²np on dt, with an intercept or through the origin.
    m, omega : (float, float)
        Search bounds. A negative m lets the price itself diverge at tc.
    tc : (float, float)
        Search bounds on (tc − t2) / dt. A lower bound of 0 means half a unit after t2, and a
        negative one admits a critical time inside the window.
    filter : Filter, optional
        Marks fits invalid. Invalid fits take no part in λ or in the minimum of χ²λ.
    rule : str
        What picks τ's window. The paper's is ``"lagrange"``. Only the tools act on the others,
        which docs/api.md lists.
    automatic : tuple of str
        Those of ``shortest``, ``longest`` and ``step`` that are None, so that the tools set them to
        suit each series. To pass a name here is to pass None for it.

    Examples
    --------
    >>> Protocol.stated(longest=60, step=10).lengths().tolist()
    [30, 40, 50, 60]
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
    rule: str = "lagrange"
    automatic: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.needs_tools:
            vars(self).update(tools("protocol").checked_fields(self))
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
        if not isinstance(self.truncate, bool):
            raise ValueError(f"truncate must be True or False, not {self.truncate!r}")
        if not isinstance(self.filter, Filter | None):
            raise ValueError(f"filter must be a Filter or None, not {self.filter!r}")

    @classmethod
    def stated(cls, **changes: Any) -> Self:
        """The protocol of the paper's text (section 4.2), with any `replace` changes.

        It fits ln P in windows of 30 to 1,600 trading days, in steps of 3.

        Examples
        --------
        >>> len(Protocol.stated().lengths())
        524
        """
        return cls().replace(**changes)

    @classmethod
    def published(cls, longest_days: int = 1600, **changes: Any) -> Self:
        """The protocol that reproduces the paper's figures. It does not touch the prices.

        It fits ln ln P in 60 windows, counted in calendar days, with χ²np = RSS / dt and a trend
        through the origin. These choices are those of what appears to be the first author's code.
        The bounds are far wider than the text's, and were found by matching the figures.
        Notebook 06 gives the evidence for each.

        Parameters
        ----------
        longest_days : int
            The longest window, in calendar days. The paper's varies by panel, from 400 to 2,000.
        **changes
            As for `replace`.

        Examples
        --------
        >>> Protocol.published(650).lengths()[[0, 1, 2, -1]].tolist()
        [30, 40, 51, 650]
        """
        figures = cls(scale="loglog", clock="calendar", dof=0, slope="origin", **OPEN_BOUNDS)
        return figures.replace(longest=longest_days, count=60, truncate=True).replace(**changes)

    def replace(self, *, tc_inside: bool = False, discard: bool = False, **changes: Any) -> Self:
        """A copy with some fields changed. A new ``step`` cancels ``count``.

        Parameters
        ----------
        tc_inside : bool
            Admit any tc from t1 on, as a literal reading of the paper's text does.
        discard : bool
            The other literal reading: search wide (m 0.01–2, ω 2–25), and then discard the fits
            outside the stated ranges (m 0.1–0.9, ω 6–13).
        **changes
            New values of the fields.

        Examples
        --------
        >>> Protocol.published(650).replace(scale="log").scale
        'log'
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

    @property
    def least_length(self) -> int:
        """The shortest window that has both a fit and a cost."""
        return max(self.dof + 1, FEWEST_ROWS)

    def lengths(self) -> np.ndarray:
        """The window lengths dt, shortest first. An automatic limit suits a long daily series."""
        if self.automatic:
            return self.suited(pd.RangeIndex(1_000_000)).lengths()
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

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _check_size(self, name: str, least: int) -> None:
        if (size := getattr(self, name)) is not None:
            self._set(name, validation.whole_number(name, size, least))
            validation.number(name, size, most=LONGEST_ALLOWED)

    # The rest goes beyond the paper, and the tools supply it.

    @property
    def needs_tools(self) -> bool:
        """Whether the rule is not the paper's, or a limit is automatic."""
        limits = (self.shortest, self.longest, self.step)
        return self.rule != "lagrange" or self.automatic != () or None in limits

    @classmethod
    def recommended(cls, **changes: Any) -> Self:
        """The Bayesian change-point rule, whose windows suit the sampling unless you set them."""
        return cls(**tools("protocol").RECOMMENDED).replace(**changes)

    @classmethod
    def confidence(cls, **changes: Any) -> Self:
        """The 126 windows, bounds and filter of the DS LPPLS confidence indicator."""
        return cls(**tools("protocol").CONFIDENCE).replace(**changes)

    def suited(self, dates: pd.Index) -> Self:
        """This protocol with every limit set, for observations with these dates up to t2."""
        if not self.automatic:
            return self
        return replace(self, **tools("protocol").limits_for(self, dates))


def as_protocol(value: Any) -> Protocol:
    """The stated protocol for None, and otherwise the value, checked."""
    if not isinstance(value, Protocol | None):
        raise ValueError(f"expected a Protocol, such as Protocol.stated(), not {value!r}")
    return value or Protocol()
