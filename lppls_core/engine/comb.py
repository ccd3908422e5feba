"""Search along tc where it lies among the rows.

The cost has a cusp wherever tc meets a row, and between two rows it ripples as they pass through
the model's fastest oscillations. A descent stays in the ripple where it starts. One row can change
the RSS of n rows by a few times 1/n of it, which sets the margins here.
"""

import math

import numpy as np

from .cost import SCRATCH_ROWS, Windows
from .jit import kernel
from .newton import descend, probe, triple
from .polish import insert

KEPT = 4  # gaps combed, and descents made, per start
SMOOTH_M = 0.5  # above this m the ripples die out, and the first two teeth are enough
_HALF = np.array([0.25, 0.36, 0.17, 0.11, 0.06, 0.025, 0.008, 1e-3, 1e-5, 1e-7])
_TEETH = np.column_stack([_HALF, 1 - _HALF]).ravel()  # places within a gap


@kernel
def comb(data: Windows, edges: np.ndarray, starts: np.ndarray, first: int, stride: int) -> None:
    """Walk from each window's starts across the gaps between ``edges``, and comb the best gaps."""
    scratch, walked = np.empty((SCRATCH_ROWS, len(data.y))), np.empty(len(edges))
    gaps, teeth = np.empty((KEPT, 4)), np.empty((KEPT, 4))
    for w in range(first, len(data.rows), stride):
        fit, row = data.fits[w], 1 / data.rows[w]
        walked[:] = np.inf  # the ω with which each gap was crossed
        for start in starts[w]:
            home = np.searchsorted(edges, math.sinh(start[1])) - 1
            if not (start[0] <= fit[0] * (1 + 25 * row) and 0 <= home < len(edges) - 1):
                continue
            if abs(walked[home] - start[3]) < 1:
                continue
            gaps[:], teeth[:] = np.inf, np.inf
            for side in (-1, 1):
                point = triple(start, 1)
                for gap in range(home + (side > 0), len(edges) - 1 if side > 0 else -1, side):
                    u = math.asinh((edges[gap] + edges[gap + 1]) / 2)
                    floor, point = probe(data, w, (u, point[1], point[2]), scratch)
                    insert(gaps, floor, (float(gap), point[1], point[2]))
                    insert(teeth, floor, point)
                    walked[gap] = point[2]
                    climbed = abs(gap - home) > 1 and floor > fit[0] * (1.003 + 5 * row)
                    if climbed or point[0] != u:  # or met a bound
                        break
            for rank in range(KEPT):
                if gaps[rank, 0] <= fit[0] * (1 + 30 * row):
                    gap, m, omega = int(gaps[rank, 1]), gaps[rank, 2], gaps[rank, 3]
                    for tooth in _TEETH[: 2 if m > SMOOTH_M else len(_TEETH)]:
                        u = math.asinh(edges[gap] + tooth * (edges[gap + 1] - edges[gap]))
                        floor, point = probe(data, w, (u, m, omega), scratch)
                        insert(teeth, floor, point)
            for rank in range(KEPT):
                if teeth[rank, 0] < fit[0] * (1 + 5 * row):
                    descend(data, w, triple(teeth[rank], 1), scratch)
