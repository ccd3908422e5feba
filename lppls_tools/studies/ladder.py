"""From the protocol in the paper's text to the one behind its figures, one change at a time.

"The code" is github.com/jgerlach93/AllFunctions at commit 2307f40ea27e002631d5344ba28f9f2059a6bb70.
It appears to be the first author's, but nobody has confirmed that.
"""

from typing import Any

import pandas as pd

from lppls_core.inception import find_inception
from lppls_core.protocol import Protocol
from lppls_core.replication import curves, panels

CODE = "the code, functions_lagrange.py"
MATCHING = "our own matching"  # chosen because it matches these panels, so it is no test

# What each step does, its source, and the fields of the protocol that it sets. Two steps set no
# field: ``own_longest`` takes each panel's longest window, and ``holidays`` repeats closes.
STEPS: list[tuple[str, str, dict[str, Any]]] = [
    ("The stated protocol", "the text", {}),
    ("Count calendar days", CODE, {"clock": "calendar"}),
    ("Fit ln ln P", CODE, {"scale": "loglog"}),
    ("Fit the trend through the origin", CODE, {"slope": "origin"}),
    ("Divide by dt, not dt − 8", CODE, {"dof": 0}),
    ("Give each panel its own longest window", "the drawings", {"own_longest": True}),
    ("Scan 60 evenly spaced lengths", "the code, sloppy_func.py", {"count": 60}),
    ("Truncate the lengths to whole days", CODE, {"truncate": True}),
    ("Search m from −10 to 10", MATCHING, {"m": (-10, 10)}),
    ("Search ω from 1 to 60", MATCHING, {"omega": (1, 60)}),
    ("Search tc up to 20 dt after t2", MATCHING, {"tc": (0, 20)}),
    ("Repeat the last close on holidays", MATCHING, {"holidays": True}),
]


def protocol_at(step: int, longest_days: int) -> tuple[Protocol, bool]:
    """A panel's protocol after all changes up to this step, and whether closes are repeated."""
    fields = {name: value for *_, change in STEPS[: step + 1] for name, value in change.items()}
    holidays = fields.pop("holidays", False)
    if fields.pop("own_longest", False):
        fields["longest"] = longest_days
    return Protocol.stated(**fields), holidays


def climb(series: str, prices: pd.Series) -> pd.DataFrame:
    """A row for each step and each of the series' four panels, beside the printed τ and λ.

    ``gap`` is the median distance between the panel's scaled cost curves and the paper's.
    """
    rows = []
    for step, (change, source, _) in enumerate(STEPS):
        for t2, longest_days in panels.inputs(series):
            protocol, holidays = protocol_at(step, longest_days)
            closes = panels.repeat_closes(prices) if holidays else prices
            result = find_inception(closes, t2, protocol)
            gap = curves.beside_drawn(series, t2, result.windows)["gap"].median()
            rows.append((step, change, source, series, t2, result.tau, result.lam, gap))
    columns = ["step", "change", "source", "series", "t2", "tau", "lam", "gap"]
    return panels.beside_printed(series, pd.DataFrame(rows, columns=columns))
