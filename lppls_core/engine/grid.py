"""Sweep a grid of (tc, m, ω) over many nested windows in one pass through the rows.

At a grid point the basis functions are the same in every window, so running sums taken backwards
from t2 hold the normal equations of each window in turn.
"""

import numpy as np

from ..model import NEAREST
from .arithmetic import centre, cos_sin, dot, exp, log, normal_matrix, solve
from .jit import helper, inline, kernel

LANES = 16  # values of ω swept side by side; the ω grid is a multiple of this
G, H, FG, FH, GG, GH, YG, YH, F = range(0, 9 * LANES, LANES)  # where each running sum is kept
FF, YF, SUMS = F + 1, F + 2, F + LANES


@inline
def _add_rows(
    sums: np.ndarray, waves: np.ndarray, power: np.ndarray, y: np.ndarray, start: int, stop: int
) -> None:
    for i in range(start, stop):
        p, f, value = power[i], power[i] - 1, y[i]
        sums[F] += f
        sums[FF] += f * f
        sums[YF] += value * f
        for j in range(LANES):
            g, h = p * waves[i, j], p * waves[i, LANES + j]
            sums[G + j] += g
            sums[H + j] += h
            sums[FG + j] += f * g
            sums[FH + j] += f * h
            sums[GG + j] += g * g
            sums[GH + j] += g * h
            sums[YG + j] += value * g
            sums[YH + j] += value * h


@helper
def _explained(sums: np.ndarray, n: int, sy: float, out: np.ndarray) -> None:
    """The sum of squares that each lane's fit explains, beyond the mean."""
    sf, ff, yf = sums[F], sums[FF], sums[YF]
    for j in range(LANES):
        hh = ff + 2 * sf + n - sums[GG + j]  # g² + h² = (f + 1)²
        products = (ff, sums[FG + j], sums[GG + j], sums[FH + j], sums[GH + j], hh)
        mean, normal, regular = normal_matrix(n, (sf, sums[G + j], sums[H + j]), products)
        b = centre((yf, sums[YG + j], sums[YH + j]), mean, sy)
        value = dot(b, solve(normal, b))
        out[j] = value if regular else -np.inf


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
    size = rows[-1]
    logs, power = np.empty(size), np.empty((len(ms), size))
    waves, sums, explained = np.empty((size, 2 * LANES)), np.empty(SUMS), np.empty(LANES)
    sy, syy = np.cumsum(y), np.cumsum(y * y)
    for a in range(first, len(leads), stride):
        for i in range(size):
            logs[i] = log(max(abs(age[i] + leads[a]), NEAREST))
        for b in range(len(ms)):
            for i in range(size):
                power[b, i] = exp(ms[b] * logs[i])
        for block in range(0, len(omegas), LANES):
            lanes = omegas[block : block + LANES]
            for i in range(size):
                for j in range(LANES):
                    waves[i, j], waves[i, LANES + j] = cos_sin(lanes[j] * logs[i])
            for b in range(len(ms)):
                sums[:] = 0
                for k, n in enumerate(rows):
                    _add_rows(sums, waves, power[b], y, rows[k - 1] if k else 0, n)
                    _explained(sums, n, sy[n - 1], explained)
                    total = syy[n - 1] - sy[n - 1] ** 2 / n
                    for j in range(LANES):
                        if total - explained[j] < cost[k, a, block + j]:
                            cost[k, a, block + j] = total - explained[j]
                            best_m[k, a, block + j] = b
