"""Collect the cells of the chosen columns, and find which rows belong to which series."""

import pickle
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from . import keys
from .columns import Selection
from .errors import Fail
from .headers import Column, Role
from .layout import Layout
from .numbers import is_number
from .tables import Row, Table, trim

_BLOCK_ROWS = 100  # held as separate strings at one time
_FIRST_PERIOD = re.compile(r"(?i)(?<=^\d{4})\W*(q1|m?0?1)$")


class Cells:
    """The text of the chosen columns, and the `numbers` of their rows in the file.

    The cells wait in pickled blocks, where a price takes a sixth of the memory of a string.
    """

    def __init__(self, table: Table, layout: Layout, chosen: Selection) -> None:
        labels = {c.position for c in (chosen.clock, *chosen.labels) if c}
        others = (*chosen.dates, *chain(*chosen.dates.values()), chosen.opening)
        positions = sorted(labels | {c.position for c in others if c})
        self._blocks: dict[int, list[bytes]] = {position: [] for position in positions}
        numbers = array("q")
        rows = map(itemgetter(*positions), _data_rows(table, layout, chosen, numbers))
        while block := list(islice(rows, _BLOCK_ROWS)):
            for position, column in zip(positions, zip(*block, strict=True), strict=True):
                cells = list(map(trim, column))
                if position in labels:  # Equal cells share one string.
                    cells = list(map({cell: cell for cell in cells}.__getitem__, cells))
                self._blocks[position].append(pickle.dumps(cells))
        self.numbers = np.asarray(numbers)

    def __getitem__(self, column: Column | None) -> np.ndarray:
        """One column's cells; empty ones if there is no such column."""
        if column is None:
            return np.broadcast_to(np.array("", object), len(self.numbers))
        cells = chain.from_iterable(map(pickle.loads, self._blocks[column.position]))
        return np.fromiter(cells, object, len(self.numbers))


def _data_rows(table: Table, layout: Layout, chosen: Selection, numbers: array) -> Iterator[Row]:
    """Give the rows, less blank ones and repeats of the header, and note their numbers."""
    price, (dated, *_) = next(iter(chosen.dates.items()))
    width, named_width = len(layout.columns), layout.named_width
    for number, row in islice(enumerate(table.rows(), start=1), layout.start, None):
        if not trim("".join(row)):
            continue
        if named_width and len(row) != named_width and table.separator:
            _check_length(row, number, layout, chosen, table.separator)
        if len(row) < width:
            row += [""] * width
        if dated.name and dated.name in (day := row[dated.position]) and trim(day) == dated.name:
            if " ".join(trim(row[price.position]).split()) != price.name:
                raise ValueError(f"row {number} starts a second table with other columns")
            continue
        numbers.append(number)
        yield row


def _check_length(row: Row, number: int, layout: Layout, chosen: Selection, separator: str) -> None:
    """Refuse a row whose length shows that its cells may be under the wrong headers."""
    named = layout.named_width
    # Between spaces an empty cell leaves no trace at all.
    if (marked := separator.strip(" ")) and not any(is_number(trim(cell)) for cell in row[named:]):
        return
    price, dated = max((c.position, dates[0].position) for c, dates in chosen.dates.items())
    split_number = separator == "," and any(
        re.fullmatch(r"[^\d\s]{0,3}\d+(\.\d{3})*", left) and right[:1].isdecimal()
        for i, (left, right) in enumerate(pairwise(row[: price + 2]))
        if i > dated or i == price
    )
    if marked and not split_number and all(row[dated : price + 1]):
        return
    if max(dated, price) < len(row) and layout.is_date(trim(row[dated])):
        raise ValueError(
            f"row {number} has {len(row)} cells under {named} headers, so its price cannot be "
            "placed; quote any cell that holds the separator"
        )


def find_series(
    cells: Cells, layout: Layout, chosen: Selection, many: bool, repeats: bool, fail: Fail
) -> dict[str, Any]:
    """Give each series' name and rows. `repeats` says that the user expects repeated dates."""
    if not chosen.labels:
        return {"": slice(None)}
    price, date = next(iter(chosen.dates.items()))
    days = cells[date[0]]

    def dated(series: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """A footer may put its own words in a key's column."""
        return {name: rows for name, rows in series.items() if any(map(layout.is_date, days[rows]))}

    labels = pd.DataFrame({c.position: keys.as_key(cells[c]) for c in chosen.labels})
    labels, found = keys.narrow(labels, chosen.symbols, fail)
    for key in (c.position for c in chosen.labels if c.role == Role.SYMBOL):
        if not found and len(dated(keys.split(labels[labels[key] != ""], [key]))) > 1:
            found = [key]
    # A column with a new value in most rows is a note.
    varied = [key for key in labels if 1 < labels[key].nunique() <= max(len(labels) / 2, 10)]
    if set(varied) - set(found) and (many or not repeats):
        rows = labels.index[days[labels.index] != ""]
        codes, texts = pd.factorize(days)
        # A year meets its first quarter or month, so that a key for the frequency is needed.
        moments = pd.factorize(pd.Index([_FIRST_PERIOD.sub("", text) for text in texts]))[0][codes]
        for part in filter(None, (*date[1:], chosen.clock)):
            moments = pd.factorize(moments * len(days) + pd.factorize(cells[part])[0])[0]
        # Where one series is wanted, rows that repeat a price do no harm, but any clash does.
        prices = rows if many else pd.factorize(cells[price][rows])[0]
        slack = min(10, len(rows) / 20) if many else 0
        candidates = labels.loc[rows, sorted({*varied, *found})]
        found = keys.needed_keys(candidates, found, moments[rows], prices, slack)
    series = dated(every := keys.split(labels, found)) or every
    if not many:
        keys.require_one(labels[found], series.values(), bool(chosen.symbols))
    return series
