"""Helpers that only the first release's notebooks call, as members of `replication.panels`."""

import pandas as pd

from lppls_core.replication import store
from lppls_core.replication.panels import NAMES, PROTOCOLS, Results, protocols, scan_each
from lppls_core.result import Inception


def scan(series: str, prices: pd.Series, protocol: str) -> Results:
    """The paper's four panels of one series, under one of its two protocols."""
    return scan_each(prices, protocols(series, protocol))


def recorded() -> pd.DataFrame:
    """All committed comparisons: 16 panels under each protocol."""
    tables = [store.read_table(f"panels/{series}_{name}") for name in PROTOCOLS for series in NAMES]
    return pd.concat(tables, ignore_index=True)


def dips(result: Inception, count: int = 3) -> pd.DataFrame:
    """The deepest local minima of χ²λ, with their height on the figures' scale of 0 to 1."""
    cost = result.windows.set_index(result.windows["t1"].dt.date)["chi2_lambda"]
    scaled = (cost - cost.min()) / (cost.max() - cost.min())
    is_dip = scaled == scaled.rolling(3, center=True, min_periods=1).min()
    return scaled[is_dip].nsmallest(count).round(3).to_frame("scaled χ²λ")
