"""Put the chosen fit and its scan into words, and say when they deserve doubt."""

import pandas as pd

from ..display.words import Lines
from ..prices.dates import label_text
from ..rules import RULES
from .fit import Fit
from .protocol import CLOCKS, SCALES
from .window_fits import WindowFits

AT_AN_END = 0.01  # τ this near an end of the scan, as a share of its span, counts as at that end


def lines(fit: Fit, fits: WindowFits, chosen: int, lam: float) -> Lines:
    """A name and a text for each line of the summary. ``fit`` is that of window ``chosen``."""
    protocol, dt = fit.protocol, fits.dt
    unit, daily = CLOCKS[protocol.clock], getattr(fit.prices.index, "is_normalized", False)
    direction = "falling, B > 0" if fit.kind == "negative" else "rising, B < 0"
    return [
        ("Start τ", f"{label_text(fit.t1)}, {dt[chosen]} {unit} before t2"),
        ("Chosen by", RULES[protocol.rule]),
        ("End t2", label_text(fit.t2)),
        ("Trend λ", f"{lam:.3g}"),
        ("Shape", f"{fit.kind} bubble ({direction})"),
        ("Critical time", label_text(fit.tc.normalize() if daily else fit.tc)),
        ("Fit", f"m = {fit.m:.3g}, ω = {fit.omega:.3g}, B = {fit.B:.3g}, RSS = {fit.rss:.3g}"),
        ("Scan", f"{SCALES[protocol.scale]} in {len(dt)} windows of {dt[0]} to {dt[-1]} {unit}"),
    ]


def scan_cautions(fit: Fit, fits: WindowFits, chosen: int, agreement: float) -> dict[str, str]:
    """The doubts that the fits raise, by a short name."""
    unit, wanted = CLOCKS[fit.protocol.clock], fit.protocol.lengths()
    dt, valid = fits.dt, fits.valid
    length, (shortest, longest) = dt[chosen], dt[valid][[0, -1]]
    found = {}
    if len(dt) < len(wanted):
        found["cut short"] = (
            f"The scan was cut short by the data: {len(dt)} of {len(wanted)} windows, "
            f"reaching {dt[-1]} {unit} back instead of {wanted[-1]}."
        )
    if min(length - shortest, longest - length) <= AT_AN_END * (longest - shortest):
        end = "long" if longest - length < length - shortest else "short"
        found["at an end"] = f"τ lies at the {end} end of the scan and may only mark that limit."
    if fit.on_bound:
        found["on a bound"] = (
            f"The chosen fit sits on a search bound ({', '.join(fit.on_bound)}): "
            "the data would prefer a value outside the range."
        )
    if not fit.converged:
        found["not converged"] = "The search for the chosen fit stopped before it converged."
    if valid.mean() < 0.5:
        found["few valid"] = f"Few fits are valid: {valid.sum()} of {len(dt)}."
    if agreement < 0.5:
        found["unstable"] = (
            f"τ is unstable: only {agreement:.0%} of the scans whose longest window is "
            f"{longest / 2:.0f} to {longest} {unit} give about this date."
        )
    return found


def price_cautions(scanned: pd.Series) -> dict[str, str]:
    """The doubts that the scanned prices raise, by a short name."""
    found = {}
    if missing := int(scanned.isna().sum()):
        found["missing"] = f"Rows with a missing price were left out: {missing}."
    return found
