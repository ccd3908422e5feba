"""The best fit in every window: lay out the grid, then sweep, seed, follow and comb."""

import math

import numpy as np

from . import polish
from .comb import comb
from .cost import COLUMNS, SMALLEST_M, Windows
from .grid import Grid, sweep
from .jit import spread
from .lanes import LANES
from .newton import SCALE

__all__ = ["SMALLEST_M", "compile_search", "m_bounds", "search"]

# The grid is read each time the window has grown by this factor. The second is for a tc that may
# lie in a window's older half, where each new row changes the basins.
ANCHOR_GROWTH, DEEP_ANCHOR_GROWTH = 1.05, 1.03
BASINS = 24  # the most dips polished per anchor; four times that with tc before t2 or a steep m
SEED_MARGIN = 1.15  # dips are polished if within this factor of the grid's lowest RSS
# A steep power weighs few rows, so in a short window a basin can be far deeper than the grid shows.
# If |m| may exceed STEEP_M, the margin grows by STEEP_MARGIN over the window's number of rows.
STEEP_M, STEEP_MARGIN = 4.5, 32
HANDOVER = 2.0  # neighbouring fits this far apart, in units of SCALE, lie in different basins
RIVALS = 12  # basins that are combed at an anchor, at most
M_STEP = 0.16  # in ln(1 + |m|)
OMEGA_STEP = 0.75
PHASE_STEP, WIDEST_STEP = 4.5, 0.125  # limits on the step in ω ln(tc − t2), and in ln(tc − t2)
INSIDE_STEP = 0.004  # in tc before t2, as a share of the shortest window that admits it
NEAR = 3  # gaps between rows, either side of t2, in which tc gets special care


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
    first, last = (math.copysign(math.log1p(abs(end)), end) for end in (low, high))
    even = _axis(first, last, M_STEP)
    return np.copysign(np.maximum(np.expm1(np.abs(even)), SMALLEST_M), even)


def _leads(age: np.ndarray, low: float, high: float, omega: float) -> np.ndarray:
    """Grid values of tc − t2: geometric after t2, and between rows before it."""
    step = min(PHASE_STEP / omega, WIDEST_STEP)
    if low > 0:
        return np.exp(_axis(math.log(low), math.log(high), step))
    after = np.exp(_axis(math.log(NEAR + min(0.1, high)), math.log(NEAR + high), step)) - NEAR
    # Several values in each of the nearest gaps, then one in each, thinning further back.
    gaps = np.diff(age)
    near = age[:NEAR, None] + gaps[:NEAR, None] * [0.1, 0.27, 0.73, 0.9]
    kept = _thinned(np.arange(1, len(age)), 1 + INSIDE_STEP * age[-1] / max(-low, 1))
    before = np.union1d(near, age[kept] + gaps[kept] / 2)
    return np.concatenate([-before[before < -low][::-1], after])


def _basins(
    data: Windows, anchors: np.ndarray, axes: list[np.ndarray], threads: int | None, ahead: bool
) -> np.ndarray:
    """Sweep the grid and descend from its dips. Returns a ranking of basins for each anchor."""
    leads, ms, omegas = axes
    # Each window takes the grid within its own bounds on tc, and the next point above them.
    low, high = np.searchsorted(np.arcsinh(leads) + 1e-9, data.bounds[anchors].T[[0, 3], :, None])
    within = (low <= np.arange(len(leads))) & (np.arange(len(leads)) <= high)
    cost = np.full((*within.shape, len(omegas)), np.inf, dtype=np.float32)
    grid = Grid(anchors, within, leads, ms, omegas, cost, np.zeros(cost.shape, dtype=np.uint8))
    spread(sweep, threads, data, grid, np.cumsum(data.y**2)[data.rows[anchors] - 1])
    is_steep = np.abs(ms).max() > STEEP_M
    margin = SEED_MARGIN + STEEP_MARGIN / data.rows[anchors] if is_steep else SEED_MARGIN
    ceiling = (margin * cost.min(axis=(1, 2))).astype(np.float32)
    if ahead:  # a basin matters if it can be the best anywhere before the next anchor
        ceiling[:-1] = np.maximum(ceiling[:-1], np.where(np.diff(anchors) > 1, ceiling[1:], 0))
    basins = np.full((len(anchors), BASINS * (4 if leads[0] < 0 or is_steep else 1), 4), np.inf)
    spread(polish.seed, threads, data, grid, ceiling, basins)
    return basins


def search(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    lead: tuple[np.ndarray, np.ndarray],
    m: tuple[float, float],
    omega: tuple[float, float],
    threads: int | None = None,
    thorough: bool = True,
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
    thorough
        False saves the search between rows, so a fit with tc before t2 may be a few rows off.

    Returns
    -------
    Arrays ``rss, lead, m, omega, A, B, C1, C2, converged``. A window with no regular fit has an
    infinite RSS and NaN parameters.
    """
    rows = np.array(rows, dtype=np.int64)
    age = np.array(age[: rows[-1]], dtype=float)
    level = float(y[0])
    y = np.array(y[: rows[-1]], dtype=float) - level
    m = m_bounds(m)
    earliest = lead[0].min()
    limits = (np.arcsinh(lead[0]), m[0], omega[0], np.arcsinh(lead[1]), m[1], omega[1])
    fits = np.full((len(rows), len(COLUMNS)), np.nan)
    fits[:, 0] = np.inf
    data = Windows(age, y, rows, np.column_stack(np.broadcast_arrays(*limits)), fits)

    leads = _leads(age, earliest, lead[1].max(), omega[1])
    axes = [leads, _powers(*m), _axis(*omega, OMEGA_STEP, LANES)]
    growth = DEEP_ANCHOR_GROWTH if earliest < -age[-1] / 2 else ANCHOR_GROWTH
    anchors = np.union1d(_thinned(rows, growth), [len(rows) - 1])
    basins = _basins(data, anchors, axes, threads, ahead=True)
    spread(polish.follow, threads, data, anchors, basins)
    polish.mend(data, polish.JUMP)
    if earliest > 0 and len(rows) > 2 * len(anchors):
        # Most windows have seen no grid. Where one basin hands over to another, a third that was
        # missed is most likely to beat both.
        steps = np.linalg.norm(np.diff(fits[:, 1:4], axis=0) / SCALE, axis=1)
        handovers = np.setdiff1d(np.flatnonzero(~(steps < HANDOVER)) + 1, anchors)
        if len(handovers):
            _basins(data, handovers[_thinned(rows[handovers], 1.01)], axes, threads, ahead=False)
            polish.mend(data, polish.JUMP)
    if earliest < 0 and thorough:
        starts = np.full((len(rows), 1 + RIVALS, 4), np.inf)
        starts[:, 0], starts[anchors, 1:] = fits[:, :4], basins[:, :RIVALS]
        spread(comb, threads, data, np.concatenate([-age[::-1], range(1, NEAR + 1)]), starts)
        polish.mend(data, 0.0)

    found = dict(zip(COLUMNS, fits.T, strict=True))
    found["lead"] = np.clip(np.sinh(found.pop("u")), *lead)
    found["A"] += level
    found["converged"] = found["converged"] == 1
    return found


def compile_search() -> None:
    """Compile the search or load it now, so that several processes do not all compile it."""
    t = np.arange(12.0)
    search(t, np.sin(t), np.array([12]), (-np.ones(1), np.ones(1)), (0.5, 0.5), (6, 6), threads=1)
