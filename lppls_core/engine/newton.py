"""Descend from one starting point: Newton's method in a trust region, within bounds."""

import math

import numpy as np

from .arithmetic import Symmetric, Triple, dot, factor, solve
from .cost import SMALLEST_M, Windows, evaluate
from .jit import inline

SCALE = (0.15, 0.3, 0.7)  # steps in (u, m, ω) that change a fit about equally
TOLERANCE = 1e-6  # stop when the next step promises less than this share of the RSS
MAX_STEPS = 80
ARRIVED = 0.25  # a descent this close to the best fit, in units of SCALE, would end on it
_FLAT = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inline
def triple(row: np.ndarray, start: int) -> Triple:
    return row[start], row[start + 1], row[start + 2]


@inline
def distance(a: Triple, b: Triple) -> float:
    gap = ((a[0] - b[0]) / SCALE[0], (a[1] - b[1]) / SCALE[1], (a[2] - b[2]) / SCALE[2])
    return math.sqrt(dot(gap, gap))


@inline
def _clip(x: Triple, low: Triple, high: Triple) -> Triple:
    """The nearest point within the bounds. The cost is smooth across the gap left at m = 0."""
    m = math.copysign(max(abs(x[1]), SMALLEST_M), x[1])
    return (
        min(max(x[0], low[0]), high[0]),
        min(max(m, low[1]), high[1]),
        min(max(x[2], low[2]), high[2]),
    )


@inline
def _room(x: float, slope: float, low: float, high: float, scale: float) -> float:
    """The scale of a parameter, or 0 if the slope holds it against a bound."""
    held = x <= low if slope > 0 else x >= high
    return 0.0 if held else scale


@inline
def _propose(
    x: Triple, g: Triple, h: Symmetric, low: Triple, high: Triple, radius: float
) -> tuple[Triple, float, bool]:
    """The next point, the fall in RSS that it promises, and whether it is a full Newton step."""
    a = _room(x[0], g[0], low[0], high[0], SCALE[0])
    b = _room(x[1], g[1], low[1], high[1], SCALE[1])
    c = _room(x[2], g[2], low[2], high[2], SCALE[2])
    downhill = (-a * g[0], -b * g[1], -c * g[2])
    slope = math.sqrt(dot(downhill, downhill))
    if not slope > 0:
        return x, 0.0, True
    h00, h11, h22 = (a * a * h[0] if a else 1, b * b * h[2] if b else 1, c * c * h[5] if c else 1)
    damping = 0.0
    for _ in range(100):
        f = factor(
            (h00 + damping, a * b * h[1], h11 + damping, a * c * h[3], b * c * h[4], h22 + damping)
        )
        step = solve(f, downhill)
        if f[0] > 0 and f[2] > 0 and f[5] > 0 and dot(step, step) <= radius * radius:
            target = (x[0] + a * step[0], x[1] + b * step[1], x[2] + c * step[2])
            gain = dot(step, downhill) + damping * dot(step, step)
            return _clip(target, low, high), gain, damping == 0
        damping = max(2 * damping, slope / radius / 64)
    return x, 0.0, False


@inline
def probe(data: Windows, w: int, point: Triple, scratch: np.ndarray) -> tuple[float, Triple]:
    """The RSS that one step in m and ω promises in window w, with tc held, and where it leads."""
    low, high = triple(data.bounds[w], 0), triple(data.bounds[w], 3)
    x = _clip(point, low, high)
    rss, _, gradient, hessian = evaluate(data.age, data.y, data.rows[w], x, scratch)
    low, high = (x[0], low[1], low[2]), (x[0], high[1], high[2])
    better, gain, _ = _propose(x, gradient, hessian, low, high, 1.0)
    return rss - gain, better


@inline
def descend(data: Windows, w: int, start: Triple, scratch: np.ndarray) -> tuple[float, Triple]:
    """RSS and (u, m, ω) at the floor of the basin around ``start``, kept if window w's best yet.

    Gives up early once that floor is clearly above the best fit's, and then returns a low estimate
    of it in place of the RSS.
    """
    fit, low, high = data.fits[w], triple(data.bounds[w], 0), triple(data.bounds[w], 3)
    x = trial = _clip(start, low, high)
    rss, linear, gradient, hessian = np.inf, (0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0), _FLAT
    radius = 1.5
    gain = 0.0
    converged = False
    for _ in range(MAX_STEPS):
        outcome = evaluate(data.age, data.y, data.rows[w], trial, scratch)
        moved = distance(trial, x)
        fall = rss - outcome[0]
        if fall > 0:
            x = trial
            rss, linear, gradient, hessian = outcome
        if rss == np.inf:
            break
        if not fall > 0.2 * gain:
            radius = 0.4 * (max(moved, 0.25 * radius) if fall > 0 else moved or radius)
        elif fall > 0.7 * gain:
            radius = min(max(radius, 2 * moved), 4.0)
        trial, gain, full = _propose(x, gradient, hessian, low, high, radius)
        if converged := gain <= TOLERANCE * rss or radius < 1e-10:
            break
        if rss > fit[0] and fit[1] > 0 and distance(trial, triple(fit, 1)) < ARRIVED:
            return fit[0], triple(fit, 1)
        if full and rss - 4 * gain > fit[0]:
            return rss - 4 * gain, x
    if rss < fit[0]:
        fit[0], fit[8] = rss, converged
        fit[1], fit[2], fit[3] = x
        fit[4], fit[5], fit[6], fit[7] = linear
    return rss, x
