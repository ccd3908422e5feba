"""The confidence indicator of Sornette, Demos, Zhang, Cauwels, Filimonov & Zhang (2015).

Its three scales are from Demirer, Demos, Gupta & Sornette (2019).
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.prices.dates import Label
from lppls_core.protocol import Protocol
from lppls_core.scan import Sample, fit_all, take_sample

LENIENCY = 0.85  # the quick search asks for this share of the filter's damping and oscillations
SIGNS = {"pos": -1, "neg": 1}  # of m·B, in a fit that rises and in one that falls towards tc
SCALES = {"short": range(30, 91, 5), "medium": range(90, 301, 5), "long": range(300, 746, 5)}
SCALE_OMEGA = (6, 13)  # the scales count only the fits with ω in this range
SHARES = tuple(f"confidence_{side}" for side in SIGNS)
SCALE_SHARES = tuple(f"{scale}_{side}" for scale in SCALES for side in SIGNS)


def confidence(
    past: pd.Series, t2: Label, protocol: Protocol, threads: int | None = None, scales: bool = False
) -> dict[str, float]:
    """The shares of all the protocol's windows whose fit passes its filter, rising and falling.

    A window that reaches back beyond the data counts as not passing, and ``confidence_windows``
    says how many the data allowed. A share is missing if they allowed none of its windows.
    """
    protocol = protocol.suited(past.index)
    own = protocol.lengths()
    further = np.concatenate(list(SCALES.values()))
    shortest, longest = min(own[0], further[0]), max(own[-1], further[-1])
    spanning = protocol.replace(shortest=shortest, longest=longest, step=1) if scales else protocol
    sample = take_sample(past, t2, spanning, fewest=1)
    passed = _passing(sample, own, protocol, threads)
    groups = {"confidence": (own, passed)}
    if scales:
        # Only the windows that the indicator lacks are fitted, so its own values stay the same.
        both = np.hstack([passed, _passing(sample, np.setdiff1d(further, own), spanning, threads)])
        _, _, omega = both
        counted = both[:, (SCALE_OMEGA[0] <= omega) & (omega <= SCALE_OMEGA[1])]
        groups |= {scale: (np.array(lengths), counted) for scale, lengths in SCALES.items()}
    shares: dict[str, float] = {"confidence_windows": int(np.isin(own, sample.lengths).sum())}
    for name, (lengths, (dt, signs, _)) in groups.items():
        if lengths[0] <= sample.lengths[-1]:
            for side, sign in SIGNS.items():
                shares[f"{name}_{side}"] = float(np.isin(lengths, dt[signs == sign]).mean())
    return shares


def _passing(
    sample: Sample, lengths: np.ndarray, protocol: Protocol, threads: int | None
) -> np.ndarray:
    """Three rows, dt, the sign of m·B and ω, for those of these windows that pass the filter."""
    lengths = np.intersect1d(lengths, sample.lengths)
    if len(lengths) and (quick := _quick_search(protocol)):
        lengths = lengths[fit_all(replace(sample, lengths=lengths), quick, threads, False).valid]
    if not len(lengths):
        return np.empty((3, 0))
    fits = fit_all(replace(sample, lengths=lengths), protocol, threads)
    return np.array([fits.dt, np.sign(fits.m * fits.B), fits.omega])[:, fits.valid]


def _quick_search(protocol: Protocol) -> Protocol | None:
    """A much smaller search that rules out most windows, if the filter's ranges allow one.

    A best fit that passes the filter lies within its ranges, so it is also the best fit of a search
    just around them. That search's filter is lenient, so that the full one decides the close calls.
    """
    if (strict := protocol.filter) is None:
        return None
    bounds: dict[str, Any] = {}
    lenient: dict[str, Any] = {"relative_error": None}
    for name, margin in {"m": 0.05, "omega": 0.25, "tc": 1 / protocol.shortest}.items():
        if limits := getattr(strict, name):
            low, high = limits
            least, most = getattr(protocol, name)
            lenient[name] = (low - margin, high + margin)
            bounds[name] = (max(low - 2 * margin, least), min(high + 2 * margin, most))
    for name in ("damping", "oscillations"):
        lenient[name] = LENIENCY * (getattr(strict, name) or 0) or None
    try:
        return replace(protocol, filter=replace(strict, **lenient), **bounds) if bounds else None
    except ValueError:  # the ranges leave nothing that can be searched by itself
        return None
