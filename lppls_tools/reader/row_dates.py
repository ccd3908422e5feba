"""Date the rows of each series, from one column of dates or from its parts."""

from datetime import tzinfo
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .calendars import STAMP, reversals
from .date_columns import join_parts
from .dates import parse_dates
from .errors import Undecided
from .headers import Column
from .layout import Layout
from .request import Request
from .rows import Cells


class Dates(NamedTuple):
    """Some rows' dates as written, and as stamps with NaT for none."""

    day: np.ndarray
    clock: np.ndarray
    stamp: np.ndarray
    utc: bool  # whether the table gives its times in UTC
    zone: tzinfo | None  # a frame's time zone, in which case the stamps are in UTC


class RowDates:
    """The dates of all the series, parsed at once, which is quicker and has more to go by."""

    def __init__(
        self, cells: Cells, date: tuple[Column, ...], layout: Layout, series: Any, request: Request
    ) -> None:
        self.columns = date
        self._several = len(series) > 1
        self._parse = partial(
            parse_dates, dayfirst=request.dayfirst, date_format=request.date_format
        )
        days = join_parts([cells[part] for part in date], date[-1].role, series.values())
        clocks = cells[layout.clock]
        self._filled = date[0] in layout.written_once
        if not layout.clock and (known := cells.stamps(date[0])) is not None:
            self._all = Dates(days, clocks, known.to_numpy(STAMP), str(known.tz) == "UTC", known.tz)
            return
        stamps = np.full(len(days), "NaT", STAMP)
        utc = False
        rows = np.sort(np.r_[*series.values()]) if self._several else next(iter(series.values()))
        try:
            stamps[rows], utc = self._parse(days[rows], clocks[rows])
        except ValueError as error:
            if not self._several or isinstance(error, Undecided):
                raise
        self._all = Dates(days, clocks, stamps, utc, None)

    def of(self, rows: Any) -> Dates:
        """The dates of one series."""
        day, clock, stamp = (cells[rows] for cells in self._all[:3])
        utc = self._all.utc
        if self._several and np.isnat(stamp).any():  # It may be of another frequency.
            stamp, utc = self._parse(day, clock)
        label = self.columns[0].label
        if np.isnat(stamp).all():
            cause = f"{label!r} holds no dates that can be read, such as {day[0]!r}"
            raise Undecided(cause, "date_column", "date_format")
        if self._filled and reversals(stamp):
            raise ValueError(f"{label!r} is blank in most rows, and their order does not date them")
        return Dates(day, clock, stamp, utc, self._all.zone)
