"""Collect the cells of the chosen columns in one pass, and date the rows of each series."""

import pickle
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, islice, pairwise
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from .calendars import STAMP, check_not_swapped, reversals
from .columns import Selection
from .date_columns import join_parts
from .dates import parse_dates
from .errors import Undecided
from .headers import Column, visible
from .layout import Layout
from .numbers import cell_text, is_number
from .request import Request
from .tables import PADDING, Row, Table, trim

_BLOCK_ROWS = 100  # held as separate strings at one time


class Cells:
    """The cells of the `chosen` columns of a `layout`, and the `numbers` of their rows.

    Text waits in pickled blocks, where a price takes a sixth of the memory of a string. A frame
    whose prices are numbers already is left as it is.
    """

    def __init__(self, table: Table, layout: Layout, chosen: Selection) -> None:
        prices = chosen.prices.values()
        self.layout = layout
        self.chosen = chosen
        self.arrays: Sequence[Any] = ()
        if table.arrays and all(isinstance(table.arrays[c.position], np.ndarray) for c in prices):
            skipped = max(layout.start - table.header_rows, 0)
            self.arrays = [array[skipped:] for array in table.arrays] if skipped else table.arrays
            self.numbers = np.arange(skipped, len(table.arrays[0])) + table.header_rows + 1
            return
        labels = {c.position for c in (layout.clock, *chosen.labels) if c}
        others = (*prices, *chain(*map(layout.dates_of, prices)), chosen.opening)
        positions = sorted(labels | {c.position for c in others if c})
        self._blocks: dict[int, list[bytes]] = {position: [] for position in positions}
        numbers = array("q")
        rows = map(itemgetter(*positions), _data_rows(table, layout, chosen, numbers))
        while block := list(islice(rows, _BLOCK_ROWS)):
            for position, column in zip(positions, zip(*block, strict=True), strict=True):
                cells = trim(column)
                if position in labels:  # Equal cells share one string.
                    cells = list(map({cell: cell for cell in cells}.__getitem__, cells))
                self._blocks[position].append(pickle.dumps(cells))
        self.numbers = np.asarray(numbers)

    def __getitem__(self, column: Column | None) -> np.ndarray:
        """One column's text; empty cells if there is no such column."""
        if column is None:
            return np.broadcast_to(np.array("", object), len(self.numbers))
        cells = self._text(column)
        if column not in self.layout.written_once:
            return cells
        # As a merged cell does, each one stands for the blanks below it.
        return cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]

    def _text(self, column: Column) -> np.ndarray:
        if self.arrays:
            codes, values = pd.Series(self.arrays[column.position]).factorize(use_na_sentinel=False)
            if values.dtype.kind == "M" and not values.hasnans:  # This is far quicker.
                return values.tz_localize(None).astype(str).to_numpy(object)[codes]
            return np.array(trim(map(cell_text, values)), object)[codes]
        cells = chain.from_iterable(map(pickle.loads, self._blocks[column.position]))
        return np.fromiter(cells, object, len(self.numbers))

    def prices(self, column: Column) -> np.ndarray:
        """A column of prices: a frame's numbers, or else text."""
        return np.asarray(self.arrays[column.position], float) if self.arrays else self[column]


def _data_rows(table: Table, layout: Layout, chosen: Selection, numbers: array) -> Iterator[Row]:
    """Give the rows, less blank ones and repeats of the header, and note their numbers."""
    price, *_ = prices = chosen.prices.values()
    dated = layout.dates_of(price)[0]
    last = max(prices, key=lambda c: c.position)
    width = len(layout.columns)
    for number, row in islice(enumerate(table.rows(), start=1), layout.start, None):
        if not "".join(row).strip(PADDING):
            continue
        if layout.named_width not in (0, len(row)) and table.separator:
            _check_length(row, number, layout, last, table.separator)
        row += [""] * (width - len(row))
        if dated.name and row[dated.position].strip(PADDING) == dated.name:
            if visible(row[price.position]) not in (visible(price.name), visible(price.label)):
                raise ValueError(f"row {number} starts a second table with other columns")
            continue
        numbers.append(number)
        yield row


def _check_length(row: Row, number: int, layout: Layout, last: Column, separator: str) -> None:
    """Refuse a row whose length shows that the cells up to the `last` price may be misplaced."""
    named = layout.named_width
    # Between spaces an empty cell leaves no trace at all.
    if (marked := separator.strip(" ")) and not any(map(is_number, trim(row[named:]))):
        return
    price = last.position
    dated = layout.dates_of(last)[0].position
    split_number = separator == "," and any(
        re.fullmatch(r"[^\d\s]{0,3}\d+(\.\d{3})*", left) and right[:1].isdecimal()
        for i, (left, right) in enumerate(pairwise(row[: price + 2]))
        if i > dated or i == price
    )
    if marked and not split_number and all(row[dated : price + 1]):
        return
    if max(dated, price) < len(row) and layout.is_date(row[dated].strip(PADDING)):
        raise ValueError(
            f"row {number} has {len(row)} cells under {named} headers, so its price cannot be "
            "placed; quote any cell that holds the separator"
        )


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
    typed = cells.arrays[date[0].position] if cells.arrays and not cells.layout.clock else None
    if isinstance(typed, pd.DatetimeIndex) and not typed.hasnans:
        dated = {key: Rows(cells.numbers[rows], typed[rows]) for key, rows in series.items()}
        for rows in dated.values():
            check_not_swapped(rows.stamps)
        return dated.__getitem__

    parse = partial(parse_dates, dayfirst=request.dayfirst, date_format=request.date_format)
    days = join_parts([cells[part] for part in date], date[-1].role, series.values())
    clocks = cells[cells.layout.clock]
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
