"""The best fit in every window: lay out the grid, then sweep, seed and follow."""

import math

import numpy as np

from . import grid, polish
from .jit import spread

SMALLEST_M = 1e-4  # at m = 0 the power law is a second constant
ANCHOR_GROWTH = 1.05  # the grid is read each time the window has grown by this factor
BASINS = 16  # dips polished per anchor, at most; four times as many if tc may precede t2
M_STEP, OMEGA_STEP = 0.2, 0.75
PHASE_STEP = 2.5  # ω times the step in ln(tc − t2)


def _anchors(rows: np.ndarray) -> np.ndarray:
    """Positions of the windows that are seeded from the grid, the first and last among them."""
    level = np.floor(np.log(rows) / math.log(ANCHOR_GROWTH))
    return np.union1d(np.unique(level, return_index=True)[1], [len(rows) - 1])


def _axis(low: float, high: float, step: float, multiple: int = 1) -> np.ndarray:
    points = math.ceil((high - low) / step) + 1
    return np.linspace(low, high, multiple * math.ceil(points / multiple))


def _leads(age: np.ndarray, low: float, high: float, omega: float) -> np.ndarray:
    """Grid values of tc − t2: geometric after t2, and between rows before it."""
    step = min(PHASE_STEP / omega, 0.25)
    after = np.sinh(_axis(math.asinh(min(max(low, 0.1), high)), math.asinh(high), step))
    between = (age[:-1] + age[1:]) / 2
    between = between[between < -low]
    # Every gap between two rows near t2, thinning to steps of 1% further back.
    kept = np.unique(np.floor(np.log1p(np.arange(len(between))) / 0.01), return_index=True)[1]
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
        Bounds shared by all windows.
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
    m = (max(m[0], SMALLEST_M), max(m[1], SMALLEST_M))
    limits = (np.arcsinh(lead[0]), m[0], omega[0], np.arcsinh(lead[1]), m[1], omega[1])
    bounds = np.column_stack(np.broadcast_arrays(*limits))

    leads = _leads(age, lead[0].min(), lead[1].max(), omega[1])
    ms, omegas = _axis(*m, M_STEP), _axis(*omega, OMEGA_STEP, grid.LANES)
    anchors = _anchors(rows)
    cost = np.full((len(anchors), len(leads), len(omegas)), np.inf)
    best_m = np.zeros(cost.shape, dtype=np.uint8)
    spread(grid.sweep, threads, age, y, rows[anchors], leads, ms, omegas, cost, best_m)

    reach = np.searchsorted(leads, np.column_stack(lead)[anchors]) + np.array([0, 1])
    basins = np.full((len(anchors), BASINS * (4 if leads[0] < 0 else 1), 4), np.inf)
    swept = ((np.arcsinh(leads), ms, omegas), reach, cost, best_m)
    spread(polish.seed, threads, age, y, rows[anchors], bounds[anchors], *swept, basins)

    fits = np.full((len(rows), len(polish.COLUMNS)), np.nan)
    fits[:, 0] = np.inf
    spread(polish.follow, threads, age, y, rows, bounds, anchors, basins, fits)
    polish.mend(age, y, rows, bounds, fits)

    found = dict(zip(polish.COLUMNS, fits.T, strict=True))
    found["lead"] = np.clip(np.sinh(found.pop("u")), *lead)
    found["A"] += level
    found["converged"] = found["converged"] == 1
    return found
