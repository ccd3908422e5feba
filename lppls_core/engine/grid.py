"""Sweep a grid of (tc, m, ω) over many nested windows in one pass through the rows.

At a grid point the basis functions are the same in every window, so running sums taken backwards
from t2 hold the normal equations of each window in turn.
"""

import numpy as np

from .arithmetic import centre, cos_sin, dot, exp, log, normal_matrix, solve
from .cost import NEAREST, log_unit
from .jit import inline, kernel

# Values of ω are swept side by side in vector lanes. The loops over them take their count as an
# argument, because a loop with a constant count is unrolled instead of vectorised.
LANES = 16
G, H, FG, FH, GG, GH, YG, YH, F = range(0, 9 * LANES, LANES)  # where each running sum is kept
FF, YF, SUMS = F + 1, F + 2, F + LANES


@inline
def _add_rows(
    sums: np.ndarray,
    waves: np.ndarray,
    power: np.ndarray,
    y: np.ndarray,
    start: int,
    stop: int,
    lanes: int,
) -> None:
    """Add rows to the sums, two at a time to halve the traffic to memory."""
    for i in range(start, stop, 2):
        k = min(i + 1, stop - 1)
        p0, p1 = power[i], power[k] if k > i else 0.0
        f0, f1, y0, y1 = p0 - 1, p1 - 1 if k > i else 0.0, y[i], y[k]
        sums[F] += f0 + f1
        sums[FF] += f0 * f0 + f1 * f1
        sums[YF] += y0 * f0 + y1 * f1
        for j in range(lanes):
            g0, h0 = p0 * waves[i, j], p0 * waves[i, LANES + j]
            g1, h1 = p1 * waves[k, j], p1 * waves[k, LANES + j]
            sums[G + j] += g0 + g1
            sums[H + j] += h0 + h1
            sums[FG + j] += f0 * g0 + f1 * g1
            sums[FH + j] += f0 * h0 + f1 * h1
            sums[GG + j] += g0 * g0 + g1 * g1
            sums[GH + j] += g0 * h0 + g1 * h1
            sums[YG + j] += y0 * g0 + y1 * g1
            sums[YH + j] += y0 * h0 + y1 * h1


@inline
def _solve_lanes(sums: np.ndarray, n: int, sy: float, syy: float, rss: np.ndarray) -> None:
    """Each lane's RSS from the sums over n rows, or infinity where its basis is collinear."""
    sf, ff, yf, total = sums[F], sums[FF], sums[YF], syy - sy * sy / n
    for j in range(len(rss)):
        hh = ff + 2 * sf + n - sums[GG + j]  # g² + h² = (f + 1)²
        products = (ff, sums[FG + j], sums[GG + j], sums[FH + j], sums[GH + j], hh)
        mean, normal, regular = normal_matrix(n, (sf, sums[G + j], sums[H + j]), products)
        b = centre((yf, sums[YG + j], sums[YH + j]), mean, sy)
        left = abs(total - dot(b, solve(normal, b)))
        rss[j] = left if regular else np.inf


@kernel
def sweep(
    age: np.ndarray,
    y: np.ndarray,
    rows: np.ndarray,
    leads: np.ndarray,
    ms: np.ndarray,
    omegas: np.ndarray,
    cost: np.ndarray,
    best_m: np.ndarray,
    first: int,
    stride: int,
) -> None:
    """Lower ``cost[window, lead, ω]`` to the least RSS over m, and note which m gave it."""
    size, lanes = rows[-1], min(len(omegas), LANES)
    logs, power = np.empty(size), np.empty((len(ms), size))
    waves, sums, rss = np.empty((size, 2 * LANES)), np.empty(SUMS), np.empty(lanes)
    sy, syy = np.cumsum(y), np.cumsum(y * y)
    for a in range(first, len(leads), stride):
        for i in range(size):
            logs[i] = log(max(abs(age[i] + leads[a]), NEAREST))
        unit = log_unit(leads[a])
        for b in range(len(ms)):
            for i in range(size):
                power[b, i] = exp(ms[b] * (logs[i] - unit))
        for block in range(0, len(omegas), LANES):
            omega = omegas[block:]
            for i in range(size):
                for j in range(lanes):
                    waves[i, j], waves[i, LANES + j] = cos_sin(omega[j] * logs[i])
            for b in range(len(ms)):
                sums[:] = 0
                for k, n in enumerate(rows):
                    _add_rows(sums, waves, power[b], y, rows[k - 1] if k else 0, n, lanes)
                    _solve_lanes(sums, n, sy[n - 1], syy[n - 1], rss)
                    for j in range(lanes):
                        if rss[j] < cost[k, a, block + j]:
                            cost[k, a, block + j], best_m[k, a, block + j] = rss[j], b
