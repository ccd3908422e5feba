"""The cost of one window at one (tc, m, ω), with its exact gradient and Hessian.

The linear parameters are solved for and eliminated (variable projection). The power law enters
as (x / x₀)^m − 1, which stays distinct from the constant as m nears 0 and, with x₀ the distance
from t2 to tc, when m is far below 0. The critical time enters as ``u = asinh(lead)``: logarithmic
far from t2, yet defined on both sides of it.
"""

import math
from typing import NamedTuple

import numpy as np

from . import NEAREST
from .arithmetic import Symmetric, Triple, centre, cos_sin, dot, exp, log, normal_matrix, solve
from .jit import inline

Linear = tuple[float, float, float, float]
SCRATCH_ROWS = 4

SMALLEST_M = 1e-4  # |m| is held at or above this, since A and B grow as 1 / m
COLUMNS = ("rss", "u", "m", "omega", "A", "B", "C1", "C2", "converged")


class Windows(NamedTuple):
    """The data, and a row for each window in each of the other three."""

    age: np.ndarray
    y: np.ndarray
    rows: np.ndarray
    bounds: np.ndarray  # the least (u, m, ω), then the greatest
    fits: np.ndarray  # the best fit so far, as COLUMNS


@inline
def log_unit(lead: float) -> float:
    """ln x₀, the unit in which the power law measures |tc − t|."""
    return log(max(lead, 1.0))


@inline
def evaluate(
    age: np.ndarray, y: np.ndarray, n: int, point: Triple, scratch: np.ndarray
) -> tuple[float, Linear, Triple, Symmetric]:
    """RSS of the first n rows, (A, B, C1, C2), and the gradient and Hessian of RSS/2.

    ``point`` is (u, m, ω). The RSS is infinite where the four basis functions are collinear.
    """
    u, m, omega = point
    lead = math.sinh(u)
    logs, power, cosine, sine = scratch[0], scratch[1], scratch[2], scratch[3]
    for i in range(n):
        logs[i] = log(max(abs(age[i] + lead), NEAREST))
    unit = log_unit(lead)
    for i in range(n):
        power[i] = exp(m * (logs[i] - unit))
    for i in range(n):
        c, s = cos_sin(omega * logs[i])
        cosine[i], sine[i] = power[i] * c, power[i] * s

    sf = sg = sh = ff = fg = gg = fh = gh = hh = sy = yf = yg = yh = 0.0
    for i in range(n):
        f, g, h = power[i] - 1, cosine[i], sine[i]
        sf, sg, sh, sy = sf + f, sg + g, sh + h, sy + y[i]
        ff, fg, gg = ff + f * f, fg + f * g, gg + g * g
        fh, gh, hh = fh + f * h, gh + g * h, hh + h * h
        yf, yg, yh = yf + y[i] * f, yg + y[i] * g, yh + y[i] * h
    mean, normal, regular = normal_matrix(n, (sf, sg, sh), (ff, fg, gg, fh, gh, hh))
    b, c1, c2 = solve(normal, centre((yf, yg, yh), mean, sy))
    level = sy / n - dot(mean, (b, c1, c2))

    # Letters name derivatives: t for tc, m, w for ω; then 1, f, g, h for the linear parameters.
    rss = gt = gm = gw = tt = tm = mm = tw = mw = ww = 0.0
    t1 = tf = tg = th = m1 = mf = mg = mh = w1 = wf = wg = wh = 0.0
    for i in range(n):
        ln, p, g, h = logs[i], power[i], cosine[i], sine[i]
        f, x = p - 1, age[i] + lead
        q = x / max(x * x, NEAREST * NEAREST)
        wave, turned = c1 * g + c2 * h, c2 * g - c1 * h
        r = y[i] - (level + b * f + wave)
        whole = b * p + wave
        rate, turned_rate = m * whole + omega * turned, m * turned - omega * wave
        jt, jm, jw = q * rate, ln * whole, ln * turned  # the model's first derivatives
        rq, rl = r * q, r * ln
        rss, gt, gm, gw = rss + r * r, gt - r * jt, gm - r * jm, gw - r * jw
        tt += jt * jt - rq * q * ((m - 1) * rate + omega * turned_rate)
        tm += jt * jm - rq * (whole + ln * rate)
        tw += jt * jw - rq * (turned + ln * turned_rate)
        mm, mw, ww = mm + jm * (jm - rl), mw + jw * (jm - rl), ww + (jw * jw + rl * ln * wave)
        t1, m1, w1 = t1 + jt, m1 + jm, w1 + jw
        tf, mf, wf = tf + (jt * f - rq * m * p), mf + (jm * f - rl * p), wf + jw * f
        tg, th = tg + (jt * g - rq * (m * g - omega * h)), th + (jt * h - rq * (m * h + omega * g))
        mg, mh = mg + (jm - rl) * g, mh + (jm - rl) * h
        wg, wh = wg + (jw * g + rl * h), wh + (jw * h - rl * g)

    # Eliminate the linear parameters (a Schur complement), then change from tc to u.
    ct, cm = centre((tf, tg, th), mean, t1), centre((mf, mg, mh), mean, m1)
    cw = centre((wf, wg, wh), mean, w1)
    xt, xm, xw = solve(normal, ct), solve(normal, cm), solve(normal, cw)
    du = math.sqrt(1 + lead * lead)
    hessian = (
        (tt - t1 * t1 / n - dot(ct, xt)) * du * du + gt * lead,
        (tm - t1 * m1 / n - dot(ct, xm)) * du,
        mm - m1 * m1 / n - dot(cm, xm),
        (tw - t1 * w1 / n - dot(ct, xw)) * du,
        mw - m1 * w1 / n - dot(cm, xw),
        ww - w1 * w1 / n - dot(cw, xw),
    )
    scale = exp(-m * unit)
    linear = (level - b, b * scale, c1 * scale, c2 * scale)
    return rss if regular else np.inf, linear, (gt * du, gm, gw), hessian
