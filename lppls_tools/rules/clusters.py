"""Find the starts that recur as the longest window varies."""

import numpy as np


def modes(lengths: np.ndarray, tolerance: float, least: float) -> list[tuple[int, float]]:
    """Where window lengths cluster: (a length, the share within the tolerance), largest first.

    After the first, clusters with a share below ``least`` are left out.
    """
    found: list[tuple[int, float]] = []
    left = np.sort(lengths)
    while len(left):
        starts = np.searchsorted(left, left - tolerance, side="left")
        stops = np.searchsorted(left, left + tolerance, side="right")
        k = np.argmax(stops - starts)
        cluster = left[starts[k] : stops[k]]
        if found and len(cluster) < least * len(lengths):
            break
        found.append((int(cluster[len(cluster) // 2]), len(cluster) / len(lengths)))
        left = np.concatenate([left[: starts[k]], left[stops[k] :]])
    return found
