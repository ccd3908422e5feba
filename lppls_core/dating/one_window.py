"""Fit the model to one window that the user chooses."""

from typing import Any

import numpy as np
import pandas as pd

from ..method.fit import Fit, fit_of
from ..method.scan import fit_all, reach, take_sample
from ..method.settings import CLOCKS, FEWEST_ROWS
from ..prices.dates import as_label, label_text
from ..prices.series import as_prices, split_at
from .protocol import Protocol, as_protocol


def fit_window(
    prices: Any, t1: Any = None, t2: Any = None, protocol: Protocol | None = None
) -> Fit:
    """Fit the LPPLS model to the one window [t1, t2], by default all the prices.

    The protocol (by default the stated one) gives the scale, the clock, the bounds and the filter.
    """
    protocol = as_protocol(protocol)
    past, t2 = split_at(as_prices(prices), t2)
    start = past.index[0] if t1 is None else as_label(t1, past.index, "t1")
    if not past.index[0] <= start < t2:
        raise ValueError(
            f"t1 = {label_text(start)} must lie before t2 = {label_text(t2)} and within the data, "
            f"which start at {label_text(past.index[0])}"
        )
    if protocol.clock == "rows":
        dt = int((past.index >= start).sum()) - 1
    else:
        dt = int(reach(pd.Series(index=[start], dtype=float), t2, protocol))
    if dt < FEWEST_ROWS:
        raise ValueError(f"the window is too short: {dt} {CLOCKS[protocol.clock]} from t1 to t2")
    single = protocol.replace(shortest=dt, longest=dt, step=1, dof=0)
    sample = take_sample(past, t2, single, fewest=1)
    fits = fit_all(sample, single)
    if np.isnan(fits.rss[0]):
        raise ValueError("no regular fit exists within these bounds: the basis is collinear")
    return fit_of(sample, fits, 0, protocol)
