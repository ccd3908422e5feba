"""The 16 panels of Figures 3–6: scan them, and set our τ and λ beside the printed ones."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import validation
from ..inception import Inception, find_inception
from ..prices.downloads import PricesUnavailable
from ..prices.indices import INDICES
from ..prices.series import as_prices, fingerprint
from ..prices.snapshots import load_pinned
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
REPEATS_UNTIL = {"ibovespa": "2011-12-31", "ssec": "2011-12-31"}  # see `repeat_closes`
EARLIER_FIELDS = {"scale", "clock", "shortest", "count", "slope", "m", "omega", "tc"}

Protocols = Mapping[pd.Timestamp, Protocol]  # by t2
Results = dict[pd.Timestamp, Inception]


def load(series: str | Path) -> pd.Series:
    """The daily closes of one of the paper's indices, or the closes in a file of your own.

    Parameters
    ----------
    series
        ``"sp500"``, ``"ibovespa"`` or ``"ssec"``, whose prices end in 2017 at the latest. Anything
        else is the path of a CSV file with the columns ``date`` (YYYY-MM-DD) and ``close``. A
        relative path starts from the working folder, or else from the checkout.

    Returns
    -------
    pandas.Series
        Prices by date, oldest first, named after the index or the file.

    Examples
    --------
    >>> float(load("sp500")["1987-10-19"])
    224.84
    """
    if series in INDICES:
        return load_pinned(str(series)).loc[:LAST_DAY]
    given = Path(series).expanduser()
    if not (path := given if given.exists() else store.home() / given).is_file():
        raise PricesUnavailable(f"{path} is neither a file nor one of {', '.join(INDICES)}.")
    try:
        table = pd.read_csv(path).rename(columns=str.lower)
        closes = as_prices(table.astype({"date": str}).set_index("date")["close"].rename(None))
    except (KeyError, ValueError) as error:
        layout = "needs the columns date (YYYY-MM-DD) and close. Notebook 07 reads other layouts"
        raise PricesUnavailable(f"{series} {layout}. The fault: {error}") from None
    return pd.Series(closes.to_numpy(), closes.index, name=path.stem)


def repeat_closes(prices: pd.Series) -> pd.Series:
    """The prices as the paper's authors seem to have had them, with a close on weekday holidays.

    Their IBovespa and SSEC repeat the last close on such days, until the date in `REPEATS_UNTIL`.
    We inferred that by matching their panels. Notebook 04 does this step by hand.

    Parameters
    ----------
    prices
        Closes from `load`. A series under any other name is returned as it is.

    Examples
    --------
    >>> days = pd.to_datetime(["2007-02-16", "2007-02-21"])  # a Friday, and Ash Wednesday
    >>> repeat_closes(pd.Series([1.0, 2.0], days, name="ibovespa")).tolist()
    [1.0, 1.0, 1.0, 2.0]
    """
    if (until := REPEATS_UNTIL.get(str(prices.name))) is None:
        return prices
    days = pd.date_range(prices.index[0], min(pd.Timestamp(until), prices.index[-1]), unit="us")
    return prices.reindex(prices.index.union(days[days.day_of_week < 5]), method="ffill")


def available() -> dict[str, pd.Series]:
    """The indices whose prices can be had."""
    found = {}
    for series in INDICES:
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
    """A notebook's ``longest_days``, with each t2 as a Timestamp.

    Parameters
    ----------
    series
        The name of the prices. If it is one of the paper's series, and ``longest_days`` are still
        the paper's for another, they give way to the paper's for this one.
    longest_days
        The longest window that ends at each t2.

    Examples
    --------
    >>> dates_for("sp500", {"2007-06-01": 2000})
    {Timestamp('2007-06-01 00:00:00'): 2000}
    """
    given = {pd.Timestamp(t2): days for t2, days in longest_days.items()}
    if not given:
        raise ValueError("longest_days needs at least one t2, as in {'2007-06-01': 2000}")
    untouched = series in NAMES and any(given == dict(inputs(name)) for name in NAMES)
    return dict(inputs(series)) if untouched else given


def choices(protocol: dict[str, Any]) -> dict[str, Any]:
    """A notebook's ``protocol``, as changes to `Protocol.published`.

    A field that is left out keeps its published value. But one that spells out every field of
    version 0.3's notebooks, and lacks ``truncate``, was written for them and keeps its meaning.
    """
    is_earlier = protocol.keys() >= EARLIER_FIELDS and "truncate" not in protocol
    return {"truncate": False, "dof": 8} | protocol if is_earlier else protocol


def protocols(series: str, name: str) -> Protocols:
    """The ``"published"`` or the ``"stated"`` protocol, for each of the paper's t2."""
    validation.choice("series", series, NAMES)
    stated = validation.choice("protocol", name, PROTOCOLS) == "stated"
    return {t2: Protocol() if stated else Protocol.published(days) for t2, days in inputs(series)}


def scan_each(prices: pd.Series, protocols: Protocols) -> Results:
    """The result of `find_inception` at each t2, under that date's protocol."""
    return {t2: find_inception(prices, t2, protocol) for t2, protocol in protocols.items()}


def protocol_name(name: str, results: Results, series: str | None = None) -> str:
    """``name``, or "changed" if that is "published" and the results are not the paper's panels.

    They are not if a choice differs from `Protocol.published`, or, where the ``series`` is given,
    if a t2 or a longest window differs from the paper's for that series.
    """
    used = {(t2, result.protocol.longest) for t2, result in results.items()}
    same = all(r.protocol == Protocol.published(r.protocol.longest) for r in results.values())
    same &= series is None or used <= set(inputs(series))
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
    """Save the windows' costs and the comparison with the paper, and return the comparison.

    Parameters
    ----------
    series, protocol
        They name the tables: data/scans/<series>_<protocol>.csv has a row for each window, and the
        file of the same name in data/panels/ has one for each t2.
    results
        The result of `find_inception` at each t2.

    Returns
    -------
    pandas.DataFrame
        Our ``tau`` and ``lam`` at each ``t2``. Where the paper has that panel, ``days_off`` is our
        date less the printed one, and ``lam_ratio`` is our λ over the printed one.
    """
    costs = pd.concat({t2: result.windows for t2, result in results.items()}, names=["t2"])
    columns = ["t2", "t1", "dt", "chi2_np", "chi2_lambda"]
    store.save_table(f"scans/{series}_{protocol}", costs.reset_index()[columns])
    table = compare(series, results)
    table.insert(1, "protocol", protocol_name(protocol, results, series))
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
        "match": np.where(table["tau_printed"].notna(), matches, np.array(None)),
        "cautions": table["cautions"],
    }
    rounded = pd.DataFrame(shown).dropna(axis="columns", how="all")
    return rounded.astype(object).fillna("").set_index(["series", "t2"])
