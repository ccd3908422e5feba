"""`find_bubbles`: test and date the rise to each peak, and correct for multiple testing."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lppls_core.cautions import price_cautions
from lppls_core.prices import attrs
from lppls_core.prices.dates import label_text
from lppls_core.prices.series import as_prices, check_prices, split_at
from lppls_core.protocol import Protocol, as_protocol
from lppls_core.scan import TooShort

from ..display import words
from ..evidence.bubble_test import bubble_test
from ..inception import find_inception
from ..rules.spans import rows_per_year
from . import narrative
from .peaks import Peak, find_peaks
from .reach import reach_of, scan_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FEWEST_ROWS = 15  # that the recommended protocol can scan
# Picking a peak in hindsight is worth this many independent tests for each tested length of
# history. It was set on simulated markets with no bubble; docs/bubbles.md has the check.
TRIES = 5
DATES = ["tau", "tau_earliest", "tau_latest", "peak"]
COLUMNS = {"direction": str, "rise": float, "fall": float, "ongoing": bool, "peak_p_value": float}
HINDSIGHT = "Peaks are known only from later prices, so this is history and no signal."


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The result of `find_bubbles`: the ``prices``, and a ``table`` with a row for each episode."""

    table: pd.DataFrame
    prices: pd.Series
    cautions: tuple[str, ...]

    @cached_property
    def answer(self) -> str:
        """In plain words: the largest episodes, and what the test shows of them and of all."""
        return narrative.answer(self.table, self.prices)

    def lines(self) -> words.Lines:
        """The summary without its cautions, as pairs of a name and a text."""
        return [("", self.answer), *narrative.episode_lines(self.table)]

    def summary(self) -> str:
        """The episodes and the cautions as text."""
        return words.as_text(self.lines(), self.cautions)

    def to_dict(self) -> dict[str, Any]:
        """The result as values that JSON can hold."""
        episodes = words.as_records(self.table)
        return {"answer": self.answer, "episodes": episodes, "cautions": list(self.cautions)}

    def plot(self, title: str | None = None) -> "Figure":
        """The price with its largest episodes marked, above a bar for every episode."""
        from .drawing import history_figure

        name = title or self.prices.attrs.get(attrs.LABEL, self.prices.name)
        return history_figure(self.prices, self.table, name)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return words.as_html(self.lines(), self.cautions)


def find_bubbles(
    prices: Any, *, falling: bool = False, protocol: Protocol | None = None
) -> History:
    """List the large rises in a price history, each with its start and its evidence of a bubble.

    Parameters
    ----------
    prices
        As for `find_inception`, at any sampling.
    falling
        Whether to list the large falls too. The ``peak`` of a fall is its lowest price.
    protocol
        What dates each start: by default `Protocol.recommended`. It moves no peak and no p-value.
    """
    protocol = as_protocol(protocol or Protocol.recommended())
    given = as_prices(prices)
    known = split_at(given, None)[0]
    prices = known.iloc[np.argmax(known.to_numpy() != 0) :]  # zeros before the first trade
    check_prices(prices)
    if len(prices) < FEWEST_ROWS:
        raise TooShort(f"the series is too short: it has {len(prices)} rows of {FEWEST_ROWS}")
    doubts = price_cautions(given, prices.index)
    cautions = [HINDSIGHT, *(text for name, text in doubts.items() if name != "stale")]
    if len(prices) < len(known):
        cautions.append(f"The zeros before {label_text(prices.index[0])} were left out.")

    reach = reach_of(prices.index)
    episodes = []
    errors = []
    for sign in (1, -1) if falling else (1,):
        for peak in find_peaks(sign * np.log(prices.to_numpy()), reach):
            try:
                episodes.append(_episode(prices, peak, sign, reach, protocol))
            except ValueError as error:
                when = label_text(prices.index[peak.row])
                cautions.append(f"The move to {when} cannot be dated, and is left out: {error}.")
                if not isinstance(error, TooShort):
                    errors.append(error)
    if errors and not episodes:  # the protocol does not suit these prices
        raise errors[0]
    table = _table(episodes, prices.index)
    outside = ~table["tau"].between(table["tau_earliest"], table["tau_latest"])
    if outside.any():
        cautions.append(
            f"The start lies outside its interval in {outside.sum()} of {len(table)} episodes. The "
            "interval is the recommended rule's, and a rise from another start may be tiny or "
            "even have the wrong sign."
        )
    return History(table, prices, tuple(cautions))


def _episode(
    prices: pd.Series, peak: Peak, sign: int, reach: int, protocol: Protocol
) -> dict[str, Any]:
    """Test all the rows within reach, but date only those since the price was last as high."""
    first = min(peak.since, peak.row - FEWEST_ROWS)
    dated = find_inception(scan_of(prices, first, peak.row), None, protocol)
    tested = scan_of(prices, peak.row - reach, peak.row)
    evidence = bubble_test(np.log(tested.to_numpy()), rows_per_year(tested.index))
    p_value = evidence.p_value if evidence.direction == sign else 1.0
    tries = min(TRIES * len(prices) / min(peak.row, reach), len(prices))
    return dict(zip(DATES, (dated.tau, *dated.interval, dated.t2), strict=True)) | {
        "direction": "rise" if sign > 0 else "fall",
        "rise": dated.rise,
        "fall": prices.iloc[peak.trough] / prices.iloc[peak.row] - 1,
        "ongoing": peak.ongoing,
        "peak_p_value": p_value,
        "p_value": _sidak(p_value, tries),
    }


def _sidak(p_value: float, tries: float) -> float:
    """1 − (1 − p)^tries: the chance that the best of so many independent tests does as well."""
    return 1.0 if p_value == 1 else float(-np.expm1(tries * np.log1p(-p_value)))


def _table(episodes: list[dict[str, Any]], dates: pd.Index) -> pd.DataFrame:
    """The episodes in the order of their peaks, each with the first later one that it lies within.

    That one goes the same way, and began no later than this one may have.
    """
    types = dict.fromkeys(DATES, dates.dtype) | COLUMNS | {"p_value": float}
    table = pd.DataFrame(episodes, columns=list(types)).astype(types).sort_values("peak")
    table.index = pd.RangeIndex(1, len(table) + 1, name="episode")

    def within(e: Any) -> int | None:
        around = (table["peak"] > e.peak) & (table["tau"] <= max(e.tau, e.tau_latest))
        return next(iter(table.index[around & (table["direction"] == e.direction)]), None)

    return table.assign(within=pd.array([within(e) for e in table.itertuples()], "Int64"))
