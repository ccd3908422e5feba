"""The confidence indicator of Sornette, Demos, Zhang, Cauwels, Filimonov & Zhang (2015)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..dating.protocol import Protocol
from ..method.scan import fit_all, take_sample
from ..prices.dates import Label

LENIENCY = 0.85  # the screen asks for this share of the filter's damping and oscillations


def confidence(
    past: pd.Series, t2: Label, protocol: Protocol, threads: int | None = None
) -> dict[str, float]:
    """The shares of all the protocol's windows whose fit passes its filter, rising and falling.

    A fit rises towards tc if m·B < 0. A window that reaches back beyond the data counts as not
    passing. ``confidence_windows`` says how many the data allowed.
    """
    sample = take_sample(past, t2, protocol, fewest=1)
    lengths, signs, windows = sample.lengths, np.empty(0), len(protocol.lengths())
    if screen := _screen(protocol):
        lengths = lengths[fit_all(sample, screen, threads, thorough=False).valid]
    if len(lengths):
        fits = fit_all(replace(sample, lengths=lengths), protocol, threads)
        signs = (fits.m * fits.B)[fits.valid]
    return {
        "confidence_pos": float((signs < 0).sum() / windows),
        "confidence_neg": float((signs > 0).sum() / windows),
        "confidence_windows": len(sample.lengths),
    }


def _screen(protocol: Protocol) -> Protocol | None:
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
            (low, high), (least, most) = limits, getattr(protocol, name)
            lenient[name] = (low - margin, high + margin)
            bounds[name] = (max(low - 2 * margin, least), min(high + 2 * margin, most))
    for name in ("damping", "oscillations"):
        lenient[name] = LENIENCY * (getattr(strict, name) or 0) or None
    try:
        return replace(protocol, filter=replace(strict, **lenient), **bounds) if bounds else None
    except ValueError:  # the ranges leave nothing that can be searched by itself
        return None
