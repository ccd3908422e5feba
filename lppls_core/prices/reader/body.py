"""Collect the cells of the chosen columns, refusing rows whose cells have slipped."""

import re
import sys
from dataclasses import dataclass, field
from itertools import islice, pairwise

from .columns import Column, several_tickers
from .errors import Undecided, listing, option
from .layout import Layout
from .names import Role, fold
from .numbers import is_number
from .selection import Selection
from .stamps import may_be_date
from .tables import Row, Table, trim


@dataclass
class Body:
    """The rows under the header, as one list of cells for each chosen column."""

    cells: dict[Column, list[str]]
    row_numbers: list[int] = field(default_factory=list)

    def keep(self, rows: list[int]) -> None:
        """Discard all other rows."""
        self.cells = {column: [cells[i] for i in rows] for column, cells in self.cells.items()}
        self.row_numbers = [self.row_numbers[i] for i in rows]


def read_body(table: Table, layout: Layout, chosen: Selection) -> Body:
    """Read the rows of one ticker, without blank rows and repeats of the header."""
    wanted = [chosen.price, *chosen.date, chosen.clock, chosen.opening, *chosen.labels]
    body = Body({column: [] for column in wanted if column is not None})
    targets = [
        (column.position, cells.append, column in chosen.labels or column == chosen.clock)
        for column, cells in body.cells.items()
    ]
    width = max(column.position for column in body.cells) + 1
    dated, header = chosen.date[0], layout.header
    named_width = max((i + 1 for i, name in enumerate(header) if name), default=0)

    rows = islice(table.rows(), layout.start, None)
    for number, row in enumerate(rows, start=layout.start + 1):
        if not trim("".join(row)):
            continue
        if header and len(row) != named_width and table.separator:
            _check_length(row, number, named_width, chosen, table.separator)
        row += [""] * (width - len(row))
        if dated.name and trim(row[dated.position]) == dated.name:
            if " ".join(trim(row[chosen.price.position]).split()) != chosen.price.name:
                raise ValueError(f"row {number} starts a second table with other columns")
            continue
        body.row_numbers.append(number)
        for position, append, repeats in targets:
            cell = trim(row[position])
            append(sys.intern(str(cell)) if repeats else cell)
    _keep_one_ticker(body, chosen)
    return body


def _check_length(row: Row, number: int, named: int, chosen: Selection, separator: str) -> None:
    """Refuse a row whose length shows that its cells may be under the wrong headers."""
    dated, price = chosen.date[0].position, chosen.price.position
    if separator not in (" ", "  "):  # Between spaces an empty cell leaves no trace at all.
        if not any(is_number(trim(cell)) for cell in row[named:]):
            return
        split_number = separator == "," and any(
            re.fullmatch(r"[^\d\s]{0,3}\d+(\.\d{3})*", left) and right[:1].isdecimal()
            for i, (left, right) in enumerate(pairwise(row[: price + 2]))
            if i > dated or i == price
        )
        if not split_number and all(row[dated : price + 1]):
            return
    if max(dated, price) < len(row) and may_be_date(trim(row[dated])):
        raise ValueError(
            f"row {number} has {len(row)} cells under {named} headers, so its price cannot be "
            "placed; quote any cell that holds the separator"
        )


def _keep_one_ticker(body: Body, chosen: Selection) -> None:
    """Keep the rows of the ticker asked for, and refuse a file that still has several."""
    if chosen.symbol is not None:
        wanted = _plain(chosen.symbol)
        for column in chosen.labels:
            cells = body.cells[column]
            if matches := {label for label in set(cells) if _plain(label) == wanted}:
                body.keep([i for i, label in enumerate(cells) if label in matches])
                return
        present = listing(filter(None, body.cells[chosen.labels[0]]))
        raise Undecided(f"there is no ticker {chosen.symbol!r} among {present}", option("symbol"))
    for column in chosen.labels:
        cells = body.cells[column]
        if column.role == Role.SYMBOL and len(set(cells)) > 1:
            # A footer may put its own words in this column.
            rows = zip(cells, body.cells[chosen.date[0]], strict=True)
            tickers: dict[str, str] = {}
            for label, day in rows:
                if label and label not in tickers and may_be_date(day):
                    tickers[label] = _plain(label)
            if len(set(tickers.values())) > 1:
                raise several_tickers(list(tickers))


def _plain(symbol: str) -> str:
    """Remove what guards a code's leading zeros in a spreadsheet, as in '000001."""
    return fold(symbol).strip("'=\" ")
