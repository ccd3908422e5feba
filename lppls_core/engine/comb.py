"""Search along tc where it lies among the rows.

The cost has a cusp wherever tc meets a row, and between two rows it ripples as they pass through
the model's fastest oscillations. A descent stays in the ripple where it starts.

A ripple comes from the few rows next to tc, and each of n rows holds about 1/n of the RSS. So a
margin here, which is how far a candidate may trail the best fit, is counted in such rows' worth.
The counts are empirical: `make bench PARTS=quality` shows how many optima they let slip.
"""

import math

import numpy as np

from .cost import SCRATCH_ROWS, Windows
from .jit import kernel
from .newton import descend, probe, triple
from .polish import insert

WALK_MARGIN = 25  # for a start to be walked from; wide, since it may sit in a poor ripple
CLIMB_MARGIN = 5  # for a walk to go on, once it is past the gaps next to its start
CLIMB_FLOOR = 1.003  # and a walk may always climb by this factor, however many the rows
COMB_MARGIN = 30  # for a gap to be combed; wide, since only its middle has been tried
DESCENT_MARGIN = 5  # for a tooth to be descended from; narrow, since it is near its floor
SAME_OMEGA = 1  # a walk this close in ω to an earlier one would repeat it
KEPT = 4  # gaps combed, and descents made, per start
SMOOTH_M = 0.5  # above this m the ripples die out, and the first two teeth are enough
# The teeth are places within a gap. Ripples are even in ln|tc − t|, so they crowd towards its ends.
_HALF = np.array([0.25, 0.36, 0.17, 0.11, 0.06, 0.025, 0.008, 1e-3, 1e-5, 1e-7])
_TEETH = np.column_stack([_HALF, 1 - _HALF]).ravel()
RSS, U, M, OMEGA = range(4)  # the columns of a fit, and of a ranking (see `polish`)
GAP = U  # the ranking of gaps holds a gap's number in place of u


@kernel
def comb(data: Windows, edges: np.ndarray, starts: np.ndarray, first: int, stride: int) -> None:
    """Walk from each window's starts across the gaps between ``edges``, and comb the best gaps."""
    scratch, walked = np.empty((SCRATCH_ROWS, len(data.y))), np.empty(len(edges))
    gaps, teeth = np.empty((KEPT, 4)), np.empty((KEPT, 4))
    for w in range(first, len(data.rows), stride):
        best = data.fits[w]
        per_row = 1 / data.rows[w]
        walked[:] = np.inf  # the ω with which each gap was crossed
        for start in starts[w]:
            home = np.searchsorted(edges, math.sinh(start[U])) - 1
            promising = start[RSS] <= best[RSS] * (1 + WALK_MARGIN * per_row)
            if not (promising and 0 <= home < len(edges) - 1):
                continue
            if abs(walked[home] - start[OMEGA]) < SAME_OMEGA:
                continue
            gaps[:], teeth[:] = np.inf, np.inf
            for side in (-1, 1):
                u, m, omega = triple(start, U)
                for gap in range(home + (side > 0), len(edges) - 1 if side > 0 else -1, side):
                    middle = math.asinh((edges[gap] + edges[gap + 1]) / 2)
                    floor, (u, m, omega) = probe(data, w, (middle, m, omega), scratch)
                    insert(gaps, floor, (float(gap), m, omega))
                    insert(teeth, floor, (u, m, omega))
                    walked[gap] = omega
                    climbed = floor > best[RSS] * (CLIMB_FLOOR + CLIMB_MARGIN * per_row)
                    if (climbed and abs(gap - home) > 1) or u != middle:  # or met a bound on tc
                        break
            for rank in range(KEPT):
                if gaps[rank, RSS] <= best[RSS] * (1 + COMB_MARGIN * per_row):
                    gap, m, omega = int(gaps[rank, GAP]), gaps[rank, M], gaps[rank, OMEGA]
                    for tooth in _TEETH[: 2 if m > SMOOTH_M else len(_TEETH)]:
                        u = math.asinh(edges[gap] + tooth * (edges[gap + 1] - edges[gap]))
                        floor, point = probe(data, w, (u, m, omega), scratch)
                        insert(teeth, floor, point)
            for rank in range(KEPT):
                if teeth[rank, RSS] < best[RSS] * (1 + DESCENT_MARGIN * per_row):
                    descend(data, w, triple(teeth[rank], U), scratch)
