"""Turn the grid's dips into basins at the anchor windows, then follow those to all windows.

A basin's RSS cannot fall as rows are added. One that trails at some window therefore needs no
attention until the best fit's RSS has grown past it, which leaves about one descent per window.
A list of basins is a *ranking*: rows of (RSS, u, m, ω), best first, padded with infinity.
"""

import math

import numpy as np

from .arithmetic import Triple
from .cost import SCRATCH_ROWS, Windows
from .grid import Grid
from .jit import inline, kernel
from .newton import descend, distance, triple

SEEDS_ALWAYS = 2  # grid dips polished whatever their depth
CROWDED, HOPS = 0.1, (-1.0, -0.5, 0.5, 1.0)  # a share of the window, and steps in u; see `seed`
SLACK = 1.003  # a basin's RSS can fall a little after all, since the bounds on tc widen
CATCH_UP = 0.3  # going back, the share of the best fit's fall in RSS that another may make up
SAME_BASIN, JUMP = 0.05, 0.7  # distances in units of newton.SCALE


@inline
def insert(ranking: np.ndarray, value: float, point: Triple) -> None:
    """Add a row (value, *point) to a ranking; the worst row drops out."""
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
def _listed(ranking: np.ndarray, point: Triple, within: float) -> bool:
    for k in range(len(ranking)):
        if ranking[k, 0] == np.inf:
            break
        if distance(triple(ranking[k], 1), point) < within:
            return True
    return False


@inline
def _trough(cost: np.ndarray, a: int, j: int) -> tuple[float, float]:
    """The depth and offset of the parabola along ω, where the grid point is the lowest of three."""
    if 0 < j < cost.shape[1] - 1:
        left, right = cost[a, j - 1] - cost[a, j], cost[a, j + 1] - cost[a, j]
        if left >= 0 and right >= 0 and 0 < left + right < np.inf:
            offset = (left - right) / (2 * (left + right))
            return cost[a, j] - offset * (left - right) / 4, offset
    return cost[a, j], 0.0


@inline
def _is_dip(cost: np.ndarray, a: int, j: int) -> bool:
    """Whether no neighbour is lower. Without troughs, a slanting valley would be full of dips."""
    if cost[a, j] > min(cost[a, max(j - 1, 0)], cost[a, min(j + 1, cost.shape[1] - 1)]):
        return False
    for b in (max(a - 1, 0), min(a + 1, len(cost) - 1)):
        for i in range(max(j - 1, 0), min(j + 2, cost.shape[1])):
            if b != a and _trough(cost, b, i)[0] < _trough(cost, a, j)[0]:
                return False
    return True


@kernel
def seed(
    data: Windows, grid: Grid, ceiling: np.ndarray, basins: np.ndarray, first: int, stride: int
) -> None:
    """Descend from the grid's dips below each anchor's ceiling, and rank them in ``basins``."""
    anchors, _, leads, ms, omegas, cost, best_m = grid
    scratch, dips = np.empty((SCRATCH_ROWS, len(data.y))), np.empty(basins.shape[1:])
    for k in range(first, len(anchors), stride):
        dips[:] = np.inf
        w = anchors[k]
        plane = cost[k]
        for a in range(len(leads)):
            for j in range(len(omegas)):
                if plane[a, j] < dips[-1, 0] and _is_dip(plane, a, j):
                    omega = omegas[j] + _trough(plane, a, j)[1] * (omegas[1] - omegas[0])
                    point = (math.asinh(leads[a]), ms[best_m[k, a, j]], omega)
                    insert(dips, np.float64(plane[a, j]), point)
        for rank in range(len(dips) + len(HOPS)):
            if rank < len(dips):
                start = triple(dips[rank], 1)
                wanted = dips[rank, 0] < (ceiling[k] if rank >= SEEDS_ALWAYS else np.inf)
            else:  # with tc soon after t2, shallow basins lie side by side along tc
                u, m, omega = triple(data.fits[w], 1)
                start = (u + HOPS[rank - len(dips)], m, omega)
                wanted = 0 < math.sinh(u) < CROWDED * data.age[data.rows[w] - 1]
            if not wanted:
                continue
            floor, point = descend(data, w, start, scratch)
            if not _listed(basins[k], point, SAME_BASIN):
                insert(basins[k], floor, point)


@kernel
def follow(data: Windows, anchors: np.ndarray, basins: np.ndarray, first: int, stride: int) -> None:
    """Carry basins, window by window, from each anchor to its neighbours.

    All of them go forward. Those that an anchor has and the one before it lacks go backward too,
    since a basin can open, lead and fall behind again between the two.
    """
    fits = data.fits
    scratch = np.empty((SCRATCH_ROWS, len(data.y)))
    for k in range(first, len(anchors) - 1, stride):
        low, high = anchors[k], anchors[k + 1]
        for back in (False, True):
            starts, ends = basins[k + back].copy(), np.empty(basins.shape[1:])
            for w in range(high - 1, low, -1) if back else range(low + 1, high + 1, 1):
                ends[:] = np.inf
                for rank in range(len(starts)):
                    floor, point = starts[rank, 0], triple(starts[rank], 1)
                    if floor == np.inf:
                        break
                    if back and (
                        floor - fits[w + 1, 0] > CATCH_UP * (fits[w + 1, 0] - basins[k, 0, 0])
                        or _listed(basins[k], point, JUMP)
                    ):
                        continue
                    if back or floor <= SLACK * fits[w, 0]:
                        floor, point = descend(data, w, point, scratch)
                    if not _listed(ends, point, SAME_BASIN):
                        insert(ends, floor, point)
                starts, ends = ends, starts


@kernel
def mend(data: Windows, jump: float) -> None:
    """Wherever the best fits of neighbouring windows are this far apart, try each on the other."""
    fits = data.fits
    scratch = np.empty((SCRATCH_ROWS, len(data.y)))
    for step in (-1, 1):
        for k in range(1, len(fits)):
            w = k if step > 0 else len(fits) - 1 - k
            start = triple(fits[w - step], 1)
            if fits[w - step, 0] < np.inf and not distance(start, triple(fits[w], 1)) < jump:
                descend(data, w, start, scratch)
