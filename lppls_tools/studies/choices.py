"""Change one choice of the published protocol at a time, to see which ones matter."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from lppls_core.inception import find_inception
from lppls_core.regularisation import TooFewFits
from lppls_core.replication import panels

FROM_THE_TEXT: dict[str, dict[str, Any]] = {
    "none (published)": {},
    "fit ln P": {"scale": "log"},
    "time in rows, same span": {"clock": "rows"},
    "windows in steps of 3": {"step": 3},
    "divide by dt − 8": {"dof": 8},
    "longest window of 1,600 rows": {"longest_rows": 1600},
    "slope with intercept": {"slope": "intercept"},
    "m 0.1–0.9, ω 6–13 as bounds": {"m": (0.1, 0.9), "omega": (6, 13)},
    "m 0.1–0.9, ω 6–13 by discarding": {"discard": True},
    "tc inside the window": {"tc_inside": True},
}


def one_at_a_time(
    series: str,
    prices: pd.Series,
    changes: Mapping[str, Mapping[str, Any]] | None = None,
    protocols: panels.Protocols | None = None,
) -> pd.DataFrame:
    """τ and λ of an index's panels under each named change. Too few valid fits leave no τ.

    A change holds arguments of `Protocol.replace`. A new clock keeps the panel's span of time, and
    ``longest_rows`` sets that span in trading days.
    """
    rows = []
    for t2, base in (protocols or panels.protocols(series, "published")).items():
        dates = prices.loc[:t2].index
        for name, given in (changes or FROM_THE_TEXT).items():
            change = dict(given)
            if change.get("clock") == "rows":
                change["longest"] = int((dates >= t2 - pd.Timedelta(days=base.longest)).sum()) - 1
            if "longest_rows" in change:
                change["longest"] = (t2 - dates[-1 - change.pop("longest_rows") :][0]).days
            rows.append({"series": series, "change": name, "t2": t2})
            try:
                result = find_inception(prices, t2, base.replace(**change))
            except TooFewFits:
                continue
            rows[-1] |= {"tau": result.tau, "lam": result.lam}
    return panels.beside_printed(series, pd.DataFrame(rows))
