"""The account of a reading: what was used, and why each other column and row was left out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .errors import listing

# What becomes of a row. One that serves several series takes the last of its fates in this list.
FATES = (
    "of series not asked for",
    "of titles or notes",
    "of returns or growth rates",
    "of series that cannot be read",
    "without a date",
    "without a price",
    "with a zero or negative price",
    "with a repeated date",
)
UNASKED, NOTE, RATES, UNREADABLE, UNDATED, UNPRICED, NOT_POSITIVE, REPEATED, USED = range(9)


class Reading(dict[Any, Any]):
    """Series by name, or the error of each that has none, and an account of each table read."""

    def __init__(self, series: Mapping[Any, Any], accounts: list[dict[str, Any]]) -> None:
        super().__init__(series)
        self.accounts = accounts


@dataclass
class Account:
    """What became of a table's columns and rows. docs/price-files.md describes each field."""

    source: str = "the data frame"
    series: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    left_out: dict[str, list[str]] = field(default_factory=dict)
    rows: int = 0
    rows_left_out: dict[str, int] = field(default_factory=dict)
    prices_left_out: dict[str, dict[str, int]] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)

    def add(self, name: str, dropped: dict[str, int]) -> None:
        """Enter a series that was read, with the `tally` of the rows that it dropped."""
        self.series.append(name or self.source)
        if lost := {why: count for why, count in dropped.items() if why != FATES[UNPRICED]}:
            self.prices_left_out[name or self.source] = lost

    def leave_out(self, reason: str, *names: str) -> None:
        if names:
            self.left_out.setdefault(reason, []).extend(names)

    def summary(self) -> str:
        """Say it all in a line, with the first few names of each kind."""
        lost = sum(self.rows_left_out.values())
        share = f"{self.rows - lost:,} of the" if lost else "all"
        text = f"Read {len(self.series):,} series from {share} {self.rows:,} rows of {self.source}"
        text += f", told apart by {listing(self.keys)}." if self.keys else "."
        if lost:
            text += f" Left out rows: {counted(self.rows_left_out)}."
        if self.prices_left_out and len(self.series) > 1:
            names = listing(self.prices_left_out, most=3)
            text += f" Left out prices of {names} that were undated, repeated or not positive."
        return text + self.columns_left_out()

    def columns_left_out(self) -> str:
        """A sentence to append, which is empty if every column was used."""
        kinds = [f"{listing(names, most=5)} ({why})" for why, names in self.left_out.items()]
        return f" Left out {'; '.join(kinds)}." if kinds else ""


def tally(fates: np.ndarray, least: int = UNASKED) -> dict[str, int]:
    """Count the rows that were not used, by reason, from the fate `least` onwards."""
    counts = np.bincount(fates, minlength=USED).tolist()
    return {FATES[fate]: counts[fate] for fate in range(least, USED) if counts[fate]}


def counted(reasons: dict[str, int]) -> str:
    """Write a `tally` in words."""
    return ", ".join(f"{count:,} {reason}" for reason, count in reasons.items())
