"""A slow search that shares no code with the engine, to measure the engine against.

Each window gets a grid far denser than the engine's. Its deepest dips are each polished by SciPy's
bounded least squares, with the linear parameters from LAPACK and numerical derivatives.
"""

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import least_squares

DIPS = 8


def basis(age, lead, m, omega):
    log = np.log(np.maximum(np.abs(age + lead), 1e-8))
    power = np.exp(m * log)
    return np.expm1(m * log), power * np.cos(omega * log), power * np.sin(omega * log)


def residuals(point, age, y):
    design = np.column_stack([np.ones_like(y), *basis(age, np.sinh(point[0]), *point[1:])])
    design /= np.linalg.norm(design, axis=0)
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


def grid_rss(age, y, rows, lead, ms, omegas):
    """RSS[m, ω, window] at one tc, by Gaussian elimination on the cross-products."""
    columns = [np.ones_like(y), *basis(age, lead, ms[:, None, None], omegas[:, None]), y]
    ends, which = np.unique(rows, return_inverse=True)
    starts = np.concatenate([[0], ends[:-1]])
    gram = {
        (i, j): np.add.reduceat(columns[i] * columns[j], starts, axis=-1).cumsum(axis=-1)
        for i in range(5)
        for j in range(i, 5)
    }
    with np.errstate(all="ignore"):
        for k in range(4):
            for i in range(k + 1, 5):
                for j in range(i, 5):
                    gram[i, j] = gram[i, j] - gram[k, i] * gram[k, j] / gram[k, k]
    return np.where(gram[4, 4] > 0, gram[4, 4], np.inf)[..., which]


def lowest_rss(age, y, rows, lead_bounds, m, omega):
    """The lowest RSS found in each window ``[:rows[k]]``."""
    age, y = age[: rows[-1]], y[: rows[-1]] - y[0]
    low, high = lead_bounds
    leads = np.geomspace(max(low.min(), 0.05), high.max(), int(9 * min(omega[1], 25)))
    if low.min() < 0:  # both quarter points of every gap between rows
        inside = np.concatenate([age[:-1] + share * np.diff(age) for share in (0.25, 0.75)])
        leads = np.concatenate([np.sort(-inside[inside < -low.min()]), leads])
    ms = np.linspace(max(m[0], 1e-4), m[1], 9)
    omegas = np.linspace(*omega, int(4 * (omega[1] - omega[0])) + 5)
    cost = np.empty((len(leads), len(omegas), len(rows)))
    best_m = np.empty(cost.shape, dtype=np.uint8)
    for a, lead in enumerate(leads):
        rss = grid_rss(age, y, rows, lead, ms, omegas)
        cost[a], best_m[a] = rss.min(axis=0), rss.argmin(axis=0)

    lowest = np.full(len(rows), np.inf)
    for k, n in enumerate(rows):
        plane = np.where(((low[k] <= leads) & (leads <= high[k]))[:, None], cost[..., k], np.inf)
        dips = np.argwhere((plane == minimum_filter(plane, 3)) & np.isfinite(plane))
        box = [np.arcsinh(low[k]), ms[0], omega[0]], [np.arcsinh(high[k]), m[1], omega[1]]
        unit = np.sqrt(plane.min())
        for a, j in dips[np.argsort(plane[tuple(dips.T)])[: DIPS * (3 if low[k] < 0 else 1)]]:
            if plane[a, j] > 2 * plane.min():
                break
            start = np.clip([np.arcsinh(leads[a]), ms[best_m[a, j, k]], omegas[j]], *box)
            found = least_squares(
                residuals, start, bounds=box, args=(age[:n], y[:n] / unit), ftol=1e-7, max_nfev=60
            )
            lowest[k] = min(lowest[k], 2 * found.cost * unit**2)
    return lowest
