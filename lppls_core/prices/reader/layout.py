"""Find where the data start, which rows are headers and what kind each column is."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, chain, islice, pairwise, takewhile
from statistics import median, mode

import numpy as np
import pandas as pd

from . import keys
from .date_cells import is_written_date, is_year, may_be_date, read_formatted, resembles_date
from .dates import counts_periods, reversals
from .errors import Fail, Undecided
from .headers import Column, Role, fold, role_of
from .numbers import count_digits, is_number
from .tables import HEAD_ROWS, Row, Table, trim

_DATE_ROLES = (Role.DATE, Role.TIME, Role.YEAR, Role.QUARTER, Role.MONTH, Role.DAY)
_TOP_ROWS = 50  # within which the headers lie
_MOST_HEADER_ROWS = 12


@dataclass(frozen=True)
class Layout:
    """The shape of a table."""

    start: int  # how many rows come before the data
    named_width: int  # how many columns the header reaches over; 0 if there is none
    columns: list[Column]
    dates: list[Column]  # those that may hold the dates, the likeliest first
    numeric: list[Column]  # those of numbers, without any that count the rows
    is_date: Callable[[str], bool]  # by a cell's form, or by the user's date_format


def turn_upright(table: Table, symbols: list[str], many: bool, fail: Fail) -> Table | None:
    """Where the dates run across a header, give each of the rows asked for a column."""
    head = [list(map(trim, row)) for row in islice(table.rows(), _TOP_ROWS)]
    for start, header in enumerate(head, start=1):
        if dated := _dates_across(header, head[start:]):
            break
    else:
        return None
    first, stop, width = min(dated), max(dated) + 1, len(header)

    def assets() -> Iterator[Row]:
        rows = (row + [""] * (width - len(row)) for row in islice(table.rows(), start, None))
        return (row for row in rows if any(map(is_number, map(trim, row[first:stop]))))

    texts = zip(*(map(trim, row[:first] + row[stop:width]) for row in assets()), strict=True)
    labels = pd.DataFrame({key: keys.as_key(cells) for key, cells in enumerate(texts)})
    if labels.empty:
        raise ValueError("the dates run across the columns, but the rows have no names")
    try:
        # All rows count, so that a name does not depend on which others were asked for.
        naming = keys.needed_keys(labels, [], np.zeros(len(labels)), labels.index.to_numpy()) or [0]
        labels, _ = keys.narrow(labels, symbols, fail)
        series = keys.split(labels, naming)
        if not many:
            keys.require_one(labels[naming], series.values(), bool(symbols))
    except Undecided as error:
        raise Undecided(f"the dates run across the columns, and {error.cause}", "symbol") from None
    names = {row: name for name, rows in series.items() for row in rows}
    columns = [[names[n], *row[first:stop]] for n, row in enumerate(assets()) if n in names]
    if len(columns) > 1 and not many:
        raise ValueError(f"{len(columns)} rows are all called {columns[0][0]!r}")
    days = ["Date", *dated.values()]
    return Table(lambda: map(list, zip(days, *columns, strict=True)), (), "", table.plain_points)


def _dates_across(row: Row, below: list[Row]) -> dict[int, str]:
    """Find a run of dates in a row that has numbers, and no more dates, below it."""
    bare = {i: cell for i, cell in enumerate(row) if may_be_date(cell)}
    written = {i: cell for i, cell in bare.items() if is_written_date(cell)}
    years = all(map(is_year, bare.values())) and _counts_rows(list(bare.values()))
    dated = written or (bare if years or (row and role_of(row[0]) in _DATE_ROLES) else {})
    if len(dated) < 3 or max(dated) - min(dated) >= len(dated):
        return {}
    if any(map(is_number, row[: min(dated)])) or any(map(is_written_date, chain(*below))):
        return {}
    first = next((other for other in below if any(map(is_number, other[min(dated) :]))), None)
    return dated if first and (written or not may_be_date(first[0])) else {}


def find_layout(table: Table, date_column: str | int | None, date_format: str | None) -> Layout:
    """Work out a table's layout from a sample of its rows."""
    sampled = chain(islice(table.rows(), HEAD_ROWS), table.spread)
    top = list(islice(sampled, _TOP_ROWS))
    step = 1 + max(map(len, top), default=0) // 100  # The wider the table, the fewer of its rows.
    rows = [list(map(trim, row)) for row in chain(top, islice(sampled, 0, None, step))]
    width = max((i + 1 for row in rows for i, cell in enumerate(row) if cell), default=0)
    padded = [(row + [""] * width)[:width] for row in rows]

    dates = _date_positions(padded, date_column, date_format)
    is_date = partial(may_be_date, date_format=date_format)
    full = [n for n, row in enumerate(padded) if dates and _is_full(row, dates[0], is_date)]
    if not full:
        cells = list(chain(*rows))
        if sum(cell.endswith("%") for cell in cells) > 1 and not any(map(is_number, cells)):
            raise ValueError("the values are percentages, so they look like returns, not prices")
        raise Undecided("no rows with a date and a price were found", "date_column", "date_format")
    dated = dates[0]
    start = _first_data_row(padded, full, dated, HEAD_ROWS if step == 1 else _TOP_ROWS)
    sample = [[padded[n][i] for n in full if n >= start and padded[n][i]] for i in range(width)]
    numeric = [i for i in range(width) if i != dated and _holds_numbers(sample[i])]
    values = [i for i in numeric if i > dated or not _counts_rows(sample[i])]

    usual_width = mode(len(row) for row in rows[start:] if any(row))
    above = [_aligned(row, usual_width, dated) + [""] * (width + 1) for row in rows[:start]]
    header, upper, stack = _header_rows(above, dated, values or numeric)
    # In the other header rows, a merged cell covers the empty cells to its right.
    upper = [list(accumulate(row, lambda left, cell: str(cell or left))) for row in upper]
    columns = []
    for i in range(width):
        name, stacked = (
            " ".join(" ".join(row[i] for row in part).split()) for part in (header, stack)
        )
        columns.append(
            Column(i, name or stacked, tuple(row[i] for row in upper), sample[i], stacked)
        )
    counters = set(numeric) - set(values) if len(numeric) > 1 else set()
    kept = [i for i in numeric if i not in counters or columns[i].role <= Role.PRICE]
    named_width = max((c.position + 1 for c in columns if c.name), default=0)
    dating, numbers = [columns[i] for i in dates], [columns[i] for i in kept]
    return Layout(start, named_width, columns, dating, numbers, is_date)


def _holds_numbers(cells: list[str]) -> bool:
    """Cells without a digit are taken for missing values, and do not count."""
    if 4 * len(set(cells)) < len(cells) and all(re.fullmatch(r"[A-Z]{3}\d+", c) for c in cells):
        return False  # IDX2015, over and over, is a code and no sum of money.
    with_digits = list(filter(count_digits, cells))
    return 2 * sum(map(is_number, with_digits)) >= len(with_digits) > 0


def _counts_rows(cells: list[str]) -> bool:
    """Say whether a column is an index: whole numbers that step by one."""
    if len(cells) < 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    steps = [abs(int(b) - int(a)) for a, b in pairwise(cells[: HEAD_ROWS // 2])]
    return steps.count(1) > 0.8 * len(steps)


def _date_positions(
    rows: list[Row], wanted: str | int | None, date_format: str | None
) -> list[int]:
    """Rank the columns that may hold the dates: by name, written before numeric, left first."""
    data = [row for row in rows if any(map(is_number, row))]
    counts, ranks = {}, {}
    for i, column in enumerate(zip(*rows, strict=True)):
        if not (cells := [row[i] for row in data if may_be_date(row[i], date_format)]):
            continue
        above = [cell for cell in column[:HEAD_ROWS] if cell and not may_be_date(cell, date_format)]
        if isinstance(wanted, str) and fold(wanted) in map(fold, above):
            return [i]
        role = min((r for r in map(role_of, above) if r in _DATE_ROLES), default=Role.UNKNOWN)
        written = 2 * sum(map(is_written_date, cells)) > len(cells)
        given = date_format and any(read_formatted(cell, date_format) for cell in cells)
        years = all(map(is_year, cells)) and counts_periods("".join(r[i + 1 : i + 2]) for r in data)
        if written or given or years or role != Role.UNKNOWN or _unnamed_dates(cells, i):
            counts[i] = len(cells)
            ranks[i] = (role > Role.DATE, len(set(cells)) == 1, not written, role)
    if wanted is not None:
        if str(wanted).isdecimal() and rows and 1 <= int(wanted) <= len(rows[0]):
            return [int(wanted) - 1]
        raise Undecided(f"there is no column of dates {wanted!r}", "date_format")
    # A date in a title line does not make a column of dates.
    common = [i for i, count in counts.items() if 2 * count >= max(counts.values()) or count > 10]
    return sorted(common, key=lambda i: ranks[i])


def _unnamed_dates(cells: list[str], position: int) -> bool:
    """Say whether plain numbers are dates, though no header says so: they run in order."""
    if not all(cell.replace(".", "", 1).isdecimal() for cell in cells):
        return False
    values = np.array(cells, dtype=float)
    # Excel serials look like prices, and are believed in the first column only.
    least = 10_000 if position == 0 else 16_000_000
    return median(values) >= least and 10 * reversals(values) <= int(
        np.count_nonzero(np.diff(values))
    )


def _is_full(row: Row, dated: int, is_date: Callable[[str], bool]) -> bool:
    return is_date(row[dated]) and any(map(is_number, row[:dated] + row[dated + 1 :]))


def _first_data_row(rows: list[Row], full: list[int], dated: int, latest: int) -> int:
    """Find the first dated row under the headers, even if its price is missing."""
    first = full[0]
    # A title may have a date and a number too, such as the last quote.
    names = next((n for n, row in enumerate(rows[:_TOP_ROWS]) if _names_a_table(row, dated)), -1)
    if names > first and sum(n < names for n in full) <= 2 and full[-1] > names:
        first = next(n for n in full if n > names)
    first = min(first, latest)
    while first and resembles_date(rows[first - 1][dated]):
        first -= 1
    return first


def _names_a_table(row: Row, dated: int) -> bool:
    return role_of(row[dated]) == Role.DATE and any(role_of(cell) <= Role.PRICE for cell in row)


def _aligned(row: Row, usual_width: int, dated: int) -> Row:
    """Shift a header that has no cell over the row names, as R writes it."""
    if len(row) != usual_width - 1 or len(row) < max(dated, 1):
        return row
    shifted = role_of(row[dated - 1]) == Role.DATE if dated else role_of(row[0]) <= Role.NOT_PRICE
    return ["", *row] if shifted else row


def _header_rows(above: list[Row], dated: int, values: list[int]) -> tuple[list[Row], ...]:
    """Give the row that names the columns, if any; the others, which may name tickers; and the
    stack of rows over which the names are written."""

    def merit(row: Row) -> tuple[int, ...]:
        roles = [role_of(row[i]) for i in values if row[i]]
        known = sum(role <= Role.NOT_PRICE for role in roles)
        signs = (2 * len(roles) > len(values), known > 0, role_of(row[dated]) in _DATE_ROLES)
        return *signs, not row[dated], known, len(roles)

    def continues(row: Row) -> bool:
        # A title starts at the left and has no gaps, and a unit is the same for every column.
        titled = row[dated] and row[dated + 1]
        same = len(values) > 1 and len({row[i] for i in values}) == 1
        return any(row[i] for i in values) and not (titled or same)

    candidates = [n for n, row in enumerate(above) if any(row[i] for i in values)]
    if not candidates:
        return [], [], []
    n = max(candidates[-_MOST_HEADER_ROWS:], key=lambda n: merit(above[n]))
    if not (plain := any(merit(above[n])[:3])):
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
