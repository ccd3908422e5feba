"""Follow τ, the evidence and the confidence indicator through time, for one series or many."""

import os
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lppls_core import validation
from lppls_core.filters import Filter
from lppls_core.prices import attrs
from lppls_core.prices.dates import as_label, is_coarse, label_text, last_moment, span_text
from lppls_core.prices.jumps import describe_jumps
from lppls_core.prices.series import as_prices, split_at
from lppls_core.protocol import CLOCKS, Protocol, as_protocol
from lppls_core.scan import reach

from .. import workers
from ..display import words
from ..display.names import first_few
from .batch import Batch
from .checkpoint import Checkpoint, reserved
from .indicator import SCALE_SHARES, SHARES
from .observation import COLUMNS, DATES, Observer, why_no_tau
from .stored_rows import Review, Rows, seal
from .stored_settings import protocol_to_resume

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
    """τ, the evidence and the confidence indicator at every ``step``-th date, as known then.

    Parameters
    ----------
    prices
        One series, as for `find_inception`, or many: a mapping from names to series, a list of
        Series, or a DataFrame with a column per asset.
    start, end
        Limits of t2. By default, from the first row that has the indicator's full history (if the
        series is that long) to the last.
    protocol
        For τ, λ and the fit. By default `Protocol.stated`. The test sees the prices that it scans,
        so the p-value equals that of `diagnose` only under `Protocol.recommended`.
    indicator, filter
        The indicator's windows and bounds, by default `Protocol.confidence`; and a filter to use
        in place of its own, such as ``Filter.confidence(damping=1)``.
    scales
        Add the indicator of short, medium and long windows, as ``short_pos`` to ``long_neg``.
    jobs, scheduler
        How many processes to use (by default all cores), or the address of a Dask scheduler.
    checkpoint
        A file that keeps finished rows. The same call, also on newer prices, resumes from it.
        Only one run at a time can use it.

    Returns
    -------
    A row per t2, or per (series, t2). What cannot be computed at a t2 is missing, with the reason
    under ``cautions``. A bad series among many is left out, with a warning and an entry in
    ``attrs["failures"]``. ``attrs["report"]`` says in a line what was used and left out, and
    ``attrs["accounts"]`` has the reader's whole account of each file or frame.
    """
    step = validation.whole_number("step", step, 1)
    protocol = protocol_to_resume(checkpoint, as_protocol(protocol))
    indicator = Protocol.confidence() if indicator is None else as_protocol(indicator)
    if filter is not None:
        indicator = indicator.replace(filter=filter)
    observer = Observer(protocol, indicator, bool(scales))
    settings = {"start": str(start).removesuffix(" 00:00:00"), "step": step, **vars(observer)}
    batch = Batch(prices)

    with reserved(checkpoint):
        done = Checkpoint(checkpoint, settings)
        run = _Run(batch, observer, done, start, end, step)
        plans = dict(batch.each(run.plan))
        run.compute(plans, jobs, scheduler, progress)

    tables = dict(batch.each(run.table, plans.items()))
    limited = defaultdict(list)  # the series of a panel mostly share their limits
    for name, table in tables.items():
        for limit in _limits(plans[name].prices, table, observer):
            limited[limit].append(name)
    for limit, names in limited.items():
        warnings.warn(limit if batch.single else f"{first_few(names)}: {limit}", stacklevel=3)
    report = batch.report("monitored")
    table = tables[""] if batch.single else pd.concat(tables, names=["series"])
    if "outdated" in table:
        table["outdated"] = table["outdated"].notna()
    table.attrs = report | {attrs.RULE: protocol.rule}
    return table


@dataclass(frozen=True, eq=False)
class _Plan:
    """One series' prices, the ``dates`` of its table, and those of them that are still ``due``."""

    prices: pd.Series
    dates: pd.Index
    due: pd.Index


@dataclass(frozen=True, eq=False)
class _Run:
    """The steps of one call of `monitor`: plan each series, compute what is due, make tables."""

    batch: Batch
    observer: Observer
    done: Checkpoint
    start: Any
    end: Any
    step: int

    def plan(self, name: Any, data: Any) -> _Plan:
        prices, rows = _prepared(data, self.end, self.observer.protocol)
        stored = self.done.dates(str(name))
        dates = _dates(rows, self.start, self.step, self.observer.indicator, stored)
        review = self.done.update(str(name), prices)
        title = (prices.name or "The series") if self.batch.single else name
        for news in _news(review, dates):
            warnings.warn(f"{title}: {news}", stacklevel=1)
        finished = review.rows.keys() - review.damaged
        return _Plan(prices, dates, dates[[label_text(t2) not in finished for t2 in dates]])

    def compute(
        self, plans: dict[Any, _Plan], jobs: int | None, scheduler: str | None, progress: bool
    ) -> None:
        """Add the dates that are due to the checkpoint, and save it whatever happens."""
        blocks = [
            (name, (plan.prices, plan.due[first : first + DATES_PER_TASK]))
            for name, plan in plans.items()
            for first in range(0, len(plan.due), DATES_PER_TASK)
        ]
        tasks = self.batch.each(self._task, blocks)
        label = "monitor" if progress else None
        self.done.save()  # an unwritable path should fail before the work, not after
        try:
            for name, rows in self.batch.run(
                tasks, scheduler, jobs=jobs, label=label, total=len(blocks)
            ):
                self.done.add(str(name), rows)
        except ChildProcessError as error:
            raise ChildProcessError(f"{error} {_how_to_resume(self.done.path)}") from None
        finally:
            self.done.save()

    def _task(self, _: Any, block: tuple[pd.Series, pd.Index]) -> Callable[[], Rows]:
        prices, dates = block
        return partial(_observe, self.observer.needed(prices, dates), dates, self.observer)

    def table(self, name: Any, plan: _Plan) -> pd.DataFrame:
        return _table(plan.dates, self.done.rows[str(name)], self.observer.scales)


def _news(review: Review, dates: pd.Index) -> Iterator[str]:
    """Why some of the checkpoint's dates are computed again."""
    if changed := review.changed:
        yield (
            f"The prices have changed under {len(changed)} of the checkpoint's dates, from "
            f"{changed[0]} to {changed[-1]}, so those are computed again. A dividend, a split or a "
            "correction can do that."
        )
    wanted = set(map(label_text, dates)) if review.damaged else set()
    if damaged := [t2 for t2 in review.damaged if t2 in wanted]:
        yield f"The checkpoint is damaged at t2 = {first_few(damaged)}, which is computed again."


def _how_to_resume(checkpoint: Path | None) -> str:
    if checkpoint is None:
        return "Add checkpoint=FILE (--checkpoint), and a repeated call keeps the finished dates."
    return f"The finished dates are in {checkpoint}, and the same call resumes from there."


def _prepared(data: Any, end: Any, protocol: Protocol) -> tuple[pd.Series, pd.Index]:
    """All the prices, with NaN where one is missing, and the dates with a price up to ``end``."""
    prices = as_prices(data)
    past, last = split_at(prices, None)
    reach(past, last, protocol)  # refuses a calendar clock without dates
    if end is not None:
        last = last_moment(end, past.index, "end")
    rows = past.index[past.index <= last]
    if rows.empty:
        raise ValueError(f"end = {end} is before the data")
    blank = pd.Series(np.nan, prices.index.difference(past.index))
    whole = pd.concat([past, blank]).sort_index(kind="stable").rename(prices.name)
    whole.attrs = prices.attrs
    return whole, rows.unique().rename("t2")


def _dates(
    rows: pd.Index, start: Any, step: int, indicator: Protocol, stored: set[str]
) -> pd.Index:
    """Every ``step``-th of these dates from ``start``."""
    if start is not None:
        if (first := rows.searchsorted(as_label(start, rows, "start"))) == len(rows):
            last = label_text(rows[-1])
            raise ValueError(f"no row lies from start = {start} on: the last is {last}")
        return rows[first::step]
    shortest = indicator.lengths()[0]
    longest = indicator.longest or indicator.lengths()[-1]
    first = min(longest if len(rows) > longest else shortest, len(rows) - 1)
    # That default moves as a young series grows, so a resume keeps in step with its stored dates.
    kept = next(
        (k for k, t2 in enumerate(rows if stored else ()) if label_text(t2) in stored), first
    )
    return rows[min(kept, first + (kept - first) % step) :: step]


def _observe(past: pd.Series, dates: pd.Index, observer: Observer) -> Rows:
    """One task: for each t2, a row of values that JSON can hold."""
    rows = {}
    for t2 in dates:
        row = observer.row(past, t2)
        priced = past.loc[:t2].dropna()
        row |= {name: words.json_label(row[name]) for name in DATES if name in row}
        rows[label_text(t2)] = row | {"prices": seal(priced, observer.reach(priced.index))}
    return rows


def _table(dates: pd.Index, stored: Rows, scales: bool) -> pd.DataFrame:
    rows = [stored[label_text(t2)] for t2 in dates]
    outdated = ["outdated"] if any("outdated" in row for row in rows) else []
    table = pd.DataFrame(rows, dates, [*COLUMNS, *(SCALE_SHARES if scales else ()), *outdated])
    if table[["lam", *SHARES]].isna().all(axis=None):
        raise ValueError(why_no_tau(table["cautions"].iloc[-1]))
    for column in DATES if isinstance(dates, pd.DatetimeIndex) else ():
        stamps = pd.to_datetime(table[column], format="ISO8601", utc=True)
        table[column] = stamps.dt.tz_convert(dates.tz).dt.as_unit("us")
    return table


def _limits(past: pd.Series, table: pd.DataFrame, observer: Observer) -> Iterator[str]:
    """What would mislead a reader of this table who did not know of it."""
    indicator = observer.indicator
    before = past.loc[: table.index[0]].dropna().index
    first_scanned = before[-observer.reach(before) :][0]
    if jumps := describe_jumps(past.loc[first_scanned : table.index[-1]]):
        yield jumps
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
