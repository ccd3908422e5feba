"""The LPPLS model (section 4.1 of the paper), on plain arrays."""

import numpy as np
from numpy.typing import ArrayLike

from .engine import NEAREST


def lppls(
    t: ArrayLike, tc: float, m: float, omega: float, A: float, B: float, C1: float, C2: float
) -> np.ndarray:
    """A + x^m (B + C1 cos(ω ln x) + C2 sin(ω ln x)), with x = |tc − t|.

    The paper writes tc − t. The absolute value continues the curve past tc, as its figures do.
    ``t`` and ``tc`` are numbers on one clock, in any unit.
    """
    x = np.maximum(np.abs(tc - np.asarray(t, dtype=float)), NEAREST)
    phase = omega * np.log(x)
    return A + x**m * (B + C1 * np.cos(phase) + C2 * np.sin(phase))
