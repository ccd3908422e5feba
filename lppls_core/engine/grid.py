"""Sweep a grid of (tc, m, ω) over many nested windows in one pass through the rows.

At a grid point the basis functions are the same in every window, so running sums taken backwards
from t2 hold the normal equations of each window in turn. Far from tc those functions are nearly
straight over many rows, and two weighted nodes stand in for each such run of rows.

With p = |tc − t|^m, the basis is 1, f = p − 1, g = p cos(ω ln|tc − t|) and h, its sine. Two letters
name a sum: ``sf`` is Σ f and ``fg`` is Σ f g. ``f_g`` is Σ f g after earlier terms are taken out.
"""

import math
from typing import NamedTuple

import numpy as np

from . import NEAREST
from .arithmetic import COLLINEAR, cos_sin, exp, log
from .cost import Windows, log_unit
from .jit import inline, kernel
from .lanes import LANES, if_less, load, store

# A run spans at most a third of the fastest wave (2 radians), and a tenth of its distance from tc.
RUN_PHASE, WIDEST_RUN = 2.0, 0.1
X, Y, WEIGHT = range(3)  # the rows of `nodes`; X is tc − t
# `trends` has a row for each window: Σ y², then the regression of y on 1 and f, which gives
# 1 / n, the two means, 1 / Σ (f − its mean)², the slope, Σ p² and the RSS.
SUM_YY, PER_ROW, MEAN_Y, MEAN_F, PER_VARIATION, SLOPE, SUM_PP, TREND_RSS = range(8)
# `waves` has a pair of vectors for each node, and `best` for each window. Pair k starts at 2 k.
COS, SIN = range(2)
RSS, WHICH_M = range(2)


class Grid(NamedTuple):
    """The axes, and ``cost[anchor, lead, ω]``: the least RSS over m, found at ``ms[best_m]``."""

    anchors: np.ndarray  # the windows at which the grid is read
    within: np.ndarray  # whether each lead is tried at each anchor
    leads: np.ndarray
    ms: np.ndarray
    omegas: np.ndarray  # evenly spaced, and a multiple of LANES
    cost: np.ndarray
    best_m: np.ndarray


@inline
def _condense(
    data: Windows, rows: np.ndarray, lead: float, width: float, nodes: np.ndarray, ends: np.ndarray
) -> None:
    """Fill ``nodes``, of which the first ``ends[k]`` stand for the first ``rows[k]`` rows.

    A run spans at most ``width`` in ln|tc − t|. Its two nodes lie on its regression line, a
    standard deviation either side of its mean, so any straight line has the same sums over them.
    """
    age = data.age
    y = data.y
    start = 0
    count = 0
    for k, n in enumerate(rows):
        while start < n:
            reach = abs(age[start] + lead) * width / (1 + width)
            stop, st, sy, tt, ty = start, 0.0, 0.0, 0.0, 0.0
            while stop < n and (stop < start + 2 or age[stop] - age[start] <= reach):
                t = age[stop] - age[start]
                st, sy, tt, ty, stop = st + t, sy + y[stop], tt + t * t, ty + t * y[stop], stop + 1
            size = stop - start
            spread = math.sqrt(max(tt - st * st / size, 0.0) / size)
            rise = (ty - st * sy / size) / (size * spread) if spread else 0.0
            for side in (-1, 1):
                nodes[X, count] = age[start] + lead + st / size + side * spread
                nodes[Y, count], nodes[WEIGHT, count] = sy / size + side * rise, size / 2
                count += 1
            start = stop
        ends[k] = count


@inline
def _fit_trend(nodes: np.ndarray, ends: np.ndarray, power: np.ndarray, trends: np.ndarray) -> None:
    """Regress y on a constant and f = power − 1 in each window, for `_add_waves` to go on from."""
    n = sy = sf = ff = yf = 0.0
    for k in range(len(ends)):
        for i in range(ends[k - 1] if k else 0, ends[k]):
            f, y, w = power[i] - 1, nodes[Y, i], nodes[WEIGHT, i]
            n, sy, sf, ff, yf = n + w, sy + w * y, sf + w * f, ff + w * f * f, yf + w * y * f
        variation, joint = ff - sf * sf / n, yf - sf * sy / n
        inverse = 1 / variation if variation > COLLINEAR * ff else np.nan
        trends[k, PER_ROW], trends[k, MEAN_Y], trends[k, MEAN_F] = 1 / n, sy / n, sf / n
        trends[k, PER_VARIATION], trends[k, SLOPE] = inverse, joint * inverse
        trends[k, SUM_PP] = ff + 2 * sf + n
        trends[k, TREND_RSS] = trends[k, SUM_YY] - sy * sy / n - joint * joint * inverse


@inline
def _add_waves(
    nodes: np.ndarray,
    ends: np.ndarray,
    power: np.ndarray,
    trends: np.ndarray,
    waves: np.ndarray,
    which_m: int,
    best: np.ndarray,
) -> None:
    """Add the waves g and h at eight values of ω, and keep each (RSS, m) that is the best yet."""
    sg = sh = fg = fh = gg = gh = yg = yh = 0 * load(waves, 0)
    for k in range(len(ends)):
        for i in range(ends[k - 1] if k else 0, ends[k]):
            p, y = power[i], nodes[Y, i]
            cos, sin = load(waves, 2 * i + COS), load(waves, 2 * i + SIN)
            g, h = nodes[WEIGHT, i] * p * cos, nodes[WEIGHT, i] * p * sin
            sg, sh, fg, fh = sg + g, sh + h, fg + (p - 1) * g, fh + (p - 1) * h
            gg, gh, yg, yh = gg + p * cos * g, gh + p * cos * h, yg + y * g, yh + y * h
        per_row, mean_y, mean_f = trends[k, PER_ROW], trends[k, MEAN_Y], trends[k, MEAN_F]
        inverse, slope, pp = trends[k, PER_VARIATION], trends[k, SLOPE], trends[k, SUM_PP]
        # Take the constant and f out of g and h, then g out of h. Σ h² is Σ p² − Σ g².
        f_g, f_h = fg - mean_f * sg, fh - mean_f * sh
        g_g = gg - per_row * sg * sg - inverse * f_g * f_g
        g_h = gh - per_row * sg * sh - inverse * f_g * f_h
        y_g = yg - mean_y * sg - slope * f_g
        ratio = g_h / g_g
        h_h = pp - gg - per_row * sh * sh - inverse * f_h * f_h - ratio * g_h
        y_h = yh - mean_y * sh - slope * f_h - ratio * y_g
        rss = trends[k, TREND_RSS] - y_g * y_g / g_g - y_h * y_h / h_h
        rss = if_less(rss, 0, 0 - rss, rss)  # rounding can take a perfect fit below 0
        rss = if_less(COLLINEAR * pp, if_less(g_g, h_h, g_g, h_h), rss, np.inf)
        lowest, its_m = load(best, 2 * k + RSS), load(best, 2 * k + WHICH_M)
        store(best, 2 * k + RSS, if_less(rss, lowest, rss, lowest))
        store(best, 2 * k + WHICH_M, if_less(rss, lowest, which_m, its_m))


@kernel
def sweep(data: Windows, grid: Grid, squares: np.ndarray, first: int, stride: int) -> None:
    """Fill ``grid.cost`` and ``grid.best_m``. ``squares`` is Σ y² at each anchor."""
    anchors, within, leads, ms, omegas, cost, best_m = grid
    size = len(data.y) + 2 * len(anchors)
    width = min(RUN_PHASE / omegas[-1], WIDEST_RUN)
    nodes, logs, power = np.empty((3, size)), np.empty(size), np.empty((len(ms), size))
    waves, turns = np.empty((size, 2, LANES)), np.empty((2, size))
    trends = np.empty((len(ms), len(anchors), TREND_RSS + 1))
    best = np.empty((len(anchors), 2, LANES))
    rows, tried, lengths = anchors.copy(), anchors.copy(), anchors.copy()
    for a in range(first, len(leads), stride):
        count = 0
        for k in range(len(anchors)):
            if within[k, a]:
                rows[count] = data.rows[anchors[k]]
                tried[count] = k
                count = count + 1
        if not count:
            continue
        ends = lengths[:count]
        unit = log_unit(leads[a])
        _condense(data, rows[:count], leads[a], width, nodes, ends)
        for i in range(ends[-1]):
            logs[i] = log(max(abs(nodes[X, i]), NEAREST)) - unit
        for b in range(len(ms)):
            for i in range(ends[-1]):
                power[b, i] = exp(ms[b] * logs[i])
            for k in range(count):
                trends[b, k, SUM_YY] = squares[tried[k]]
            _fit_trend(nodes, ends, power[b], trends[b])
        # The waves of the first eight ω, then the turn that leads from any eight to the next.
        for j in range(LANES + 1):
            omega = omegas[j] if j < LANES else LANES * (omegas[1] - omegas[0])
            for i in range(ends[-1]):
                turns[COS, i], turns[SIN, i] = cos_sin(omega * logs[i])
            for i in range(ends[-1] if j < LANES else 0):
                waves[i, COS, j], waves[i, SIN, j] = turns[COS, i], turns[SIN, i]
        for block in range(0, len(omegas), LANES):
            best[:] = np.inf
            for b in range(len(ms)):
                _add_waves(nodes, ends, power[b], trends[b], waves, b, best)
            for k in range(count):
                for j in range(LANES):
                    cost[tried[k], a, block + j] = best[k, RSS, j]
                    best_m[tried[k], a, block + j] = min(best[k, WHICH_M, j], len(ms) - 1)
            for i in range(ends[-1]):
                cos, sin = load(waves, 2 * i + COS), load(waves, 2 * i + SIN)
                store(waves, 2 * i + COS, cos * turns[COS, i] - sin * turns[SIN, i])
                store(waves, 2 * i + SIN, sin * turns[COS, i] + cos * turns[SIN, i])
