"""Collect the cells of the chosen columns, refusing rows whose cells have slipped."""

import re
import sys
from array import array
from itertools import islice, pairwise

import numpy as np
import pandas as pd

from .columns import Selection, several_tickers
from .errors import Undecided, listing
from .headers import Role, fold
from .layout import Layout
from .numbers import is_number
from .tables import Row, Table, trim


def read_rows(table: Table, layout: Layout, chosen: Selection) -> pd.DataFrame:
    """Read the rows of one ticker, without blank rows and repeats of the header.

    The frame holds text. Its labels are the columns' positions and the rows' numbers.
    """
    wanted = [chosen.price, *chosen.date, chosen.clock, chosen.opening, *chosen.labels]
    cells: dict[int, list[str]] = {c.position: [] for c in wanted if c}
    repetitive = {c.position for c in (chosen.clock, *chosen.labels) if c}
    dated, width, named_width = chosen.date[0], max(cells) + 1, layout.named_width
    numbers = array("q")

    for number, row in islice(enumerate(table.rows(), start=1), layout.start, None):
        if not trim("".join(row)):
            continue
        if named_width and len(row) != named_width and table.separator:
            _check_length(row, number, layout, chosen, table.separator)
        if len(row) < width:
            row += [""] * width
        if dated.name and dated.name in (day := row[dated.position]) and trim(day) == dated.name:
            if " ".join(trim(row[chosen.price.position]).split()) != chosen.price.name:
                raise ValueError(f"row {number} starts a second table with other columns")
            continue
        numbers.append(number)
        for position, column in cells.items():
            cell = trim(row[position])
            column.append(sys.intern(str(cell)) if position in repetitive else cell)
    return _of_one_ticker(pd.DataFrame(cells, np.asarray(numbers), dtype=object), layout, chosen)


def _check_length(row: Row, number: int, layout: Layout, chosen: Selection, separator: str) -> None:
    """Refuse a row whose length shows that its cells may be under the wrong headers."""
    dated, price, named = chosen.date[0].position, chosen.price.position, layout.named_width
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
    if max(dated, price) < len(row) and layout.is_date(trim(row[dated])):
        raise ValueError(
            f"row {number} has {len(row)} cells under {named} headers, so its price cannot be "
            "placed; quote any cell that holds the separator"
        )


def _of_one_ticker(rows: pd.DataFrame, layout: Layout, chosen: Selection) -> pd.DataFrame:
    """Keep the rows of the ticker asked for, and refuse a file that still has several."""
    for column in chosen.labels:
        labels = rows[column.position]
        plain = {label: _plain(label) for label in labels.unique() if label}
        if chosen.symbol is not None:
            if (wanted := labels.map(plain) == _plain(chosen.symbol)).any():
                return rows[wanted]
        elif column.role == Role.SYMBOL and len(plain) > 1:
            # A footer may put its own words in this column.
            days = rows[chosen.date[0].position].groupby(labels, sort=False)
            tickers = [label for label, own in days if label and any(map(layout.is_date, own))]
            if len({plain[label] for label in tickers}) > 1:
                raise several_tickers(tickers)
    if chosen.symbol is not None:
        present = listing(filter(None, rows[chosen.labels[0].position]))
        raise Undecided(f"there is no ticker {chosen.symbol!r} among {present}", "symbol")
    return rows


def _plain(symbol: str) -> str:
    """Remove what guards a code's leading zeros in a spreadsheet, as in '000001."""
    return fold(symbol).strip("'=\" ")
