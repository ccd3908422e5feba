"""Find the columns that date the rows: whole dates, their parts, and the time of day."""

import re
from collections.abc import Iterable
from functools import reduce
from statistics import median

import numpy as np

from . import date_cells
from .calendars import reversals
from .date_cells import is_written_date, is_year, may_be_date, month_number, read_clock
from .errors import Undecided
from .headers import DATE_ROLES, Column, Role, fold, role_of
from .numbers import is_number, sample_values
from .tables import HEAD_ROWS, Row

_QUARTERS, _MONTHS = ({str(n + 1) for n in range(count)} for count in (4, 12))


def date_positions(rows: list[Row], wanted: str | int | None, date_format: str | None) -> list[int]:
    """Rank the columns that may hold the dates: by name, written before numeric, left first."""
    data = [row for row in rows if any(map(is_number, row))]
    found = []
    for i, column in enumerate(zip(*rows, strict=True)):
        if not (cells := [row[i] for row in data if may_be_date(row[i], date_format)]):
            continue
        above = [cell for cell in column[:HEAD_ROWS] if cell and not may_be_date(cell, date_format)]
        if isinstance(wanted, str) and fold(wanted) in map(fold, above):
            return [i]
        role = min((r for r in map(role_of, above) if r in DATE_ROLES), default=Role.UNKNOWN)
        written = 2 * sum(map(is_written_date, cells)) > len(cells)
        given = date_format and any(date_cells.read_formatted(cell, date_format) for cell in cells)
        beside = ("".join(row[i + 1 : i + 2]) for row in data)
        years = all(map(is_year, cells)) and _counts_periods(beside)
        if written or given or years or role != Role.UNKNOWN or _unnamed_dates(cells, i):
            wanders = not (written or given or in_order(sample_values(cells)))  # as the share TS
            rank = (role > Role.DATE, wanders, len(set(cells)) == 1, not written)
            found.append((rank, role, i, len(cells)))
    if wanted is not None:
        if str(wanted).isdecimal() and rows and 1 <= int(wanted) <= len(rows[0]):
            return [int(wanted) - 1]
        raise Undecided(f"there is no column of dates {wanted!r}", "date_format")
    # A date in a title line does not make a column of dates.
    enough = min(max((count for *_, count in found), default=0) / 2, 11)
    return [i for _, role, i, count in sorted(found) if count >= enough or role == Role.YEAR]


def _unnamed_dates(cells: list[str], position: int) -> bool:
    """Say whether plain numbers are dates, though no header says so: they run in order."""
    # Excel serials look like prices, and are believed in the first column only.
    least = 10_000 if position == 0 else 16_000_000
    plain = all(cell.replace(".", "", 1).isdecimal() for cell in cells)
    return plain and median(map(float, cells)) >= least and in_order(sample_values(cells))


def in_order(values: np.ndarray) -> bool:
    """Say whether numbers run one way, as dates do, but for a fresh start now and then."""
    values = values[~np.isnan(values)]
    return bool(10 * reversals(values) <= np.count_nonzero(np.diff(values)))


def clock_column(columns: list[Column], date: Column, bare_bars: bool) -> Column | None:
    """Find times by their form, or digits such as 093000 by their header or their place.

    The place counts only in `bare_bars`: a table of open, high, low and close without a header.
    """
    repeated = len(set(date.sample)) < 0.75 * len(date.sample)
    # The time of the high has the role of a high.
    for c in (c for c in columns if c != date and c.sample and c.role != Role.NOT_PRICE):
        beside = abs(c.position - date.position) == 1
        if holds_times(c) and (c.role == Role.TIME or beside or (repeated and _keeps_time(c))):
            return c
        named = c.role == Role.TIME and (repeated or len(set(c.sample)) == 1)
        digits = r"\d{1,6}" if named else r"\d{4}00" if bare_bars and beside else None
        if digits and all(re.fullmatch(digits, cell) for cell in c.sample):
            return c
    return None


def holds_times(column: Column) -> bool:
    """Say whether most cells are times of day."""
    times = (read_clock(cell) is not None for cell in column.sample if ":" in cell)
    return 2 * sum(times) > len(column.sample)


def _keeps_time(column: Column) -> bool:
    seconds = [clock[0] for cell in column.sample[: HEAD_ROWS // 2] if (clock := read_clock(cell))]
    return 3 * reversals(np.array(seconds)) < len(seconds)


def part_columns(columns: list[Column], year: Column) -> tuple[Column, ...]:
    """Find the year and its quarter, month, or month and day, if they have a column each."""
    by_role = {c.role: c for c in columns if len(set(c.sample)) <= 40}  # 31 days, and some notes
    if year.role == Role.YEAR and Role.MONTH in by_role:
        day = by_role.get(Role.DAY) or by_role.get(Role.DATE)
        return year, by_role[Role.MONTH], *([day] if day else [])
    after = (c for c in columns[year.position + 1 :][:1] if _counts_periods(c.sample))
    period = by_role.get(Role.QUARTER) or next(after, None)
    return (year, period) if period and period != year and all(map(is_year, year.sample)) else ()


def _counts_periods(cells: Iterable[str]) -> bool:
    """Say whether the cells are all the quarters or months of a year, as in 1, Q1, M01 or Jan."""
    return set(map(_period, set(cells))) in (_QUARTERS, _MONTHS)


def _period(cell: str) -> str:
    return str(month_number(cell)) if cell.isalpha() else cell.lstrip("QqTtKkMm0")


def join_parts(parts: list[np.ndarray], last: Role, series: Iterable[np.ndarray]) -> np.ndarray:
    """Join the columns of a date. `last` is the role of the last; `series` has each one's rows."""
    if len(parts) > 1:  # pandas saves a column of years with blanks as 1995.0.
        parts = [np.array([cell.removesuffix(".0") for cell in part], object) for part in parts]
    if len(parts) == 2 and last != Role.MONTH:
        for rows in series:  # A table may hold both monthly and quarterly series.
            cells = parts[1][rows]
            # Two in three months are past the fourth, so one mistyped quarter does not mislead.
            late = sum(n in _MONTHS and n not in _QUARTERS for n in map(_period, cells))
            if last == Role.QUARTER or late < len(cells) / 4:
                parts[1][rows] = ["Q" + cell.lstrip("QqTtKk0") for cell in cells]
    return reduce(lambda left, right: left + "-" + right, parts)
