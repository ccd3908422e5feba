"""Change one choice of the published protocol at a time, to see which ones matter."""

import pandas as pd

from ..method.inception import find_inception
from ..method.protocol import Protocol
from ..method.regularisation import TooFewFits
from . import panels


def variations(prices: pd.Series, t2: pd.Timestamp, longest_days: int) -> dict[str, Protocol]:
    """The published protocol, then the same with one choice taken from the paper's text."""
    base, stated, dates = Protocol.published(longest_days), Protocol.stated(), prices.loc[:t2].index
    rows_in_span = int((dates >= t2 - pd.Timedelta(days=longest_days)).sum()) - 1
    stated_span = (t2 - dates[-1 - stated.longest :][0]).days
    return {
        "none (published)": base,
        "fit ln P": base.replace(scale=stated.scale),
        "time in rows, same span": base.replace(clock=stated.clock, longest=rows_in_span),
        "windows in steps of 3": base.replace(step=stated.step),
        "longest window of 1,600 rows": base.replace(longest=stated_span),
        "slope with intercept": base.replace(slope=stated.slope),
        "m 0.1–0.9, ω 6–13 as bounds": base.replace(m=stated.m, omega=stated.omega),
        "m 0.1–0.9, ω 6–13 by discarding": base.replace(discard=True),
        "tc inside the window": base.replace(tc_inside=True),
    }


def one_at_a_time(series: str, prices: pd.Series) -> pd.DataFrame:
    """τ and λ of an index's four panels under each variation. Too few valid fits leave no τ."""
    rows = []
    for t2, longest in panels.inputs(series):
        for change, protocol in variations(prices, t2, longest).items():
            rows.append({"series": series, "change": change, "t2": t2})
            try:
                result = find_inception(prices, t2, protocol)
            except TooFewFits:
                continue
            rows[-1] |= {"tau": result.tau, "lam": result.lam}
    return panels.beside_printed(series, pd.DataFrame(rows))
