"""Turn the grid's dips into basins at the anchor windows, then follow those to all windows.

A basin's RSS cannot fall as rows are added. One that trails at some window therefore needs no
attention until the best fit's RSS has grown past it, which leaves about one descent per window.
"""

import math

import numpy as np

from .arithmetic import Triple
from .cost import SCRATCH_ROWS
from .jit import inline, kernel
from .newton import descend, distance

COLUMNS = ("rss", "u", "m", "omega", "A", "B", "C1", "C2", "converged")  # of ``fits``
SEEDS_ALWAYS = 2  # grid dips polished whatever their depth
SEED_MARGIN = 1.15  # further dips are polished if within this factor of the anchor's ceiling
CROWDED, HOPS = 0.1, (-1.0, -0.5, 0.5, 1.0)  # see `seed`
SLACK = 1.003  # a basin's RSS can fall a little after all, since the bounds on tc widen
SAME_BASIN, JUMP = 0.05, 0.7  # distances in units of newton.SCALE


@inline
def _triple(row: np.ndarray, start: int) -> Triple:
    return row[start], row[start + 1], row[start + 2]


@inline
def _insert(ranking: np.ndarray, value: float, point: Triple) -> None:
    """Add a row (value, *point) to a table sorted by value; the worst row drops out."""
    k = len(ranking) - 1
    if not value < ranking[k, 0]:
        return
    while k > 0 and value < ranking[k - 1, 0]:
        for column in range(4):
            ranking[k, column] = ranking[k - 1, column]
        k -= 1
    ranking[k, 0] = value
    ranking[k, 1], ranking[k, 2], ranking[k, 3] = point


@inline
def _listed(ranking: np.ndarray, point: Triple) -> bool:
    for k in range(len(ranking)):
        if ranking[k, 0] == np.inf:
            break
        if distance(_triple(ranking[k], 1), point) < SAME_BASIN:
            return True
    return False


@inline
def _is_dip(cost: np.ndarray, a: int, j: int) -> bool:
    """Whether no neighbour along either axis is lower."""
    here = cost[a, j]
    return (
        here <= cost[a, max(j - 1, 0)]
        and here <= cost[a, min(j + 1, cost.shape[1] - 1)]
        and here <= cost[max(a - 1, 0), j]
        and here <= cost[min(a + 1, len(cost) - 1), j]
    )


@inline
def _improve(
    age: np.ndarray,
    y: np.ndarray,
    n: int,
    start: Triple,
    bounds: np.ndarray,
    fit: np.ndarray,
    scratch: np.ndarray,
) -> tuple[float, Triple]:
    """Descend from ``start``, and keep the outcome in ``fit`` if it is the window's best yet."""
    low, high = _triple(bounds, 0), _triple(bounds, 3)
    floor, point, linear, converged = descend(age, y, n, start, low, high, fit[0], scratch)
    if floor < fit[0]:
        fit[0], fit[8] = floor, converged
        fit[1], fit[2], fit[3] = point
        fit[4], fit[5], fit[6], fit[7] = linear
    return floor, point


@kernel
def seed(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    bounds: np.ndarray,
    fits: np.ndarray,
    anchors: np.ndarray,
    axes: tuple[np.ndarray, np.ndarray, np.ndarray],
    cost: np.ndarray,
    best_m: np.ndarray,
    ceiling: np.ndarray,
    basins: np.ndarray,
    first: int,
    stride: int,
) -> None:
    """Descend from the grid's dips below each anchor's ceiling.

    Improves the anchor's row of ``fits``, and fills ``basins[anchor]`` with rows
    (floor of the RSS, u, m, ω), best first.
    """
    us, ms, omegas = axes
    scratch, dips = np.empty((SCRATCH_ROWS, len(y))), np.empty(basins.shape[1:])
    for k in range(first, len(anchors), stride):
        dips[:] = np.inf
        w, plane = anchors[k], cost[k]
        for a in range(len(us)):
            for j in range(len(omegas)):
                if plane[a, j] < dips[-1, 0] and _is_dip(plane, a, j):
                    _insert(dips, plane[a, j], (us[a], ms[best_m[k, a, j]], omegas[j]))
        for rank in range(len(dips)):
            depth, start = dips[rank, 0], _triple(dips[rank], 1)
            if depth == np.inf or (rank >= SEEDS_ALWAYS and depth > SEED_MARGIN * ceiling[k]):
                break
            floor, point = _improve(age, y, rows[w], start, bounds[w], fits[w], scratch)
            if not _listed(basins[k], point):
                _insert(basins[k], floor, point)
        # With tc near t2, or before it, basins along tc lie closer together than the grid's points.
        if math.sinh(fits[w, 1]) < CROWDED * age[rows[w] - 1]:
            u, m, omega = _triple(fits[w], 1)
            for hop in HOPS:
                there = u + hop if u > 0 else math.asinh(math.sinh(u) + 2 * hop)
                start = (there, m, omega)
                floor, point = _improve(age, y, rows[w], start, bounds[w], fits[w], scratch)
                if not _listed(basins[k], point):
                    _insert(basins[k], floor, point)


@kernel
def follow(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    bounds: np.ndarray,
    fits: np.ndarray,
    anchors: np.ndarray,
    basins: np.ndarray,
    first: int,
    stride: int,
) -> None:
    """Improve ``fits`` by carrying each anchor's basins forward, window by window, to the next."""
    scratch = np.empty((SCRATCH_ROWS, len(y)))
    for k in range(first, len(anchors) - 1, stride):
        starts, ends = basins[k].copy(), np.empty(basins.shape[1:])
        for w in range(anchors[k] + 1, anchors[k + 1] + 1):
            ends[:] = np.inf
            for rank in range(len(starts)):
                floor, point = starts[rank, 0], _triple(starts[rank], 1)
                if floor == np.inf:
                    break
                if floor <= SLACK * fits[w, 0]:
                    floor, point = _improve(age, y, rows[w], point, bounds[w], fits[w], scratch)
                if not _listed(ends, point):
                    _insert(ends, floor, point)
            starts, ends = ends, starts


@kernel
def mend(
    age: np.ndarray, y: np.ndarray, rows: np.ndarray, bounds: np.ndarray, fits: np.ndarray
) -> None:
    """Wherever the best fit jumps between neighbouring windows, try each side's on the other."""
    scratch = np.empty((SCRATCH_ROWS, len(y)))
    for step in (-1, 1):
        for k in range(1, len(rows)):
            w = k if step > 0 else len(rows) - 1 - k
            start = _triple(fits[w - step], 1)
            if fits[w - step, 0] < np.inf and not distance(start, _triple(fits[w], 1)) < JUMP:
                _improve(age, y, rows[w], start, bounds[w], fits[w], scratch)
