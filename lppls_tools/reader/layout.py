"""Find where the data start, which rows are headers and what kind each column is."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate, chain, islice, pairwise, takewhile
from operator import itemgetter
from statistics import mode
from typing import Any

import numpy as np
import pandas as pd

from .date_cells import is_written_date, may_be_date, resembles_date
from .date_columns import clock_column, date_positions, in_order, part_columns
from .errors import NoDates, Undecided
from .headers import DATE_ROLES, Column, Role, role_of
from .numbers import StoredNumber, count_digits, is_number, witnesses
from .side_by_side import find_calendars, own_dates
from .tables import HEAD_ROWS, TOP_ROWS, Row, Table, trim

_MOST_HEADER_ROWS = 12


@dataclass(frozen=True)
class Layout:
    """The shape of a table."""

    start: int  # how many rows come before the data
    columns: list[Column]
    numeric: list[Column]  # those of numbers
    dates: list[Column]  # those that may hold the dates, the likeliest first
    calendars: list[Column]  # that one, and any others that could date the rows as well
    plain_points: bool  # see `Table`
    is_date: Callable[[str], bool] = may_be_date  # by a cell's form, or by the user's date_format
    parts: tuple[Column, ...] = ()  # of the date, if they have a column each
    clock: Column | None = None  # the time of day, if it has a column of its own
    written_once: Sequence[Column] = ()  # dates or keys that stand only in the first of their rows
    numbers_above: int = 0  # how many rows before the data hold numbers, and yet are no header

    def dates_of(self, price: Column) -> tuple[Column, ...]:
        """A price's date, whole or in parts. Of tables side by side, each has its own."""
        return self.parts or (self.own_dates.get(price.position, self.dates[0]),)

    @cached_property
    def own_dates(self) -> dict[int, Column]:
        return own_dates(self.columns, self.calendars) if len(self.calendars) > 1 else {}

    @cached_property
    def named_width(self) -> int:
        """How many columns the header reaches over; 0 if there is none."""
        return max((c.position + 1 for c in self.columns if c.name), default=0)

    def decimal_mark(self, prices: np.ndarray) -> str:
        """Find the prices' decimal mark. If all are like "1.234", other columns may tell.

        Failing that, `plain_points` decides (see `Table`), unless some price has no point at all.
        """
        found = witnesses(prices)
        if "." in found and "," in found:
            styles = f"decimal points ({found['.']!r}) and decimal commas ({found[',']!r})"
            raise ValueError(f"the prices mix {styles}; save them in one style")
        if set(found) != {"?"}:
            return "," if "," in found else "."
        if len(marks := self._decimal_marks) == 1:
            return min(marks)
        if self.plain_points and not marks and all("." in n for n in filter(is_number, prices)):
            return "."
        cause = f"the mark in {found['?']!r} may be a decimal mark or a thousands mark"
        raise Undecided(cause, "decimal")

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The decimal marks that some number in the sample needs."""
        dates = {*self.dates, *self.parts}
        others = (c for c in self.columns if c not in dates and c.role != Role.SYMBOL)
        return set(witnesses(cell.rstrip("%KMB ") for c in others for cell in c.sample)) - {"?"}


def find_layout(table: Table, date_column: str | int | None, date_format: str | None) -> Layout:
    """Work out a table's layout from a sample of its rows."""
    head = islice(table.rows(), HEAD_ROWS)
    top = list(islice(head, TOP_ROWS))
    step = 1 + max(map(len, top), default=0) // 100  # The wider the table, the fewer of its rows.
    later = islice(chain(head, table.spread), 0, None, step)
    rows = [trim(row) for row in chain(top, later)]
    width = max((i + 1 for row in rows for i, cell in enumerate(row) if cell), default=0)
    padded = [(row + [""] * width)[:width] for row in rows]

    dates = date_positions(padded, date_column, date_format)
    is_date = partial(may_be_date, date_format=date_format)
    full = [n for n, row in enumerate(padded) if dates and _is_full(row, dates[0], is_date)]
    if not full:
        texts = list(chain(*rows))
        if sum(text.endswith("%") for text in texts) > 1 and not any(map(is_number, texts)):
            raise ValueError("the values are percentages, so they look like returns, not prices")
        raise NoDates
    dated = dates[0]
    start = _first_data_row(padded, full, dated, HEAD_ROWS if step == 1 else TOP_ROWS)
    undated = [n for n in range(start, full[-1]) if _is_full(padded[n], dated, lambda day: not day)]
    data = [padded[n] for n in sorted(full + undated) if n >= start]
    cells = list(zip(*data, strict=True))
    sample = [list(filter(None, column)) for column in cells]
    numeric = [i for i in range(width) if i != dated and _holds_numbers(sample[i])]
    values = [i for i in numeric if i > dated or not counts_rows(sample[i])]

    usual_width = mode(len(row) for row in rows[start:] if any(row))
    # A short second cell may be the thousands of a price that its comma has split off.
    surplus = usual_width - 1 in numeric and max(map(len, sample[1]), default=0) > 3
    above = [[""] * _lacks_corner(row, usual_width, dated, surplus) + row for row in rows[:start]]
    above = [row + [""] * (width + 1) for row in above]
    header, upper, stack = _header_rows(above, dated, values or numeric)
    numbered = [row for row in above if any(is_number(row[i]) for i in values)]
    columns = _columns(header, upper, stack, cells)

    parts = part_columns(columns, columns[dated])
    keys = [c for c in columns if c.position != dated and c.position not in numeric]
    candidates = [columns[i] for i in dates]
    bare_bars = len(values) > 4 and not any(c.name for c in columns)
    clock = clock_column(columns, columns[dated], bare_bars)
    rivals = [] if date_column or parts else [c for c in columns if c != clock]
    return Layout(
        start=start,
        columns=columns,
        numeric=[columns[i] for i in numeric],
        dates=candidates,
        calendars=find_calendars(rivals, candidates),
        plain_points=table.plain_points,
        is_date=is_date,
        parts=parts,
        clock=clock,
        written_once=_written_once([*(parts or [columns[dated]]), *keys]),
        numbers_above=sum(row not in header for row in numbered),
    )


def typed_layout(table: Table) -> Layout | None:
    """Take a frame's layout from its types. None if they leave a doubt that only text settles."""
    dates = [i for i, array in enumerate(table.arrays) if array.dtype.kind == "M"]
    numeric = [i for i, array in enumerate(table.arrays) if isinstance(array, np.ndarray)]
    if not numeric or len(dates) > 1 or any(table.arrays[i].hasnans for i in dates):
        return None
    rows = np.arange(len(table.arrays[0]))
    rows = np.append(rows[:HEAD_ROWS], rows[HEAD_ROWS :: max(len(rows) // HEAD_ROWS, 1)])
    rows = np.append(rows[:TOP_ROWS], rows[TOP_ROWS :: 1 + len(table.arrays) // 100])
    above = [[*trim(row), ""] for row in islice(table.rows(), table.header_rows)]
    header, upper, stack = _header_rows(above, dates[0] if dates else -1, numeric)
    columns = _columns(header, upper, stack, [_sample(array, rows) for array in table.arrays])
    if not all(c.position in dates or _is_plain(c, bool(dates)) for c in columns):
        return None
    if not dates:
        raise NoDates
    dated = [columns[dates[0]]]
    return Layout(table.header_rows, columns, [columns[i] for i in numeric], dated, dated, True)


def _sample(array: Any, rows: np.ndarray) -> Any:
    """Numbers stay an array. Dates need no sample, as nothing about them is in doubt."""
    if array.dtype.kind == "M":
        return []
    held = array.take(rows) if len(rows) < len(array) else array
    return held if isinstance(held, np.ndarray) else np.asarray(held, object).tolist()


def _is_plain(column: Column, beside_dates: bool) -> bool:
    """Say whether a frame's column holds just names, or just numbers that cannot be dates."""
    if not isinstance(column.held, np.ndarray):
        names = trim(set(column.cells))
        odd = any(not name or ":" in name or is_number(name) or may_be_date(name) for name in names)
        return beside_dates and not (column.is_named_date or odd)
    large = not beside_dates and not column.is_field and (column.values >= 1600).any()
    if column.is_named_date or large:
        return not (column.is_whole or in_order(column.values))
    return not (column.name[-1:].isdecimal() and is_written_date(column.name))


def _columns(header: list[Row], upper: list[Row], stack: list[Row], cells: list) -> list[Column]:
    # In the other header rows, a merged cell covers the empty cells to its right.
    upper = [list(accumulate(row, lambda left, cell: str(cell or left))) for row in upper]
    columns = []
    for i, own in enumerate(cells):
        name = " ".join(" ".join(row[i] for row in header).split())
        stacked = " ".join(" ".join(row[i] for row in stack).split())
        columns.append(Column(i, name or stacked, tuple(row[i] for row in upper), own, stacked))
    return columns


def _written_once(columns: list[Column]) -> list[Column]:
    """Find a year, date or key that heads each run of rows, in which another of them varies."""

    def heads_runs(column: Column) -> bool:
        runs = sum(bool(above) and not below for above, below in pairwise(column.cells))
        sparse = column.cells.count("") > max(len(column.cells) / 3, 2)
        return sparse and bool(column.cells[0]) and 2 * runs > len(column.sample)

    another_varies = any(all(c.cells) and len(set(c.cells)) > 1 for c in columns)
    return [c for c in columns if another_varies and heads_runs(c) and not c.is_flag]


def repeats_dates(table: Table, layout: Layout) -> bool:
    """Say whether the table is long: many of its rows have the date and time of an earlier one."""
    if layout.dates[0] in layout.written_once and not (layout.parts or layout.clock):
        return True
    moment = [c.position for c in (*(layout.parts or layout.dates[:1]), layout.clock) if c]
    if table.arrays and len(moment) == 1:
        days = pd.Index(table.arrays[moment[0]]).dropna()
        return len(days.unique()) < 0.9 * len(days)
    rows = (row for row in islice(table.rows(), layout.start, None) if len(row) > max(moment))
    moments = [hash(itemgetter(*moment)(row)) for row in rows if row[moment[0]]]
    return len(set(moments)) < 0.9 * len(moments)


def _holds_numbers(cells: list[str]) -> bool:
    """Cells without a digit are taken for missing values, and do not count."""
    if cells and all(isinstance(cell, StoredNumber) for cell in cells):
        return True
    with_digits = list(filter(count_digits, cells))
    distinct = set(cells)
    repeats = 4 * len(distinct) < len(cells)
    # IDX2015 or 1A, over and over, is a code, and no sum of money or flag.
    codes = repeats and all(re.fullmatch(r"[A-Z]{3}\d+|\d+[A-Z]", cell) for cell in distinct)
    names = {cell for cell in distinct if cell[0].isalpha() and not is_number(cell)}
    among_names = len(names) > (1 if repeats else len(distinct) / 2 + 1)
    if codes or (among_names and all(map(str.isdecimal, distinct - names))):
        return False  # 7203 among other tickers is a code too.
    return 2 * sum(map(is_number, with_digits)) >= len(with_digits) > 0


def counts_rows(cells: list[str]) -> bool:
    """Say whether a column is an index: whole numbers that step by one."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    steps = [abs(int(b) - int(a)) for a, b in pairwise(cells[: HEAD_ROWS // 2])]
    return steps.count(1) > 0.8 * len(steps)


def _is_full(row: Row, dated: int, is_date: Callable[[str], bool]) -> bool:
    return is_date(row[dated]) and any(map(is_number, row[:dated] + row[dated + 1 :]))


def _first_data_row(rows: list[Row], full: list[int], dated: int, latest: int) -> int:
    """Find the first dated row under the headers, even if its price is missing."""
    # A title may have a date and a number too, such as the last quote.
    names = next((n for n, row in enumerate(rows[:TOP_ROWS]) if _names_a_table(row, dated)), -1)
    titled = full[0] < names < full[-1] and sum(n < names for n in full) <= 2
    first = min(next(n for n in full if n > names or not titled), latest)
    while first and resembles_date(rows[first - 1][dated]):
        first -= 1
    return first


def _names_a_table(row: Row, dated: int) -> bool:
    return role_of(row[dated]) == Role.DATE and any(role_of(cell) <= Role.PRICE for cell in row)


def _lacks_corner(row: Row, usual_width: int, dated: int, surplus: bool) -> bool:
    """Say whether a header has no cell over the row names, as R writes it.

    `surplus` says that a column of numbers would otherwise be left without a header.
    """
    if len(row) != usual_width - 1 or len(row) < max(dated, 1):
        return False
    if dated:
        return role_of(row[dated - 1]) == Role.DATE
    first = role_of(row[0])
    return first <= Role.NOT_PRICE or bool(surplus and row[0] and first not in DATE_ROLES)


def _header_rows(above: list[Row], dated: int, values: list[int]) -> tuple[list[Row], ...]:
    """Give the row that names the columns, if any; the others, which may name tickers; and the
    stack of rows over which the names are written."""

    def merit(row: Row) -> tuple[int, ...]:
        names = [row[i] for i in values if row[i]]
        known = sum(role_of(name) <= Role.NOT_PRICE for name in set(names))
        mostly_known = 2 * known > len(set(names)) > 1
        signs = (2 * len(names) > len(values), known > 0, role_of(row[dated]) in DATE_ROLES)
        return *signs[:2], mostly_known, signs[2], not row[dated], known, len(names)

    def continues(row: Row) -> bool:
        # A title starts at the left and has no gaps, and a unit is the same for every column.
        titled = row[dated] and row[dated + 1]
        same = len(values) > 1 and len({row[i] for i in values}) == 1
        return any(row[i] for i in values) and not (titled or same)

    candidates = [n for n, row in enumerate(above) if any(row[i] for i in values)]
    if not candidates:
        return [], [], []
    n = max(candidates[-_MOST_HEADER_ROWS:], key=lambda n: merit(above[n]))
    if not (plain := any(merit(above[n])[:4])):
        n = candidates[-1]  # The names may step down over several rows, each with a few.
    over, under = (list(takewhile(continues, rows)) for rows in (above[:n][::-1], above[n + 1 :]))
    # Under names that already tell the columns apart come only units and notes.
    distinct = len({above[n][i] for i in values} - {""}) == len(values)
    stack = [*over[::-1], above[n], *([] if distinct else under)]
    # Above data without a header, "Source: Exchange, Ltd" is a title that names nothing.
    if not plain and not all(any(row[i] for row in stack) for i in values):
        return [], [], []
    others = [row for row in above[-_MOST_HEADER_ROWS:] if row is not above[n] and any(row)]
    return [above[n]], others, stack
