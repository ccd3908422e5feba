"""What `monitor` and `screen` record of one series at one date, and the prices that it takes."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from lppls_core.prices import attrs
from lppls_core.prices.dates import DAY, Label
from lppls_core.protocol import Protocol
from lppls_core.window_fits import PARAMETERS

from ..inception import find_inception
from ..rules.result import Inception
from .indicator import SCALES, SHARES, confidence

FIT = ("tc", "lead", *PARAMETERS, "rss", "n")
INTERVAL = ("tau_earliest", "tau_latest")
DATES = ("tau", "tc", *INTERVAL)
COLUMNS = ["tau", "lam", *SHARES, *FIT, "confidence_windows", "cautions"]
COLUMNS += [*INTERVAL, "direction", "rise", "p_value"]


@dataclass(frozen=True)
class Observer:
    protocol: Protocol
    indicator: Protocol
    scales: bool = False

    def row(self, past: pd.Series, t2: Label) -> dict[str, Any]:
        """The `COLUMNS` that can be computed."""
        try:
            result = self.result(past, t2)
            row = values_of(result)
            notes = list(result.cautions_by_name)
        except ValueError as error:
            row = {}
            notes = [f"no τ: {error}"]
        try:
            row |= self.shares(past, t2)
        except ValueError as error:
            notes.append(f"no indicator: {error}")
        return row | {"cautions": "; ".join(notes)}

    def result(self, past: pd.Series, t2: Label) -> Inception:
        """The dating. Like `shares`, it uses one thread, as tasks fill the cores."""
        return find_inception(past, t2, self.protocol, threads=1)

    def shares(self, past: pd.Series, t2: Label) -> dict[str, float]:
        return confidence(past.loc[:t2].dropna(), t2, self.indicator, 1, self.scales)

    def reach(self, dates: pd.Index) -> int:
        """How many rows the longest window at the last of these dates would like to have."""
        spans = [(p.clock, p.suited(dates).longest) for p in (self.protocol, self.indicator)]
        spans += [(self.indicator.clock, SCALES["long"][-1])] * self.scales
        return 1 + max(
            int(length if clock == "rows" else (dates >= dates[-1] - length * DAY).sum())
            for clock, length in spans
        )

    def needed(self, prices: pd.Series, dates: pd.Index) -> pd.Series:
        """The prices that a task for these dates must carry, so that it stays small."""
        priced = prices.dropna().index
        stops = priced.searchsorted(dates, side="right")
        # Automatic limits depend on the number of rows, and on the spacing of the last 50.
        first = min(stop - 2 * self.reach(priced[:stop]) - 50 for stop in stops)
        needed = prices.loc[priced[max(first, 0)] : dates[-1]]
        # pandas would copy the reader's account at every step, and a task has no use for it.
        needed.attrs = {key: value for key, value in needed.attrs.items() if key != attrs.ACCOUNT}
        return needed


def values_of(result: Inception) -> dict[str, Any]:
    """The columns that come from the dating and the test."""
    row = {name: getattr(result.fit, name) for name in FIT}
    row |= {"tau": result.tau, "lam": result.lam, "rise": result.rise}
    row |= zip(INTERVAL, result.interval, strict=True)
    # Without evidence the test's direction is noise, and the move since τ stands in.
    sign = result.evidence.direction if result.starts.shows_bubble else result.rise
    row["direction"] = "rise" if sign > 0 else "fall"
    row["p_value"] = result.evidence.p_value
    return row


def why_no_tau(cautions: str) -> str:
    return cautions.removeprefix("no τ: ").partition("; no indicator")[0]
