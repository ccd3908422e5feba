"""Turn a table whose dates run across its header into one with a column for each series."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import pandas as pd

from . import keys
from .date_cells import is_written_date, is_year, may_be_date
from .errors import Undecided
from .headers import DATE_ROLES, role_of
from .kinds import Kind
from .layout import counts_rows
from .numbers import count_digits, is_number
from .request import Request
from .tables import PADDING, TOP_ROWS, Row, Table, trim


def turn_upright(table: Table, request: Request) -> tuple[Table, Request]:
    """Where the dates run across a header, give each row asked for a column, and ask for those."""
    head = list(map(trim, islice(table.rows(), TOP_ROWS)))
    for start, header in enumerate(head, start=1):
        if dated := _dates_across(header, head[start:]):
            break
    else:
        return table, request
    first, stop = min(dated), max(dated) + 1
    width = len(header)
    symbols = request.symbols or list(map(str, request.columns))

    def body(priced: bool) -> Iterator[Row]:
        for row in islice(table.rows(), start, None):
            if priced == _holds_prices(row[first:stop]):
                yield row + [""] * (width - len(row))

    texts = zip(*(trim(row[:first] + row[stop:width]) for row in body(True)), strict=True)
    labels = pd.DataFrame({key: keys.as_key(cells) for key, cells in enumerate(texts)})
    if labels.empty:
        raise ValueError("the dates run across the columns, but the rows have no names")
    try:
        # All rows count, so that a name does not depend on which others were asked for.
        naming = keys.needed_keys(labels.assign(moment=0, price=labels.index), [], 0, []) or [0]
        every = keys.split(labels, naming)
        labels, _ = keys.narrow(labels, symbols, request)
        series = keys.split(labels, naming)
        keys.refuse_several(labels[naming], series, request, narrowed=bool(symbols))
    except Undecided as error:
        raise Undecided(f"the dates run across the columns, and {error}", "symbol") from None
    names = {row: name for name, rows in series.items() for row in rows}
    columns = [[names[n], *row[first:stop]] for n, row in enumerate(body(True)) if n in names]
    if len(columns) > 1 and not request.many:
        raise ValueError(f"{len(columns)} rows are all called {columns[0][0]!r}")
    headers = [name or "(no header)" for name in header[:first] + header[stop:]]
    account = request.account
    account.keys = [headers[key] for key in naming]
    unpriced = filter(any, (trim(row[:first] + row[stop:width]) for row in body(False)))
    account.leave_out(Kind.LABELS.value, *(h for k, h in enumerate(headers) if k not in naming))
    account.leave_out("not asked for", *(name for name in every if name not in series))
    account.leave_out("rows without prices", *(row[naming[0]] or max(row) for row in unpriced))
    days = ["Date", *dated.values()]
    turned = Table(lambda: map(list, zip(days, *columns, strict=True)), (), "", table.plain_points)
    asked = list(range(2, len(columns) + 2)) if symbols else []
    return turned, replace(request, columns=asked, symbols=[])


def _holds_prices(cells: Row) -> bool:
    """Numbers that cannot be read count too, so that their series fails and does not vanish."""
    numbered = any(is_number(cell.strip(PADDING)) for cell in cells)
    return numbered or len(set(filter(count_digits, cells))) > max(2, len(cells) / 10)


def _dates_across(row: Row, below: list[Row]) -> dict[int, str]:
    """Find a run of dates in a row that has numbers, and few more dates, below it."""
    bare = {i: cell for i, cell in enumerate(row) if may_be_date(cell)}
    written = {i: cell for i, cell in bare.items() if is_written_date(cell)}
    years = all(map(is_year, bare.values())) and counts_rows(list(bare.values()))
    dated = written or (bare if years or (row and role_of(row[0]) in DATE_ROLES) else {})
    if len(dated) < 3 or max(dated) - min(dated) >= len(dated):
        return {}
    # One name, such as XU12_2031, may look like a date.
    dates_below = [any(map(is_written_date, line)) for line in below if any(map(is_number, line))]
    if any(map(is_number, row[: min(dated)])) or 2 * sum(dates_below) > len(dates_below):
        return {}
    first = next((other for other in below if any(map(is_number, other[min(dated) :]))), None)
    return dated if first and (written or not may_be_date(first[0])) else {}
