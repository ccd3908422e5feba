"""Which of many series is in a bubble at one date?"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lppls_core.cautions import STALE
from lppls_core.prices.dates import DAY, label_text, last_moment, long_gaps
from lppls_core.prices.series import split_at

from ..display.words import SIGNIFICANT as LEVEL
from ..protocol import Protocol, as_protocol
from ..rules.spans import span_for
from ..series import as_prices
from .batch import Batch, listed
from .indicator import SHARES
from .observation import INTERVAL, Observer, why_no_tau

COLUMNS = ["t2", "direction", "tau", *INTERVAL, "rise", "duration", "p_value", "q_value"]
COLUMNS += [*SHARES, "confidence_windows", "cautions"]
NAMED = 3  # series that the opening sentence names
CHANCE_REPEATS = 3  # a rounded price may stand still for so many rows and yet be alive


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
    A row per series, strongest evidence first. ``q_value`` allows for the number of series tested
    (Benjamini–Hochberg). ``duration`` is t2 − τ in days, or in rows if there are no dates. A bad,
    short or stale series is left out, with a warning and an entry in ``attrs["failures"]``.
    """
    from scipy.stats import false_discovery_control  # slow to import, and needed nowhere else

    protocol = Protocol.recommended() if protocol is None else as_protocol(protocol)
    batch, observer = Batch(many), Observer(protocol, Protocol.confidence())
    t2 = _latest(batch) if t2 is None else t2
    tasks = batch.each(lambda _, data: partial(_row, _current(data, t2, observer), observer))
    label, total = "screen" if progress else None, len(batch.series) - len(batch.failures)
    rows = dict(batch.run(tasks, scheduler, jobs=jobs, label=label, total=total))
    failures = batch.report("screened")

    names = pd.Index([name for name in batch.series if name in rows], name="series")
    table = pd.DataFrame([rows[name] for name in names], names, COLUMNS)
    if batch.single:
        table = table.rename(index={"": getattr(many, "name", None) or "prices"})
    table["q_value"] = false_discovery_control(table["p_value"])
    table = table.iloc[np.lexsort([-np.abs(np.log1p(table["rise"])), table["p_value"]])]
    table.attrs["failures"] = failures
    return table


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
    dates, moved = past.index, np.flatnonzero(past.diff() != 0)[-1]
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
    row = observer.row(past, t2 := past.index[-1])
    if "tau" not in row:
        raise ValueError(why_no_tau(row["cautions"]))
    row["cautions"] = row["cautions"].partition(":")[0]  # "no indicator" is explained once for all
    duration = (t2 - row["tau"]) / (DAY if isinstance(t2, pd.Timestamp) else 1)
    return tuple((row | {"t2": t2, "duration": duration}).get(name, np.nan) for name in COLUMNS)


def describe_screen(table: pd.DataFrame) -> tuple[str, list[str]]:
    """The answer of a `screen` in a plain sentence, and the cautions that belong beside it."""
    found, count = table[table["q_value"] <= LEVEL], len(table)
    # Dates in different time zones, or in none, can be ordered only as text.
    ends = sorted(table["t2"], key=lambda t2: str(t2) if isinstance(t2, pd.Timestamp) else t2)
    first, last = label_text(ends[0]), label_text(ends[-1])
    answer = (
        f"At {last}, there is evidence of a bubble in {len(found) or 'none'} of {count:,} series, "
        f"allowing for the number tested (q ≤ {LEVEL})"
    )
    named = ", ".join(
        f"{row.Index} (lately a {row.direction}; {row.rise:+.0%} since {label_text(row.tau)})"
        for row in found.head(NAMED).itertuples()
    )
    answer += f", led by {named}." if len(found) > NAMED else f": {named}." if named else "."
    cautions = []
    if doubtful := (table["p_value"] <= LEVEL).sum() - len(found):
        cautions.append(
            f"{doubtful} other series would pass if tested alone (p ≤ {LEVEL}), but chance gives "
            f"about {LEVEL * count:.1f} such results among {count:,} series with no bubble."
        )
    if short := (~(table["confidence_windows"] >= len(Protocol.confidence().lengths()))).sum():
        cautions.append(
            f"In {short:,} series the rows are too few for all the confidence indicator's windows, "
            "so the indicator is low or missing. The p-values do not depend on it."
        )
    if first != last:
        cautions.append(f"Each series is taken at its own last price, the oldest being of {first}.")
    if failures := table.attrs.get("failures"):
        cautions.append(f"{len(failures):,} series could not be screened. {listed(failures)}.")
    return answer, cautions
