"""Collect the cells of the chosen columns in one pass over the rows."""

import pickle
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from .columns import Selection
from .headers import Column, visible
from .layout import Layout
from .numbers import cell_text, is_number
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

    def __getitem__(self, column: Column) -> np.ndarray:
        """One column's text."""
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
