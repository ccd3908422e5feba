"""The lines of a result's summary. ``dt`` has the scan's window lengths, shortest first."""

import numpy as np
import pandas as pd

from .display.words import Lines, moved
from .fit import Fit
from .prices.dates import label_text, like_rows, span_text
from .protocol import CLOCKS, SCALES


def lines(fit: Fit, dt: np.ndarray, chosen: int, lam: float, chosen_by: str) -> Lines:
    return [
        ("Start τ", start_text(fit, dt[chosen])),
        ("Chosen by", chosen_by),
        ("End t2", label_text(fit.t2)),
        ("Trend λ", f"{lam:.3g}"),
        ("Shape", shape_text(fit)),
        ("Critical time", critical_time_text(fit)),
        ("Fit", fit_text(fit)),
        ("Scan", scan_text(fit, dt)),
    ]


def start_text(fit: Fit, length: int) -> str:
    return f"{label_text(fit.t1)}, {length} {CLOCKS[fit.protocol.clock]} before t2"


def shape_text(fit: Fit) -> str:
    change = f"prices {moved(fit.rise)} from τ to t2"
    if fit.shape == "unclear":
        return f"unclear: {change}, but the fit's trend points the other way"
    return f"{fit.kind} bubble (m·B {'<' if fit.rise > 0 else '>'} 0): {change}"


def critical_time_text(fit: Fit) -> str:
    if "tc" in fit.on_bound:
        return "not determined by the data: the fit ran to a limit of the search"
    return f"{label_text(like_rows(fit.tc, fit.prices.index))}, where the curve ends (no forecast)"


def fit_text(fit: Fit) -> str:
    """A parameter on a bound is no finding, so its value is left out."""
    m = "m not determined" if "m" in fit.on_bound else f"m = {fit.m:.3g}"
    omega = "ω not determined" if "omega" in fit.on_bound else f"ω = {fit.omega:.3g}"
    rejected = "" if fit.valid else ", which the filter rejects"
    return f"{m}, {omega}, B = {fit.B:.3g}, RSS = {fit.rss:.3g}{rejected}"


def scan_text(fit: Fit, dt: np.ndarray) -> str:
    unit = CLOCKS[fit.protocol.clock]
    text = f"{SCALES[fit.protocol.scale]} in {len(dt)} windows of {dt[0]} to {dt[-1]} {unit}"
    if isinstance(fit.t2, pd.Timestamp):
        text += f", reaching {span_text(fit.clock.index[0], fit.t2)} back"
    return text
