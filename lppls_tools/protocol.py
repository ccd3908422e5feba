"""What a `Protocol` offers beyond the paper: other rules, and limits that suit each series."""

from typing import Any

import numpy as np
import pandas as pd

from lppls_core import validation
from lppls_core.filters import Filter
from lppls_core.prices.dates import steps
from lppls_core.protocol import Protocol

from .rules import RULES
from .rules.spans import span_for

LIMITS = ("shortest", "longest", "step")
CANDIDATES = 160  # an automatic step leaves at most this many windows
LEAST_RANGE = 3  # an automatic limit leaves the longest window this many times the shortest
FINEST = 12  # an automatic step is at least the shortest window over this

# The fields of `Protocol.recommended`, `Filter.confidence` and `Protocol.confidence`.
RECOMMENDED = {"rule": "likelihood", "automatic": LIMITS}
CONFIDENCE_FILTER: dict[str, Any] = {
    "m": (0.01, 1.2),
    "omega": (2, 25),
    "tc": (-0.05, 0.1),
    "damping": 0.8,
    "oscillations": 2.5,
    "relative_error": 0.05,
}
CONFIDENCE = {
    "shortest": 125,
    "longest": 750,
    "step": 5,
    "m": (0, 2),
    "omega": (1, 50),
    "tc": (-0.2, 0.2),
    "filter": Filter(**CONFIDENCE_FILTER),
}


class Derived(tuple[str, ...]):
    """The ``automatic`` that a protocol worked out from its own limits.

    `dataclasses.replace` hands it on to the copy, where it must not undo a limit that was just set.
    """


def checked_fields(protocol: Protocol) -> dict[str, Any]:
    """Check a new protocol's rule, and make ``automatic`` name just the limits that are None."""
    validation.choice("rule", protocol.rule, RULES)
    asked = () if isinstance(protocol.automatic, Derived) else protocol.automatic
    for name in asked:
        validation.choice("automatic", name, LIMITS)
    unset = [name for name in LIMITS if name in asked or getattr(protocol, name) is None]
    return dict.fromkeys(unset) | {"automatic": Derived(unset) if unset else ()}


def limits_for(protocol: Protocol, dates: pd.Index) -> dict[str, int]:
    """The protocol's limits, where each automatic one suits observations with these dates."""
    by_days = protocol.clock == "calendar" and len(dates) > 1
    row = steps(dates[-50:]).mean() if by_days else 1
    shortest, longest = (round(rows * row) for rows in span_for(dates))
    longest = protocol.longest or max(longest, LEAST_RANGE * (protocol.shortest or 0))
    reach = min(longest, len(dates) * row)
    shortest = min(shortest, int(reach // LEAST_RANGE))
    return {
        "shortest": protocol.shortest or max(shortest, protocol.least_length),
        "longest": longest,
        "step": protocol.step or int(np.ceil(max(reach / CANDIDATES, shortest / FINEST))),
    }
