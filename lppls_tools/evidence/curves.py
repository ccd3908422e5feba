"""The LPPLS curve of every candidate start at once, which is much quicker than one at a time."""

import numpy as np

from lppls_core.engine import NEAREST
from lppls_core.engine.arithmetic import cos_sin, exp, log

from .compiled import loop

PARAMETERS = ("lead", "m", "omega", "A", "B", "C1", "C2")  # the lead is tc − t2


def lppls_curves(ages: np.ndarray, starts: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """`lppls_core.model.lppls` for each start, of shape (starts, prices) and zero before the start.

    ``ages`` is t2 − t of each price, and ``parameters`` has a row of `PARAMETERS` for each start.
    """
    curves = np.zeros((len(starts), len(ages)))
    _fill(np.array(ages, float), starts.astype(np.uintp), np.array(parameters, order="C"), curves)
    return curves


@loop
def _fill(ages: np.ndarray, starts: np.ndarray, parameters: np.ndarray, out: np.ndarray) -> None:
    for k in range(len(starts)):
        lead, m, omega, A, B, C1, C2 = parameters[k]
        for t in range(starts[k], np.uintp(len(ages))):
            log_distance = log(max(abs(lead + ages[t]), NEAREST))
            cosine, sine = cos_sin(omega * log_distance)
            out[k, t] = A + exp(m * log_distance) * (B + C1 * cosine + C2 * sine)
