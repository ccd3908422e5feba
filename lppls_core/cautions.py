"""Reasons to doubt a τ, each under a short name: those of the scan, and those of the prices."""

import re

import numpy as np
import pandas as pd

from .fit import Fit
from .prices import attrs
from .prices.dates import is_coarse, label_text, long_gaps, span_text, steps
from .prices.jumps import describe_jumps
from .protocol import CLOCKS
from .window_fits import WindowFits

STALE = 10  # so many equal prices in a row are no coincidence
AT_AN_END = 0.01  # τ this near an end of the scan, as a share of its span, counts as at that end
# Only a first word counts as "ln", since "VOD LN Equity" is a London share.
LOGARITHM = re.compile(r"^(log|ln)(10|2|e)?(p|px|prices?|close|index)?\b|\blog(10|arithm)?\b")
LARGEST_LOGARITHM = 25  # that of a price of 72 billion


def scan_cautions(fit: Fit, fits: WindowFits, chosen: int, agreement: float) -> dict[str, str]:
    """The doubts about the choice of this window, whose fit is ``fit``."""
    dt, valid = fits.dt, fits.valid
    unit = CLOCKS[fit.protocol.clock]
    dates = fit.clock.index
    length = dt[chosen]
    shortest, longest = dt[valid][[0, -1]]
    found = {}
    if len(dt) < len(fit.protocol.lengths()):
        found["cut short"] = (
            f"The scan was cut short by the data: it reaches {dt[-1]} {unit} back, "
            f"and not {fit.protocol.longest}."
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
    if is_coarse(dates, years=10):
        found["coarse"] = (
            f"The scan reaches {span_text(dates[0], dates[-1])} back, because the paper's "
            "windows were made for daily prices. Choose a shorter longest window."
        )
    return found


def price_cautions(scanned: pd.Series, dates: pd.Index) -> dict[str, str]:
    """The doubts that the scanned prices raise. ``dates`` are those of the rows with a price."""
    found = {}
    name = str(scanned.attrs.get(attrs.COLUMN))
    if holds_logarithms(scanned):
        found["log prices"] = (
            f"The name {name!r} suggests logarithms, but prices are expected: "
            "if so, pass their exponential."
        )
    if len(gaps := long_gaps(dates)):
        k = gaps[np.argmax(steps(dates)[gaps])]
        found["long gap"] = (
            f"The scan spans a long gap: there is no price between {label_text(dates[k])} and "
            f"{label_text(dates[k + 1])}. Prices on its two sides may not belong together."
        )
    known = scanned.dropna().to_numpy()
    if (stale := int(np.argmax(known[::-1] != known[-1]))) >= STALE:
        found["stale"] = (
            f"The last {stale} prices are identical, as when trading has stopped. "
            "Set t2 before them."
        )
    if missing := int(scanned.isna().sum()):
        found["missing"] = f"Dates with a missing price were left out: {missing}."
    if jumps := describe_jumps(scanned):
        found["jump"] = jumps[0].upper() + jumps[1:]
    return found


def holds_logarithms(prices: pd.Series) -> bool:
    """Whether the prices are named like "log_price" or "lnP", and are small enough to be such."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(prices.attrs.get(attrs.COLUMN)))
    words = " ".join(re.findall(r"[^\W_]+", name.lower()))
    return bool(LOGARITHM.search(words)) and prices.max() < LARGEST_LOGARITHM
