"""Follow τ and the confidence indicator through time, for one series or many."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .. import validation, workers
from ..dating.inception import find_inception
from ..dating.protocol import Protocol, as_protocol
from ..display import words
from ..method.filters import Filter
from ..method.scan import reach
from ..method.settings import CLOCKS
from ..method.window_fits import PARAMETERS
from ..prices.dates import DAY, as_label, is_coarse, label_text, last_moment, span_text
from ..prices.series import as_prices, fingerprint, named_series, split_at
from ..rules.spans import SPANS
from .checkpoint import Checkpoint, Row
from .indicator import confidence

SHARES = ("confidence_pos", "confidence_neg")
NUMBERS = ("lead", *PARAMETERS, "rss", "n", "confidence_windows")
COLUMNS = ("tau", "lam", *SHARES, "tc", *NUMBERS, "cautions")
INTERVAL = ("tau_earliest", "tau_latest")  # further columns, under the likelihood rule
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
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """τ, λ, the chosen fit and the confidence indicator at every ``step``-th row, as known then.

    Parameters
    ----------
    prices
        One series, as for `find_inception`, or many: a mapping from names to series, a list of
        Series, or a DataFrame with a column per asset.
    start, end
        Limits of t2. By default, from the first row that has the indicator's full history (if the
        series is that long) to the last.
    protocol
        For τ, λ and the fit. By default `Protocol.stated`. `Protocol.recommended` adds the ends of
        τ's 90% interval, as ``tau_earliest`` and ``tau_latest``.
    indicator, filter
        The indicator's windows and bounds, by default `Protocol.confidence`; and a filter to use
        in place of its own, such as ``Filter.confidence(damping=1)``.
    jobs, scheduler
        How many processes to use (by default all cores), or the address of a Dask scheduler.
    checkpoint
        A file that keeps finished rows. The same call resumes from it.

    Returns
    -------
    A row per t2, or per (series, t2). What cannot be computed at a t2 is missing, with the reason
    under ``cautions``. A bad series among many is left out, with a warning and an entry in
    ``attrs["failures"]``.
    """
    step, protocol = validation.whole_number("step", step, 1), as_protocol(protocol)
    indicator = Protocol.confidence() if indicator is None else as_protocol(indicator)
    indicator = indicator if filter is None else indicator.replace(filter=filter)
    many = named_series(prices)
    plans, failures = {}, {}
    for name, data in ({"": prices} if many is None else many).items():
        try:
            plans[name] = _plan(data, start, end, step, protocol, indicator)
        except ValueError as error:
            failures[name] = str(error)

    settings = {"step": step, "protocol": asdict(protocol), "indicator": asdict(indicator)}
    settings["start"] = str(start).removesuffix(" 00:00:00")
    data = {str(name): fingerprint(past) for name, (past, _) in plans.items()}
    done = Checkpoint(checkpoint if plans else None, settings, data, asdict(Protocol()))
    tasks = []
    for name, (past, dates) in plans.items():
        due = dates[[label_text(t2) not in done.rows[str(name)] for t2 in dates]]
        for first in range(0, len(due), DATES_PER_TASK):
            block = due[first : first + DATES_PER_TASK]
            needed = _rows_needed(past, block, protocol, indicator)
            tasks.append(partial(_observe, str(name), needed, block, protocol, indicator))
    try:
        with workers.cluster(scheduler):
            for _, (key, rows) in workers.run(tasks, jobs, "monitor" if progress else None):
                done.add(key, rows)
    except ChildProcessError as error:
        resume = (
            f"The finished dates are in {checkpoint}, and the same call resumes from there."
            if checkpoint
            else "Add checkpoint=FILE (--checkpoint), and a repeated call keeps the finished dates."
        )
        raise ChildProcessError(f"{error} {resume}") from None
    finally:
        done.save()

    tables = {name: _table(dates, done.rows[str(name)]) for name, (_, dates) in plans.items()}
    for name in [name for name in tables if tables[name][["lam", *SHARES]].isna().all(axis=None)]:
        failures[name] = tables.pop(name)["cautions"].iloc[-1].removeprefix("no τ: ")
    for name, table in tables.items():
        for limit in _limits(plans[name][0], table, indicator):
            warnings.warn(f"{name}: {limit}" if many else limit, stacklevel=2)
    return _gather(tables, failures, single=many is None)


def _plan(
    data: Any, start: Any, end: Any, step: int, protocol: Protocol, indicator: Protocol
) -> tuple[pd.Series, pd.Index]:
    """The prices up to ``end``, with NaN where one is missing, and the dates to observe."""
    prices = as_prices(data)
    if end is not None:
        prices = prices.loc[: last_moment(end, prices.index, "end")]
        if prices.empty:
            raise ValueError(f"end = {end} is before the data")
    past, last = split_at(prices, None)
    reach(past, last, protocol)  # refuses a calendar clock without dates
    if start is not None:
        first = past.index.searchsorted(as_label(start, past.index, "start"))
    else:
        history = indicator.longest if len(past) > indicator.longest else indicator.shortest
        first = min(history, len(past) - 1)
    if first == len(past):
        raise ValueError(f"no row lies from start = {start} on: the last is {label_text(last)}")
    blank = prices.index.difference(past.index)
    whole = pd.concat([past, pd.Series(np.nan, blank)]).sort_index(kind="stable")
    whole.attrs = prices.attrs
    return whole, past.index[first:].unique()[::step].rename("t2")


def _rows_needed(past: pd.Series, dates: pd.Index, *protocols: Protocol) -> pd.Series:
    """The rows that scans at these dates can reach, so that a task stays small."""
    priced = past.index[past.notna()]
    starts = [
        priced.searchsorted(dates[0]) - protocol.longest
        if protocol.clock == "rows"
        else priced.searchsorted(dates[0] - protocol.longest * DAY) - 1
        for protocol in protocols
        if protocol.longest
    ]
    if any(protocol.automatic for protocol in protocols):  # the span is not known yet
        starts.append(priced.searchsorted(dates[0]) - 2 * max(map(max, SPANS.values())))
    return past.loc[priced[max(min(starts), 0)] : dates[-1]]


def _observe(
    name: str, past: pd.Series, dates: pd.Index, protocol: Protocol, indicator: Protocol
) -> tuple[str, dict[str, Row]]:
    """One task: a row of plain values for each t2. It uses one thread, as tasks fill the cores."""
    rows = {}
    for t2 in dates:
        row: Row = {}
        try:
            result = find_inception(past, t2, protocol, threads=1)
            row = {key: getattr(result.fit, key) for key in ("lead", *PARAMETERS, "rss", "n")}
            row |= {"tau": words.json_label(result.tau), "tc": words.json_label(result.fit.tc)}
            if protocol.rule == "likelihood":
                row |= dict(zip(INTERVAL, map(words.json_label, result.interval), strict=True))
            row["lam"], notes = result.lam, list(result.cautions_by_name)
        except ValueError as error:
            notes = [f"no τ: {error}"]
        try:
            row |= confidence(past.loc[:t2].dropna(), t2, indicator, threads=1)
        except ValueError as error:
            notes.append(f"no indicator: {error}")
        rows[label_text(t2)] = row | {"cautions": "; ".join(notes)}
    return name, rows


def _table(dates: pd.Index, rows: dict[str, Row]) -> pd.DataFrame:
    ends = INTERVAL if any(INTERVAL[0] in row for row in rows.values()) else ()
    table = pd.DataFrame([rows[label_text(t2)] for t2 in dates], dates, [*COLUMNS, *ends])
    if isinstance(dates, pd.DatetimeIndex):
        for column in ("tau", "tc", *ends):
            stamps = pd.to_datetime(table[column], format="ISO8601", utc=True)
            table[column] = stamps.dt.tz_convert(dates.tz).dt.as_unit("us")
    return table


def _limits(past: pd.Series, table: pd.DataFrame, indicator: Protocol) -> Iterator[str]:
    """What would mislead a reader of this table who did not know of it."""
    if len(lacking := table["cautions"][table["tau"].isna()]):
        reason = lacking.iloc[-1].removeprefix("no τ: ").partition("; no indicator")[0]
        yield f"{len(lacking)} of {len(table)} dates have no τ, the last because {reason}."
    ceiling = table["confidence_windows"].dropna().astype(int) / len(indicator.lengths())
    if len(low := ceiling[ceiling < 1]):
        yield (
            f"The series is too short for the indicator's windows, which reach {indicator.longest} "
            f"{CLOCKS[indicator.clock]} back. At {len(low)} of {len(table)} dates the confidence "
            f"therefore has a ceiling: it cannot pass {low.max():.2f}."
        )
    dates = past.dropna().index[-1 - indicator.shortest :]
    if indicator.clock == "rows" and is_coarse(dates, years=2):
        yield (
            "The indicator's windows were made for daily prices. Here even the shortest spans "
            f"{span_text(dates[0], dates[-1])}, so a bubble of a few years keeps the confidence "
            "low. In Python, indicator=Protocol.confidence(shortest=..., longest=...) sets others."
        )


def _gather(
    tables: dict[Any, pd.DataFrame], failures: dict[Any, str], single: bool
) -> pd.DataFrame:
    if single and failures:
        raise ValueError(failures[""])
    reasons = "; ".join(f"{name}: {reason}" for name, reason in failures.items())
    if not tables:
        raise ValueError(f"no series could be monitored. {reasons}")
    if failures:
        warnings.warn(f"Left out {reasons}", stacklevel=3)
    table = tables[""] if single else pd.concat(tables, names=["series"])
    table.attrs["failures"] = failures
    return table
