"""A slow search that shares no code with the engine, to measure the engine against.

Each window gets a grid far denser than the engine's. SciPy's L-BFGS-B descends from its deepest
dips, and SciPy's bounded least squares finishes the best of them, with the linear parameters from
LAPACK. The two inner loops are compiled, without fast arithmetic, only to make it affordable.
Distances to tc are measured in units of the last observation's, or else a power such as −10 would
vanish beside the constant when t2 is a holiday.
"""

import numba
import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import fmin_l_bfgs_b, least_squares

DIPS = 8  # per window; three times as many if tc may precede t2
STEP = np.array([0.05, 0.1, 0.3])  # the units of (asinh(tc − t2), m, ω) for L-BFGS-B
compiled = numba.njit(cache=True, error_model="numpy")


def residuals(point, age, y):
    """The residuals at (asinh(tc − t2), m, ω)."""
    lead, m, omega = np.sinh(point[0]), point[1] or 1e-12, point[2]
    log = np.log(np.maximum(np.abs(age + lead), 1e-8) / max(age[0] + lead, 1))
    waves = np.exp((m + 1j * omega) * log)
    design = np.column_stack([np.ones_like(y), np.expm1(m * log), waves.real, waves.imag])
    design /= np.linalg.norm(design, axis=0)
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


@compiled
def rss_and_slopes(scaled, age, y):
    """The RSS at ``scaled * STEP``, by Gram-Schmidt, and its gradient."""
    u, m, omega = scaled[0] * STEP[0], scaled[1] * STEP[1] or 1e-12, scaled[2] * STEP[2]
    lead = np.sinh(u)
    n = len(y)
    logs = np.empty(n)
    waves = np.empty(n, np.complex128)
    columns = np.ones((5, n))
    for i in range(n):
        logs[i] = np.log(max(abs(age[i] + lead), 1e-8) / max(age[0] + lead, 1))
        waves[i] = np.exp(complex(m, omega) * logs[i])
        columns[1, i], columns[4, i] = np.expm1(m * logs[i]), y[i]
        columns[2, i], columns[3, i] = waves[i].real, waves[i].imag
    share = np.zeros((4, 5))
    for k in range(4):
        for j in range(k + 1, 5):
            share[k, j] = np.dot(columns[k], columns[j]) / np.dot(columns[k], columns[k])
            for i in range(n):
                columns[j, i] -= share[k, j] * columns[k, i]
    c2 = share[3, 4]
    c1 = share[2, 4] - share[2, 3] * c2
    b = share[1, 4] - share[1, 2] * c1 - share[1, 3] * c2
    slopes = np.zeros(3)
    for i in range(n):
        wave = complex(c1, -c2) * waves[i]
        trend = b * abs(waves[i])
        pull = -2 * columns[4, i]
        if abs(age[i] + lead) > 1e-8:
            rate = m * (trend + wave.real) - omega * wave.imag
            slopes[0] += STEP[0] * pull * rate * np.cosh(u) / (age[i] + lead)
        slopes[1] += STEP[1] * pull * logs[i] * (trend + wave.real)
        slopes[2] -= STEP[2] * pull * logs[i] * wave.imag
    return np.dot(columns[4], columns[4]), slopes


@compiled
def grid_rss(age, y, rows, lead, ms, omegas):
    """RSS[window, m, ω] at one tc, by Gaussian elimination on the cross-products."""
    rss = np.full((len(rows), len(ms), len(omegas)), np.inf)
    logs = np.empty(rows[-1])
    cos = np.empty((rows[-1], len(omegas)))
    sin = np.empty(cos.shape)
    for i in range(rows[-1]):
        logs[i] = np.log(max(abs(age[i] + lead), 1e-8) / max(age[0] + lead, 1))
        wave, turn = (
            np.exp(1j * omegas[0] * logs[i]),
            np.exp(1j * (omegas[1] - omegas[0]) * logs[i]),
        )
        for j in range(len(omegas)):
            cos[i, j], sin[i, j], wave = wave.real, wave.imag, wave * turn
    for b, m in enumerate(ms):
        sums, sf, sy, ff, fy, yy = np.zeros((9, len(omegas))), 0.0, 0.0, 0.0, 0.0, 0.0
        sg, sh, fg, fh, gg, gh, hh, gy, hy = sums
        for k, n in enumerate(rows):
            for i in range(rows[k - 1] if k else 0, n):
                f, v = np.expm1((m or 1e-12) * logs[i]), y[i]
                sf, sy, ff, fy, yy = sf + f, sy + v, ff + f * f, fy + f * v, yy + v * v
                for total, weight in ((sg, 1.0), (fg, f), (gy, v)):
                    for j in range(len(omegas)):
                        total[j] += weight * (f + 1) * cos[i, j]
                for total, weight in ((sh, 1.0), (fh, f), (hy, v)):
                    for j in range(len(omegas)):
                        total[j] += weight * (f + 1) * sin[i, j]
                for j in range(len(omegas)):
                    g, h = (f + 1) * cos[i, j], (f + 1) * sin[i, j]
                    gg[j], gh[j], hh[j] = gg[j] + g * g, gh[j] + g * h, hh[j] + h * h
            a, ay = ff - sf * sf / n, fy - sf * sy / n
            for j in range(len(omegas)):
                ag, ah = fg[j] - sf * sg[j] / n, fh[j] - sf * sh[j] / n
                c, cy = gg[j] - sg[j] ** 2 / n - ag * ag / a, gy[j] - sg[j] * sy / n - ag * ay / a
                ch = gh[j] - sg[j] * sh[j] / n - ag * ah / a
                d = hh[j] - sh[j] ** 2 / n - ah * ah / a - ch * ch / c
                dy = hy[j] - sh[j] * sy / n - ah * ay / a - ch * cy / c
                left = yy - sy * sy / n - ay * ay / a - cy * cy / c - dy * dy / d
                if left > 0 and min(c, d) > 1e-11 * (gg[j] + hh[j]):
                    rss[k, b, j] = left
    return rss


def polish(starts, age, y, box):
    """(RSS, tc − t2, m, ω) at the lowest floor that SciPy reaches from these starts."""
    limits = np.transpose(box / STEP)
    ends = [
        fmin_l_bfgs_b(rss_and_slopes, start / STEP, args=(age, y), bounds=limits, maxfun=150)
        for start in starts
    ]
    best = np.clip(min(ends, key=lambda end: np.nan_to_num(end[1], nan=np.inf))[0] * STEP, *box)
    found = least_squares(residuals, best, bounds=box, args=(age, y), ftol=1e-7, max_nfev=30)
    return 2 * found.cost, np.sinh(found.x[0]), *found.x[1:]


def best_fits(age, y, rows, lead_bounds, m, omega):
    """A row (RSS, tc − t2, m, ω) for the best fit found in each window ``[:rows[k]]``."""
    age, y = np.array(age[: rows[-1]]), y[: rows[-1]] - y[0]
    low, high = lead_bounds
    leads = np.geomspace(max(low.min(), 0.05), high.max(), int(9 * min(omega[1], 40)))
    if low.min() < 0:  # both quarter points of every gap between rows
        inside = np.concatenate([age[:-1] + share * np.diff(age) for share in (0.25, 0.75)])
        leads = np.concatenate([np.sort(-inside[inside < -low.min()]), leads])
    ms = np.linspace(m[0] or 1e-4, m[1], max(9, int(4 * (m[1] - m[0])) + 1))
    omegas = np.linspace(*omega, int(4 * (omega[1] - omega[0])) + 5)
    cost = np.full((len(rows), len(leads), len(omegas)), np.inf)
    best_m = np.zeros(cost.shape, dtype=np.uint8)
    for a, lead in enumerate(leads):
        if (within := (low <= lead) & (lead <= high)).any():
            rss = grid_rss(age, y, rows[within], lead, ms, omegas)
            cost[within, a], best_m[within, a] = rss.min(axis=1), rss.argmin(axis=1)

    best = np.empty((len(rows), 4))
    for k, (n, plane) in enumerate(zip(rows, cost, strict=True)):
        dips = np.argwhere((plane == minimum_filter(plane, 3)) & np.isfinite(plane))
        count = DIPS * (3 if low[k] < 0 else 1)
        a, j = dips[np.argsort(plane[tuple(dips.T)])[: 3 * count]].T
        box = np.array(
            [[np.arcsinh(low[k]), ms[0], omega[0]], [np.arcsinh(high[k]), m[1], omega[1]]]
        )
        starts = np.column_stack([np.arcsinh(leads[a]), ms[best_m[k, a, j]], omegas[j]]).clip(*box)
        # With a steep power the grid's sums can cancel, so each dip is measured again.
        depths = np.array([np.sum(residuals(start, age[:n], y[:n]) ** 2) for start in starts])
        starts = starts[np.argsort(depths)[:count]]
        if k:  # the best fit of the next shorter window
            starts = np.vstack(
                [starts, np.clip([np.arcsinh(best[k - 1, 1]), *best[k - 1, 2:]], *box)]
            )
        best[k] = polish(starts, age[:n], y[:n] / np.sqrt(depths.min()), box)
        best[k, 0] *= depths.min()
    return best


def lowest_rss(age, y, rows, lead_bounds, m, omega):
    """The lowest RSS found in each window ``[:rows[k]]``."""
    return best_fits(age, y, rows, lead_bounds, m, omega)[:, 0]
