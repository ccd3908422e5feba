"""Turn a table whose dates run across its header into one with a column for each series."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import pandas as pd

from . import keys
from .date_cells import is_written_date, is_year, may_be_date
from .errors import Undecided
from .headers import DATE_ROLES, role_of
from .layout import TOP_ROWS, counts_rows
from .numbers import is_number
from .request import Request
from .tables import PADDING, Row, Table, trim


def turn_upright(table: Table, symbols: list[str], request: Request) -> Table | None:
    """Where the dates run across a header, give each of the rows asked for a column."""
    head = list(map(trim, islice(table.rows(), TOP_ROWS)))
    for start, header in enumerate(head, start=1):
        if dated := _dates_across(header, head[start:]):
            break
    else:
        return None
    first, stop, width = min(dated), max(dated) + 1, len(header)

    def assets() -> Iterator[Row]:
        rows = (row + [""] * (width - len(row)) for row in islice(table.rows(), start, None))
        return (
            row for row in rows if any(is_number(cell.strip(PADDING)) for cell in row[first:stop])
        )

    texts = zip(*(trim(row[:first] + row[stop:width]) for row in assets()), strict=True)
    labels = pd.DataFrame({key: keys.as_key(cells) for key, cells in enumerate(texts)})
    if labels.empty:
        raise ValueError("the dates run across the columns, but the rows have no names")
    try:
        # All rows count, so that a name does not depend on which others were asked for.
        naming = keys.needed_keys(labels, [], np.zeros(len(labels)), labels.index.to_numpy()) or [0]
        labels, _ = keys.narrow(labels, symbols, request)
        series = keys.split(labels, naming)
        if not request.many:
            keys.require_one(labels[naming], series.values(), bool(symbols))
    except Undecided as error:
        raise Undecided(f"the dates run across the columns, and {error}", "symbol") from None
    names = {row: name for name, rows in series.items() for row in rows}
    columns = [[names[n], *row[first:stop]] for n, row in enumerate(assets()) if n in names]
    if len(columns) > 1 and not request.many:
        raise ValueError(f"{len(columns)} rows are all called {columns[0][0]!r}")
    days = ["Date", *dated.values()]
    return Table(lambda: map(list, zip(days, *columns, strict=True)), (), "", table.plain_points)


def _dates_across(row: Row, below: list[Row]) -> dict[int, str]:
    """Find a run of dates in a row that has numbers, and no more dates, below it."""
    bare = {i: cell for i, cell in enumerate(row) if may_be_date(cell)}
    written = {i: cell for i, cell in bare.items() if is_written_date(cell)}
    years = all(map(is_year, bare.values())) and counts_rows(list(bare.values()))
    dated = written or (bare if years or (row and role_of(row[0]) in DATE_ROLES) else {})
    if len(dated) < 3 or max(dated) - min(dated) >= len(dated):
        return {}
    if any(map(is_number, row[: min(dated)])) or any(map(is_written_date, chain(*below))):
        return {}
    first = next((other for other in below if any(map(is_number, other[min(dated) :]))), None)
    return dated if first and (written or not may_be_date(first[0])) else {}
