"""Turn the grid's dips into exact fits, then carry those basins to the windows in between."""

import numpy as np

from .arithmetic import Triple
from .cost import SCRATCH_ROWS
from .jit import helper, inline, kernel
from .newton import descend, distance

COLUMNS = ("rss", "u", "m", "omega", "A", "B", "C1", "C2", "converged")
SEEDS_ALWAYS = 3  # grid dips polished whatever their depth
SEED_MARGIN = 1.25  # further dips are polished if within this factor of the deepest
KEEP_MARGIN = 1.08  # basins within this factor of the best are carried to nearby windows
SAME_BASIN = 0.02  # in units of newton.SCALE


@inline
def _triple(row: np.ndarray, start: int) -> Triple:
    return row[start], row[start + 1], row[start + 2]


@helper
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


@helper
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


@kernel
def seed(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    bounds: np.ndarray,
    axes: tuple[np.ndarray, np.ndarray, np.ndarray],
    reach: np.ndarray,
    cost: np.ndarray,
    best_m: np.ndarray,
    basins: np.ndarray,
    first: int,
    stride: int,
) -> None:
    """Fill ``basins[window]`` with rows (RSS, u, m, ω), best first, from the grid's dips.

    ``reach[window]`` is the slice of the grid's tc axis that the window's bounds admit.
    """
    us, ms, omegas = axes
    scratch, dips = np.empty((SCRATCH_ROWS, len(y))), np.empty(basins.shape[1:])
    for k in range(first, len(rows), stride):
        dips[:] = np.inf
        offset = reach[k, 0]
        plane = cost[k, offset : reach[k, 1]]
        for a in range(len(plane)):
            for j in range(len(omegas)):
                if plane[a, j] < dips[-1, 0] and _is_dip(plane, a, j):
                    point = (us[offset + a], ms[best_m[k, offset + a, j]], omegas[j])
                    _insert(dips, plane[a, j], point)
        low, high, found = _triple(bounds[k], 0), _triple(bounds[k], 3), basins[k]
        for rank in range(len(dips)):
            depth = dips[rank, 0]
            if depth == np.inf or (rank >= SEEDS_ALWAYS and depth > SEED_MARGIN * dips[0, 0]):
                break
            start, to_beat = _triple(dips[rank], 1), KEEP_MARGIN * found[0, 0]
            rss, point, _, _ = descend(age, y, rows[k], start, low, high, to_beat, scratch)
            if not _listed(found, point):
                _insert(found, rss, point)


@kernel
def follow(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    bounds: np.ndarray,
    edges: np.ndarray,
    basins: np.ndarray,
    fits: np.ndarray,
    first: int,
    stride: int,
) -> None:
    """Fit every window, filling ``fits`` with `COLUMNS`.

    Windows ``edges[k]`` to ``edges[k + 1]`` lie around the k-th seeded one. They try its basins
    and those of the seeded windows on either side, each starting where the last window ended.
    """
    scratch = np.empty((SCRATCH_ROWS, len(y)))
    starts, ends = np.empty((3 * basins.shape[1], 4)), np.empty((3 * basins.shape[1], 4))
    for k in range(first, len(basins), stride):
        starts[:] = np.inf
        for near in range(max(k - 1, 0), min(k + 2, len(basins))):
            for rank in range(basins.shape[1]):
                excess = basins[near, rank, 0] / (basins[near, 0, 0] + 1e-300)
                point = _triple(basins[near, rank], 1)
                if excess <= KEEP_MARGIN and not _listed(starts, point):
                    _insert(starts, excess, point)
        for w in range(edges[k], edges[k + 1]):
            low, high, fit = _triple(bounds[w], 0), _triple(bounds[w], 3), fits[w]
            ends[:] = np.inf
            for rank in range(len(starts)):
                if starts[rank, 0] == np.inf:
                    break
                start = _triple(starts[rank], 1)
                rss, point, linear, converged = descend(
                    age, y, rows[w], start, low, high, fit[0], scratch
                )
                if rss < fit[0]:
                    fit[0], fit[8] = rss, converged
                    fit[1], fit[2], fit[3] = point
                    fit[4], fit[5], fit[6], fit[7] = linear
                if not _listed(ends, point):
                    _insert(ends, min(rss, 1e300), point)  # a singular start may serve later
            starts, ends = ends, starts
