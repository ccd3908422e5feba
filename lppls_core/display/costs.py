"""The Lagrange step in words. ``chi2_lambda`` has a cost for each length ``dt``, or NaN."""

import numpy as np

from .words import as_text

FAR = 0.2  # a window this far from the best, as a share of the lengths' range, is another answer
NEARLY = 0.05  # costs this close, as a share of their range, count as a tie


def summary(dt: np.ndarray, chi2_lambda: np.ndarray, lam: float, best: int) -> str:
    answer = f"χ²λ is least in the window of length {dt[best]:g}."
    windows = f"{len(dt)}, of which {np.isfinite(chi2_lambda).sum()} have a cost"
    lines = [("", answer), ("Trend λ", f"{lam:.3g}"), ("Windows", windows)]
    return as_text(lines, cautions(dt, chi2_lambda, lam, best))


def cautions(dt: np.ndarray, chi2_lambda: np.ndarray, lam: float, best: int) -> tuple[str, ...]:
    valid = ~np.isnan(chi2_lambda)
    lengths = dt[valid]
    costs = chi2_lambda[valid]
    found = []
    if lam < 0:
        found.append(
            "λ is negative: short windows fit worse, where the method expects overfitting."
        )
    if dt[best] in (lengths.min(), lengths.max()):
        found.append("The minimum lies at an end of the lengths, and may only mark that limit.")
    scatter = np.median(np.abs(np.diff(costs[lengths.argsort()], 2)))  # about a smooth curve
    tied = costs - costs.min() <= max(NEARLY * np.ptp(costs), min(scatter, np.ptp(costs) / 3))
    rivals = lengths[tied & (np.abs(lengths - dt[best]) > FAR * np.ptp(lengths))]
    if len(rivals):
        found.append(f"The minimum is not distinct: length {rivals[0]:g} does about as well.")
    return tuple(found)
