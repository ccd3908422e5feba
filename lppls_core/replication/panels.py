"""The 16 panels of Figures 3–6: scan them, and set our τ and λ beside the printed ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from ..method.inception import Inception, find_inception
from ..method.protocol import Protocol
from ..prices.indices import PricesUnavailable, load_index
from ..prices.series import fingerprint
from . import store

NAMES = {
    "synthetic": "Synthetic bubble (simulated)",
    "sp500": "S&P 500",
    "ibovespa": "IBovespa",
    "ssec": "SSEC",
}
PROTOCOLS = ("published", "stated")
TAU_DAYS, LAMBDA_SHARE = 15, 0.15  # how near the printed value a match must be
LAST_DAY = "2017-12-31"  # later prices, which grow daily, must not change a figure

Results = dict[pd.Timestamp, Inception]


def load(series: str) -> pd.Series:
    return load_index(series).loc[:LAST_DAY]


def available() -> dict[str, pd.Series]:
    """The indices whose prices can be had."""
    found = {}
    for series in list(NAMES)[1:]:
        try:
            found[series] = load(series)
        except PricesUnavailable:
            continue
    return found


def describe(prices: pd.Series) -> str:
    """One line that identifies the prices behind a notebook's outputs."""
    first, last = prices.index[[0, -1]].date
    span = f"{len(prices):,} closes, {first} to {last}"
    return f"{prices.name}: {span}, fingerprint {fingerprint(prices)}"


def inputs(series: str) -> Iterator[tuple[pd.Timestamp, int]]:
    """Each panel's t2 and longest window: all that a computation takes from the paper's panels."""
    table = store.read_table("published").query("series == @series")
    return zip(table["t2"], table["longest_days"], strict=True)


def printed(series: str) -> pd.DataFrame:
    """The printed ``tau`` and ``lam`` by t2, for comparison only."""
    return store.read_table("published").query("series == @series").set_index("t2")[["tau", "lam"]]


def protocol_for(series: str, name: str, longest_days: int) -> Protocol:
    if validation.choice("protocol", name, PROTOCOLS) == "stated":
        return Protocol.stated()
    # The synthetic formula's values (about 1.7) already are on the ln ln P scale of the S&P 500.
    return Protocol.published(longest_days, scale="log" if series == "synthetic" else "loglog")


def scan(series: str, prices: pd.Series, protocol: str) -> Results:
    """The four panels of one series under the ``"published"`` or the ``"stated"`` protocol."""
    return {
        t2: find_inception(prices, t2, protocol_for(series, protocol, longest))
        for t2, longest in inputs(series)
    }


def record(series: str, protocol: str, results: Results) -> pd.DataFrame:
    """Save each scan, and save and return the table that compares them with the paper."""
    rows = []
    for t2, result in results.items():
        store.save_table(f"scans/{series}_{protocol}_{t2.date()}", result.windows)
        rows.append(
            {"series": series, "protocol": protocol, "t2": t2, "windows": len(result.windows)}
            | {"tau": result.tau, "tau_np": result.tau_np, "lam": result.lam}
            | {"cautions": ", ".join(result.cautions_by_name) or "none"}
        )
    table = beside_printed(series, pd.DataFrame(rows))
    store.save_table(f"panels/{series}_{protocol}", table)
    return table


def beside_printed(series: str, table: pd.DataFrame) -> pd.DataFrame:
    table = table.join(printed(series).add_suffix("_printed"), on="t2")
    table["days_off"] = (table["tau"] - table["tau_printed"]).dt.days
    table["lam_ratio"] = table["lam"] / table["lam_printed"]
    table["matches_tau"] = table["days_off"].abs() <= TAU_DAYS
    table["matches_lam"] = (table["lam_ratio"] - 1).abs() <= LAMBDA_SHARE
    return table


def recorded() -> pd.DataFrame:
    """All saved comparisons: 16 panels under each protocol."""
    tables = [store.read_table(f"panels/{series}_{name}") for name in PROTOCOLS for series in NAMES]
    return pd.concat(tables, ignore_index=True)


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """A comparison, rounded for display."""
    verdicts = np.array([["neither", "λ only"], ["τ only", "both"]])
    shown = {
        "series": table["series"],
        "t2": table["t2"].dt.date,
        "τ": table["tau"].dt.date,
        "printed τ": table["tau_printed"].dt.date,
        "days off": table["days_off"],
        "λ": table["lam"].map("{:.2e}".format),
        "printed λ": table["lam_printed"].map("{:.2e}".format),
        "ratio": table["lam_ratio"].map("{:.3g}".format),
        "match": verdicts[table["matches_tau"].astype(int), table["matches_lam"].astype(int)],
        "cautions": table["cautions"],
    }
    return pd.DataFrame(shown).set_index(["series", "t2"])


def score(table: pd.DataFrame, by: Any) -> pd.DataFrame:
    """How many panels match in each group, and how far off the rest are."""
    groups = table.assign(size=table["days_off"].abs()).groupby(by, sort=False)
    ratio = groups["lam_ratio"]
    return pd.DataFrame(
        {
            "panels with a τ": groups["tau"].count(),
            f"τ within {TAU_DAYS} days": groups["matches_tau"].sum(),
            "median days off": groups["size"].median().round().astype(int),
            f"λ within {LAMBDA_SHARE:.0%}": groups["matches_lam"].sum(),
            "λ / printed": ratio.min().map("{:.3g} to ".format) + ratio.max().map("{:.3g}".format),
        }
    )


def dips(result: Inception, count: int = 3) -> pd.DataFrame:
    """The deepest local minima of χ²λ, with their height on the figures' scale of 0 to 1."""
    cost = result.windows.set_index(result.windows["t1"].dt.date)["chi2_lambda"]
    scaled = (cost - cost.min()) / (cost.max() - cost.min())
    is_dip = scaled == scaled.rolling(3, center=True, min_periods=1).min()
    return scaled[is_dip].nsmallest(count).round(3).to_frame("scaled χ²λ")
