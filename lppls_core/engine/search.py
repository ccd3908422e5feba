"""The best fit in every window: lay out the grid, then sweep, seed and follow."""

import math

import numpy as np

from . import grid, polish
from .cost import NEAREST, SMALLEST_M
from .jit import spread
from .newton import SCALE

__all__ = ["NEAREST", "SMALLEST_M", "m_bounds", "search"]

HANDOVER = 2.0  # neighbouring fits this far apart, in units of SCALE, lie in different basins
ANCHOR_GROWTH = 1.05  # the grid is read each time the window has grown by this factor
BASINS = 24  # dips polished per anchor, at most; four times as many if tc may precede t2
M_STEP = 0.16  # in ln(1 + |m|)
OMEGA_STEP = 0.75
INSIDE_GROWTH = 1.004  # of t2 − tc, from one grid point to the next
PHASE_STEP = 3.0  # ω times the step in ln(tc − t2)


def _thinned(sizes: np.ndarray, growth: float) -> np.ndarray:
    """Positions of the sizes, in increasing order, that start each new power of ``growth``."""
    return np.unique(np.floor(np.log(sizes) / math.log(growth)), return_index=True)[1]


def _axis(low: float, high: float, step: float, multiple: int = 1) -> np.ndarray:
    points = math.ceil((high - low) / step) + 1
    return np.linspace(low, high, multiple * math.ceil(points / multiple))


def m_bounds(m: tuple[float, float]) -> tuple[float, float]:
    """The bounds on m as searched: one at or next to 0 moves to ``SMALLEST_M`` or its negative."""
    low = m[0] if m[0] <= -SMALLEST_M else max(m[0], SMALLEST_M)
    high = m[1] if abs(m[1]) >= SMALLEST_M else math.copysign(SMALLEST_M, low)
    return low, high


def _powers(low: float, high: float) -> np.ndarray:
    """Grid values of m, closest together around 0."""
    even = _axis(*np.copysign(np.log1p(np.abs([low, high])), [low, high]), M_STEP)
    return np.copysign(np.maximum(np.expm1(np.abs(even)), SMALLEST_M), even)


def _leads(age: np.ndarray, low: float, high: float, omega: float) -> np.ndarray:
    """Grid values of tc − t2: geometric after t2, and between rows before it."""
    step = min(PHASE_STEP / omega, 0.25)
    after = np.exp(_axis(math.log(low if low > 0 else min(0.25, high)), math.log(high), step))
    between = (age[:-1] + age[1:]) / 2
    between = between[between < -low]
    # Every gap between two rows near t2, thinning further back.
    kept = _thinned(np.arange(len(between)) + 1, INSIDE_GROWTH)
    return np.concatenate([-between[kept][::-1], after])


def search(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    lead: tuple[np.ndarray, np.ndarray],
    m: tuple[float, float],
    omega: tuple[float, float],
    threads: int | None = None,
) -> dict[str, np.ndarray]:
    """Least-squares LPPLS fits to the first ``rows[k]`` points, for every k.

    Parameters
    ----------
    age, y
        t2 − t, increasing, and the values to fit.
    rows
        Points in each window, not decreasing.
    lead
        Lower and upper bounds on tc − t2, one of each per window.
    m, omega
        Bounds shared by all windows. m may take either sign; see `m_bounds`.
    threads
        Defaults to ``NUMBA_NUM_THREADS``, or else to all cores. It never changes the result.

    Returns
    -------
    Arrays ``rss, lead, m, omega, A, B, C1, C2, converged``. A window with no regular fit has an
    infinite RSS and NaN parameters.
    """
    rows = np.array(rows, dtype=np.int64)
    age, level = np.array(age[: rows[-1]], dtype=float), float(y[0])
    y = np.array(y[: rows[-1]], dtype=float) - level
    m = m_bounds(m)
    limits = (np.arcsinh(lead[0]), m[0], omega[0], np.arcsinh(lead[1]), m[1], omega[1])
    bounds = np.column_stack(np.broadcast_arrays(*limits))

    leads = _leads(age, lead[0].min(), lead[1].max(), omega[1])
    ms = _powers(*m)
    omegas = _axis(*omega, OMEGA_STEP, grid.LANES)
    fits = np.full((len(rows), len(polish.COLUMNS)), np.nan)
    fits[:, 0] = np.inf
    windows = (age, y, rows, bounds, fits)

    def seed(anchors: np.ndarray, look_ahead: bool) -> np.ndarray:
        cost = np.full((len(anchors), len(leads), len(omegas)), np.inf)
        best_m = np.zeros(cost.shape, dtype=np.uint8)
        spread(grid.sweep, threads, age, y, rows[anchors], leads, ms, omegas, cost, best_m)
        # Each window keeps the grid within its own bounds on tc, and the next point above them.
        low, high = np.searchsorted(leads * (1 + 1e-9), np.array(lead)[:, anchors, None])
        cost[(np.arange(len(leads)) < low) | (np.arange(len(leads)) > high)] = np.inf
        ceiling = cost.min(axis=(1, 2))
        if look_ahead:  # a basin matters if it can be the best anywhere up to the next anchor
            ceiling[:-1] = np.maximum(ceiling[:-1], ceiling[1:])
        basins = np.full((len(anchors), BASINS * (4 if leads[0] < 0 else 1), 4), np.inf)
        swept = ((np.arcsinh(leads), ms, omegas), cost, best_m, ceiling)
        spread(polish.seed, threads, *windows, anchors, *swept, basins)
        return basins

    anchors = np.union1d(_thinned(rows, ANCHOR_GROWTH), [len(rows) - 1])
    spread(polish.follow, threads, *windows, anchors, seed(anchors, look_ahead=True))
    polish.mend(*windows)
    # Where one basin hands over to another, a third that was missed is most likely to beat both.
    steps = np.linalg.norm(np.diff(fits[:, 1:4], axis=0) / SCALE, axis=1)
    handovers = np.setdiff1d(np.flatnonzero(~(steps < HANDOVER)) + 1, anchors)
    if len(handovers):
        seed(handovers[_thinned(rows[handovers], 1.01)], look_ahead=False)
        polish.mend(*windows)

    found = dict(zip(polish.COLUMNS, fits.T, strict=True))
    found["lead"] = np.clip(np.sinh(found.pop("u")), *lead)
    found["A"] += level
    found["converged"] = found["converged"] == 1
    return found
