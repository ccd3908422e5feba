"""Argument checks whose messages name the argument and its value."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any


def whole_number(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def number(name: str, value: Any, least: float = -math.inf, most: float = math.inf) -> float:
    if not isinstance(value, Real) or not abs(value) < math.inf:  # type: ignore[operator]
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    if value < least or not value <= most:
        limit = f"at least {least:,.15g}" if value < least else f"at most {most:,.15g}"
        raise ValueError(f"{name} must be {limit}, not {value!r}")
    return float(value)


def interval(
    name: str, value: Any, least: float = -math.inf, most: float = math.inf
) -> tuple[float, float]:
    try:
        low, high = value
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a pair (low, high), not {value!r}") from None
    low, high = number(name, low, least, most), number(name, high, least, most)
    if low > high:
        raise ValueError(f"{name} must run from low to high, not {value!r}")
    return low, high


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(options)}, not {value!r}")
    return value
