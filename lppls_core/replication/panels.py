"""The 16 panels of Figures 3–6: scan them, and set our τ and λ beside the printed ones."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import released, validation
from ..inception import Inception, find_inception
from ..prices.series import fingerprint
from ..prices.snapshots import load_pinned
from ..prices.yahoo import PricesUnavailable
from ..protocol import Protocol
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

Protocols = Mapping[pd.Timestamp, Protocol]  # by t2
Results = dict[pd.Timestamp, Inception]


def load(series: str) -> pd.Series:
    return load_pinned(series).loc[:LAST_DAY]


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


def dates_for(series: str, longest_days: Mapping[Any, int]) -> dict[pd.Timestamp, int]:
    """A notebook's longest window by t2. The paper's for another series give way to this one's."""
    given = {pd.Timestamp(t2): days for t2, days in longest_days.items()}
    if not given:
        raise ValueError("longest_days needs at least one t2, as in {'2007-06-01': 2000}")
    return dict(inputs(series)) if any(given == dict(inputs(name)) for name in NAMES) else given


def protocols(series: str, name: str) -> Protocols:
    """The ``"published"`` or the ``"stated"`` protocol, for each of the paper's t2."""
    stated = validation.choice("protocol", name, PROTOCOLS) == "stated"
    return {t2: Protocol() if stated else Protocol.published(days) for t2, days in inputs(series)}


def scan_each(prices: pd.Series, protocols: Protocols) -> Results:
    return {t2: find_inception(prices, t2, protocol) for t2, protocol in protocols.items()}


def protocol_name(name: str, results: Results) -> str:
    """``name``, unless that is "published" and the results come from other choices."""
    same = all(r.protocol == Protocol.published(r.protocol.longest) for r in results.values())
    return name if same or name != "published" else "changed"


def compare(series: str, results: Results) -> pd.DataFrame:
    """A row per t2: our τ and λ, beside the printed ones where the paper has that t2."""
    rows = [
        {"series": series, "t2": t2, "windows": len(result.windows)}
        | {"tau": result.tau, "tau_np": result.tau_np, "lam": result.lam}
        | {"cautions": ", ".join(result.cautions_by_name) or "none"}
        for t2, result in results.items()
    ]
    return beside_printed(series, pd.DataFrame(rows))


def record(series: str, protocol: str, results: Results) -> pd.DataFrame:
    """Save the windows' costs and the comparison with the paper, and return the comparison."""
    costs = pd.concat({t2: result.windows for t2, result in results.items()}, names=["t2"])
    columns = ["t2", "t1", "dt", "chi2_np", "chi2_lambda"]
    store.save_table(f"scans/{series}_{protocol}", costs.reset_index()[columns])
    table = compare(series, results)
    table.insert(1, "protocol", protocol_name(protocol, results))
    store.save_table(f"panels/{series}_{protocol}", table)
    return table


def beside_printed(series: str, table: pd.DataFrame) -> pd.DataFrame:
    table = table.join(printed(series).add_suffix("_printed"), on="t2")
    table["days_off"] = (table["tau"] - table["tau_printed"]).dt.days
    table["lam_ratio"] = table["lam"] / table["lam_printed"]
    table["matches_tau"] = table["days_off"].abs() <= TAU_DAYS
    table["matches_lam"] = (table["lam_ratio"] - 1).abs() <= LAMBDA_SHARE
    return table


def gather(
    table: str, compute: Callable[[str], pd.DataFrame], names: Iterable[str], priced: Container[str]
) -> pd.DataFrame:
    """Compute and save a table, series by series. One that is not ``priced`` keeps its old rows."""
    parts = [
        compute(name) if name in priced else store.read_table(table).query("series == @name")
        for name in names
    ]
    whole = pd.concat(parts, ignore_index=True)
    store.save_table(table, whole)
    return whole


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """A comparison, rounded for display. A t2 that the paper lacks has blanks beside it."""
    verdicts = np.array([["neither", "λ only"], ["τ only", "both"]])
    matches = verdicts[table["matches_tau"].astype(int), table["matches_lam"].astype(int)]
    shown = {
        "series": table["series"],
        "t2": table["t2"].dt.date,
        "τ": table["tau"].dt.date,
        "printed τ": table["tau_printed"].dt.strftime("%Y-%m-%d"),
        "days off": table["days_off"].map("{:.0f}".format, na_action="ignore"),
        "λ": table["lam"].map("{:.2e}".format),
        "printed λ": table["lam_printed"].map("{:.2e}".format, na_action="ignore"),
        "ratio": table["lam_ratio"].map("{:.3g}".format, na_action="ignore"),
        "match": np.where(table["tau_printed"].notna(), matches, "not in the paper"),
        "cautions": table["cautions"],
    }
    return pd.DataFrame(shown).astype(object).fillna("").set_index(["series", "t2"])


__getattr__ = released.forward(__name__)
