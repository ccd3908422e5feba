"""Find the three indices' prices before any notebook runs, and refuse a file that is not whole."""

import os
from pathlib import Path

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.downloads import NoNetwork, PricesUnavailable
from lppls_core.prices.indices import INDICES
from lppls_core.prices.series import fingerprint
from lppls_core.replication import panels


def _own_file(name: str) -> Path | None:
    """The file that the index is read from, unless it is downloaded."""
    if name != "sp500" and os.environ.get("LPPLS_PRICES") == "yahoo":
        return None
    if (folder := os.environ.get("LPPLS_DATA")) and Path(folder, f"{name}.csv").exists():
        return Path(folder, f"{name}.csv")
    return Path("lppls_core/prices/sp500.csv") if name == "sp500" else None


def remedy(name: str) -> str:
    """How to get back to the prices behind the committed results."""
    if (file := _own_file(name)) is None:
        return "run `make data PRICES=pinned`, and leave out PRICES=yahoo"
    if file.parent == Path("lppls_core/prices"):
        return f"put the file back with `git restore {file.as_posix()}`"
    return f"replace {file} with a whole copy, or remove it so that the project's own is used"


def _check_span(name: str, prices: pd.Series) -> None:
    """The prices must cover every window of the paper's panels."""
    scans = [(t2 - pd.Timedelta(days=days), t2) for t2, days in panels.inputs(name)]
    start, end = min(start for start, _ in scans), max(end for _, end in scans)
    if prices.empty or prices.index[0] > start or prices.index[-1] < end:
        source = _own_file(name) or prices.attrs[attrs.SOURCE]
        raise ValueError(
            f"{source} is cut short, as it does not reach from {start.date()} to {end.date()}: "
            f"{remedy(name)}."
        )


def find(names: set[str]) -> dict[str, str]:
    """The fingerprint of each index whose prices can be had. A line is printed for each."""
    found = {}
    unreachable = False
    for name in (name for name in INDICES if name in names):
        try:
            prices = panels.load(name)
        except PricesUnavailable as error:
            print(f"{name}: not available." if unreachable else f"{name}: not available. {error}")
            if isinstance(error, NoNetwork):  # the next download would fail too
                unreachable = True
                os.environ["LPPLS_OFFLINE"] = "1"
            continue
        _check_span(name, prices)
        found[name] = fingerprint(prices)
        print(f"{panels.describe(prices)}, from {prices.attrs[attrs.SOURCE]}")
    os.environ["LPPLS_OFFLINE"] = "1"  # whatever can be downloaded is now in the cache
    return found
