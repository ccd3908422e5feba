"""The LPPLS model (section 4.1 of the paper), on plain arrays."""

import numpy as np
from numpy.typing import ArrayLike

from .engine import NEAREST


def lppls(
    t: ArrayLike, tc: float, m: float, omega: float, A: float, B: float, C1: float, C2: float
) -> np.ndarray:
    """The log-periodic power law singularity: a log price that rises ever faster, in waves.

    Parameters
    ----------
    t : array
        The times, as numbers in any unit, such as days.
    tc : float
        The critical time, at which the bubble ends, in the same unit.
    m : float
        The exponent. Between 0 and 1, growth speeds up while the price stays finite.
    omega : float
        The angular frequency ω of the waves, in radians per unit of ln(tc − t).
    A : float
        The log price at tc, if m is positive.
    B : float
        The size of the trend. With a positive m, it is negative for a rising bubble.
    C1, C2 : float
        The sizes of the cosine wave and the sine wave.

    Returns
    -------
    numpy.ndarray
        The model's log price at each time.

    Notes
    -----
    These are the paper's equations 18 to 21, with x = |tc − t|::

        ln P(t) = A + x^m (B + C1 cos(ω ln x) + C2 sin(ω ln x))

    The paper writes tc − t. The absolute value continues the curve past tc, as its figures do.

    References
    ----------
    Demos, G. and Sornette, D. (2017), arXiv:1707.07162, section 4.1. This form of the model is due
    to Filimonov, V. and Sornette, D. (2013), Physica A 392, 3698–3707.

    Examples
    --------
    Without waves, the last 25 days gain as much as the 75 before them:

    >>> lppls([0, 75, 100], tc=100, m=0.5, omega=8, A=5, B=-0.1, C1=0, C2=0).round(2).tolist()
    [4.0, 4.5, 5.0]
    """
    x = np.maximum(np.abs(tc - np.asarray(t, dtype=float)), NEAREST)
    phase = omega * np.log(x)
    return A + x**m * (B + C1 * np.cos(phase) + C2 * np.sin(phase))
