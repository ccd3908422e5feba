"""The confidence indicator of Sornette, Demos, Zhang, Cauwels, Filimonov & Zhang (2015)."""

import pandas as pd

from ..method.protocol import Protocol
from ..method.scan import fit_all, take_sample
from ..prices.dates import Label


def confidence(
    past: pd.Series, t2: Label, protocol: Protocol, threads: int | None = None
) -> dict[str, float]:
    """The shares of all the protocol's windows whose fit passes its filter, for B < 0 and B > 0.

    A window that reaches back beyond the data counts as not passing. ``confidence_windows`` says
    how many were fitted.
    """
    fits = fit_all(take_sample(past, t2, protocol, fewest=1), protocol, threads)
    passed, windows = fits.B[fits.valid], len(protocol.lengths())
    return {
        "confidence_pos": float((passed < 0).sum() / windows),
        "confidence_neg": float((passed > 0).sum() / windows),
        "confidence_windows": len(fits.dt),
    }
