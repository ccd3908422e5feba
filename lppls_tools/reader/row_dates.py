"""Date the rows of each series."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from .calendars import STAMP, check_not_swapped, reversals
from .date_columns import join_parts
from .dates import parse_dates
from .errors import Undecided
from .headers import Column
from .request import Request
from .rows import Cells


class Rows:
    """The rows of one series: each one's `number` in the file, and its time, or NaT for none.

    `text` has each date and each time of day as written, unless a frame gave them typed. The
    `days` are None unless each row is of a later day than the last, and so needs no further check.
    """

    def __init__(self, number: np.ndarray, times: pd.DatetimeIndex, *text: np.ndarray) -> None:
        self.number = number
        self.times = times
        self.text = text
        self.stamps = times.asi8.view(STAMP)
        local = times.tz_localize(None) if times.tz else times
        rising = (self.stamps[1:] > self.stamps[:-1]).all()
        self.days = local.rename("date") if rising and local.is_normalized else None


def date_rows(
    cells: Cells, date: tuple[Column, ...], series: dict[str, Any], request: Request
) -> Callable[[str], Rows]:
    """Give a function that dates the rows of one of the `series`.

    The dates of all are parsed at once, which is quicker and has more to go by.
    """
    clock = cells.layout.clock
    typed = cells.arrays[date[0].position] if cells.arrays and not clock else None
    if isinstance(typed, pd.DatetimeIndex) and not typed.hasnans:
        dated = {key: Rows(cells.numbers[rows], typed[rows]) for key, rows in series.items()}
        for rows in dated.values():
            check_not_swapped(rows.stamps)
        return dated.__getitem__

    parse = partial(parse_dates, dayfirst=request.dayfirst, date_format=request.date_format)
    days = join_parts([cells[part] for part in date], date[-1].role, series.values())
    clocks = cells[clock] if clock else np.broadcast_to(np.array("", object), len(days))
    several = len(series) > 1
    every = np.sort(np.r_[*series.values()]) if several else next(iter(series.values()))
    try:
        together = parse(days[every], clocks[every])
    except ValueError as error:
        if not several or isinstance(error, Undecided):
            raise
        together = pd.DatetimeIndex([pd.NaT]).repeat(len(every))

    @cache
    def rows_of(key: str) -> Rows:
        rows = series[key]
        times = together[np.searchsorted(every, rows)] if several else together
        if several and times.hasnans:  # It may be of another frequency.
            times = parse(days[rows], clocks[rows])
        label = date[0].label
        if times.isna().all():
            cause = f"{label!r} holds no dates that can be read, such as {days[rows][0]!r}"
            raise Undecided(cause, "date_column", "date_format")
        if date[0] in cells.layout.written_once and reversals(times.to_numpy(STAMP)):
            raise ValueError(f"{label!r} is blank in most rows, and their order does not date them")
        return Rows(cells.numbers[rows], times, days[rows], clocks[rows])

    return rows_of
