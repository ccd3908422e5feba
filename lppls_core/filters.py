"""Conditions that a fit must meet to count as valid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from . import validation
from .beyond import tools
from .window_fits import WindowFits


@dataclass(frozen=True, kw_only=True)
class Filter:
    """Marks fits invalid after the search. Limits are inclusive, and ``None`` turns one off.

    Attributes
    ----------
    m, omega
        Admitted ranges.
    tc
        Admitted range of (tc − t2) / dt.
    damping
        Least |m·B| / (ω|C|), where |C| = √(C1² + C2²).
    oscillations
        Least (ω / 2π) ln|(tc − t1) / (tc − t2)|.
    relative_error
        Most |price − fitted price| / fitted price, aggregated over the window.
    error_measure
        That aggregate: ``"mean"`` or ``"max"``.
    """

    m: tuple[float, float] | None = None
    omega: tuple[float, float] | None = None
    tc: tuple[float, float] | None = None
    damping: float | None = None
    oscillations: float | None = None
    relative_error: float | None = None
    error_measure: str = "mean"

    def __post_init__(self) -> None:
        for name in ("m", "omega", "tc"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, validation.interval(f"the filter's {name}", value))
        for name in ("damping", "oscillations", "relative_error"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, validation.number(name, value, least=0))
        validation.choice("error_measure", self.error_measure, ("mean", "max"))

    @classmethod
    def confidence(cls, **changes: Any) -> Self:
        """The filter of the DS LPPLS confidence indicator (Sornette et al., 2015)."""
        return cls(**tools("protocol").CONFIDENCE_FILTER | changes)

    def admits(self, fits: WindowFits, price_errors: Callable[[int], np.ndarray]) -> np.ndarray:
        """Which fits pass. ``price_errors(k)`` gives the relative errors in window k."""
        m, omega, lead, dt = fits.m, fits.omega, fits.lead, fits.dt
        passed = np.isfinite(fits.rss)
        for limits, value in ((self.m, m), (self.omega, omega), (self.tc, lead / dt)):
            if limits is not None:
                passed &= (limits[0] <= value) & (value <= limits[1])
        if self.damping is not None:
            passed &= np.abs(m * fits.B) >= self.damping * omega * np.hypot(fits.C1, fits.C2)
        if self.oscillations is not None:
            with np.errstate(divide="ignore"):
                passed &= omega / (2 * np.pi) * np.log(np.abs(1 + dt / lead)) >= self.oscillations
        if self.relative_error is not None:
            for k in np.flatnonzero(passed):
                errors = price_errors(int(k))
                error = errors.mean() if self.error_measure == "mean" else errors.max()
                passed[k] = error <= self.relative_error
        return passed
