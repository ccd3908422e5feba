"""Which of a checkpoint's rows still hold for a series' prices. Nothing here changes a row."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.prices.dates import label_text
from lppls_core.prices.series import DIGEST_DIGITS, as_pairs, fingerprint

from .indicator import SHARES
from .observation import DATES, FIT, INTERVAL

Row = dict[str, Any]
Rows = dict[str, Row]  # by the text of t2

# A row has all of each group or none of it. Version 1 stored no test.
DATING = ("tau", "lam", *FIT)
TEST = (*INTERVAL, "direction", "rise", "p_value")


def seal(prices: pd.Series, rows: int) -> list[Any]:
    """What a row keeps of its own prices: how many rows it wanted, and a digest of those it got."""
    return [rows, fingerprint(prices.iloc[-rows:])]


@dataclass(frozen=True, eq=False)
class _Prices:
    """A series, with NaN where a price is missing, against which seals are checked."""

    whole: pd.Series

    @cached_property
    def pairs(self) -> np.ndarray:
        return as_pairs(self.whole.dropna())

    @cached_property
    def stops(self) -> dict[str, int]:
        """For each t2, how many prices there are up to it."""
        return {label_text(t2): stop for stop, t2 in enumerate(self.whole.dropna().index, 1)}

    @cached_property
    def histories(self) -> set[str]:
        """The digests of the series up to each of its rows. Version 1 kept one of these."""
        running = hashlib.sha256()
        digests = set()
        for pair in as_pairs(self.whole):
            running.update(pair.data)
            digests.add(running.hexdigest()[:DIGEST_DIGITS])
        return digests

    def gave(self, row: Row, t2: str) -> bool:
        """Whether the row was computed from these prices."""
        count, digest = row["prices"]
        if count is None:
            return digest in self.histories
        return bool(digest == fingerprint(self.pairs[: self.stops[t2]][-count:]))


@dataclass(frozen=True)
class Review:
    """One series' stored rows, sorted by `review`.

    ``rows`` and ``replaced`` are what the file should hold. The rest are lists of t2: the rows
    whose prices have ``changed``, and the ``damaged`` ones, which stay until new ones exist.
    """

    rows: Rows
    replaced: Rows
    changed: list[str]
    damaged: list[str]


def review(rows: Rows, replaced: Rows, whole: pd.Series) -> Review:
    """Set aside the rows that other prices gave, and bring back those that these prices gave.

    A row at a date that the series lacks is left as it is.
    """
    prices = _Prices(whole)
    dated = isinstance(whole.index, pd.DatetimeIndex)
    result = Review(dict(rows), dict(replaced), [], [])
    for t2 in prices.stops if rows or replaced else ():
        current = rows[t2] if is_sound(rows.get(t2), dated) else None
        earlier = replaced[t2] if is_sound(replaced.get(t2), dated) else None
        if current and prices.gave(current, t2):
            continue
        if earlier and prices.gave(earlier, t2):
            result.rows[t2] = result.replaced.pop(t2)
            if current:
                result.replaced[t2] = current
        elif current:
            del result.rows[t2]
            result.changed.append(t2)
            if not (earlier and "outdated" in earlier):  # which could never be computed again
                result.replaced[t2] = current
        elif t2 in rows:
            result.damaged.append(t2)
    return result


def is_sound(row: Any, dated: bool) -> bool:
    """Whether this has the fields of a row, each with a value of its kind."""
    if not isinstance(row, dict) or not {"prices", "cautions"} <= row.keys():
        return False
    for group in (DATING if "outdated" in row else (*DATING, *TEST), SHARES):
        if len({name in row for name in group}) > 1:
            return False
    return all(_suits(name, value, dated) for name, value in row.items())


def _suits(name: str, value: Any, dated: bool) -> bool:
    if name == "prices":
        match value:
            case [None, str()]:
                return True
            case [int(count), str()]:
                return count > 0
        return False
    if name == "cautions":
        return isinstance(value, str)
    if name == "direction":
        return value in ("rise", "fall")
    if name in DATES and dated:
        try:
            datetime.fromisoformat(value)
        except (TypeError, ValueError):
            return False
        return True
    return isinstance(value, int | float)
