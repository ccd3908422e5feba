"""Put the chosen fit and its scan into words, and say when they deserve doubt."""

import re

import numpy as np
import pandas as pd

from ..display.words import Lines
from ..prices.dates import is_coarse, label_text, like_rows, long_gaps, span_text, steps
from ..rules import RULES
from .fit import Fit
from .protocol import CLOCKS, SCALES
from .starts import Starts
from .window_fits import WindowFits

AT_AN_END = 0.01  # τ this near an end of the scan, as a share of its span, counts as at that end
TC_COVERAGE = 0.92  # as measured in data/montecarlo/contest.csv; a test keeps the two equal
STALE = 10  # so many equal prices in a row are no coincidence
LOG_NAME = re.compile(r"(?<![a-z])(log(10)?|ln)[ _.-]?(p|px|price|close)?s?(?![a-z])", re.I)


def lines(fit: Fit, fits: WindowFits, chosen: int, lam: float, starts: Starts | None) -> Lines:
    """A name and a text for each line of the summary. ``fit`` is that of window ``chosen``."""
    protocol, dt, unit = fit.protocol, fits.dt, CLOCKS[fit.protocol.clock]
    scan = f"{SCALES[protocol.scale]} in {len(dt)} windows of {dt[0]} to {dt[-1]} {unit}"
    if isinstance(fit.t2, pd.Timestamp):
        scan += f", reaching {span_text(fit.clock.index[0], fit.t2)} back"
    return [
        *(("Caution", doubt) for doubt in (starts.doubts.values() if starts else [])),
        ("Start τ", f"{label_text(fit.t1)}, {dt[chosen]} {unit} before t2"),
        *(starts.lines() if starts else []),
        ("Chosen by", RULES[protocol.rule]),
        ("End t2", label_text(fit.t2)),
        *([] if starts else [("Trend λ", f"{lam:.3g}")]),
        ("Shape", _shape(fit)),
        ("Critical time", _critical_range(starts) if starts else _critical_time(fit)),
        ("Fit", f"m = {fit.m:.3g}, ω = {fit.omega:.3g}, B = {fit.B:.3g}, RSS = {fit.rss:.3g}"),
        ("Scan", scan),
    ]


def _shape(fit: Fit) -> str:
    change = fit.prices.iloc[-1] / fit.prices.iloc[0] - 1
    moved = f"prices {'rose' if change > 0 else 'fell'} {abs(change):.0%} from τ to t2"
    if fit.shape == "unclear":
        return f"unclear: {moved}, but the fit's trend points the other way"
    return f"{fit.kind} bubble (m·B {'<' if change > 0 else '>'} 0): {moved}"


def _critical_time(fit: Fit) -> str:
    if "tc" in fit.on_bound:
        return "not determined by the data: the fit ran to a limit of the search"
    return label_text(like_rows(fit.tc, fit.prices.index))


def _critical_range(starts: Starts) -> str:
    if (ends := starts.tc_range) is None:
        return "not determined by the data"
    return (
        f"{' to '.join(map(label_text, ends))}, if this is an LPPLS bubble. Such a range held the "
        f"true time in {TC_COVERAGE:.0%} of simulated ones. It is no forecast of a crash"
    )


def scan_cautions(fit: Fit, fits: WindowFits, chosen: int, agreement: float) -> dict[str, str]:
    """The doubts that the fits raise, by a short name."""
    unit, wanted = CLOCKS[fit.protocol.clock], fit.protocol.lengths()
    dt, valid = fits.dt, fits.valid
    length, (shortest, longest) = dt[chosen], dt[valid][[0, -1]]
    found = {}
    if len(dt) < len(wanted):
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
    return found


def price_cautions(scanned: pd.Series, dates: pd.Index) -> dict[str, str]:
    """The doubts that the scanned prices raise. ``dates`` are those of the rows with a price."""
    found = {}
    name = str(scanned.attrs.get("column"))
    # Logarithms of prices are small, which tells them from a ticker such as "VOD LN Equity".
    if LOG_NAME.search(name) and scanned.max() < 25:
        found["log prices"] = (
            f"The name {name!r} suggests logarithms, but prices are expected: "
            "if so, pass their exponential."
        )
    if len(gaps := long_gaps(dates)):
        k = gaps[np.argmax(steps(dates)[gaps])]
        found["long gap"] = (
            f"The scan spans a long gap: there is no price between {label_text(dates[k])} and "
            f"{label_text(dates[k + 1])}. Rows on its two sides may not belong together."
        )
    if is_coarse(dates, years=10):
        found["coarse"] = (
            f"The scan reaches {span_text(dates[0], dates[-1])} back, because the paper's windows "
            "were made for daily prices. Protocol.recommended() (--protocol recommended) suits "
            "its span to the sampling."
        )
    known = scanned.dropna().to_numpy()
    if (stale := int(np.argmax(known[::-1] != known[-1]))) >= STALE:
        found["stale"] = (
            f"The last {stale} prices are identical, as when trading has stopped. "
            "Set t2 before them."
        )
    if missing := int(scanned.isna().sum()):
        found["missing"] = f"Rows with a missing price were left out: {missing}."
    return found
