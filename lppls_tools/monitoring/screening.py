"""Which of many series is in a bubble at one date?"""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.cautions import STALE
from lppls_core.prices.dates import DAY, label_text, last_moment, long_gaps
from lppls_core.prices.series import as_prices, split_at
from lppls_core.protocol import Protocol, as_protocol

from ..reader import PriceWarning
from ..rules.patterns import recovery_accelerates
from ..rules.result import Inception
from ..rules.spans import span_for
from ..rules.verdict import doubts
from .batch import Batch
from .indicator import SHARES
from .observation import INTERVAL, Observer, values_of
from .screen_words import NAMED, SEPARATOR, cautions_of
from .screen_words import describe_screen as describe_screen

COLUMNS = ["t2", "direction", "tau", *INTERVAL, "rise", "duration", "p_value", "q_value"]
COLUMNS += [*SHARES, "confidence_windows", "cautions", "pattern", "explanation"]
CHANCE_REPEATS = 3  # a rounded price may stand still for so many rows and yet be alive
OF_THE_PRICES = ("jump", "log prices", "long gap")  # cautions that can undo a row, and come first
REBOUND = (
    "The rise mostly regains an earlier high. A rebound is faster than the fall before it, so it "
    "often passes the test without being a bubble."
)
FILLS_SCAN = (
    "A large move fills most of the scan, so the test has little to compare it with and may miss "
    "a bubble. Where there are earlier prices, diagnose tests against those too."
)


def screen(
    many: Any,
    t2: Any = None,
    *,
    protocol: Protocol | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Test and date each series at t2, by default the latest date of any, using no later price.

    ``protocol`` is by default `Protocol.recommended`, and the other arguments are as in `monitor`.

    Returns
    -------
    A row per series, strongest evidence first, and of equal p-values the larger move first.
    ``q_value`` allows for the number of series tested (Benjamini–Hochberg). ``duration`` is t2 − τ
    in days, or in observations if there are no dates. ``cautions`` names the doubts about a row,
    and ``explanation`` has a sentence for each. A bad, short or stale series is left out, with a
    warning. The table's ``attrs`` account for the input, as those of `monitor` do.
    """
    from scipy.stats import false_discovery_control  # slow to import, and needed nowhere else

    protocol = Protocol.recommended() if protocol is None else as_protocol(protocol)
    observer = Observer(protocol, Protocol.confidence())
    batch = Batch(many)
    t2 = _latest(batch) if t2 is None else t2
    tasks = batch.each(lambda _, data: partial(_row, _current(data, t2, observer), observer))
    label = "screen" if progress else None
    total = len(batch.series) - len(batch.failures)
    rows = dict(batch.run(tasks, scheduler, jobs=jobs, label=label, total=total))
    report = batch.report("screened")

    names = pd.Index([name for name in batch.series if name in rows], name="series")
    table = pd.DataFrame([rows[name] for name in names], names, COLUMNS)
    if batch.single:
        table = table.rename(index={"": getattr(many, "name", None) or "prices"})
    table["q_value"] = false_discovery_control(table["p_value"])
    with np.errstate(divide="ignore"):  # an extreme fall rounds to −100%
        size_of_move = np.abs(np.log1p(table["rise"]))
    table = table.iloc[np.lexsort([-size_of_move, table["p_value"]])]
    _warn_of_jumps(table)
    table.attrs = report
    return table


def _warn_of_jumps(table: pd.DataFrame) -> None:
    """One bad price can hide a bubble, and its row then lies far down the table."""
    cautions = {row.Index: cautions_of(row) for row in table.itertuples()}
    if jumps := [f"{name}: {own['jump']}" for name, own in cautions.items() if "jump" in own]:
        more = len(jumps) - NAMED
        others = [f"{more:,} more series have the caution 'jump'."] if more > 0 else []
        warnings.warn(" ".join(jumps[:NAMED] + others), PriceWarning, stacklevel=3)


def _latest(batch: Batch) -> pd.Timestamp | None:
    """The last date with a price in any series, less any future ones, which would outdate it."""
    lasts = batch.each(lambda _, data: split_at(as_prices(data), None)[1])
    dates = [last.tz_localize(None) for _, last in lasts if isinstance(last, pd.Timestamp)]
    return max([date for date in dates if date < pd.Timestamp.now() + DAY] or dates, default=None)


def _current(data: Any, t2: Any, observer: Observer) -> pd.Series:
    """The prices that a row needs, if they are enough, and still alive at t2."""
    prices = as_prices(data)
    whole, end = split_at(prices, None)
    now = end if t2 is None else last_moment(t2, whole.index, "t2")
    past = whole.loc[:now]
    # There must be room for the shortest bubble, and for as long again before it.
    fewest = 2 * span_for(whole.index[: max(len(past), 2)])[0] if observer.protocol.automatic else 2
    if len(past) < fewest:
        raise ValueError(f"it is too short, with fewer than {fewest} prices up to t2")
    dates = past.index
    moved = np.flatnonzero(past.diff() != 0)[-1]
    if _long_after(dates, now):
        raise ValueError(f"it is stale: its last price is of {label_text(dates[-1])}")
    repeats = len(past) - 1 - moved
    stopped = moved and repeats > CHANCE_REPEATS and _long_after(dates[:-repeats], dates[-1])
    if stopped or repeats >= STALE:
        raise ValueError(f"it is stale: its price has not moved since {label_text(dates[moved])}")
    return observer.needed(prices, dates[-1:])


def _long_after(dates: pd.Index, later: Any) -> bool:
    """Whether the time from the last of these dates to a later one is more than a closure."""
    return len(dates) - 1 in long_gaps(dates.append(pd.Index([later])))


def _row(past: pd.Series, observer: Observer) -> tuple[Any, ...]:
    t2 = past.index[-1]
    result = observer.result(past, t2)
    row = values_of(result) | {"t2": t2, "pattern": result.pattern}
    row["duration"] = (t2 - result.tau) / (DAY if isinstance(t2, pd.Timestamp) else 1)
    cautions = _cautions(result, row["pattern"])
    names = list(cautions)
    try:
        row |= observer.shares(past, t2)
    except ValueError:
        names.append("no indicator")  # which is explained once for all series
    row["cautions"] = "; ".join(names)
    row["explanation"] = SEPARATOR.join(text.replace(SEPARATOR, " ") for text in cautions.values())
    return tuple(row.get(name, np.nan) for name in COLUMNS)


def _cautions(result: Inception, pattern: str) -> dict[str, str]:
    """The result's cautions, and the doubts that it would state in its answer."""
    own = result.cautions_by_name
    cautions = {name: own[name] for name in OF_THE_PRICES if name in own}
    if not result.starts.shows_bubble:
        cautions |= doubts(result.starts, result.fit, pattern)
        if result.fills_scan:
            cautions["fills scan"] = FILLS_SCAN
    elif pattern == "recovery" and not recovery_accelerates(result.starts, result.fit):
        cautions["rebound"] = REBOUND
    return cautions | own
