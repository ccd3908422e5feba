"""Follow τ, the evidence and the confidence indicator through time, for one series or many."""

import os
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lppls_core import validation
from lppls_core.filters import Filter
from lppls_core.prices.dates import as_label, is_coarse, label_text, last_moment, span_text
from lppls_core.prices.series import split_at
from lppls_core.protocol import CLOCKS
from lppls_core.scan import reach

from .. import workers
from ..display import words
from ..protocol import Protocol, as_protocol
from ..series import as_prices
from .batch import Batch
from .checkpoint import Checkpoint, Row, seal
from .indicator import SCALE_SHARES, SHARES
from .observation import COLUMNS, DATES, Observer, why_no_tau

DATES_PER_TASK = 4


@workers.stoppable()
def monitor(
    prices: Any,
    start: Any = None,
    end: Any = None,
    step: int = 5,
    *,
    protocol: Protocol | None = None,
    indicator: Protocol | None = None,
    filter: Filter | None = None,
    scales: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """τ, the evidence and the confidence indicator at every ``step``-th row, as known then.

    Parameters
    ----------
    prices
        One series, as for `find_inception`, or many: a mapping from names to series, a list of
        Series, or a DataFrame with a column per asset.
    start, end
        Limits of t2. By default, from the first row that has the indicator's full history (if the
        series is that long) to the last.
    protocol
        For τ, λ and the fit. By default `Protocol.stated`.
    indicator, filter
        The indicator's windows and bounds, by default `Protocol.confidence`; and a filter to use
        in place of its own, such as ``Filter.confidence(damping=1)``.
    scales
        Add the indicator of short, medium and long windows, as ``short_pos`` to ``long_neg``.
    jobs, scheduler
        How many processes to use (by default all cores), or the address of a Dask scheduler.
    checkpoint
        A file that keeps finished rows. The same call, also on newer prices, resumes from it.

    Returns
    -------
    A row per t2, or per (series, t2). What cannot be computed at a t2 is missing, with the reason
    under ``cautions``. A bad series among many is left out, with a warning and an entry in
    ``attrs["failures"]``.
    """
    step, protocol = validation.whole_number("step", step, 1), as_protocol(protocol)
    indicator = Protocol.confidence() if indicator is None else as_protocol(indicator)
    indicator = indicator if filter is None else indicator.replace(filter=filter)
    batch, observer = Batch(prices), Observer(protocol, indicator, bool(scales))
    since = str(start).removesuffix(" 00:00:00")
    done = Checkpoint(checkpoint, {"start": since, "step": step, **vars(observer)})

    def plan(name: Any, data: Any) -> tuple[pd.Series, pd.Index]:
        whole, rows = _prepared(data, end, protocol)
        dates = _dates(rows, start, step, indicator, done.rows.get(str(name), {}))
        if changed := done.check(str(name), whole):
            title = (whole.name or "The series") if batch.single else name
            warnings.warn(
                f"{title}: The prices have changed under "
                f"{len(changed)} of the checkpoint's dates, from {changed[0]} to {changed[-1]}, "
                "so those are computed again. A dividend, a split or a correction can do that.",
                stacklevel=1,
            )
        return whole, dates

    plans, blocks = dict(batch.each(plan)), []
    for name, (_, dates) in plans.items():
        due = np.flatnonzero([label_text(t2) not in done.rows[str(name)] for t2 in dates])
        blocks += [(name, due[k : k + DATES_PER_TASK]) for k in range(0, len(due), DATES_PER_TASK)]

    def task(name: Any, block: np.ndarray) -> Any:
        whole, dates = plans[name][0], plans[name][1][block]
        return partial(_observe, observer.needed(whole, dates), dates, observer)

    try:
        done.save()  # an unwritable path should fail before the work, not after
        tasks, label = batch.each(task, blocks), "monitor" if progress else None
        for name, rows in batch.run(tasks, scheduler, jobs=jobs, label=label, total=len(blocks)):
            done.add(str(name), rows)
    except ChildProcessError as error:
        resume = (
            f"The finished dates are in {checkpoint}, and the same call resumes from there."
            if checkpoint
            else "Add checkpoint=FILE (--checkpoint), and a repeated call keeps the finished dates."
        )
        raise ChildProcessError(f"{error} {resume}") from None
    finally:
        done.save()

    tables = dict(batch.each(lambda name, _: _table(plans[name][1], done.rows[str(name)], scales)))
    for name, table in tables.items():
        for limit in _limits(plans[name][0], table, indicator):
            warnings.warn(limit if batch.single else f"{name}: {limit}", stacklevel=3)
    failures = batch.report("monitored")
    table = tables[""] if batch.single else pd.concat(tables, names=["series"])
    if "outdated" in table:
        table["outdated"] = table["outdated"].notna()
    table.attrs["failures"] = failures
    table.attrs["rule"] = protocol.rule
    return table


def _prepared(data: Any, end: Any, protocol: Protocol) -> tuple[pd.Series, pd.Index]:
    """All the prices, with NaN where one is missing, and the dates with a price up to ``end``."""
    prices = as_prices(data)
    past, last = split_at(prices, None)
    reach(past, last, protocol)  # refuses a calendar clock without dates
    rows = past.index[past.index <= (last if end is None else last_moment(end, past.index, "end"))]
    if rows.empty:
        raise ValueError(f"end = {end} is before the data")
    blank = pd.Series(np.nan, prices.index.difference(past.index))
    whole = pd.concat([past, blank]).sort_index(kind="stable").rename(prices.name)
    whole.attrs = prices.attrs
    return whole, rows.unique().rename("t2")


def _dates(
    rows: pd.Index, start: Any, step: int, indicator: Protocol, stored: dict[str, Row]
) -> pd.Index:
    """Every ``step``-th of these dates from ``start``."""
    if start is not None:
        if (first := rows.searchsorted(as_label(start, rows, "start"))) == len(rows):
            last = label_text(rows[-1])
            raise ValueError(f"no row lies from start = {start} on: the last is {last}")
        return rows[first::step]
    shortest, longest = indicator.lengths()[0], indicator.longest or indicator.lengths()[-1]
    first = min(longest if len(rows) > longest else shortest, len(rows) - 1)
    # That default moves as a young series grows, so a resume keeps in step with its stored dates.
    kept = next(
        (k for k, t2 in enumerate(rows if stored else ()) if label_text(t2) in stored), first
    )
    return rows[min(kept, first + (kept - first) % step) :: step]


def _observe(past: pd.Series, dates: pd.Index, observer: Observer) -> dict[str, Row]:
    """One task: for each t2, a row of values that JSON can hold."""
    rows = {}
    for t2 in dates:
        row, priced = observer.row(past, t2), past.loc[:t2].dropna()
        row |= {name: words.json_label(row[name]) for name in DATES if name in row}
        rows[label_text(t2)] = row | {"prices": seal(priced, observer.reach(priced.index))}
    return rows


def _table(dates: pd.Index, stored: dict[str, Row], scales: bool) -> pd.DataFrame:
    rows = [stored[label_text(t2)] for t2 in dates]
    outdated = ["outdated"] if any("outdated" in row for row in rows) else []
    table = pd.DataFrame(rows, dates, [*COLUMNS, *(SCALE_SHARES if scales else ()), *outdated])
    if table[["lam", *SHARES]].isna().all(axis=None):
        raise ValueError(why_no_tau(table["cautions"].iloc[-1]))
    for column in DATES if isinstance(dates, pd.DatetimeIndex) else ():
        stamps = pd.to_datetime(table[column], format="ISO8601", utc=True)
        table[column] = stamps.dt.tz_convert(dates.tz).dt.as_unit("us")
    return table


def _limits(past: pd.Series, table: pd.DataFrame, indicator: Protocol) -> Iterator[str]:
    """What would mislead a reader of this table who did not know of it."""
    if "outdated" in table:
        yield (
            f"{table['outdated'].count()} of {len(table)} rows were stored by an earlier release, "
            "and are marked 'outdated'. They have no p-value, and only the paper's rule is sure to "
            "give the same dates today. To compute them afresh, name another checkpoint."
        )
    if len(lacking := table["cautions"][table["tau"].isna()]):
        reason = why_no_tau(lacking.iloc[-1])
        yield f"{len(lacking)} of {len(table)} dates have no τ, the last because {reason}."
    lengths = indicator.lengths()
    ceiling = table["confidence_windows"].dropna().astype(int) / len(lengths)
    if len(low := ceiling[ceiling.between(0, 1, "neither")]):
        yield (
            f"The series is too short for the indicator's windows, which reach {lengths[-1]} "
            f"{CLOCKS[indicator.clock]} back. At {len(low)} of {len(table)} dates the confidence "
            f"therefore has a ceiling: it cannot pass {low.max():.2f}."
        )
    dates = past.loc[: table.index[-1]].dropna().index[-1 - lengths[0] :]
    if indicator.clock == "rows" and is_coarse(dates, years=2):
        yield (
            "The indicator's windows were made for daily prices. Here even the shortest spans "
            f"{span_text(dates[0], dates[-1])}, so a bubble of a few years keeps the confidence "
            "low. In Python, indicator=Protocol.confidence(shortest=..., longest=...) sets others."
        )
