"""The fits of all the windows of one scan, as arrays."""

from dataclasses import dataclass

import numpy as np

from .model import lppls

PARAMETERS = ("m", "omega", "A", "B", "C1", "C2")


@dataclass(frozen=True, eq=False)
class WindowFits:
    """Each array has one entry per window, shortest window first.

    ``dt`` is the window's length and ``n`` its number of rows. ``lead`` is tc − t2. A window with
    too few rows, constant prices or no regular fit is not ``valid``, and holds NaN. One that fails
    the protocol's filter is not valid either, but keeps its fit.
    """

    dt: np.ndarray
    n: np.ndarray
    rss: np.ndarray
    chi2_np: np.ndarray
    lead: np.ndarray
    m: np.ndarray
    omega: np.ndarray
    A: np.ndarray
    B: np.ndarray
    C1: np.ndarray
    C2: np.ndarray
    converged: np.ndarray
    valid: np.ndarray

    @property
    def valid_costs(self) -> np.ndarray:
        """χ²np, with NaN for the invalid windows."""
        return np.where(self.valid, self.chi2_np, np.nan)

    def curve(self, k: int, age: np.ndarray) -> np.ndarray:
        """The fit of window k, at these ages t2 − t."""
        return lppls(-age, self.lead[k], *(getattr(self, name)[k] for name in PARAMETERS))
